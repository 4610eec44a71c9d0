/* Hosts that share a store act as one, whichever of them dies, and when. */
#include "cluster.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    RECOVERY_MS = 4000,
    UNTIL_ALL_HAS_LAPSED_MS = 260000,
    IN_PROGRESS = 2
};

static void assert_all_in_call(struct cluster *cluster, bool is_emergency)
{
    assert_number(focus_state(cluster, FIREGROUND).participants, DEVICES);
    assert_number(focus_state(cluster, FIREGROUND).emergency, is_emergency);
    for (int i = 0; i < DEVICES; i++) {
        assert_true(device_state(cluster, i, FIREGROUND).in_call);
        assert_number(device_state(cluster, i, FIREGROUND).meg == IN_PROGRESS, is_emergency);
    }
}

static void emergency_story(struct cluster *cluster, uint64_t pause_ms)
{
    command(cluster, 0, MCPTT_COMMAND_CALL, FIREGROUND);
    run_for(cluster, pause_ms);
    assert_all_in_call(cluster, false);
    command(cluster, 1, MCPTT_COMMAND_EMERGENCY, FIREGROUND);
    run_for(cluster, pause_ms);
    assert_all_in_call(cluster, true);
    command(cluster, 1, MCPTT_COMMAND_CANCEL_EMERGENCY, FIREGROUND);
    run_for(cluster, pause_ms);
    assert_all_in_call(cluster, false);
    for (int i = 0; i < DEVICES; i++)
        command(cluster, i, MCPTT_COMMAND_HANGUP, FIREGROUND);
    run_for(cluster, UNTIL_ALL_HAS_LAPSED_MS);
    assert_cluster_at_rest(cluster);
}

TEST(one_host_in_memory_carries_an_emergency_and_keeps_nothing)
{
    struct cluster *cluster = cluster_new(false, DEVICES);
    emergency_story(cluster, 200);
    assert_text(cluster->failure, NULL);
}

TEST(a_node_may_die_right_after_any_of_its_writes)
{
    struct cluster *undisturbed = cluster_new(true, DEVICES);
    emergency_story(undisturbed, RECOVERY_MS);
    assert_true(undisturbed->store.writes > 15);
    for (size_t write = 1; write <= undisturbed->store.writes; write++) {
        struct cluster *cluster = cluster_new(true, DEVICES);
        cluster->die_at_write = write;
        emergency_story(cluster, RECOVERY_MS);
        assert_text(cluster->failure, NULL);
    }
}

TEST(deaths_races_and_losses_together_lose_no_call_and_no_emergency)
{
    const char *wanted = getenv("MCPTT_CLUSTER_SEEDS");
    for (uint64_t seed = 1; seed <= (wanted ? strtoull(wanted, NULL, 10) : 25); seed++) {
        struct cluster *cluster = cluster_new(true, DEVICES);
        cluster->random = seed;
        cluster->deaths = 3;
        cluster->races = 40;
        cluster->loss = seed % 2 ? 5 : 0;
        set_failure_context(text("seed %llu", (unsigned long long)seed));
        emergency_story(cluster, 40000);
        assert_text(cluster->failure, NULL);
    }
}

TEST(while_the_store_is_away_a_request_gets_503_and_changes_nothing)
{
    struct cluster *cluster = cluster_new(true, DEVICES);
    command(cluster, 0, MCPTT_COMMAND_CALL, FIREGROUND);
    run_for(cluster, 200);
    take_sent(cluster);
    cluster->store.is_away = true;
    command(cluster, 1, MCPTT_COMMAND_EMERGENCY, FIREGROUND);
    run_for(cluster, 100000);
    assert_contains(last_sent(cluster, "SIP/2.0 503")->wire, "\r\nRetry-After: 5\r\n");
    assert_text(take_sent(cluster), "503");
    assert_text(cluster->failure, "the store is away");

    cluster->store.is_away = false;
    run_for(cluster, 200);
    assert_all_in_call(cluster, false);
    command(cluster, 1, MCPTT_COMMAND_EMERGENCY, FIREGROUND);
    run_for(cluster, 200);
    assert_all_in_call(cluster, true);
}

TEST(a_private_call_leaves_no_session_of_its_own)
{
    struct cluster *cluster = cluster_new(true, 0);
    command(cluster, 0, MCPTT_COMMAND_CALL, cluster->users[1].mcptt_id);
    run_for(cluster, 200);
    assert_true(device_state(cluster, 0, cluster->users[1].mcptt_id).in_call);
    assert_number(store_count(&cluster->store, 's'), 3);
    command(cluster, 1, MCPTT_COMMAND_HANGUP, NULL);
    run_for(cluster, UNTIL_ALL_HAS_LAPSED_MS);
    assert_number(store_count(&cluster->store, 's'), 2);
    assert_cluster_at_rest(cluster);
}

TEST(a_session_s_log_does_not_grow_with_its_calls)
{
    struct cluster *cluster = cluster_new(true, 0);
    for (int call = 0; call < 20; call++) {
        command(cluster, 0, MCPTT_COMMAND_CALL, cluster->users[1].mcptt_id);
        run_for(cluster, 100);
        command(cluster, 0, MCPTT_COMMAND_HANGUP, NULL);
        run_for(cluster, 100);
    }
    for (const struct stored *item = cluster->store.items; item; item = item->next)
        assert_true(item->name[0] != 's' || item->size < 2100);
}

