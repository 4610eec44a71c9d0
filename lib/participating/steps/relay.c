#include "participating/steps/relay.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "participating/records/leg.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/served_user.h"
#include "procedure/relaying.h"
#include "procedure/user_request.h"

#define F(member) FIELD_OF(struct relay, member, 0)
static const struct record_field fields[] = {
    PENDING_FIELDS(struct relay, request), F(from), F(to), F(cseq), F(ends_subscription),
};
static const struct record_type relay_type = RECORD_TYPE(KIND_RELAY, struct relay, fields);

bool is_being_relayed(struct step *step)
{
    return step->store->count[KIND_RELAY] &&
           record_find(step->store, &relay_type, BY_NAME, transaction_name(step));
}

enum reason check_relay(const struct step *step)
{
    return step->store->count[KIND_RELAY] < step->config.max_dialogs ? check_hops(step)
                                                                     : R_DIALOG_LIMIT;
}

void enter_relay_clause(struct step *step, const struct leg *to)
{
    if (leg_is(to, &subscription_leg))
        enter(step, to->package == PACKAGE_PRESENCE ? "9.2.2.2.10" : "10.1.3.3");
    else if (step->sip->method == M_PUBLISH)
        enter(step, "9.2.2.2.9");
    else if (served(to)->user_request)
        enter_user_request_clause(step, (mcptt_user_request)served(to)->user_request,
                                  leads_to_client(to) ? TERMINATING_FUNCTION
                                                      : ORIGINATING_FUNCTION);
    else if (leg_is(to, &standalone_leg))
        enter(step, leads_to_client(to) ? "12.1.2.2" : "12.1.2.1");
    else
        enter(step, leads_to_client(to) ? "6.3.2.2.9" : "6.3.2.1.9");
}

void begin_relay(struct outgoing *out, struct step *step, struct leg *to)
{
    static const enum header carried[] = {H_INFO_PACKAGE,       H_EVENT,        H_EXPIRES,
                                          H_SUBSCRIPTION_STATE, H_SIP_IF_MATCH, H_ACCEPT};
    begin_request(out, step, to, step->sip->method);
    out->max_forwards = hops_left(step);
    for (size_t i = 0; i < COUNT_OF(carried); i++)
        copy_header(&out->draft, step->sip, carried[i]);
    copy_end_to_end(&out->draft, step->sip);
    mcptt_priority due = leg_priority(step, to);
    bool is_believed =
        leads_to_client(to) || (!leg_is(to, &call_leg) && info_is(step->info, I_ALERT, true));
    copy_priority(out, step->sip, due, is_believed ? ANY_PRIORITY : due);
    copy_preferences(out, step->sip);
    if (leads_to_client(to))
        add_identity_for_client(out);
    else
        add_served_identity(out);
}

void send_relay(struct outgoing *out, bool ends_subscription)
{
    struct step *step = out->step;
    send_message(out);
    struct relay *relay = record_new(step->store, &relay_type);
    record_index(step->store, relay, BY_NAME, transaction_name(step));
    relay->request = *current_request(step);
    relay->from = id_of(step->leg);
    relay->to = id_of(out->leg);
    relay->cseq = out->leg->dialog.local_cseq;
    relay->ends_subscription = ends_subscription;
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

/* A relay always leads from one side to the other. */
static mcptt_sender side_opposite(const struct leg *to)
{
    return to && leads_to_client(to) ? MCPTT_SENDER_SERVER : MCPTT_SENDER_CLIENT;
}

static void pass_response_on(struct step *step, const struct relay *relay, struct leg *to,
                             struct leg *from)
{
    struct outgoing response;
    begin_relayed(&response, step, from, &relay->request);
    response.receiver = side_opposite(to);
    copy_header(&response.draft, step->sip, H_EXPIRES);
    add_responder_identity(&response, !leads_to_client(to));
    copy_header(&response.draft, step->sip, H_RECV_INFO);
    copy_header(&response.draft, step->sip, H_ALLOW_EVENTS);
    copy_bodies(&response, step->message, !leads_to_client(to));
    if (from && relay->request.has_offer && is_success(step->sip->status)) {
        add_answer(&response, agreed_media(step, to));
        media_follow(step, to);
        media_follow(step, from);
    }
    send_message(&response);
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

void answer_relays(struct step *step, uint32_t leg, bool notified)
{
    EACH_RECORD (relay, relay, step->store, &relay_type) {
        if (relay->to != leg)
            continue;
        uint32_t failure = relay->request.in_dialog ? 487 : 480;
        struct outgoing response;
        begin_response(&response, step, leg_get(step, relay->from), &relay->request,
                       notified ? 200 : failure);
        if (!response.leg)
            response.receiver = side_opposite(leg_get(step, leg));
        if (notified)
            add_number(&response.draft, H_EXPIRES, 0);
        send_message(&response);
        record_drop(step->store, relay);
    }
}

/* Of a request that went to several devices, the first 2xx goes back, or else the last failure. */
static bool awaits_other_copies(struct step *step, const struct relay *answered)
{
    EACH_RECORD (relay, copy, step->store, &relay_type) {
        if (copy->request.in_dialog ||
            !slice_equal(text_of(copy, BY_NAME), text_of(answered, BY_NAME)))
            continue;
        if (!is_success(step->sip->status))
            return true;
        record_drop(step->store, copy);
    }
    return false;
}

const struct relay *relay_response(struct step *step, struct leg *to)
{
    enter_relay_clause(step, to);
    EACH_RECORD (relay, relay, step->store, &relay_type) {
        if (relay->to != id_of(to) || relay->cseq != step->answered_cseq)
            continue;
        record_drop(step->store, relay);
        if (awaits_other_copies(step, relay))
            break;
        pass_response_on(step, relay, to, leg_get(step, relay->from));
        return relay;
    }
    if (purpose_of(to) == TO_SERVED_RECIPIENT)
        conclude(step, MCPTT_VERDICT_ACCEPT, is_success(step->sip->status) ? R_NOTED : R_FAILED);
    else
        conclude(step, MCPTT_VERDICT_IGNORE, R_STRAY);
    return NULL;
}

/* No response will be passed on from this leg any more. The leg may be gone already. */
void abandon_relays(struct step *step, uint32_t leg)
{
    answer_relays(step, leg, false);
}
