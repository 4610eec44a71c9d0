#include "client/pre_established.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "agent/release.h"
#include "client/records/call.h"
#include "client/records/leg.h"
#include "client/steps/indication.h"
#include "client/steps/offer.h"
#include "client/steps/own_identity.h"
#include "client/steps/release.h"
#include "client/steps/variant.h"
#include "procedure/service.h"

void set_up_session(struct step *step)
{
    enter(step, "8.2.1");
    require_media_address(step);
    require(step, step->settings.pre_established.size, "config.pre_established is required");
    if (refuse(step, check_room_for_calls(step, 1)))
        return;
    struct client_session *session = record_new(step->store, &client_session_type);
    struct leg *leg = step->leg =
        leg_open(step, &call_leg, own_identity(step), step->settings.pre_established, /* step 1 */
                 own_contact(step));
    *client_leg(leg) = (struct client_leg){FOR_PRE_ESTABLISHED, id_of(session)};
    session->leg = id_of(leg);
    media_reserve(step, leg, MCPTT_PRIORITY_NORMAL);

    struct outgoing invite;
    struct info unused = {0};
    begin_request(&invite, step, leg, M_INVITE);       /* steps 3, 7 and 8 */
    add_lines(&invite.draft, S(ACCEPT_CONTACT_LINES)); /* steps 4 and 6 */
    add_lines(&invite.draft, S("Supported: replaces\r\nAccept: application/sdp\r\n"));
    variant_of(step)->identify(&invite, &unused); /* steps 2 and 5 */
    add_offer(&invite, client_offer(step, NULL)); /* step 9 */
    send_message(&invite);                        /* step 10 */
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_PRE_ESTABLISHED);
}

void send_wanted_modification(struct step *step, struct client_session *session)
{
    struct leg *leg = session_leg(step, session);
    if (session->modification != MODIFICATION_WANTED || session->call || !leg_is_free(leg))
        return;
    struct outgoing reinvite;
    enter(step, "8.3.1.1");
    begin_request(&reinvite, step, leg, M_INVITE);    /* step 1 */
    add_offer(&reinvite, modifying_offer(step, leg)); /* step 2 */
    send_message(&reinvite);                          /* step 3 */
    session->modification = MODIFICATION_SENT;
    conclude(step, MCPTT_VERDICT_REINVITE, R_PRE_ESTABLISHED_MODIFIED);
}

void modify_sessions(struct step *step)
{
    enum reason reason = R_NO_CALL;
    bool is_accepted = false;
    enter(step, "8.3.1.1");
    require_media_address(step);
    EACH_RECORD (client_session, session, step->store, &client_session_type) {
        if (step->event.leg && step->event.leg != session->leg)
            continue;
        if (session->call || session->modification == MODIFICATION_SENT ||
            !session_leg(step, session)->confirmed) {
            reason = session->call ? R_PRE_ESTABLISHED_BUSY : R_REQUEST_PENDING;
            continue;
        }
        if (!is_accepted)
            conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
        is_accepted = true;
        session->modification = MODIFICATION_WANTED;
        send_wanted_modification(step, session);
    }
    if (!is_accepted)
        refuse(step, reason);
}

/* After a failure the session keeps the media that was agreed before. */
static void on_modification_response(struct step *step, struct client_session *session,
                                     struct leg *leg)
{
    uint32_t status = step->sip->status;
    enter(step, "8.3.1.1");
    if (status < 200)
        return;
    session->modification = status == 491 ? MODIFICATION_WANTED : NOT_MODIFYING;
    if (is_success(status)) {
        media_negotiated(step, leg); /* 200 steps 1 and 2 */
        conclude(step, MCPTT_VERDICT_ACCEPT, R_PRE_ESTABLISHED_MODIFIED);
    } else if (status == 491) { /* RFC 3261 14.1 */
        leg_back_off(step, leg);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
    } else {
        show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, NO_TEXT, NO_TEXT));
        conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
    }
}

void release_sessions(struct step *step)
{
    enter(step, "8.4.1.1");
    if (refuse(step, step->store->count[KIND_PRE_ESTABLISHED] ? R_NONE : R_NO_CALL))
        return;
    EACH_RECORD (client_session, session, step->store, &client_session_type)
        leg_lose(step, session_leg(step, session)); /* steps 1 to 4 */
    enter(step, "8.4.1.1");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
}

void on_session_response(struct step *step, struct leg *leg)
{
    struct client_session *session = session_on(step, leg);
    enter(step, "8.2.1");
    if (session && session->modification == MODIFICATION_SENT) {
        on_modification_response(step, session, leg);
    } else if (leg->media.stage == MEDIA_STARTED) {
        media_follow(step, leg); /* the response to a re-INVITE whose call has ended */
    } else if (is_success(step->sip->status)) {
        media_negotiated(step, leg); /* 2xx step 1 */
        indicate(step, MCPTT_INDICATE_PRE_ESTABLISHED, NO_TEXT, NO_TEXT);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_PRE_ESTABLISHED);
    } else if (step->sip->status >= 300) {
        show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, NO_TEXT, NO_TEXT));
        conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
    }
}

/* 8.4.1.2, and any other end of the session. A call that is about to replace the session goes on.
 */
void on_session_ended(struct step *step, struct client_session *session)
{
    struct client_call *call = record_get(step->store, &client_call_type, session->call);
    if (call && !call->leg)
        call_end(step, call); /* step 1 */
    record_drop(step->store, session);
    indicate(step, MCPTT_INDICATE_PRE_ESTABLISHED_ENDED, NO_TEXT, NO_TEXT);
}
