#include "participating/commencement.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "body/negotiate.h"
#include "participating/records/call.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/client_leg.h"
#include "participating/steps/device.h"
#include "participating/steps/mcpc.h"
#include "participating/steps/media.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/resource_share.h"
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
    copy_header(&invite->draft, step->sip, H_P_ASSERTED_IDENTITY);
    copy_end_to_end(&invite->draft, step->sip);
    copy_header(&invite->draft, step->sip, H_REFERRED_BY);
    copy_priority(invite, step->sip, (mcptt_priority)call->priority, ANY_PRIORITY);
    if (call->is_listened_to)
        add_lines(&invite->draft, S(SILENT_ALERT_LINE));
    if (call->type == MCPTT_CALL_AMBIENT_LISTENING)
        copy_header(&invite->draft, step->sip, H_FEATURE_CAPS);
    copy_bodies(invite, step->message, true);
}

static void add_answer_mode(struct outgoing *invite, mcptt_answer_mode mode)
{
    const struct sip_view *received = invite->step->sip;
    copy_header(&invite->draft, received, H_PRIV_ANSWER_MODE);
    if (requested_mode(received, H_ANSWER_MODE))
        copy_header(&invite->draft, received, H_ANSWER_MODE);
    else if (!requested_mode(received, H_PRIV_ANSWER_MODE))
        add_header(&invite->draft, H_ANSWER_MODE, answer_mode_name(mode));
}

/* Step 1 of 6.3.2.2.5.3 and of 6.3.2.2.6.3, clarifications a to c. */
static void add_replacement(struct outgoing *invite, struct call *call,
                            struct pre_established *replaced)
{
    struct step *step = invite->step;
    struct leg *old = pre_established_leg(step, replaced);
    call->replacing = true;
    call->hides_user = replaced->privacy;
    add_header(&invite->draft, H_REPLACES, dialog_replaces(step->arena, &old->dialog)); /* a */
    media_hand_over(old, invite->leg);
    add_offer(invite, offer_in_keeping(step, old, step->message->sdp)); /* b */
    add_resource_share(invite, id_of(replaced), S("session-receiver")); /* c */
}

/* 6.3.2.2.5.2 steps 2 to 7, and 6.3.2.2.6.2 steps 1 to 6. `replaced` may be NULL. */
static void invite_client(struct step *step, struct call *call, struct pre_established *replaced)
{
    struct leg *leg = open_client_leg(step, call, invited_identity(step)); /* the Request-URI */
    struct outgoing invite;
    begin_request(&invite, step, leg, M_INVITE);
    copy_session_interval(step, leg);
    fill_invite(&invite, call); /* with P-Asserted-Identity */

    add_answer_mode(&invite, (mcptt_answer_mode)call->mode);
    if (replaced) {
        add_replacement(&invite, call, replaced);
    } else {
        media_reserve(step, leg, (mcptt_priority)call->priority);
        add_offer(&invite, step->message->sdp);
    }
    send_message(&invite);
}

/* Whether the client can be counted on to answer at once (RFC 4964). */
static bool answer_is_certain(const struct step *step)
{
    return requested_mode(step->sip, H_PRIV_ANSWER_MODE) == MCPTT_ANSWER_AUTO ||
           step->user.answer_mode == MCPTT_ANSWER_AUTO;
}

/* 6.3.2.2.5.2: automatic commencement on demand. */
static void commence_automatically(struct step *step, struct call *call,
                                   struct pre_established *replaced)
{
    enter(step, "6.3.2.2.5.2");
    struct outgoing progress;
    begin_answer(&progress, step, step->leg, 183); /* step 1 */
    add_asked_privacy(&progress, call);
    progress.reliable |=
        step->leg->received.supports_100rel && has_option(step, MCPTT_OPTION_RELIABLE_PROGRESS);
    call->said_unconfirmed = answer_is_certain(step);
    if (call->said_unconfirmed)
        add_header(&progress.draft, H_P_ANSWER_STATE, S("Unconfirmed"));
    send_message(&progress);
    note(step, "1", "A 183 goes to the controlling function.");

