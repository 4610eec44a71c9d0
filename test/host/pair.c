/* G.9: the host carries the emergency state of two users from one call's session to the next. */
#include "cluster.h"

#define USER0 "sip:user0@mcptt.example.org"
#define USER1 "sip:user1@mcptt.example.org"

enum {
    RECOVERY_MS = 4000,
    UNTIL_ALL_HAS_LAPSED_MS = 260000,
    THREE_WEEKS_MS = 21 * 86400000
};

/* Whether the latest INVITE or re-INVITE to a client has the emergency priority. */
static bool invites_with_priority(const struct cluster *cluster)
{
    return strstr(last_sent(cluster, "INVITE")->wire, "Resource-Priority: mcpttp.15") != NULL;
}

static void act(struct cluster *cluster, int device, mcptt_command what)
{
    command(cluster, device, what, device ? USER0 : USER1);
    run_for(cluster, RECOVERY_MS);
}

static void call_back_story(struct cluster *cluster)
{
    act(cluster, 0, MCPTT_COMMAND_EMERGENCY);
    act(cluster, 1, MCPTT_COMMAND_HANGUP);
    if (cluster->has_store)
        restart_node(cluster, 0);

    take_sent(cluster);
    act(cluster, 1, MCPTT_COMMAND_CALL);
    assert_true(invites_with_priority(cluster));
    assert_true(device_state(cluster, 0, USER1).in_call);
    act(cluster, 1, MCPTT_COMMAND_CANCEL_EMERGENCY);
    act(cluster, 1, MCPTT_COMMAND_HANGUP);

    take_sent(cluster);
    act(cluster, 1, MCPTT_COMMAND_CALL);
    assert_false(invites_with_priority(cluster));
    act(cluster, 1, MCPTT_COMMAND_HANGUP);
    run_for(cluster, UNTIL_ALL_HAS_LAPSED_MS);
    assert_cluster_at_rest(cluster);
    assert_text(cluster->failure, NULL);
}

TEST(a_call_back_has_the_emergency_priority_and_can_cancel_the_emergency)
{
    call_back_story(cluster_new(false, DEVICES));
}

TEST(the_pairs_state_survives_the_death_of_a_node_after_any_write)
{
    struct cluster *undisturbed = cluster_new(true, DEVICES);
    call_back_story(undisturbed);
    for (size_t write = 1; write <= undisturbed->store.writes; write++) {
        struct cluster *cluster = cluster_new(true, DEVICES);
        cluster->die_at_write = write;
        set_failure_context(text("death at write %zu", write));
        call_back_story(cluster);
    }
}

TEST(however_many_calls_follow_one_session_keeps_the_state_and_forgets_it_in_the_end)
{
    struct cluster *cluster = cluster_new(false, DEVICES);
    act(cluster, 0, MCPTT_COMMAND_EMERGENCY);
    for (int i = 0; i < 3; i++) {
        act(cluster, 1, MCPTT_COMMAND_HANGUP);
        act(cluster, 1, MCPTT_COMMAND_CALL);
    }
    act(cluster, 1, MCPTT_COMMAND_HANGUP);
    run_for(cluster, UNTIL_ALL_HAS_LAPSED_MS);
    mcptt_host *host = cluster->nodes[0].host;
    assert_number(mcptt_host_count(host, MCPTT_HOLDING_KEYS), 1);
    cluster->now_ms += THREE_WEEKS_MS;
    run_for(cluster, RECOVERY_MS);
    assert_cluster_at_rest(cluster);
}

TEST(an_emergency_in_one_call_can_be_cancelled_in_another_that_is_up)
{
    for (int has_store = 0; has_store <= 1; has_store++) {
        struct cluster *cluster = cluster_new(has_store, DEVICES);
        act(cluster, 0, MCPTT_COMMAND_EMERGENCY);
        /* A second device of user 0 calls user 1, and the INVITE gets no answer. */
        cluster->holds_packets = true;
        const char *second = call_from_client("session-type=private", USER1);
        take_sent(cluster);
        give(cluster, 0, 0, second);
        assert_true(invites_with_priority(cluster));
        run_for(cluster, 40000);
        cluster->holds_packets = false;

        act(cluster, 1, MCPTT_COMMAND_CANCEL_EMERGENCY);
        act(cluster, 1, MCPTT_COMMAND_HANGUP);
        run_for(cluster, UNTIL_ALL_HAS_LAPSED_MS);
        assert_cluster_at_rest(cluster);
    }
}

/* Servers on which user 0 has had an emergency call with user 1. */
static struct cluster *after_emergency(void)
{
    struct cluster *cluster = cluster_new(false, DEVICES);
    act(cluster, 0, MCPTT_COMMAND_EMERGENCY);
    act(cluster, 1, MCPTT_COMMAND_HANGUP);
    run_for(cluster, UNTIL_ALL_HAS_LAPSED_MS);
    return cluster;
}

static const char *states_kept(const struct cluster *cluster)
{
    const char *states = "";
    for (const mcptt_session *session = NULL;
         (session = mcptt_host_session_after(cluster->nodes[0].host, session));) {
        mcptt_group_state state = {.size = sizeof state};
        if (!mcptt_session_group_state(session, &state, NULL) && state.pair)
            states = text("%s[%s]", states, state.pair);
    }
    return states;
}

TEST(a_host_that_adopts_the_saved_state_gives_the_next_call_the_emergency_priority)
{
    struct cluster *old = after_emergency();
    struct cluster *cluster = cluster_new(true, DEVICES);
    cluster->now_ms = old->now_ms;
    cluster->holds_packets = true;
    adopt_all(cluster, old);
    give(cluster, 1, 0, call_from_client("session-type=private", USER1));
    assert_true(invites_with_priority(cluster));
}

TEST(of_two_adopted_sessions_with_one_pairs_key_the_one_with_a_call_keeps_it)
{
    struct cluster *ended = after_emergency();
    struct cluster *talking = cluster_new(false, DEVICES);
    talking->now_ms = ended->now_ms;
    act(talking, 1, MCPTT_COMMAND_EMERGENCY);
    act(talking, 1, MCPTT_COMMAND_CANCEL_EMERGENCY);
    for (int is_ended_first = 0; is_ended_first <= 1; is_ended_first++) {
        struct cluster *cluster = cluster_new(false, DEVICES);
        cluster->now_ms = talking->now_ms;
        cluster->holds_packets = true;
        adopt_all(cluster, is_ended_first ? ended : talking);
        adopt_all(cluster, is_ended_first ? talking : ended);
        run_for(cluster, 100);
        assert_text(states_kept(cluster), "[" USER0 " " USER1 " normal]");
        give(cluster, 0, 0, call_from_client("session-type=private", USER1));
        assert_false(invites_with_priority(cluster));
    }
}

TEST(a_client_gets_its_call_through_after_the_focus_has_forgotten_the_emergency)
{
    struct cluster *cluster = after_emergency();
    cluster->now_ms += THREE_WEEKS_MS;
    run_for(cluster, RECOVERY_MS);
    assert_number(device_state(cluster, 1, USER0).mepp, 2);
    take_sent(cluster);
    act(cluster, 1, MCPTT_COMMAND_CALL);
    assert_contains(last_sent(cluster, "SIP/2.0 403")->wire, "emergency-ind");
    assert_false(invites_with_priority(cluster));
    assert_true(device_state(cluster, 1, USER0).in_call);
    assert_number(device_state(cluster, 1, USER0).mepp, 1);
}
