#include "client/incoming.h"

#include "agent/accept.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "client/outgoing_call.h"
#include "client/records/group_state.h"
#include "client/steps/answer.h"
#include "client/steps/indication.h"
#include "client/steps/indicators.h"
#include "client/steps/own_identity.h"
#include "client/steps/release.h"
#include "decision/timer.h"
#include "procedure/ambient.h"
#include "procedure/answer_mode.h"
#include "procedure/call_type.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/overload.h"
#include "procedure/resource_priority.h"

/* The call that an INVITE offers. */
struct offered {
    mcptt_call_type type;
    slice target;
    slice inviter;
    struct client_session *session; /* the session that the call comes in, or replaces */
    bool was_in_emergency;          /* the target's state, before this invitation */
};

/* The terminating clause of a kind of call, and the numbers that it gives the commencement steps.
 * Other comments here have the step numbers of 10.1.1.2.1.2. */
static const struct terminating_clause {
    const char *number;
    const char *automatic_step;
    const char *manual_step;
} terminating_clauses[] = {
    [MCPTT_CALL_PREARRANGED] = {"10.1.1.2.1.2", "7", "8"},
    [MCPTT_CALL_CHAT] = {"10.1.2.2.1.6", "6-13", ""},
    [MCPTT_CALL_PRIVATE] = {"11.1.1.2.1.2", "9", "10"},
    [MCPTT_CALL_FIRST_TO_ANSWER] = {"11.1.1.2.1.2", "9", "10"},
    [MCPTT_CALL_ADHOC] = {"17.2.2.1.2", "", ""},
    [MCPTT_CALL_AMBIENT_LISTENING] = {"11.1.6.2.1.2", "", ""},
};

/* The invitation to a chat group's priority call need not have <session-type> (6.3.3.1.7). */
mcptt_call_type type_of_invitation(struct step *step)
{
    mcptt_call_type type = offered_call_type(step->info);
    slice target = step->message->calling_group_id;
    if (type != MCPTT_CALL_PREARRANGED || info_call_type(step->info))
        return type;
    const mcptt_group *group = known_group(step, target);
    const struct group_state *state = find_group_state(step->store, target);
    if (group && group->config.type)
        return group->config.type;
    if (state && state->identity.size)
        return state->is_chat ? MCPTT_CALL_CHAT : type;
    /* A participating function gives every prearranged INVITE an answer mode, and a chat INVITE
     * none (6.3.2.2.5.2, 6.3.2.2.6.2, 10.1.2.3.1.3). */
    bool has_mode =
        has_header(step->sip, H_ANSWER_MODE) || has_header(step->sip, H_PRIV_ANSWER_MODE);
    return info_priority(step->info) && !has_mode && !step->sip->to_tag.size ? MCPTT_CALL_CHAT
                                                                             : type;
}

static struct offered read_offered(struct step *step)
{
    const mcptt_message *invite = step->message;
    slice sender = identity_of(step, step->sip->from_uri);
    struct offered offered = {type_of_invitation(step), invite->calling_group_id,
                              invite->calling_user_id};
    if (call_is_private(offered.type))
        offered.target = slice_or(offered.inviter, invite->asserted_id);
    offered.target = slice_or(offered.target, sender);
    return offered;
}

/* Step 2. A user who may restrict the reason for failure answers 480, without a warning. */
static void refuse_for_resources(struct step *step)
{
    if (!user_may(step, MCPTT_ALLOW_RESTRICT_FAILURE_REASON)) {
        note(step, "2", "The call is refused.");
        refuse(step, R_CLIENT_BUSY);
        return;
    }
    reply_plainly(step, 480);
    note(step, "2", "The call is refused without a reason.");
    conclude(step, MCPTT_VERDICT_REJECT, R_CLIENT_BUSY);
}

/* 11.1.1.2.1.2 step 8c. An emergency still rings, as note 1 there allows. Ambient listening does
 * not count, since the user may not know of it. */
