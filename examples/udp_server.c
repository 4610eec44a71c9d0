/* A participating and a controlling function on UDP, for two users and their group.
 *
 *     cc udp_server.c $(pkg-config --cflags --libs mcptt-host) -o udp_server
 *     ./udp_server 5060
 *
 * It knows each device by its address: the first user's is at the next port, the second's at the
 * one after that. Authenticate them, before you listen anywhere but on loopback. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp) */

#include <mcptt/host.h>

#include <arpa/inet.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

#define GROUP "sip:fireground@mcptt.example.org"
#define RIGHTS                                                                                     \
    (MCPTT_ALLOW_PREARRANGED_CALL | MCPTT_ALLOW_PRIVATE_CALL | MCPTT_ALLOW_INITIATE |              \
     MCPTT_ALLOW_JOIN | MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_CANCEL_EMERGENCY)
enum {
    USERS = 2
};

static const mcptt_user users[USERS] = {{sizeof *users, "sip:dispatch@mcptt.example.org",
                                         .allow = RIGHTS, .access_token = "token-of-dispatch"},
                                        {sizeof *users, "sip:engine1@mcptt.example.org",
                                         .allow = RIGHTS, .access_token = "token-of-engine1"}};

static const mcptt_user *find_user(void *group, const char *id)
{
    (void)group;
    for (int i = 0; i < USERS; i++)
        if (strcmp(users[i].mcptt_id, id) == 0)
            return &users[i];
    return NULL;
}

static const mcptt_user *check_token(void *group, const char *token, const char *public_id)
{
    const mcptt_user *user = find_user(group, public_id);
    return user && strcmp(user->access_token, token) == 0 ? user : NULL;
}

static const mcptt_group *find_group(void *group, const char *id)
{
    return strcmp(id, GROUP) == 0 ? group : NULL;
}

static uint64_t now_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static void receive(mcptt_host *host, int udp, int port)
{
    char bytes[65536];
    char source[32];
    struct sockaddr_in from = {0};
    ssize_t size =
        recvfrom(udp, bytes, sizeof bytes, 0, (struct sockaddr *)&from, &(socklen_t){sizeof from});
    int device = ntohs(from.sin_port) - port - 1;
    if (size <= 0 || device < 0 || device >= USERS)
        return;
    snprintf(source, sizeof source, "127.0.0.1:%d", ntohs(from.sin_port));
    mcptt_input input = {sizeof input,
                         now_ms(),
                         {bytes, (size_t)size},
                         .sender = MCPTT_SENDER_CLIENT,
                         .asserted_identity = users[device].mcptt_id,
                         .source = source};
    mcptt_error error;
    if (mcptt_host_take(host, &input, &error))
        fprintf(stderr, "%s: %s\n", source, error.message);
}

/* A next hop is a user's identity, or a URI with their device's address. */
static void transmit(mcptt_host *host, int udp, int port, const mcptt_packet *packet)
{
    const char *address = strstr(packet->next_hop, "127.0.0.1:");
    const mcptt_user *user = find_user(NULL, packet->next_hop);
    long device = address ? strtol(strchr(address, ':') + 1, NULL, 10) - port - 1 : -1;
    device = user ? user - users : device;
    struct sockaddr_in to = {
        AF_INET, htons((uint16_t)(port + 1 + device)), {htonl(INADDR_LOOPBACK)}};
    if (device < 0 || device >= USERS ||
        sendto(udp, packet->wire.data, packet->wire.size, 0, (struct sockaddr *)&to, sizeof to) < 0)
        mcptt_host_undeliverable(host, packet->transaction, 480, NULL);
}

static void serve(mcptt_host *host, int udp, int port)
{
    for (;;) {
        uint64_t now = now_ms();
        uint64_t wait_ms = mcptt_host_deadline(host) > now ? mcptt_host_deadline(host) - now : 0;
        if (!wait_ms)
            mcptt_host_tick(host, now, NULL);
        else if (poll(&(struct pollfd){udp, POLLIN}, 1, wait_ms < 60000 ? (int)wait_ms : 60000) > 0)
            receive(host, udp, port);
        /* A media plane would take the outputs that have an action. */
        for (const mcptt_output *out; (out = mcptt_host_next(host));) {
            if (out->packet)
                transmit(host, udp, port, out->packet);
            else if (out->failure)
                fprintf(stderr, "%s\n", out->failure->message);
            else if (out->kind == MCPTT_OUTPUT_DECISION)
                fprintf(stderr, "%s [%s] %s\n", out->owner, out->decision->clause,
                        out->decision->reason);
        }
    }
}

int main(int argc, char **argv)
{
    int port = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 5060;
    int udp = socket(AF_INET, SOCK_DGRAM, 0);
    struct sockaddr_in local = {AF_INET, htons((uint16_t)port), {htonl(INADDR_LOOPBACK)}};
    char contact[32];
    snprintf(contact, sizeof contact, "127.0.0.1:%d", port);
    mcptt_config config = {sizeof config,
                           "mcptt.example.org",
                           contact,
                           .originating = "sip:originating@mcptt.example.org",
                           .terminating = "sip:terminating@mcptt.example.org",
                           .controlling = "sip:controlling@mcptt.example.org"};
    mcptt_context context = {sizeof context, &config, .media_address = "127.0.0.1",
                             .first_port = 20000, .port_count = 1000};
    if (bind(udp, (struct sockaddr *)&local, sizeof local) ||
        getrandom(context.random, 16, 0) != 16)
        return perror(contact), 1;

    mcptt_error error;
    mcptt_group *group = NULL;
    mcptt_group_config fireground = {sizeof fireground, GROUP, .allow = RIGHTS,
                                     .type = MCPTT_CALL_PREARRANGED};
    mcptt_result result = mcptt_group_new(&fireground, NULL, &group, &error);
    for (int i = 0; i < USERS && !result; i++)
        result = mcptt_group_set_member(group,
                                        &(mcptt_member){sizeof(mcptt_member), users[i].mcptt_id,
                                                        .allow = RIGHTS,
                                                        .flags = MCPTT_MEMBER_PUBLISHES},
                                        &error);
    mcptt_host *host = NULL;
    mcptt_directory directory = {sizeof directory, group, find_user, NULL, check_token, find_group};
    if (result ||
        mcptt_host_new(&(mcptt_host_config){sizeof(mcptt_host_config), &context, &directory}, &host,
                       &error))
        return fprintf(stderr, "%s\n", error.message), 1;
    fprintf(stderr, "listening on %s\n", contact);
    serve(host, udp, port);
}
