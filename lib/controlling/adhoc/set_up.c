#include "controlling/adhoc/set_up.h"

#include "agent/accept.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/words.h"
#include "controlling/group_call/set_up.h"
#include "controlling/priority_change.h"
#include "controlling/records/adhoc_member.h"
#include "controlling/records/in_progress.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/sender.h"
#include "controlling/steps/step_number.h"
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

/* Step 12. Of the users who meet the criteria, the local policy invites the first up to the limit.
 */
static slice members_to_invite(struct step *step, slice caller)
{
    if (step->message->list_entries.count || !info_text(step->info, I_CRITERIA).size)
        return listed_callees(step, step->message, caller);
    slice matching = matching_users(step, caller);
    slice rest = matching;
    for (size_t count = 0; rest.size && count < most_adhoc_participants(step); count++)
        slice_cut(&rest, ' ');
    return (slice){matching.data, matching.size - rest.size};
}

static enum reason check_request(struct step *step)
{
    static const enum info_field read[] = {I_CALLING_USER, I_CRITERIA, I_END_TO_END_SECURITY};
    enum reason reason =
        step->message->is_from_focus ? R_FOCUS_ALREADY : check_not_diverted(step->message);
    for (size_t i = 0; i < COUNT_OF(read) && !reason; i++)
        reason = check_readable(step, step->info, read[i]);
    return reason;
}

/* A call that asks for security is never connected without it, unless it is a call for help. */
static enum reason check_security(struct step *step)
{
    bool lacks_group = info_is(step->info, I_END_TO_END_SECURITY, true) &&
                       !step->settings.adhoc_preconfigured_group.size;
    return lacks_group && !info_priority(step->info) ? R_NO_ADHOC_SECURITY : R_NONE;
}

/* Steps 1 to 7. The clause has no steps for an emergency or imminent peril, which are from Release
 * 19, so those of a prearranged call follow. */
static bool refuse_adhoc_invite(struct step *step, const struct sender *caller, slice members)
{
    bool lacks_right = caller_lacks(step, MCPTT_ALLOW_ADHOC_CALL);
    bool lacks_service = !has_option(step, MCPTT_OPTION_ADHOC_CALLS);
    bool has_too_many = words_count(members) > most_adhoc_participants(step);
    bool has_both = step->message->list_entries.count && info_text(step->info, I_CRITERIA).size;
    return refused_in(step, "1",
                      refuse(step, check_load(step, step->info, MCPTT_PRIORITY_NORMAL))) ||
           refuse(step, check_request(step)) ||
           refused_in(step, "2", refuse(step, check_own_offer(step, NULL, step->message->sdp))) ||
           refused_in(step, "3", refuse(step, check_feature_tags(step))) ||
           refused_in(step, "4", refuse(step, lacks_right ? R_NO_ADHOC : R_NONE)) ||
           refused_in(step, "5", refuse(step, lacks_service ? R_NO_ADHOC_SERVICE : R_NONE)) ||
           refused_in(step, "6", refuse(step, has_too_many ? R_TOO_MANY_PARTICIPANTS : R_NONE)) ||
           refused_in(step, "7",
                      refuse(step, has_both || !members.size ? R_NO_PARTICIPANTS : R_NONE)) ||
           refuse(step, check_combination(step)) ||
           refuse_change(step, caller, requested_change(step, false)) ||
           refused_in(step, "11", refuse(step, check_security(step)));
}

/* Step 10. The identity leads later requests to this session, so a proposed one is not accepted. */
static slice new_group_identity(struct step *step, const struct focus *call)
{
    slice before_host = join(step->arena, S("sip:" ADHOC_PREFIX), text_of(call, BY_KEY), S("@"));
    return identity_of(step, join(step->arena, before_host, step->settings.host, NO_TEXT));
}

void on_adhoc_invite(struct step *step)
{
    require(step, !step->store->count[KIND_CALL] && !step->store->count[KIND_LASTING],
            "an ad hoc call needs a session of its own");
    step->group = NULL;
    struct sender caller = sender_named(step, step->message->calling_user_id);
    slice members = members_to_invite(step, caller.id);
    enter(step, "17.4.2.2");
    if (refuse_adhoc_invite(step, &caller, members))
        return;
    require_media_address(step);
    if (refuse(step, check_room_for_calls(step, 2)))
        return;

    struct focus *call = focus_new(step, MCPTT_CALL_ADHOC, caller.id);
    call->criteria = info_text(step->info, I_CRITERIA);
    call->adhoc_group = new_group_identity(step, call);
    set_subject(step, call->adhoc_group);
    note(step, "10", "The ad hoc group is created.");
    if (info_is(step->info, I_END_TO_END_SECURITY, true)) {
        call->preconfigured_group = step->settings.adhoc_preconfigured_group;
        note(step, "11",
             call->preconfigured_group.size
                 ? "The preconfigured group provides the keys."
                 : "Security is asked for, but config.adhoc_preconfigured_group is not set.");
    }

    caller.leg = leg_accept(step, call->identity); /* step 13 */
    call->caller = id_of(caller.leg);
    admit(step, call, caller.leg, NULL, caller.id, info_priority(step->info));
    apply_change(step, &caller, requested_change(step, false), false);
    start_tng3(step, call);

    struct invitation invitation;
    prepare_invitation(step, &invitation, call, caller.id, step->message);
    invite_each(step, &invitation, members);
    note(step, "15", "The members are invited.");

    adhoc_member_entry(step, caller.id); /* step 16 */
    EACH_WORD (user, members)
        adhoc_member_entry(step, user)->by_criteria = call->criteria.size;
    await_members(step, call);
}
