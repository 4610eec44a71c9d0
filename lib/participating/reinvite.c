#include "participating/reinvite.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "agent/release.h"
#include "participating/originating/confirmation.h"
#include "participating/records/leg.h"
#include "participating/steps/call_priority.h"
#include "participating/steps/checklist.h"
#include "participating/steps/media.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/resource_share.h"
#include "participating/steps/served_user.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"
#include "procedure/overload.h"
#include "procedure/relaying.h"

static void enter_reinvite_clause(struct step *step, const struct call *call, bool to_client)
{
    static const char *const clauses[][2] = {
        [MCPTT_CALL_NONE] = {"6.3.2.1.9", "6.3.2.2.10"},
        [MCPTT_CALL_PRIVATE] = {"11.1.1.3.1.3", "11.1.1.3.3"},
        [MCPTT_CALL_FIRST_TO_ANSWER] = {"11.1.1.3.1.3", "11.1.1.3.3"},
        [MCPTT_CALL_AMBIENT_LISTENING] = {"6.3.2.1.9", "6.3.2.2.10"},
        [MCPTT_CALL_PREARRANGED] = {"10.1.1.3.1.3", "10.1.1.3.6"},
        [MCPTT_CALL_CHAT] = {"10.1.2.3.1.2", "10.1.2.3.1.3"},
        [MCPTT_CALL_ADHOC] = {"17.3.5.1.1", "6.3.2.2.10"},
    };
    enter(step, clauses[call->type][to_client]);
}

/* On demand the offer follows the received one (6.3.2.2.1, 6.3.2.1.1.1); in a pre-established
 * session it follows what was negotiated (6.3.2.1.1.2), as far as it can. */
static void add_relayed_offer(struct outgoing *out, const struct call *call)
{
    struct step *step = out->step;
    const struct sdp *received = pending_offer(step, other_leg(step, call, out->leg));
    if (!received)
        add_current_offer(out);
    else
        add_offer(out, is_in_pre_established(call) ? offer_in_keeping(step, out->leg, received)
                                                   : received);
}

static bool has_own_reinvite(const struct call *call, const struct leg *leg)
{
    return leg->sent.is_refresh || (leads_to_client(leg) && is_being_confirmed(call));
}

/* The last steps in either direction: addressing, the offer, and sending. They wait for a re-INVITE
 * of our own to end, since a 491 would delay an upgrade by seconds. */
static void send_on(struct outgoing *reinvite, struct call *call)
{
    struct step *step = reinvite->step;
    if (has_own_reinvite(call, reinvite->leg)) {
        call->deferred = draft_save(&reinvite->draft);
        call->deferred_hops = reinvite->max_forwards;
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
        return;
    }
    if (leads_to_client(reinvite->leg))
        address_literally(reinvite, step->public_id, focus_leg(step, call)->dialog.target);
    add_relayed_offer(reinvite, call);
    if (leads_to_client(reinvite->leg)) /* 6.3.2.2.10 step 2 */
        add_resource_share(reinvite, call->shares_with ? call->shares_with : id_of(call),
                           call->originating ? S("session-initiator") : S("session-receiver"));
    send_message(reinvite);
    conclude(step, MCPTT_VERDICT_REINVITE, R_RELAYED);
}

static mcptt_priority priority_if_accepted(const struct leg *to)
{
    return (mcptt_priority)served(to)->priority_if_accepted;
}

/* The step numbers are those of 10.1.1.3.6. Step 1 leaves Resource-Priority to the host, which can
 * read it in the message. */
static void reinvite_client(struct step *step, struct call *call, struct leg *client)
{
    struct outgoing reinvite;
    begin_request(&reinvite, step, client, M_INVITE); /* step 2, by 6.3.2.2.10 */
    reinvite.max_forwards = hops_left(step);
    copy_end_to_end(&reinvite.draft, step->sip);
    add_header(&reinvite.draft, H_SUPPORTED, S("tdialog")); /* 6.3.2.2.10 step 1 */
    copy_bodies(&reinvite, step->message, true);            /* 6.3.2.2.10 step 3 */
    copy_priority(&reinvite, step->sip, priority_if_accepted(client),
                  ANY_PRIORITY); /* 6.3.2.2.10 step 4 */
    add_identity_for_client(&reinvite);
    send_on(&reinvite, call); /* steps 3 and 4 */
    note(step,
         call_is_private(call->type)     ? "4-6"
         : call->type == MCPTT_CALL_CHAT ? "2-5"
                                         : "2-4",
         "The re-INVITE goes on to the client, with its bodies and Resource-Priority.");
}

/* The step numbers are those of 10.1.1.3.1.3 and 10.1.2.3.1.2. */
static void reinvite_focus(struct step *step, struct call *call, struct leg *focus)
{
    struct outgoing reinvite;
    begin_request(&reinvite, step, focus, M_INVITE);
    reinvite.max_forwards = hops_left(step);
    copy_end_to_end(&reinvite.draft, step->sip);
    add_served_identity(&reinvite);
    copy_bodies(&reinvite, step->message, false);  /* steps 3 and 4 */
    if (!step->info->root && step->user_id.size) { /* step 4 needs a body */
        struct info info = {0};
        vouch_for_client(&reinvite, &info);
        add_info(&reinvite, &info);
    }
    copy_priority(&reinvite, step->sip, priority_if_accepted(focus), ANY_PRIORITY); /* step 7 */
    send_on(&reinvite, call); /* steps 5, 6 and 8 */
    note(step, call_is_transient(call->type) ? "5-10" : "3-8",
         "The re-INVITE goes on to the controlling function, in the served user's name.");
}

