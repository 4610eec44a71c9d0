#include "controlling/private/set_up.h"

#include "agent/accept.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/words.h"
#include "controlling/private/authorisation.h"
#include "controlling/private/first_to_answer.h"
#include "controlling/private/invitation.h"
#include "controlling/private/pair.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/admission.h"
#include "controlling/transient_call.h"
#include "message/route.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/callees.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/session_identity.h"

static bool is_to_alias(const struct step *step)
{
    return info_is(step->info, I_CALL_TO_ALIAS, true);
}

/* Steps 8a and 12a: the users who have activated the called alias, but for the caller. They have
 * published it in this session, or the host has found them, or the host has marked them. */
static slice holders_of_alias(struct step *step)
{
    const mcptt_group *alias = known_group(step, step->message->requested_id);
    slice caller = step->message->calling_user_id;
    struct buffer holders = buffer_new(step->arena, 256);
    put(&holders, matching_users(step, caller));
    if (!group_is_alias(alias))
        return buffer_finish(&holders);
    EACH_RECORD (affiliated_user, entry, step->store, &affiliated_user_type)
        if (entry->clients.size && group_member(alias, entry->user))
            add_callee(step, &holders, entry->user, caller);
    for (const struct member *member = alias->first_affiliated; member;
         member = member->next_affiliated)
        add_callee(step, &holders, member->id, caller);
    return buffer_finish(&holders);
}

/* The users whom the INVITE calls, as words. Steps 3 and 4 leave none for a wrong list. An alias
 * that nobody holds stands for itself, until check_alias_is_held() refuses it. */
static slice called_users(struct step *step, mcptt_call_type type)
{
    if ((type == MCPTT_CALL_PRIVATE || is_to_alias(step)) && step->message->list_entries.count != 1)
        return NO_TEXT;
    return is_to_alias(step) ? slice_or(holders_of_alias(step), step->message->requested_id)
                             : listed_callees(step, step->message, step->message->calling_user_id);
}

/* Steps 8a b and 12b. */
static enum reason check_alias_is_held(const struct step *step, slice callees)
{
    return is_to_alias(step) && slice_equal(callees, step->message->requested_id) ? R_NO_CALLEE
                                                                                  : R_NONE;
}

static bool is_in_emergency_with_any(struct step *step, slice callees)
{
    EACH_WORD (callee, callees)
        if (state_of_pair(step, step->message->calling_user_id, callee).emergency)
            return true;
    return false;
}

void require_own_session(struct step *step)
{
    require(step, !step->store->count[KIND_CALL] && !step->store->count[KIND_LASTING],
            "a private call needs a session of its own, as an ad hoc call does");
    step->group = NULL;
}

enum reason check_private_invite(struct step *step, slice callees, enum reason own)
{
    const mcptt_message *invite = step->message;
    /* Steps 1a and 2. A call to an alias may be sent to the alias's own function. */
    if (!is_sent_to(invite, step->settings.private_controlling) && !is_to_alias(step))
        return R_UNKNOWN_SERVICE;
    /* The clause has no step for overload, so only an ordinary call is refused for it. */
    if (step->context.overloaded && !info_is(step->info, I_EMERGENCY, true) &&
        !is_in_emergency_with_any(step, callees))
        return R_OVERLOADED;
    if (invite->is_from_focus) /* 6.3.1.1 */
        return R_FOCUS_ALREADY;
    enum reason reason = check_readable(step, step->info, I_CALLING_USER); /* step 1b */
    if (reason || (reason = check_not_diverted(invite)) || (reason = own))
        return reason;
    if (info_call_type(step->info) != MCPTT_CALL_FIRST_TO_ANSWER &&
        caller_lacks(step, MCPTT_ALLOW_PRIVATE_CALL))
        return R_NO_PRIVATE;
    if (!callees.size || words_count(callees) > MAX_CALLEES) /* steps 3 and 4 */
        return R_NO_CALLEE;
    reason = check_offer(step, invite->sdp);                 /* step 5 */
    return reason ? reason : check_private_indicators(step); /* step 6 */
}

/* Step 8. Returns whether it has refused the INVITE. */
static bool refuse_groundless_priority(struct step *step, slice callees)
{
    bool has_grounds =
        info_is(step->info, I_EMERGENCY, true) || is_in_emergency_with_any(step, callees);
    if (!refuse_priority_above(step,
                               has_grounds ? MCPTT_PRIORITY_EMERGENCY : MCPTT_PRIORITY_NORMAL))
        return false;
    note(step, "8", "Neither the request nor the state of the two users warrants its priority.");
    return true;
}

/* Step 7. Returns whether it has refused the INVITE. Of several callees, an emergency keeps only
 * those to whom the caller may make it. */
