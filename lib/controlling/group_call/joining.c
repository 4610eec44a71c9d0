#include "controlling/group_call/joining.h"

#include "agent/accept.h"
#include "agent/media.h"
#include "agent/refusal.h"
#include "controlling/group_call/set_up.h"
#include "controlling/priority_change.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/release.h"
#include "controlling/steps/step_number.h"
#include "decision/timer.h"
#include "procedure/bodies.h"
#include "procedure/resource_priority.h"

enum reason check_kind_of_request(struct step *step)
{
    enum reason reason = check_readable(step, step->info, I_SESSION_TYPE);
    return reason || !step->message->is_from_focus ? reason : R_FOCUS_ALREADY;
}

enum reason check_affiliation(struct step *step, const struct sender *sender)
{
    return sender_is_affiliated(step, sender) || info_priority(step->info) ? R_NONE
                                                                           : R_NOT_AFFILIATED;
}

enum reason check_session_identity(struct step *step, const struct focus *call)
{
    bool is_this_call = call && !call_is_private(call->type) &&
                        slice_equal(text_of(call, BY_KEY), step->message->target_user);
    return is_this_call ? R_NONE : R_NO_SUCH_CALL;
}

/* A required member, or a member who may cancel a call for help. */
static bool is_needed(const struct member *member)
{
    return member &&
           (member->flags & MCPTT_MEMBER_REQUIRED ||
            member->allow & (MCPTT_ALLOW_CANCEL_EMERGENCY | MCPTT_ALLOW_CANCEL_IMMINENT_PERIL |
                             MCPTT_ALLOW_CANCEL_ALERT));
}

/* The local policy for a full call: the participant with the highest rank is removed. A needed
 * member and a user who has called for help have rank 0, and are never removed. The initiator has
 * rank 1. The others rank by their floor priority, and among equals an unanswered invitation goes
 * first. */
static uint32_t removal_rank(struct step *step, const struct focus *call, const struct leg *leg)
{
    const struct member *member = group_member(step->group, user_on(leg));
    if (leg->closing || id_of(leg) == call->caller || cache_find(step, user_on(leg)) ||
        is_needed(member))
        return 0;
    if (slice_equal(user_on(leg), call->initiator))
        return 1;
    return 2 * (UINT8_MAX + 1 - (member ? member->floor_priority : 0)) +
           !participant_on(leg)->joined;
}

/* Of participants with the same rank, the latest is chosen. NULL if nobody can be removed. */
static struct leg *participant_to_remove(struct step *step, const struct focus *call)
{
    struct leg *chosen = NULL;
    uint32_t highest = 1;
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        uint32_t rank = removal_rank(step, call, leg);
        if (rank >= highest) {
            chosen = leg;
            highest = rank;
        }
    }
    return chosen;
}

enum reason check_participant_limit(struct step *step, const struct focus *call,
                                    const struct sender *sender)
{
    if (!call || !is_full(step, call) || leg_of_device(step, sender->device))
        return R_NONE;
    bool has_precedence =
        info_priority(step->info) || (current_priority(step) && is_needed(sender->member));
    return has_precedence && participant_to_remove(step, call) ? R_NONE : R_CALL_FULL;
}

bool refuse_without_resources(struct step *step, const struct sender *sender)
{
    require_media_address(step);
    return refuse_call(step, sender, check_room_for_calls(step, 1));
}

/* A device has one leg in a call. Its new INVITE may have crossed an invitation. */
void make_room(struct step *step, struct focus *call, slice device)
{
    struct leg *earlier = leg_of_device(step, device);
    if (earlier) {
        release_replaced_leg(step, call, earlier);
    } else if (is_full(step, call)) {
        note_shared_step(step, (struct step_numbers){"15d i", "12a"},
                         "The call is full, so a participant with a lower priority is removed.");
        dismiss(step, call, participant_to_remove(step, call));
    }
}

void enter_call(struct step *step, struct focus *call, struct sender *sender, bool notify_others)
{
    struct leg *leg = sender->leg = leg_accept(step, call->identity);
    admit(step, call, leg, sender->member, sender->device,
          higher_priority(current_priority(step), info_priority(step->info)));
    update_notified_state(leg, ON_IMPLIED, requested_priority(step));
    apply_change(step, sender, requested_change(step, false), notify_others);
    if (!has_pending_info(leg)) /* a MESSAGE may have notified the state before they joined */
        update_notified_state(leg, ON_MESSAGE_SENT, current_priority(step));
}

/* The step numbers are those of 10.1.1.4.2. */
void answer_newcomer(struct step *step, struct focus *call, struct leg *leg, bool rejoin)
{
    struct outgoing ok;
    begin_focus_answer(&ok, step, leg, 200); /* 15h, 15k and 15l */
    add_focus_answer(&ok, call, false);      /* 15i */
    if (!rejoin)
        add_warning(&ok, 123, R_NONE); /* 15j */
    send_focus_answer(&ok, call);      /* 15m to 15p */
    note_shared_step(step, (struct step_numbers){"15n"}, "The user joins the ongoing call.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_JOINED);
    if (call->caller)
        review_set_up(step, call);
    else
        timer_stop(step, &call->tng1);
}
