#include "controlling/group_call/prearranged.h"

#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "controlling/group_call/joining.h"
#include "controlling/group_call/set_up.h"
#include "controlling/priority_change.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/in_progress.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/implicit_affiliation.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/step_number.h"
#include "procedure/overload.h"

/* The members who must be affiliated, and are not. */
static size_t count_missing(struct step *step)
{
    size_t missing = step->group->missing_count;
    EACH_RECORD (affiliated_user, entry, step->store, &affiliated_user_type) {
        const struct member *member = member_of(step, entry->user);
        missing -= member && entry->clients.size && !member_is_affiliated(member) &&
                   member->flags & MCPTT_MEMBER_AFFILIATION_REQUIRED;
    }
    return missing;
}

/* Step 14g i. The sender counts as affiliated. A call is refused too if there is nobody to invite.
 */
static enum reason check_affiliated_members(struct step *step, const struct sender *sender)
{
    const mcptt_group_config *group = &step->group->config;
    bool is_counted = is_affiliated(step, sender->id);
    size_t affiliated = count_affiliated(step, SIZE_MAX) + !is_counted;
    size_t missing = count_missing(step) -
                     (!is_counted && sender->member->flags & MCPTT_MEMBER_AFFILIATION_REQUIRED);
    return affiliated < group->min_affiliated || missing || affiliated < 2 ? R_MEMBERS_MISSING
                                                                           : R_NONE;
}

/* Step 14. */
static void start_call(struct step *step, struct sender *sender)
{
    enum reason of_right = sender->allow & MCPTT_ALLOW_INITIATE ? R_NONE : R_MAY_NOT_INITIATE;
    if (refused_in(step, "14a", refuse(step, check_affiliation(step, sender))) ||
        refused_in(step, "14b", refuse_call(step, sender, of_right)) || /* 6.3.5.4 */
        refused_in(step, "14g i",
                   refuse_call(step, sender, check_affiliated_members(step, sender))) ||
        refuse_without_resources(step, sender))
        return;
    mcptt_priority before = current_priority(step);
    struct focus *call = focus_new(step, MCPTT_CALL_PREARRANGED, sender->device);
    call->answer_mode = header_value(step->sip, H_ANSWER_MODE);
    call->priv_answer_mode = header_value(step->sip, H_PRIV_ANSWER_MODE);
    call->initiator_info = info_for_late_entry(step);
    note(step, "14e", "A prearranged group session is created.");
    enter_call(step, call, sender, false); /* 14g iii and iv */
    /* 14c and TNG3 depend on the state that the INVITE has set. */
    affiliate_implicitly(step, sender);
    start_tng3(step, call);
    invite_members(step, call, before); /* 14g ii and v */
    await_members(step, call);
}

/* Steps 15d i to 15r. */
static void join_call(struct step *step, struct focus *call, struct sender *sender, bool rejoin)
{
    const char *clause = step->clause;
    make_room(step, call, sender->device); /* 15d i */
    enter_call(step, call, sender, true);  /* 15f and 15g */
    affiliate_implicitly(step, sender);    /* 15e */
    enter(step, clause);
    answer_newcomer(step, call, sender->leg, rejoin);
}

void on_prearranged_invite(struct step *step, struct sender *sender)
{
    struct focus *call = current_call(step); /* step 9 */
    enter(step, "10.1.1.4.2");
    if (refused_in(step, "1", refuse(step, check_load(step, step->info, current_priority(step)))) ||
        refuse(step, check_kind_of_request(step)) ||
        refused_in(step, "2",
                   refuse_call(step, sender, check_own_offer(step, NULL, step->message->sdp))) ||
        refused_in(step, "3", refuse(step, check_feature_tags(step))) ||
        refused_in(step, "4", refuse(step, check_combination(step))) ||
        refused_in(step, "5", refuse_call(step, sender, check_group(step, sender))) ||
        refused_in(step, "10", refuse_emergency_but_not_alert(step, sender)) ||
        refused_in(step, "11", refuse_imminent_peril(step, sender)) ||
        refused_in(step, "12", refuse_resource_priority(step, requested_change(step, false))))
        return;
    if (!call) {
        start_call(step, sender);
        return;
    }
    if (refused_in(step, "15a", refuse(step, check_affiliation(step, sender))) ||
        refused_in(step, "15b", refuse_call(step, sender, check_may_join(sender))) ||
        refused_in(step, "15d ii",
                   refuse_call(step, sender, check_participant_limit(step, call, sender))) ||
        refuse_without_resources(step, sender))
        return;
    join_call(step, call, sender, false);
}

/* The clause does not mention the indicators. A rejoin that has them is a call for help like any
 * other, so it also takes the steps of 10.1.1.4.2 for them. */
void on_prearranged_rejoin(struct step *step, struct sender *sender)
{
    struct focus *call = current_call(step);
    enter(step, "10.1.1.4.5.1");
    if (refused_in(step, "1", refuse(step, check_load(step, step->info, current_priority(step)))) ||
        refuse(step, check_kind_of_request(step)) ||
        refused_in(step, "2", refuse_call(step, sender, check_session_identity(step, call))) ||
        refused_in(step, "3",
                   refuse_call(step, sender, check_own_offer(step, NULL, step->message->sdp))) ||
        refused_in(step, "4", refuse(step, check_feature_tags(step))) ||
        refuse(step, check_group_exists(step)) ||
        refused_in(step, "6", refuse_call(step, sender, check_may_join(sender))) ||
        refuse(step, check_combination(step)) ||
        refused_in(step, "8", refuse(step, check_affiliation(step, sender))) ||
        refuse_emergency_but_not_alert(step, sender) || refuse_imminent_peril(step, sender) ||
        refused_in(step, "10b",
                   refuse_call(step, sender, check_participant_limit(step, call, sender))) ||
        refuse_without_resources(step, sender))
        return;
    join_call(step, call, sender, true); /* steps 10a and 11 to 16 */
}
