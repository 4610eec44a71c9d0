/* Sessions that an earlier release has saved still open, whole, and go on. The samples of a
 * released format are never rewritten. */
#include "sim.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static struct sim sim;
static char bytes[65536];
static const char *samples; /* the start of their paths */

static size_t read_sample(mcptt_role role, const char *kind)
{
    char path[4096];
    (void)snprintf(path, sizeof path, SAMPLES "/%s%s.%s", samples, mcptt_role_name(role), kind);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    size_t size = fread(bytes, 1, sizeof bytes, file);
    assert_int_equal(fclose(file), 0);
    return size;
}

static void take_over(struct node *node)
{
    size_t timers = 0;
    assert_int_equal(adopt(&sim, node, bytes, read_sample(node->role, "session"), NULL), MCPTT_OK);
    for (const mcptt_output *output; (output = mcptt_host_next(node->site->host)); timers++)
        carry_out(&sim, node, output->action);
    assert_int_equal(timers, mcptt_session_count(node->session, MCPTT_COUNT_TIMERS));
}

static int open_network(void **state)
{
    static const uint8_t plain[4096];
    samples = *state;
    sim_open(&sim, (struct sim_options){.script = plain,
                                        .script_size = sizeof plain,
                                        .signs_on = strstr(samples, "signed-on") != NULL});
    sim.now = 800;
    sim.ports_unknown = true;
    return 0;
}

static int close_network(void **state)
{
    (void)state;
    sim_close(&sim);
    assert_string_equal(sim.failure, "");
    return 0;
}

static void say(int user, mcptt_command command, uint32_t flags)
{
    take_event(&sim, device_of(&sim, user), NULL,
               (mcptt_event){.type = MCPTT_EVENT_COMMAND,
                             .command = command,
                             .target = group_ids[0],
                             .flags = flags},
               "command");
    run_for(&sim, 200);
}

static void a_saved_emergency_call_goes_on_and_ends(void **state)
{
    (void)state;
    take_over(device_of(&sim, 1));
    take_over(device_of(&sim, IWF_USER));
    take_over(server_of(&sim, 1));
    take_over(focus_of(&sim, 0));
    mcptt_client_state client = client_state(&sim, 1, group_ids[0]);
    mcptt_group_state group = group_state(focus_of(&sim, 0));
    assert_true(client.in_call && client.subscribed && client.user_in_emergency);
    assert_int_equal(client.meg * 100 + client.megc * 10 + client.mea, 233);
    assert_true(group.emergency && group.participants == USERS && group.alerts == 1);
    assert_int_equal(mcptt_session_count(server_of(&sim, 1)->session, MCPTT_COUNT_PRE_ESTABLISHED),
                     1);

    /* Through all four sessions: the IWF cancels, and the client in its pre-established session
     * hears. */
    say(IWF_USER, MCPTT_COMMAND_CANCEL_EMERGENCY, 0);
    assert_false(group_state(focus_of(&sim, 0)).emergency);
    assert_int_equal(client_state(&sim, 1, group_ids[0]).meg, 1);
    assert_int_equal(client_state(&sim, IWF_USER, group_ids[0]).meg, 1);

    say(1, MCPTT_COMMAND_HANGUP, 0);
    say(1, MCPTT_COMMAND_RELEASE_PRE_ESTABLISHED, 0);
    run_for(&sim, 2 * (uint64_t)TRANSACTION_MS);
    for (const struct node *node = sim.nodes; node < sim.nodes + sim.node_count; node++)
        for (mcptt_count what = MCPTT_COUNT_DIALOGS; what <= MCPTT_COUNT_PRE_ESTABLISHED; what++)
            assert_int_equal(mcptt_session_count(node->session, what), 0);
}

static void a_saved_non_controlling_function_keeps_its_link_and_participant(void **state)
{
    (void)state;
    struct node *node = spare_node(&sim, MCPTT_ROLE_NON_CONTROLLING, group_ids[1]);
    node->group = 1;
    take_over(node);
    assert_int_equal(group_state(node).participants, 1);
    take_event(&sim, node, NULL, (mcptt_event){.type = MCPTT_EVENT_LEFT, .user = user_ids[2]},
               "left");
    assert_non_null(group_state(node).session_identity);
    take_event(
        &sim, node, NULL,
        (mcptt_event){.type = MCPTT_EVENT_UNLINKED, .session_identity = "sip:session-1@mcptt.test"},
        "unlinked");
    assert_int_equal(mcptt_session_count(node->session, MCPTT_COUNT_RECORDS), 0);
}

static void a_saved_client_is_still_affiliated_and_signs_off(void **state)
{
    (void)state;
    struct node *nodes[] = {device_of(&sim, 1), server_of(&sim, 1), focus_of(&sim, 0)};
    for (size_t i = 0; i < 3; i++)
        take_over(nodes[i]);
    assert_int_equal(client_state(&sim, 1, group_ids[0]).affiliation, MCPTT_AFFILIATION_ACTIVE);
    say(1, MCPTT_COMMAND_SIGN_OFF, 0);
    for (size_t i = 0; i < 3; i++)
        assert_int_equal(mcptt_session_count(nodes[i]->session, MCPTT_COUNT_RECORDS), 0);
}

