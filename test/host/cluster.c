#include "cluster.h"

#include <stdlib.h>

static unsigned choose(struct cluster *cluster, unsigned count)
{
    cluster->random = cluster->random * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(cluster->random >> 33) % count;
}

static int number_after(const char *text, const char *mark)
{
    const char *at = strstr(text, mark);
    return at ? (int)strtol(at + strlen(mark), NULL, 10) : -1;
}

static const mcptt_user *find_user(void *data, const char *id)
{
    const struct cluster *cluster = data;
    int user = number_after(id, "sip:user");
    return user >= 0 && user < MOST_USERS ? &cluster->users[user] : NULL;
}

static const mcptt_user *check_token(void *cluster, const char *token, const char *public_id)
{
    (void)public_id;
    return find_user(cluster, token);
}

static const mcptt_group *find_group(void *data, const char *id)
{
    const struct cluster *cluster = data;
    if (strcmp(id, STATION) == 0)
        return cluster->groups[1];
    return strcmp(id, FIREGROUND) == 0 ? cluster->groups[0] : NULL;
}

static const mcptt_hop *find_hop(void *data, const mcptt_neighbour *neighbour)
{
    const struct cluster *cluster = data;
    int user =
        neighbour->has_csk && neighbour->user ? number_after(neighbour->user, "sip:user") : -1;
    if (user < 0 || user >= DEVICES)
        return NULL;
    return neighbour->role == MCPTT_ROLE_CLIENT ? cluster->at_device[user]
                                                : cluster->at_nodes[user];
}

static void *allocate(void *data, size_t bytes)
{
    struct cluster *cluster = data;
    return cluster->fail_after >= 0 && cluster->fail_after-- == 0 ? NULL : malloc(bytes);
}

static void release(void *cluster, void *memory)
{
    (void)cluster;
    free(memory);
}

static void open_site(struct cluster *cluster, struct site *site, const char *contact,
                      mcptt_host_config config)
{
    mcptt_host_free(site->host);
    site->cluster = cluster;
    if (!site->config.size) {
        site->config = (mcptt_config){sizeof site->config,
                                      "mcptt.example.org",
                                      contact,
                                      ORIGINATING,
                                      TERMINATING,
                                      .controlling = CONTROLLING,
                                      .emergency_priority = "mcpttp.15",
                                      .rejoin_time_s = 60};
        site->context =
            (mcptt_context){sizeof site->context, &site->config, .media_address = "127.0.0.1",
                            .first_port = 20000, .port_count = 4000};
    }
    for (size_t i = 0; i < sizeof site->context.random; i++)
        site->context.random[i] = (uint8_t)choose(cluster, 256);
    config.size = sizeof config;
    config.context = &site->context;
    mcptt_directory directory = {
        sizeof directory, cluster,    find_user, find_user,
        check_token,      find_group, NULL,      cluster->filter ? find_hop : NULL};
    config.directory = &directory;
    config.filter = cluster->filter;
    memcpy(config.iv_seed, site->context.random, sizeof config.iv_seed);
    assert_int_equal(mcptt_host_new(&config, &site->host, NULL), MCPTT_OK);
}

void restart_node(struct cluster *cluster, int node)
{
    mcptt_read_options options = {sizeof options, &cluster->allocator};
    open_site(cluster, &cluster->nodes[node], SERVER_ADDRESS,
              (mcptt_host_config){.store = cluster->has_store ? &cluster->store.public : NULL,
                                  .read_options = &options,
                                  .cache_bytes = node ? 4096 : 0});
}

static void cluster_free(void *data)
{
    struct cluster *cluster = data;
    for (int i = 0; i < NODES; i++)
        mcptt_host_free(cluster->nodes[i].host);
    for (int i = 0; i < DEVICES; i++)
        mcptt_host_free(cluster->devices[i].host);
    for (size_t i = 0; i < LENGTH(cluster->groups); i++)
        mcptt_group_free(cluster->groups[i]);
    store_close(&cluster->store);
    free(cluster);
}

static void race(void *data);

