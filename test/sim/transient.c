/* Calls without a group document, requests by MESSAGE and location reports, between ordinary calls.
 * The dispatcher may listen to others, and Engine 1 may have the dispatcher listen. The rogue tries
 * all of it, and may do none. */
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const on_scene[] = {"sip:engine1@mcptt.test", "sip:engine2@mcptt.test",
                                       "sip:ladder1@mcptt.test", NULL};

const char *const *users_meeting(void *site, const char *criteria)
{
    (void)site;
    return on_scene + (strcmp(criteria, "on-scene") != 0 ? 2 : 0);
}

const char *const *alias_holders(void)
{
    return on_scene + 1;
}

static void make_alias(struct sim *sim)
{
    mcptt_group_config config = {
        .size = sizeof config, .id = alias_id, .policy = MCPTT_GROUP_FUNCTIONAL_ALIAS};
    if (mcptt_group_new(&config, &sim->allocator, &sim->alias, NULL))
        abort();
    for (const char *const *holder = alias_holders(); *holder; holder++)
        if (mcptt_group_set_member(sim->alias, &(mcptt_member){sizeof(mcptt_member), *holder},
                                   NULL))
            abort();
}

void allow_transient_calls(struct sim *sim)
{
    const uint64_t calls =
        MCPTT_ALLOW_FIRST_TO_ANSWER_CALL | MCPTT_ALLOW_ADHOC_CALL | MCPTT_ALLOW_ADHOC_PARTICIPATION;
    make_alias(sim);
    sim->config.options |= MCPTT_OPTION_ADHOC_CALLS;
    sim->config.max_adhoc_participants = chance(sim, 200) ? 2 : 0;
    sim->config.adhoc_time_limit_s = sim->config.private_time_limit_s = chance(sim, 200) ? 20 : 0;
    for (int user = 0; user < USERS; user++) {
        sim->own[user].allow |=
            calls | MCPTT_ALLOW_REMOTE_AMBIENT_LISTENING | MCPTT_ALLOW_LOCAL_AMBIENT_LISTENING;
        sim->own[user].may |= 2 * MCPTT_MAY_CANCEL_CALL_BACK - 1;
        sim->own[user].group_selection_users = on_scene;
        if (user == ROGUE)
            continue;
        sim->served[user].allow |= calls;
        sim->served[user].may = sim->own[user].may;
        sim->served[user].group_selection_users = on_scene;
    }
    sim->served[DISPATCHER].allow |= MCPTT_ALLOW_REMOTE_AMBIENT_LISTENING;
    sim->served[1].allow |= MCPTT_ALLOW_LOCAL_AMBIENT_LISTENING;
}

static void note_adhoc_group(struct sim *sim, const char *id)
{
    for (int i = 0; i < sim->adhoc_count; i++)
        if (!strcmp(sim->adhoc_ids[i], id))
            return;
    (void)snprintf(
        must(sim->adhoc_count < ADHOC_GROUPS ? sim->adhoc_ids[sim->adhoc_count++] : NULL),
        sizeof *sim->adhoc_ids, "%s", id);
}

static void note_unnamed_call(struct sim *sim, int device)
{
    if (!device_of(sim, device)->session_leg)
        broken(sim, "%s is not told who has answered a call on demand", user_ids[device]);
    (void)snprintf(
        must(sim->unnamed_count < UNNAMED_CALLS ? sim->unnamed_calls[sim->unnamed_count++] : NULL),
        sizeof *sim->unnamed_calls, "%s", sim->step.subject);
}

