/* Ports, keys and arguments. */
#include "cluster.h"

TEST(in_a_call_of_200_each_leg_has_ports_of_its_own)
{
    for (int has_store = 0; has_store < 2; has_store++) {
        struct cluster *cluster = cluster_new(has_store, MOST_USERS);
        command(cluster, 0, MCPTT_COMMAND_CALL, FIREGROUND);
        run_for(cluster, 200); /* which checks each */
        assert_number(cluster->ports_taken, 3 * MOST_USERS);
        assert_text(cluster->failure, NULL);
        assert_number(focus_state(cluster, FIREGROUND).participants, DEVICES);
    }
}

TEST(a_lack_of_ports_is_told_and_those_that_another_node_frees_serve_again)
{
    struct cluster *cluster = cluster_new(true, DEVICES);
    for (int node = 0; node < NODES; node++)
        cluster->nodes[node].context.port_count = 2 * 3 * 4;
    for (int round = 0; round < 4; round++) {
        cluster->failure = NULL;
        for (int i = 0; i < DEVICES; i++) {
            command(cluster, i, MCPTT_COMMAND_CALL, STATION);
            run_for(cluster, 1100);
            assert_number(device_state(cluster, i, STATION).in_call, i < 2);
        }
        assert_contains(cluster->failure, "the 24 ports from 20000 are all in use");
        for (int i = 0; i < 2; i++)
            command(cluster, i, MCPTT_COMMAND_HANGUP, STATION);
        run_for(cluster, 1100);
    }
}

TEST(a_group_call_with_too_few_ports_for_all_connects_as_many_as_fit)
{
    for (unsigned users = 2; users <= DEVICES; users++) {
        struct cluster *cluster = cluster_new(true, 8);
        for (int node = 0; node < NODES; node++)
            cluster->nodes[node].context.port_count = (uint16_t)((3 * users + 1) * 4);
        command(cluster, 0, MCPTT_COMMAND_EMERGENCY, FIREGROUND);
        run_for(cluster, 1100);
        assert_number(focus_state(cluster, FIREGROUND).participants, users);
        assert_contains(cluster->failure, "all in use");
    }
}

TEST(a_key_to_rejoin_by_lasts_for_its_time_and_no_longer)
{
    struct cluster *cluster = cluster_new(true, DEVICES);
    command(cluster, 0, MCPTT_COMMAND_CALL, FIREGROUND);
    run_for(cluster, 100000);
    size_t keys_of_two = 0;
    for (int is_late = 0; is_late < 2; is_late++) {
        command(cluster, 2, MCPTT_COMMAND_HANGUP, FIREGROUND);
        run_for(cluster, is_late ? 61000 : 59000);
        keys_of_two = is_late ? keys_of_two : store_count(&cluster->store, 'k') - 1;
        assert_number(store_count(&cluster->store, 'k'), keys_of_two + !is_late);
        command(cluster, 2, MCPTT_COMMAND_REJOIN, FIREGROUND);
        run_for(cluster, 200);
        assert_number(device_state(cluster, 2, FIREGROUND).in_call, !is_late);
    }
}

TEST(a_user_who_takes_an_identity_signs_its_holder_off)
{
    struct cluster *cluster = cluster_new(true, 0);
    for (int i = 0; i < 2; i++) {
        cluster->users[i].public_id = "sip:shared@ims.example.org";
        cluster->users[i].access_token = cluster->users[i].mcptt_id;
        command(cluster, i, MCPTT_COMMAND_SIGN_ON, NULL);
        run_for(cluster, 500);
        assert_true(device_state(cluster, i, NULL).signed_on);
    }
    const mcptt_session *first = NULL;
    mcptt_host_session(cluster->nodes[0].host,
                       mcptt_host_session_id(MCPTT_ROLE_PARTICIPATING, cluster->users[0].mcptt_id),
                       &first, NULL);
    assert_number(mcptt_session_count(first, MCPTT_COUNT_RECORDS), 0);
    assert_true(store_item(&cluster->store, "k:sip:shared@ims.example.org")->size > 0);
}

static const char *refusal_of_config(mcptt_host_config config)
{
    mcptt_host *host = NULL;
    mcptt_error error = {0};
    assert_int_equal(mcptt_host_new(&config, &host, &error), MCPTT_ERROR_ARGUMENT);
    assert_null(host);
    return text("%s", error.message);
}

