#include "participating/originating/refer.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "body/negotiate.h"
#include "message/route.h"
#include "participating/originating/call_request.h"
#include "participating/originating/checks.h"
#include "participating/records/call.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/release.h"
#include "participating/steps/served_user.h"
#include "procedure/identity.h"

/* By the dialog that the REFER came in, its Request-URI, or its Target-Dialog. */
static struct pre_established *targeted_session(struct step *step)
{
    slice target_dialog = header_value(step->sip, H_TARGET_DIALOG);
    EACH_RECORD (pre_established, session, step->store, &pre_established_session) {
        const struct leg *leg = pre_established_leg(step, session);
        bool targeted = target_dialog.size
                            ? dialog_is_targeted_by(&leg->dialog, target_dialog)
                            : slice_equal(text_of(session, BY_KEY), step->message->target_user);
        if (step->leg ? step->leg == leg : targeted)
            return session;
    }
    return NULL;
}

/* RFC 3515 2.4.4 lets the first NOTIFY end the subscription. The media plane tells the outcome. */
static void end_implicit_subscription(struct step *step, struct leg *session)
{
    struct leg *leg = session;
    if (!step->sip->to_tag.size) {
        leg = leg_new(step, &standalone_leg,
                      dialog_from_request(step->arena, step->sip, session->dialog.local_tag),
                      session->contact);
        served(leg)->purpose = TO_REFERRER;
    }
    struct outgoing notify;
    begin_request(&notify, step, leg, M_NOTIFY);
    add_header(
        &notify.draft, H_EVENT,
        join(step->arena, S("refer;id="), number_text(step->arena, step->sip->cseq), NO_TEXT));
    add_header(&notify.draft, H_SUBSCRIPTION_STATE, S("terminated;reason=noresource"));
    add_part(&notify.draft, (mcptt_part){.content_type = S("message/sipfrag"),
                                         .content = S("SIP/2.0 100 Trying\r\n")});
    send_message(&notify);
}

static void accept_refer(struct step *step, struct pre_established *session)
{
    bool subscribes = !header_has(step->sip, H_REFER_SUB, S("false")); /* RFC 4488 4 */
    struct outgoing ok;
    step->leg = pre_established_leg(step, session);
    session->last_refer = request_digest(step);
    begin_reply(&ok, step, 200);
    add_header(&ok.draft, H_REFER_SUB, subscribes ? NO_TEXT : S("false"));
    add_header(&ok.draft, H_SUPPORTED, S("norefersub"));
    send_message(&ok);
    if (subscribes)
        end_implicit_subscription(step, step->leg);
}

static bool asks_to_leave(const mcptt_message *refer)
{
    const mcptt_header *in_headers = mcptt_message_header(refer->referred, "method");
    slice method = in_headers ? in_headers->value
                              : parameter(uri_split(refer->referred_uri).parameters, S("method"));
    return slice_same(method, S("BYE"));
}

static void leave_call(struct step *step, struct pre_established *session)
{
    struct call *call = call_of(step, pre_established_leg(step, session));
    slice named = step->message->referred_uri;
    enter(step, "6.3.2.1.7");
    /* Before the Connect a client knows no identity for its call, and names the session's own. */
    bool matches = call && (uri_same_identity(step->arena, named, call->identity) ||
                            slice_equal(uri_split(named).user, text_of(session, BY_KEY)));
    if (refuse(step, check_served_user(step)) || refuse(step, matches ? R_NONE : R_NO_SUCH_CALL))
        return;
    accept_refer(step, session);
    call_release(step, call);
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELEASED);
}

/* 6.3.2.1.1.2: what the session has negotiated, with the key of an offer in the REFER, and what
 * that asks of the floor.
 */
static const struct sdp *offer_for(struct step *step, const struct leg *leg,
                                   const struct sdp *embedded)
{
    const struct sdp *negotiated =
        sdp_with_attributes(step->arena, media_in_use(step, leg), embedded, KEY_MANAGEMENT);
    if (!embedded)
        return negotiated;
    struct floor_options floor = floor_options_of(embedded->floor);
    struct sdp *offer = arena_take(step->arena, sizeof *offer);
    *offer = *sdp_with_floor(step->arena, negotiated, floor);
    if (!embedded->floor || floor.no_floor_control)
        offer->floor = NULL;
    return offer;
}

static void start_call(struct step *step, struct pre_established *session)
{
    const mcptt_message *refer = step->message;
    bool to_session = slice_starts(uri_split(refer->referred_uri).user, S(SESSION_KEY_PREFIX));
    struct call_request request = {
        .message = refer->referred, .target = refer->requested_id, .by_refer = true};
    request.rejoins = to_session ? mapping_of(step, refer->referred_uri) : NULL;
    if (call_is_private(info_call_type(&refer->referred->info)))
        request.target = identity_of(step, refer->referred_uri);
    complete_request(step, &request);

    const struct sdp *offer =
        offer_for(step, pre_established_leg(step, session), refer->referred->sdp);
    if (refuse_call_request(step, &request,
                            to_session && !request.rejoins
                                ? R_NO_SUCH_CALL
                                : check_call_request(step, &request, offer)) ||
        refuse(step, pre_established_is_idle(step, session) ? R_NONE : R_PRE_ESTABLISHED_BUSY))
        return;
    require_media_address(step);
    accept_refer(step, session);
    struct call *call = call_for_request(step, &request);
    call->pre_established = call->shares_with = id_of(session);
    session->call = id_of(call);
    invite_controlling(step, call, &request, offer);
}

void on_refer(struct step *step)
{
    struct pre_established *session = targeted_session(step);
    enter(step, "10.1.1.3.1.2");
    if (!session) {
        bool names_dialog = has_header(step->sip, H_TARGET_DIALOG);
        refuse(step, step->leg      ? R_UNSUPPORTED_CALL
                     : names_dialog ? R_NO_DIALOG
                                    : R_UNKNOWN_SERVICE);
    } else if (session->last_refer == request_digest(step)) {
        conclude(step, MCPTT_VERDICT_IGNORE, R_REPEATED);
    } else if (!step->message->referred) {
        refuse(step, R_NO_CALLEE);
    } else if (asks_to_leave(step->message)) {
        leave_call(step, session);
    } else {
        start_call(step, session);
    }
}
