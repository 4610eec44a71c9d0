/* The host library with a filter: two nodes on one store, and a key for each client. */
#include "../host/cluster.h"
#include "hops.h"

static struct cluster *protected_cluster(void)
{
    struct cluster *cluster = cluster_new(true, DEVICES);
    for (int i = 0; i < DEVICES; i++)
        cluster->at_device[i] = cluster->at_nodes[i] = hop_with(
            key_of(VECTOR_ID + (uint32_t)i, (uint8_t)(0x41 + i), cluster->users[i].mcptt_id), 0);
    protect_cluster(cluster, mcptt_protect_filter());
    return cluster;
}

static void raise_emergency(struct cluster *cluster)
{
    command(cluster, 0, MCPTT_COMMAND_CALL, FIREGROUND);
    run_for(cluster, 4000);
    command(cluster, 1, MCPTT_COMMAND_EMERGENCY, FIREGROUND);
    run_for(cluster, 4000);
    for (int i = 0; i < DEVICES; i++)
        assert_true(device_state(cluster, i, FIREGROUND).in_call &&
                    device_state(cluster, i, FIREGROUND).meg == 2);
}

TEST(an_emergency_is_carried_with_a_key_for_each_client_whether_or_not_senders_are_known)
{
    for (int hidden = 0; hidden < 2; hidden++) {
        struct cluster *cluster = protected_cluster();
        cluster->hides_senders = hidden;
        raise_emergency(cluster);
        for (const struct datagram *sent = cluster->sent; sent; sent = sent->next)
            assert_lacks(strstr(sent->wire, "\r\n\r\n"), "@mcptt.example.org");
        for (const struct stored *item = cluster->store.items; item; item = item->next)
            assert_true(!item->size || !memmem(item->bytes, item->size, "CDEFGHIJKLMNOP", 14));
    }
}

TEST(what_a_dead_node_had_protected_is_repeated_by_another)
{
    for (size_t write = 1; write < 15; write++) {
        struct cluster *cluster = protected_cluster();
        cluster->die_at_write = write;
        raise_emergency(cluster);
    }
}

static const char *refusal_of_first(const mcptt_hop *at_device)
{
    struct cluster *cluster = protected_cluster();
    cluster->at_device[0] = at_device;
    command(cluster, 0, MCPTT_COMMAND_CALL, FIREGROUND);
    run_for(cluster, 1000);
    assert_number(focus_state(cluster, FIREGROUND).participants, 0);
    return last_sent(cluster, "SIP/2.0 403")->wire;
}

TEST(a_client_without_its_key_or_with_another_s_is_refused)
{
    assert_contains(refusal_of_first(NULL), "\"139 integrity protection check failed\"");
    assert_contains(refusal_of_first(protected_cluster()->at_device[1]), "\"139 ");
}

TEST(a_token_needs_the_key_of_its_own_user)
{
    static const char *const outcomes[] = {"403", "403", "200"};
    for (int key = -1; key < 2; key++) {
        struct cluster *cluster = protected_cluster();
        cluster->users[0].access_token = cluster->users[1].mcptt_id;
        cluster->at_device[0] = key < 0 ? NULL : cluster->at_nodes[key];
        cluster->at_nodes[0] = cluster->at_device[0];
        command(cluster, 0, MCPTT_COMMAND_SIGN_ON, NULL);
        run_for(cluster, 100);
        assert_text(text("%.3s", take_sent(cluster)), outcomes[key + 1]);
    }
}

static const mcptt_hop *no_hop(void *user, const mcptt_neighbour *neighbour)
{
    (void)user, (void)neighbour;
    return NULL;
}

TEST(a_filter_and_the_directory_s_hops_need_each_other)
{
    struct cluster *cluster = protected_cluster();
    mcptt_host *host = NULL;
    mcptt_error error;
    mcptt_host_config config = {sizeof config, &cluster->nodes[0].context,
                                &(mcptt_directory){.size = sizeof(mcptt_directory)},
                                .filter = cluster->filter};
    assert_int_equal(mcptt_host_new(&config, &host, &error), MCPTT_ERROR_ARGUMENT);
    assert_contains(error.message, "find_hop");
    config.filter = NULL;
    config.directory = &(mcptt_directory){.size = sizeof(mcptt_directory), .find_hop = no_hop};
    assert_int_equal(mcptt_host_new(&config, &host, &error), MCPTT_ERROR_ARGUMENT);
    assert_contains(error.message, "without config.filter");
}