static void saved_changes_apply_whole_and_once(void **state)
{
    (void)state;
    take_over(device_of(&sim, 1));
    mcptt_session *session = (mcptt_session *)device_of(&sim, 1)->session;
    uint64_t version = mcptt_session_version(session);
    size_t size = read_sample(MCPTT_ROLE_CLIENT, "changes");
    mcptt_error error;
    for (size_t at = 0; at < size; at++) {
        assert_int_equal(mcptt_session_apply(session, bytes, at, NULL), MCPTT_ERROR_DAMAGED);
        bytes[at] ^= 16;
        assert_int_equal(mcptt_session_apply(session, bytes, size, NULL),
                         at == strlen("MCPTTchg") ? MCPTT_ERROR_VERSION : MCPTT_ERROR_DAMAGED);
        bytes[at] ^= 16;
    }
    assert_int_equal(mcptt_session_apply(device_of(&sim, 2)->blank, bytes, size, &error),
                     MCPTT_ERROR_STALE);
    assert_non_null(strstr(error.message, "out of order"));
    assert_int_equal(mcptt_session_version(session), version);
    assert_int_equal(client_state(&sim, 1, group_ids[0]).affiliation, MCPTT_AFFILIATION_ACTIVE);

    assert_int_equal(mcptt_session_apply(session, bytes, size, NULL), MCPTT_OK);
    assert_int_equal(client_state(&sim, 1, group_ids[0]).affiliation, MCPTT_AFFILIATION_NONE);
    assert_int_equal(mcptt_session_apply(session, bytes, size, &error), MCPTT_ERROR_STALE);
    assert_non_null(strstr(error.message, "repeated"));
}

static struct node *saved_focus(void)
{
    mcptt_session *saved = NULL;
    size_t size = read_sample(MCPTT_ROLE_CONTROLLING, "session");
    assert_int_equal(mcptt_session_load(bytes, size, NULL, &saved, NULL), MCPTT_OK);
    struct node *focus = spare_node(&sim, MCPTT_ROLE_CONTROLLING, mcptt_session_owner(saved));
    mcptt_session_free(saved);
    return focus;
}

static size_t location_reports;

static void count_reports(const mcptt_send *send)
{
    location_reports += !send->status && strstr(send->wire.data, "<CurrentCoordinate");
}

static void a_saved_adhoc_call_call_back_and_location_report_go_on(void **state)
{
    (void)state;
    struct node *focus = saved_focus();
    allow_transient_calls(&sim);
    location_reports = 0;
    sim.options.on_send = count_reports;
    take_over(device_of(&sim, 1));
    take_over(server_of(&sim, 1));
    take_over(focus);
    assert_true(group_state(focus).emergency);
    assert_int_equal(group_state(focus).participants, 2);
    assert_int_equal(client_state(&sim, 1, user_ids[2]).call_back_owed, MCPTT_URGENCY_HIGH);

    command(&sim, 1, (mcptt_event){.command = MCPTT_COMMAND_HANGUP});
    run_for(&sim, 200);
    /* The BYE has found the saved dialog, and a call with one participant left is released. */
    assert_int_equal(group_state(focus).participants, 0);
    assert_int_equal(location_reports, 0);
    run_for(&sim, 20000);
    assert_int_equal(location_reports, 1);
}

static void refused(size_t size, mcptt_result expected, const char *word)
{
    mcptt_session *session = NULL;
    mcptt_error error;
    assert_int_equal(mcptt_session_load(bytes, size, &sim.allocator, &session, &error), expected);
    assert_null(session);
    assert_non_null(strstr(error.message, word));
}

static void every_cut_and_every_altered_byte_is_refused_by_name(void **state)
{
    enum {
        VERSION_AT = 8
    };
    (void)state;
    size_t size = read_sample(MCPTT_ROLE_PARTICIPATING, "session");
    for (size_t at = 0; at < size; at++) {
        refused(at, MCPTT_ERROR_DAMAGED, at < VERSION_AT ? "cut short" : "damaged");
        bytes[at] ^= 16;
        refused(size, at == VERSION_AT ? MCPTT_ERROR_VERSION : MCPTT_ERROR_DAMAGED,
                at == VERSION_AT ? "newer" : "damaged");
        bytes[at] ^= 16;
    }
}

#define WITH(path, test)                                                                           \
    cmocka_unit_test_prestate_setup_teardown(test, open_network, close_network, (char[]){path})

int main(void)
{
    const struct CMUnitTest tests[] = {
        WITH("v1/", a_saved_emergency_call_goes_on_and_ends),
        WITH("v1/", a_saved_non_controlling_function_keeps_its_link_and_participant),
        WITH("v1/", every_cut_and_every_altered_byte_is_refused_by_name),
        WITH("v2/", a_saved_emergency_call_goes_on_and_ends),
        WITH("v2/", a_saved_non_controlling_function_keeps_its_link_and_participant),
        WITH("v2/signed-on-", a_saved_client_is_still_affiliated_and_signs_off),
        WITH("v2/signed-on-", saved_changes_apply_whole_and_once),
        WITH("v2/adhoc-", a_saved_adhoc_call_call_back_and_location_report_go_on),
        WITH("v3/", a_saved_emergency_call_goes_on_and_ends),
        WITH("v3/", a_saved_non_controlling_function_keeps_its_link_and_participant),
        WITH("v3/signed-on-", a_saved_client_is_still_affiliated_and_signs_off),
        WITH("v3/signed-on-", saved_changes_apply_whole_and_once),
        WITH("v3/adhoc-", a_saved_adhoc_call_call_back_and_location_report_go_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
