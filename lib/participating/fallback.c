#include "participating/fallback.h"

#include "agent/drop.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/release.h"
#include "body/negotiate.h"
#include "participating/records/pre_established.h"
#include "participating/steps/client_leg.h"
#include "participating/steps/relay.h"
#include "participating/steps/release.h"
#include "participating/steps/served_user.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/service.h"

/* The client has lost the session. Its ports go to the leg that takes its place. */
static void give_up_pre_established(struct step *step, struct pre_established *lost,
                                    struct leg *failed, struct leg *heir)
{
    media_hand_over(failed, heir);
    if (lost) {
        struct leg *leg = pre_established_leg(step, lost);
        abandon_relays(step, lost->leg);
        if (step->sip->status == 408) /* a silent client may still have the session */
            leg_send_bye(step, leg);
        leg_drop(step, leg);
        pre_established_drop(step, lost);
    }
    leg_drop(step, failed);
    note(step, "", "The client has lost the pre-established session, so it is invited without it.");
}

bool invite_afresh(struct step *step, struct call *call, struct leg *failed)
{
    bool in_session = is_in_pre_established(call);
    bool is_silent =
        step->sip->status == 408 && in_session && !call->has_rung && !failed->sent.stage;
    bool is_lost = is_silent || (step->sip->status == 481 && (in_session || call->replacing));
    bool is_busy = step->sip->status == 491 && in_session && !check_room_for_calls(step, 1);
    slice to = call->replacing ? failed->dialog.remote_uri : invited_identity(step);
    if (!to.size || !(is_lost || is_busy))
        return false;
    struct pre_established *session = pre_established_of(step, call);
    struct leg *leg = open_client_leg(step, call, to);
    struct outgoing invite;
    begin_request(&invite, step, leg, M_INVITE);
    invite.max_forwards = failed->sent.max_forwards;
    draft_restore(&invite.draft, failed->sent.draft);
    state_priority(&invite, (mcptt_priority)call->priority);
    remove_header(&invite.draft, H_REPLACES);
    remove_header(&invite.draft, H_RESOURCE_SHARE);
    if (in_session && call->type != MCPTT_CALL_CHAT)
        add_header(&invite.draft, H_ANSWER_MODE, answer_mode_name(MCPTT_ANSWER_MANUAL));
    call->replacing = false;
    call->pre_established = call->shares_with = 0;
    if (is_lost) {
        give_up_pre_established(step, session, failed, leg);
    } else {
        session->call = 0;
        media_reserve(step, leg, (mcptt_priority)call->priority);
        note(step, "", "The client has an offer of its own under way, so it is invited on demand.");
    }
    const struct sdp *offer = pending_offer(step, focus_leg(step, call));
    add_offer(&invite, offer ? offer : sdp_recall(step->arena, invite.draft.sdp));
    send_message(&invite);
    conclude(step, MCPTT_VERDICT_FORWARD, R_RETRIED);
    return true;
}

/* 6.3.2.2.3, from what the call remembers: the focus has had its 200 already. */
static void invite_connected_client(struct step *step, struct call *call, struct leg *client)
{
    struct leg *focus = focus_leg(step, call);
    struct outgoing invite;
    struct info info = {0};
    begin_request(&invite, step, client, M_INVITE);
    add_lines(&invite.draft,
              S(ACCEPT_CONTACT_LINES "Supported: tdialog, norefersub\r\n" ASSERTED_SERVICE_LINE));
    if (has_option(step, MCPTT_OPTION_ASSERT_OWN_IDENTITY))
        add_service_identity(step, &invite.draft, false);
    else
        add_address(&invite.draft, H_P_ASSERTED_IDENTITY, focus->dialog.remote_uri, NO_TEXT);
    add_header(&invite.draft, H_PRIVACY, call->privacy ? S("id") : NO_TEXT);
    add_header(&invite.draft, H_ANSWER_MODE, answer_mode_name(MCPTT_ANSWER_AUTO));
    info_set_call_type(&info, (mcptt_call_type)call->type);
    info_set(&info, I_REQUEST_URI, step->user_id);
    info_set(&info, I_CALLING_USER, call->other_user);
    info_set(&info, I_CALLED_PARTY, call->group.size ? NO_TEXT : step->user_id);
    info_set(&info, I_CALLING_GROUP, call->group);
    if (call->type == MCPTT_CALL_CHAT && call->priority)
        info_set_flag(&info,
                      call->priority == MCPTT_PRIORITY_EMERGENCY ? I_EMERGENCY : I_IMMINENT_PERIL,
                      true);
    if (call->broadcast)
        info_set_flag(&info, I_BROADCAST, true);
    add_info(&invite, &info);
    add_offer(&invite, sdp_with_key(step->arena, media_in_use(step, focus), call->key));
    send_message(&invite);
}

void on_connect_unacknowledged(struct step *step, struct leg *leg)
{
    struct call *call = call_of(step, leg);
    enter(step, "TS 24.380 9.3");
    if (!call || !call->established || call->originating || !invited_identity(step).size ||
        check_room(step, &call_leg, 1)) {
        leg_lose(step, leg);
        enter(step, "TS 24.380 9.3");
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
        return;
    }
    struct leg *focus = focus_leg(step, call);
    if (leg_awaits_answer(focus)) /* its re-INVITE went to the lost session, and must be repeated */
        answer_plainly(step, focus, 491);
    struct pre_established *lost = pre_established_of(step, call);
    struct leg *client = open_client_leg(step, call, invited_identity(step));
    call->pre_established = call->shares_with = lost->call = 0;
    call->deferred = NO_TEXT;
    call->reconnecting = true;
    media_hand_over(leg, client);
    leg_lose(step, leg);
    invite_connected_client(step, call, client);
    enter(step, "6.3.2.2.5.2");
    note(step, "", "The client has lost the pre-established session, so it is invited without it.");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RETRIED);
}

void on_reconnection_response(struct step *step, struct call *call, struct leg *client)
{
    enter(step, "6.3.2.2.5.2");
    if (is_success(step->sip->status)) {
        call->reconnecting = false;
        media_negotiated(step, client);
        media_action(step, focus_leg(step, call),
                     MCPTT_MEDIA_UPDATE); /* its peer leg has changed */
        conclude(step, MCPTT_VERDICT_ACCEPT, R_ESTABLISHED);
    } else if (step->sip->status >= 300) {
        call_release(step, call);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
    }
}
