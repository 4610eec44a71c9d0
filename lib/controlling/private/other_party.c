#include "controlling/private/other_party.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/words.h"
#include "controlling/private/callee_response.h"
#include "controlling/private/pair.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/answer.h"
#include "procedure/bodies.h"
#include "procedure/resource_priority.h"

enum {
    SENDER_WAITS_S = 30, /* less than 64 T1, after which a host may end the sender's dialog */
    MAX_ATTEMPTS = 3,    /* once the sender has had their response */
    MAX_QUEUED = 8
};

struct queued_change {
    struct record record;
    struct change_request request;
    uint32_t sender; /* the leg whose re-INVITE waits for the response; 0 once it has had one */
    uint32_t receiver;
    uint32_t timer; /* runs while the sender waits */
    bool is_sent;
    uint32_t failures;
};

#define F(member) FIELD_OF(struct queued_change, member, 0)
static const struct record_field fields[] = {F(request.is_upgrade),
                                             F(request.is_alert_denied),
                                             F(request.cancelled_alert),
                                             F(request.info),
                                             F(request.location),
                                             F(sender),
                                             F(receiver),
                                             F(timer),
                                             F(is_sent),
                                             F(failures)};
static const struct record_type change_type =
    RECORD_TYPE(KIND_PRIORITY_CHANGE, struct queued_change, fields);

static void drop_change(struct step *step, struct queued_change *change)
{
    timer_stop(step, &change->timer);
    record_drop(step->store, change);
}

void forget_queued_changes(struct step *step)
{
    EACH_RECORD (queued_change, change, step->store, &change_type)
        drop_change(step, change);
}

static struct queued_change *first_change_for(struct step *step, const struct leg *receiver)
{
    EACH_RECORD (queued_change, change, step->store, &change_type)
        if (change->receiver == id_of(receiver))
            return change;
    return NULL;
}

bool is_upgrade_queued_for(struct step *step, const struct leg *leg)
{
    EACH_RECORD (queued_change, change, step->store, &change_type)
        if (change->receiver == id_of(leg) && change->request.is_upgrade)
            return true;
    return false;
}

struct leg *leg_of_other_party(struct step *step, const struct focus *call, const struct leg *leg)
{
    slice other = slice_equal(user_on(leg), call->initiator) ? call->callee : call->initiator;
    return other.size ? leg_of_device(step, other) : NULL;
}

static const char *receiving_clause(const struct queued_change *change)
{
    return change->request.is_upgrade ? "11.1.1.4.3" : "11.1.1.4.4";
}

static const char *sending_clause(const struct queued_change *change)
{
    return change->request.is_upgrade ? "11.1.1.4.5" : "11.1.1.4.6";
}

/* The two clauses number their steps alike. reinvite.c has made the body, by steps 2 and 3. */
static void send_reinvite(struct step *step, struct leg *receiver, struct queued_change *change)
{
    struct outgoing reinvite;
    begin_request(&reinvite, step, receiver, M_INVITE); /* step 1, by 6.3.3.1.9 */
    add_current_offer(&reinvite);
    add_body(&reinvite.draft, BODY_INFO, change->request.info);
    add_body(&reinvite.draft, BODY_LOCATION, change->request.location);
    add_priority(&reinvite, change->request.is_upgrade ? MCPTT_PRIORITY_EMERGENCY
                                                       : MCPTT_PRIORITY_NORMAL); /* step 4 */
    send_message(&reinvite);                                                     /* step 5 */
    change->is_sent = true;
}

static bool can_take_reinvite(const struct leg *leg)
{
    return leg_is_free(leg) && !has_pending_info(leg);
}

static struct queued_change *queue_change(struct step *step, const struct leg *receiver,
                                          struct change_request request)
{
    /* A later change outdates an earlier one, so in a full queue the oldest unsent change goes. */
    EACH_RECORD (queued_change, old, step->store, &change_type)
        if (step->store->count[KIND_PRIORITY_CHANGE] >= MAX_QUEUED && !old->is_sent &&
            !old->sender && old->receiver == id_of(receiver))
            drop_change(step, old);
    struct queued_change *change = record_new(step->store, &change_type);
    change->request = request;
    change->receiver = id_of(receiver);
    return change;
}

