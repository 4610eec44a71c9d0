#include "client/connection.h"

#include "agent/media.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "client/incoming.h"
#include "client/outgoing_call.h"
#include "client/records/group_state.h"
#include "client/status.h"
#include "client/steps/answer.h"
#include "client/steps/call_request.h"
#include "client/steps/confirmation.h"
#include "client/steps/indication.h"
#include "client/steps/indicators.h"
#include "client/steps/priority.h"
#include "client/steps/refer.h"
#include "client/steps/release.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/media_change.h"

static enum origination_status read_origination_status(const struct info *info)
{
    if (info_is(info, I_IMMINENT_PERIL, false) && info_is(info, I_EMERGENCY, true))
        return STATUS_REFUSES_PERIL;                            /* step 2b */
    return info_is(info, I_ALERT, false) ? STATUS_REFUSES_ALERT /* step 1b ii */
                                         : STATUS_GRANTS;       /* steps 1a, 1b i and 2a */
}

/* 6.2.8.1.16, and re-INVITE step 2 of 11.1.1.2.2.1, for a call whose request has been granted as
 * far as an MCPC Connect can tell. */
static void apply_origination_status(struct step *step, struct client_call *call,
                                     enum origination_status status)
{
    struct group_state *state = group_state_of(step, call);
    uint32_t alert = state->machines[MCPTT_MEA];
    /* MEA 3 is from the MCPC Connect, unless the alert has gone by MESSAGE. */
    bool is_alert_of_call = state->machines[MCPTT_MEGC] != CALL_CAPABLE &&
                            (alert == ALERT_CONFIRM_PENDING ||
                             (alert == ALERT_INITIATED && !state->awaits_alert_receipt));
    call->origination_status = STATUS_NOT_DUE;
    if (status == STATUS_REFUSES_PERIL && !state->is_private) {
        peril_is_outranked(step, call, state->machines[MCPTT_MIGC] != CALL_CAPABLE);
    } else if (status == STATUS_LEAVES_CALL_NORMAL) {
        if (state->machines[MCPTT_MIGC] == CALL_REQUESTED) {
            feed_peril(state, ON_REFUSED);
            indicate(step, MCPTT_INDICATE_REQUEST_FAILED, call->target, NO_TEXT)->text =
                reasons[R_NO_IMMINENT_PERIL].sentence;
        }
    } else if (status == STATUS_REFUSES_ALERT && is_alert_of_call) {
        alert_settled(step, state, false);
    } else if (is_alert_of_call && alert == ALERT_CONFIRM_PENDING && !call->sent.with_alert &&
               !call->wanted.with_alert) {
        alert_settled(step, state, true);
    }
    if (status != STATUS_REFUSES_PERIL && state->machines[MCPTT_MIGC] == CALL_REQUESTED &&
        call->sent.kind != ASK_PERIL && call->wanted.kind != ASK_PERIL) {
        feed_peril(state, ON_GRANTED);
        call->priority = MCPTT_PRIORITY_IMMINENT_PERIL;
    }
    group_state_prune(step, state);
}

/* The user's own call by REFER is established. Some servers never send the origination status, so
 * an MCPC Connect without warning 149 grants the request too. */
static void connect_own_call(struct step *step, struct client_call *call, slice identity)
{
    enum origination_status status = (enum origination_status)call->origination_status;
    bool is_priority_request = call->sent.kind != ASK_NOTHING;
    bool has_more_to_come = status == STATUS_NOT_DUE
                                ? slice_starts(slice_of(step->event.warning_text), S("149"))
                                : status != STATUS_GRANTS;
    if (call->type == MCPTT_CALL_FIRST_TO_ANSWER || call->type == MCPTT_CALL_ADHOC)
        learn_target(step, call);
    request_granted(step, call, has_more_to_come);
    if (status != STATUS_NOT_DUE)
        apply_origination_status(step, call, status);
    else if (is_priority_request && call->type != MCPTT_CALL_ADHOC)
        call->origination_status = STATUS_DUE;
    call_established(step, call, identity, false);
}

/* The re-INVITE of 6.3.2.1.8.5 and .6 names no kind of call, user or group. */
static bool names_nothing(const struct step *step)
{
    return !info_has(step->info, I_SESSION_TYPE) && !info_has(step->info, I_CALLING_USER) &&
           !info_has(step->info, I_CALLING_GROUP);
}