    invite_client(step, call, replaced); /* steps 2 to 7 */
    note(step, "2-7", "The client is invited.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_AUTOMATIC);
}

/* 6.3.2.2.6.2: manual commencement on demand. */
static void commence_manually(struct step *step, struct call *call,
                              struct pre_established *replaced)
{
    enter(step, "6.3.2.2.6.2");
    invite_client(step, call, replaced);
    note(step, "1-6", "The client is invited.");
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

/* The condition of step 1, in both clauses for a pre-established session. */
static bool needs_own_dialog(const struct step *step)
{
    return info_priority(step->info) != MCPTT_PRIORITY_NORMAL ||
           has_header(step->sip, H_PRIV_ANSWER_MODE);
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
    add_lines(&ok.draft, idle->asserted_identity);                              /* step 5 */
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

/* 6.3.2.2.6.3: manual commencement in a pre-established session. */
static void ring_in_pre_established(struct step *step, struct call *call,
                                    struct pre_established *idle)
{
    enter(step, "6.3.2.2.6.3");
    if (needs_own_dialog(step)) { /* step 1 */
        replace_pre_established(step, call, idle);
        return;
    }
    struct outgoing reinvite;
    begin_request(&reinvite, step, pre_established_leg(step, idle), M_INVITE);
    fill_invite(&reinvite, call); /* steps 2 and 3; without Answer-Mode, as note 1 says */
    address_literally(&reinvite, step->user_id, NO_TEXT);
    if (idle->privacy)
        add_privacy(&reinvite.draft, S("id"));
    add_offer(&reinvite, offer_in_session(step, reinvite.leg)); /* step 4 */
    send_message(&reinvite);                                    /* step 5 */
    note(step, "2-5", "A re-INVITE offers the call within the pre-established session.");
    conclude(step, MCPTT_VERDICT_REINVITE, R_MANUAL);
}

/* One that was set up before its client signed on is known by its identity. */
static bool is_of_device(struct step *step, const struct leg *session)
{
    slice device = served(session)->device;
    return device.size ? slice_same(device, step->client_id)
                       : !step->client_id.size || uri_same_identity(step->arena, step->public_id,
                                                                    slice_of(step->user.public_id));
}

/* 6.3.2.2.5.1 and 6.3.2.2.6.1: an idle session with the same media and no hold, or NULL. Of several
 * it is the newest, since the client may have restarted and lost the others. A call whose
 * indicators cannot be read may be one that needs a dialog of its own, so it gets none. */
static struct pre_established *usable_pre_established(struct step *step, mcptt_answer_mode mode)
{
    struct pre_established *newest = NULL;
    if (!step->store->count[KIND_PRE_ESTABLISHED] ||
        (!needs_own_dialog(step) && check_indicators_readable(step, step->info)))
        return NULL;
    EACH_RECORD (pre_established, session, step->store, &pre_established_session) {
        struct leg *leg = pre_established_leg(step, session);
        if (pre_established_is_idle(step, session) && !leg->media.direction &&
            is_of_device(step, leg) &&
            sdp_same_media(step->message->sdp, agreed_media(step, leg)) &&
            (mode == MCPTT_ANSWER_AUTO || needs_own_dialog(step) || can_take_offer(leg)))
            newest = session;
    }
    return newest;
}

static enum reason check_commencement(struct step *step, const struct pre_established *idle)
{
    if (!idle)
        return check_room_for_calls(step, 2);
    enum reason reason = needs_own_dialog(step) ? check_room(step, &call_leg, 2) : R_NONE;
    require_media_address(step);
    return reason ? reason : check_room_for_calls(step, 1);
}

static struct call *accept_call(struct step *step, mcptt_call_type type, mcptt_answer_mode mode)
{
    const mcptt_message *invite = step->message;
    struct call *call =
        call_new(step, type, invite->calling_group_id, invite->calling_user_id, invite);
    call->mode = mode;
    call->is_listened_to = type == MCPTT_CALL_AMBIENT_LISTENING && caller_listens(step->info);
    call->identity = map_identity(step, call->group, invite->sip.contact.uri);
    call_attach(step, call, leg_accept(step, call->identity), TO_FOCUS);
    media_reserve(step, step->leg, (mcptt_priority)call->priority);
    return call;
}

void commence_at_each(struct step *step, mcptt_call_type type, mcptt_answer_mode mode,
                      const struct list *devices)
{
    if (refuse(step, check_room_for_calls(step, 1 + (uint32_t)devices->count)))
        return;
    struct call *call = accept_call(step, type, mode);
    call->is_forked = true;
    for (size_t i = 0; i < devices->count; i++) {
        use_device(step, devices->items[i]);
        call->mode = mode ? mode : step->user.answer_mode;
        if (i)
            invite_client(step, call, NULL);
        else
            commence_on_demand(step, call, NULL);
    }
    note(step, "", "Each of the user's devices is invited.");
}

void commence(struct step *step, mcptt_call_type type, mcptt_answer_mode mode)
{
    /* A Connect could not name these kinds of call; and a user would notice the end of the session.
     */
    bool is_on_demand = type == MCPTT_CALL_ADHOC || type == MCPTT_CALL_AMBIENT_LISTENING;
    struct pre_established *idle = is_on_demand ? NULL : usable_pre_established(step, mode);
    if (refuse(step, check_commencement(step, idle)))
        return;
    struct call *call = accept_call(step, type, mode);

    enter(step, mode == MCPTT_ANSWER_AUTO ? "6.3.2.2.5.1" : "6.3.2.2.6.1");
    if (!idle) {
        note(step, "b", "No idle pre-established session has the same media.");
        commence_on_demand(step, call, NULL);
        return;
    }
    note(step, "a", "An idle pre-established session has the same media.");
    idle->call = id_of(call);
    call->pre_established = call->shares_with = id_of(idle);
    if (mode == MCPTT_ANSWER_AUTO)
        connect_in_pre_established(step, call, idle);
    else
        ring_in_pre_established(step, call, idle);
}
