#include "procedure/subscription.h"

#include "decision/timer.h"
#include "procedure/service.h"

enum reason check_conference_event(const struct step *step)
{
    const struct sip_view *sip = step->sip;
    if (!header_has(sip, H_EVENT, S("conference")))
        return R_BAD_EVENT;
    bool accepts = sip->method != M_SUBSCRIBE || !has_header(sip, H_ACCEPT) ||
                   header_has(sip, H_ACCEPT, body_type_names[BODY_CONFERENCE]) ||
                   header_has(sip, H_ACCEPT, S("application/*")) ||
                   header_has(sip, H_ACCEPT, S("*/*"));
    return accepts ? R_NONE : R_BAD_ACCEPT;
}

bool is_terminated(const struct sip_view *notify)
{
    return header_has(notify, H_SUBSCRIPTION_STATE, S("terminated"));
}

void begin_notify(struct outgoing *out, struct step *step, struct leg *leg, slice state)
{
    begin_request(out, step, leg, M_NOTIFY);
    add_header(&out->draft, H_EVENT,
               slice_is_token(leg->event_id)
                   ? join(step->arena, S("conference;id="), leg->event_id, NO_TEXT)
                   : S("conference"));
    add_header(&out->draft, H_SUBSCRIPTION_STATE, state);
}

void begin_subscribe(struct outgoing *out, struct step *step, struct leg *leg, uint32_t expires_s)
{
    begin_request(out, step, leg, M_SUBSCRIBE);
    add_header(&out->draft, H_EVENT, S("conference"));
    add_header(&out->draft, H_ACCEPT, body_type_names[BODY_CONFERENCE]);
    add_number(&out->draft, H_EXPIRES, expires_s);
    add_lines(&out->draft, S(ACCEPT_CONTACT_LINES));
    if (!leg->confirmed) /* RFC 6665 4.1.2.4, timer N; the first NOTIFY stops it */
        timer_start(step, &leg->wait_timer, TIMER_SUBSCRIPTION_EXPIRY, leg, TRANSACTION_MS);
}

void plan_renewal(struct step *step, struct leg *leg, uint32_t expires_s)
{
    uint64_t granted = seconds(expires_s);
    uint64_t margin = granted / 2 < TRANSACTION_MS ? granted / 2 : TRANSACTION_MS;
    if (expires_s == ENDLESS)
        timer_stop(step, &leg->session.timer);
    else if (expires_s)
        timer_start(step, &leg->session.timer, TIMER_SUBSCRIPTION_REFRESH, leg, granted - margin);
    else
        timer_start(step, &leg->session.timer, TIMER_SUBSCRIPTION_EXPIRY, leg, TRANSACTION_MS);
}

uint32_t notified_expiry(const struct sip_view *notify)
{
    uint32_t expires = ENDLESS;
    slice_number(parameter(header_value(notify, H_SUBSCRIPTION_STATE), S("expires")), &expires);
    return expires;
}