static bool is_origination_status(struct step *step, const struct client_call *call)
{
    const struct info *info = step->info;
    bool has_values = has_indicator(info) || info_has(info, I_ALERT);
    if (!call || info_has(info, I_CALLING_USER) || info_is(info, I_EMERGENCY, false))
        return false;
    /* Without a body it has the Resource-Priority, which tells it from a session refresh. */
    if (call->stage == CALLING)
        return call->sent.kind && (has_values || has_header(step->sip, H_RESOURCE_PRIORITY)) &&
               (!info_has(info, I_CALLING_GROUP) ||
                slice_equal(step->message->calling_group_id, call->target));
    /* The status may never come, and must not be mistaken for a later change of the call. */
    bool changes_call = read_origination_status(info) != STATUS_REFUSES_PERIL &&
                        (info_is(info, I_IMMINENT_PERIL, false)
                             ? call->priority == MCPTT_PRIORITY_IMMINENT_PERIL
                             : call->priority && info_priority(info) > call->priority);
    if (call->origination_status != STATUS_DUE || !names_nothing(step) || changes_call)
        return false;
    /* After warning 149 it always has a body. */
    return has_values || (has_header(step->sip, H_RESOURCE_PRIORITY) &&
                          !awaits_confirmation(group_state_of(step, call)));
}

/* The re-INVITE steps of 10.1.2.2.2.1, whose numbers these are, and of 11.1.1.2.2.1. */
static void take_origination_status(struct step *step, struct client_call *call, struct leg *leg)
{
    enum origination_status status = read_origination_status(step->info);
    mcptt_priority before = priority_of_call(call);
    if (status != STATUS_REFUSES_PERIL && info_is(step->info, I_IMMINENT_PERIL, false) &&
        group_state_of(step, call)->machines[MCPTT_MIGC] == CALL_REQUESTED)
        status = STATUS_LEAVES_CALL_NORMAL; /* neither 2a nor 2b of 6.2.8.1.16 */
    enter(step, call_is_private(call->type) ? "11.1.1.2.2.1" : "6.2.8.1.16");
    if (refuse(step, check_indicators_readable(step, step->info)))
        return;
    /* Step 1. Until the REFER is accepted, this could be the late status of an earlier call, so it
     * waits for the MCPC Connect. */
    if (call->stage != CALLING) {
        apply_origination_status(step, call, status);
    } else {
        call->origination_status = status;
        if (!awaits_refer_response(step, call))
            connect_own_call(step, call, NO_TEXT);
    }
    note(step, call_is_private(call->type) || status == STATUS_REFUSES_PERIL ? "2" : "1",
         "The re-INVITE gives the outcome of the priority call that the REFER asked for.");
    show_resource_priority(step, group_of(call)); /* step 2 */
    accept_media_change(step, leg);               /* steps 3 to 5 */
    if (priority_of_call(call) != before)
        media_action(step, leg, MCPTT_MEDIA_UPDATE);
}

static struct client_call *connect_incoming_call(struct step *step, struct client_session *session,
                                                 mcptt_call_type type, slice target, slice inviter)
{
    struct client_call *call = client_call_new(step, type, target);
    call->inviter = inviter;
    call->pre_established = id_of(session);
    session->call = id_of(call);
    indicate_call(step, MCPTT_INDICATE_INCOMING_CALL, call);
    call_established(step, call, slice_of(step->event.session_identity), false);
    return call;
}

/* A re-INVITE that changes the priority of a call has overtaken that call's MCPC Connect, and
 * establishes the call in its place. Returns NULL if the call is uncertain. */
static struct client_call *connect_early(struct step *step, struct client_session *session)
{
    struct client_call *call = record_get(step->store, &client_call_type, session->call);
    slice group = step->message->calling_group_id;
    bool is_private = info_call_type(step->info) == MCPTT_CALL_PRIVATE;
    if (session->leaving)
        return NULL;
    if (!call) {
        /* A re-INVITE that names only a user could also be about a group (6.3.3.1.6). */
        slice target = is_private ? step->message->calling_user_id : group;
        if (!target.size || call_with(step->store, target))
            return NULL;
        return connect_incoming_call(step, session,
                                     is_private ? MCPTT_CALL_PRIVATE : type_of_invitation(step),
                                     target, NO_TEXT);
    }
    /* Only the Connect or the origination status says whether an alert was refused. */
    bool is_of_other_user = call->type == MCPTT_CALL_PRIVATE &&
                            step->message->calling_user_id.size &&
                            !slice_equal(step->message->calling_user_id, call->target);
    if (call->leg || call->stage != CALLING || (group.size && !slice_equal(group, call->target)) ||
        is_of_other_user || is_private > call_is_private(call->type) || call->sent.with_alert ||
        awaits_refer_response(step, call))
        return NULL;
    connect_own_call(step, call, NO_TEXT);
    return call;
}

