#include "agent/dispatch.h"

#include "agent/drop.h"
#include "agent/release.h"
#include "agent/request.h"
#include "agent/response.h"
#include "agent/session_refresh.h"
#include "decision/run.h"

struct sent_message {
    struct leg *leg;
    uint32_t what;
    uint32_t number;
};

static struct sent_message named_send(struct step *step)
{
    uint64_t id = step->event.send_id;
    return (struct sent_message){leg_get(step, (uint32_t)(id >> 32)), (uint32_t)id >> 28,
                                 id & SEND_NUMBER_MASK};
}

static void identify(struct step *step, struct leg *leg, slice call_id, slice local_tag)
{
    struct dialog *dialog = &leg->dialog;
    dialog->call_id = slice_or(call_id, dialog->call_id);
    dialog->local_tag = slice_or(local_tag, dialog->local_tag);
    record_index(step->store, leg, BY_KEY,
                 dialog_key(step->arena, dialog->call_id, dialog->local_tag));
}

/* The record of a request that was sent without a leg; NULL if the event is about none. */
static void *named_delivery(struct step *step)
{
    const struct record_type *type = step->role->delivery_type;
    if (!type || !step->store->count[type->kind])
        return NULL;
    return step->event.send_id
               ? record_get(step->store, type, (uint32_t)(step->event.send_id >> 32))
               : record_find(step->store, type, BY_KEY, step->message->key);
}

static void on_response(struct step *step)
{
    const struct sip_view *sip = step->sip;
    const mcptt_event *event = &step->event;
    if (step->message->defect_warning) {
        enter(step, "6.6");
        note(step, "", keep(step, slice_of(step->message->defect.error.message)));
    }
    enter(step, "RFC 3261 18.1.2");
    void *delivery = sip->method == M_MESSAGE ? named_delivery(step) : NULL;
    if (delivery && sip->status >= 200 && !check_sender(step, NULL)) {
        step->role->delivery_ended(step, delivery);
        return;
    }
    if (!event->send_id && !event->leg) {
        struct leg *leg = leg_find(step, BY_KEY, step->message->key);
        if (leg && !check_sender(step, leg))
            agent_response(step, leg, sip->cseq);
        return;
    }
    struct sent_message sent = named_send(step);
    struct leg *leg = event->send_id ? sent.leg : leg_get(step, event->leg);
    if (!leg || check_sender(step, leg))
        return;
    identify(step, leg, sip->call_id, sip->from_tag);
    uint32_t latest = sip->method == M_INVITE ? leg->sent.cseq : leg->dialog.local_cseq;
    agent_response(step, leg, event->send_id ? sent.number : latest);
}

/* Whether the host still repeats that response. */
static bool is_repeating(struct sent_message sent)
{
    const struct received_invite *received = &sent.leg->received;
    if (sent.what == SENT_ANSWER)
        return received->stage == RECEIVED_AWAITS_ACK &&
               (received->request.cseq & SEND_NUMBER_MASK) == sent.number;
    return sent.what == SENT_PROGRESS && received->awaits_prack &&
           (received->rseq & SEND_NUMBER_MASK) == sent.number;
}

static void on_unacknowledged(struct step *step, struct leg *leg, bool was_answer)
{
    if (was_answer) {
        leg_stop_repeating_answer(step, leg);
        leg_lose(step, leg);
        leg_send_bye(step, leg);
    } else {
        leg_fail_invite(step, leg, 500);
        leg_lose(step, leg);
    }
    enter(step, was_answer ? "RFC 3261 13.3.1.4" : "RFC 3262 3");
    conclude(step, was_answer ? MCPTT_VERDICT_ORIGINATE : MCPTT_VERDICT_REJECT, R_EXPIRED);
}

static uint32_t status_of_failure(const mcptt_event *event)
{
    if (event->type == MCPTT_EVENT_TIMEOUT)
        return 408;
    return event->status ? event->status : 503;
}

static void on_transaction_event(struct step *step)
{
    mcptt_event_type type = step->event.type;
    struct sent_message sent = named_send(step);
    enter(step, "RFC 3261 8.1.3.1");
    step->leg = sent.leg;
    void *delivery = sent.leg || type == MCPTT_EVENT_ACKNOWLEDGED ? NULL : named_delivery(step);
    if (delivery) {
        suppose_response(step, M_MESSAGE, status_of_failure(&step->event));
        step->role->delivery_ended(step, delivery);
    }
    if (!sent.leg)
        return;
    if (!is_repeating(sent)) {
        if (sent.what && sent.what < SENT_ANSWER && type != MCPTT_EVENT_ACKNOWLEDGED)
            agent_fail(step, sent.leg, method_of_code(sent.what), sent.number,
                       status_of_failure(&step->event));
    } else if (type != MCPTT_EVENT_ACKNOWLEDGED) {
        on_unacknowledged(step, sent.leg, sent.what == SENT_ANSWER);
    } else if (sent.what == SENT_ANSWER) {
        agent_acknowledged(step, sent.leg);
    } else {
        agent_progress_acknowledged(step, sent.leg);
    }
}

