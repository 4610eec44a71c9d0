/* Users sign on and off, and affiliate, between calls and alerts. Engine 1 has devices 1 and 3, and
 * Engine 2 has devices 2 and 4. Afterwards all ends must agree. */
#include "sim.h"

#include <string.h>

void note_shown_alert(struct sim *sim, int device, const mcptt_indication *indication)
{
    int group = index_of(group_ids, GROUPS, indication->group);
    int user = index_of(user_ids, USERS, indication->user);
    if (group >= 0 && user >= 0 &&
        (indication->type == MCPTT_INDICATE_ALERT ||
         indication->type == MCPTT_INDICATE_ALERT_CANCELLED))
        sim->shows_alert[device][group][user] = indication->type == MCPTT_INDICATE_ALERT;
}

static void say(struct sim *sim, int device, mcptt_command what, const char *target)
{
    int group = index_of(group_ids, GROUPS, target);
    if (group >= 0 && (what == MCPTT_COMMAND_CALL || what == MCPTT_COMMAND_EMERGENCY ||
                       what == MCPTT_COMMAND_ALERT))
        sim->has_called[device][group] = true;
    command(sim, device, (mcptt_event){.command = what, .target = target});
}

static void restart_device(struct sim *sim, int number)
{
    struct node *device = device_of(sim, number);
    log_mishap(sim, device, "restarts");
    sim->was_lossy = true;
    abandon_transactions(sim, device);
    unschedule_all(sim, device);
    reopen_node(sim, device);
    memset(sim->shows_alert[number], 0, sizeof sim->shows_alert[number]);
    say(sim, number, MCPTT_COMMAND_SIGN_ON, NULL);
}

static void random_step(struct sim *sim)
{
    static const mcptt_command on_groups[] = {
        MCPTT_COMMAND_AFFILIATE,   MCPTT_COMMAND_AFFILIATE,   MCPTT_COMMAND_AFFILIATE,
        MCPTT_COMMAND_DEAFFILIATE, MCPTT_COMMAND_DEAFFILIATE, MCPTT_COMMAND_CALL,
        MCPTT_COMMAND_HANGUP,      MCPTT_COMMAND_EMERGENCY,   MCPTT_COMMAND_CANCEL_EMERGENCY,
        MCPTT_COMMAND_ALERT,       MCPTT_COMMAND_CANCEL_ALERT};
    int device = (int)choose(sim, IWF_USER);
    int other = (user_at(sim, device) + 1 + (int)choose(sim, 2)) % 3;
    const char *group = group_ids[choose(sim, GROUPS)];
    uint32_t kind = choose(sim, 100);
    if (!client_state(sim, device, NULL).signed_on && kind < 80)
        say(sim, device, MCPTT_COMMAND_SIGN_ON, NULL);
    else if (kind < 8)
        toggle_pre_established(sim, device);
    else if (kind < 66)
        say(sim, device, on_groups[choose(sim, sizeof on_groups / sizeof *on_groups)], group);
    else if (kind < 72)
        command(sim, device,
                (mcptt_event){.command = MCPTT_COMMAND_CALL,
                              .target = user_ids[other],
                              .call_type = MCPTT_CALL_PRIVATE});
    else if (kind < 80)
        pick_up(sim, false);
    else if (kind < 84)
        say(sim, IWF_USER, chance(sim, 700) ? MCPTT_COMMAND_AFFILIATE : MCPTT_COMMAND_DEAFFILIATE,
            group);
    else if (kind < 92)
        say(sim, device, MCPTT_COMMAND_SIGN_OFF, NULL);
    else if (kind < 96 && !sim->was_orderly)
        restart_device(sim, device);
    else if (!sim->was_orderly)
        toggle_coverage(sim, device);
}

/* After an outage a host signs on again; see docs/signing-on.md. */
static void repeat_last_wishes(struct sim *sim)
{
    for (int device = 0; device < IWF_USER; device++)
        say(sim, device,
            client_state(sim, device, NULL).signed_on ? MCPTT_COMMAND_SIGN_ON
                                                      : MCPTT_COMMAND_SIGN_OFF,
            NULL);
    for (int group = 0; group < GROUPS; group++)
        say(sim, IWF_USER,
            client_state(sim, IWF_USER, group_ids[group]).affiliation ? MCPTT_COMMAND_AFFILIATE
                                                                      : MCPTT_COMMAND_DEAFFILIATE,
            group_ids[group]);
    settle(sim);
}

static void say_and_settle(struct sim *sim, int device, mcptt_command what, const char *target)
{
    say(sim, device, what, target);
    settle(sim);
}

static void back_to_normal(struct sim *sim, int group)
{
    say_and_settle(sim, DISPATCHER, MCPTT_COMMAND_AFFILIATE, group_ids[group]);
    say_and_settle(sim, DISPATCHER, MCPTT_COMMAND_CANCEL_EMERGENCY, group_ids[group]);
    for (int user = 0; user < 3; user++) {
        command(sim, DISPATCHER,
                (mcptt_event){.command = MCPTT_COMMAND_CANCEL_ALERT,
                              .target = group_ids[group],
                              .user = user_ids[user]});
        settle(sim);
    }
    mcptt_group_state state = group_state(focus_of(sim, group));
    if (state.emergency || state.alerts)
        broken(sim, "the dispatcher cannot bring %s back to normal", group_ids[group]);
}

static bool is_twin_affiliated(struct sim *sim, int device, int group)
{
    int twin = device < 3 ? device + 2 : device - 2;
    return device != IWF_USER && (client_state(sim, twin, group_ids[group]).affiliation ||
                                  (sim->was_reordered && sim->has_called[twin][group]));
}

