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
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/overload.h"
#include "procedure/relaying.h"
#include "procedure/resource_priority.h"
#include "procedure/service.h"
#include "procedure/session_identity.h"

void enter_originating_clause(struct step *step, mcptt_call_type type, bool by_refer)
{
    static const char *const clauses[][2] = {
        [MCPTT_CALL_NONE] = {"10.1.1.3.1.1", "10.1.1.3.1.2"},
        [MCPTT_CALL_PREARRANGED] = {"10.1.1.3.1.1", "10.1.1.3.1.2"},
        [MCPTT_CALL_CHAT] = {"10.1.2.3.1.1", "10.1.2.3.2.1"},
        [MCPTT_CALL_PRIVATE] = {"11.1.1.3.1.1", "11.1.1.3.1.2"},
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
    if (request->rejoins ? is_untyped || request->type == MCPTT_CALL_PRIVATE : is_untyped && group)
        request->type = group ? group->config.type : MCPTT_CALL_PREARRANGED;
    enter_originating_clause(step, request->type, request->by_refer);
    if (request->rejoins)
        enter(step, request->by_refer ? "10.1.1.3.5.2" : "10.1.1.3.5.1");
}

static bool is_of_device(struct step *step, const struct call *call)
{
    return slice_same(served(focus_leg(step, call))->device, step->client_id);
}

static uint32_t count_calls(struct step *step, bool private_ones, slice but_for)
{
    uint32_t count = 0;
    EACH_RECORD (call, call, step->store, &served_call)
        count += is_of_device(step, call) && (call->type == MCPTT_CALL_PRIVATE) == private_ones &&
                 (!but_for.size || !slice_equal(call->group, but_for));
    return count;
}

/* A call for help takes the place of the user's call with the same group. */
static bool is_at_limit(struct step *step, const struct call_request *request, uint32_t limit)
{
    slice replaced = info_priority(&request->message->info) ? request->target : NO_TEXT;
    return limit && count_calls(step, request->type == MCPTT_CALL_PRIVATE, replaced) >= limit;
}

static bool is_authorised_priority_call(const struct step *step, const struct call_request *request)
{
    mcptt_priority priority = info_priority(&request->message->info);
    return priority &&
           user_rights(step, request->type == MCPTT_CALL_PRIVATE) & permission_for(priority);
}

static bool has_group_alert(const struct call_request *request)
{
    return request->type != MCPTT_CALL_PRIVATE && raises_alert(&request->message->info);
}

/* A call for help passes a limit on the number of calls, unless its alert can go in its place. */
static bool passes_limits(const struct step *step, const struct call_request *request)
{
    return is_authorised_priority_call(step, request) &&
           !(has_group_alert(request) && user_may(step, MCPTT_ALLOW_EMERGENCY_ALERT));
}

/* A chat join, or an authorised priority call, affiliates a member who is not. */
static bool affiliates(struct step *step, const struct call_request *request)
{
    return (request->type == MCPTT_CALL_CHAT || is_authorised_priority_call(step, request)) &&
           lacks_affiliation(step, request->target);
}

static enum reason check_group_call(struct step *step, const struct call_request *request,
                                    const struct sdp *offer)
{
    bool chat = request->type == MCPTT_CALL_CHAT;
    if (!user_may(step, chat ? MCPTT_ALLOW_CHAT_CALL : MCPTT_ALLOW_PREARRANGED_CALL))
        return chat ? R_NO_CHAT : R_NO_PREARRANGED;
    if (check_offer(step, offer))
        return R_BAD_MEDIA;
    if (is_at_limit(step, request, step->user.max_group_calls) && !passes_limits(step, request))
        return R_GROUP_CALL_LIMIT;
    if (affiliates(step, request) &&
        check_affiliation_limit(step, request->target, is_authorised_priority_call(step, request)))
        return R_AFFILIATION_LIMIT;
    enum reason reason = check_readable(step, &request->message->info, I_REQUEST_URI);
    bool found =
        uri_is_valid(request->target) &&
        (request->rejoins ||
         controlling_function(step, request->type, known_group(step, request->target)).size);
    return reason || found ? reason : R_NO_CONTROLLER;
}

static enum reason check_private_call(struct step *step, const struct call_request *request,
                                      const struct sdp *offer)
{
    mcptt_answer_mode mode = requested_mode(&request->message->sip, H_ANSWER_MODE);
    bool forced = requested_mode(&request->message->sip, H_PRIV_ANSWER_MODE) == MCPTT_ANSWER_AUTO;
    if (!step->settings.private_controlling.size)
        return R_NO_CONTROLLER;
    if (!uri_is_valid(request->target))
        return R_NO_CALLEE;
    if (!user_may(step, MCPTT_ALLOW_PRIVATE_CALL))
        return R_NO_PRIVATE;
    if (mode == MCPTT_ANSWER_AUTO && !user_may(step, MCPTT_ALLOW_AUTOMATIC_COMMENCEMENT))
        return R_NO_AUTOMATIC;
    if (mode == MCPTT_ANSWER_MANUAL && !user_may(step, MCPTT_ALLOW_MANUAL_COMMENCEMENT))
        return R_NO_MANUAL;
    if (!info_is(&request->message->info, I_CALL_TO_ALIAS, true) &&
        !list_allows(step, step->user.private_callees, request->target))
        return R_CALLEE_NOT_LISTED;
    if (check_offer(step, offer))
        return R_BAD_MEDIA;
    if (forced && !user_may(step, MCPTT_ALLOW_FORCE_AUTO_ANSWER))
        return R_NO_FORCING;
    return is_at_limit(step, request, step->user.max_private_calls) && !passes_limits(step, request)
               ? R_PRIVATE_CALL_LIMIT
               : R_NONE;
}

enum reason check_call_request(struct step *step, const struct call_request *request,
                               const struct sdp *offer)
{
    const struct info *info = &request->message->info;
    mcptt_priority priority = higher_priority(
        priority_claimed_by(step, &request->message->sip),
        request->rejoins ? (mcptt_priority)request->rejoins->priority : requested_priority(step));
    enum reason reason = check_load(step, info, priority);
    if (reason || (reason = check_served_user(step)) || (reason = check_call_type(step, info)))
        return reason;
    if (!request->type)
        return R_NO_CONTROLLER;
    reason = request->type == MCPTT_CALL_PRIVATE ? check_private_call(step, request, offer)
                                                 : check_group_call(step, request, offer);
    return reason ? reason : check_room_for_calls(step, request->by_refer ? 1 : 2);
}

/* As 12.1.2.1 would pass it on. The controlling function judges it, and sends the receipt. */
static void send_alert_alone(struct step *step, const struct call_request *request, slice focus)
{
    struct leg *leg = leg_open(step, &standalone_leg, step->public_id, focus, NO_TEXT);
    served(leg)->purpose = TO_ALERTED_FOCUS;
    if (affiliates(step, request))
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
    bool is_private = request->type == MCPTT_CALL_PRIVATE;
    struct call *call = call_new(step, request->type, request->target,
                                 is_private ? request->target : NO_TEXT, request->message);
    call->originating = true;
    call->hides_user =
        call->privacy || header_has_parameter(&request->message->sip, H_PRIVACY, S("id"));
    call->rejoining = request->rejoins != NULL;
    call->affiliates = !is_private && affiliates(step, request);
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
    if (request->type != MCPTT_CALL_PRIVATE)
        info_set(&info, I_REQUEST_URI, request->target);
    add_info(invite, &info);
    bool needs_list = request->by_refer && request->type == MCPTT_CALL_PRIVATE;
    copy_other_parts(invite, request->message, needs_list ? 1U << BODY_RESOURCE_LISTS : 0);
    if (needs_list)
        add_part(&invite->draft, resource_lists_write(step->arena, request->target));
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
    if (request->by_refer && !has_header(requested, H_ACCEPT_CONTACT))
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
    add_request_bodies(&invite, request);
    add_offer(&invite, offer);
    send_message(&invite);
    note(step, "",
         request->rejoins
             ? "The INVITE goes to the session identity that the client's is mapped to."
             : "The controlling function is invited, in the served user's name.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}
