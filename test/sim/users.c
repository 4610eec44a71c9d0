/* What a user can do, and what can happen to them. */
#include "sim.h"

#include <stdio.h>
#include <string.h>

void command(struct sim *sim, int user, mcptt_event event)
{
    char label[64];
    const char *target = event.target ? event.target + strlen("sip:") : "";
    event.type = MCPTT_EVENT_COMMAND;
    (void)snprintf(label, sizeof label, "%s %.*s%s", mcptt_command_name(event.command),
                   (int)strcspn(target, "@"), target,
                   event.flags & MCPTT_WITH_ALERT ? " with alert" : "");
    take_event(sim, device_of(sim, user), NULL, event, label);
}

void set_affiliation(struct sim *sim, int group, int user, bool affiliated)
{
    char label[32];
    sim->affiliated[group][user] = affiliated;
    sim->has_forgotten[group][user] &= !affiliated;
    mcptt_group_set_affiliated(sim->groups[group], user_ids[user], affiliated, NULL);
    (void)snprintf(label, sizeof label, "u%d %saffiliates", user, affiliated ? "" : "de-");
    take_event(sim, focus_of(sim, group), NULL,
               (mcptt_event){.type = MCPTT_EVENT_AFFILIATION, .user = user_ids[user]}, label);
}

void toggle_pre_established(struct sim *sim, int user)
{
    bool has_one =
        mcptt_session_count(device_of(sim, user)->session, MCPTT_COUNT_PRE_ESTABLISHED) > 0;
    command(sim, user,
            (mcptt_event){.command = has_one ? MCPTT_COMMAND_RELEASE_PRE_ESTABLISHED
                                             : MCPTT_COMMAND_PRE_ESTABLISH});
}

void modify_pre_established(struct sim *sim, struct node *node)
{
    const char **address = &node->site->context.media_address;
    *address = strcmp(*address, "127.0.0.1") != 0 ? "127.0.0.1" : "127.0.0.2";
    take_event(
        sim, node, NULL,
        (mcptt_event){.type = MCPTT_EVENT_COMMAND, .command = MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED},
        "modify-pre-established");
}

void press_alert_button(struct sim *sim, int user, int group)
{
    char position[160];
    sim->own[user].emergency_group = group_ids[group];
    command(sim, user,
            (mcptt_event){.command = MCPTT_COMMAND_ALERT,
                          .location = new_position(sim, user, position, sizeof position)});
    sim->own[user].emergency_group = NULL;
}

void toggle_coverage(struct sim *sim, int user)
{
    struct node *device = device_of(sim, user);
    device->out_of_coverage ^= true;
    sim->was_lossy = true;
    log_mishap(sim, device, device->out_of_coverage ? "loses coverage" : "is back in coverage");
}

/* The device forgets everything without a word, and affiliates again as it signs on. */
void restart(struct sim *sim, int user)
{
    struct node *device = device_of(sim, user);
    bool had_session = device->session_leg;
    log_mishap(sim, device, "restarts");
    sim->was_lossy = true;
    abandon_transactions(sim, device);
    unschedule_all(sim, device);
    note_restart(sim, user);
    reopen_node(sim, device);
    for (int group = 0; group < GROUPS; group++) {
        sim->has_forgotten[group][user] = true;
        if (sim->affiliated[group][user])
            set_affiliation(sim, group, user, true);
    }
    if (had_session)
        toggle_pre_established(sim, user);
}

const char *any_target(int index)
{
    return index < GROUPS ? group_ids[index] : user_ids[index - GROUPS];
}

const char *target_at(const struct sim *sim, int index)
{
    if (index < GROUPS + USERS)
        return any_target(index);
    index -= GROUPS + USERS;
    if (index < sim->adhoc_count)
        return sim->adhoc_ids[index];
    index -= sim->adhoc_count;
    return index < sim->unnamed_count ? sim->unnamed_calls[index] : NULL;
}

bool pick_up(struct sim *sim, bool all)
{
    bool any = false;
    for (int user = 0; user < USERS; user++) {
        for (int target = 0;
             mcptt_session_count(device_of(sim, user)->session, MCPTT_COUNT_DIALOGS) &&
             target_at(sim, target);
             target++) {
            if (!client_state(sim, user, target_at(sim, target)).ringing ||
                (!all && chance(sim, 500)))
                continue;
            command(sim, user,
                    (mcptt_event){.command = !sim->always_answers && chance(sim, 250)
                                                 ? MCPTT_COMMAND_DECLINE
                                                 : MCPTT_COMMAND_ANSWER,
                                  .target = target_at(sim, target)});
            any = true;
        }
    }
    return any;
}

void settle(struct sim *sim)
{
    uint64_t give_up = sim->now + 900000;
    do {
        run_for(sim, 3 * (uint64_t)sim->jitter_ms + 100);
        if (!pick_up(sim, true))
            run_until_quiet(sim, 60000);
        if (sim->now > give_up)
            broken(sim, "the network does not settle");
    } while ((pick_up(sim, true) || !is_quiet(sim)) && !sim->failure[0]);
}