TEST(a_wrong_configuration_is_named)
{
    const size_t size = sizeof(mcptt_host_config);
    mcptt_context context = {sizeof context};
    mcptt_directory nobody = {sizeof nobody};
    assert_contains(refusal_of_config((mcptt_host_config){size}), "config.context");
    assert_contains(refusal_of_config((mcptt_host_config){size, &context}), "config.directory");
    assert_contains(refusal_of_config((mcptt_host_config){size, &context, &nobody}), "random");
    context.random[3] = 1;
    assert_contains(refusal_of_config((mcptt_host_config){size, &context, &nobody,
                                                          &(mcptt_store){sizeof(mcptt_store)}}),
                    "all three");
    assert_contains(
        refusal_of_config((mcptt_host_config){size, &context, &nobody, .owner = ENGINE1}),
        "config.owner");
    assert_contains(refusal_of_config((mcptt_host_config){size, &context, &nobody,
                                                          .own_duties = MCPTT_OWN_REPEATS}),
                    "MCPTT_OWN_TRANSACTIONS");
    assert_contains(
        refusal_of_config((mcptt_host_config){size, &context, &nobody, .own_duties = 64}),
        "config.own_duties");
    context.config = &(mcptt_config){.size = sizeof(mcptt_config), .host = "example.org"};
    context.media_address = "a b";
    context.first_port = 20000;
    assert_contains(refusal_of_config((mcptt_host_config){size, &context, &nobody}),
                    "media_address");
}

static const char *refusal_of_input(struct cluster *cluster, mcptt_input input)
{
    mcptt_error error = {0};
    input.size = sizeof input;
    assert_int_not_equal(mcptt_host_take(cluster->nodes[0].host, &input, &error), MCPTT_OK);
    assert_null(mcptt_host_next(cluster->nodes[0].host));
    return text("%s", error.message);
}

TEST(a_wrong_input_is_named)
{
    struct cluster *cluster = cluster_new(false, 0);
    mcptt_event lost = {sizeof lost, MCPTT_EVENT_MEDIA_LOST};
    mcptt_text junk = {"junk\r\n\r\n", 8};
    assert_contains(refusal_of_input(cluster, (mcptt_input){0}), "neither");
    assert_contains(refusal_of_input(cluster, (mcptt_input){.event = &lost}), "needs a session");
    assert_contains(refusal_of_input(cluster, (mcptt_input){.bytes = junk, .event = &lost}),
                    "input.bytes");
    static const char *const sources[] = {"a\r\nb",   "junk",  "127.0.0.1", "127.0.0.1:99999",
                                          "::1:5060", "[::1]", ""};
    for (size_t i = 0; i < sizeof sources / sizeof *sources; i++)
        assert_contains(
            refusal_of_input(cluster, (mcptt_input){.bytes = junk, .source = sources[i]}),
            "input.source");
    assert_null(mcptt_host_next(NULL));
    assert_contains(refusal_of_input(cluster, (mcptt_input){.bytes = junk}), "line");
    assert_contains(refusal_of_input(cluster, (mcptt_input){.event = &lost,
                                                            .owner = ENGINE1,
                                                            .role = MCPTT_ROLE_PARTICIPATING}),
                    "event.type");
    assert_null(mcptt_host_session_after(cluster->nodes[0].host, NULL));
}

TEST(a_session_s_id_follows_from_its_role_and_any_spelling_of_its_owner)
{
    uint64_t id =
        mcptt_host_session_id(MCPTT_ROLE_CONTROLLING, "sip:fireground@MCPTT.example.org;x");
    assert_true(id == mcptt_host_session_id(MCPTT_ROLE_CONTROLLING, FIREGROUND));
    assert_true(id != mcptt_host_session_id(MCPTT_ROLE_NON_CONTROLLING, FIREGROUND));
}

TEST(a_user_who_is_no_member_cancels_an_alert_by_their_own_profile)
{
    struct cluster *cluster = cluster_new(false, 2);
    command(cluster, 0, MCPTT_COMMAND_ALERT, FIREGROUND);
    run_for(cluster, 200);
    assert_number(focus_state(cluster, FIREGROUND).alerts, 1);
    mcptt_event event = {sizeof event, MCPTT_EVENT_COMMAND, .command = MCPTT_COMMAND_CANCEL_ALERT,
                         .target = FIREGROUND, .user = cluster->users[0].mcptt_id};
    mcptt_host_take(cluster->devices[2].host,
                    &(mcptt_input){sizeof(mcptt_input), cluster->now_ms, .event = &event}, NULL);
    take_outputs(&cluster->devices[2]);
    run_for(cluster, 200);
    assert_number(focus_state(cluster, FIREGROUND).alerts, 0);
}

TEST(an_emergency_without_a_target_goes_to_the_default_group_as_its_kind_of_call)
{
    struct cluster *cluster = cluster_new(false, DEVICES);
    cluster->users[0].default_emergency_group = STATION;
    command(cluster, 0, MCPTT_COMMAND_EMERGENCY, NULL);
    assert_contains(cluster->in_flight->wire, "<session-type>chat<");
    run_for(cluster, 200);
    assert_true(focus_state(cluster, STATION).emergency);
}
