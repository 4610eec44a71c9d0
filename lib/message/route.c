#include "message/route.h"

#include "base/role.h"
#include "base/sized.h"
#include "base/uri.h"
#include "message/user_request.h"

bool is_sent_to(const mcptt_message *request, slice identity)
{
    char normal[256];
    slice target = request->target_id;
    if (slice_equal(identity, target))
        return identity.size > 0;
    size_t size = uri_write_identity(identity, normal, sizeof normal);
    return size < sizeof normal && slice_equal((slice){normal, size}, target);
}

bool is_about_presence(const mcptt_message *request)
{
    const struct sip_view *sip = &request->sip;
    return sip->method == M_PUBLISH || request->affiliation_command ||
           (sip->method == M_SUBSCRIBE && (header_has(sip, H_EVENT, S("presence")) ||
                                           header_has(sip, H_EVENT, S("poc-settings"))));
}

static bool is_to_session(const mcptt_message *request)
{
    return slice_starts(request->target_user, S(SESSION_KEY_PREFIX)) ||
           (request->sip.method != M_MESSAGE && !request->is_from_focus &&
            parameter_find(uri_split(request->sip.request_uri).parameters, S("gr"), NULL));
}

bool is_sent_to_private_service(const mcptt_config *config, const mcptt_message *request)
{
    return is_sent_to(request, slice_of(config->private_controlling)) &&
           !is_sent_to(request, slice_of(config->controlling));
}

/* Where one identity serves group calls and private calls, <session-type> shows which is meant. */
static enum service controlling_service(const mcptt_config *config, const mcptt_message *request)
{
    const struct info *info = &request->info;
    mcptt_call_type type = info_call_type(info);
    if (!info_has(info, I_SESSION_TYPE) && is_sent_to_private_service(config, request))
        type = MCPTT_CALL_PRIVATE;
    if (request->adhoc_key.size)
        return SERVICE_SESSION;
    if (request->sip.method == M_MESSAGE) {
        mcptt_user_request asked = request_named_in(info).request;
        return asked && !is_about_group(asked) ? SERVICE_PRIVATE : SERVICE_GROUP;
    }
    bool is_for_alias_owner = type == MCPTT_CALL_PRIVATE && info_is(info, I_CALL_TO_ALIAS, true);
    return request->sip.method == M_INVITE && call_is_transient(type) && !is_for_alias_owner
               ? SERVICE_PRIVATE
               : SERVICE_GROUP;
}

static bool comes_from_controlling(const mcptt_message *request)
{
    if (is_about_presence(request)) /* or from another user's participating function */
        return info_has(&request->info, I_CALLING_USER);
    if (request->sip.method != M_MESSAGE)
        return request->is_from_focus;
    return message_is_receipt(request) ||
           info_has(&request->info,
                    request_named_in(&request->info).request ? I_CALLING_USER : I_CALLING_GROUP);
}

/* One identity may serve several purposes; the request then shows which is meant. */
static enum service participating_service(const mcptt_config *config, const mcptt_message *request,
                                          bool from_controlling)
{
    bool terminating = is_sent_to(request, slice_of(config->terminating));
    if (terminating && from_controlling)
        return SERVICE_TERMINATING;
    bool originating = is_sent_to(request, slice_of(config->originating));
    if (is_sent_to(request, slice_of(config->pre_established)) &&
        (!originating || (request->sip.method == M_INVITE && !request->info.root)))
        return SERVICE_PRE_ESTABLISHED;
    if (originating)
        return SERVICE_ORIGINATING;
    return terminating ? SERVICE_TERMINATING : SERVICE_UNKNOWN;
}

static bool is_sent_to_controlling(const mcptt_config *config, const mcptt_message *request)
{
    return is_sent_to(request, slice_of(config->controlling)) ||
           is_sent_to(request, slice_of(config->private_controlling));
}

static enum service service_for_client(const mcptt_config *config, const mcptt_message *request)
{
    enum service service = participating_service(config, request, false);
    if (service == SERVICE_TERMINATING ||
        (service == SERVICE_UNKNOWN && is_sent_to_controlling(config, request)))
        return SERVICE_FOR_SERVERS;
    return service == SERVICE_UNKNOWN && is_to_session(request) ? SERVICE_SESSION : service;
}

