#include "participating/originating/call_request.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "body/resource_lists.h"
#include "participating/records/leg.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/served_user.h"
#include "procedure/ambient.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/relaying.h"
#include "procedure/service.h"
#include "procedure/session_identity.h"

void enter_originating_clause(struct step *step, mcptt_call_type type, bool by_refer)
{
    static const char *const clauses[][2] = {
        [MCPTT_CALL_NONE] = {"10.1.1.3.1.1", "10.1.1.3.1.2"},
        [MCPTT_CALL_PREARRANGED] = {"10.1.1.3.1.1", "10.1.1.3.1.2"},
        [MCPTT_CALL_CHAT] = {"10.1.2.3.1.1", "10.1.2.3.2.1"},
        [MCPTT_CALL_PRIVATE] = {"11.1.1.3.1.1", "11.1.1.3.1.2"},
        [MCPTT_CALL_FIRST_TO_ANSWER] = {"11.1.1.3.1.1", "11.1.1.3.1.2"},
        [MCPTT_CALL_ADHOC] = {"17.3.2.1.1", "17.3.2.1.1"},
        [MCPTT_CALL_AMBIENT_LISTENING] = {"11.1.6.3.1.1", "11.1.6.3.1.1"},
    };
    enter(step, clauses[type][by_refer]);
}

void complete_request(struct step *step, struct call_request *request)
{
    const struct info *info = &request->message->info;
    if (request->rejoins)
        request->target = text_of(request->rejoins, BY_NAME);
    request->type = info_call_type(info);
    /* Some clients leave <session-type> out; the target then shows it. */
    const mcptt_group *group = known_group(step, request->target);
    bool is_untyped = !request->type && !info_has_unknown_call_type(info);
    if (request->rejoins ? is_untyped || call_is_private(request->type) : is_untyped && group)
        request->type = group ? group->config.type : MCPTT_CALL_PREARRANGED;
    enter_originating_clause(step, request->type, request->by_refer);
    if (request->rejoins)
        enter(step, request->by_refer ? "10.1.1.3.5.2" : "10.1.1.3.5.1");
}

/* As 12.1.2.1 would pass it on. The controlling function judges it, and sends the receipt. */
static void send_alert_alone(struct step *step, const struct call_request *request, slice focus)
{
    struct leg *leg = leg_open(step, &standalone_leg, step->public_id, focus, NO_TEXT);
    served(leg)->purpose = TO_ALERTED_FOCUS;
    if (request_affiliates(step, request))
        affiliate_by_alert(step, leg, request->target);
    struct outgoing message;
    struct info info = {0};
    begin_request(&message, step, leg, M_MESSAGE);
    add_lines(&message.draft, S(ACCEPT_CONTACT_LINES ASSERTED_SERVICE_LINE));
    add_served_identity(&message);
    copy_end_to_end(&message.draft, step->sip);
    info_set(&info, I_REQUEST_URI, request->target);
    info_set_flag(&info, I_ALERT, true);
    info_set(&info, I_CLIENT_ID, info_text(&request->message->info, I_CLIENT_ID));
    vouch_for_client(&message, &info);
    add_info(&message, &info);
    add_body(&message.draft, BODY_LOCATION,
             slice_or(location_of(request->message), location_of(step->message)));
    send_message(&message);
    note(step, "", "The call's alert goes to the controlling function by MESSAGE.");
}

bool refuse_call_request(struct step *step, const struct call_request *request, enum reason reason)
{
    if (!reason)
        return false;
    slice focus =
        controlling_function(step, MCPTT_CALL_PREARRANGED, known_group(step, request->target));
    bool alert_goes_on = has_group_alert(request) && user_may(step, MCPTT_ALLOW_EMERGENCY_ALERT) &&
                         reason != R_OVERLOADED && reason != R_AFFILIATION_LIMIT &&
                         reason != R_MALFORMED && !check_served_user(step) &&
                         uri_is_valid(request->target) && focus.size &&
                         !check_room(step, &standalone_leg, 1);
    if (!alert_goes_on)
        return refuse(step, reason);
    refuse_call_but_not_alert(step, reason);
    send_alert_alone(step, request, focus);
    return true;
}

