/* Faults of the host: a failover after every event, and memory that runs out. */
#include "sim.h"

#include <stdlib.h>
#include <string.h>

struct saved {
    char *bytes;
    size_t size;
};

static struct saved save(const mcptt_session *session)
{
    size_t size = mcptt_session_save(session, NULL, 0);
    struct saved saved = {must(malloc(size)), size};
    mcptt_session_save(session, saved.bytes, size);
    return saved;
}

static bool is_unchanged(const mcptt_session *session, struct saved before)
{
    struct saved after = save(session);
    bool same = after.size == before.size && !memcmp(after.bytes, before.bytes, before.size);
    free(after.bytes);
    return same;
}

/* Lets `attempt` run with its first allocation failing, then its second, and so on until it needs
 * no more. It must fail cleanly each time. */
static void starve(struct sim *sim, const char *what,
                   mcptt_result (*attempt)(struct sim *, const void *), const void *argument)
{
    long live = sim->allocations_live;
    for (long spared = 0; !sim->failure[0]; spared++) {
        sim->fail_after = spared;
        mcptt_result result = attempt(sim, argument);
        bool was_starved = sim->fail_after < 0;
        sim->fail_after = -1;
        if (result != (was_starved ? MCPTT_ERROR_MEMORY : MCPTT_OK))
            broken(sim, "%s gives \"%s\" with allocation %ld failing", what,
                   mcptt_result_name(result), spared);
        if (sim->allocations_live != live)
            broken(sim, "%s leaks with allocation %ld failing", what, spared);
        if (!was_starved)
            return;
        sim->failures_injected++;
    }
}

struct call {
    const char *wire;
    const mcptt_read_options *options;
    const mcptt_session *session;
    const mcptt_context *context;
    const mcptt_event *event;
    struct saved saved;
    struct saved changes;
};

static mcptt_result try_reading(struct sim *sim, const void *argument)
{
    const struct call *call = argument;
    mcptt_message *message = NULL;
    mcptt_result result =
        mcptt_message_from_bytes(call->wire, strlen(call->wire), call->options, &message, NULL);
    if (result && message)
        broken(sim, "a failed read gives a message");
    mcptt_message_free(message);
    return result;
}

static mcptt_result try_deciding(struct sim *sim, const void *argument)
{
    const struct call *call = argument;
    mcptt_decision *decision = NULL;
    mcptt_result result =
        call->event ? mcptt_decide(call->session, call->context, call->event, &decision, NULL)
                    : mcptt_session_resume(call->session, sim->now, &decision, NULL);
    if (result && decision)
        broken(sim, "a failed decision is handed out");
    mcptt_decision_free(decision);
    return result;
}

static mcptt_result try_loading(struct sim *sim, const void *argument)
{
    const struct call *call = argument;
    mcptt_session *session = NULL;
    mcptt_result result =
        mcptt_session_load(call->saved.bytes, call->saved.size, &sim->allocator, &session, NULL);
    mcptt_session_free(session);
    return result;
}

void starve_reading(struct sim *sim, const char *wire, const mcptt_read_options *options)
{
    starve(sim, "reading a message", try_reading, &(struct call){.wire = wire, .options = options});
}

void starve_decision(struct sim *sim, const struct node *node, const mcptt_context *context,
                     const mcptt_event *event)
{
    struct call call = {
        .session = node->session, .context = context, .event = event, .saved = save(node->session)};
    starve(sim, "deciding", try_deciding, &call);
    starve(sim, "loading", try_loading, &call);
    call.event = NULL;
    starve(sim, "resuming", try_deciding, &call);
    if (!is_unchanged(node->session, call.saved))
        broken(sim, "a failed or dropped decision has changed its session");
    free(call.saved.bytes);
}

static bool is_on_agenda(const struct sim *sim, const struct node *node, const mcptt_action *action)
{
    const mcptt_timer *timer = action->timer;
    for (const struct appointment *due = sim->agenda; due; due = due->next) {
        if (due->node == node && timer && due->what == TIMER && timer->id == due->id)
            return sim->now + timer->duration_ms == due->at && !strcmp(timer->name, due->timer);
        if (due->node == node && action->send && due->what == REPEAT && action->send->id == due->id)
            return sim->options.stripped || !strcmp(action->send->wire.data, due->wire);
    }
    return false;
}

