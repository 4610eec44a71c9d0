#include "controlling/adhoc/rejoin.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/words.h"
#include "controlling/group_call/joining.h"
#include "controlling/group_call/set_up.h"
#include "controlling/records/adhoc_member.h"
#include "controlling/records/in_progress.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/release.h"
#include "controlling/steps/step_number.h"
#include "controlling/transient_call.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/overload.h"

static bool is_sent_to_call(const struct step *step, const struct focus *call)
{
    return call && (slice_equal(text_of(call, BY_KEY), step->message->target_user) ||
                    slice_equal(text_of(call, BY_KEY), step->message->adhoc_key));
}

/* Step 7. It does not concern the initiator or a member who was added by name, and a member's call
 * for help is not refused. Nothing is known of the criteria unless the host has evaluated them. */
static enum reason check_criteria(struct step *step, const struct focus *call, slice user)
{
    const struct adhoc_member *member = adhoc_member_find(step, user);
    if (!call->criteria.size || !step->context.matching_users ||
        (member && (!member->by_criteria || info_priority(step->info))))
        return R_NONE;
    return words_have(matching_users(step, NO_TEXT), user) ? R_NONE : R_NO_ADHOC_PARTICIPATION;
}

static bool refuse_rejoin(struct step *step, const struct focus *call, const struct sender *sender)
{
    if (refused_in(step, "1", refuse(step, check_load(step, step->info, current_priority(step)))) ||
        refuse(step, check_call_type(step, step->info)) ||
        refuse(step, check_kind_of_request(step)))
        return true;
    if (!is_sent_to_call(step, call)) {
        refuse(step, R_NO_SUCH_CALL);
        return refused_in(step, "2", true);
    }
    return refused_in(step, "3", refuse(step, check_own_offer(step, NULL, step->message->sdp))) ||
           refused_in(step, "4", refuse(step, check_feature_tags(step))) ||
           refused_in(step, "5", refuse(step, check_readable(step, step->info, I_CALLING_USER))) ||
           refused_in(step, "7", refuse(step, check_criteria(step, call, sender->id))) ||
           refused_in(
               step, "8",
               refuse(step, is_adhoc_member(step, sender->id) ? R_NONE : R_NOT_AFFILIATED)) ||
           refuse(step, check_combination(step)) ||
           refuse_change(step, sender, requested_change(step, false));
}

void on_adhoc_rejoin(struct step *step, struct focus *call)
{
    struct sender sender = sender_named(step, step->message->calling_user_id);
    enter(step, "17.4.4.1.1");
    if (refuse_rejoin(step, call, &sender))
        return;
    require_media_address(step);
    if (refuse(step, check_room_for_calls(step, 1)))
        return;

    /* A user has one leg in the call. A caller who calls again during the set-up goes on waiting.
     */
    struct leg *earlier = leg_of_device(step, sender.id);
    bool calls_again = earlier && id_of(earlier) == call->caller;
    if (earlier)
        release_replaced_leg(step, call, earlier);
    enter_call(step, call, &sender, true);
    enter(step, "17.4.4.1.1");
    if (calls_again)
        await_members(step, call);
    else
        answer_newcomer(step, call, sender.leg, true); /* steps 9 to 12 */
}
