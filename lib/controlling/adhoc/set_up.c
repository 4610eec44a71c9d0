#include "controlling/adhoc/set_up.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/words.h"
#include "controlling/group_call/joining.h"
#include "controlling/group_call/set_up.h"
#include "controlling/records/adhoc_member.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/release.h"
#include "controlling/steps/sender.h"
#include "controlling/transient_call.h"
#include "message/route.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/callees.h"
#include "procedure/identity.h"
#include "procedure/overload.h"

size_t most_adhoc_participants(const struct step *step)
{
    uint32_t limit = step->config.max_adhoc_participants;
    return limit && limit < MAX_CALLEES ? limit : MAX_CALLEES;
}

static enum reason check_set_up(struct step *step, slice members)
{
    enum reason reason = check_own_offer(step, NULL, step->message->sdp);
    if (reason || (reason = check_feature_tags(step)) ||
        (reason = check_readable(step, step->info, I_CRITERIA)))
        return reason;
    if (caller_lacks(step, MCPTT_ALLOW_ADHOC_CALL)) /* step 4 */
        return R_NO_ADHOC;
    if (!has_option(step, MCPTT_OPTION_ADHOC_CALLS)) /* step 5 */
        return R_NO_ADHOC_SERVICE;
    if (words_count(members) > most_adhoc_participants(step)) /* step 6 */
        return R_TOO_MANY_PARTICIPANTS;
    bool has_both =
        step->message->list_entries.count && info_text(step->info, I_CRITERIA).size; /* step 7 */
    return has_both || !members.size ? R_NO_PARTICIPANTS : R_NONE;
}

void on_adhoc_invite(struct step *step)
{
    struct sender caller = transient_caller(step);
    slice criteria = info_text(step->info, I_CRITERIA);
    slice members = step->message->list_entries.count || !criteria.size
                        ? listed_callees(step, step->message, caller.id)
                        : matching_users(step, caller.id); /* step 12 */
    enter(step, "17.4.2.2");
    if (refuse_transient_call(step, &caller, check_set_up(step, members)))
        return;

    struct focus *call = focus_new(step, MCPTT_CALL_ADHOC, caller.id);
    call->criteria = criteria;
    call->adhoc_group = identity_of(
        step,
        join(step->arena, join(step->arena, S("sip:" ADHOC_PREFIX), text_of(call, BY_KEY), S("@")),
             step->settings.host, NO_TEXT));
    note(step, "10", "The group is made.");
    adhoc_member_entry(step, caller.id);
    EACH_WORD (user, members)
        adhoc_member_entry(step, user)->by_criteria = criteria.size;
    admit_caller(step, call, &caller);
    start_tng3(step, call);

    struct invitation invitation;
    prepare_invitation(step, &invitation, call, caller.id, step->message);
    invite_each(step, &invitation, members);
    enter(step, "17.4.2.2");
    await_members(step, call);
}

static enum reason check_rejoin(struct step *step, const struct focus *call,
                                const struct sender *sender)
{
    slice key = text_of(call, BY_KEY);
    enum reason reason = check_load(step, step->info, current_priority(step));
    if (reason || (reason = check_call_type(step, step->info)) ||
        (reason = check_readable(step, step->info, I_CALLING_USER)))
        return reason;
    if (step->message->is_from_focus)
        return R_FOCUS_ALREADY;
    if (!slice_equal(key, step->message->target_user) &&
        !slice_equal(key, step->message->adhoc_key))
        return R_NO_SUCH_CALL;
    if ((reason = check_own_offer(step, NULL, step->message->sdp)) ||
        (reason = check_feature_tags(step)))
        return reason;
    if (!is_adhoc_member(step, sender->id))
        return R_NO_ADHOC_PARTICIPATION;
    bool is_full = !leg_of_device(step, sender->id) &&
                   call->joined + call->joining > most_adhoc_participants(step);
    return is_full && !info_priority(step->info) ? R_TOO_MANY_PARTICIPANTS
                                                 : check_combination(step);
}

void on_adhoc_rejoin(struct step *step, struct focus *call)
{
    struct sender sender = sender_named(step, step->message->calling_user_id);
    enter(step, "17.4.4.1.1");
    if (refuse(step, check_rejoin(step, call, &sender)) ||
        refuse_change(step, &sender, requested_change(step, false)))
        return;
    require_media_address(step);
    if (refuse(step, check_room_for_calls(step, 1)))
        return;

    struct leg *earlier = leg_of_device(step, sender.id);
    bool calls_again = earlier && id_of(earlier) == call->caller;
    if (earlier)
        release_replaced_leg(step, call, earlier);
    enter_call(step, call, &sender, true);
    enter(step, "17.4.4.1.1");
    if (calls_again)
        await_members(step, call);
    else
        answer_newcomer(step, call, sender.leg, true);
}
