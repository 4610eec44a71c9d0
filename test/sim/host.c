/* What a host does: it routes, decides, commits and carries out the actions. */
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static size_t key_slot(const struct sim *sim, mcptt_role role, const char *key)
{
    size_t slot = 0;
    while (slot < MAX_KEYS && (key ? !sim->keys[slot].key || sim->keys[slot].node->role != role ||
                                         strcmp(sim->keys[slot].key, key) != 0
                                   : sim->keys[slot].key != NULL))
        slot++;
    return slot;
}

static void update_keys(struct sim *sim, struct node *node, const mcptt_decision *decision)
{
    if (node->role != MCPTT_ROLE_PARTICIPATING && node->role != MCPTT_ROLE_CONTROLLING)
        return;
    for (size_t i = 0; i < decision->unbind_count; i++) {
        size_t slot = key_slot(sim, node->role, decision->unbind[i]);
        if (slot == MAX_KEYS) {
            broken(sim, "the key \"%s\" is unbound but was not bound", decision->unbind[i]);
            return;
        }
        free(sim->keys[slot].key);
        sim->keys[slot].key = NULL;
    }
    for (size_t i = 0; i < decision->bind_count; i++) {
        size_t slot = key_slot(sim, node->role, NULL);
        size_t size = strlen(decision->bind[i]) + 1;
        if (slot == MAX_KEYS || key_slot(sim, node->role, decision->bind[i]) < MAX_KEYS) {
            broken(sim, "the key \"%s\" is bound twice, or there are too many", decision->bind[i]);
            return;
        }
        sim->keys[slot].key = memcpy(must(malloc(size)), decision->bind[i], size);
        sim->keys[slot].node = node;
    }
}

static mcptt_sender sender_of(const struct node *from)
{
    if (!from)
        return MCPTT_SENDER_UNKNOWN;
    return from->role == MCPTT_ROLE_CLIENT ? MCPTT_SENDER_CLIENT : MCPTT_SENDER_SERVER;
}

static mcptt_route route_of(struct sim *sim, mcptt_role role, const struct node *from,
                            const mcptt_message *message)
{
    mcptt_route found = {.size = sizeof found};
    if (message &&
        mcptt_route_message_from(&sim->config, role, sender_of(from), message, &found, NULL))
        abort();
    return found;
}

struct node *route(struct sim *sim, mcptt_role role, const struct node *from,
                   const mcptt_message *message)
{
    mcptt_route found = route_of(sim, role, from, message);
    size_t slot = found.by == MCPTT_ROUTE_BY_KEY ? key_slot(sim, role, found.id) : MAX_KEYS;
    int user = found.by == MCPTT_ROUTE_BY_PUBLIC_ID ? user_at(sim, from->user)
                                                    : index_of(user_ids, USERS, found.id);
    int group = index_of(group_ids, GROUPS, found.id);
    if (slot < MAX_KEYS)
        return sim->keys[slot].node;
    if (user >= 0)
        return server_of(sim, user);
    if (group >= 0)
        return focus_of(sim, group);
    return spare_node(sim, role, found.by == MCPTT_ROUTE_BY_PRIVATE_CALL ? found.id : "");
}

static mcptt_context context_for(struct sim *sim, const struct node *node, const struct node *from,
                                 const mcptt_event *event)
{
    mcptt_route found = route_of(sim, node->role, from, event->message);
    bool is_device = node->role == MCPTT_ROLE_CLIENT || node->role == MCPTT_ROLE_IWF;
    int user =
        node->role == MCPTT_ROLE_CONTROLLING ? index_of(user_ids, USERS, found.user) : node->user;
    int group = node->group >= 0 || node->role == MCPTT_ROLE_CONTROLLING
                    ? node->group
                    : index_of(group_ids, GROUPS, event->target ? event->target : found.group);

    static const mcptt_credentials credentials = {sizeof credentials, "user", {"secret", 6}};
    mcptt_context context = {
        .size = sizeof context,
        .credentials = node->role == MCPTT_ROLE_CLIENT ? &credentials : NULL,
        .config = &sim->config,
        .user = user < 0    ? NULL
                : is_device ? &sim->own[user]
                            : &sim->served[user],
        .group = group < 0 ? NULL : sim->groups[group],
        .sender = sender_of(from),
        .asserted_identity = sender_of(from) == MCPTT_SENDER_CLIENT ? public_ids[from->user] : NULL,
        .checked_token = found.access_token,
        .media_address = "127.0.0.1",
        .first_port = node->first_port,
        .port_count = MAX_PORT_SETS * 4,
        .overloaded = node->overloaded,
        .now_ms = sim->now,
    };
    sim->entropy++;
    for (size_t i = 0; i < sizeof sim->entropy; i++)
        context.random[i] = (uint8_t)(sim->entropy >> (8 * i));
    return context;
}