void note_transient_action(struct sim *sim, int device, const mcptt_action *action)
{
    const mcptt_indication *shown = action->indication;
    const mcptt_media *media = action->media;
    if (shown && shown->call_type == MCPTT_CALL_ADHOC && shown->group)
        note_adhoc_group(sim, shown->group);
    if (shown && shown->type == MCPTT_INDICATE_CALL_ESTABLISHED &&
        shown->call_type == MCPTT_CALL_FIRST_TO_ANSWER &&
        index_of(user_ids, USERS, sim->step.subject) < 0)
        note_unnamed_call(sim, device);
    if (shown && shown->call_type == MCPTT_CALL_AMBIENT_LISTENING && device != DISPATCHER &&
        device != ROGUE)
        broken(sim, "%s is shown ambient listening", user_ids[device]);
    if (media && media->call_type == MCPTT_CALL_AMBIENT_LISTENING &&
        media->op == MCPTT_MEDIA_START && media->receive_only != (device == DISPATCHER))
        broken(sim, "%s is on the wrong side of ambient listening", user_ids[device]);
    if (shown && shown->type == MCPTT_INDICATE_USER_REQUEST &&
        !strcmp(shown->user, user_ids[ROGUE]))
        broken(sim, "a request of the rogue's has got through");
}

static const char *other_user(struct sim *sim, int user)
{
    return user_ids[(user % IWF_USER + 1 + (int)choose(sim, IWF_USER - 1)) % IWF_USER];
}

static void start_a_call(struct sim *sim, int user)
{
    static const mcptt_command commands[] = {MCPTT_COMMAND_CALL, MCPTT_COMMAND_CALL,
                                             MCPTT_COMMAND_EMERGENCY, MCPTT_COMMAND_IMMINENT_PERIL};
    const char *callees[] = {other_user(sim, user), other_user(sim, user), other_user(sim, user),
                             NULL};
    mcptt_event event = {.command = commands[choose(sim, 4)],
                         .call_type =
                             chance(sim, 500) ? MCPTT_CALL_ADHOC : MCPTT_CALL_FIRST_TO_ANSWER,
                         .flags = chance(sim, 200) ? MCPTT_WITH_ALERT : 0};
    if (event.call_type == MCPTT_CALL_ADHOC && chance(sim, 400))
        event.criteria = "on-scene";
    else
        event.targets = callees;
    command(sim, user, event);
}

static void call_the_alias(struct sim *sim, int user)
{
    if (user == IWF_USER || index_of(alias_holders(), 2, user_ids[user]) >= 0)
        return;
    command(sim, user,
            (mcptt_event){
                .command = chance(sim, 250) ? MCPTT_COMMAND_EMERGENCY : MCPTT_COMMAND_CALL,
                .call_type = chance(sim, 500) ? MCPTT_CALL_FIRST_TO_ANSWER : MCPTT_CALL_PRIVATE,
                .flags = MCPTT_WITH_CALLED_ALIAS,
                .target = alias_id});
}

static void listen_in(struct sim *sim, int user)
{
    bool is_local = user == 1;
    int listener = user == ROGUE ? ROGUE : DISPATCHER;
    command(sim, is_local ? user : listener,
            (mcptt_event){.command = chance(sim, 800) ? MCPTT_COMMAND_CALL : MCPTT_COMMAND_HANGUP,
                          .call_type = MCPTT_CALL_AMBIENT_LISTENING,
                          .flags = is_local ? MCPTT_WITH_LOCAL_LISTENING : 0,
                          .target = is_local ? user_ids[DISPATCHER] : other_user(sim, listener)});
}

static void act_in_a_call(struct sim *sim, int user)
{
    static const mcptt_command commands[] = {MCPTT_COMMAND_HANGUP,
                                             MCPTT_COMMAND_HANGUP,
                                             MCPTT_COMMAND_CALL,
                                             MCPTT_COMMAND_EMERGENCY,
                                             MCPTT_COMMAND_EMERGENCY,
                                             MCPTT_COMMAND_CANCEL_EMERGENCY,
                                             MCPTT_COMMAND_IMMINENT_PERIL,
                                             MCPTT_COMMAND_CANCEL_IMMINENT_PERIL,
                                             MCPTT_COMMAND_SUBSCRIBE,
                                             MCPTT_COMMAND_ADD_PARTICIPANTS,
                                             MCPTT_COMMAND_ADD_PARTICIPANTS,
                                             MCPTT_COMMAND_REMOVE_PARTICIPANTS};
    bool is_adhoc = sim->adhoc_count && chance(sim, 700);
    const char *named[] = {other_user(sim, user), NULL};
    mcptt_event event = {
        .command = commands[choose(sim, is_adhoc ? 12 : 6)],
        .flags = chance(sim, 300) ? MCPTT_WITH_RELEASE_FOR_ALL : 0,
        .call_type = is_adhoc ? MCPTT_CALL_ADHOC : MCPTT_CALL_PRIVATE,
        .target = is_adhoc ? sim->adhoc_ids[sim->adhoc_count - 1 -
                                            (int)choose(sim, sim->adhoc_count > 1 ? 2 : 1)]
                           : named[0]};
    if (event.command == MCPTT_COMMAND_ADD_PARTICIPANTS && chance(sim, 300))
        event.criteria = chance(sim, 500) ? "on-scene" : "ladders";
    else if (event.command >= MCPTT_COMMAND_ADD_PARTICIPANTS)
        event.targets = named;
    command(sim, user, event);
}

