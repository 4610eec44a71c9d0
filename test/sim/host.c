/* The host library at each site, and what its caller does. Timers, repeats and transactions are the
 * simulator's own, so that it can check them and make them fail. */
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static mcptt_sender sender_of(const struct node *from)
{
    if (!from)
        return MCPTT_SENDER_UNKNOWN;
    return from->role == MCPTT_ROLE_CLIENT ? MCPTT_SENDER_CLIENT : MCPTT_SENDER_SERVER;
}

static struct sim *sim_of(void *site)
{
    return ((struct site *)site)->sim;
}

static const mcptt_user *find_user(void *site, const char *mcptt_id)
{
    struct sim *sim = sim_of(site);
    ptrdiff_t device = (struct site *)site - sim->sites;
    int user = index_of(user_ids, USERS, mcptt_id);
    if (device < USERS)
        return &sim->own[device];
    return user < 0 ? NULL : &sim->served[user];
}

static const mcptt_user *find_caller(void *site, const char *public_id)
{
    int device = index_of(public_ids, USERS, public_id);
    return device < 0 ? NULL : &sim_of(site)->served[user_at(sim_of(site), device)];
}

static const mcptt_user *check_token(void *site, const char *token, const char *public_id)
{
    (void)public_id;
    return find_user(site, token);
}

static const mcptt_group *find_group(void *site, const char *id)
{
    int group = index_of(group_ids, GROUPS, id);
    if (group < 0)
        return strcmp(id, alias_id) != 0 ? NULL : sim_of(site)->alias;
    return sim_of(site)->groups[group];
}

static struct node *node_of(struct site *site, const mcptt_session *session)
{
    struct sim *sim = site->sim;
    mcptt_role role = mcptt_session_role(session);
    const char *owner = mcptt_session_owner(session);
    int user = index_of(user_ids, USERS, owner);
    int group = index_of(group_ids, GROUPS, owner);
    if (site - sim->sites < USERS)
        return device_of(sim, (int)(site - sim->sites));
    if (user >= 0)
        return server_of(sim, user);
    return group >= 0 && role == MCPTT_ROLE_CONTROLLING ? focus_of(sim, group)
                                                        : spare_node(sim, role, owner);
}

static void complete(void *site, const mcptt_session *session, const mcptt_event *event,
                     mcptt_context *context)
{
    struct sim *sim = sim_of(site);
    struct node *node = sim->step.node = node_of(site, session);
    context->overloaded = node->overloaded;
    context->media_address = node->site->context.media_address;
    if (sim->alias && context->group == sim->alias)
        context->matching_users = alias_holders();
    sim->step.before = node->group >= 0 ? group_state(node) : (mcptt_group_state){0};
    if (sim->options.starve)
        starve_decision(sim, node, context, event);
    mcptt_session_free(sim->step.copy);
    sim->step.copy = sim->options.reload || sim->options.starve
                         ? follow_with_copy(sim, session, context, event)
                         : NULL;
}

void open_site(struct sim *sim, struct site *site, mcptt_role role, uint16_t first_port)
{
    static const mcptt_credentials credentials = {sizeof credentials, "user", {"secret", 6}};
    mcptt_host_free(site->host);
    *site = (struct site){sim,
                          NULL,
                          {.size = sizeof site->context,
                           .config = &sim->config,
                           .media_address = "127.0.0.1",
                           .first_port = first_port,
                           .port_count = site - sim->sites < USERS ? DEVICE_PORTS : SERVER_PORTS,
                           .credentials = role == MCPTT_ROLE_CLIENT ? &credentials : NULL}};
    memset(&sim->port_taken[first_port / 4], 0, site->context.port_count / 4);
    memset(&sim->port_lent[first_port / 4], 0, site->context.port_count / 4);
    sim->entropy = sim->entropy * 0x100000001b3U + 1;
    for (size_t i = 0; i < sizeof sim->entropy; i++)
        site->context.random[i] = (uint8_t)(sim->entropy >> (8 * i));
    mcptt_host_config config = {
        sizeof config,
        &site->context,
        &(mcptt_directory){sizeof(mcptt_directory), site, find_user, find_caller, check_token,
                           find_group, complete, .find_matching = users_meeting},
        .read_options = &(mcptt_read_options){sizeof(mcptt_read_options), &sim->allocator},
        .role = role,
        .own_duties = MCPTT_OWN_TRANSACTIONS | MCPTT_OWN_REPEATS | MCPTT_OWN_TIMERS};
    if (mcptt_host_new(&config, &site->host, NULL))
        abort();
}

static void find_session(struct node *node)
{
    if (mcptt_host_session(node->site->host,
                           mcptt_host_session_id(node->role, mcptt_session_owner(node->blank)),
                           &node->session, NULL))
        abort();
    node->session = node->session ? node->session : node->blank;
}

mcptt_result adopt(struct sim *sim, struct node *node, const void *saved, size_t size,
                   mcptt_error *error)
{
    mcptt_result result = mcptt_host_adopt(node->site->host, saved, size, sim->now, error);
    find_session(node);
    return result;
}

