#include "network/network.h"

#include <stdlib.h>
#include <string.h>

enum {
    HOP_MS = 5,
    MOST_HOPS = 1000000
};

struct party *network_add(struct network *network, const char *name, const char *label,
                          mcptt_role role, const char *user)
{
    const char *kind = role_is_device(role) ? mcptt_role_name(role) : "function";
    const struct world_user *known = world_user(network->world, user);
    if (role_is_device(role) && !known) {
        host_fail(&network->error, "%s is no user of the world", name);
        return NULL;
    }
    struct party *party = calloc(1, sizeof *party);
    if (!party || !ladder_add_lane(&network->ladder, label, kind)) {
        free(party);
        host_fail(&network->error, "there is no room for %s", name);
        return NULL;
    }
    party->lane = network->party_count;
    party->network = network;
    party->role = role;
    party->host.find_hop = network->is_protected ? network_hop : NULL;
    party->user = known;
    snprintf(party->contact, sizeof party->contact, "%s.example.org", name);
    party->host.world = network->world;
    party->host.contact = party->contact;
    party->host.seeded = true;
    party->host.seed = seeded_next(&network->seed);
    network->world->config.stack_duties |= MCPTT_STACK_HOLDS_CANCEL;
    network->parties[network->party_count++] = party;
    if (network->is_protected && !network_make_keys(network, party))
        return NULL;
    mcptt_host_config config = {.owner = known ? known->id : NULL,
                                .role = role,
                                .own_duties = MCPTT_OWN_TRANSACTIONS | MCPTT_OWN_REPEATS};
    return host_open(&party->host, config, &network->error) ? party : NULL;
}

void network_clear(struct network *network)
{
    while (network->party_count) {
        struct party *party = network->parties[--network->party_count];
        host_close(&party->host);
        free(party);
    }
    while (network->packets) {
        struct packet *packet = network->packets;
        network->packets = packet->next;
        free(packet);
    }
    ladder_clear(&network->ladder);
}

/* The link that points to `packet`; for NULL, the end of the list. */
static struct packet **link_to(struct network *network, const struct packet *packet)
{
    struct packet **link = &network->packets;
    while (*link != packet)
        link = &(*link)->next;
    return link;
}

static struct packet *launch(struct network *network, struct party *from, struct party *to,
                             size_t text_size)
{
    struct packet *packet = calloc(1, sizeof *packet + text_size);
    if (!packet) {
        host_no_memory(&network->error);
        return NULL;
    }
    packet->from = from;
    packet->to = to;
    *link_to(network, NULL) = packet;
    return packet;
}

static bool send_sip(struct network *network, struct party *from, const mcptt_send *send)
{
    size_t size = 0;
    char *wire = host_write(send, from->contact, &size);
    if (!wire)
        return host_no_memory(&network->error);
    struct party *to = network_receiver(network, from, send);
    struct packet *packet = to ? launch(network, from, to, size) : NULL;
    if (packet) {
        packet->in_dialog = send->in_dialog;
        packet->wire = (mcptt_text){memcpy(packet->text, wire, size), size};
    }
    free(wire);
    return packet != NULL;
}

static uint32_t *leg_on_port(struct party *client, uint16_t port)
{
    return &client->leg_on_ports[(size_t)port / 4 % COUNT_OF(client->leg_on_ports)];
}

static bool send_mcpc(struct network *network, struct party *from, const struct world_user *user,
                      const mcptt_media *media)
{
    struct party *to = network_device(network, user);
    if (!to)
        return host_fail(&network->error, "%s sends MCPC to a user with no client", from->contact);
    const char *texts[] = {media->group, media->user, media->session_identity, media->warning_text};
    size_t size = 0;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        size += text_from(texts[i]).size + 1;
    struct packet *packet = launch(network, from, to, size);
    if (!packet)
        return false;
    char *room = packet->text;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        size = text_from(texts[i]).size + 1;
        texts[i] = texts[i] ? memcpy(room, texts[i], size) : NULL;
        room += size;
    }
    packet->event = (mcptt_event){
        .size = sizeof packet->event,
        .type = media->op == MCPTT_MEDIA_CONNECT ? MCPTT_EVENT_MEDIA_CONNECT
                                                 : MCPTT_EVENT_MEDIA_DISCONNECT,
        .leg = *leg_on_port(to, media->remote_speech_port),
        .call_type = media->call_type,
        .target = texts[0],
        .user = texts[1],
        .session_identity = texts[2],
        .warning_text = texts[3],
    };
    return true;
}

