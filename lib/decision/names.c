/* The names of the public enums. */
#include "base/slice.h"

#include <mcptt/mcptt.h>

#define NAME_OF(value, ...)                                                                        \
    name_in((const char *const[]){__VA_ARGS__}, COUNT_OF(((const char *const[]){__VA_ARGS__})),    \
            (size_t)(value))

static const char *name_in(const char *const *names, size_t count, size_t value)
{
    return value < count ? names[value] : NULL;
}

const char *mcptt_version(void)
{
    return MCPTT_RELEASE;
}

const char *mcptt_result_name(mcptt_result result)
{
    return NAME_OF(result, "ok", "argument", "memory", "syntax", "limit", "stale", "damaged",
                   "version", "store");
}

const char *mcptt_role_name(mcptt_role role)
{
    return NAME_OF(role, "none", "participating", "controlling", "non-controlling", "client",
                   "iwf");
}

const char *mcptt_sender_name(mcptt_sender sender)
{
    return NAME_OF(sender, "unknown", "client", "server");
}

const char *mcptt_priority_name(mcptt_priority priority)
{
    return NAME_OF(priority, "normal", "imminent-peril", "emergency");
}

const char *mcptt_command_name(mcptt_command command)
{
    return NAME_OF(command, NULL, "call", "rejoin", "answer", "decline", "hangup", "emergency",
                   "imminent-peril", "cancel-emergency", "cancel-imminent-peril", "alert",
                   "cancel-alert", "pre-establish", "release-pre-established", "subscribe",
                   "fetch-roster", "unsubscribe", "register", "unregister", "sign-on", "sign-off",
                   "publish-settings", "follow-settings", "follow-affiliations",
                   "unfollow-affiliations", "affiliate", "deaffiliate", "activate-alias",
                   "deactivate-alias", "add-participants", "remove-participants",
                   "request-private-call", "request-group-call", "request-call-back",
                   "cancel-call-back", "change-selected-group", "report-location",
                   "configure-location", "request-location", "modify-pre-established");
}

const char *mcptt_verdict_name(mcptt_verdict verdict)
{
    return NAME_OF(verdict, "ignore", "forward", "reject", "replace", "reinvite", "accept",
                   "originate", "alert");
}

const char *mcptt_action_kind_name(mcptt_action_kind kind)
{
    return NAME_OF(kind, NULL, "send", "media", "timer", "indicate", "stop-repeating", "await");
}

const char *mcptt_media_op_name(mcptt_media_op op)
{
    return NAME_OF(op, NULL, "reserve", "start", "update", "release", "connect", "disconnect",
                   "refused");
}

const char *mcptt_direction_name(mcptt_direction direction)
{
    return NAME_OF(direction, "sendrecv", "sendonly", "recvonly", "inactive");
}

const char *mcptt_indication_type_name(mcptt_indication_type type)
{
    return NAME_OF(type, NULL, "incoming-call", "ringing", "call-established", "call-ended",
                   "request-failed", "not-authorised", "emergency", "emergency-cancelled",
                   "imminent-peril", "imminent-peril-cancelled", "alert", "alert-cancelled",
                   "alert-receipt", "resource-priority", "may-subscribe", "roster",
                   "subscription-ended", "pre-established", "pre-established-ended",
                   "implicit-affiliation", "registered", "unregistered", "signed-on", "signed-off",
                   "settings", "affiliation", "alias", "affiliation-request", "user-request",
                   "user-response", "location-config", "location-request", "location-report",
                   "participants-changed", "request-delivered");
}

const char *mcptt_affiliation_status_name(mcptt_affiliation_status status)
{
    return NAME_OF(status, "none", "pending", "active", "ending", "take-over-possible");
}

const char *mcptt_user_request_name(mcptt_user_request request)
{
    return NAME_OF(request, "none", "private-call", "group-call", "call-back", "call-back-cancel",
                   "group-selection");
}

const char *mcptt_urgency_name(mcptt_urgency urgency)
{
    return NAME_OF(urgency, "none", "low", "normal", "high");
}

const char *mcptt_call_back_name(mcptt_call_back state)
{
    return NAME_OF(state, "none", "confirm-pending", "confirmed", "cancel-pending");
}
