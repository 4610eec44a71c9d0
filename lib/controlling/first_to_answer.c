#include "controlling/first_to_answer.h"

#include "base/words.h"
#include "controlling/group_call/set_up.h"
#include "controlling/private_call.h"
#include "controlling/records/participant.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/release.h"
#include "controlling/steps/sender.h"
#include "controlling/transient_call.h"
#include "procedure/callees.h"
#include "procedure/identity.h"

/* Those whom the host has marked as its holders, and those who have published it. */
static slice holders_of_alias(struct step *step)
{
    const mcptt_group *alias = known_group(step, step->message->requested_id);
    slice caller = step->message->calling_user_id;
    struct buffer holders = buffer_new(step->arena, 256);
    put(&holders, matching_users(step, caller));
    for (const struct member *member = group_is_alias(alias) ? alias->first_affiliated : NULL;
         member; member = member->next_affiliated)
        add_callee(step, &holders, member->id, caller);
    return buffer_finish(&holders);
}

static enum reason check_parties(struct step *step, slice callees)
{
    if (caller_lacks(step, MCPTT_ALLOW_PRIVATE_CALL))
        return R_NO_PRIVATE;
    if (caller_lacks(step, MCPTT_ALLOW_FIRST_TO_ANSWER_CALL))
        return R_NO_FIRST_TO_ANSWER;
    return callees.size && words_count(callees) <= MAX_CALLEES ? R_NONE : R_NO_CALLEE;
}

void on_first_to_answer_invite(struct step *step)
{
    slice callees = info_is(step->info, I_CALL_TO_ALIAS, true)
                        ? holders_of_alias(step)
                        : listed_callees(step, step->message, step->message->calling_user_id);
    struct sender caller = transient_caller(step);
    enter(step, "11.1.1.4.2");
    if (refuse_transient_call(step, &caller, check_parties(step, callees)))
        return;

    struct focus *call = focus_new(step, MCPTT_CALL_FIRST_TO_ANSWER, caller.id);
    admit_caller(step, call, &caller);
    struct invitation invitation;
    prepare_invitation(step, &invitation, call, caller.id, step->message);
    invitation.lines = S("Priv-Answer-Mode: Manual\r\n");
    invite_each(step, &invitation, callees);
    enter(step, "11.1.1.4.2");
    note(step, "", "Each callee is invited, to answer by hand.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_CALL_STARTED);
}

static void tell_caller_it_rings(struct step *step, struct focus *call)
{
    struct outgoing progress;
    struct leg *caller = record_need(step->store, &call_leg, call->caller);
    begin_focus_answer(&progress, step, caller, 183);
    progress.reliable = caller->received.requires_100rel;
    send_message(&progress);
    call->has_rung = true;
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

/* A leg that is released is heard no more, so a 200 that crosses its CANCEL gets the BYE. */
static void release_the_others(struct step *step, struct focus *call)
{
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        if (leg->closing || participant_on(leg)->joined)
            continue;
        participant_on(leg)->is_not_selected = true;
        dismiss(step, call, leg);
    }
    note(step, "", "The other callees are released.");
}

void on_first_to_answer_response(struct step *step, struct focus *call, struct leg *callee)
{
    uint32_t status = step->sip->status;
    enter(step, "11.1.1.4.2");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    if (status >= 300) {
        on_member_response(step, call, callee); /* the best failure is kept, as in a group call */
    } else if (status >= 200) {
        call->callee = user_on(callee);
        set_subject(step, call->callee);
        on_private_response(step, call, callee);
        release_the_others(step, call);
    } else if (status == 180 && !call->has_rung) {
        tell_caller_it_rings(step, call);
    }
}
