/* Sequences that a random story seldom completes. Each starts on a sound network, with no call up
 * and with the groups back to normal. */
#include "sim.h"

#include <string.h>

static void say(struct sim *sim, int user, mcptt_command what, const char *target, uint32_t flags)
{
    bool is_private = index_of(user_ids, USERS, target) >= 0;
    command(sim, user,
            (mcptt_event){.command = what,
                          .target = target,
                          .flags = flags,
                          .call_type = is_private ? MCPTT_CALL_PRIVATE : MCPTT_CALL_NONE});
    settle(sim);
}

void need_pre_established(struct sim *sim, int device)
{
    if (!device_of(sim, device)->session_leg)
        say(sim, device, MCPTT_COMMAND_PRE_ESTABLISH, NULL, 0);
    if (!device_of(sim, device)->session_leg)
        broken(sim, "device %d gets no pre-established session", device);
}

bool uses_pre_established(struct sim *sim, int device)
{
    return device_of(sim, device)->session_leg &&
           mcptt_session_count(device_of(sim, device)->session, MCPTT_COUNT_DIALOGS) == 1;
}

static void expect_pair(struct sim *sim, int user, bool in_call, bool emergency, const char *when)
{
    const int ends[] = {user, DISPATCHER};
    for (int i = 0; i < 2; i++) {
        mcptt_client_state state = client_state(sim, ends[i], user_ids[ends[!i]]);
        bool has_priority = server_of(sim, ends[i])->media_priority == MCPTT_PRIORITY_EMERGENCY;
        if (state.in_call != in_call || (state.mepp == 2) != emergency ||
            (in_call && has_priority != emergency))
            broken(sim, "%s, %s is %s the private call with MEPP %u and %s media priority", when,
                   user_ids[ends[i]], state.in_call ? "in" : "outside", state.mepp,
                   has_priority ? "emergency" : "normal");
    }
    if (is_in_private_emergency(sim, user, DISPATCHER) != emergency)
        broken(sim, "%s, the focus has another state of the private emergency", when);
}

/* G.9, G.10: the emergency outlives its call, so the call back has its priority and can end it. */
static void call_back_after_private_emergency(struct sim *sim, int user)
{
    struct node *device = device_of(sim, user);
    bool by_refer = chance(sim, 500);
    if (by_refer)
        need_pre_established(sim, user);
    if (chance(sim, 500))
        need_pre_established(sim, DISPATCHER);
    device->priority_reinvites = 0;
    device_of(sim, DISPATCHER)->shown_private_emergency = NULL;
    say(sim, user, MCPTT_COMMAND_EMERGENCY, user_ids[DISPATCHER],
        chance(sim, 500) ? MCPTT_WITH_ALERT : 0);
    expect_pair(sim, user, true, true, "after a private emergency");
    if (device_of(sim, DISPATCHER)->shown_private_emergency != user_ids[user])
        broken(sim, "the dispatcher has not been shown the private emergency of %s",
               user_ids[user]);
    if (by_refer && !device->priority_reinvites)
        broken(sim, "no re-INVITE confirms a private emergency by REFER");
    say(sim, user, MCPTT_COMMAND_HANGUP, user_ids[DISPATCHER], 0);
    expect_pair(sim, user, false, true, "after its call has ended");
    bool forgets = chance(sim, 250); /* a caller who does not know of it can cancel it too */
    if (forgets) {
        restart(sim, DISPATCHER);
        heal(sim);
    }
    say(sim, DISPATCHER, MCPTT_COMMAND_CALL, user_ids[user], 0);
    if (!forgets)
        expect_pair(sim, user, true, true, "in the call back");
    say(sim, DISPATCHER, MCPTT_COMMAND_CANCEL_EMERGENCY, user_ids[user], 0);
    expect_pair(sim, user, true, false, "after the cancellation");
    say(sim, DISPATCHER, MCPTT_COMMAND_HANGUP, user_ids[user], 0);
    expect_pair(sim, user, false, false, "after the call back");
}

/* 6.3.2.1.8.5, 6.2.8.1.16. Engine 2 may not raise the alert, so the re-INVITE also refuses that. */
static void priority_call_by_refer(struct sim *sim, int user)
{
    struct node *device = device_of(sim, user);
    const char *group = group_ids[choose(sim, GROUPS)];
    need_pre_established(sim, user);
    device->priority_reinvites = 0;
    command(sim, user,
            (mcptt_event){.command = chance(sim, 700) ? MCPTT_COMMAND_EMERGENCY
                                                      : MCPTT_COMMAND_IMMINENT_PERIL,
                          .target = group,
                          .flags = chance(sim, 500) ? MCPTT_WITH_ALERT : 0});
    run_for(sim, 200);
    while (pick_up(sim, true))
        run_for(sim, 200);
    mcptt_client_state state = client_state(sim, user, group);
    if (state.in_call && (!device->priority_reinvites || !uses_pre_established(sim, user)))
        broken(sim, "no re-INVITE confirms a priority call by REFER");
    if (state.in_call && ((state.megc != 3 && state.migc != 3) || state.mea == 2))
        broken(sim, "a priority call by REFER is still pending after its re-INVITE");
    settle(sim);
}

/* 12.1.1.1 step 4a: the alert goes to the dedicated group, whichever call is up. */
static void alert_during_another_call(struct sim *sim, int user)
{
    int group = (int)choose(sim, GROUPS);
    (void)user; /* only Engine 1 may raise an alert */
    say(sim, 1, MCPTT_COMMAND_CALL, chance(sim, 500) ? user_ids[3] : group_ids[!group], 0);
    press_alert_button(sim, 1, group);
    settle(sim);
    if (!sim->shown[DISPATCHER][group][1].alert)
        broken(sim, "the alert button does not reach the dispatcher during another call");
}

/* 8.3: the other end learns the new media address, and the session still carries a call. */
static void modify_idle_session(struct sim *sim, int user)
{
    bool by_server = chance(sim, 500);
    struct node *sender = by_server ? server_of(sim, user) : device_of(sim, user);
    struct node *receiver = by_server ? device_of(sim, user) : server_of(sim, user);
    need_pre_established(sim, user);
    receiver->remote_address[0] = 0;
    modify_pre_established(sim, sender);
    settle(sim);
    if (strcmp(receiver->remote_address, sender->site->context.media_address) != 0)
        broken(sim, "the %s's change of a pre-established session does not reach the other end",
               by_server ? "server" : "client");
    say(sim, user, MCPTT_COMMAND_CALL, user_ids[DISPATCHER], 0);
    if (!client_state(sim, user, user_ids[DISPATCHER]).in_call || !uses_pre_established(sim, user))
        broken(sim, "a pre-established session carries no call after its change");
}

void drill_a_call(struct sim *sim)
{
    static void (*const drills[])(struct sim *,
                                  int) = {call_back_after_private_emergency, priority_call_by_refer,
                                          alert_during_another_call, modify_idle_session};
    hang_up_everything(sim);
    settle(sim);
    sim->always_answers = true;
    void (*drill)(struct sim *, int) = drills[choose(sim, sizeof drills / sizeof *drills)];
    drill(sim, 1 + (int)choose(sim, 2));
}