static bool carry_out(struct network *network, struct party *party, const mcptt_output *output)
{
    const mcptt_action *action = output->action;
    const mcptt_media *media = action->media;
    if (action->send)
        return send_sip(network, party, action->send);
    if (media && party->user && media->op == MCPTT_MEDIA_START)
        *leg_on_port(party, media->local_speech_port) = action->leg;
    if (media && !party->user &&
        (media->op == MCPTT_MEDIA_CONNECT || media->op == MCPTT_MEDIA_DISCONNECT))
        return send_mcpc(network, party, world_user(network->world, output->owner), media);
    return true;
}

static bool take_outputs(struct network *network, struct party *party, struct rung rung)
{
    for (const mcptt_output *output; (output = host_next(&party->host));) {
        if (output->failure)
            return host_fail(&network->error, "%s", output->failure->message);
        if (output->timer && strcmp(output->timer, rung.label) != 0)
            return host_fail(&network->error, "%s is due before %s", output->timer, rung.label);
        /* A routing key has passed between two sessions of this party, which is no message. */
        if (!output->action && output->event && output->event->type == MCPTT_EVENT_IDENTITY_LOST)
            continue;
        if (output->event && output->event->message) /* which is plain now */
            rung.priority = priority_shown(output->event->message);
        if (output->action ? !carry_out(network, party, output)
                           : !network_record(network, &rung, output->decision))
            return false;
    }
    return true;
}

bool network_tell(struct network *network, struct party *party, const char *owner,
                  const mcptt_event *event, const char *label)
{
    return host_take(&party->host,
                     (mcptt_input){.now_ms = network->now_ms, .event = event, .owner = owner},
                     &network->error) &&
           take_outputs(network, party, rung_of_event(party, event, label));
}

void network_take(struct network *network, const struct packet *packet)
{
    *link_to(network, packet) = packet->next;
}

bool network_deliver(struct network *network, const struct packet *packet)
{
    struct party *to = packet->to;
    mcptt_event event = packet->event;
    mcptt_message *message = NULL;
    if (packet->wire.size) {
        if (mcptt_message_from_bytes(packet->wire.data, packet->wire.size, NULL, &message,
                                     &network->error))
            return false;
        event = (mcptt_event){.size = sizeof event, .message = message};
    }
    mcptt_input input = {.now_ms = network->now_ms,
                         .event = &event,
                         .sender = packet->from->role == MCPTT_ROLE_CLIENT ? MCPTT_SENDER_CLIENT
                                                                           : MCPTT_SENDER_SERVER};
    network->sender = packet->from;
    bool ok = host_take(&to->host, input, &network->error) &&
              take_outputs(network, to, rung_of_packet(packet, message));
    mcptt_message_free(message);
    return ok;
}

bool network_settle(struct network *network)
{
    for (size_t hops = 0; network->packets; hops++) {
        if (hops == MOST_HOPS)
            return host_fail(&network->error, "messages go round without end");
        struct packet *packet = network->packets;
        network_take(network, packet);
        network->now_ms += HOP_MS;
        bool ok = network_deliver(network, packet);
        free(packet);
        if (!ok)
            return false;
    }
    return true;
}

bool network_fire(struct network *network, const char *name)
{
    struct party *first = NULL;
    uint64_t due_ms = UINT64_MAX;
    for (size_t i = 0; i < network->party_count; i++) {
        uint64_t own_ms = mcptt_host_deadline(network->parties[i]->host.library);
        first = own_ms < due_ms ? network->parties[i] : first;
        due_ms = own_ms < due_ms ? own_ms : due_ms;
    }
    if (!first)
        return host_fail(&network->error, "no timer runs");
    if (due_ms > network->now_ms)
        network->now_ms = due_ms;
    return !mcptt_host_tick(first->host.library, network->now_ms, &network->error) &&
           take_outputs(network, first, rung_of_event(first, &(mcptt_event){0}, name));
}
