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

void add_privacy(struct draft *draft, slice values)
{
    enum {
        LONGEST_PRIVACY = 64
    };
    if (!values.size)
        return;
    struct arena *arena = draft->headers.arena;
    slice present = arena_copy(arena, draft_header(draft, H_PRIVACY));
    if (present.size > LONGEST_PRIVACY) /* merging takes quadratic time */
        present = S("id");
    if (present.size)
        remove_header(draft, H_PRIVACY);
    while (present.size) {
        slice value = slice_trim(slice_cut(&present, ';'));
        if (slice_same(values, S("none")))
            values = value;
        else if (!slice_same(value, S("none")) && !parameter_find(values, value, NULL))
            values = join(arena, values, S(";"), value);
    }
    add_header(draft, H_PRIVACY, values);
}

void copy_end_to_end(struct draft *draft, const struct sip_view *from)
{
    EACH_HEADER (field, from, H_PRIVACY)
        add_privacy(draft, field->header.value);
    add_header(draft, H_P_CHARGING_VECTOR, header_value(from, H_P_CHARGING_VECTOR));
    copy_header(draft, from, H_REASON);
}

void copy_cause_of_release(struct step *step, struct draft *draft)
{
    enum method method = step->sip->method;
    if (!step->sip->status && (method == M_BYE || method == M_CANCEL || method == M_REFER))
        copy_end_to_end(draft, step->sip);
}

enum reason check_replaces(struct step *step, const struct leg **replaced)
{
    slice replaces = header_value(step->sip, H_REPLACES);
    *replaced = NULL;
    if (!replaces.size)
        return R_NONE;
    slice key = dialog_key(step->arena, value_main(replaces), parameter(replaces, S("to-tag")));
    const struct leg *leg = record_find(step->store, &call_leg, BY_KEY, key);
    if (!leg || leg->closing || !dialog_is_replaced_by(&leg->dialog, replaces))
        return R_NO_DIALOG;
    *replaced = leg;
    return R_NONE;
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
    static const enum header carried[] = {
        H_WARNING,         H_RETRY_AFTER, H_ACCEPT_RESOURCE_PRIORITY,
        H_ACCEPT_ENCODING, H_MIN_SE,      H_MIN_EXPIRES,
        H_SIP_ETAG,        H_UNSUPPORTED};
    const struct sip_view *received = step->sip;
    bool names_holder =
        received->status == 300 && info_has(step->info, I_REQUEST_URI); /* of an alias */
    uint32_t status = names_holder ? 300 : relayed_status(received->status, leg, request);
    begin_response(out, step, leg, request, status);
    out->phrase = status == received->status ? received->phrase : NO_TEXT;
    out->reliable = status < 200 && leg && leg->received.requires_100rel;
    for (size_t i = 0; i < COUNT_OF(carried); i++)
        copy_header(&out->draft, received, carried[i]);
    copy_end_to_end(&out->draft, received);
    if (status == 405 || status == 415)
        copy_header(&out->draft, received, status == 405 ? H_ALLOW : H_ACCEPT);
}

slice transaction_name(struct step *step)
{
    return join(step->arena, step->message->key, S(" "), header_value(step->sip, H_CSEQ));
}