static void ask_another(struct sim *sim, int user)
{
    mcptt_event event = {.command = MCPTT_COMMAND_REQUEST_PRIVATE_CALL + choose(sim, 5),
                         .user = other_user(sim, user),
                         .flags = chance(sim, 300) ? MCPTT_WITH_NO_NOTICE : 0};
    if (event.command == MCPTT_COMMAND_REQUEST_GROUP_CALL ||
        event.command == MCPTT_COMMAND_CHANGE_SELECTED_GROUP)
        event.target = group_ids[choose(sim, GROUPS)];
    else if (event.command == MCPTT_COMMAND_REQUEST_PRIVATE_CALL && chance(sim, 500))
        event.target = other_user(sim, user);
    if (user != IWF_USER) /* to whom only a group's controlling function knows the way */
        command(sim, user, event);
}

static void locate(struct sim *sim, int user)
{
    static const mcptt_location_config config = {sizeof config, MCPTT_REPORT_COORDINATES,
                                                 .min_interval_s = 3};
    static const mcptt_position position = {sizeof position, 51.5, -0.1};
    mcptt_command what = MCPTT_COMMAND_REPORT_LOCATION + choose(sim, 3);
    if (what == MCPTT_COMMAND_REPORT_LOCATION || user == IWF_USER)
        command(sim, user,
                (mcptt_event){.command = MCPTT_COMMAND_REPORT_LOCATION, .position = &position});
    else
        take_event(
            sim, server_of(sim, user), NULL,
            (mcptt_event){.type = MCPTT_EVENT_COMMAND, .command = what, .location_config = &config},
            mcptt_command_name(what));
}

static void random_step(struct sim *sim)
{
    static void (*const deeds[])(struct sim *, int) = {
        start_a_call,  start_a_call,  start_a_call,  act_in_a_call, act_in_a_call,
        act_in_a_call, act_in_a_call, act_in_a_call, listen_in,     listen_in,
        ask_another,   ask_another,   locate,        call_the_alias};
    int user = (int)choose(sim, USERS);
    uint32_t kind = choose(sim, 100);
    if (kind < 72)
        deeds[choose(sim, sizeof deeds / sizeof *deeds)](sim, user);
    else if (kind < 90)
        pick_up(sim, false);
    else if (kind < 94)
        toggle_pre_established(sim, user % IWF_USER);
    else if (!sim->was_orderly)
        (kind < 97 ? toggle_coverage : restart)(sim, user);
}

static mcptt_group_state focus_state(struct sim *sim, const char *adhoc_id)
{
    const char *key = adhoc_id + strlen("sip:adhoc-");
    for (const struct node *node = focus_of(sim, GROUPS); node < sim->nodes + sim->node_count;
         node++) {
        mcptt_group_state state =
            node->role == MCPTT_ROLE_CONTROLLING ? group_state(node) : (mcptt_group_state){0};
        if (state.session_identity &&
            !strncmp(state.session_identity + strlen("sip:"), key, strcspn(key, "@")))
            return state;
    }
    return (mcptt_group_state){0};
}