enum service service_of(const mcptt_config *config, mcptt_role role, mcptt_sender sender,
                        const mcptt_message *request)
{
    if (acts_as_client(role))
        return SERVICE_TERMINATING;
    bool controls = role == MCPTT_ROLE_CONTROLLING || role == MCPTT_ROLE_NON_CONTROLLING;
    if (request->sip.method == M_REGISTER && !controls)
        return sender == MCPTT_SENDER_CLIENT ? SERVICE_FOR_SERVERS : SERVICE_ORIGINATING;
    if (sender == MCPTT_SENDER_CLIENT && !controls)
        return service_for_client(config, request);
    enum service service =
        controls ? SERVICE_UNKNOWN
                 : participating_service(config, request, comes_from_controlling(request));
    if (service != SERVICE_UNKNOWN)
        return service;
    if (role != MCPTT_ROLE_PARTICIPATING && is_sent_to_controlling(config, request))
        return controlling_service(config, request);
    if (is_to_session(request))
        return SERVICE_SESSION;
    if (controls)
        return controlling_service(config, request);
    /* The change requests address a terminating request to the user's MCPTT ID. Whether
     * this is addressed to its called user, only that user's session can tell. */
    return comes_from_controlling(request) ? SERVICE_TERMINATING : SERVICE_UNKNOWN;
}

static const char *string_or_null(slice text)
{
    return text.size ? text.data : NULL;
}

static void route_to(mcptt_route *route, mcptt_role role, mcptt_route_by by, slice id)
{
    route->role = route->role ? route->role : role;
    route->by = by;
    route->id = id.size ? id.data : "";
}

static void route_first_request(const mcptt_config *config, mcptt_sender sender,
                                const mcptt_message *request, mcptt_route *route)
{
    slice requested = slice_or(request->requested_id, request->target_id);
    bool is_served = names_served_user(request, sender);
    switch (service_of(config, route->role, sender, request)) {
    case SERVICE_SESSION:
        route->criteria = NULL; /* a rejoin is judged by the criteria of the call */
        if (request->adhoc_key.size && !is_to_session(request))
            route_to(route, MCPTT_ROLE_CONTROLLING, MCPTT_ROUTE_BY_KEY, request->adhoc_key);
        else
            route_to(route, MCPTT_ROLE_PARTICIPATING, MCPTT_ROUTE_BY_KEY, request->target_user);
        break;
    case SERVICE_TERMINATING:
        route_to(route, MCPTT_ROLE_PARTICIPATING, MCPTT_ROUTE_BY_MCPTT_ID, requested);
        route->group = string_or_null(request->calling_group_id);
        if (is_about_presence(request))
            route->calling_user = string_or_null(request->calling_user_id);
        break;
    case SERVICE_GROUP:
        route_to(route, MCPTT_ROLE_CONTROLLING, MCPTT_ROUTE_BY_GROUP, requested);
        route->group = route->id;
        if (request->sip.method == M_INVITE && info_is(&request->info, I_CALL_TO_ALIAS, true))
            route->alias = string_or_null(request->requested_id);
        break;
    case SERVICE_PRIVATE:
        route_to(route, MCPTT_ROLE_CONTROLLING, MCPTT_ROUTE_BY_PRIVATE_CALL, request->key);
        route->pair_keys = request->pair_keys;
        route->group = route->alias = info_is(&request->info, I_CALL_TO_ALIAS, true)
                                          ? string_or_null(request->requested_id)
                                          : NULL;
        break;
    default:
        route_to(route, MCPTT_ROLE_PARTICIPATING, MCPTT_ROUTE_BY_PUBLIC_ID,
                 is_served ? request->served_id : request->asserted_id);
        route->number =
            string_or_null(is_served ? request->served_number : request->asserted_number);
        if (request->sip.method == M_PUBLISH || request->sip.method == M_REGISTER)
            route->access_token = string_or_null(info_text(&request->info, I_ACCESS_TOKEN));
        route->group = string_or_null(requested);
        break;
    }
}

mcptt_result mcptt_route_message_from(const mcptt_config *config, mcptt_role role,
                                      mcptt_sender sender, const mcptt_message *message,
                                      mcptt_route *route, mcptt_error *error)
{
    mcptt_config known;
    mcptt_result result = sized_read(&known, sizeof known, config, "config", error);
    if (result)
        return result;
    if (!message || !mcptt_role_name(role))
        return error_argument(error, message ? "the role is unknown" : "message is NULL");
    if (!mcptt_sender_name(sender))
        return error_argument(error, "the sender is not a value of mcptt_sender");
    const struct sip_view *sip = &message->sip;
    mcptt_route found = {.role = role,
                         .group = string_or_null(message->requested_id),
                         .user = string_or_null(message->calling_user_id),
                         .criteria = string_or_null(info_text(&message->info, I_CRITERIA))};
    if (sip->status || sip->to_tag.size || sip->method == M_CANCEL || sip->method == M_ACK)
        route_to(&found, MCPTT_ROLE_PARTICIPATING, MCPTT_ROUTE_BY_KEY, message->key);
    else
        route_first_request(&known, sender, message, &found);
    return sized_write(&found, sizeof found, route, "route", error);
}

mcptt_result mcptt_route_message(const mcptt_config *config, mcptt_role role,
                                 const mcptt_message *message, mcptt_route *route,
                                 mcptt_error *error)
{
    return mcptt_route_message_from(config, role, MCPTT_SENDER_UNKNOWN, message, route, error);
}
