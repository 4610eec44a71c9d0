/* What must hold, whatever the network has done. */
#include "sim.h"

#include <stdlib.h>
#include <string.h>

mcptt_client_state client_state(struct sim *sim, int user, const char *target)
{
    mcptt_client_state state = {.size = sizeof state};
    if (mcptt_session_client_state(device_of(sim, user)->session, target, &state, NULL))
        abort();
    return state;
}

mcptt_group_state group_state(const struct node *focus)
{
    mcptt_group_state state = {.size = sizeof state};
    if (mcptt_session_group_state(focus->session, &state, NULL))
        abort();
    return state;
}

/* Nobody unauthorised changes a group's state. */
void check_authority(struct sim *sim, const struct node *focus, mcptt_group_state before,
                     const mcptt_event *event)
{
    mcptt_group_state after = group_state(focus);
    const mcptt_value *sender =
        event->message ? mcptt_message_info(event->message, "mcptt-calling-user-id") : NULL;
    int user = sender && !mcptt_message_status(event->message)
                   ? index_of(user_ids, USERS, sender->text)
                   : -1;
    uint64_t needed = 0;
    if (after.emergency != before.emergency)
        needed = after.emergency ? MCPTT_ALLOW_EMERGENCY_CALL : MCPTT_ALLOW_CANCEL_EMERGENCY;
    else if (after.imminent_peril != before.imminent_peril)
        needed = after.imminent_peril ? MCPTT_ALLOW_IMMINENT_PERIL_CALL
                                      : MCPTT_ALLOW_CANCEL_IMMINENT_PERIL;
    if (after.alerts != before.alerts)
        needed |=
            after.alerts > before.alerts ? MCPTT_ALLOW_EMERGENCY_ALERT : MCPTT_ALLOW_CANCEL_ALERT;
    bool by_tng2 = event->type == MCPTT_EVENT_TIMER && needed == MCPTT_ALLOW_CANCEL_EMERGENCY &&
                   sim->config.emergency_time_limit_s;
    if (needed && !by_tng2 && (user < 0 || (sim->served[user].allow & needed) != needed))
        broken(sim, "the state of %s was changed without permission", group_ids[focus->group]);
}

static void check_not_pending(struct sim *sim, int user, const char *target)
{
    mcptt_client_state s = client_state(sim, user, target);
    if (s.meg > 2 || s.mig > 2 || s.mepp > 2 || s.megc == 2 || s.migc == 2 || s.mepc == 2 ||
        s.mea % 2 == 0 || s.mpea % 2 == 0)
        broken(sim,
               "%s has a state pending for %s: MEG %u MEGC %u MIG %u MIGC %u MEA %u MEPP %u MEPC "
               "%u MPEA %u",
               user_ids[user], target, s.meg, s.megc, s.mig, s.migc, s.mea, s.mepp, s.mepc, s.mpea);
}

void note_uncertainty(struct sim *sim, int user, const mcptt_indication *indication)
{
    int group = index_of(group_ids, GROUPS, indication->group);
    if (group < 0 || !sim->was_lossy)
        return;
    mcptt_client_state state = client_state(sim, user, indication->group);
    bool is_unanswered = indication->type == MCPTT_INDICATE_REQUEST_FAILED &&
                         indication->status == 408 && (state.meg == 2 || state.mig == 2);
    bool had_two = indication->type == MCPTT_INDICATE_CALL_ENDED && state.in_call;
    sim->cannot_know[group][user] |= is_unanswered || had_two;
}

/* Whoever is in the call knows the group's state. So do the other affiliated members, unless the
 * last messages of a call could overtake a status MESSAGE. */
static void check_group(struct sim *sim, int group)
{
    mcptt_group_state truth = group_state(focus_of(sim, group));
    uint32_t in_call = 0;
    for (int user = 0; user < USERS; user++) {
        mcptt_client_state state = client_state(sim, user, group_ids[group]);
        bool agrees =
            (state.meg == 2) == truth.emergency && (state.mig == 2) == truth.imminent_peril;
        in_call += state.in_call;
        check_not_pending(sim, user, group_ids[group]);
        if (!agrees && (state.in_call || (sim->affiliated[group][user] && !sim->was_reordered &&
                                          !sim->cannot_know[group][user])))
            broken(sim,
                   "%s, %s the call of %s, has MEG %u and MIG %u, but emergency is %d and imminent "
                   "peril %d",
                   user_ids[user], state.in_call ? "in" : "outside", group_ids[group], state.meg,
                   state.mig, truth.emergency, truth.imminent_peril);
    }
    if (in_call != truth.participants)
        broken(sim, "%u users are in the call of %s, but its focus counts %u", in_call,
               group_ids[group], truth.participants);
    check_alerts_agree(sim, group);
    check_help_shown(sim, group);
}

/* The session that has the latest word on a pair of users names both. */
bool is_in_private_emergency(struct sim *sim, int user, int other)
{
    for (const struct node *node = focus_of(sim, GROUPS); node < sim->nodes + sim->node_count;
         node++) {
        mcptt_group_state state =
            node->role == MCPTT_ROLE_CONTROLLING ? group_state(node) : (mcptt_group_state){0};
        if (state.emergency && state.pair && strstr(state.pair, user_ids[user]) &&
            strstr(state.pair, user_ids[other]))
            return true;
    }
    return false;
}

static int user_named(const char *wire, const char *element)
{
    char id[VALUE_SIZE];
    return find_element(wire, element, id) ? index_of(user_ids, USERS, id) : -1;
}