/* An alert reaches the clients that the group's owner holds to be affiliated, and no others. */
static void check_affiliations_agree(struct sim *sim, int group)
{
    for (int device = 0; device < USERS; device++)
        sim->shows_alert[device][group][DISPATCHER] = false;
    say_and_settle(sim, DISPATCHER, MCPTT_COMMAND_ALERT, group_ids[group]);
    for (int device = 1; device < USERS; device++) {
        mcptt_affiliation_status status = client_state(sim, device, group_ids[group]).affiliation;
        bool is_reached = sim->shows_alert[device][group][DISPATCHER];
        /* A call or alert that is overtaken may affiliate at the owner alone; see
         * docs/reliability.md. */
        if (!status && sim->was_reordered && sim->has_called[device][group])
            continue;
        /* The standard's MESSAGE names a user, and not which of their clients are affiliated. */
        if (!status && sim->options.stripped && is_twin_affiliated(sim, device, group))
            continue;
        if (status != (is_reached ? MCPTT_AFFILIATION_ACTIVE : MCPTT_AFFILIATION_NONE))
            broken(sim, "device %d has the affiliation \"%s\" to %s, and an alert %s it", device,
                   mcptt_affiliation_status_name(status), group_ids[group],
                   is_reached ? "reaches" : "misses");
    }
    say_and_settle(sim, DISPATCHER, MCPTT_COMMAND_CANCEL_ALERT, group_ids[group]);
}

static void check_devices_agree(struct sim *sim, int group)
{
    const char *id = group_ids[group];
    if (!client_state(sim, 1, id).affiliation || !client_state(sim, 3, id).affiliation)
        return;
    say_and_settle(sim, 1, MCPTT_COMMAND_ALERT, id);
    if (!sim->shows_alert[3][group][1])
        broken(sim, "an alert on %s is not shown at its user's other device", id);
    say_and_settle(sim, 3, MCPTT_COMMAND_CANCEL_ALERT, id);
    if (group_state(focus_of(sim, group)).alerts || client_state(sim, 1, id).mea != 1)
        broken(sim, "an alert on %s stands after its user's other device has cancelled it", id);
}

static void check_participants(struct sim *sim, int group)
{
    uint32_t in_call = 0;
    for (int device = 0; device < USERS; device++)
        in_call += client_state(sim, device, group_ids[group]).in_call;
    uint32_t counted = group_state(focus_of(sim, group)).participants;
    /* Without client IDs, nobody can tell which of two devices that call at once an invitation is
     * for. So one device of such a pair may have a second dialog. */
    uint32_t spare = 0;
    for (int device = 1; sim->options.stripped && device <= 2; device++)
        spare += client_state(sim, device, group_ids[group]).in_call &&
                 client_state(sim, device + 2, group_ids[group]).in_call;
    if (counted < in_call || counted > in_call + spare)
        broken(sim, "%u devices are in the call of %s, but its focus counts otherwise", in_call,
               group_ids[group]);
}

/* Each of a user's two devices gets a group call in its own pre-established session. */
static void drill_two_sessions(struct sim *sim)
{
    const char *group = group_ids[0];
    make_orderly(sim);
    sim->always_answers = true;
    hang_up_everything(sim);
    settle(sim);
    for (int device = 1; device <= 3; device += 2) {
        if (!client_state(sim, device, NULL).signed_on)
            say_and_settle(sim, device, MCPTT_COMMAND_SIGN_ON, NULL);
        say_and_settle(sim, device, MCPTT_COMMAND_AFFILIATE, group);
    }
    hang_up_everything(sim);
    settle(sim);
    need_pre_established(sim, 1);
    need_pre_established(sim, 3);
    say_and_settle(sim, DISPATCHER, MCPTT_COMMAND_CALL, group);
    check_participants(sim, 0);
    if (!client_state(sim, DISPATCHER, group).in_call || sim->limits_participants[0] ||
        client_state(sim, DISPATCHER, group).meg != 1)
        return;
    for (int device = 1; device <= 3; device += 2)
        if (!client_state(sim, device, group).in_call || !uses_pre_established(sim, device))
            broken(sim, "device %d does not get a call in its pre-established session", device);
}

void run_sign_on_story(struct sim *sim)
{
    static const uint32_t pauses_ms[] = {1, 20, 100, 1000, 5000};
    for (uint32_t steps = 10 + choose(sim, 40); steps && !sim->failure[0]; steps--) {
        random_step(sim);
        run_for(sim, choose(sim, pauses_ms[choose(sim, sizeof pauses_ms / sizeof *pauses_ms)]));
    }
    heal(sim);
    if (sim->was_lossy)
        repeat_last_wishes(sim);
    if (!client_state(sim, DISPATCHER, NULL).signed_on)
        say_and_settle(sim, DISPATCHER, MCPTT_COMMAND_SIGN_ON, NULL);
    for (int group = 0; group < GROUPS && !sim->failure[0]; group++) {
        check_participants(sim, group);
        back_to_normal(sim, group);
        check_affiliations_agree(sim, group);
        check_devices_agree(sim, group);
    }
    if (!sim->failure[0] && chance(sim, 500))
        drill_two_sessions(sim);
    for (int group = 0; group < GROUPS; group++)
        say(sim, IWF_USER, MCPTT_COMMAND_DEAFFILIATE, group_ids[group]);
    for (int device = 0; device < IWF_USER; device++)
        say(sim, device, MCPTT_COMMAND_SIGN_OFF, NULL);
    settle(sim);
    check_nothing_left(sim);
    for (int user = 0; user < USERS; user++)
        if (mcptt_session_count(server_of(sim, user)->session, MCPTT_COUNT_RECORDS))
            broken(sim, "the participating function still holds something of %s", user_ids[user]);
}
