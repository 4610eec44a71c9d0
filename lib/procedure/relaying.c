#include "procedure/relaying.h"

enum reason check_hops(const struct step *step)
{
    return header_number(step->sip, H_MAX_FORWARDS, 1) ? R_NONE : R_TOO_MANY_HOPS;
}

uint32_t hops_left(const struct step *step)
{
    uint32_t hops = header_number(step->sip, H_MAX_FORWARDS, UINT32_MAX);
    return hops > USUAL_MAX_FORWARDS ? USUAL_MAX_FORWARDS : hops - (hops > 0);
}

/* Some would speak of this element, or ask for what only the other leg could give (RFC 3261 16.7).
 * And a 408 or 481 that ends a call must not end the pre-established session that it runs in. */
static uint32_t relayed_status(uint32_t status, const struct leg *leg,
                               const struct pending *request)
{
    bool is_about_dialog = (status == 481 || status == 491) && !request->in_dialog;
    bool would_end_session = (status == 408 || status == 481) && leg && leg->outlives_calls;
    if (status / 100 == 3 || status == 401 || status == 407 || is_about_dialog || would_end_session)
        return 480;
    if (is_success(status))
        return 200;
    return status == 503 ? 500 : status;
}

void begin_relayed(struct outgoing *out, struct step *step, struct leg *leg,
                   const struct pending *request)
{
    static const enum header carried[] = {H_WARNING, H_RETRY_AFTER, H_REASON,
                                          H_MIN_SE,  H_MIN_EXPIRES, H_UNSUPPORTED};
    const struct sip_view *received = step->sip;
    uint32_t status = relayed_status(received->status, leg, request);
    begin_response(out, step, leg, request, status);
    out->phrase = status == received->status ? received->phrase : NO_TEXT;
    out->reliable = status < 200 && leg && leg->received.requires_100rel;
    for (size_t i = 0; i < COUNT_OF(carried); i++)
        copy_header(&out->draft, received, carried[i]);
    if (status == 405 || status == 415)
        copy_header(&out->draft, received, status == 405 ? H_ALLOW : H_ACCEPT);
}