struct cluster *cluster_new(bool has_store, int members)
{
    const uint64_t everything = MCPTT_ALLOW_RESTRICT_FAILURE_REASON - 1;
    struct cluster *cluster = until_test_ends(calloc(1, sizeof *cluster), cluster_free);
    cluster->has_store = has_store;
    cluster->allocator = (mcptt_allocator){sizeof cluster->allocator, allocate, release, cluster};
    cluster->fail_after = -1;
    cluster->now_ms = 1000;
    store_open(&cluster->store);
    cluster->store.before_write = race;
    cluster->store.user = cluster;
    for (int i = 0; i < MOST_USERS; i++)
        cluster->users[i] = (mcptt_user){sizeof(mcptt_user),
                                         text("sip:user%d@mcptt.example.org", i),
                                         text("sip:user%d@ims.example.org", i),
                                         text("urn:uuid:%d", i),
                                         .allow = everything,
                                         .answer_mode = MCPTT_ANSWER_AUTO};
    for (int group = 0; group < 2; group++) {
        mcptt_group_config config = {sizeof config, group ? STATION : FIREGROUND,
                                     .allow = everything,
                                     .type = group ? MCPTT_CALL_CHAT : MCPTT_CALL_PREARRANGED};
        mcptt_group_new(&config, NULL, &cluster->groups[group], NULL);
        for (int i = 0; i < members; i++)
            mcptt_group_set_member(cluster->groups[group],
                                   &(mcptt_member){sizeof(mcptt_member), cluster->users[i].mcptt_id,
                                                   .allow = everything,
                                                   .flags = MCPTT_MEMBER_AFFILIATED},
                                   NULL);
    }
    protect_cluster(cluster, NULL);
    return cluster;
}

void protect_cluster(struct cluster *cluster, const mcptt_filter *filter)
{
    cluster->filter = filter;
    for (int i = 0; i < (cluster->has_store ? NODES : 1); i++)
        restart_node(cluster, i);
    for (int i = 0; i < DEVICES; i++)
        open_site(
            cluster, &cluster->devices[i], text("127.0.0.1:%d", 6000 + i),
            (mcptt_host_config){.owner = cluster->users[i].mcptt_id, .role = MCPTT_ROLE_CLIENT});
}

static bool is_node(const struct site *site)
{
    return site < site->cluster->devices;
}

static void transmit(struct site *site, const mcptt_packet *packet)
{
    struct cluster *cluster = site->cluster;
    int port = number_after(packet->next_hop, "127.0.0.1:");
    struct datagram datagram = {NULL,
                                cluster->now_ms + 5,
                                is_node(site) ? -1 : (int)(site - cluster->devices),
                                port < 0 ? number_after(packet->next_hop, "sip:user") : port - 6000,
                                text("%s", packet->next_hop),
                                packet->transaction,
                                text("%.*s", (int)packet->wire.size, packet->wire.data)};
    if (is_node(site)) {
        datagram.next = cluster->sent;
        cluster->sent = memcpy(zeroed(sizeof datagram), &datagram, sizeof datagram);
        datagram.next = NULL;
    } else {
        datagram.to = -1;
    }
    if (cluster->holds_packets || datagram.to >= DEVICES || (is_node(site) && datagram.to < 0) ||
        choose(cluster, 100) < cluster->loss)
        return;
    struct datagram **link = &cluster->in_flight;
    while (*link)
        link = &(*link)->next;
    *link = memcpy(zeroed(sizeof datagram), &datagram, sizeof datagram);
}

static void account_for_ports(struct cluster *cluster, const mcptt_decision *decision)
{
    for (size_t i = 0; i < decision->freed_port_count; i++)
        cluster->port_taken[decision->freed_ports[i] / 4] = false;
    for (size_t i = 0; i < decision->taken_port_count; i++) {
        bool *taken = &cluster->port_taken[decision->taken_ports[i] / 4];
        assert_false(*taken && !cluster->deaths && !cluster->die_at_write);
        *taken = true;
        cluster->ports_taken++;
    }
}

static bool dies(struct site *site)
{
    struct cluster *cluster = site->cluster;
    if (!is_node(site) || cluster->is_racing)
        return false;
    if (cluster->die_at_write && cluster->store.writes >= cluster->die_at_write) {
        cluster->die_at_write = SIZE_MAX;
        return true;
    }
    return choose(cluster, 100) < cluster->deaths;
}

