#include "controlling/leaving.h"

#include "controlling/group_call/set_up.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/release.h"
#include "decision/timer.h"
#include "procedure/release_reason.h"

void review_call(struct step *step, struct focus *call, bool someone_left)
{
    bool chat = call->type == MCPTT_CALL_CHAT;
    /* A call for help waits for the members who are still being invited. */
    uint32_t unanswered = someone_left && !chat && !current_priority(step) ? 0 : call->joining;
    /* A linked function counts as a participant. */
    size_t present = call->joined + step->store->count[KIND_LINK];
    bool deserted = present + unanswered <= (chat ? 0 : 1) || (!chat && !present);
    if (call->caller) {
        review_set_up(step, call);
    } else if (deserted) {
        enter(step, "6.3.8.1");
        note(step, "2", "Too few participants are left, so the call is released.");
        release_call(step, call);
    }
}

/* A BYE with this Reason ends an ad hoc call for all (17.2.3.1.1). Only the initiator may do so. */
static bool is_released_for_all(const struct step *step, const struct focus *call,
                                const struct leg *leg)
{
    if (call->type != MCPTT_CALL_ADHOC || step->sip->method != M_BYE ||
        !slice_equal(user_on(leg), call->initiator))
        return false;
    EACH_HEADER (field, step->sip, H_REASON)
        if (slice_same(parameter(field->header.value, S("text")), S(RELEASE_FOR_ALL_TEXT)))
            return true;
    return false;
}

static bool needs_initiator(const struct step *step, const struct focus *call)
{
    bool by_policy = step->group && step->group->config.policy & MCPTT_GROUP_END_WITH_INITIATOR;
    return call->type == MCPTT_CALL_PREARRANGED && (call->broadcast || by_policy);
}

/* 6.3.8.1 condition 3. A call for help goes on without the initiator. */
static bool ends_with(struct step *step, const struct focus *call, const struct leg *leg)
{
    if (is_released_for_all(step, call, leg))
        return true;
    if (call->caller == id_of(leg))
        return !has_priority_originator(step, id_of(leg));
    return needs_initiator(step, call) && !current_priority(step) && participant_on(leg)->joined &&
           slice_equal(device_on(leg), initiator_device(step, call));
}

void remove_participant(struct step *step, struct focus *call, struct leg *leg)
{
    bool had_joined = participant_on(leg)->joined;
    if (ends_with(step, call, leg)) {
        enter(step, "6.3.8.1");
        note(step, "", "The call does not go on without this user.");
        release_call(step, call);
        return;
    }
    call->required_absent |= participant_on(leg)->required && !has_other_device(step, leg);
    dismiss(step, call, leg);
    if (!call->caller)
        timer_stop(step, &call->tng1);
    review_call(step, call, had_joined);
}

void review_after_priority(struct step *step, struct leg *leg)
{
    struct focus *call = current_call(step);
    if (!call || !(call->had_priority || call->broadcast) || current_priority(step) ||
        !participant_on(leg)->joined)
        return;
    uint32_t needed = step->group ? step->group->config.min_affiliated : 0;
    bool lacks_initiator = needs_initiator(step, call) && !leg_of_user(step, call->initiator);
    if (!lacks_initiator && (!needed || count_affiliated(step, needed) >= needed))
        return;
    enter(step, "6.3.8.1");
    note(step, lacks_initiator ? "3" : "4", "The call for help is over, so the call is released.");
    dismiss(step, call, leg);
    review_call(step, call, true);
}

void on_participant_ended(struct step *step, struct leg *leg)
{
    struct focus *call = current_call(step);
    enum method method = step->sip->method;
    if (!call || !user_on(leg).size)
        return;
    enter(step, "6.3.3.2.4");
    if (method == M_BYE || method == M_CANCEL)
        conclude(step, MCPTT_VERDICT_ACCEPT, method == M_BYE ? R_LEFT : R_CANCELLED);
    /* Steps 1 and 3 to 5. The agent has sent the 200 of step 2. */
    remove_participant(step, call, leg);
}
