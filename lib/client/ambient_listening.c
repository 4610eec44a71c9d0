#include "client/ambient_listening.h"

#include "agent/refusal.h"
#include "client/location.h"
#include "client/outgoing_call.h"
#include "client/records/call.h"
#include "client/records/leg.h"
#include "client/records/pre_established.h"
#include "client/steps/indication.h"
#include "client/steps/release.h"
#include "procedure/ambient.h"

static void start_listening(struct step *step, slice target)
{
    bool is_local = step->event.flags & MCPTT_WITH_LOCAL_LISTENING;
    enter(step, "11.1.6.2.1.1");
    step->is_silent = is_local;
    if (refuse_command(step, check_may_listen(step, is_local ? LOCAL_INIT : REMOTE_INIT), target) ||
        refuse(step, listening_with(step->store, target) ? R_IN_CALL_ALREADY : R_NONE))
        return;
    struct client_call *call = client_call_new(step, MCPTT_CALL_AMBIENT_LISTENING, target);
    call->flags = (step->event.flags & MCPTT_WITH_OWN_DIALOG) | MCPTT_WITH_FORCED_ANSWER |
                  MCPTT_WITH_FLOOR_REQUEST;
    call->key = slice_of(step->event.key_management);
    call->is_listened_to = is_local;
    start_call(step, call,
               (struct priority_request){ASK_NOTHING, .with_floor = true,
                                         .location = location_of_command(step, false)});
}

void stop_listening(struct step *step, slice target)
{
    struct client_call *call = listening_with(step->store, target);
    if (!call)
        return;
    enter(step, call->leg ? "11.1.6.2.1.3" : "11.1.6.2.2.3");
    if (refuse(step, call->may_release || call->stage != ESTABLISHED ? R_NONE : R_MAY_NOT_RELEASE))
        return;
    hang_up(step, call);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
}

void take_release_reason(struct step *step, struct client_call *call)
{
    struct client_session *session = session_of_call(step, call);
    enter(step, "11.1.6.2.2.4");
    reply_plainly(step, 200); /* step 3 */
    if (!session) {           /* a BYE is to follow */
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
        return;
    }
    /* The MCPC Disconnect that follows must not be taken for that of the next call. */
    session->leaving = true;
    session->left_identity = call->identity;
    session->left_target = NO_TEXT;
    call_end(step, call); /* steps 1, 2 and 4 */
    conclude(step, MCPTT_VERDICT_ACCEPT, R_RELEASED);
}

void run_listening_command(struct step *step, slice target)
{
    if (step->event.command == MCPTT_COMMAND_CALL) {
        start_listening(step, target);
    } else if (step->event.command == MCPTT_COMMAND_HANGUP) {
        refuse(step, R_NO_CALL);
        stop_listening(step, target);
    } else {
        refuse(step, R_UNSUPPORTED_CALL);
    }
}
