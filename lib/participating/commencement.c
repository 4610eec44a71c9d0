#include "participating/commencement.h"

#include "agent/accept.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "body/negotiate.h"
#include "participating/records/call.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/called_devices.h"
#include "participating/steps/client_leg.h"
#include "participating/steps/device.h"
#include "participating/steps/fork.h"
#include "participating/steps/mcpc.h"
#include "participating/steps/media.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/resource_share.h"
#include "participating/steps/served_user.h"
#include "procedure/ambient.h"
#include "procedure/answer_mode.h"
#include "procedure/indicators.h"
#include "procedure/relaying.h"
#include "procedure/service.h"

/* 6.3.2.2.3: the headers and bodies of an INVITE to the client. */
static void fill_invite(struct outgoing *invite, const struct call *call)
{
    struct step *step = invite->step;
    invite->max_forwards = hops_left(step);
    copy_preferences(invite, step->sip);
    add_lines(&invite->draft, S("Supported: tdialog, norefersub\r\n" ASSERTED_SERVICE_LINE));
    add_identity_for_client(invite);
    copy_end_to_end(&invite->draft, step->sip);
    copy_header(&invite->draft, step->sip, H_REFERRED_BY);
    copy_priority(invite, step->sip, (mcptt_priority)call->priority, ANY_PRIORITY);
    if (call->is_listened_to)
        add_lines(&invite->draft, S(SILENT_ALERT_LINE));
    if (call->type == MCPTT_CALL_AMBIENT_LISTENING)
        copy_header(&invite->draft, step->sip, H_FEATURE_CAPS);
    copy_bodies(invite, step->message, true);
}

mcptt_answer_mode commencement_mode(const struct step *step, mcptt_call_type type)
{
    if (type == MCPTT_CALL_CHAT)
        return MCPTT_ANSWER_UNKNOWN;
    if (type == MCPTT_CALL_AMBIENT_LISTENING)
        return MCPTT_ANSWER_AUTO;
    mcptt_answer_mode mode = requested_mode(step->sip, H_PRIV_ANSWER_MODE);
    mode = mode ? mode : requested_mode(step->sip, H_ANSWER_MODE);
    mode = mode ? mode : step->user.answer_mode;
    return mode ? mode : MCPTT_ANSWER_MANUAL; /* a first-to-answer call needs no settings */
}

/* 6.3.2.2.5.2 steps 7 and 8, and 6.3.2.2.6.2 steps 4 to 6. Both header fields name the mode that
 * was chosen. */
static void add_answer_modes(struct outgoing *invite, mcptt_answer_mode mode)
{
    const struct step *step = invite->step;
    bool is_privileged = requested_mode(step->sip, H_PRIV_ANSWER_MODE);
    mcptt_answer_mode requested = requested_mode(step->sip, H_ANSWER_MODE);
    bool is_manual = mode == MCPTT_ANSWER_MANUAL;
    if (is_privileged)
        add_answer_mode(invite, step->sip, H_PRIV_ANSWER_MODE, mode);
    if (!is_privileged || requested == mode ||
        (is_manual && (requested || step->user.answer_mode == mode)))
        add_answer_mode(invite, step->sip, H_ANSWER_MODE, mode);
}

/* Step 1 of 6.3.2.2.5.3 and of 6.3.2.2.6.3, clarifications a to c. */
static void add_replacement(struct outgoing *invite, struct call *call,
                            struct pre_established *replaced)
{
    struct step *step = invite->step;
    struct leg *old = pre_established_leg(step, replaced);
    call->replacing = true;
    call->hides_user |= replaced->privacy;
    if (call->is_forked)
        call_add_replacement(step, call, invite->leg, id_of(replaced));
    add_header(&invite->draft, H_REPLACES, dialog_replaces(step->arena, &old->dialog)); /* a */
    media_hand_over(old, invite->leg);
    add_offer(invite, offer_in_keeping(step, old, step->message->sdp)); /* b */
    add_resource_share(invite, id_of(replaced), S("session-receiver")); /* c */
}

/* 6.3.2.2.5.2 steps 3 to 11, 6.3.2.2.6.2 steps 1 to 10, and 10.1.2.3.1.3 steps 5 to 11. `replaced`
 * may be NULL. */