/* Whether the re-INVITE is about the established call that runs in the session. */
static bool continues_call(struct step *step, const struct client_call *call)
{
    slice group = step->message->calling_group_id;
    if (!call || call->stage != ESTABLISHED || (group.size && !slice_equal(group, call->target)))
        return false;
    slice caller = step->message->calling_user_id;
    if (info_call_type(step->info) == MCPTT_CALL_PRIVATE && !info_priority(step->info) &&
        caller.size && !call->callee_is_unknown && !slice_equal(caller, call->target) &&
        !slice_equal(caller, step->user_id))
        return false;
    /* A new call with the same target, after a lost MCPC Disconnect, has an answer mode. */
    bool names_target = slice_equal(slice_or(group, step->message->calling_user_id), call->target);
    return has_indicator(step->info) || !info_has(step->info, I_SESSION_TYPE) ||
           (names_target && !is_ambient(call) && !has_header(step->sip, H_ANSWER_MODE) &&
            !has_header(step->sip, H_PRIV_ANSWER_MODE));
}

/* Whether the call that is being left could be that of the group which the re-INVITE names. */
static bool is_leaving_group(struct step *step, const struct client_session *session)
{
    slice group = step->message->calling_group_id;
    const struct group_state *state = find_group_state(step->store, group);
    if (!session->leaving || session->left_target.size)
        return session->leaving && slice_equal(session->left_target, group);
    return !session->left_identity.size ||
           (state && slice_equal(state->identity, session->left_identity));
}

/* Whether the re-INVITE invites the user to a new call, as opposed to changing a call's priority.
 */
static bool brings_call(struct step *step, const struct client_session *session,
                        const struct client_call *call)
{
    const struct info *info = step->info;
    mcptt_call_type type = type_of_invitation(step);
    if (!has_indicator(info))
        return !names_nothing(step);
    /* 10.1.2.3.2.2: a chat group's priority call does come by re-INVITE. The user must not be
     * joined again to a call that they are leaving. */
    if (type == MCPTT_CALL_CHAT && info_priority(info))
        return !is_leaving_group(step, session) &&
               !call_with(step->store, step->message->calling_group_id);
    /* 11.1.1.2.2.2 item 1: a new emergency private call never does. */
    if (type == MCPTT_CALL_PRIVATE && info_priority(info))
        return false;
    return info_has(info, I_SESSION_TYPE) &&
           !(call && call->stage == CALLING && info_is(info, I_EMERGENCY, false) &&
             slice_equal(call->target, step->message->calling_user_id));
}

void take_reinvite_in_session(struct step *step, struct client_session *session)
{
    struct leg *leg = session_leg(step, session);
    struct client_call *call = find_call(step, leg);
    if (call)
        learn_callee(step, call);
    if (is_origination_status(step, call)) {
        take_origination_status(step, call, leg);
    } else if (continues_call(step, call)) {
        take_reinvite(step, call, leg);
    } else if (brings_call(step, session, call)) {
        take_call_in_session(step, session);
    } else if (has_indicator(step->info) && !(session->leaving && !call && names_nothing(step))) {
        call = connect_early(step, session);
        enter(step, "TS 24.380 9.2");
        if (!refuse(step, call ? R_NONE : R_GLARE))
            take_reinvite(step, call, leg);
    } else {
        /* This is also the status of a call that the user has left, and the key of a
         * first-to-answer call (6.3.2.1.8.7), which goes to the host with the media. */
        if (call)
            enter_call_clause(step, call);
        else
            enter(step, "8.3.1.2");
        accept_media_change(step, leg);
    }
}