static bool is_open(const struct sim *sim, const struct node *node, uint64_t send_id)
{
    for (size_t i = sim->transaction_count; i--;)
        if (sim->transactions[i].sender == node && sim->transactions[i].send_id == send_id)
            return !sim->transactions[i].completed ||
                   (sim->transactions[i].timed_out &&
                    !strcmp(sim->transactions[i].method, "INVITE"));
    return false;
}

/* What the loaded session has under way must be what its host had, to the millisecond and the byte.
 */
void reload(struct sim *sim, struct node *node)
{
    struct saved saved = save(node->session);
    mcptt_error error;
    if (adopt(sim, node, saved.bytes, saved.size, &error))
        broken(sim, "a saved session does not load: %s", error.message);
    free(saved.bytes);
    size_t unmatched = 0;
    for (const struct appointment *due = sim->agenda; due; due = due->next)
        unmatched += (due->what == TIMER || due->what == REPEAT) && due->node == node;
    for (const mcptt_output *output; (output = mcptt_host_next(node->site->host));) {
        const mcptt_action *action = output->action;
        unmatched -= !action->awaited;
        if (action->awaited ? !is_open(sim, node, action->awaited)
                            : !is_on_agenda(sim, node, action))
            broken(sim, "a loaded session has an action \"%s\" that was not under way",
                   mcptt_action_kind_name(action->kind));
    }
    if (unmatched)
        broken(sim, "a loaded session has lost a timer, or a response to repeat");
}

static mcptt_result try_applying(struct sim *sim, const void *argument)
{
    const struct call *call = argument;
    mcptt_session *copy = NULL;
    mcptt_result result =
        mcptt_session_load(call->saved.bytes, call->saved.size, &sim->allocator, &copy, NULL);
    if (result)
        return result;
    result = mcptt_session_apply(copy, call->changes.bytes, call->changes.size, NULL);
    if (result && !is_unchanged(copy, call->saved))
        broken(sim, "changes that fail alter the copy");
    mcptt_session_free(copy);
    return result;
}

mcptt_session *follow_with_copy(struct sim *sim, const mcptt_session *session,
                                const mcptt_context *context, const mcptt_event *event)
{
    struct call call = {.saved = save(session)};
    mcptt_session *copies[2] = {NULL, NULL};
    mcptt_decision *decision = NULL;
    for (size_t i = 0; i < 2; i++)
        mcptt_session_load(call.saved.bytes, call.saved.size, &sim->allocator, &copies[i], NULL);
    mcptt_decide(copies[0], context, event, &decision, NULL);
    mcptt_session_changes(copies[0], decision, NULL, 0, &call.changes.size, NULL);
    call.changes.bytes = must(malloc(call.changes.size + 1));
    mcptt_session_changes(copies[0], decision, call.changes.bytes, call.changes.size,
                          &call.changes.size, NULL);
    sim->fail_after = 0;
    mcptt_session_commit(copies[0], decision, NULL);
    if (sim->fail_after != 0)
        broken(sim, "a commit allocates");
    sim->fail_after = -1;
    if (call.changes.size && sim->options.starve)
        starve(sim, "applying changes", try_applying, &call);
    if (call.changes.size &&
        mcptt_session_apply(copies[1], call.changes.bytes, call.changes.size, NULL))
        broken(sim, "a copy cannot follow the commit");
    mcptt_decision_free(decision);
    mcptt_session_free(copies[0]);
    free(call.saved.bytes);
    free(call.changes.bytes);
    return copies[1];
}

void check_copy(struct sim *sim, const mcptt_session *copy, const mcptt_session *session)
{
    struct saved committed = save(session);
    if (!is_unchanged(copy, committed))
        broken(sim, "a copy with the changes differs from the session");
    free(committed.bytes);
}