static void invite_client(struct step *step, struct call *call, struct pre_established *replaced)
{
    struct leg *leg = open_client_leg(step, call, invited_identity(step)); /* the Request-URI */
    struct outgoing invite;
    begin_request(&invite, step, leg, M_INVITE);
    copy_session_interval(step, step->sip, leg);
    fill_invite(&invite, call); /* with the bodies, P-Asserted-Identity and Resource-Priority */
    if (call->type != MCPTT_CALL_CHAT)
        add_answer_modes(&invite, (mcptt_answer_mode)call->mode);
    if (replaced) {
        add_replacement(&invite, call, replaced);
    } else {
        media_reserve(step, leg, (mcptt_priority)call->priority);
        add_offer(&invite, step->message->sdp);
    }
    send_message(&invite);
}

/* 6.3.2.2.5.2 steps 1 and 2. */
static void send_session_progress(struct step *step, struct call *call)
{
    struct outgoing progress;
    begin_answer(&progress, step, step->leg, 183); /* step 1a */
    add_asked_privacy(&progress, call);
    progress.reliable |=
        step->leg->received.supports_100rel && has_option(step, MCPTT_OPTION_RELIABLE_PROGRESS);
    if (call->is_listened_to) /* step 1b */
        add_lines(&progress.draft, S(SILENT_ALERT_LINE));
    /* Step 1c applies if the client can be counted on to answer at once (RFC 4964). */
    call->said_unconfirmed = requested_mode(step->sip, H_PRIV_ANSWER_MODE) == MCPTT_ANSWER_AUTO ||
                             step->user.answer_mode == MCPTT_ANSWER_AUTO;
    if (call->said_unconfirmed)
        add_header(&progress.draft, H_P_ANSWER_STATE, S("Unconfirmed"));
    add_service_identity(step, &progress.draft, false); /* step 2 */
    send_message(&progress);
    note(step, "1", "A 183 goes to the controlling function.");
}

/* 6.3.2.2.5.2: automatic commencement on demand. A forked call has sent its 183 already. */
static void commence_automatically(struct step *step, struct call *call,
                                   struct pre_established *replaced)
{
    enter(step, "6.3.2.2.5.2");
    if (!call->is_forked)
        send_session_progress(step, call);
    invite_client(step, call, replaced);
    note(step, "3-11", "The client is invited.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_AUTOMATIC);
}

/* 6.3.2.2.6.2: manual commencement on demand. */
static void commence_manually(struct step *step, struct call *call,
                              struct pre_established *replaced)
{
    enter(step, "6.3.2.2.6.2");
    invite_client(step, call, replaced);
    note(step, "1-10", "The client is invited.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_MANUAL);
}

static void commence_on_demand(struct step *step, struct call *call,
                               struct pre_established *replaced)
{
    if (call->mode == MCPTT_ANSWER_AUTO)
        commence_automatically(step, call, replaced);
    else
        commence_manually(step, call, replaced);
}

/* The condition of step 1, in both clauses for a pre-established session. Ambient listening always
 * meets it (11.1.6.2.2.2), since a Connect could not keep the call from the user. */
static bool needs_own_dialog(const struct step *step)
{
    return info_priority(step->info) != MCPTT_PRIORITY_NORMAL ||
           has_header(step->sip, H_PRIV_ANSWER_MODE) ||
           info_call_type(step->info) == MCPTT_CALL_AMBIENT_LISTENING;
}

static void replace_pre_established(struct step *step, struct call *call,
                                    struct pre_established *idle)
{
    const char *clause = step->clause;
    note(step, "1",
         "An emergency, an imminent peril or Priv-Answer-Mode calls for an INVITE with Replaces.");
    commence_on_demand(step, call, idle);
    enter(step, clause);
    conclude(step, MCPTT_VERDICT_REPLACE, R_REPLACES);
}

/* 6.3.2.2.5.3: automatic commencement in a pre-established session. */
static void connect_in_pre_established(struct step *step, struct call *call,
                                       struct pre_established *idle)
{
    enter(step, "6.3.2.2.5.3");
    if (needs_own_dialog(step)) { /* step 1 */
        replace_pre_established(step, call, idle);
        return;
    }
    struct leg *focus = step->leg;
    struct outgoing ok;
    begin_answer(&ok, step, focus, 200); /* step 2 */
    add_header(&ok.draft, H_SUPPORTED, S("tdialog"));
    add_answer(&ok, answer_from(step, focus, pre_established_leg(step, idle))); /* step 3 */
    add_header(&ok.draft, H_P_ANSWER_STATE, S("Unconfirmed"));                  /* step 4 */
    if (has_option(step, MCPTT_OPTION_ASSERT_OWN_IDENTITY))                     /* step 5 */
        add_service_identity(step, &ok.draft, false);
    else
        add_lines(&ok.draft, idle->asserted_identity);
    add_asked_privacy(&ok, call);
    send_message(&ok); /* step 6 */
    note(step, "2-6", "A 200 answers from the pre-established session, unconfirmed.");

