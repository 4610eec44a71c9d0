#include "participating/originating/refer.h"

#include "agent/accept.h"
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
#include "participating/steps/checklist.h"
#include "participating/steps/refer_response.h"
#include "participating/steps/release.h"
#include "participating/steps/served_user.h"
#include "procedure/callees.h"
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

bool asks_to_leave(const mcptt_message *refer)
{
    if (!refer->referred)
        return false;
    const mcptt_header *in_headers = mcptt_message_header(refer->referred, "method");
    slice method = in_headers ? in_headers->value
                              : parameter(uri_split(refer->referred_uri).parameters, S("method"));
    return slice_same(method, S("BYE"));
}

/* 6.3.2.1.7. */
static void leave_call(struct step *step, struct pre_established *session)
{
    struct call *call = call_of(step, pre_established_leg(step, session));
    slice named = step->message->referred_uri;
    enter(step, "6.3.2.1.7");
    /* Before the Connect a client knows no identity for its call, and names the session's own. */
    bool matches = call && (uri_same_identity(step->arena, named, call->identity) ||
                            slice_equal(uri_split(named).user, text_of(session, BY_KEY)));
    const struct check checks[] = {
        {"2", unless(!check_served_user(step), R_UNKNOWN_REFERRER)},
        {"", unless(matches, R_NO_SUCH_CALL)},
    };
    if (refuse(step, first_refusal(step, checks, COUNT_OF(checks))))
        return;
    accept_refer(step, session, false); /* steps 3 to 5 */
    call_release(step, call);           /* steps 6 and 7 */
    note(step, "3-7", "The REFER is accepted, and the call is released at the focus.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELEASED);
}

/* 6.3.2.1.4 steps 8 and 9, with 6.3.2.1.1.2. The offer has the session's media. An offer in the
 * REFER adds its key, and decides whether there is floor control (11.1.2.3.1). */
static const struct sdp *offer_for(struct step *step, const struct pre_established *session,
                                   const struct sdp *embedded)
{
    const struct leg *leg = pre_established_leg(step, session);
    const struct sdp *negotiated = media_in_use(step, leg);
    /* SRTP needs a key, so without one in the REFER the client's last key for the session holds. */
    bool needs_key = negotiated->speech && !sdp_keys(step->arena, embedded).size &&
                     slice_find(negotiated->speech->media.transport, S("SAVP"));
    negotiated = sdp_with_attributes(
        step->arena, negotiated, needs_key ? sdp_recall(step->arena, leg->media.remote) : embedded,
        KEY_MANAGEMENT);
    struct floor_options requested = floor_options_of(embedded ? embedded->floor : NULL);
    struct floor_options floor = floor_options_of(negotiated->floor);
    floor.implicit_request =
        embedded ? requested.implicit_request : session->requests_floor; /* 6.4 */
    struct sdp *offer = arena_take(step->arena, sizeof *offer);
    *offer = *sdp_with_floor(step->arena, negotiated, floor);
    if (embedded && (!embedded->floor || requested.no_floor_control))
        offer->floor = NULL;
    return offer;
}

/* The entry names the group or the callee, unless it is a session identity or a user who is invited
 * to an ad hoc call. A list in the entry's own body goes on, so that list names a callee. */
static slice target_of(struct step *step, const struct call_request *request, bool to_session)
{
    const mcptt_message *referred = request->message;
    mcptt_call_type type = info_call_type(&referred->info);
    if (to_session || (type == MCPTT_CALL_ADHOC && !follows_adhoc_alert(request)))
        return identity_of(step, info_text(&referred->info, I_REQUEST_URI));
    if (call_is_private(type) && referred->list_entries.count)
        return only_callee(step, referred);
    return identity_of(step, step->message->referred_uri);
}

static void start_call(struct step *step, struct pre_established *session)
{
    const mcptt_message *refer = step->message;
    bool to_session = slice_starts(uri_split(refer->referred_uri).user, S(SESSION_KEY_PREFIX));
    /* An ad hoc call by criteria has no entry, and its bodies stand in the REFER itself. */
    struct call_request request = {.message = refer->referred ? refer->referred : refer,
                                   .by_refer = true};
    request.rejoins = to_session ? mapping_of(step, refer->referred_uri) : NULL;
    request.target = target_of(step, &request, to_session);
    complete_request(step, &request);

    const struct sdp *offer = offer_for(step, session, request.message->sdp);
    if (refuse_call_request(step, &request,
                            to_session && !request.rejoins
                                ? R_NO_SUCH_CALL
                                : check_call_request(step, &request, offer)) ||
        refuse_call_request(step, &request,
                            unless(pre_established_is_idle(step, session), R_PRE_ESTABLISHED_BUSY)))
        return;
    require_media_address(step);
    struct call *call = call_for_request(step, &request);
    call->pre_established = call->shares_with = id_of(session);
    call->confirmation.follows_info = call->priority && call->type != MCPTT_CALL_ADHOC &&
                                      call->type != MCPTT_CALL_AMBIENT_LISTENING;
    session->call = id_of(call);
    bool is_adhoc = request.type == MCPTT_CALL_ADHOC;
    if (is_adhoc || (call_is_private(request.type) && is_to_alias(&request))) {
        hold_refer(step, session, call);
        note(step, is_adhoc ? "11" : "15",
             "The response to the REFER waits for the controlling function.");
    } else {
        accept_refer(step, session, request.type == MCPTT_CALL_AMBIENT_LISTENING);
    }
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
    } else if (asks_to_leave(step->message)) {
        leave_call(step, session);
    } else {
        start_call(step, session);
    }
}