static bool is_busy_for_first_to_answer(struct step *step, const struct offered *offered)
{
    if (offered->type != MCPTT_CALL_FIRST_TO_ANSWER || offered_priority(step, true))
        return false;
    EACH_RECORD (client_call, call, step->store, &client_call_type)
        if (call->stage != RINGING && !is_ambient(call))
            return true;
    return false;
}

/* A participating function may pass the invitations for all the user's devices to each device. A
 * device that has the call already leaves the others' invitations to them. */
static bool is_for_other_device(struct step *step, const struct offered *offered)
{
    slice named = info_text(step->info, I_CLIENT_ID);
    const struct client_call *call = call_with(step->store, offered->target);
    if (call_is_private(offered->type) || !named.size || !step->user.client_id ||
        slice_same(named, slice_of(step->user.client_id)) || !call || call->originated)
        return false;
    /* A call that is established and acknowledged may be an old one, whose BYE was lost. */
    return call->leg && leg_of_call(step, call)->received.is_first &&
           leg_of_call(step, call)->received.stage == RECEIVED_AWAITS_ACK &&
           call->priority >= offered_priority(step, false) && !info_is(step->info, I_ALERT, true);
}

/* Steps 7 and 8. The result is MCPTT_ANSWER_UNKNOWN if the caller requires a mode that the client
 * does not allow. */
static mcptt_answer_mode commencement_mode(const struct step *step, mcptt_call_type type)
{
    if (type == MCPTT_CALL_CHAT) /* 10.1.2.2.1.6 step 6 */
        return MCPTT_ANSWER_AUTO;
    bool has_mode =
        has_header(step->sip, H_ANSWER_MODE) || has_header(step->sip, H_PRIV_ANSWER_MODE);
    if (mode_of_call_type(type) && !(type == MCPTT_CALL_FIRST_TO_ANSWER && has_mode))
        return mode_of_call_type(type);
    if (step->sip->to_tag.size) /* 6.3.2.2.6.3 note 1: a re-INVITE implies manual commencement */
        return MCPTT_ANSWER_MANUAL;
    mcptt_answer_mode forced = requested_mode(step->sip, H_PRIV_ANSWER_MODE);
    mcptt_answer_mode asked = requested_mode(step->sip, H_ANSWER_MODE);
    mcptt_answer_mode own = step->user.answer_mode ? step->user.answer_mode : MCPTT_ANSWER_MANUAL;
    if (forced) /* 11.1.1.2.1.2 steps 9c and 10c */
        return forced;
    if (!asked || asked == own) /* steps 7a and 8a */
        return own;
    if (user_may(step, asked == MCPTT_ANSWER_AUTO ? MCPTT_ALLOW_AUTO_ANSWER_OVERRIDE
                                                  : MCPTT_ALLOW_MANUAL_ANSWER_OVERRIDE))
        return asked; /* steps 7b and 8b */
    return header_has_parameter(step->sip, H_ANSWER_MODE, S("require")) ? MCPTT_ANSWER_UNKNOWN
                                                                        : own;
}

static void refuse_ringing(struct step *step, struct client_call *call, enum reason reason)
{
    struct client_session *replaced = call->leg ? session_of_call(step, call) : NULL;
    struct leg *leg = step->leg = leg_of_call(step, call);
    if (replaced)
        media_hand_over(leg, session_leg(step, replaced));
    struct outgoing refusal;
    begin_answer(&refusal, step, leg, reasons[reason].status);
    if (reasons[reason].warning)
        add_warning(&refusal, reasons[reason].warning, reason);
    send_message(&refusal);
    conclude(step, MCPTT_VERDICT_REJECT, reason);
    call_end(step, call);
}

void decline_call(struct step *step, struct client_call *call)
{
    note(step, call_is_private(call->type) ? "1" : "2", "The user declines the invitation.");
    refuse_ringing(step, call, R_DECLINED);
}