static void on_timer(struct step *step)
{
    const struct timer *timer = timer_take(step, step->event.timer_id);
    enter(step, "RFC 3261 14.1");
    if (!timer)
        return;
    conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    if (timer->name > TIMER_CANCEL) {
        step->role->timer(step, timer);
        return;
    }
    struct leg *leg = step->leg = record_need(step->store, &call_leg, timer->owner);
    if (timer->name < TIMER_RETRY) {
        session_timer_expired(step, leg, (enum timer_name)timer->name);
        return;
    }
    leg->wait_timer = 0;
    if (timer->name == TIMER_CANCEL)
        agent_fail(step, leg, M_INVITE, leg->sent.cseq, 408);
}

static void on_leg_event(struct step *step)
{
    const mcptt_event *event = &step->event;
    struct leg *leg = step->leg = leg_get(step, event->leg);
    enter(step, "RFC 3261 12.3");
    if (!leg)
        return;
    conclude(step, MCPTT_VERDICT_ACCEPT,
             event->type == MCPTT_EVENT_DIALOG_IDENTIFIED ? R_NOTED : R_RELEASED);
    if (event->type == MCPTT_EVENT_DIALOG_ENDED) {
        leg->sent.stage = SENT_NONE;
        agent_end(step, leg, true);
    } else if (event->type == MCPTT_EVENT_MEDIA_LOST) {
        leg_lose(step, leg);
    } else {
        identify(step, leg, slice_of(event->call_id), slice_of(event->local_tag));
        leg->dialog.remote_tag = slice_or(slice_of(event->remote_tag), leg->dialog.remote_tag);
    }
}

/* Sends what has waited for the leg to be free. */
static void use_free_leg(struct step *step, struct leg *leg)
{
    if (!leg || !leg_is(leg, &call_leg))
        return;
    if (leg_is_free(leg) && step->role->idle)
        step->role->idle(step, leg);
    if (leg_is_free(leg) && leg->session.refresh_due)
        session_refresh(step, leg);
}

/* A response on one leg may have freed another, whose refresh was put off meanwhile. */
static void refresh_other_legs(struct step *step)
{
    for (struct record *record = step->store->first_touched; record;
         record = record->next_touched) {
        struct leg *leg =
            record->type == &call_leg && !record->dropped ? (struct leg *)record : NULL;
        if (leg && leg->session.refresh_due && leg_is_free(leg))
            session_refresh(step, leg);
    }
}

static void dispatch(struct step *step)
{
    mcptt_event_type type = step->event.type;
    if (step->role->begin)
        step->role->begin(step);
    if (type == MCPTT_EVENT_MESSAGE && step->sip->status)
        on_response(step);
    else if (type == MCPTT_EVENT_MESSAGE)
        agent_request(step);
    else if (type == MCPTT_EVENT_TIMER)
        on_timer(step);
    else if (type == MCPTT_EVENT_TIMEOUT || type == MCPTT_EVENT_SEND_FAILED ||
             type == MCPTT_EVENT_ACKNOWLEDGED)
        on_transaction_event(step);
    else if (type == MCPTT_EVENT_DIALOG_ENDED || type == MCPTT_EVENT_DIALOG_IDENTIFIED ||
             (type == MCPTT_EVENT_MEDIA_LOST && step->event.leg))
        on_leg_event(step);
    else if (!step->role->event(step) && type != MCPTT_EVENT_TIDY)
        arena_fail(step->arena, MCPTT_ERROR_ARGUMENT,
                   "event.type %d is not an event of the %s role", (int)type,
                   mcptt_role_name(step->role->role));
    step->decision->leg = id_of(step->leg);
    if (type == MCPTT_EVENT_MESSAGE)
        step->decision->sender =
            step->context.sender ? step->context.sender : peer_kind(step, NULL);
    use_free_leg(step, step->leg);
    mcptt_decision concluded = *step->decision;
    refresh_other_legs(step);
    if (step->follow_ups.count)
        step->role->follow_up(step);
    restore_conclusion(step, &concluded);
    if (!step->decision->reason)
        conclude(step, MCPTT_VERDICT_IGNORE, R_STRAY);
}

mcptt_result agent_decide(const struct role *role, const mcptt_session *session,
                          const mcptt_context *context, const mcptt_event *event,
                          mcptt_decision **decision, mcptt_error *error)
{
    return step_decide(role, dispatch, session, context, event, decision, error);
}
