#include "participating/reinvite.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "participating/records/leg.h"
#include "participating/steps/media.h"
#include "participating/steps/next_hop.h"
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
        [MCPTT_CALL_PRIVATE] = {"6.3.2.1.9", "6.3.2.2.10"},
    };
    enter(step, clauses[call->type][to_client]);
}

/* On demand the offer follows the received one (6.3.2.2.1, 6.3.2.1.1.1); in a pre-established
 * session it follows what was negotiated (6.3.2.1.1.2), but for a request for the floor. */
static void add_relayed_offer(struct outgoing *out, const struct call *call)
{
    struct step *step = out->step;
    const struct sdp *received = step->message->sdp;
    if (!received) {
        add_current_offer(out);
    } else if (!is_in_pre_established(call)) {
        add_offer(out, received);
    } else {
        const struct sdp *negotiated = sdp_recall(step->arena, out->leg->media.local);
        struct floor_options floor = floor_options_of(negotiated->floor);
        floor.implicit_request = floor_options_of(received->floor).implicit_request;
        add_offer(out, sdp_with_floor(step->arena, negotiated, floor));
    }
}

/* 10.1.2.3.1.3. Step 1 leaves Resource-Priority to the host, which can read it in the message. */
static void reinvite_client(struct step *step, const struct call *call, struct leg *client)
{
    struct outgoing reinvite;
    /* Step 2, by 6.3.2.2.10. Its steps 1, 2, 3 and 6 are those of any re-INVITE on this leg. */
    begin_request(&reinvite, step, client, M_INVITE);
    reinvite.max_forwards = hops_left(step);
    add_header(&reinvite.draft, H_SUPPORTED, S("tdialog"));       /* 6.3.2.2.10 step 4 */
    copy_bodies(&reinvite, step->message, true);                  /* 6.3.2.2.10 step 7 */
    copy_header(&reinvite.draft, step->sip, H_RESOURCE_PRIORITY); /* 6.3.2.2.10 step 8 */
    copy_header(&reinvite.draft, step->sip, H_P_ASSERTED_IDENTITY);
    address_literally(&reinvite, step->public_id, step->sip->contact.uri); /* step 3 */
    add_relayed_offer(&reinvite, call);                                    /* step 4 */
    send_message(&reinvite);                                               /* step 5 */
    note(step, "2-5",
         "The re-INVITE goes on to the client, with its bodies and Resource-Priority.");
}

/* 10.1.2.3.1.2 steps 3 to 7. */
static void reinvite_focus(struct step *step, const struct call *call, struct leg *focus)
{
    struct outgoing reinvite;
    begin_request(&reinvite, step, focus, M_INVITE);
    reinvite.max_forwards = hops_left(step);
    add_served_identity(&reinvite);
    copy_bodies(&reinvite, step->message, false);                 /* step 3 */
    add_relayed_offer(&reinvite, call);                           /* steps 4 and 5 */
    copy_header(&reinvite.draft, step->sip, H_RESOURCE_PRIORITY); /* step 6 */
    send_message(&reinvite);                                      /* step 7 */
    note(step, "3-7",
         "The re-INVITE goes on to the controlling function, in the served user's name.");
}

void relay_reinvite(struct step *step, struct call *call, struct leg *from)
{
    bool to_client = purpose_of(from) == TO_FOCUS;
    struct leg *to = other_leg(step, call, from);
    enter_clause_of(step, call, to_client);
    if (refuse(step, to_client ? R_NONE : check_load(step, step->info)) || /* 10.1.2.3.1.2 step 1 */
        refuse(step,
               step->message->sdp ? check_offer(step, step->message->sdp) : R_NONE) || /* step 2 */
        refuse(step, check_hops(step)) ||
        refuse(step, call->established && can_take_offer(to) ? R_NONE : R_GLARE))
        return;
    served(to)->priority_if_accepted = priority_after(step->info, (mcptt_priority)call->priority);
    if (to_client)
        reinvite_client(step, call, to);
    else
        reinvite_focus(step, call, to);
    conclude(step, MCPTT_VERDICT_REINVITE, R_RELAYED);
}

static void relay_acceptance(struct step *step, struct call *call, struct leg *to, struct leg *from)
{
    bool from_client = purpose_of(from) != TO_FOCUS;
    const struct sdp *answer = step->message->sdp ? step->message->sdp : agreed_media(step, to);
    struct outgoing ok;
    begin_relayed(&ok, step, from, &from->received.request); /* step 1, and the Warning fields */
    add_header(&ok.draft, H_SUPPORTED, from_client ? S("tdialog, norefersub") : S("tdialog"));
    copy_header(&ok.draft, step->sip, H_P_ASSERTED_IDENTITY);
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
    }
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

void on_relayed_reinvite_cancelled(struct step *step, struct leg *from)
{
    const struct call *call = call_of(step, from);
    if (!call)
        return;
    leg_cancel(step, other_leg(step, call, from));
    conclude(step, MCPTT_VERDICT_FORWARD, R_CANCELLED);
}
