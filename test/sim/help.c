/* Who has called for help, and who has been shown it. A device is judged by its indications alone,
 * since those are all that its user sees. */
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REPORT "ReportID=\""

static const char *const help_names[HELP_KINDS] = {"emergency", "imminent peril", "alert"};

/* A position's number also says whose it is. */
mcptt_text new_position(struct sim *sim, int user, char *room, size_t size)
{
    int length = snprintf(room, size,
                          "<location-info xmlns=\"urn:3gpp:ns:mcpttLocationInfo:1.0\">"
                          "<Report " REPORT "%u\"/></location-info>",
                          ++sim->positions * USERS + (uint32_t)user);
    return (mcptt_text){room, (size_t)length};
}

static uint32_t position_in(mcptt_text document)
{
    char text[160];
    (void)snprintf(text, sizeof text, "%.*s", (int)document.size,
                   document.size ? document.data : "");
    const char *number = strstr(text, REPORT);
    return number ? (uint32_t)strtoul(number + strlen(REPORT), NULL, 10) : 0;
}

void note_stripped_position(struct sim *sim, const char *body)
{
    uint32_t number = position_in((mcptt_text){body, strlen(body)}) / USERS;
    if (number < MAX_POSITIONS)
        sim->position_stripped[number] = true;
}

/* The position, or 0 if the text of the standard does not carry it all the way. */
static uint32_t if_carried(const struct sim *sim, uint32_t position)
{
    return position / USERS < MAX_POSITIONS && sim->position_stripped[position / USERS] ? 0
                                                                                        : position;
}

static bool may_raise(const struct sim *sim, int user, enum help kind)
{
    static const uint64_t needed[HELP_KINDS] = {
        MCPTT_ALLOW_EMERGENCY_CALL, MCPTT_ALLOW_IMMINENT_PERIL_CALL, MCPTT_ALLOW_EMERGENCY_ALERT};
    return sim->served[user].allow & needed[kind];
}

static void becomes_due(struct sim *sim, int group, int user, enum help kind,
                        const mcptt_event *event)
{
    struct calls_for_help *help = &sim->help[group][user];
    if (user == DISPATCHER || !may_raise(sim, user, kind) ||
        (kind == PERIL && group_state(focus_of(sim, group)).emergency))
        return;
    help->due[kind] = true;
    if (event->location.size)
        help->due_position[kind] = position_in(event->location);
}

static void no_longer_due(struct calls_for_help *help, enum help kind)
{
    help->due[kind] = false;
    help->due_position[kind] = 0;
}

/* The user may take back what they have asked for. Hanging up takes back all but an alert. */
void note_command(struct sim *sim, int user, const mcptt_event *event,
                  const mcptt_decision *decision)
{
    int group =
        index_of(group_ids, GROUPS, event->target ? event->target : sim->own[user].emergency_group);
    /* By G.1 other commands may declare an emergency too. */
    mcptt_command command =
        strcmp(decision->reason, "emergency") != 0 ? event->command : MCPTT_COMMAND_EMERGENCY;
    bool with_alert = event->flags & MCPTT_WITH_ALERT;
    if (group < 0 || (decision->verdict == MCPTT_VERDICT_REJECT && command != MCPTT_COMMAND_HANGUP))
        return;
    struct calls_for_help *help = &sim->help[group][user];
    help->has_sent_alert |= command == MCPTT_COMMAND_ALERT || with_alert;
    if (command == MCPTT_COMMAND_ALERT)
        becomes_due(sim, group, user, ALERT, event);
    else if (command ==
             MCPTT_COMMAND_EMERGENCY) /* a limit on calls may let only the alert through */
        becomes_due(sim, group, user, with_alert && may_raise(sim, user, ALERT) ? ALERT : EMERGENCY,
                    event);
    else if (command == MCPTT_COMMAND_IMMINENT_PERIL)
        becomes_due(sim, group, user, PERIL, event);

    bool cancels = command == MCPTT_COMMAND_CANCEL_EMERGENCY;
    if (cancels || command == MCPTT_COMMAND_HANGUP)
        no_longer_due(help, EMERGENCY);
    if (cancels || command == MCPTT_COMMAND_HANGUP || command == MCPTT_COMMAND_EMERGENCY ||
        command == MCPTT_COMMAND_CANCEL_IMMINENT_PERIL)
        no_longer_due(help, PERIL);
    if (command == MCPTT_COMMAND_CANCEL_ALERT || (cancels && with_alert))
        no_longer_due(help, ALERT);
}

static void nothing_due(struct calls_for_help *help)
{
    for (enum help kind = EMERGENCY; kind < HELP_KINDS; kind++)
        no_longer_due(help, kind);
}

