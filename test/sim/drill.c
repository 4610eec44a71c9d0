/* What must work on a sound network, whatever state the story has left behind. */
#include "sim.h"

/* Where priority calls are exempt, the drills also run with every server overloaded. */
static void load_servers(struct sim *sim, bool overloaded)
{
    for (int node = USERS; node < 2 * USERS + GROUPS; node++)
        sim->nodes[node].overloaded =
            overloaded && sim->config.options & MCPTT_OPTION_EXEMPT_PRIORITY_CALLS;
}

/* The rules then ask whether the dispatcher has been shown it. */
void drill_call_for_help(struct sim *sim)
{
    static const mcptt_command commands[] = {MCPTT_COMMAND_EMERGENCY, MCPTT_COMMAND_EMERGENCY,
                                             MCPTT_COMMAND_IMMINENT_PERIL, MCPTT_COMMAND_ALERT};
    static const int users[] = {1, 2, IWF_USER};
    int group = (int)choose(sim, GROUPS);
    int user = users[choose(sim, sizeof users / sizeof *users)];
    char position[160];
    mcptt_event event = {.command = commands[choose(sim, sizeof commands / sizeof *commands)],
                         .target = group_ids[group]};
    event.flags = chance(sim, 500) ? MCPTT_WITH_ALERT : 0;
    event.location = new_position(sim, user, position, sizeof position);
    make_orderly(sim);
    sim->was_orderly = true;
    forget_what_is_due(sim);
    if (!sim->affiliated[group][DISPATCHER]) {
        set_affiliation(sim, group, DISPATCHER, true);
        settle(sim);
    }
    load_servers(sim, chance(sim, 500));
    command(sim, user, event);
    settle(sim);
    load_servers(sim, false);
}

static void cancel(struct sim *sim, int group, mcptt_command what, const char *user)
{
    command(sim, DISPATCHER,
            (mcptt_event){.command = what, .target = group_ids[group], .user = user});
    settle(sim);
}

/* The dispatcher cancels everything, in a call or not, and affiliated or not. */
void drill_back_to_normal(struct sim *sim)
{
    load_servers(sim, chance(sim, 500));
    for (int group = 0; group < GROUPS; group++) {
        const struct node *focus = focus_of(sim, group);
        /* A dispatcher who does not know of it may first only leave their own emergency state. */
        for (int press = 0; press < 2 && group_state(focus).emergency; press++)
            cancel(sim, group, MCPTT_COMMAND_CANCEL_EMERGENCY, NULL);
        if (group_state(focus).imminent_peril)
            cancel(sim, group, MCPTT_COMMAND_CANCEL_IMMINENT_PERIL, NULL);
        for (int user = 0; user < USERS; user++)
            if (sim->help[group][user].alert_stands)
                cancel(sim, group, MCPTT_COMMAND_CANCEL_ALERT, user_ids[user]);
        mcptt_group_state state = group_state(focus);
        if (state.emergency || state.imminent_peril || state.alerts)
            broken(sim, "the dispatcher cannot bring %s back to normal", group_ids[group]);
    }
    load_servers(sim, false);
}
