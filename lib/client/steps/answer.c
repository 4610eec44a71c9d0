#include "client/steps/answer.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "body/negotiate.h"
#include "client/records/group_state.h"
#include "client/records/pre_established.h"
#include "client/steps/indication.h"
#include "decision/timer.h"

void check_call_is_alive(struct step *step, const struct client_call *call)
{
    struct session_timer *session = &leg_of_call(step, call)->session;
    session->refresh_due |= session->by_update; /* a re-INVITE could cross one that matters more */
}

void call_established(struct step *step, struct client_call *call, slice identity, bool unconfirmed)
{
    bool is_group = call->type != MCPTT_CALL_PRIVATE;
    const struct client_call *other =
        call_with(step->store, call->target); /* if two have crossed */
    bool is_outranked = other->stage == ESTABLISHED && other->priority > call->priority;
    if (is_group && other->stage == ESTABLISHED && !call->originated)
        check_call_is_alive(step, other);
    call->stage = ESTABLISHED;
    call->identity = identity;

    timer_stop(step, &call->timer);

    follow_call(step, is_outranked ? other : call);
    if (is_group && identity.size)
        group_state_of(step, call)->identity = identity;
    indicate_call(step, MCPTT_INDICATE_CALL_ESTABLISHED, call)->unconfirmed = unconfirmed;
    if (is_group && !call->broadcast)
        indicate_call(step, MCPTT_INDICATE_MAY_SUBSCRIBE, call);
}

/* 6.2.3.1.1 and 6.2.3.1.2; for a chat group, steps 6 to 13 of 10.1.2.2.1.6. */
void answer_call(struct step *step, struct client_call *call)
{
    struct leg *leg = step->leg = leg_of_call(step, call);
    struct client_session *replaced = call->leg ? session_of_call(step, call) : NULL;
    slice key =
        step->event.type == MCPTT_EVENT_COMMAND ? slice_of(step->event.key_management) : NO_TEXT;
    struct outgoing ok;
    begin_answer(&ok, step, leg, 200); /* steps 6, and 8 to 10 */
    ok.requires_timer = true;          /* step 7 */
    add_answer(&ok, sdp_with_key(step->arena, usual_answer(step, leg), key)); /* step 11 */
    send_message(&ok);                                                        /* step 12 */
    media_negotiated(step, leg);                                              /* step 13 */
    call_established(step, call, call->identity, false); /* 10.1.1.2.1.2 step 9 */
    if (replaced) {
        replaced->call = call->pre_established = 0;
        leg_lose(step, session_leg(step, replaced));
    }
}
