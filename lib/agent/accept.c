#include "agent/accept.h"

#include "agent/charging.h"
#include "agent/offer_answer.h"
#include "agent/session_timer.h"
#include "base/uri.h"

uint32_t request_digest(const struct step *step)
{
    slice branch = parameter(header_value(step->sip, H_VIA), S("branch"));
    struct hash_key key = {{step->sip->cseq, 0}};
    key.half[1] = siphash(key, step->sip->from_tag);
    return (uint32_t)siphash(key, branch);
}

struct leg *leg_accept(struct step *step, slice contact)
{
    return leg_accept_as(step, step->sip->method == M_INVITE ? &call_leg : &subscription_leg,
                         contact);
}

struct leg *leg_accept_as(struct step *step, const struct record_type *type, slice contact)
{
    bool invite = step->sip->method == M_INVITE;
    slice tag = new_identifier(step, NO_TEXT, 1);
    struct leg *leg =
        leg_new(step, type, dialog_from_request(step->arena, step->sip, tag), contact);
    record_index(step->store, leg, BY_ALIAS, step->message->key);
    leg->first_request = request_digest(step);
    leg->confirmed = !invite;
    leg->is_secure = is_sips(step->sip->request_uri);
    if (!invite)
        leg->event_id = parameter(header_value(step->sip, H_EVENT), S("id"));
    step->leg = leg;
    step->request.echo = charged_echo(step, tag, leg->icid);
    if (invite)
        leg_take_invite(step, leg);
    return leg;
}

void leg_take_invite(struct step *step, struct leg *leg)
{
    const struct sip_view *invite = step->sip;
    media_take_offer(step, leg);
    session_timer_take_request(step, leg);
    leg->received = (struct received_invite){
        .stage = RECEIVED_PENDING,
        .request = *current_request(step),
        .requires_100rel = header_has(invite, H_REQUIRE, S("100rel")),
        .supports_100rel = view_supports(invite, S("100rel")),
        .is_first = !leg->confirmed,
    };
}