static bool refuse_unauthorised_emergency(struct step *step, mcptt_call_type type, slice *callees)
{
    if (info_is(step->info, I_EMERGENCY, true))
        *callees = emergency_targets(step, type, step->message->calling_user_id, *callees);
    if (callees->size)
        return false;
    note(step, "7", "The caller may not make this emergency private call.");
    refuse_private_emergency(step);
    return true;
}

void on_private_invite_to_alias(struct step *step)
{
    slice caller = step->message->calling_user_id;
    slice holders = called_users(step, MCPTT_CALL_PRIVATE);
    enter(step, "11.1.1.4.2");
    set_subject(step, step->message->requested_id);
    if (refuse(step, check_private_invite(step, holders, R_NONE)))
        return;
    /* A host need not know the caller here. The INVITE that follows the 300 is then judged. */
    if (slice_equal(caller, step->user_id) &&
        refuse_unauthorised_emergency(step, MCPTT_CALL_PRIVATE, &holders))
        return;
    if (refuse_groundless_priority(step, holders) ||
        refuse(step, check_alias_is_held(step, holders)))
        return;

    struct outgoing redirection; /* step 8a c */
    struct info info = {0};
    begin_reply(&redirection, step, 300);
    add_address(&redirection.draft, H_CONTACT,
                session_identity(step, new_session_key(step), NO_TEXT), NO_TEXT);
    info_set(&info, I_REQUEST_URI, slice_word(&holders));
    add_info(&redirection, &info);
    send_message(&redirection);
    note(step, "8a", "The caller is given the user who has held the alias longest.");
    conclude(step, MCPTT_VERDICT_REJECT, R_REDIRECTED);
}

/* Step 9. A call between two users who are in the emergency state has emergency priority (G.9). */
static void cache_state_of_pair(struct step *step, const struct focus *call, struct grant grant)
{
    struct pair_state state = state_of_pair(step, call->initiator, call->callee);
    state.emergency |= grant.emergency;
    if (grant.emergency && grant.alert)
        words_add(step->arena, &state.alerts, call->initiator);
    if (state.emergency || state.alerts.size)
        keep_pair_state(step, call, state);
    if (state.emergency) {
        set_priority(step, MCPTT_PRIORITY_EMERGENCY, call->initiator);
        note(step, "9", "The two users are in the in-progress emergency private call state.");
    }
}

/* A first-to-answer call has its pair only when a callee answers. Until then the grant is cached
 * for the caller alone. */
static void cache_grant_of_caller(struct step *step, const struct focus *call, struct grant grant)
{
    set_priority(step, MCPTT_PRIORITY_EMERGENCY, call->initiator);
    struct cached_user *cached = cache_entry(step, call->initiator);
    cached->emergency = true;
    cached->alert = grant.alert;
}

void admit_private_caller(struct step *step, struct focus *call)
{
    struct leg *leg = leg_accept(step, call->identity);
    call->caller = id_of(leg);
    set_subject(step, call->callee);
    admit(step, call, leg, NULL, call->initiator, current_priority(step));
}

void on_private_invite(struct step *step)
{
    bool is_first_to_answer = info_call_type(step->info) == MCPTT_CALL_FIRST_TO_ANSWER;
    mcptt_call_type type = is_first_to_answer ? MCPTT_CALL_FIRST_TO_ANSWER : MCPTT_CALL_PRIVATE;
    slice caller = step->message->calling_user_id;
    slice callees = called_users(step, type);
    require_own_session(step);
    enter(step, "11.1.1.4.2");
    if (refuse(step, check_private_invite(step, callees, R_NONE)) ||
        refuse_unauthorised_emergency(step, type, &callees) ||
        refuse_groundless_priority(step, callees) ||
        refuse(step, check_alias_is_held(step, callees)))
        return;
    require_media_address(step);
    if (refuse(step, check_room_for_calls(step, 2)))
        return;

    struct grant grant = {info_is(step->info, I_EMERGENCY, true),
                          info_is(step->info, I_ALERT, true) &&
                              may_alert_users(step, caller, callees)};
    struct focus *call = focus_new(step, type, caller);
    if (!is_first_to_answer) {
        call->callee = slice_trim(callees);
        cache_state_of_pair(step, call, grant); /* step 9 */
    } else if (grant.emergency) {
        cache_grant_of_caller(step, call, grant);
    }
    admit_private_caller(step, call); /* steps 10 and 11 */
    /* The 200 will have warning 149, and an INFO will deny the alert. */
    participant_on(step->leg)->pending_info.alert =
        info_is(step->info, I_ALERT, true) && !grant.alert;

    invite_callees(step, call, callees, grant);
    if (is_first_to_answer) {
        remember_earlier_alerts(step, call);
        note(step, "12", "Each callee is invited, to answer manually.");
    } else {
        note(step, "13", "The callee is invited.");
    }
    conclude(step, MCPTT_VERDICT_FORWARD, R_CALL_STARTED);
}
