#include "client/incoming.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "client/pre_established.h"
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
    struct client_session *session; /* that it comes in, or replaces */
};

static struct offered read_offered(struct step *step)
{
    const mcptt_message *invite = step->message;
    slice sender = identity_of(step, step->sip->from_uri);
    struct offered offered = {offered_call_type(step->info), invite->calling_group_id,
                              invite->calling_user_id};
    if (call_is_private(offered.type))
        offered.target = slice_or(offered.inviter, invite->asserted_id);
    offered.target = slice_or(offered.target, sender);
    return offered;
}

/* Step 2. */
static void refuse_call(struct step *step, struct leg *leg, enum reason reason)
{
    struct outgoing refusal;
    bool restricted = user_may(step, MCPTT_ALLOW_RESTRICT_FAILURE_REASON);
    uint32_t status = restricted ? 480 : reasons[reason].status;
    if (leg)
        begin_answer(&refusal, step, leg, status);
    else
        begin_reply(&refusal, step, status);
    if (!restricted && reasons[reason].warning)
        add_warning(&refusal, reasons[reason].warning, reason);
    send_message(&refusal);
    note(step, "2", restricted ? "The call is refused without a reason." : "The call is refused.");
    conclude(step, MCPTT_VERDICT_REJECT, reason);
}

/* Steps 7 and 8. MCPTT_ANSWER_UNKNOWN if the caller requires a mode that the client does not allow.
 */
static mcptt_answer_mode commencement_mode(const struct step *step)
{
    mcptt_answer_mode forced = requested_mode(step->sip, H_PRIV_ANSWER_MODE);
    mcptt_answer_mode asked = requested_mode(step->sip, H_ANSWER_MODE);
    mcptt_answer_mode own = step->user.answer_mode ? step->user.answer_mode : MCPTT_ANSWER_MANUAL;
    if (forced || !asked || asked == own)
        return forced ? forced : own; /* 7a, 8a */
    if (user_may(step, asked == MCPTT_ANSWER_AUTO ? MCPTT_ALLOW_AUTO_ANSWER_OVERRIDE
                                                  : MCPTT_ALLOW_MANUAL_ANSWER_OVERRIDE))
        return asked; /* 7b, 8b */
    return header_has_parameter(step->sip, H_ANSWER_MODE, S("require")) ? MCPTT_ANSWER_UNKNOWN
                                                                        : own;
}

static void refuse_ringing(struct step *step, struct client_call *call, enum reason reason)
{
    struct client_session *replaced = call->leg ? session_of_call(step, call) : NULL;
    struct leg *leg = step->leg = leg_of_call(step, call);
    if (replaced)
        media_hand_over(leg, session_leg(step, replaced));
    refuse_call(step, leg, reason);
    call_end(step, call);
}

void decline_call(struct step *step, struct client_call *call)
{
    refuse_ringing(step, call, R_DECLINED);
}

void stop_ringing(struct step *step, struct client_call *call)
{
    enter(step, "11.1.1.2.1.2");
    call->timer = 0;
    refuse_ringing(step, call, R_NOBODY_ANSWERED);
}

/* 6.2.3.2.1 and 6.2.3.2.2. */
static void ring(struct step *step, struct client_call *call)
{
    struct outgoing progress;
    begin_answer(&progress, step, step->leg, call_is_private(call->type) ? 180 : 183);
    if (step->leg->session.peer_supports)
        add_header(&progress.draft, H_REQUIRE, S("timer"));
    send_message(&progress);
    if (call->type == MCPTT_CALL_FIRST_TO_ANSWER)
        timer_start(step, &call->timer, TIMER_CONFIRMATION, call,
                    seconds(step->config.first_to_answer_ring_s));
    note(step, "8", "Manual commencement: the user is to answer or decline.");
    conclude(step, MCPTT_VERDICT_ALERT, R_MANUAL);
}