void take_outputs(struct site *site)
{
    struct cluster *cluster = site->cluster;
    for (const mcptt_output *output; (output = mcptt_host_next(site->host));) {
        if (dies(site)) {
            restart_node(cluster, (int)(site - cluster->nodes));
            return;
        }
        if (output->packet)
            transmit(site, output->packet);
        if (output->failure)
            cluster->failure = text("%s", output->failure->message);
        if (output->kind == MCPTT_OUTPUT_DECISION && is_node(site))
            account_for_ports(cluster, output->decision);
    }
}

static mcptt_result receive_at(struct site *site, int device, const char *wire)
{
    struct cluster *cluster = site->cluster;
    cluster->store.now_ms = cluster->now_ms;
    mcptt_input input = {sizeof input,
                         cluster->now_ms,
                         {wire, strlen(wire)},
                         .sender = device < 0 ? MCPTT_SENDER_SERVER : MCPTT_SENDER_CLIENT,
                         .asserted_identity = device < 0 ? NULL : cluster->users[device].public_id,
                         .source =
                             device < 0 ? SERVER_ADDRESS : text("127.0.0.1:%d", 6000 + device)};
    input.sender = cluster->hides_senders ? MCPTT_SENDER_UNKNOWN : input.sender;
    mcptt_result result = mcptt_host_take(site->host, &input, NULL);
    take_outputs(site);
    return result;
}

mcptt_result give(struct cluster *cluster, int node, int device, const char *wire)
{
    return receive_at(&cluster->nodes[node], device, wire);
}

/* A third host deals with the next datagram while one is about to write. */
static void race(void *data)
{
    struct cluster *cluster = data;
    struct datagram *next = cluster->in_flight;
    if (cluster->is_racing || !next || next->to >= 0 || choose(cluster, 100) >= cluster->races)
        return;
    struct site first = cluster->nodes[0];
    mcptt_context context = first.context;
    context.random[0] = (uint8_t)choose(cluster, 256);
    context.random[1] = (uint8_t)choose(cluster, 256);
    context.random[2] ^= 1;
    mcptt_directory directory = {sizeof directory, cluster,     find_user,
                                 find_user,        check_token, find_group};
    mcptt_host_new(&(mcptt_host_config){sizeof(mcptt_host_config), &context, &directory,
                                        &cluster->store.public},
                   &cluster->nodes[0].host, NULL);
    cluster->in_flight = next->next;
    cluster->is_racing = true;
    give(cluster, 0, next->from, next->wire);
    cluster->is_racing = false;
    mcptt_host_free(cluster->nodes[0].host);
    cluster->nodes[0].host = first.host;
}

void command(struct cluster *cluster, int device, mcptt_command what, const char *target)
{
    mcptt_event event = {sizeof event, MCPTT_EVENT_COMMAND, .command = what, .target = target};
    if (target && strstr(target, "sip:user"))
        event.call_type = MCPTT_CALL_PRIVATE;
    mcptt_error error = {0};
    mcptt_host_take(cluster->devices[device].host,
                    &(mcptt_input){sizeof(mcptt_input), cluster->now_ms, .event = &event}, &error);
    assert_text(error.message, "");
    take_outputs(&cluster->devices[device]);
}

static void tick(struct site *site)
{
    while (site->host && mcptt_host_deadline(site->host) <= site->cluster->now_ms) {
        mcptt_error error;
        if (mcptt_host_tick(site->host, site->cluster->now_ms, &error))
            site->cluster->failure = text("%s", error.message);
        take_outputs(site);
    }
}

void run_for(struct cluster *cluster, uint64_t duration_ms)
{
    for (uint64_t end_ms = cluster->now_ms + duration_ms; cluster->now_ms < end_ms;) {
        cluster->store.now_ms = cluster->now_ms +=
            cluster->in_flight ? 5 : 50 - cluster->now_ms % 50;
        for (struct datagram *next;
             (next = cluster->in_flight) && next->at_ms <= cluster->now_ms;) {
            cluster->in_flight = next->next;
            if (next->to < 0)
                give(cluster, cluster->has_store ? (int)choose(cluster, NODES) : 0, next->from,
                     next->wire);
            else
                receive_at(&cluster->devices[next->to], -1, next->wire);
        }
        tick(&cluster->nodes[cluster->has_store ? choose(cluster, NODES) : 0]);
        for (int i = 0; i < DEVICES; i++)
            tick(&cluster->devices[i]);
    }
}