void pass_to_other_party(struct step *step, struct leg *sender, struct leg *receiver,
                         struct change_request request)
{
    struct queued_change *change = queue_change(step, receiver, request);
    change->sender = id_of(sender);
    timer_start(step, &change->timer, TIMER_OTHER_PARTY, change, seconds(SENDER_WAITS_S));
    if (!can_take_reinvite(receiver)) {
        note(step, "6", "The other party gets a re-INVITE as soon as their dialog is free.");
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
        return;
    }
    send_reinvite(step, receiver, first_change_for(step, receiver));
    note(step, "6", "The other party gets a re-INVITE, and the sender waits for their response.");
    conclude(step, MCPTT_VERDICT_REINVITE, request.is_upgrade ? R_EMERGENCY : R_EMERGENCY_ENDED);
}

/* Queues a re-INVITE that tells the party the call's present state, in the other party's name. */
static void queue_present_state(struct step *step, const struct focus *call,
                                const struct leg *receiver)
{
    const struct leg *other = leg_of_other_party(step, call, receiver);
    bool is_upgrade = current_priority(step) == MCPTT_PRIORITY_EMERGENCY;
    struct info info = {0};
    info_set(&info, I_REQUEST_URI, user_on(receiver));
    info_set(&info, I_CALLING_USER, other ? user_on(other) : NO_TEXT);
    info_set_flag(&info, I_EMERGENCY, is_upgrade);
    queue_change(step, receiver,
                 (struct change_request){is_upgrade, .info = info_write(step->arena, &info)});
}

void send_queued_change(struct step *step, const struct focus *call, struct leg *receiver)
{
    /* Saved formats 1 and 2 have no queue. They mark a party who has yet to hear the state. */
    if (participant_on(receiver)->notified.is_uncertain && !first_change_for(step, receiver))
        queue_present_state(step, call, receiver);
    participant_on(receiver)->notified.is_uncertain = false;
    struct queued_change *change = first_change_for(step, receiver);
    if (!change || !can_take_reinvite(receiver))
        return;
    send_reinvite(step, receiver, change);
    enter(step, sending_clause(change));
    note(step, "5", "The dialog is free now, so the party gets the re-INVITE that has waited.");
    if (step->decision->verdict != MCPTT_VERDICT_FORWARD)
        conclude(step, MCPTT_VERDICT_REINVITE, R_CAUGHT_UP);
}

/* 11.1.1.4.4 step 5. A client whose cancellation fails stays in the emergency (11.1.1.2.1.4), so
 * the cache is cleared only when the cancellation has succeeded. */
static void clear_emergency(struct step *step, const struct focus *call, slice cancelled_alert)
{
    struct pair_state state = state_of_pair(step, call->initiator, call->callee);
    state.emergency = false;                                   /* 5a */
    words_remove(step->arena, &state.alerts, cancelled_alert); /* 5b */
    keep_pair_state(step, call, state);
    if (current_priority(step) != MCPTT_PRIORITY_NORMAL)
        set_priority(step, MCPTT_PRIORITY_NORMAL, NO_TEXT);
    note(step, "5", "The two users have left the in-progress emergency private call state.");
}

/* Returns the leg whose re-INVITE is now to get its response. */
static struct leg *stop_waiting(struct step *step, struct queued_change *change)
{
    struct leg *sender = record_need(step->store, &call_leg, change->sender);
    change->sender = 0;
    timer_stop(step, &change->timer);
    return sender;
}

/* The steps for a 200, which 11.1.1.4.3 and 11.1.1.4.4 number alike. */
static void accept_change(struct step *step, struct focus *call, struct queued_change *change)
{
    const struct change_request *request = &change->request;
    struct leg *sender = stop_waiting(step, change);
    if (!request->is_upgrade)
        clear_emergency(step, call, request->cancelled_alert);
    /* Step 3: the 200 has warning 149, and an INFO follows its ACK. */
    participant_on(sender)->pending_info.alert = request->is_alert_denied && request->is_upgrade;
    participant_on(sender)->pending_info.alert_cancellation =
        request->is_alert_denied && !request->is_upgrade;
    struct outgoing ok;
    begin_focus_answer(&ok, step, sender, 200); /* step 1 */
    copy_callee_warnings(&ok);
    add_focus_answer(&ok, call, request->is_upgrade); /* step 2 */
    send_focus_answer(&ok, call);                     /* steps 4 and 5 */
}

/* By 11.1.1.2.1.4, a body must say what goes on, or the client's cancellation stays pending. */
static void add_state_that_stays(struct outgoing *failure, struct info *info,
                                 const struct change_request *request)
{
    info_set_flag(info, I_EMERGENCY, true);
    if (request->cancelled_alert.size || request->is_alert_denied)
        info_set_flag(info, I_ALERT, true);
    add_info(failure, info);
}

/* The sender has had a failure that is not the other party's. An upgrade has been cached, and still
 * goes to the other party. A cancellation has no effect, so a party to whom it has gone already is
 * told that the emergency goes on. */