static void account_for_ports(struct sim *sim, struct node *node, const mcptt_media *media)
{
    bool taking = media->op == MCPTT_MEDIA_RESERVE;
    if (media->op == MCPTT_MEDIA_START)
        node->last_started_port = media->local_speech_port;
    if (!media->local_speech_port || (!taking && media->op != MCPTT_MEDIA_RELEASE))
        return;
    bool *taken = &node->port_taken[(media->local_speech_port - node->first_port) / 4];
    if (*taken == taking && !sim->ports_unknown)
        broken(sim, "port %u is %s twice", media->local_speech_port, taking ? "taken" : "released");
    *taken = taking;
}

static const char *hold(char *room, const char *text)
{
    return text && snprintf(room, sizeof((struct appointment *)0)->texts[0], "%s", text) >= 0
               ? room
               : NULL;
}

/* MCPC, which the media plane repeats until it is acknowledged. */
static void send_mcpc(struct sim *sim, struct node *server, uint32_t leg, const mcptt_media *media)
{
    struct node *device = device_of(sim, server->user);
    uint64_t at = sim->now + 5 + (sim->jitter_ms ? choose(sim, sim->jitter_ms) : 0);
    device->media_free_at = at > device->media_free_at ? at : device->media_free_at;
    struct appointment *due = schedule(sim, MEDIA_REPORT, device, device->media_free_at - sim->now);
    due->from = server;
    due->id = (uint64_t)leg << 16 | media->remote_speech_port;
    due->report = (mcptt_event){
        .type = media->op == MCPTT_MEDIA_CONNECT ? MCPTT_EVENT_MEDIA_CONNECT
                                                 : MCPTT_EVENT_MEDIA_DISCONNECT,
        .call_type = media->call_type,
        .session_identity = hold(due->texts[0], media->session_identity),
        .target = hold(due->texts[1], media->group),
        .user = hold(due->texts[2], media->user),
        .warning_text = hold(due->texts[3], media->warning_text),
    };
}

void report_media(struct sim *sim, const struct appointment *due)
{
    mcptt_event report = due->report;
    bool connects = report.type == MCPTT_EVENT_MEDIA_CONNECT;
    report.leg = due->node->session_leg;
    if (report.leg && due->node->session_port == (uint16_t)due->id && !due->node->out_of_coverage)
        take_event(sim, due->node, due->from, report,
                   connects ? "MCPC Connect" : "MCPC Disconnect");
    else
        take_event(sim, due->from, NULL,
                   (mcptt_event){.type = MCPTT_EVENT_MEDIA_UNACKNOWLEDGED,
                                 .leg = (uint32_t)(due->id >> 16)},
                   "MCPC unacknowledged");
}

static void take_indication(struct sim *sim, struct node *node, uint32_t leg,
                            const mcptt_indication *indication)
{
    if (indication->type == MCPTT_INDICATE_PRE_ESTABLISHED) {
        node->session_leg = leg;
        node->session_port = node->last_started_port;
    } else if (indication->type == MCPTT_INDICATE_PRE_ESTABLISHED_ENDED) {
        node->session_leg = 0;
    } else if (indication->type == MCPTT_INDICATE_IMPLICIT_AFFILIATION && node->group >= 0) {
        mcptt_group_set_affiliated(sim->groups[node->group], indication->user, true, NULL);
        sim->affiliated[node->group][index_of(user_ids, USERS, indication->user)] = true;
    } else if (node == device_of(sim, node->user) && sim->options.signs_on) {
        note_shown_alert(sim, node->user, indication);
    } else if (node == device_of(sim, node->user)) {
        note_indication(sim, node->user, indication);
        note_uncertainty(sim, node->user, indication);
    }
}

static void carry_out(struct sim *sim, struct node *node, const mcptt_action *action)
{
    if (action->send) {
        transmit(sim, node, action->send);
    } else if (action->timer && action->timer->start) {
        struct appointment *due = schedule(sim, TIMER, node, action->timer->duration_ms);
        due->id = action->timer->id;
        due->timer = hold(due->texts[0], action->timer->name);
    } else if (action->timer) {
        unschedule(sim, TIMER, node, action->timer->id);
    } else if (action->indication) {
        take_indication(sim, node, action->leg, action->indication);
    } else if (!action->media) {
        unschedule(sim, REPEAT, node, action->stop_repeating);
    } else if (action->media->op == MCPTT_MEDIA_CONNECT ||
               action->media->op == MCPTT_MEDIA_DISCONNECT) {
        send_mcpc(sim, node, action->leg, action->media);
    } else {
        account_for_ports(sim, node, action->media);
    }
}

