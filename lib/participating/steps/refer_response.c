#include "participating/steps/refer_response.h"

#include "agent/accept.h"
#include "agent/drop.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/served_user.h"
#include "procedure/ambient.h"
#include "procedure/relaying.h"

/* A REFER outside a dialog creates a dialog for its NOTIFY. */
static struct leg *subscription_leg_for(struct step *step, struct leg *session)
{
    if (step->sip->to_tag.size)
        return session;
    struct leg *leg = leg_new(
        step, &standalone_leg,
        dialog_from_request(step->arena, step->sip, session->dialog.local_tag), session->contact);
    served(leg)->purpose = TO_REFERRER;
    return leg;
}

static struct received_refer take_refer(struct step *step, struct pre_established *session)
{
    step->leg = pre_established_leg(step, session);
    session->last_refer = request_digest(step);
    struct received_refer refer = {*current_request(step)};
    if (!header_has(step->sip, H_REFER_SUB, S("false"))) /* RFC 4488 4 */
        refer.subscription = id_of(subscription_leg_for(step, step->leg));
    return refer;
}

/* RFC 3515 2.4.4 lets the first NOTIFY end the subscription. The media plane reports the outcome of
 * the call. */
static void end_implicit_subscription(struct step *step, struct leg *leg, uint32_t cseq)
{
    struct outgoing notify;
    begin_request(&notify, step, leg, M_NOTIFY);
    add_header(&notify.draft, H_EVENT,
               join(step->arena, S("refer;id="), number_text(step->arena, cseq), NO_TEXT));
    add_header(&notify.draft, H_SUBSCRIPTION_STATE, S("terminated;reason=noresource"));
    add_part(&notify.draft, (mcptt_part){.content_type = S("message/sipfrag"),
                                         .content = S("SIP/2.0 100 Trying\r\n")});
    send_message(&notify);
}

static void send_acceptance(struct step *step, struct leg *session,
                            const struct received_refer *refer, bool may_release)
{
    struct leg *subscription = leg_get(step, refer->subscription);
    struct outgoing ok;
    begin_response(&ok, step, session, &refer->request, 200);
    add_header(&ok.draft, H_REFER_SUB, subscription ? NO_TEXT : S("false"));
    add_header(&ok.draft, H_SUPPORTED, S("norefersub"));
    if (may_release)
        add_lines(&ok.draft, S(MAY_RELEASE_LINE));
    if (is_success(step->sip->status)) /* it names the ad hoc group, or the user who has answered */
        copy_bodies(&ok, step->message, true);
    send_message(&ok);
    if (subscription)
        end_implicit_subscription(step, subscription, refer->request.cseq);
}

void accept_refer(struct step *step, struct pre_established *session, bool may_release)
{
    struct received_refer refer = take_refer(step, session);
    send_acceptance(step, step->leg, &refer, may_release);
}

void hold_refer(struct step *step, struct pre_established *session, struct call *call)
{
    call->held_refer = take_refer(step, session);
}

void accept_held_refer(struct step *step, struct call *call)
{
    send_acceptance(step, client_leg(step, call), &call->held_refer, false);
    call->held_refer = (struct received_refer){0};
}

void refuse_held_refer(struct step *step, struct call *call)
{
    const struct pending *request = &call->held_refer.request;
    struct leg *session = pre_established_of(step, call) ? client_leg(step, call) : NULL;
    struct outgoing failure;
    if (step->sip->status >= 300 && id_of(step->leg) == call->focus) {
        begin_relayed(&failure, step, session, request);
        add_responder_identity(&failure, true);
        copy_bodies(&failure, step->message, true);
        copy_redirection(&failure);
    } else {
        begin_response(&failure, step, session, request, 487);
    }
    failure.receiver = MCPTT_SENDER_CLIENT;
    send_message(&failure);

    struct leg *unused = record_get(step->store, &standalone_leg, call->held_refer.subscription);
    if (unused)
        leg_drop(step, unused);
    call->held_refer = (struct received_refer){0};
}
