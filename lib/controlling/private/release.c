#include "controlling/private/release.h"

#include "controlling/private/first_to_answer.h"
#include "controlling/private/other_party.h"
#include "controlling/private/pair.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/release.h"
#include "procedure/release_reason.h"

static void release_private_call(struct step *step, struct focus *call)
{
    forget_queued_changes(step);
    forget_early_dialogs(step);
    release_call(step, call); /* 6.3.3.1.5 */
    keep_pair_state_after_call(step);
}

/* 11.1.1.4.2, for a BYE: step 1. The caller of an emergency first-to-answer call could not
 * authenticate the callee who has answered, so the two are not in an emergency with each other. */
static void forget_unauthenticated_callee(struct step *step, const struct focus *call,
                                          const struct leg *leg)
{
    if (call->type != MCPTT_CALL_FIRST_TO_ANSWER || !slice_equal(user_on(leg), call->initiator) ||
        !has_raised_priority(step, call->initiator) ||
        !slice_equal(step->release_reason, S("authentication of the MIKEY-SAKE I_MESSAGE failed")))
        return;
    keep_pair_state(step, call, (struct pair_state){0});
    enter(step, "11.1.1.4.2");
    note(step, "1", "The callee was not authenticated, so the emergency with them is forgotten.");
}

void on_private_leg_ended(struct step *step, struct focus *call, struct leg *leg)
{
    enum method method = step->sip->method;
    if (!user_on(leg).size)
        return;
    enter(step, "6.3.3.2.4");
    if (method == M_BYE || method == M_CANCEL)
        conclude(step, MCPTT_VERDICT_FORWARD, method == M_BYE ? R_LEFT : R_CANCELLED);
    if (call->callee.size) {
        step->release_reason = received_release_reason(step);
        forget_unauthenticated_callee(step, call, leg);
    } else if (id_of(leg) != call->caller && give_up_callee(step, call, leg)) {
        return;
    }
    enter(step, "6.3.8.2");
    note(step, "3", "Only one participant is left, so the call is released.");
    release_private_call(step, call);
}

void end_private_call(struct step *step, struct focus *call, slice reason)
{
    step->release_reason = reason;
    release_private_call(step, call);
    enter(step, "11.1.4.4");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
}