void refuse_further_invitations(struct step *step, const struct client_call *answered)
{
    struct leg *leg = step->leg;
    mcptt_decision concluded = *step->decision;
    for (struct client_call *other; (other = ringing_call(step->store, answered->target));)
        refuse_ringing(step, other, R_CLIENT_BUSY);
    step->leg = leg;
    restore_conclusion(step, &concluded);
}

void stop_ringing(struct step *step, struct client_call *call)
{
    enter(step, "11.1.1.2.1.2");
    note(step, "8d", "The user has not answered the first-to-answer call in time.");
    call->timer = 0;
    refuse_ringing(step, call, R_NOBODY_ANSWERED);
}

/* The 180 of 6.2.3.2.1, or the 183 of 6.2.3.2.2. */
static void ring(struct step *step, struct client_call *call)
{
    bool is_private = call_is_private(call->type);
    struct outgoing progress;
    begin_answer(&progress, step, step->leg, is_private ? 180 : 183);
    if (is_private || step->leg->session.peer_supports) /* 6.2.3.2.1 step 2 */
        add_header(&progress.draft, H_REQUIRE, S("timer"));
    send_message(&progress);
    if (call->type == MCPTT_CALL_FIRST_TO_ANSWER)
        timer_start(step, &call->timer, TIMER_CONFIRMATION, call,
                    seconds(step->config.first_to_answer_ring_s));
    note(step, terminating_clauses[call->type].manual_step,
         "Manual commencement: the user is to answer or decline.");
    conclude(step, MCPTT_VERDICT_ALERT, R_MANUAL);
}

/* Steps 1 to 5. Returns false if the call is refused. */
static bool admit_invitation(struct step *step, struct offered *offered, mcptt_answer_mode mode)
{
    bool is_private = call_is_private(offered->type);
    enter(step, terminating_clauses[offered->type].number);
    if (refuse(step, check_call_type(step, step->info)))
        return false;
    set_subject(step, offered->target);
    require_media_address(step);
    if (is_busy_for_first_to_answer(step, offered)) {
        note(step, "8c", "The user is in a call already.");
        reply_plainly(step, 486);
        conclude(step, MCPTT_VERDICT_REJECT, R_CLIENT_BUSY);
        return false;
    }
    if (is_for_other_device(step, offered) ||
        check_load(step, step->info, requested_priority(step)) ||
        (!offered->session && make_room_for_call(step))) { /* step 1 */
        refuse_for_resources(step);                        /* step 2 */
        return false;
    }
    if (refuse(step, check_indicators_readable(step, step->info)))
        return false;
    show_resource_priority(step, is_private ? NO_TEXT : offered->target); /* step 3 */

    /* An emergency that outlives its call counts even if the call's media or mode is refused. */
    enum reason reason = mode ? check_own_offer(step, NULL, step->message->sdp) : R_MODE_REFUSED;
    bool state_outlives_call = offered->type <= MCPTT_CALL_PRIVATE;
    if (offered->type != MCPTT_CALL_AMBIENT_LISTENING && (!reason || state_outlives_call)) {
        /* 11.1.1.2.1.2 step 3b. */
        offered->was_in_emergency =
            group_state_priority(find_group_state(step->store, offered->target)) !=
            MCPTT_PRIORITY_NORMAL;
        take_state_of_invitation(step, offered->target, is_private); /* steps 4 and 5 */
    }
    return !refuse(step, reason);
}

static struct client_call *record_invitation(struct step *step, const struct offered *offered)
{
    if (offered->session)
        vacate_session(step, offered->session);
    struct client_call *call = client_call_new(step, offered->type, offered->target);
    call->stage = RINGING;
    call->priority = is_ambient(call) ? MCPTT_PRIORITY_NORMAL
                                      : offered_priority(step, call_is_private(call->type));
    call->restores_state = call->type == MCPTT_CALL_FIRST_TO_ANSWER && info_priority(step->info) &&
                           !offered->was_in_emergency;
    call->is_listened_to = is_ambient(call) && caller_listens(step->info);
    call->may_release = header_has_parameter(step->sip, H_FEATURE_CAPS, S(MAY_RELEASE_TAG));
    call->inviter = offered->inviter;
    call->preconfigured_group = info_text(step->info, I_PRECONFIGURED_GROUP);
    call->other_alias = info_text(step->info, I_ALIAS);
    call->broadcast = info_is(step->info, I_BROADCAST, true);
    if (offered->session) {
        call->pre_established = id_of(offered->session);
        offered->session->call = id_of(call);
    }
    return call;
}