static enum reason check_reinvite_media(struct step *step)
{
    return step->message->sdp ? check_offer(step, step->message->sdp) : R_NONE;
}

static enum reason check_from_client(struct step *step, const struct call *call)
{
    bool is_private = call_is_private(call->type);
    bool is_adhoc = call->type == MCPTT_CALL_ADHOC;
    const struct check checks[] = {
        {is_private ? "2" : "1", check_load(step, step->info, (mcptt_priority)call->priority)},
        {is_adhoc ? "3" : "3a", is_private || is_adhoc ? check_served_user(step) : R_NONE},
        {is_private || is_adhoc ? "4" : "2", check_reinvite_media(step)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* 11.1.1.3.3 steps 2 and 3. The dialog identifies the user where the body names nobody, as that of
 * 11.1.1.4.5 does not, and an emergency reaches that user whomever the body names. */
static enum reason check_from_focus(struct step *step, const struct call *call)
{
    slice named = step->message->requested_id;
    bool is_bound = slice_equal(named, step->user_id) && step->public_id.size;
    const struct check checks[] = {
        {"3", unless(!call_is_private(call->type) || !named.size || is_bound ||
                         info_priority(step->info),
                     R_NO_BINDING)},
        {"", check_reinvite_media(step)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

void relay_reinvite(struct step *step, struct call *call, struct leg *from)
{
    bool to_client = purpose_of(from) == TO_FOCUS;
    struct leg *to = other_leg(step, call, from);
    bool is_possible = call->established && (can_take_offer(to) || has_own_reinvite(call, to));
    enter_reinvite_clause(step, call, to_client);
    if (refuse(step, to_client ? check_from_focus(step, call) : check_from_client(step, call)) ||
        refuse(step, check_hops(step)) || refuse(step, unless(is_possible, R_GLARE)))
        return;
    before_relayed_reinvite(step, call, to_client);
    served(to)->priority_if_accepted = priority_if_granted(step, call, to_client);
    if (to_client)
        reinvite_client(step, call, to);
    else
        reinvite_focus(step, call, to);
}

void send_deferred_reinvite(struct step *step, struct leg *to)
{
    struct call *call = call_of(step, to);
    if (!call || !call->deferred.size || !leg_is_free(to))
        return;
    struct outgoing reinvite;
    begin_request(&reinvite, step, to, M_INVITE);
    draft_restore(&reinvite.draft, call->deferred);
    state_priority(&reinvite, priority_if_accepted(to));
    reinvite.max_forwards = call->deferred_hops;
    call->deferred = NO_TEXT;
    enter_reinvite_clause(step, call, leads_to_client(to));
    send_on(&reinvite, call);
}

static void relay_acceptance(struct step *step, struct call *call, struct leg *to, struct leg *from)
{
    bool from_client = purpose_of(from) != TO_FOCUS;
    const struct sdp *answer = step->message->sdp ? step->message->sdp : agreed_media(step, to);
    struct outgoing ok;
    begin_relayed(&ok, step, from, &from->received.request); /* step 1, and the Warning fields */
    add_header(&ok.draft, H_SUPPORTED, from_client ? S("tdialog, norefersub") : S("tdialog"));
    add_responder_identity(&ok, from_client);
    copy_bodies(&ok, step->message, from_client);
    add_answer(&ok,
               is_in_pre_established(call) ? answer_from(step, from, to) : answer); /* the SDP */
    call->priority = served(to)->priority_if_accepted;
    media_negotiated(step, to);
    media_negotiated(step, from);
    send_message(&ok);
}

void on_reinvite_response(struct step *step, struct call *call, struct leg *to)
{
    struct leg *from = other_leg(step, call, to);
    bool from_client = purpose_of(to) == TO_FOCUS;
    enter_reinvite_clause(step, call, !from_client);
    if (!leg_awaits_answer(from) || !from->confirmed) { /* it was cancelled meanwhile */
        media_follow(step, to);
        return;
    }
    if (is_success(step->sip->status)) {
        relay_acceptance(step, call, to, from);
    } else {
        struct outgoing response; /* the steps for a 403 hold for every failure */
        begin_relayed(&response, step, from, &from->received.request);
        copy_bodies(&response, step->message, from_client);
        copy_redirection(&response);
        send_message(&response);
        /* The state holds although the client refuses, but a private cancellation fails with it. */
        bool is_undone = call_is_private(call->type) && priority_if_accepted(to) < call->priority;
        if (!from_client && step->sip->status >= 300 && !is_undone)
            change_priority(step, call, priority_if_accepted(to));
    }
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

void on_relayed_reinvite_cancelled(struct step *step, struct leg *from)
{
    struct call *call = call_of(step, from);
    if (!call)
        return;
    if (!call->deferred.size)
        leg_cancel(step, other_leg(step, call, from));
    call->deferred = NO_TEXT;
    conclude(step, MCPTT_VERDICT_FORWARD, R_CANCELLED);
}