static void carry_on_without_sender(struct step *step, const struct focus *call,
                                    struct queued_change *change)
{
    if (change->request.is_upgrade)
        return;
    if (!change->is_sent)
        drop_change(step, change);
    else if (current_priority(step) == MCPTT_PRIORITY_EMERGENCY)
        queue_present_state(step, call, record_need(step->store, &call_leg, change->receiver));
}

void settle_crossed_changes(struct step *step, const struct leg *leg, bool is_upgrade)
{
    EACH_RECORD (queued_change, change, step->store, &change_type) {
        if (change->receiver != id_of(leg))
            continue;
        bool is_overruled = is_upgrade && !change->request.is_upgrade;
        if (change->sender && is_overruled) { /* G.10: the other user is in an emergency */
            struct outgoing refusal;
            begin_answer(&refusal, step, stop_waiting(step, change), 403);
            add_state_that_stays(&refusal, &(struct info){0}, &change->request);
            send_message(&refusal);
        } else if (change->sender) {
            answer_plainly(step, stop_waiting(step, change), 491);
        }
        if (!change->request.is_upgrade)
            drop_change(step, change);
    }
}

static void forward_response(struct step *step, struct leg *sender,
                             const struct change_request *request)
{
    struct outgoing response;
    struct info info = info_of_response(step);
    begin_forwarded_response(&response, step, sender);
    if (info.root && !request->is_upgrade && step->sip->status >= 300)
        add_state_that_stays(&response, &info, request);
    else if (info.root)
        add_info(&response, &info);
    send_message(&response);
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

/* A failure goes to the sender. A 491 says only that two re-INVITEs have crossed (RFC 3261 14.1),
 * so an upgrade is sent again. If the sender waits no longer, the focus also tries again after a
 * passing fault. */
static void on_change_failed(struct step *step, struct leg *receiver, struct queued_change *change)
{
    uint32_t status = step->sip->status;
    bool may_pass = status == 480 || status == 487 || status / 100 == 5;
    bool tries_again = change->sender
                           ? status == 491 && change->request.is_upgrade
                           : status == 491 || (may_pass && ++change->failures < MAX_ATTEMPTS);
    if (change->sender)
        forward_response(step, stop_waiting(step, change), &change->request);
    else if (tries_again)
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
    if (tries_again || status == 491)
        leg_back_off(step, receiver);
    if (tries_again)
        change->is_sent = false;
    else
        drop_change(step, change);
}

void on_other_party_response(struct step *step, struct focus *call, struct leg *receiver)
{
    uint32_t status = step->sip->status;
    struct queued_change *change = first_change_for(step, receiver);
    change = change && change->is_sent ? change : NULL;
    enter(step, !change          ? "6.3.3.1.9"
                : change->sender ? receiving_clause(change)
                                 : sending_clause(change));
    conclude(step, MCPTT_VERDICT_ACCEPT, status < 300 ? R_NOTED : R_FAILED);
    if (change && status >= 300) {
        on_change_failed(step, receiver, change);
    } else if (is_success(status)) {
        if (change && change->sender) {
            accept_change(step, call, change);
            conclude(step, MCPTT_VERDICT_FORWARD,
                     change->request.is_upgrade ? R_EMERGENCY : R_EMERGENCY_ENDED);
        }
        if (change)
            drop_change(step, change);
        media_negotiated(step, receiver);
    } else if (change && change->sender) {
        forward_response(step, record_need(step->store, &call_leg, change->sender),
                         &change->request);
    }
}

static struct focus *call_of_change(struct step *step)
{
    struct focus *call = current_call(step);
    if (!call)
        arena_fail(step->arena, MCPTT_ERROR_DAMAGED, "the session has a change but no call");
    return call;
}

void on_other_party_timer(struct step *step, const struct timer *timer)
{
    struct queued_change *change = record_need(step->store, &change_type, timer->owner);
    change->timer = 0;
    enter(step, receiving_clause(change));
    answer_plainly(step, stop_waiting(step, change), 500);
    carry_on_without_sender(step, call_of_change(step), change);
    note(step, "", "The other party has not responded in time, so the sender gets a failure.");
    conclude(step, MCPTT_VERDICT_REJECT, R_EXPIRED);
}

void on_change_withdrawn(struct step *step, struct leg *sender)
{
    EACH_RECORD (queued_change, change, step->store, &change_type) {
        if (change->sender == id_of(sender)) {
            stop_waiting(step, change);
            carry_on_without_sender(step, call_of_change(step), change);
            return;
        }
    }
}