void carry_out_all(struct sim *sim, struct node *node, const mcptt_decision *decision)
{
    update_keys(sim, node, decision);
    for (size_t i = 0; i < decision->action_count; i++)
        carry_out(sim, node, decision->actions[i]);
}

static void digest(struct sim *sim, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        sim->digest = (sim->digest ^ (unsigned char)bytes[i]) * 0x100000001b3U;
}

static void log_hop(struct sim *sim, struct hop hop, const char *label)
{
    if (!(sim->hop_count % 256))
        sim->hops = must(realloc(sim->hops, (sim->hop_count + 256) * sizeof *sim->hops));
    (void)snprintf(hop.label, sizeof hop.label, "%s", label);
    sim->hops[sim->hop_count++] = hop;
}

void log_mishap(struct sim *sim, const struct node *node, const char *label)
{
    log_hop(sim, (struct hop){sim->now, NULL, node}, label);
}

static void log_decision(struct sim *sim, struct hop hop, const char *label,
                         const mcptt_decision *decision)
{
    const char *subject = decision->subject ? decision->subject + strlen("sip:") : "";
    (void)snprintf(hop.subject, sizeof hop.subject, "%.*s", (int)strcspn(subject, "@"), subject);
    hop.verdict = decision->verdict;
    hop.clause = decision->clause;
    hop.reason = decision->reason;
    log_hop(sim, hop, label);
    digest(sim, decision->reason, strlen(decision->reason));
    for (size_t i = 0; i < decision->action_count; i++) {
        const mcptt_action *action = decision->actions[i];
        uint64_t facts[] = {action->kind, action->leg,
                            action->timer ? action->timer->duration_ms : 0,
                            action->media ? action->media->op : 0,
                            action->indication ? action->indication->type : 0};
        for (size_t k = 0; k < sizeof facts / sizeof *facts; k++)
            sim->digest = (sim->digest ^ facts[k]) * 0x100000001b3U;
        if (action->send && sim->options.compare)
            digest(sim, action->send->wire.data, action->send->wire.size);
    }
}

mcptt_message *read_wire(struct sim *sim, const char *wire)
{
    mcptt_read_options options = {.size = sizeof options, .allocator = &sim->allocator};
    mcptt_message *message = NULL;
    mcptt_error error;
    if (sim->options.starve)
        starve_reading(sim, wire, &options);
    if (mcptt_message_from_bytes(wire, strlen(wire), &options, &message, &error))
        broken(sim, "a message that was sent is unreadable: %s", error.message);
    else if (mcptt_message_defect(message))
        broken(sim, "a message that was sent has a defect: %s",
               mcptt_message_defect(message)->message);
    return message;
}

void take_event(struct sim *sim, struct node *node, const struct node *from, mcptt_event event,
                const char *label)
{
    event.size = sizeof event;
    mcptt_context context = context_for(sim, node, from, &event);
    mcptt_decision *decision = NULL;
    mcptt_error error;
    if (sim->options.reload)
        reload(sim, node);
    if (sim->options.starve)
        starve_decision(sim, node, &context, &event);
    mcptt_group_state before = node->group >= 0 ? group_state(node) : (mcptt_group_state){0};
    if (mcptt_decide(node->session, &context, &event, &decision, &error)) {
        broken(sim, "deciding on \"%s\" fails: %s", label, error.message);
        return;
    }
    if (commit_with_copy(sim, node->session, decision, &error))
        broken(sim, "the commit of \"%s\" fails: %s", label, error.message);

    log_decision(sim, (struct hop){sim->now, from, node}, label, decision);
    if (event.type == MCPTT_EVENT_COMMAND && !sim->options.signs_on)
        note_command(sim, node->user, &event, decision);
    if (sim->is_forged)
        check_forgery(sim, node, before, decision);
    if (node->group >= 0) {
        check_authority(sim, node, before, &event);
        if (!sim->options.signs_on)
            note_at_focus(sim, node, before, &event, decision);
    }
    carry_out_all(sim, node, decision);
    mcptt_decision_free(decision);
}
