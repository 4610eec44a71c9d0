#include "participating/terminating.h"

#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "participating/commencement.h"
#include "participating/steps/called_devices.h"
#include "participating/steps/checklist.h"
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

static enum reason check_binding(struct step *step)
{
    enum reason reason = check_called_user(step);
    return reason ? reason : unless(step->public_id.size, R_NO_BINDING);
}

static enum reason check_settings(const struct step *step, mcptt_call_type type)
{
    return unless(step->user.answer_mode || mode_of_call_type(type), R_NO_SETTINGS);
}

/* 11.1.1.3.2 step 9. */
static enum reason check_caller_listed(struct step *step)
{
    if (list_allows(step, step->user.private_callers, step->message->calling_user_id))
        return R_NONE;
    enum reason reason = check_readable(step, step->info, I_CALLING_USER);
    return reason ? reason : R_CALLER_BARRED;
}

/* 11.1.1.3.2, from step 5. */
static enum reason check_private_callee(struct step *step, mcptt_call_type type)
{
    const struct check checks[] = {
        {"7", check_binding(step)},
        {"7a", check_settings(step, type)},
        {"8", unless(!(step->user.flags & MCPTT_USER_BARRED_FROM_PRIVATE_CALLS), R_CALLEE_BARRED)},
        {"9", check_caller_listed(step)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* 10.1.1.3.2, from step 3. */
static enum reason check_prearranged_member(struct step *step)
{
    const struct check checks[] = {
        {"3", check_settings(step, MCPTT_CALL_PREARRANGED)},
        {"5", check_binding(step)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* 17.3.2.1.2, from step 3. */
static enum reason check_adhoc_participant(struct step *step)
{
    const struct check checks[] = {
        {"3", check_settings(step, MCPTT_CALL_ADHOC)},
        {"5", check_binding(step)},
        {"6", unless(user_may(step, MCPTT_ALLOW_ADHOC_PARTICIPATION), R_NO_ADHOC_PARTICIPATION)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* 11.1.6.3.2.1, from step 3. */
static enum reason check_ambient_callee(struct step *step)
{
    const struct check checks[] = {
        {"4", check_binding(step)},
        {"5", unless(!(step->user.flags & MCPTT_USER_BARRED_FROM_PRIVATE_CALLS), R_CALLEE_BARRED)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

static enum reason check_invited_user(struct step *step, mcptt_call_type type)
{
    if (type == MCPTT_CALL_AMBIENT_LISTENING)
        return check_ambient_callee(step);
    if (call_is_private(type))
        return check_private_callee(step, type);
    if (type == MCPTT_CALL_CHAT) /* 10.1.2.3.1.3 step 6; the clause reads no answer mode */
        return check_binding(step);
    return type == MCPTT_CALL_ADHOC ? check_adhoc_participant(step)
                                    : check_prearranged_member(step);
}

/* The steps that the clauses begin with. */
static enum reason check_invite(struct step *step)
{
    const struct check checks[] = {
        {"", check_terminating_sender(step)},
        {"1", check_load(step, step->info, requested_priority(step))},
        {"2", unless(step->message->is_from_focus, R_NO_FOCUS)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* 6.3.3.1.7 does not write <session-type>, so a chat call may be known only by its group. */
static mcptt_call_type type_of_invitation(struct step *step)
{
    const mcptt_group *group = known_group(step, step->message->calling_group_id);
    bool is_chat = !info_call_type(step->info) && group && group->config.type == MCPTT_CALL_CHAT;
    return is_chat ? MCPTT_CALL_CHAT : offered_call_type(step->info);
}

/* The last steps of each clause. */
static void note_commencement_mode(struct step *step, mcptt_call_type type)
{
    bool is_automatic = commencement_mode(step, type) == MCPTT_ANSWER_AUTO;
    bool is_group_call = !call_is_private(type);
    if (type == MCPTT_CALL_AMBIENT_LISTENING)
        note(step, "6", "Automatic commencement applies.");
    else if (is_automatic)
        note(step, is_group_call ? "7" : "12", "Automatic commencement applies.");
    else
        note(step, is_group_call ? "8" : "13", "Manual commencement applies.");
}

void terminate_call(struct step *step)
{
    static const char *const clauses[] = {
        [MCPTT_CALL_PREARRANGED] = "10.1.1.3.2", [MCPTT_CALL_CHAT] = "10.1.2.3.1.3",
        [MCPTT_CALL_PRIVATE] = "11.1.1.3.2",     [MCPTT_CALL_FIRST_TO_ANSWER] = "11.1.1.3.2",
        [MCPTT_CALL_ADHOC] = "17.3.2.1.2",       [MCPTT_CALL_AMBIENT_LISTENING] = "11.1.6.3.2.1",
    };
    mcptt_call_type type = type_of_invitation(step);
    enter(step, clauses[type]);
    if (refuse(step, check_invite(step)))
        return;
    note(step, "2", "The Contact has isfocus.");

    struct leg *branch = branch_to_take_over(step);
    struct list devices = invited_devices(step);
    if (type != MCPTT_CALL_CHAT && !mode_of_call_type(type))
        devices = with_answer_mode(step, devices);
    use_device(step, list_at(&devices, 0));
    if (branch)
        use_device_of(step, branch);
    if (refuse(step, check_call_type(step, step->info)) ||
        refuse(step, unless(devices.count || branch, R_NO_OTHER_DEVICE)) ||
        refuse(step, check_invited_user(step, type)) ||
        refuse(step, check_offer(step, step->message->sdp)))
        return;

    end_listening(step, CALL_FOR_LISTENED_TO);
    if (branch) {
        take_over_branch(step, type, branch);
    } else if (devices.count > 1) {
        commence_at_each(step, type, &devices);
    } else {
        if (type != MCPTT_CALL_CHAT)
            note_commencement_mode(step, type);
        commence(step, type);
    }
}