void note_private_invitation(struct sim *sim, const char *invitation)
{
    const char *priority = sim->config.emergency_priority;
    int caller = user_named(invitation, "mcptt-calling-user-id");
    int callee = user_named(invitation, "mcptt-request-uri");
    if (caller >= 0 && callee >= 0 && sim->step.received)
        sim->calls_unaware[caller][callee] =
            strstr(invitation, priority) && !strstr(sim->step.received, priority);
}

static bool agree_on_priority(const struct sim *sim, int a, uint32_t of_a, int b, uint32_t of_b)
{
    return of_a == of_b || (of_a == 1 ? sim->calls_unaware[a][b] : sim->calls_unaware[b][a]);
}

static bool is_in_unnamed_call(struct sim *sim, int user)
{
    for (int i = 0; i < sim->unnamed_count; i++)
        if (client_state(sim, user, sim->unnamed_calls[i]).in_call)
            return true;
    return false;
}

void check_private_calls(struct sim *sim)
{
    for (int a = 0; a < USERS; a++) {
        bool is_unnamed = is_in_unnamed_call(sim, a);
        bool has_other_end = false;
        for (int b = 0; b < USERS; b++) {
            mcptt_client_state ours = client_state(sim, a, user_ids[b]);
            mcptt_client_state theirs = client_state(sim, b, user_ids[a]);
            check_not_pending(sim, a, user_ids[b]);
            has_other_end |= theirs.in_call;
            if (!theirs.in_call || is_unnamed || (ours.in_call && is_in_unnamed_call(sim, b)))
                continue;
            if (!ours.in_call || !agree_on_priority(sim, a, ours.mepp, b, theirs.mepp))
                broken(sim, "%s is in a private call with MEPP %u, and %s is %s it with MEPP %u",
                       user_ids[b], theirs.mepp, user_ids[a], ours.in_call ? "in" : "outside",
                       ours.mepp);
        }
        if (is_unnamed && !has_other_end)
            broken(sim, "%s is alone in a first-to-answer call", user_ids[a]);
    }
}

void check_settled(struct sim *sim)
{
    for (int group = 0; group < GROUPS; group++)
        check_group(sim, group);
    check_private_calls(sim);
}

/* A subscription to an affiliation never expires, so it stays if the request to end it is lost. */
static bool may_keep_subscriptions(const struct sim *sim, const struct node *node)
{
    return sim->options.signs_on && sim->was_lossy && node->group >= 0;
}

/* A focus keeps a private emergency or alert that nobody has cancelled, until a timer expires. */
static void outlast_private_emergencies(struct sim *sim)
{
    uint64_t last = sim->now;
    for (const struct appointment *due = sim->agenda; due; due = due->next) {
        if (due->what != TIMER || strcmp(due->timer, "private-emergency") != 0)
            broken(sim, "%s is still under way", due->what == TIMER ? due->timer : "a message");
        else if (!group_state(due->node).emergency && !group_state(due->node).alerts)
            broken(sim, "a focus keeps a pair of users who have no emergency or alert");
        last = due->at;
    }
    run_for(sim, last - sim->now);
}

void check_nothing_left(struct sim *sim)
{
    size_t keys = 0;
    outlast_private_emergencies(sim);
    for (size_t i = 0; i < sim->transaction_count; i++) {
        const struct transaction *request = &sim->transactions[i];
        if (request->delivered && request->finals != (strcmp(request->method, "ACK") != 0))
            broken(sim, "a %s to %s has had %d final responses", request->method,
                   mcptt_session_owner(request->receiver->session), request->finals);
    }
    for (const struct node *node = sim->nodes; node < sim->nodes + sim->node_count; node++) {
        const char *owner = mcptt_session_owner(node->session);
        bool is_lasting = node->user >= 0 || node->group >= 0;
        for (mcptt_count what = is_lasting ? MCPTT_COUNT_DIALOGS : MCPTT_COUNT_RECORDS;
             what <= MCPTT_COUNT_PRE_ESTABLISHED; what++)
            if (mcptt_session_count(node->session, what) &&
                !(what == MCPTT_COUNT_SUBSCRIPTIONS && may_keep_subscriptions(sim, node)))
                broken(sim, "the %s session of %s still holds what mcptt_count %d counts",
                       mcptt_role_name(node->role), owner, what);
        mcptt_decision *resumed = NULL;
        mcptt_session_resume(node->session, sim->now, &resumed, NULL);
        for (size_t i = 0; i < resumed->bind_count && !may_keep_subscriptions(sim, node); i++)
            if (node->role != MCPTT_ROLE_PARTICIPATING ||
                strncmp(resumed->bind[i], "session-", 8) != 0)
                broken(sim, "the key \"%s\" is still bound",
                       resumed->bind[i]); /* but one to rejoin by stays */
        keys += resumed->bind_count;
        mcptt_decision_free(resumed);
    }
    for (size_t site = 0; site < USERS + 2; site++)
        keys -= mcptt_host_count(sim->sites[site].host, MCPTT_HOLDING_KEYS);
    if (keys)
        broken(sim, "the hosts have other keys than their sessions");
    for (size_t site = 0; site < USERS + 2; site++) {
        const mcptt_context *context = &sim->sites[site].context;
        if (memchr(&sim->port_taken[context->first_port / 4], true, context->port_count / 4) ||
            memchr(&sim->port_lent[context->first_port / 4], true, context->port_count / 4))
            broken(sim, "the ports from %u are not all free", context->first_port);
    }
    if (sim->agenda)
        broken(sim, "a timer is still running");
}
