/* The SIP core's part: which party a message reaches. */
#include "network/network.h"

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

/* A request to a public service identity. */
static struct party *server_for(struct network *network, const struct party *from,
                                const char *address, mcptt_text wire)
{
    if (from->home)
        return from->home;
    if ((from->role == MCPTT_ROLE_PARTICIPATING || from->role == MCPTT_ROLE_IWF) &&
        !text_is(text_from(network->world->config.terminating), address))
        return first_of(network, MCPTT_ROLE_CONTROLLING);
    mcptt_message *message = NULL;
    if (mcptt_message_from_bytes(wire.data, wire.size, NULL, &message, NULL))
        return NULL;
    const mcptt_value *called = mcptt_message_info(message, "mcptt-request-uri");
    struct party *device =
        network_device(network, world_user(network->world, called ? called->text : NULL));
    mcptt_message_free(message);
    if (!device)
        return first_of(network, MCPTT_ROLE_PARTICIPATING);
    return device->home ? device->home : device;
}

struct party *network_receiver(struct network *network, const struct party *from,
                               const mcptt_send *send, mcptt_text wire)
{
    mcptt_text hop = send->next_hop;
    mcptt_header header;
    for (mcptt_text lines = send->dialog_headers; !hop.size && mcptt_header_next(&lines, &header);)
        if (text_is(header.name, "Via"))
            hop = header.value;
    char address[512];
    snprintf(address, sizeof address, "%.*s", TEXT_ARGS(hop));
    struct party *to = party_at(network, address);
    if (!to)
        to = network_device(network, world_user_at(network->world, address));
    if (!to && !send->status && !send->in_dialog)
        to = server_for(network, from, address, wire);
    if (!to)
        host_fail(&network->error, "%s sends to %s, where no party is", from->contact, address);
    return to;
}
