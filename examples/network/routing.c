/* The SIP core's part: which party a message reaches. */
#include "host/hops.h"
#include "network/network.h"

#include <stdlib.h>
#include <string.h>

struct party *network_device(const struct network *network, const struct world_user *user)
{
    for (size_t i = 0; user && i < network->party_count; i++)
        if (network->parties[i] && network->parties[i]->user == user)
            return network->parties[i];
    return NULL;
}

/* The party whose host a URI or a Via names, or the device with that identity. */
static struct party *party_at(const struct network *network, const char *address)
{
    const char *host = address + strcspn(address, "@ ");
    host = *host ? host + 1 : address + strcspn(address, ":") + (strchr(address, ':') != NULL);
    mcptt_text name = {host, strcspn(host, ":;>?")};
    for (size_t i = 0; i < network->party_count; i++)
        if (text_is(name, network->parties[i]->contact) ||
            text_is(text_from(address), network->parties[i]->host.public_id
                                            ? network->parties[i]->host.public_id
                                            : "-"))
            return network->parties[i];
    return NULL;
}

static struct party *first_of(const struct network *network, mcptt_role role)
{
    for (size_t i = 0; i < network->party_count; i++)
        if (network->parties[i] && network->parties[i]->role == role)
            return network->parties[i];
    return NULL;
}

/* Stands in for what a controlling function knows of each member's participating function. */
static const struct world_user *called_user(const struct network *network, const mcptt_send *send)
{
    size_t size = 0;
    char *wire = host_write(send, "core.example.org", &size);
    mcptt_message *message = NULL;
    mcptt_message_from_bytes(wire, wire ? size : 0, NULL, &message, NULL);
    mcptt_message *plain =
        message && network->is_protected ? world_reveal(network->world, message, NULL) : NULL;
    const mcptt_value *called =
        message ? mcptt_message_info(plain ? plain : message, "mcptt-request-uri") : NULL;
    const struct world_user *user = world_user(network->world, called ? called->text : NULL);
    mcptt_message_free(plain);
    mcptt_message_free(message);
    free(wire);
    return user;
}

/* A request to a public service identity. */
static struct party *server_for(struct network *network, const struct party *from,
                                const char *address, const mcptt_send *send)
{
    if (from->home)
        return from->home;
    if ((from->role == MCPTT_ROLE_PARTICIPATING || from->role == MCPTT_ROLE_IWF) &&
        !text_is(text_from(network->world->config.terminating), address))
        return first_of(network, MCPTT_ROLE_CONTROLLING);
    struct party *device = network_device(network, called_user(network, send));
    if (!device)
        return first_of(network, MCPTT_ROLE_PARTICIPATING);
    return device->home ? device->home : device;
}

static bool is_invite_of(mcptt_text wire, mcptt_text call_id)
{
    mcptt_message *message = NULL;
    if (wire.size < strlen("INVITE") || memcmp(wire.data, "INVITE", strlen("INVITE")) != 0 ||
        mcptt_message_from_bytes(wire.data, wire.size, NULL, &message, NULL))
        return false;
    mcptt_text own = mcptt_message_header(message, "Call-ID")->value;
    bool is_same = own.size == call_id.size && memcmp(own.data, call_id.data, own.size) == 0;
    mcptt_message_free(message);
    return is_same;
}

/* A CANCEL goes the way that its INVITE has gone (RFC 3261 9.1). */
static struct party *invited_party(const struct network *network, const struct party *from,
                                   const mcptt_send *cancel)
{
    mcptt_header header = {.value = text_from("")};
    for (mcptt_text lines = cancel->dialog_headers;
         mcptt_header_next(&lines, &header) && !text_is(header.name, "Call-ID");)
        continue;
    for (const struct packet *packet = network->packets; packet; packet = packet->next)
        if (packet->from == from && is_invite_of(packet->wire, header.value))
            return packet->to;
    for (const struct rung *rung = network->ladder.rungs;
         rung < network->ladder.rungs + network->ladder.rung_count; rung++)
        if (rung->from == from->lane && is_invite_of(rung->wire, header.value))
            return network->parties[rung->to];
    return NULL;
}

struct party *network_receiver(struct network *network, const struct party *from,
                               const mcptt_send *send)
{
    mcptt_text hop = send->next_hop;
    mcptt_header header;
    for (mcptt_text lines = send->dialog_headers; !hop.size && mcptt_header_next(&lines, &header);)
        if (text_is(header.name, "Via"))
            hop = header.value;
    char address[512];
    snprintf(address, sizeof address, "%.*s", TEXT_ARGS(hop));
    struct party *to =
        send->cancels ? invited_party(network, from, send) : party_at(network, address);
    if (!to)
        to = network_device(network, world_user_at(network->world, address));
    if (!to && !send->status && !send->in_dialog)
        to = server_for(network, from, address, send);
    if (!to)
        host_fail(&network->error, "%s sends to %s, where no party is", from->contact, address);
    return to;
}