static void account_for_ports(struct sim *sim, struct node *node, const mcptt_media *media)
{
    bool taking = media->op == MCPTT_MEDIA_RESERVE;
    if (media->op == MCPTT_MEDIA_START)
        node->last_started_port = media->local_speech_port;
    if (!media->local_speech_port || (!taking && media->op != MCPTT_MEDIA_RELEASE))
        return;
    bool *taken = &sim->port_taken[media->local_speech_port / 4];
    if (*taken == taking && !sim->ports_unknown)
        broken(sim, "port %u is %s twice", media->local_speech_port, taking ? "taken" : "released");
    *taken = taking;
}

static void note_media(struct node *node, const mcptt_media *media)
{
    if (media->op == MCPTT_MEDIA_START || media->op == MCPTT_MEDIA_UPDATE ||
        media->op == MCPTT_MEDIA_CONNECT)
        node->media_priority = media->priority;
    if (media->op == MCPTT_MEDIA_UPDATE && media->remote_address)
        (void)snprintf(node->remote_address, sizeof node->remote_address, "%s",
                       media->remote_address);
}

static const char *hold(char *room, const char *text)
{
    return text && snprintf(room, sizeof((struct appointment *)0)->texts[0], "%s", text) >= 0
               ? room
               : NULL;
}

/* The device of that user that has the port. If none has it any longer, the user's first device. */
static struct node *device_at_port(struct sim *sim, int user, uint16_t port)
{
    for (int device = 0; device < USERS; device++)
        if (user_at(sim, device) == user && port >= sim->sites[device].context.first_port &&
            port < sim->sites[device].context.first_port + DEVICE_PORTS)
            return device_of(sim, device);
    return device_of(sim, user);
}

/* MCPC, which the media plane repeats until it is acknowledged. */
static void send_mcpc(struct sim *sim, struct node *server, uint32_t leg, const mcptt_media *media)
{
    struct node *device = device_at_port(sim, server->user, media->remote_speech_port);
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

void carry_out(struct sim *sim, struct node *node, const mcptt_action *action)
{
    if (sim->options.has_transient_calls && node->user >= 0 && node == device_of(sim, node->user))
        note_transient_action(sim, node->user, action);
    if (action->media)
        note_media(node, action->media);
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
    } else if (action->stop_repeating) {
        unschedule(sim, REPEAT, node, action->stop_repeating);
    } else if (action->media && (action->media->op == MCPTT_MEDIA_CONNECT ||
                                 action->media->op == MCPTT_MEDIA_DISCONNECT)) {
        send_mcpc(sim, node, action->leg, action->media);
    } else if (action->media) {
        account_for_ports(sim, node, action->media);
    }
}

static void digest(struct sim *sim, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        sim->digest = (sim->digest ^ (unsigned char)bytes[i]) * 0x100000001b3U;
}

static void log_hop(struct sim *sim, struct hop hop, const char *label)
{
    if (sim->failure[0]) /* the ladder ends where a rule was broken */
        return;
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

static void check_decision(struct sim *sim, const struct node *from, const mcptt_output *decided,
                           const char *label)
{
    struct node *node = sim->step.node;
    const mcptt_decision *decision = decided->decision;
    sim->step.subject = decision->subject;
    if (sim->step.copy && node->session != node->blank)
        check_copy(sim, sim->step.copy, node->session);
    for (size_t i = 0; i < decision->freed_port_count; i++)
        sim->port_lent[decision->freed_ports[i] / 4] = false;
    for (size_t i = 0; i < decision->taken_port_count; i++)
        sim->port_lent[decision->taken_ports[i] / 4] = true;
    if (!decided->session && (decision->bind_count || decision->taken_port_count))
        broken(sim, "a stranger's refusal leaves something behind");
    log_decision(sim, (struct hop){sim->now, from, node}, label, decision);
    if (decided->event->type == MCPTT_EVENT_COMMAND && node == device_of(sim, node->user) &&
        !sim->options.signs_on && !sim->options.has_transient_calls)
        note_command(sim, node->user, decided->event, decision);
    if (sim->is_forged)
        check_forgery(sim, node, sim->step.before, decision);
    if (node->group >= 0) {
        check_authority(sim, node, sim->step.before, decided->event);
        if (!sim->options.signs_on)
            note_at_focus(sim, node, sim->step.before, decided->event, decision);
    }
}

struct node *take_event(struct sim *sim, struct node *node, const struct node *from,
                        mcptt_event event, const char *label)
{
    const char *owner = mcptt_session_owner(node->blank);
    event.size = sizeof event;
    mcptt_input input = {sizeof input,
                         sim->now,
                         .event = &event,
                         .owner = *owner || !event.message ? owner : NULL,
                         .role = node->role,
                         .sender = sender_of(from),
                         .asserted_identity = sender_of(from) == MCPTT_SENDER_CLIENT
                                                  ? public_ids[from->user]
                                                  : NULL};
    mcptt_error error;
    if (mcptt_host_take(node->site->host, &input, &error))
        broken(sim, "deciding on \"%s\" fails: %s", label, error.message);
    for (const mcptt_output *output; (output = mcptt_host_next(node->site->host));) {
        if (output->failure) {
            broken(sim, "after \"%s\": %s", label, output->failure->message);
        } else if (output->action) {
            carry_out(sim, node, output->action);
        } else {
            node = sim->step.node;
            find_session(node);
            check_decision(sim, from, output, label);
        }
    }
    mcptt_session_free(sim->step.copy);
    sim->step.copy = NULL;
    sim->step.subject = NULL;
    if (sim->options.reload && node->session != node->blank)
        reload(sim, node);
    return node;
}