    call->established = true;
    call->key = sdp_keys(step->arena, step->message->sdp);
    media_negotiated(step, focus)->unconfirmed = true; /* step 7 */
    connect_client(step, call, true);
    note(step, "7", "The media plane connects the client.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_AUTOMATIC);
}

/* The received offer, but under the payload number that the session has for its codec (RFC
 * 3264 8.3.2). */
static const struct sdp *offer_in_session(struct step *step, const struct leg *session)
{
    const struct sdp *received = step->message->sdp;
    return sdp_with_floor(step->arena, offer_in_keeping(step, session, received),
                          floor_options_of(received->floor));
}

static void offer_call_in_session(struct step *step, struct call *call,
                                  const struct pre_established *idle, const struct sdp *offer)
{
    struct outgoing reinvite;
    begin_request(&reinvite, step, pre_established_leg(step, idle), M_INVITE);
    fill_invite(&reinvite, call); /* a re-INVITE has no Answer-Mode (RFC 5373 4.1) */
    address_literally(&reinvite, step->user_id, NO_TEXT);
    if (idle->privacy)
        add_privacy(&reinvite.draft, S("id"));
    add_offer(&reinvite, offer);
    send_message(&reinvite);
}

/* 6.3.2.2.6.3: manual commencement in a pre-established session. */
static void ring_in_pre_established(struct step *step, struct call *call,
                                    struct pre_established *idle)
{
    enter(step, "6.3.2.2.6.3");
    if (needs_own_dialog(step)) { /* step 1 */
        replace_pre_established(step, call, idle);
        return;
    }
    offer_call_in_session(step, call, idle,
                          offer_in_session(step, pre_established_leg(step, idle)));
    note(step, "2-5", "A re-INVITE offers the call within the pre-established session.");
    conclude(step, MCPTT_VERDICT_REINVITE, R_MANUAL);
}

/* 10.1.2.3.1.3, from step 4. A chat call has no commencement mode, and replaces no session. */
static void invite_to_chat(struct step *step, struct call *call, struct pre_established *idle)
{
    enter(step, "10.1.2.3.1.3");
    if (!idle) {
        invite_client(step, call, NULL);
        note(step, "5-11", "The client is invited.");
        conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
        return;
    }
    note(step, "4", "An idle pre-established session has the same media.");
    enter(step, "10.1.2.3.2.2");
    offer_call_in_session(
        step, call, idle,
        offer_in_keeping(step, pre_established_leg(step, idle), step->message->sdp));
    note(step, "1-4", "A re-INVITE offers the call within the pre-established session.");
    conclude(step, MCPTT_VERDICT_REINVITE, R_RELAYED);
}

/* A session that was set up before its client signed on is known by its public identity. */
static bool is_of_device(struct step *step, const struct leg *session)
{
    slice device = served(session)->device;
    return device.size ? slice_same(device, step->client_id)
                       : !step->client_id.size || uri_same_identity(step->arena, step->public_id,
                                                                    slice_of(step->user.public_id));
}

/* The focus of a group may offer several codecs, of which the call uses the first. */
static bool has_same_media(struct step *step, const struct leg *session, mcptt_call_type type)
{
    const struct sdp *agreed = agreed_media(step, session);
    struct codec first;
    return sdp_same_media(step->message->sdp, agreed) &&
           (call_is_private(type) ||
            (sdp_choose_codec(step->message->sdp, step->settings.codecs, &first) &&
             codec_has_format_of(first, sdp_first_codec(agreed))));
}

static bool would_replace(const struct step *step, mcptt_call_type type)
{
    return type != MCPTT_CALL_CHAT && needs_own_dialog(step);
}

/* Whether a call in a pre-established session of the device at hand needs no SIP request. */
static bool would_connect_at_once(const struct step *step, mcptt_call_type type)
{
    return commencement_mode(step, type) == MCPTT_ANSWER_AUTO && !would_replace(step, type);
}

/* Step 1 of 6.3.2.2.5.1 and 6.3.2.2.6.1: an idle session of the device at hand, with the same media
 * and no hold; or NULL. The newest is chosen, since the client may have restarted and lost the
 * others. */
static struct pre_established *usable_pre_established(struct step *step, mcptt_call_type type)
{
    /* A call with unreadable indicators may be an emergency, which needs a dialog. */
    if (!step->store->count[KIND_PRE_ESTABLISHED] ||
        (!needs_own_dialog(step) && check_indicators_readable(step, step->info)))
        return NULL;
    bool needs_reinvite = !would_replace(step, type) && !would_connect_at_once(step, type);
    struct pre_established *newest = NULL;
    EACH_RECORD (pre_established, session, step->store, &pre_established_session) {
        struct leg *leg = pre_established_leg(step, session);
        if (pre_established_is_idle(step, session) && !leg->media.direction &&
            is_of_device(step, leg) && has_same_media(step, leg, type) &&
            (!needs_reinvite || can_take_offer(leg)))
            newest = session;
    }
    return newest;
}

/* The leg to the focus needs room too. An INVITE with Replaces uses the ports of the session. */
static enum reason check_resources(struct step *step, uint32_t on_demand, uint32_t replacing)
{
    enum reason reason = check_room_for_calls(step, 1 + on_demand);
    return reason ? reason : check_room(step, &call_leg, 1 + on_demand + replacing);
}

static struct call *accept_call(struct step *step, mcptt_call_type type)
{
    const mcptt_message *invite = step->message;
    struct call *call =
        call_new(step, type, invite->calling_group_id, invite->calling_user_id, invite);
    call->names_device = names_own_client(step);
    call->is_listened_to = type == MCPTT_CALL_AMBIENT_LISTENING && caller_listens(step->info);
    call->identity = map_identity(step, call->group, invite->sip.contact.uri);
    call_attach(step, call, leg_accept(step, call->identity), TO_FOCUS);
    media_reserve(step, step->leg, (mcptt_priority)call->priority);
    return call;
}

/* 6.3.2.2.5.1 and 6.3.2.2.6.1, for the device at hand. `idle` may be NULL. */
static void offer_to_device(struct step *step, struct call *call, struct pre_established *idle)
{
    call->mode = commencement_mode(step, (mcptt_call_type)call->type);
    call->client = 0;
    call->replacing = false;
    call->pre_established = call->shares_with = id_of(idle);
    if (idle) {
        require_media_address(step);
        idle->call = id_of(call);
    }
    if (call->type == MCPTT_CALL_CHAT) {
        invite_to_chat(step, call, idle);
        return;
    }
    enter(step, call->mode == MCPTT_ANSWER_AUTO ? "6.3.2.2.5.1" : "6.3.2.2.6.1");
    if (!idle) {
        note(step, "2", "No idle pre-established session has the same media.");
        commence_on_demand(step, call, NULL);
        return;
    }
    note(step, "1", "An idle pre-established session has the same media.");
    if (call->mode == MCPTT_ANSWER_AUTO)
        connect_in_pre_established(step, call, idle);
    else
        ring_in_pre_established(step, call, idle);
}

void commence(struct step *step, mcptt_call_type type)
{
    struct pre_established *idle = usable_pre_established(step, type);
    if (!refuse(step, check_resources(step, !idle, idle && would_replace(step, type))))
        offer_to_device(step, accept_call(step, type), idle);
}

void commence_at_each(struct step *step, mcptt_call_type type, const struct list *devices)
{
    uint32_t on_demand = 0;
    uint32_t replacing = 0;
    size_t automatic = devices->count; /* the index of a device that answers automatically */
    for (size_t i = 0; i < devices->count; i++) {
        use_device(step, devices->items[i]);
        bool has_session = usable_pre_established(step, type);
        if (has_session && would_connect_at_once(step, type)) {
            note(step, "", "This device answers at once, so the user's others are not invited.");
            commence(step, type);
            return;
        }
        on_demand += !has_session;
        replacing += has_session && would_replace(step, type);
        if (commencement_mode(step, type) == MCPTT_ANSWER_AUTO &&
            (automatic == devices->count || step->user.answer_mode == MCPTT_ANSWER_AUTO))
            automatic = i;
    }
    if (refuse(step, check_resources(step, on_demand, replacing)))
        return;
    note(step, "", "The call is offered to each of the user's devices.");
    struct call *call = accept_call(step, type);
    call->is_forked = true;
    if (automatic < devices->count) {
        use_device(step, devices->items[automatic]);
        enter(step, "6.3.2.2.5.2");
        send_session_progress(step, call);
    }
    for (size_t i = 0; i < devices->count; i++) {
        use_device(step, devices->items[i]);
        offer_to_device(step, call, usable_pre_established(step, type));
    }
}

void take_over_branch(struct step *step, mcptt_call_type type, struct leg *branch)
{
    if (refuse(step, check_resources(step, 0, 0)))
        return;
    struct call *call = accept_call(step, type);
    hand_branch_over(step, branch, call);
    note(step, "", "The device is being invited to this call already; its answer goes here.");
    if (commencement_mode(step, type) == MCPTT_ANSWER_AUTO) {
        enter(step, "6.3.2.2.5.2");
        send_session_progress(step, call);
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
}
