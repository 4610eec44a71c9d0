#include "participating/pre_established.h"

#include "agent/accept.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "agent/release.h"
#include "body/negotiate.h"
#include "participating/records/call.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/checklist.h"
#include "participating/steps/device.h"
#include "participating/steps/mcpc.h"
#include "participating/steps/release.h"
#include "participating/steps/resource_share.h"
#include "participating/steps/served_user.h"
#include "procedure/overload.h"
#include "procedure/session_identity.h"

static struct pre_established *session_on(struct step *step, const struct leg *leg)
{
    return record_get(step->store, &pre_established_session, served(leg)->owner);
}

/* 8.2.2 steps 2 to 7. The host may share resources over Rx (8.1A), which the library cannot see. So
 * step 5 refuses for want of sharing only where the host says that it has no pre-established
 * sessions. */
static enum reason check_establishment(struct step *step)
{
    const struct check checks[] = {
        {"2", unless(!check_served_user(step), R_PRE_ESTABLISHED_DENIED)},
        {"5", unless(!has_option(step, MCPTT_OPTION_NO_PRE_ESTABLISHED), R_NO_PRE_ESTABLISHED)},
        {"4-5", unless(!has_option(step, MCPTT_OPTION_RESOURCE_SHARING) || is_from_bound_ue(step),
                       R_NO_PRE_ESTABLISHED)},
        {"6", check_own_offer(step, NULL, step->message->sdp)},
        {"7", check_load(step, step->info, MCPTT_PRIORITY_NORMAL)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* 8.2.2 step 8. */
static struct pre_established *allocate_session(struct step *step)
{
    struct pre_established *session = record_new(step->store, &pre_established_session);
    record_index(step->store, session, BY_KEY, new_session_key(step));
    struct leg *leg = leg_accept(step, session_identity(step, text_of(session, BY_KEY), NO_TEXT));
    *served(leg) =
        (struct served_leg){TO_PRE_ESTABLISHED, id_of(session), .device = step->client_id};
    leg->is_focus = leg->outlives_calls = true;
    session->leg = id_of(leg);
    session->privacy = header_has_parameter(step->sip, H_PRIVACY, S("id"));
    session->requests_floor = floor_options_of(step->message->sdp->floor).implicit_request;

    struct draft identity;
    draft_init(&identity, step->arena);
    add_user_identity(step, &identity);
    session->asserted_identity = arena_copy(step->arena, buffer_text(&identity.headers));
    return session;
}

/* 8.2.2. */
void pre_establish(struct step *step)
{
    enter(step, "8.2.2");
    if (refuse(step, check_establishment(step)))
        return;
    require_media_address(step);
    if (refuse(step, check_room_for_calls(step, 1))) /* step 7 */
        return;
    struct pre_established *session = allocate_session(step);
    struct leg *leg = pre_established_leg(step, session);
    media_reserve(step, leg, MCPTT_PRIORITY_NORMAL);

    struct outgoing ok;
    begin_answer(&ok, step, leg, 200); /* step 9, and 9a */
    add_address(&ok.draft, H_P_ASSERTED_IDENTITY, step->settings.pre_established,
                NO_TEXT);                                            /* step 9b */
    add_header(&ok.draft, H_SUPPORTED, S("tdialog, norefersub"));    /* step 9c */
    add_answer(&ok, usual_answer(step, leg));                        /* step 9e */
    add_resource_share(&ok, id_of(session), S("session-initiator")); /* step 9d */
    media_negotiated(step, leg);                                     /* step 10 */
    send_message(&ok);                                               /* step 11 */
    note(step, "8-11", "The session gets a URI, media and sharing keys of its own.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_PRE_ESTABLISHED);
}

/* The session keeps its codec if the configuration still accepts that codec. */
static const struct sdp *modifying_offer(struct step *step, const struct leg *leg)
{
    const struct sdp *in_use = media_in_use(step, leg);
    struct codec accepted;
    if (sdp_choose_codec(in_use, step->settings.codecs, &accepted))
        return in_use;
    return offer_in_keeping(
        step, leg,
        sdp_offer_of(step->arena, step->settings.codecs, step->settings.codec_parameters, NULL));
}

/* 8.3.2.2. */
void send_modification(struct step *step, struct leg *leg)
{
    struct pre_established *session = session_on(step, leg);
    if (!session || session->modification != MODIFICATION_DUE ||
        !pre_established_is_idle(step, session) || !leg_is_free(leg))
        return;
    struct outgoing reinvite;
    enter(step, "8.3.2.2");
    begin_request(&reinvite, step, leg, M_INVITE);    /* step 1 */
    add_offer(&reinvite, modifying_offer(step, leg)); /* step 2 */
    add_resource_share(&reinvite, id_of(session), S("session-initiator"));
    send_message(&reinvite); /* step 4 */
    session->modification = MODIFICATION_SENT;
    note(step, "1-4", "A re-INVITE offers the present media address and codec.");
    conclude(step, MCPTT_VERDICT_REINVITE, R_PRE_ESTABLISHED);
}

/* 8.3.2.2. After a failure the session keeps its media. */
static void on_modification_response(struct step *step, struct pre_established *session,
                                     struct leg *leg)
{
    enter(step, "8.3.2.2");
    if (leg->sent.stage) /* the transaction is still open */
        return;
    session->modification = step->sip->status == 491 ? MODIFICATION_DUE : MODIFICATION_NONE;
    if (session->modification)
        leg_back_off(step, leg);
    else if (is_success(step->sip->status))
        media_negotiated(step, leg); /* 200 steps 1 to 3 */
}

bool run_pre_established_command(struct step *step)
{
    bool modifies = step->event.command == MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED;
    if (!modifies && step->event.command != MCPTT_COMMAND_RELEASE_PRE_ESTABLISHED)
        return false;
    const char *clause = modifies ? "8.3.2.2" : "8.4.2.2";
    enter(step, clause);
    conclude(step, MCPTT_VERDICT_REJECT, R_NO_CALL);
    bool has_sent = false;
    EACH_RECORD (pre_established, session, step->store, &pre_established_session) {
        struct leg *leg = pre_established_leg(step, session);
        if ((step->event.leg && step->event.leg != session->leg) ||
            (modifies && !pre_established_is_idle(step, session)))
            continue;
        use_device_of(step, leg);
        if (modifies) {
            session->modification = MODIFICATION_DUE;
            send_modification(step, leg);
            has_sent |= session->modification == MODIFICATION_SENT;
            conclude(step, has_sent ? MCPTT_VERDICT_REINVITE : MCPTT_VERDICT_ACCEPT,
                     has_sent ? R_PRE_ESTABLISHED : R_DEFERRED);
        } else {
            leg_lose(step, leg); /* step 1 releases the session's call, before steps 2 to 4 */
            enter(step, clause);
            conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
        }
    }
    return true;
}

void on_idle_response(struct step *step, struct leg *leg)
{
    struct pre_established *session = session_on(step, leg);
    if (!session || step->sip->status < 200)
        return;
    if (session->modification == MODIFICATION_SENT) {
        on_modification_response(step, session, leg);
        return;
    }
    enter(step, "6.3.2.2.8.2"); /* the call that the re-INVITE was about has ended */
    media_follow(step, leg);
    if (session->abandoned && is_success(step->sip->status))
        disconnect_client(step, leg);
    session->abandoned = false;
}

bool on_release_reason_response(struct step *step, struct leg *leg)
{
    struct pre_established *session = session_on(step, leg);
    if (!session || !session->ending_cseq || session->ending_cseq != step->answered_cseq)
        return false;
    enter(step, "11.1.6.3.2.3");
    mcptt_media *disconnect = disconnect_client(step, leg);
    disconnect->call_type = MCPTT_CALL_AMBIENT_LISTENING;
    disconnect->session_identity = keep(step, session->ending_call);
    session->ending_cseq = 0;
    session->ending_call = NO_TEXT;
    conclude(step, MCPTT_VERDICT_ACCEPT, R_RELEASED);
    return true;
}

/* The client has not ended the replaced dialog, as RFC 3891 3 asks it to. */
void on_replaced_timer(struct step *step, const struct timer *timer)
{
    struct pre_established *session =
        record_need(step->store, &pre_established_session, timer->owner);
    leg_lose(step, pre_established_leg(step, session));
    enter(step, "8.4.2.2");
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
