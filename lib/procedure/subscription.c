#include "procedure/subscription.h"

#include "decision/timer.h"
#include "procedure/service.h"

static const struct {
    slice name;
    enum body_type body;
} packages[PACKAGES] = {{STATIC_S("conference"), BODY_CONFERENCE},
                        {STATIC_S("presence"), BODY_PIDF},
                        {STATIC_S("poc-settings"), BODY_SETTINGS}};

enum event_package package_of(const struct sip_view *request)
{
    int package = 0;
    while (package < PACKAGES && !header_has(request, H_EVENT, packages[package].name))
        package++;
    return (enum event_package)package;
}

void add_event(struct outgoing *out, enum event_package package)
{
    add_header(&out->draft, H_EVENT, packages[package].name);
}

enum reason check_event(const struct step *step, enum event_package package)
{
    const struct sip_view *sip = step->sip;
    if (package == PACKAGES || package_of(sip) != package)
        return R_BAD_EVENT;
    bool accepts = sip->method != M_SUBSCRIBE || !has_header(sip, H_ACCEPT) ||
                   header_has(sip, H_ACCEPT, body_type_names[packages[package].body]) ||
                   header_has(sip, H_ACCEPT, S("application/*")) ||
                   header_has(sip, H_ACCEPT, S("*/*"));
    return accepts ? R_NONE : R_BAD_ACCEPT;
}

bool grant_subscription(struct step *step, struct leg *leg, slice asserted_identity)
{
    uint32_t expires_s = header_number(step->sip, H_EXPIRES, USUAL_EXPIRES_S);
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_number(&ok.draft, H_EXPIRES, expires_s);
    add_address(&ok.draft, H_P_ASSERTED_IDENTITY, asserted_identity, NO_TEXT);
    send_message(&ok);
    if (expires_s && expires_s != ENDLESS)
        timer_start(step, &leg->session.timer, TIMER_SUBSCRIPTION_EXPIRY, leg, seconds(expires_s));
    else
        timer_stop(step, &leg->session.timer);
    return expires_s > 0;
}

slice server_contact(struct step *step)
{
    return join(step->arena, S("sip:"), step->settings.contact, NO_TEXT);
}

slice active_state(struct step *step, const struct leg *leg)
{
    uint64_t left =
        leg->session.timer ? (timer_left_ms(step, leg->session.timer) + 999) / 1000 : ENDLESS;
    return join(step->arena, S("active;expires="), number_text(step->arena, left), NO_TEXT);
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
                   ? join(step->arena, packages[leg->package].name, S(";id="), leg->event_id)
                   : packages[leg->package].name);
    add_header(&out->draft, H_SUBSCRIPTION_STATE, state);
}

void begin_subscribe(struct outgoing *out, struct step *step, struct leg *leg, uint32_t expires_s)
{
    begin_request(out, step, leg, M_SUBSCRIBE);
    add_event(out, (enum event_package)leg->package);
    add_header(&out->draft, H_ACCEPT, body_type_names[packages[leg->package].body]);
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
