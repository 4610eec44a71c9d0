#include "participating/pre_established.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "participating/records/call.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/mcpc.h"
#include "participating/steps/release.h"
#include "participating/steps/resource_share.h"
#include "participating/steps/served_user.h"
#include "procedure/overload.h"
#include "procedure/session_identity.h"

/* 8.2.2. */
void pre_establish(struct step *step)
{
    enter(step, "8.2.2");
    if (refuse(step, check_served_user(step) ? R_PRE_ESTABLISHED_DENIED : R_NONE) ||
        refuse(step,
               has_option(step, MCPTT_OPTION_NO_PRE_ESTABLISHED) ? R_NO_PRE_ESTABLISHED : R_NONE) ||
        refuse(step, check_own_offer(step, NULL, step->message->sdp)) ||
        refuse(step, check_load(step, step->info, MCPTT_PRIORITY_NORMAL)))
        return;
    require_media_address(step);
    if (refuse(step, check_room_for_calls(step, 1)))
        return;

    struct pre_established *session = record_new(step->store, &pre_established_session);
    record_index(step->store, session, BY_KEY, new_session_key(step));
    struct leg *leg = leg_accept(step, session_identity(step, text_of(session, BY_KEY), NO_TEXT));
    *served(leg) =
        (struct served_leg){TO_PRE_ESTABLISHED, id_of(session), .device = step->client_id};
    leg->is_focus = leg->outlives_calls = true;
    session->leg = id_of(leg);

    struct outgoing identity;
    begin_request(&identity, step, leg, M_INVITE);
    add_served_identity(&identity);
    remove_header(&identity.draft, H_PRIVACY);
    session->privacy = header_has_parameter(step->sip, H_PRIVACY, S("id"));
    session->asserted_identity = arena_copy(step->arena, buffer_text(&identity.draft.headers));

    media_reserve(step, leg, MCPTT_PRIORITY_NORMAL);
    struct outgoing ok;
    begin_answer(&ok, step, leg, 200);
    add_header(&ok.draft, H_SUPPORTED, S("tdialog, norefersub"));
    add_address(&ok.draft, H_P_ASSERTED_IDENTITY, step->settings.pre_established, NO_TEXT);
    add_answer(&ok, usual_answer(step, leg));
    add_resource_share(&ok, id_of(session), S("session-initiator"));
    media_negotiated(step, leg);
    send_message(&ok);
    note(step, "", "The session gets a URI, media and sharing keys of its own.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_PRE_ESTABLISHED);
}

/* The response to a re-INVITE whose call has ended meanwhile. */
void on_idle_response(struct step *step, struct leg *leg)
{
    struct pre_established *session =
        record_get(step->store, &pre_established_session, served(leg)->owner);
    if (!session || step->sip->status < 200)
        return;
    enter(step, "6.3.2.2.8.2");
    media_follow(step, leg);
    if (session->abandoned && is_success(step->sip->status))
        disconnect_client(step, leg); /* the client has accepted for a call that is gone */
    session->abandoned = false;
}

/* RFC 3891 3 has the client end the replaced dialog. It has not. */
void on_replaced_timer(struct step *step, const struct timer *timer)
{
    struct pre_established *session =
        record_need(step->store, &pre_established_session, timer->owner);
    leg_lose(step, pre_established_leg(step, session));
    enter(step, "8.4");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
}

void on_answered_late(struct step *step, const struct leg *leg)
{
    EACH_RECORD (pre_established, session, step->store, &pre_established_session)
        if (session->replacing_leg == id_of(leg))
            pre_established_replaced(step, session);
}

/* TS 24.380 clause 9. */
void on_connect_refused(struct step *step, struct leg *leg)
{
    struct call *call = call_of(step, leg);
    if (call) {
        call_release(step, call);
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
    }
}
