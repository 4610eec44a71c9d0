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
    party->role = role;
    party->user = known;
    snprintf(party->contact, sizeof party->contact, "%s.example.org", name);
    party->host.world = network->world;
    party->host.contact = party->contact;
    party->host.seeded = true;
    party->host.seed = seeded_next(&network->seed);
    network->world->config.stack_duties |= MCPTT_STACK_HOLDS_CANCEL;
    network->parties[network->party_count++] = party;
    return party;
}

void network_clear(struct network *network)
{
    while (network->party_count) {
        struct party *party = network->parties[--network->party_count];
        host_clear(&party->host);
        free(party);
    }
    while (network->packets) {
        struct packet *packet = network->packets;
        network->packets = packet->next;
        free(packet);
    }
    while (network->timers) {
        struct running_timer *timer = network->timers;
        network->timers = timer->next;
        free(timer);
    }
    ladder_clear(&network->ladder);
}

size_t party_count(const struct party *party, mcptt_count what)
{
    size_t count = 0;
    const struct host_session *entry = NULL;
    for (void *cursor = NULL; (entry = host_session_next(&party->host, &cursor));)
        count += mcptt_session_count(entry->session, what);
    return count;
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

static bool send_sip(struct network *network, struct party *from, uint32_t session,
                     const mcptt_send *send)
{
    size_t size = 0;
    char *wire = host_write(send, from->contact, &size);
    if (!wire)
        return host_no_memory(&network->error);
    struct party *to = network_receiver(network, from, send, (mcptt_text){wire, size});
    struct packet *packet = to ? launch(network, from, to, size) : NULL;
    if (packet) {
        packet->session = session;
        packet->send_id = send->id;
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

static bool set_timer(struct network *network, struct party *party, uint32_t session,
                      const mcptt_timer *timer)
{
    uint64_t due_ms = network->now_ms + timer->duration_ms;
    struct running_timer **link = &network->timers;
    if (!timer->start) {
        while (*link &&
               ((*link)->party != party || (*link)->session != session || (*link)->id != timer->id))
            link = &(*link)->next;
        struct running_timer *stopped = *link;
        *link = stopped ? stopped->next : NULL;
        free(stopped);
        return true;
    }
    while (*link && (*link)->due_ms <= due_ms)
        link = &(*link)->next;
    struct running_timer *started = malloc(sizeof *started);
    if (!started)
        return host_no_memory(&network->error);
    *started = (struct running_timer){*link, party, session, timer->id, due_ms};
    snprintf(started->name, sizeof started->name, "%s", timer->name);
    *link = started;
    return true;
}

static bool carry_out(struct network *network, struct party *party,
                      const struct host_session *session, const mcptt_action *action)
{
    const mcptt_media *media = action->media;
    if (action->send)
        return send_sip(network, party, session->number, action->send);
    if (action->timer)
        return set_timer(network, party, session->number, action->timer);
    if (media && party->user && media->op == MCPTT_MEDIA_START)
        *leg_on_port(party, media->local_speech_port) = action->leg;
    if (media && !party->user &&
        (media->op == MCPTT_MEDIA_CONNECT || media->op == MCPTT_MEDIA_DISCONNECT))
        return send_mcpc(network, party, session->user, media);
    return true;
}

static bool take_step(struct network *network, struct party *party, struct host_session *session,
                      const mcptt_event *event, struct rung rung)
{
    struct host_step step;
    if (!session ||
        !host_decide(&party->host, session, event, network->now_ms, &step, &network->error))
        return false;
    bool ok = network_record(network, &rung, step.decision);
    for (size_t i = 0; ok && i < step.decision->action_count; i++)
        ok = carry_out(network, party, session, step.decision->actions[i]);
    host_step_end(&party->host, &step);
    return ok;
}

bool network_tell(struct network *network, struct party *party, struct host_session *session,
                  const mcptt_event *event, const char *label)
{
    return take_step(network, party, session, event, rung_of_event(party, event, label));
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
    to->host.sender =
        packet->from->role == MCPTT_ROLE_CLIENT ? MCPTT_SENDER_CLIENT : MCPTT_SENDER_SERVER;
    struct host_session *session =
        to->user ? host_session(&to->host, to->role, to->user->id, &network->error)
                 : host_route(&to->host, to->role, message, &network->error);
    bool ok = take_step(network, to, session, &event, rung_of_packet(packet, message));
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

bool network_fire(struct network *network)
{
    if (!network->timers)
        return host_fail(&network->error, "no timer runs");
    struct running_timer timer = *network->timers;
    free(network->timers);
    network->timers = timer.next;
    if (timer.due_ms > network->now_ms)
        network->now_ms = timer.due_ms;
    struct host_session *session = host_session_numbered(&timer.party->host, timer.session);
    if (!session)
        return host_fail(&network->error, "%s has outlived its session", timer.name);
    mcptt_event event = {.size = sizeof event, .type = MCPTT_EVENT_TIMER, .timer_id = timer.id};
    return network_tell(network, timer.party, session, &event, timer.name);
}