static const mcptt_session *session_of(mcptt_host *host, mcptt_role role, const char *owner)
{
    const mcptt_session *session = NULL;
    assert_int_equal(mcptt_host_session(host, mcptt_host_session_id(role, owner), &session, NULL),
                     MCPTT_OK);
    return session;
}

mcptt_client_state device_state(struct cluster *cluster, int device, const char *target)
{
    mcptt_client_state state = {sizeof state};
    mcptt_session_client_state(session_of(cluster->devices[device].host, MCPTT_ROLE_CLIENT,
                                          cluster->users[device].mcptt_id),
                               target, &state, NULL);
    return state;
}

mcptt_group_state focus_state(struct cluster *cluster, const char *group)
{
    mcptt_group_state state = {sizeof state};
    mcptt_session_group_state(session_of(cluster->nodes[0].host, MCPTT_ROLE_CONTROLLING, group),
                              &state, NULL);
    return state;
}

const char *take_sent(struct cluster *cluster)
{
    const char *names = "";
    for (; cluster->sent; cluster->sent = cluster->sent->next) {
        const char *name = cluster->sent->wire +
                           (strncmp(cluster->sent->wire, "SIP/", 4) ? 0 : strlen("SIP/2.0 "));
        names = text("%.*s%s%s", (int)strcspn(name, " "), name, *names ? " " : "", names);
    }
    return names;
}

const struct datagram *last_sent(const struct cluster *cluster, const char *start)
{
    for (const struct datagram *sent = cluster->sent; sent; sent = sent->next)
        if (strncmp(sent->wire, start, strlen(start)) == 0)
            return sent;
    FAIL("nothing that starts with \"%s\" was sent", start);
}

void assert_cluster_at_rest(struct cluster *cluster)
{
    mcptt_host *host = cluster->nodes[0].host;
    for (const char *kind = "kptymcraw"; *kind && cluster->has_store; kind++)
        assert_text(text("%c %zu", *kind, store_count(&cluster->store, *kind)),
                    text("%c 0", *kind));
    if (!cluster->has_store) {
        assert_number(mcptt_host_count(host, MCPTT_HOLDING_KEYS), 0);
        assert_true(mcptt_host_deadline(host) == UINT64_MAX);
    }
    for (int i = 0; i < DEVICES; i++) {
        const mcptt_session *session =
            session_of(host, MCPTT_ROLE_PARTICIPATING, cluster->users[i].mcptt_id);
        assert_number(session ? mcptt_session_count(session, MCPTT_COUNT_RECORDS) : 0, 0);
        assert_false(device_state(cluster, i, FIREGROUND).in_call);
    }
}

const char *call_from_client(const char *info, const char *callee)
{
    return REQUEST(
        "INVITE", ORIGINATING, .contact = "<sip:user0@127.0.0.1:6000>", .sdp = SDP(40000),
        .info = info, .list = callee,
        .headers =
            "Accept-Contact: *;+g.3gpp.mcptt;require;explicit\n"
            "Accept-Contact: "
            "*;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\";require;explicit\n");
}

void adopt_all(struct cluster *to, const struct cluster *from)
{
    mcptt_host *host = from->nodes[0].host;
    for (const mcptt_session *session = NULL;
         (session = mcptt_host_session_after(host, session));) {
        if (!mcptt_session_count(session, MCPTT_COUNT_RECORDS))
            continue;
        size_t size = mcptt_session_save(session, NULL, 0);
        char *saved = zeroed(size);
        mcptt_session_save(session, saved, size);
        assert_int_equal(mcptt_host_adopt(to->nodes[0].host, saved, size, to->now_ms, NULL),
                         MCPTT_OK);
        take_outputs(&to->nodes[0]);
    }
}