/* Whether the MCPC Connect is that of the call which the session has. */
static bool is_connect_of(struct step *step, const struct client_call *call, slice target)
{
    if (!call || call->leg || call->stage == RINGING)
        return false;
    /* Only the Connect of an incoming call names an inviter. */
    if (call->stage == CALLING)
        return !step->event.user &&
               (!step->event.target || slice_equal(call->target, target) ||
                slice_equal(call->target, identity_of(step, slice_of(step->event.target))) ||
                slice_equal(call->target, UNANSWERED_ADHOC));
    return !call->identity.size ||
           uri_same_identity(step->arena, call->identity, slice_of(step->event.session_identity));
}

static void connect_call(struct step *step, struct client_call *call, slice identity)
{
    if (call->stage == CALLING) {
        connect_own_call(step, call, identity);
    } else if (!call->identity.size) { /* a re-INVITE has established the call */
        call->identity = identity;
        if (step->event.call_type == MCPTT_CALL_CHAT && call->type == MCPTT_CALL_PREARRANGED)
            call->type = MCPTT_CALL_CHAT;
        if (!call_is_private(call->type))
            group_state_of(step, call)->identity = identity;
    }
    set_subject(step, call->target);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ESTABLISHED);
}

void on_connect(struct step *step, struct client_session *session)
{
    const mcptt_event *event = &step->event;
    struct client_call *call = record_get(step->store, &client_call_type, session->call);
    slice identity = slice_of(event->session_identity);
    slice inviter = identity_of(step, slice_of(event->user));
    /* MCPC has no session type for an ad hoc call, so its group may be the only sign of it. */
    bool is_adhoc =
        event->target && (event->call_type == MCPTT_CALL_ADHOC ||
                          is_adhoc_group(step, identity_of(step, slice_of(event->target))));
    bool is_private = !is_adhoc && (call_is_private(event->call_type) || !event->target);
    slice target = is_private ? inviter : identity_of(step, slice_of(event->target));
    require(step, identity.size, "event.session_identity is required");
    if (is_connect_of(step, call, target)) {
        connect_call(step, call, identity);
        return;
    }
    bool was_left = session->leaving && !session->left_identity.size && session->left_target.size &&
                    (is_private || slice_equal(session->left_target, target));
    if (was_left || !inviter.size) { /* the user has given this call up */
        refer_leave(step, session, target, identity, MCPTT_PRIORITY_NORMAL);
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
        return;
    }
    /* 6.3.2.2.5.3 note 2: neither mcptt-info nor Resource-Priority reaches the client this way. The
     * call may be a broadcast, or part of an emergency, so the states stay as they are. */
    vacate_session(step, session);
    mcptt_call_type group_type = is_adhoc                              ? MCPTT_CALL_ADHOC
                                 : event->call_type == MCPTT_CALL_CHAT ? MCPTT_CALL_CHAT
                                                                       : MCPTT_CALL_PREARRANGED;
    connect_incoming_call(step, session, is_private ? MCPTT_CALL_PRIVATE : group_type, target,
                          inviter);
    enter(step, "TS 24.380 9.2");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_AUTOMATIC);
}

/* 11.1.1.3.1.2 has the participating function send a Disconnect along with the 300 for a functional
 * alias. It belongs to neither the REFER that gets the 300, nor the REFER that follows. */
static bool goes_with_redirection(struct step *step, const struct client_call *call)
{
    return call->type == MCPTT_CALL_PRIVATE && call->stage == CALLING &&
           (call->flags & MCPTT_WITH_CALLED_ALIAS || call->other_alias.size) &&
           awaits_refer_response(step, call);
}

void on_disconnect(struct step *step, struct client_session *session)
{
    struct client_call *call = client_call_of(step, step->leg);
    slice identity = slice_of(step->event.session_identity);
    bool of_left_call =
        session->leaving && (!identity.size || !session->left_identity.size ||
                             uri_same_identity(step->arena, identity, session->left_identity));
    session->leaving &= !of_left_call;
    if (!call || call->stage == RINGING || (of_left_call && call->stage == CALLING) ||
        goes_with_redirection(step, call) ||
        (identity.size && call->identity.size &&
         !uri_same_identity(step->arena, identity, call->identity)))
        return;
    if (call->stage == CALLING) { /* 6.2.8.1.17 and 6.2.8.1.18 */
        call_failed(step, call);
        return;
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, R_RELEASED);
    call_end(step, call);
}
