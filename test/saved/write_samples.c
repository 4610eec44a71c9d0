/* write-samples DIRECTORY: saves a busy session of each role. Run it once for each new format
 * version, and keep the samples of the earlier ones. */
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>

static int write_file(const char *directory, const char *prefix, const char *name, const char *kind,
                      char *bytes, size_t size)
{
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/%s%s.%s", directory, prefix, name, kind);
    FILE *file = fopen(path, "wb");
    int failed = !file || fwrite(bytes, 1, size, file) != size;
    failed |= file && fclose(file);
    free(bytes);
    if (failed)
        perror(path);
    return failed;
}

static int save_as(const char *directory, const char *prefix, const mcptt_session *session)
{
    size_t size = mcptt_session_save(session, NULL, 0);
    char *bytes = must(malloc(size));
    mcptt_session_save(session, bytes, size);
    return write_file(directory, prefix, mcptt_role_name(mcptt_session_role(session)), "session",
                      bytes, size);
}

/* Those of the client's signing off, which add, alter and remove records. */
static int save_changes(struct sim *sim, const char *directory)
{
    mcptt_context context = {.size = sizeof context,
                             .config = &sim->config,
                             .user = &sim->own[1],
                             .now_ms = sim->now,
                             .random = {1}};
    mcptt_event event = {
        .size = sizeof event, .type = MCPTT_EVENT_COMMAND, .command = MCPTT_COMMAND_SIGN_OFF};
    mcptt_decision *decision = NULL;
    size_t size = 0;
    if (mcptt_decide(device_of(sim, 1)->session, &context, &event, &decision, NULL) ||
        mcptt_session_changes(device_of(sim, 1)->session, decision, NULL, 0, &size, NULL))
        abort();
    char *bytes = must(malloc(size));
    mcptt_session_changes(device_of(sim, 1)->session, decision, bytes, size, &size, NULL);
    mcptt_decision_free(decision);
    return write_file(directory, "signed-on-", "client", "changes", bytes, size);
}

static int save(const char *directory, const mcptt_session *session)
{
    return save_as(directory, "", session);
}

static void say(struct sim *sim, int user, mcptt_command command, const char *target,
                uint32_t flags)
{
    mcptt_event event = {
        .type = MCPTT_EVENT_COMMAND, .command = command, .target = target, .flags = flags};
    take_event(sim, device_of(sim, user), NULL, event, mcptt_command_name(command));
    run_for(sim, 200);
}

/* A script of zeroes makes no choice that departs from the plain case. */
static const uint8_t plain[4096];

static int save_signed_on(struct sim *sim, const char *directory)
{
    sim_open(sim,
             (struct sim_options){.script = plain, .script_size = sizeof plain, .signs_on = true});
    say(sim, 1, MCPTT_COMMAND_SIGN_ON, NULL, 0);
    say(sim, 1, MCPTT_COMMAND_AFFILIATE, group_ids[0], 0);
    int failed = sim->failure[0] || save_as(directory, "signed-on-", device_of(sim, 1)->session) ||
                 save_as(directory, "signed-on-", server_of(sim, 1)->session) ||
                 save_as(directory, "signed-on-", focus_of(sim, 0)->session) ||
                 save_changes(sim, directory);
    sim_close(sim);
    return failed;
}

/* Engine 1 is in an ad hoc call, owes a call-back, and holds a location report back. */
static int save_further_calls(struct sim *sim, const char *directory)
{
    static const mcptt_location_config config = {sizeof config, MCPTT_REPORT_COORDINATES,
                                                 .min_interval_s = 20};
    static const mcptt_position position = {sizeof position, 51.5, -0.1};
    const char *callees[] = {user_ids[1], NULL};
    sim_open(sim, (struct sim_options){
                      .script = plain, .script_size = sizeof plain, .has_transient_calls = true});
    allow_transient_calls(sim);
    take_event(sim, server_of(sim, 1), NULL,
               (mcptt_event){.type = MCPTT_EVENT_COMMAND,
                             .command = MCPTT_COMMAND_CONFIGURE_LOCATION,
                             .location_config = &config},
               "configure-location");
    command(sim, 2,
            (mcptt_event){.command = MCPTT_COMMAND_REQUEST_CALL_BACK,
                          .user = user_ids[1],
                          .urgency = MCPTT_URGENCY_HIGH});
    command(sim, DISPATCHER,
            (mcptt_event){.command = MCPTT_COMMAND_EMERGENCY,
                          .call_type = MCPTT_CALL_ADHOC,
                          .targets = callees});
    run_for(sim, 400);
    for (int report = 0; report < 2; report++) {
        command(sim, 1,
                (mcptt_event){.command = MCPTT_COMMAND_REPORT_LOCATION, .position = &position});
        run_for(sim, 200);
    }
    const struct node *focus = focus_of(sim, GROUPS);
    while (focus->role != MCPTT_ROLE_CONTROLLING || !group_state(focus).participants)
        if (++focus == sim->nodes + sim->node_count)
            abort();
    int failed = sim->failure[0] || save_as(directory, "adhoc-", device_of(sim, 1)->session) ||
                 save_as(directory, "adhoc-", server_of(sim, 1)->session) ||
                 save_as(directory, "adhoc-", focus->session);
    sim_close(sim);
    return failed;
}

int main(int argc, char **argv)
{
    static struct sim sim;
    if (argc != 2)
        return 2;
    sim_open(&sim, (struct sim_options){.script = plain, .script_size = sizeof plain});
    sim.config.emergency_time_limit_s = 600;
    say(&sim, 1, MCPTT_COMMAND_PRE_ESTABLISH, NULL, 0);
    say(&sim, 0, MCPTT_COMMAND_CALL, group_ids[0], 0);
    say(&sim, 1, MCPTT_COMMAND_SUBSCRIBE, group_ids[0], 0);
    say(&sim, 1, MCPTT_COMMAND_EMERGENCY, group_ids[0], MCPTT_WITH_ALERT);

    struct node *constituent = spare_node(&sim, MCPTT_ROLE_NON_CONTROLLING, group_ids[1]);
    constituent->group = 1;
    take_event(&sim, constituent, NULL,
               (mcptt_event){.type = MCPTT_EVENT_JOINED, .user = user_ids[2]}, "joined");
    take_event(&sim, constituent, NULL,
               (mcptt_event){.type = MCPTT_EVENT_LINKED,
                             .target = group_ids[0],
                             .session_identity = "sip:session-1@mcptt.test"},
               "linked");

    int failed = sim.failure[0] || save(argv[1], device_of(&sim, 1)->session) ||
                 save(argv[1], device_of(&sim, IWF_USER)->session) ||
                 save(argv[1], server_of(&sim, 1)->session) ||
                 save(argv[1], focus_of(&sim, 0)->session) || save(argv[1], constituent->session);
    sim_close(&sim);
    return failed || save_signed_on(&sim, argv[1]) || save_further_calls(&sim, argv[1]);
}