void forget_what_is_due(struct sim *sim)
{
    for (int group = 0; group < GROUPS; group++)
        for (int user = 0; user < USERS; user++)
            nothing_due(&sim->help[group][user]);
}

void note_restart(struct sim *sim, int user)
{
    memset(sim->shown[user], 0, sizeof sim->shown[user]);
    for (int group = 0; group < GROUPS; group++) {
        nothing_due(&sim->help[group][user]);
        sim->help[group][user].restarted_during_alert |=
            client_state(sim, user, group_ids[group]).mea == 2;
    }
}

static void show(struct sim *sim, int viewer, int group, int user, enum help kind,
                 const mcptt_indication *indication)
{
    struct shown *shown = &sim->shown[viewer][group][user];
    uint32_t position = position_in(indication->location);
    /* 10.1.1.4.1.1 step 7b puts the indicator beside the name of an ordinary caller too. */
    if (kind == PERIL && group != CHAT_GROUP && !position && sim->step.received &&
        !strncmp(sim->step.received, "INVITE ", 7) && sim->help[group][user].has_started_call &&
        !sim->help[group][user].arrived[kind])
        return;
    if (!sim->help[group][user].arrived[kind] || (position && position % USERS != (uint32_t)user))
        broken(sim, "%s is shown an %s of %s, or a position, that is not theirs", user_ids[viewer],
               help_names[kind], user_ids[user]);
    shown->ever[kind] = true;
    shown->alert |= kind == ALERT;
    shown->position = position ? position : shown->position;
    shown->alert_position = kind == ALERT ? position : shown->alert_position;
    shown->highest_position =
        position > shown->highest_position ? position : shown->highest_position;
}

/* Some notifications of the standard do not name the user. Such a notification stands for each call
 * for help of its kind that has reached the focus. */
static void show_unnamed(struct sim *sim, int viewer, int group, const mcptt_indication *indication)
{
    bool is_peril = indication->type == MCPTT_INDICATE_IMMINENT_PERIL;
    enum help kind = is_peril ? PERIL : EMERGENCY;
    if (!is_peril && (indication->type != MCPTT_INDICATE_EMERGENCY || group != CHAT_GROUP))
        return;
    for (int user = 0; user < USERS; user++)
        sim->shown[viewer][group][user].ever[kind] |= sim->help[group][user].arrived[kind];
}

void note_indication(struct sim *sim, int user, const mcptt_indication *indication)
{
    int group = index_of(group_ids, GROUPS, indication->group);
    int named = index_of(user_ids, USERS, indication->user);
    if (indication->type == MCPTT_INDICATE_EMERGENCY && !indication->group && named >= 0)
        device_of(sim, user)->shown_private_emergency = user_ids[named];
    if (group >= 0 && indication->type == MCPTT_INDICATE_REQUEST_FAILED &&
        indication->status == 408)
        sim->help[group][user].alert_unanswered |= sim->help[group][user].has_sent_alert;
    /* On a bad network it is enough that the user learns of the failure. */
    if (group >= 0 && indication->type == MCPTT_INDICATE_REQUEST_FAILED && !sim->was_orderly)
        nothing_due(&sim->help[group][user]);
    if (group >= 0 && !indication->user && sim->options.stripped)
        show_unnamed(sim, user, group, indication);
    if (group < 0 || named < 0 || named == user)
        return;
    if (indication->type == MCPTT_INDICATE_EMERGENCY)
        show(sim, user, group, named, EMERGENCY, indication);
    else if (indication->type == MCPTT_INDICATE_IMMINENT_PERIL)
        show(sim, user, group, named, PERIL, indication);
    else if (indication->type == MCPTT_INDICATE_ALERT)
        show(sim, user, group, named, ALERT, indication);
    else if (indication->type == MCPTT_INDICATE_ALERT_CANCELLED)
        sim->shown[user][group][named].alert = false;
}

static int user_in(const mcptt_message *message, const char *element)
{
    const mcptt_value *value = mcptt_message_info(message, element);
    return value ? index_of(user_ids, USERS, value->text) : -1;
}

static bool says(const mcptt_message *message, const char *element)
{
    const mcptt_value *value = mcptt_message_info(message, element);
    return value && value->is_true;
}

/* A position reaches a client only with a call for help, or with its user's permission. */
void check_position_allowed(struct sim *sim, const mcptt_message *request)
{
    const mcptt_part *part;
    if (says(request, "emergency-ind") || says(request, "imminentperil-ind") ||
        says(request, "alert-ind"))
        return;
    for (size_t i = 0; (part = mcptt_message_part_at(request, i)); i++) {
        uint32_t position = position_in(part->content);
        if (position && !(sim->served[position % USERS].may & MCPTT_MAY_SEND_LOCATION_WHEN_TALKING))
            broken(sim, "the position of %s goes with an ordinary call, without their permission",
                   user_ids[position % USERS]);
    }
}