TEST(a_damaged_session_is_named_and_harms_no_other)
{
    struct cluster *cluster = cluster_new(true, DEVICES);
    command(cluster, 2, MCPTT_COMMAND_CALL, STATION);
    run_for(cluster, 200);
    uint64_t id = mcptt_host_session_id(MCPTT_ROLE_PARTICIPATING, cluster->users[2].mcptt_id);
    store_item(&cluster->store, text("s:%016llx", (unsigned long long)id))->bytes[20] ^= 1;
    for (int node = 0; node < NODES; node++)
        restart_node(cluster, node);
    command(cluster, 0, MCPTT_COMMAND_CALL, FIREGROUND);
    run_for(cluster, 40000);
    assert_contains(cluster->failure, "damaged");
    assert_number(focus_state(cluster, FIREGROUND).participants, 2);
    assert_number(store_count(&cluster->store, 'm'), 0);
}

TEST(a_call_to_a_group_whose_session_is_damaged_gets_500)
{
    struct cluster *cluster = cluster_new(true, DEVICES);
    command(cluster, 2, MCPTT_COMMAND_CALL, STATION);
    run_for(cluster, 200);
    uint64_t id = mcptt_host_session_id(MCPTT_ROLE_CONTROLLING, STATION);
    store_item(&cluster->store, text("s:%016llx", (unsigned long long)id))->bytes[20] ^= 1;
    for (int node = 0; node < NODES; node++)
        restart_node(cluster, node);
    take_sent(cluster);
    command(cluster, 0, MCPTT_COMMAND_CALL, STATION);
    run_for(cluster, 1500);
    assert_contains(take_sent(cluster), "500");
}

TEST(a_failed_allocation_changes_nothing)
{
    for (int has_store = 0; has_store < 2; has_store++) {
        bool was_starved = true;
        for (long spared = 0; was_starved; spared++) {
            struct cluster *cluster = cluster_new(has_store, DEVICES);
            const char *invite =
                call_from_client("session-type=prearranged mcptt-request-uri=" FIREGROUND, NULL);
            cluster->fail_after = spared;
            set_failure_context(text("allocation %ld, store %d", spared, has_store));
            cluster->holds_packets = true;
            mcptt_result result = give(cluster, 0, 0, invite);
            was_starved = cluster->fail_after < 0;
            cluster->fail_after = -1;
            assert_true(result == MCPTT_OK || result == MCPTT_ERROR_MEMORY);
            give(cluster, 0, 0, invite);
            run_for(cluster, 1200);
            for (int i = 1; i < DEVICES; i++)
                last_sent(cluster, text("INVITE sip:user%d@", i));
        }
    }
}

/* Each item is its name, a line with its size and its times, and its bytes. The sample of a
 * released format is never rewritten. */
static void write_sample(const char *path)
{
    struct cluster *cluster = cluster_new(true, DEVICES + 1);
    command(cluster, 0, MCPTT_COMMAND_EMERGENCY, FIREGROUND);
    run_for(cluster, 15);
    FILE *file = fopen(path, "wb");
    for (const struct stored *item = cluster->store.items; item; item = item->next)
        if (item->size || item->due_ms)
            fprintf(file, "%s\n%zu %llu %llu\n", item->name, item->size,
                    (unsigned long long)item->due_ms, (unsigned long long)item->lapses_ms),
                fwrite(item->size ? item->bytes : "", 1, item->size, file);
    assert_int_equal(fclose(file), 0);
}

TEST(a_saved_store_goes_on_with_what_was_under_way)
{
    if (getenv("MCPTT_WRITE_STORE"))
        write_sample(getenv("MCPTT_WRITE_STORE"));
    struct cluster *cluster = cluster_new(true, DEVICES + 1);
    FILE *file = fopen(SAMPLES "/v2/store", "rb");
    assert_non_null(file);
    for (char line[256]; fgets(line, sizeof line, file);) {
        struct stored *item =
            store_item(&cluster->store, text("%.*s", (int)strcspn(line, "\n"), line));
        char *rest = fgets(line, sizeof line, file);
        assert_non_null(rest);
        item->size = strtoull(line, &rest, 10);
        item->due_ms = strtoull(rest, &rest, 10);
        item->lapses_ms = strtoull(rest, &rest, 10);
        item->bytes = malloc(item->size + 1);
        assert_int_equal(fread(item->bytes, 1, item->size, file), item->size);
    }
    assert_int_equal(fclose(file), 0);
    cluster->holds_packets = true;
    run_for(cluster, 1000);
    assert_true(focus_state(cluster, FIREGROUND).emergency);
    assert_text(last_sent(cluster, "SIP/2.0 200")->next_hop, "sip:127.0.0.1:6000");
    assert_contains(last_sent(cluster, "INVITE sip:user3@")->wire, "emergency-ind");
    run_for(cluster, 3600000);
    assert_number(focus_state(cluster, FIREGROUND).participants, 0);
    assert_number(store_count(&cluster->store, 'p') + store_count(&cluster->store, 'k'), 0);
    assert_text(cluster->failure, NULL);
}
