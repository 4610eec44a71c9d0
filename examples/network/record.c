/* How a step looks on the ladder. */
#include "network/network.h"

#include <inttypes.h>
#include <string.h>

mcptt_priority priority_shown(const mcptt_message *message)
{
    if (info_says(message, "emergency-ind") || info_says(message, "adhoc-emergency-ind") ||
        info_says(message, "alert-ind"))
        return MCPTT_PRIORITY_EMERGENCY;
    return info_says(message, "imminentperil-ind") ? MCPTT_PRIORITY_IMMINENT_PERIL
                                                   : MCPTT_PRIORITY_NORMAL;
}

static bool is_method(const mcptt_message *message, const char *method)
{
    return strcmp(mcptt_message_method(message), method) == 0;
}

static bool is_routine(const mcptt_message *message)
{
    uint32_t status = mcptt_message_status(message);
    if (!status)
        return is_method(message, "ACK") || is_method(message, "PRACK");
    return status == 183 || (status < 300 && !is_method(message, "INVITE"));
}

void rung_label(struct rung *rung, const mcptt_message *message, bool in_dialog)
{
    uint32_t status = mcptt_message_status(message);
    uint32_t warning = mcptt_message_warning(message);
    if (status && warning)
        snprintf(rung->label, sizeof rung->label, "%" PRIu32 "/%" PRIu32, status, warning);
    else if (status)
        snprintf(rung->label, sizeof rung->label, "%" PRIu32, status);
    else
        snprintf(rung->label, sizeof rung->label, "%s%s",
                 in_dialog && is_method(message, "INVITE") ? "re-" : "",
                 mcptt_message_method(message));
    rung->is_response = status != 0;
    rung->minor = is_routine(message);
}

struct rung rung_of_packet(const struct packet *packet, const mcptt_message *message)
{
    struct rung rung = {message ? RUNG_MESSAGE : RUNG_MCPC, packet->from->lane, packet->to->lane,
                        .wire = packet->wire};
    if (!message) {
        snprintf(rung.label, sizeof rung.label, "%s",
                 packet->event.type == MCPTT_EVENT_MEDIA_CONNECT ? "Connect" : "Disconnect");
        return rung;
    }
    rung_label(&rung, message, packet->in_dialog);
    return rung;
}

struct rung rung_of_event(const struct party *party, const mcptt_event *event, const char *label)
{
    struct rung rung = {RUNG_EVENT, party->lane, party->lane};
    snprintf(rung.label, sizeof rung.label, "%s", label);
    if (event->command == MCPTT_COMMAND_EMERGENCY || event->command == MCPTT_COMMAND_ALERT)
        rung.priority = MCPTT_PRIORITY_EMERGENCY;
    else if (event->command == MCPTT_COMMAND_IMMINENT_PERIL)
        rung.priority = MCPTT_PRIORITY_IMMINENT_PERIL;
    return rung;
}

static struct rung rung_of_notice(size_t lane, const mcptt_indication *shown)
{
    struct rung rung = {RUNG_NOTICE, lane, lane};
    const char *name = mcptt_indication_type_name(shown->type);
    if (shown->type == MCPTT_INDICATE_ROSTER)
        snprintf(rung.label, sizeof rung.label, "roster of %zu", shown->roster_count);
    else if (shown->type == MCPTT_INDICATE_INCOMING_CALL && shown->broadcast)
        snprintf(rung.label, sizeof rung.label, "incoming-broadcast");
    else if (shown->type == MCPTT_INDICATE_AFFILIATION || shown->type == MCPTT_INDICATE_ALIAS)
        snprintf(rung.label, sizeof rung.label, "%s %s", name,
                 mcptt_affiliation_status_name(shown->affiliation));
    else
        snprintf(rung.label, sizeof rung.label, "%s", name ? name : "?");
    rung.minor = shown->type == MCPTT_INDICATE_RESOURCE_PRIORITY ||
                 shown->type == MCPTT_INDICATE_MAY_SUBSCRIBE ||
                 shown->type == MCPTT_INDICATE_CALL_ESTABLISHED ||
                 shown->type == MCPTT_INDICATE_CALL_ENDED;
    return rung;
}

bool network_record(struct network *network, struct rung *rung, const mcptt_decision *decision)
{
    rung->verdict = decision->verdict;
    rung->time_ms = network->now_ms;
    snprintf(rung->clause, sizeof rung->clause, "%s", decision->clause);
    bool ok = ladder_add(&network->ladder, rung);
    for (size_t i = 0; ok && i < decision->action_count; i++) {
        if (decision->actions[i]->indication) {
            struct rung notice = rung_of_notice(rung->to, decision->actions[i]->indication);
            ok = ladder_add(&network->ladder, &notice);
        }
    }
    return ok || host_no_memory(&network->error);
}
