#include "client/steps/answer.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/release.h"
#include "body/negotiate.h"
#include "client/records/call_back.h"
#include "client/records/group_state.h"
#include "client/records/pre_established.h"
#include "client/steps/indication.h"
#include "client/steps/service_message.h"
#include "decision/timer.h"

void check_call_is_alive(struct step *step, const struct client_call *call)
{
    struct session_timer *session = &leg_of_call(step, call)->session;
    session->refresh_due |= session->by_update; /* a re-INVITE could cause glare */
}

/* 11.1.5.2.3: the call that was asked for has come about. */
static void settle_call_back(struct step *step, const struct client_call *call)
{
    struct call_back *entry = call_back_find(step->store, call->target);
    if (entry && !call->originated && entry->asked == MCPTT_CALL_BACK_CONFIRMED)
        entry->asked = MCPTT_CALL_BACK_NONE;
    else if (entry && call->originated)
        entry->owed = MCPTT_URGENCY_NONE;
    call_back_tidy(step, entry);
}

static void take_state_of_call(struct step *step, struct client_call *call,
                               const struct client_call *other)
{
    struct group_state *state = group_state_of(step, call);
    bool is_group = !call_is_private(call->type);
    if (is_group && other != call && other->stage == ESTABLISHED && !call->originated)
        check_call_is_alive(step, other);
    /* The call was refused with that Resource-Priority and accepted without, so the state is over.
     */
    if (call->doubted_priority > group_state_priority(state) &&
        call->doubted_priority > call->priority)
        show_implied_change(step, state, (mcptt_priority)call->doubted_priority);
    call->doubted_priority = MCPTT_PRIORITY_NORMAL;
    if (call->is_cancelled_by_message) /* since the call was placed */
        call->priority = MCPTT_PRIORITY_NORMAL;
    call->is_cancelled_by_message = false;
    follow_call(step, call);
    if (is_group && call->identity.size)
        group_state_of(step, call)->identity = call->identity;
    if (call->type == MCPTT_CALL_ADHOC)
        forget_old_adhoc_groups(step);
    if (!is_group)
        settle_call_back(step, call);
}

void call_established(struct step *step, struct client_call *call, slice identity, bool unconfirmed)
{
    const struct client_call *other = call_with(step->store, call->target);
    call->stage = ESTABLISHED;
    call->identity = identity;
    timer_stop(step, &call->timer);
    if (!is_ambient(call))
        take_state_of_call(step, call, other);
    indicate_call(step, MCPTT_INDICATE_CALL_ESTABLISHED, call)->unconfirmed = unconfirmed;
    if (!call_is_private(call->type) && !call->broadcast)
        indicate_call(step, MCPTT_INDICATE_MAY_SUBSCRIBE, call);
    report_call_outcome(step, call);
}

/* 6.2.3.1.1, which 6.2.3.1.2 and 6.2.3.2 refer to. Steps 6 to 13 of 10.1.2.2.1.6 are the same. */
void answer_call(struct step *step, struct client_call *call)
{
    struct leg *leg = step->leg = leg_of_call(step, call);
    struct client_session *replaced = call->leg ? session_of_call(step, call) : NULL;
    slice key =
        step->event.type == MCPTT_EVENT_COMMAND ? slice_of(step->event.key_management) : NO_TEXT;
    struct outgoing ok;
    begin_answer(&ok, step, leg, 200); /* steps 1, and 3 to 5 */
    ok.requires_timer = true;          /* step 2 */
    add_answer(&ok, sdp_with_key(step->arena, usual_answer(step, leg), key)); /* steps 6 and 7 */
    send_message(&ok);                                                        /* step 8 */
    media_negotiated(step, leg);                                              /* step 10 */
    call_established(step, call, call->identity, false);
    if (replaced) { /* step 9 */
        replaced->call = call->pre_established = 0;
        leg_lose(step, session_leg(step, replaced));
    }
}