/* Those in the call know its state, and nobody else holds any. */
static void check_adhoc_call(struct sim *sim, const char *id)
{
    mcptt_group_state truth = focus_state(sim, id);
    uint32_t in_call = 0;
    for (int user = 0; user < USERS; user++) {
        mcptt_client_state state = client_state(sim, user, id);
        in_call += state.in_call;
        if (state.meg != (state.in_call && truth.emergency ? 2 : 1) ||
            state.mig != (state.in_call && truth.imminent_peril ? 2 : 1))
            broken(sim, "%s, %s an ad hoc call, has MEG %u and MIG %u", user_ids[user],
                   state.in_call ? "in" : "outside", state.meg, state.mig);
    }
    if (in_call != truth.participants)
        broken(sim, "%u users are in an ad hoc call, but its focus counts %u", in_call,
               truth.participants);
}

static void check_call_backs(struct sim *sim)
{
    for (int a = 0; a < IWF_USER && sim->was_orderly; a++) {
        for (int b = 0; b < IWF_USER; b++) {
            mcptt_call_back state = client_state(sim, a, user_ids[b]).call_back;
            if (state == MCPTT_CALL_BACK_CONFIRM_PENDING || state == MCPTT_CALL_BACK_CANCEL_PENDING)
                broken(sim, "a call-back of %s is still pending", user_ids[a]);
        }
    }
}

static void stop_listening(struct sim *sim)
{
    for (int user = 1; user < IWF_USER; user++)
        command(sim, DISPATCHER,
                (mcptt_event){.command = MCPTT_COMMAND_HANGUP,
                              .call_type = MCPTT_CALL_AMBIENT_LISTENING,
                              .target = user_ids[user]});
    settle(sim);
}

/* A first-to-answer call, or a call to the alias, in the pre-established session of Engine 1. */
static void drill_call_by_refer(struct sim *sim)
{
    uint32_t kind = choose(sim, 3);
    int answered = 0;
    make_orderly(sim);
    sim->always_answers = true;
    need_pre_established(sim, 1);
    /* A call with the priority of an emergency that is over is refused, and placed on demand. */
    bool may_be_refused = client_state(sim, 1, user_ids[2]).mepp == 2;
    command(sim, 1,
            (mcptt_event){.command = MCPTT_COMMAND_CALL,
                          .call_type = kind ? MCPTT_CALL_FIRST_TO_ANSWER : MCPTT_CALL_PRIVATE,
                          .flags = kind < 2 ? MCPTT_WITH_CALLED_ALIAS : 0,
                          .target = kind < 2 ? alias_id : NULL,
                          .targets = kind < 2 ? NULL : alias_holders()});
    run_for(sim, 200);
    pick_up(sim, true);
    run_for(sim, 1000);
    for (int holder = 2; holder <= 3; holder++)
        answered += client_state(sim, holder, user_ids[1]).in_call;
    if (answered != 1 || (!uses_pre_established(sim, 1) && !may_be_refused))
        broken(sim, "a %s call%s by REFER has %d callees, or has a dialog of its own",
               kind ? "first-to-answer" : "private", kind < 2 ? " to an alias" : "", answered);
    settle(sim);
    check_private_calls(sim);
    hang_up_everything(sim);
    settle(sim);
}

void run_transient_story(struct sim *sim)
{
    static const uint32_t pauses_ms[] = {1, 20, 100, 1000, 5000};
    allow_transient_calls(sim);
    for (int user = 0; user < IWF_USER; user++)
        if (chance(sim, 350))
            toggle_pre_established(sim, user);
    for (uint32_t steps = 6 + choose(sim, 30); steps && !sim->failure[0]; steps--) {
        random_step(sim);
        run_for(sim, choose(sim, pauses_ms[choose(sim, sizeof pauses_ms / sizeof *pauses_ms)]));
    }
    heal(sim);
    stop_listening(sim);
    stop_listening(sim); /* each may have started one with the other */
    check_private_calls(sim);
    for (int i = 0; i < sim->adhoc_count; i++)
        check_adhoc_call(sim, sim->adhoc_ids[i]);
    check_call_backs(sim);
    hang_up_everything(sim);
    settle(sim);
    if (!sim->failure[0])
        drill_call_by_refer(sim);
    check_nothing_left(sim);
}
