#include "participating/reinvite.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "participating/records/leg.h"
#include "participating/steps/call_priority.h"
#include "participating/steps/media.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/resource_share.h"
#include "participating/steps/served_user.h"
#include "procedure/indicators.h"
#include "procedure/overload.h"
#include "procedure/relaying.h"

static void enter_clause_of(struct step *step, const struct call *call, bool to_client)
{
    static const char *const clauses[][2] = {
        [MCPTT_CALL_NONE] = {"6.3.2.1.9", "6.3.2.2.10"},
        [MCPTT_CALL_PREARRANGED] = {"10.1.1.3.1.3", "10.1.1.3.6"},
        [MCPTT_CALL_CHAT] = {"10.1.2.3.1.2", "10.1.2.3.1.3"},
        [MCPTT_CALL_ADHOC] = {"17.3.5.1.1", "6.3.2.2.10"},
    };
    enter(step, clauses[call_is_private(call->type) ? MCPTT_CALL_NONE : call->type][to_client]);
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

/* The last steps in either direction: addressing, the offer, and sending. Behind a refresh of our
 * own they wait, since a 491 would hold an upgrade up for seconds. */
static void send_on(struct outgoing *reinvite, struct call *call)
{
    struct step *step = reinvite->step;
    if (reinvite->leg->sent.is_refresh) {
        call->deferred = draft_save(&reinvite->draft);
        call->deferred_hops = reinvite->max_forwards;
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
        return;
    }
    if (leads_to_client(reinvite->leg))
        address_literally(reinvite, step->public_id, focus_leg(step, call)->dialog.target);
    add_relayed_offer(reinvite, call);
    if (leads_to_client(reinvite->leg)) /* 6.3.2.2.10 step 5 */
        add_resource_share(reinvite, call->shares_with ? call->shares_with : id_of(call),
                           call->originating ? S("session-initiator") : S("session-receiver"));
    send_message(reinvite);
    conclude(step, MCPTT_VERDICT_REINVITE, R_RELAYED);
}

static mcptt_priority priority_if_accepted(const struct leg *to)
{
    return (mcptt_priority)served(to)->priority_if_accepted;
}

/* 10.1.2.3.1.3. Step 1 leaves Resource-Priority to the host, which can read it in the message. */
static void reinvite_client(struct step *step, struct call *call, struct leg *client)
{
    struct outgoing reinvite;
    /* Step 2, by 6.3.2.2.10. Its steps 1, 2, 3 and 6 are those of any re-INVITE on this leg. */
    begin_request(&reinvite, step, client, M_INVITE);
    reinvite.max_forwards = hops_left(step);
    copy_end_to_end(&reinvite.draft, step->sip);
    add_header(&reinvite.draft, H_SUPPORTED, S("tdialog")); /* 6.3.2.2.10 step 4 */
    copy_bodies(&reinvite, step->message, true);            /* 6.3.2.2.10 step 7 */
    copy_priority(&reinvite, step->sip, priority_if_accepted(client),
                  ANY_PRIORITY); /* its step 8 */
    copy_header(&reinvite.draft, step->sip, H_P_ASSERTED_IDENTITY);
    send_on(&reinvite, call); /* steps 3 to 5 */
    note(step, "2-5",
         "The re-INVITE goes on to the client, with its bodies and Resource-Priority.");
}

/* 10.1.2.3.1.2 steps 3 to 7. */
static void reinvite_focus(struct step *step, struct call *call, struct leg *focus)
{
    struct outgoing reinvite;
    begin_request(&reinvite, step, focus, M_INVITE);
    reinvite.max_forwards = hops_left(step);
    copy_end_to_end(&reinvite.draft, step->sip);
    add_served_identity(&reinvite);
    copy_bodies(&reinvite, step->message, false); /* step 3 */
    /* Step 6. The focus refuses a claim without grounds, but may take a cancellation for grounds.
     */
    mcptt_priority due = priority_if_accepted(focus);
    bool cancels = has_indicator(step->info) && !info_priority(step->info);
    copy_priority(&reinvite, step->sip, due,
                  cancels ? (mcptt_priority)call->priority : ANY_PRIORITY);
    send_on(&reinvite, call); /* steps 4, 5 and 7 */
    note(step, "3-7",
         "The re-INVITE goes on to the controlling function, in the served user's name.");
}

void relay_reinvite(struct step *step, struct call *call, struct leg *from)
{
    bool to_client = purpose_of(from) == TO_FOCUS;
    struct leg *to = other_leg(step, call, from);
    enter_clause_of(step, call, to_client);
    if (refuse(step, to_client
                         ? R_NONE
                         : check_load(step, step->info,
                                      (mcptt_priority)call->priority)) || /* 10.1.2.3.1.2 step 1 */
        refuse(step,
               step->message->sdp ? check_offer(step, step->message->sdp) : R_NONE) || /* step 2 */
        refuse(step, check_hops(step)) ||
        refuse(step,
               call->established && (can_take_offer(to) || to->sent.is_refresh) ? R_NONE : R_GLARE))
        return;
    served(to)->priority_if_accepted = priority_if_granted(step, call, to_client);
    if (to_client)
        reinvite_client(step, call, to);
    else
        reinvite_focus(step, call, to);
}

void send_deferred_reinvite(struct step *step, struct leg *to)
{
    struct call *call = call_of(step, to);
    if (!call || !call->deferred.size)
        return;
    struct outgoing reinvite;
    begin_request(&reinvite, step, to, M_INVITE);
    draft_restore(&reinvite.draft, call->deferred);
    state_priority(&reinvite, priority_if_accepted(to));
    reinvite.max_forwards = call->deferred_hops;
    call->deferred = NO_TEXT;
    enter_clause_of(step, call, leads_to_client(to));
    send_on(&reinvite, call);
}

static void relay_acceptance(struct step *step, struct call *call, struct leg *to, struct leg *from)
{
    bool from_client = purpose_of(from) != TO_FOCUS;
    const struct sdp *answer = step->message->sdp ? step->message->sdp : agreed_media(step, to);
    struct outgoing ok;
    begin_relayed(&ok, step, from, &from->received.request); /* step 1, and the Warning fields */
    add_header(&ok.draft, H_SUPPORTED, from_client ? S("tdialog, norefersub") : S("tdialog"));
    copy_responder_identity(&ok, from_client);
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
    enter_clause_of(step, call, !from_client);
    if (!leg_awaits_answer(from) || !from->confirmed) { /* it was cancelled meanwhile */
        media_follow(step, to);
        return;
    }
    if (is_success(step->sip->status)) {
        relay_acceptance(step, call, to, from);
    } else {
        struct outgoing response; /* for a 403, steps 1 to 4 of 10.1.2.3.1.2 */
        begin_relayed(&response, step, from, &from->received.request);
        copy_bodies(&response, step->message, from_client);
        send_message(&response);
        if (!from_client && step->sip->status >= 300) /* the group's state holds all the same */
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