/* Steps 1 to 5. False if the call is refused. */
static bool consider(struct step *step, const struct offered *offered, mcptt_answer_mode mode)
{
    static const char *const clauses[] = {
        [MCPTT_CALL_PREARRANGED] = "10.1.1.2.1.2", [MCPTT_CALL_CHAT] = "10.1.2.2.1.6",
        [MCPTT_CALL_PRIVATE] = "11.1.1.2.1.2",     [MCPTT_CALL_FIRST_TO_ANSWER] = "11.1.1.2.1.2",
        [MCPTT_CALL_ADHOC] = "17.2.2.1.2",         [MCPTT_CALL_AMBIENT_LISTENING] = "11.1.6.2.1.2",
    };
    bool is_private = call_is_private(offered->type);
    enter(step, clauses[offered->type]);
    if (refuse(step, check_call_type(step, step->info)))
        return false;
    set_subject(step, offered->target);
    require_media_address(step);
    if (check_load(step, step->info, requested_priority(step)) ||
        (!offered->session && make_room_for_call(step))) { /* step 1 */
        refuse_call(step, NULL, R_CLIENT_BUSY);            /* step 2 */
        return false;
    }
    if (refuse(step, check_indicators_readable(step, step->info)))
        return false;
    show_resource_priority(step, is_private ? NO_TEXT : offered->target); /* step 3 */
    enum reason reason = mode ? check_own_offer(step, NULL, step->message->sdp) : R_MODE_REFUSED;
    /* A group's emergency counts even if its call cannot be taken. */
    if (offered->type != MCPTT_CALL_AMBIENT_LISTENING &&
        (!reason || !call_is_transient(offered->type)))
        take_start_of_call(step, offered->target, is_private); /* steps 4 and 5 */
    return !refuse(step, reason);
}

static struct client_call *take_call(struct step *step, const struct offered *offered)
{
    if (offered->session)
        vacate_session(step, offered->session);
    struct client_call *call = client_call_new(step, offered->type, offered->target);
    call->stage = RINGING;
    call->priority = is_ambient(call) ? MCPTT_PRIORITY_NORMAL : info_priority(step->info);
    call->is_listened_to = is_ambient(call) && caller_listens(step->info);
    call->may_release = header_has_parameter(step->sip, H_FEATURE_CAPS, S(MAY_RELEASE_TAG));
    call->inviter = offered->inviter;
    call->other_alias = info_text(step->info, I_ALIAS);
    call->broadcast = info_is(step->info, I_BROADCAST, true);
    if (offered->session) {
        call->pre_established = id_of(offered->session);
        offered->session->call = id_of(call);
    }
    return call;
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
    mcptt_answer_mode mode =
        offered.type == MCPTT_CALL_CHAT ? MCPTT_ANSWER_AUTO : mode_of_call_type(offered.type);
    mode = mode ? mode : commencement_mode(step);
    step->is_silent = offered.type == MCPTT_CALL_AMBIENT_LISTENING && caller_listens(step->info);
    if (has_header(step->sip, H_REPLACES)) {
        enter(step, "RFC 3891 3");
        offered.session = replaced_session(step);
        if (refuse(step, offered.session && !step->is_silent ? R_NONE : R_NO_DIALOG))
            return;
    }
    if (!consider(step, &offered, mode))
        return;
    const char *clause = step->clause;
    struct client_call *call = take_call(step, &offered);
    struct leg *leg = leg_accept(step, own_contact(step));
    give_leg(call, leg);
    call->identity = leg->dialog.target;
    if (offered.session)
        media_hand_over(session_leg(step, offered.session), leg);
    else
        media_reserve(step, leg, priority_of_call(call));
    enter(step, clause);
    indicate_call(step, MCPTT_INDICATE_INCOMING_CALL, call); /* step 6 */
    if (mode == MCPTT_ANSWER_MANUAL) {
        ring(step, call); /* step 8 */
        return;
    }
    answer_call(step, call); /* step 7 */
    note(step, offered.type == MCPTT_CALL_CHAT ? "6-13" : "7", "The call is answered at once.");
    conclude(step, offered.session ? MCPTT_VERDICT_REPLACE : MCPTT_VERDICT_ACCEPT, R_AUTOMATIC);
}

/* 6.3.2.2.6.3 note 1: a re-INVITE that brings a call into a pre-established session is manual. */
void take_call_in_session(struct step *step, struct client_session *session)
{
    struct offered offered = read_offered(step);
    offered.session = session;
    if (refuse(step, offered.type == MCPTT_CALL_AMBIENT_LISTENING ? R_UNSUPPORTED_CALL
                                                                  : R_NONE) || /* it would ring */
        !consider(step, &offered, MCPTT_ANSWER_MANUAL))
        return;
    const char *clause = step->clause;
    struct client_call *call = take_call(step, &offered);
    enter(step, clause);
    indicate_call(step, MCPTT_INDICATE_INCOMING_CALL, call);
    ring(step, call);
}