static void note_arrival(struct sim *sim, int group, int sender, const mcptt_message *request,
                         const mcptt_decision *decision)
{
    static const char *const indicators[HELP_KINDS] = {"emergency-ind", "imminentperil-ind",
                                                       "alert-ind"};
    struct calls_for_help *help = &sim->help[group][sender];
    bool is_taken = false;
    for (enum help kind = EMERGENCY; kind < HELP_KINDS; kind++) {
        bool raises = says(request, indicators[kind]) && may_raise(sim, sender, kind);
        help->arrived[kind] |= raises;
        is_taken |= raises && (kind != PERIL || !group_state(focus_of(sim, group)).emergency);
    }
    /* A call that is refused still raises what it asks for, unless it is to be tried again. */
    if (!is_taken || decision->verdict == MCPTT_VERDICT_IGNORE || decision->status == 481 ||
        decision->status == 491 || decision->status == 500)
        return;
    const mcptt_part *part;
    for (size_t i = 0; (part = mcptt_message_part_at(request, i)); i++)
        if (position_in(part->content))
            help->position = position_in(part->content);
}

void note_at_focus(struct sim *sim, const struct node *focus, mcptt_group_state before,
                   const mcptt_event *event, const mcptt_decision *decision)
{
    mcptt_group_state after = group_state(focus);
    struct calls_for_help *help = sim->help[focus->group];
    const mcptt_message *request = event->message;
    for (int user = 0; user < USERS; user++) {
        if (before.emergency && !after.emergency)
            no_longer_due(&help[user], EMERGENCY);
        if (after.emergency || (before.imminent_peril && !after.imminent_peril))
            no_longer_due(&help[user], PERIL);
    }
    int sender =
        request && !mcptt_message_status(request) ? user_in(request, "mcptt-calling-user-id") : -1;
    if (sender < 0 || sim->is_forged)
        return;
    help[sender].has_started_call |= !strcmp(decision->reason, "call-started");
    if (after.alerts > before.alerts) {
        help[sender].alert_stands = true;
        help[sender].position = 0;
    } else if (after.alerts < before.alerts) {
        int named = user_in(request, "originated-by");
        struct calls_for_help *ended = &help[named < 0 ? sender : named];
        ended->alert_stands = false;
        no_longer_due(ended, ALERT);
    }
    note_arrival(sim, focus->group, sender, request, decision);
}

void check_help_shown(struct sim *sim, int group)
{
    for (int user = 0; user < USERS && sim->affiliated[group][DISPATCHER]; user++) {
        const struct calls_for_help *help = &sim->help[group][user];
        const struct shown *shown = &sim->shown[DISPATCHER][group][user];
        for (enum help kind = EMERGENCY; kind < HELP_KINDS; kind++) {
            /* Two requests that have crossed on the way cannot be put in order. */
            uint32_t position = sim->was_orderly ? if_carried(sim, help->due_position[kind]) : 0;
            if (help->due[kind] && (!shown->ever[kind] || shown->highest_position < position))
                broken(sim, "the dispatcher has not been shown the %s%s of %s on %s",
                       shown->ever[kind] ? "latest position in the " : "", help_names[kind],
                       user_ids[user], group_ids[group]);
        }
    }
}

static void check_alert_of(struct sim *sim, int group, int user)
{
    const struct calls_for_help *help = &sim->help[group][user];
    uint32_t own = client_state(sim, user, group_ids[group]).mea;
    /* The standard's receipt names no group, so it cannot stand in for a lost response. */
    bool cannot_know = help->alert_stands && (help->restarted_during_alert ||
                                              (sim->options.stripped && help->alert_unanswered));
    if ((own == 3) != help->alert_stands && !sim->has_forgotten[group][user] && !cannot_know)
        broken(sim, "%s has MEA %u on %s, but their alert %s", user_ids[user], own,
               group_ids[group], help->alert_stands ? "stands" : "does not stand");
    for (int viewer = 0; viewer < USERS; viewer++) {
        const struct shown *shown = &sim->shown[viewer][group][user];
        if (viewer == user || !sim->affiliated[group][viewer])
            continue;
        if (shown->alert != help->alert_stands)
            broken(sim, "%s is %s the alert of %s on %s", user_ids[viewer],
                   shown->alert ? "still shown" : "not shown", user_ids[user], group_ids[group]);
        else if (shown->alert && if_carried(sim, help->position) &&
                 shown->position != help->position && shown->alert_position != help->position)
            broken(sim, "%s is shown an old position in the alert of %s on %s", user_ids[viewer],
                   user_ids[user], group_ids[group]);
    }
}

void check_alerts_agree(struct sim *sim, int group)
{
    for (int user = 0; user < USERS; user++)
        check_alert_of(sim, group, user);
}