/* 11.1.6.2.1.2 step 6. */
static bool has_null_alert(const struct step *step)
{
    for (size_t i = 0; i < step->sip->fields.count; i++) {
        const struct field *field = step->sip->fields.items[i];
        if (slice_same(field->header.name, S("Alert-Info")) &&
            slice_same(field->header.value, S("<file:///dev/null>")))
            return true;
    }
    return false;
}

/* Steps 6 to 9. */
static void commence(struct step *step, struct client_call *call, mcptt_answer_mode mode)
{
    bool replaces_session = call->leg && call->pre_established;
    enter(step, terminating_clauses[call->type].number);
    if (!is_ambient(call) || !has_null_alert(step))
        indicate_call(step, MCPTT_INDICATE_INCOMING_CALL, call); /* steps 6 and 6A */
    if (mode == MCPTT_ANSWER_MANUAL) {
        ring(step, call); /* step 8 */
        return;
    }
    answer_call(step, call); /* steps 7 and 9 */
    enter(step, terminating_clauses[call->type].number);
    note(step, terminating_clauses[call->type].automatic_step, "The call is answered at once.");
    conclude(step, replaces_session ? MCPTT_VERDICT_REPLACE : MCPTT_VERDICT_ACCEPT, R_AUTOMATIC);
}

/* RFC 3891 3: only this client's own pre-established session can be replaced. */
static struct client_session *replaced_session(struct step *step)
{
    EACH_RECORD (client_session, session, step->store, &client_session_type) {
        const struct leg *leg = session_leg(step, session);
        if (leg->confirmed &&
            dialog_is_replaced_by(&leg->dialog, header_value(step->sip, H_REPLACES)))
            return session;
    }
    return NULL;
}

void take_invite(struct step *step)
{
    struct offered offered = read_offered(step);
    mcptt_answer_mode mode = commencement_mode(step, offered.type);
    step->is_silent = offered.type == MCPTT_CALL_AMBIENT_LISTENING && caller_listens(step->info);
    if (has_header(step->sip, H_REPLACES)) {
        enter(step, "RFC 3891 3");
        offered.session = replaced_session(step);
        /* Listening must not end a call of the user's. After a 481 it comes without Replaces. */
        if (step->is_silent && offered.session && offered.session->call)
            offered.session = NULL;
        if (refuse(step, offered.session ? R_NONE : R_NO_DIALOG))
            return;
    }
    if (!admit_invitation(step, &offered, mode))
        return;
    struct client_call *call = record_invitation(step, &offered);
    struct leg *leg = leg_accept(step, own_contact(step));
    give_leg(call, leg);
    call->identity = leg->dialog.target;
    if (offered.session) /* 6.2.3.1.1 step 6 */
        media_hand_over(session_leg(step, offered.session), leg);
    else
        media_reserve(step, leg, priority_of_call(call));
    commence(step, call, mode);
}

void take_call_in_session(struct step *step, struct client_session *session)
{
    struct offered offered = read_offered(step);
    mcptt_answer_mode mode = commencement_mode(step, offered.type);
    offered.session = session;
    /* Ambient listening comes by an INVITE with Replaces instead (11.1.6.2.2.2). */
    if (!refuse(step, offered.type == MCPTT_CALL_AMBIENT_LISTENING ? R_UNSUPPORTED_CALL : R_NONE) &&
        admit_invitation(step, &offered, mode))
        commence(step, record_invitation(step, &offered), mode);
}