struct call *call_for_request(struct step *step, const struct call_request *request)
{
    bool is_private = call_is_private(request->type);
    struct call *call = call_new(step, request->type, request->target,
                                 is_private ? request->target : NO_TEXT, request->message);
    call->originating = true;
    call->hides_user =
        call->privacy || header_has_parameter(&request->message->sip, H_PRIVACY, S("id"));
    call->rejoining = request->rejoins != NULL;
    call->is_listened_to =
        request->type == MCPTT_CALL_AMBIENT_LISTENING && !caller_listens(&request->message->info);
    call->affiliates = !is_private && request_affiliates(step, request);
    if (call->affiliates)
        begin_implicit_affiliation(step, request->target);
    call->identity = session_identity(
        step, request->rejoins ? text_of(request->rejoins, BY_KEY) : new_session_key(step),
        NO_TEXT);
    return call;
}

/* Only a private call carries an answer mode, and Priv-Answer-Mode only to force an answer. */
static void copy_answer_mode(struct outgoing *invite, const struct sip_view *requested)
{
    bool forced = requested_mode(requested, H_PRIV_ANSWER_MODE) == MCPTT_ANSWER_AUTO;
    copy_header(&invite->draft, requested, forced ? H_PRIV_ANSWER_MODE : H_ANSWER_MODE);
}

static void add_request_bodies(struct outgoing *invite, const struct call_request *request)
{
    struct step *step = invite->step;
    struct info info = request->message->info;
    info_set_call_type(&info, request->type);
    vouch_for_client(invite, &info);
    if (!call_is_private(request->type))
        info_set(&info, I_REQUEST_URI, request->target);
    add_info(invite, &info);
    bool is_first_to_answer = request->type == MCPTT_CALL_FIRST_TO_ANSWER;
    bool needs_list = is_first_to_answer || (request->by_refer && call_is_private(request->type));
    copy_other_parts(invite, request->message, needs_list ? 1U << BODY_RESOURCE_LISTS : 0);
    if (needs_list)
        add_part(&invite->draft,
                 resource_lists_write(step->arena, is_first_to_answer
                                                       ? allowed_callees(step, request)
                                                       : request->target));
    if (request->by_refer && !location_of(request->message).size)
        add_body(&invite->draft, BODY_LOCATION, location_of(step->message));
}

/* A call to an alias goes to its owner. */
static slice focus_for(struct step *step, const struct call_request *request)
{
    bool is_to_alias = info_is(&request->message->info, I_CALL_TO_ALIAS, true);
    const mcptt_group *group = known_group(step, request->target);
    return slice_or(is_to_alias ? controlling_function(step, MCPTT_CALL_PREARRANGED, group)
                                : NO_TEXT,
                    controlling_function(step, request->type, group));
}

/* 6.3.2.1.3, and 6.3.2.1.4 for a REFER. */
void invite_controlling(struct step *step, struct call *call, const struct call_request *request,
                        const struct sdp *offer)
{
    const struct sip_view *requested = &request->message->sip;
    slice target = request->rejoins ? request->rejoins->focus : focus_for(step, request);
    struct leg *focus =
        leg_open(step, &call_leg, step->public_id, target, call->identity); /* step 10 */
    call_attach(step, call, focus, TO_FOCUS);
    copy_session_interval(step, focus);
    media_reserve(step, focus, (mcptt_priority)call->priority);

    struct outgoing invite;
    begin_request(&invite, step, focus, M_INVITE);
    invite.max_forwards = hops_left(step);
    copy_preferences(&invite, requested);
    if ((request->by_refer || request->type == MCPTT_CALL_ADHOC) &&
        !has_header(requested, H_ACCEPT_CONTACT))
        add_lines(&invite.draft, S(ACCEPT_CONTACT_LINES));
    add_lines(&invite.draft, S(ASSERTED_SERVICE_LINE));
    if (request->by_refer || view_supports(requested, S("100rel")))
        add_header(&invite.draft, H_SUPPORTED, S("100rel"));
    add_served_identity(&invite);
    copy_end_to_end(&invite.draft, step->sip);
    if (request->by_refer)
        add_privacy(&invite.draft, header_value(requested, H_PRIVACY));
    copy_priority(&invite, has_header(requested, H_RESOURCE_PRIORITY) ? requested : step->sip,
                  (mcptt_priority)call->priority, ANY_PRIORITY);
    if (request->type == MCPTT_CALL_PRIVATE) /* step 11 drops them for a group */
        copy_answer_mode(&invite, requested);
    if (request->type == MCPTT_CALL_AMBIENT_LISTENING)
        add_header(&invite.draft, H_PRIV_ANSWER_MODE, answer_mode_name(MCPTT_ANSWER_AUTO));
    add_request_bodies(&invite, request);
    add_offer(&invite, offer);
    send_message(&invite);
    note(step, "",
         request->rejoins
             ? "The INVITE goes to the session identity that the client's is mapped to."
             : "The controlling function is invited, in the served user's name.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}
