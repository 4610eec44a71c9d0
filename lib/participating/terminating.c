#include "participating/terminating.h"

#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "participating/commencement.h"
#include "participating/steps/device.h"
#include "participating/steps/release.h"
#include "participating/steps/served_user.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/identity.h"
#include "procedure/overload.h"
#include "procedure/release_reason.h"
#include "procedure/resource_priority.h"

static enum reason check_barring(struct step *step, mcptt_call_type type)
{
    if (type == MCPTT_CALL_ADHOC)
        return user_may(step, MCPTT_ALLOW_ADHOC_PARTICIPATION) ? R_NONE : R_NO_ADHOC_PARTICIPATION;
    if (!call_is_private(type))
        return R_NONE;
    if (step->user.flags & MCPTT_USER_BARRED_FROM_PRIVATE_CALLS)
        return R_CALLEE_BARRED;
    if (type == MCPTT_CALL_AMBIENT_LISTENING ||
        list_allows(step, step->user.private_callers, step->message->calling_user_id))
        return R_NONE;
    enum reason reason = check_readable(step, step->info, I_CALLING_USER);
    return reason ? reason : R_CALLER_BARRED;
}

static mcptt_answer_mode mode_asked_for(const struct step *step, mcptt_call_type type)
{
    mcptt_answer_mode mode = mode_of_call_type(type);
    mode = mode ? mode : requested_mode(step->sip, H_PRIV_ANSWER_MODE);
    return mode ? mode : requested_mode(step->sip, H_ANSWER_MODE);
}

void terminate_call(struct step *step)
{
    static const char *const clauses[] = {
        [MCPTT_CALL_PREARRANGED] = "10.1.1.3.2", [MCPTT_CALL_CHAT] = "10.1.2.3.1.3",
        [MCPTT_CALL_PRIVATE] = "11.1.1.3.2",     [MCPTT_CALL_FIRST_TO_ANSWER] = "11.1.1.3.2",
        [MCPTT_CALL_ADHOC] = "17.3.2.1.2",       [MCPTT_CALL_AMBIENT_LISTENING] = "11.1.6.3.2.1",
    };
    const mcptt_message *invite = step->message;
    mcptt_call_type type = offered_call_type(step->info);
    struct list devices = called_devices(step, !mode_of_call_type(type));
    use_device(step, list_at(&devices, 0));
    enter(step, clauses[type]);

    if (refuse(step, check_terminating_sender(step)))
        return;
    if (refuse(step, check_load(step, step->info, requested_priority(step)))) /* step 1 */
        return;
    if (refuse(step, invite->is_from_focus ? R_NONE : R_NO_FOCUS)) /* step 2 */
        return;
    note(step, "2", "The Contact has isfocus.");
    if (refuse(step, check_call_type(step, step->info)) || refuse(step, check_called_user(step)) ||
        refuse(step, devices.count || !is_for_other_clients(step) ? R_NONE : R_NO_OTHER_DEVICE) ||
        refuse(step, step->user.answer_mode || mode_of_call_type(type) ? R_NONE : R_NO_SETTINGS) ||
        refuse(step, step->public_id.size ? R_NONE : R_NO_BINDING) ||
        refuse(step, check_barring(step, type)) || refuse(step, check_offer(step, invite->sdp)))
        return;

    end_listening(step, CALL_FOR_LISTENED_TO);
    mcptt_answer_mode mode = mode_asked_for(step, type);
    if (devices.count > 1) {
        commence_at_each(step, type, mode, &devices);
        return;
    }
    mode = mode ? mode : step->user.answer_mode;
    if (mode == MCPTT_ANSWER_AUTO)
        note(step, "3", "Automatic commencement applies.");
    else
        note(step, "4", "Manual commencement applies.");
    commence(step, type, mode);
}
