#include "controlling/ambient_listening.h"

#include "controlling/private_call.h"
#include "controlling/records/call.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/sender.h"
#include "controlling/transient_call.h"
#include "procedure/ambient.h"
#include "procedure/callees.h"

/* The caller's participating function has checked, so here it takes a user whom the host knows. */
static enum reason check_parties(struct step *step, slice callee)
{
    slice type = info_text(step->info, I_AMBIENT_TYPE);
    bool is_known = slice_equal(step->message->calling_user_id, step->user_id);
    if (is_known ? check_may_listen(step, type)
                 : !slice_equal(type, REMOTE_INIT) && !slice_equal(type, LOCAL_INIT))
        return R_NO_AMBIENT;
    /* An offer that turns the speech round would have the callee heard without the permission. */
    unsigned forbidden =
        caller_listens(step->info) ? MCPTT_DIRECTION_SENDONLY : MCPTT_DIRECTION_RECVONLY;
    if (step->message->sdp && sdp_direction(step->message->sdp) == forbidden)
        return R_BAD_MEDIA;
    return check_private_parties(step,
                                 info_is(step->info, I_CALL_TO_ALIAS, true) ? NO_TEXT : callee);
}

void on_ambient_invite(struct step *step)
{
    slice callee = only_callee(step, step->message);
    struct sender caller = transient_caller(step);
    enter(step, "11.1.6.4.2");
    if (refuse_transient_call(step, &caller, check_parties(step, callee)))
        return;

    struct focus *call = focus_new(step, MCPTT_CALL_AMBIENT_LISTENING, caller.id);
    call->callee = callee;
    call->caller_listens = caller_listens(step->info);
    admit_caller(step, call, &caller);
    struct invitation invitation;
    prepare_invitation(step, &invitation, call, caller.id, step->message);
    invitation.lines =
        join(step->arena, S("Priv-Answer-Mode: Auto\r\n"),
             call->caller_listens ? S(SILENT_ALERT_LINE) : S(MAY_RELEASE_LINE), NO_TEXT);
    invite_user(step, &invitation, NULL, callee);
    enter(step, "11.1.6.4.2");
    note(step, "", "The callee is invited, to answer at once.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_CALL_STARTED);
}
