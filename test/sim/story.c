/* One run: a random story, and then the drills. */
#include "sim.h"

enum {
    SESSION_TIMERS_MS = 200000
}; /* long enough for a dialog that one end has lost to expire */

static void random_command(struct sim *sim, int favourite)
{
    static const mcptt_command commands[] = {MCPTT_COMMAND_CALL,
                                             MCPTT_COMMAND_CALL,
                                             MCPTT_COMMAND_CALL,
                                             MCPTT_COMMAND_REJOIN,
                                             MCPTT_COMMAND_HANGUP,
                                             MCPTT_COMMAND_HANGUP,
                                             MCPTT_COMMAND_EMERGENCY,
                                             MCPTT_COMMAND_EMERGENCY,
                                             MCPTT_COMMAND_IMMINENT_PERIL,
                                             MCPTT_COMMAND_IMMINENT_PERIL,
                                             MCPTT_COMMAND_CANCEL_EMERGENCY,
                                             MCPTT_COMMAND_CANCEL_EMERGENCY,
                                             MCPTT_COMMAND_CANCEL_EMERGENCY,
                                             MCPTT_COMMAND_CANCEL_IMMINENT_PERIL,
                                             MCPTT_COMMAND_CANCEL_IMMINENT_PERIL,
                                             MCPTT_COMMAND_ALERT,
                                             MCPTT_COMMAND_CANCEL_ALERT,
                                             MCPTT_COMMAND_SUBSCRIBE,
                                             MCPTT_COMMAND_SUBSCRIBE,
                                             MCPTT_COMMAND_FETCH_ROSTER,
                                             MCPTT_COMMAND_UNSUBSCRIBE};
    static const uint32_t flags[] = {MCPTT_WITH_ALERT,         MCPTT_WITH_ALERT,
                                     MCPTT_WITH_FLOOR_REQUEST, MCPTT_WITH_OWN_DIALOG,
                                     MCPTT_WITH_MANUAL_ANSWER, MCPTT_WITH_FORCED_ANSWER,
                                     MCPTT_WITH_FULL_DUPLEX};
    int user = (int)choose(sim, USERS);
    mcptt_event event = {.command = commands[choose(sim, sizeof commands / sizeof *commands)]};
    int target = chance(sim, 200) ? (int)choose(sim, GROUPS + IWF_USER) : favourite;
    if (target == GROUPS + user || (target >= GROUPS && user == IWF_USER))
        target = 0;
    if (target == favourite && target >= GROUPS &&
        chance(sim, 500)) { /* the other end of a private call */
        target = GROUPS + (int)choose(sim, 2);
        user = favourite - GROUPS;
    }
    event.target = any_target(target);
    event.call_type = target >= GROUPS ? MCPTT_CALL_PRIVATE : MCPTT_CALL_NONE;
    event.flags = chance(sim, 500) ? flags[choose(sim, sizeof flags / sizeof *flags)] : 0;
    event.flags |= chance(sim, 100) ? MCPTT_WITH_BROADCAST : 0;
    event.user = chance(sim, 200) ? user_ids[choose(sim, USERS)] : NULL;
    char position[160];
    if (chance(sim, 600))
        event.location = new_position(sim, user, position, sizeof position);
    command(sim, user, event);
}

static void mishap(struct sim *sim)
{
    uint32_t kind = choose(sim, 10);
    if (kind < 4)
        toggle_coverage(sim, (int)choose(sim, USERS));
    else if (kind < 7)
        restart(sim, (int)choose(sim, USERS));
    else
        sim->nodes[choose(sim, 2 * USERS + GROUPS)].overloaded ^= true;
}

static void random_step(struct sim *sim, int favourite)
{
    uint32_t kind = choose(sim, 100);
    if (kind < 64) {
        random_command(sim, favourite);
    } else if (kind < 66) {
        int user = (int)choose(sim, USERS);
        press_alert_button(sim, user, (int)choose(sim, GROUPS));
    } else if (kind < 68) {
        int user = (int)choose(sim, IWF_USER);
        modify_pre_established(sim, chance(sim, 500) ? server_of(sim, user) : device_of(sim, user));
    } else if (kind < 80) {
        pick_up(sim, false);
    } else if (kind < 86) {
        int group = (int)choose(sim, GROUPS);
        int user = (int)choose(sim, USERS);
        set_affiliation(sim, group, user, !sim->affiliated[group][user]);
    } else if (kind < 89) {
        toggle_pre_established(sim, (int)choose(sim, IWF_USER));
    } else if (kind < 92) {
        forge(sim);
    } else if (!sim->was_orderly) {
        mishap(sim);
    }
}

void sim_stir(struct sim *sim)
{
    static const uint32_t pauses_ms[] = {1, 20, 100, 1000, 5000};
    int favourite = chance(sim, 150) ? GROUPS + 2 : (int)choose(sim, GROUPS);
    for (int user = 0; user < IWF_USER; user++)
        if (chance(sim, 350))
            toggle_pre_established(sim, user);
    run_for(sim, choose(sim, 3000));
    for (uint32_t steps = 4 + choose(sim, 28); steps && !sim->failure[0]; steps--) {
        random_step(sim, favourite);
        run_for(sim, choose(sim, pauses_ms[choose(sim, sizeof pauses_ms / sizeof *pauses_ms)]));
    }
}

void hang_up_everything(struct sim *sim)
{
    for (int user = 0; user < USERS; user++) {
        for (int target = 0; target_at(sim, target); target++)
            if (client_state(sim, user, target_at(sim, target)).in_call)
                command(sim, user,
                        (mcptt_event){.command = MCPTT_COMMAND_HANGUP,
                                      .target = target_at(sim, target)});
        if (device_of(sim, user)->session_leg)
            toggle_pre_established(sim, user);
    }
}

void make_orderly(struct sim *sim)
{
    sim->jitter_ms = sim->duplication = sim->challenges = 0;
}

void heal(struct sim *sim)
{
    run_for(sim, 3000);
    sim->loss = 0;
    for (size_t i = 0; i < sim->node_count; i++)
        sim->nodes[i].overloaded = sim->nodes[i].out_of_coverage = false;
    settle(sim);
    if (sim->was_lossy) {
        run_for(sim, SESSION_TIMERS_MS);
        settle(sim);
    }
}

static void affiliate_everyone(struct sim *sim)
{
    for (int group = 0; group < GROUPS; group++)
        for (int user = 0; user < USERS; user++)
            if (!sim->affiliated[group][user])
                set_affiliation(sim, group, user, true);
    settle(sim);
}

void sim_wind_up(struct sim *sim)
{
    static void (*const stages[])(struct sim *) = {
        heal,         drill_call_for_help, drill_back_to_normal, affiliate_everyone,
        drill_a_call, drill_back_to_normal};
    for (size_t i = 0; i < sizeof stages / sizeof *stages && !sim->failure[0]; i++) {
        stages[i](sim);
        check_settled(sim);
    }
    if (sim->failure[0])
        return;
    hang_up_everything(sim);
    settle(sim);
    check_nothing_left(sim);
}

bool sim_run(struct sim *sim)
{
    if (sim->options.signs_on) {
        run_sign_on_story(sim);
    } else if (sim->options.has_transient_calls) {
        run_transient_story(sim);
    } else {
        sim_stir(sim);
        sim_wind_up(sim);
    }
    return !sim->failure[0];
}
