/* Faults of the host: a failover before every event, and memory that runs out. */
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

/* The timers of the loaded session must be those that the host has running, to the millisecond. */
static void check_timers(struct sim *sim, const struct node *node)
{
    mcptt_decision *resumed = NULL;
    size_t matched = 0;
    size_t running = 0;
    if (mcptt_session_resume(node->session, sim->now, &resumed, NULL))
        abort();
    for (const struct appointment *due = sim->agenda; due; due = due->next) {
        running += due->what == TIMER && due->node == node;
        for (size_t i = 0; due->what == TIMER && due->node == node && i < resumed->action_count;
             i++) {
            const mcptt_timer *timer = resumed->actions[i]->timer;
            matched += timer->id == due->id && sim->now + timer->duration_ms == due->at &&
                       !strcmp(timer->name, due->timer);
        }
    }
    /* One more may be the timer that is firing just now. */
    if (matched != running || resumed->action_count > running + 1)
        broken(sim, "a loaded session has other timers than were running");
    mcptt_decision_free(resumed);
}

void reload(struct sim *sim, struct node *node)
{
    struct saved saved = save(node->session);
    mcptt_session *loaded = NULL;
    mcptt_error error;
    if (mcptt_session_load(saved.bytes, saved.size, &sim->allocator, &loaded, &error)) {
        broken(sim, "a saved session does not load: %s", error.message);
    } else {
        mcptt_session_free(node->session);
        node->session = loaded;
        check_timers(sim, node);
    }
    free(saved.bytes);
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
    struct saved committed = save(call->session);
    if (!is_unchanged(copy, result ? call->saved : committed))
        broken(sim, result ? "changes that fail alter the copy"
                           : "a copy with the changes differs from the session");
    free(committed.bytes);
    mcptt_session_free(copy);
    return result;
}

mcptt_result commit_with_copy(struct sim *sim, mcptt_session *session, mcptt_decision *decision,
                              mcptt_error *error)
{
    struct call call = {.session = session};
    if (sim->options.reload || sim->options.starve) {
        call.saved = save(session);
        mcptt_decision_changes(decision, NULL, 0, &call.changes.size, NULL);
        call.changes.bytes = must(malloc(call.changes.size + 1));
        mcptt_decision_changes(decision, call.changes.bytes, call.changes.size, &call.changes.size,
                               NULL);
    }
    sim->fail_after = 0;
    mcptt_result result = mcptt_session_commit(session, decision, error);
    if (sim->fail_after != 0)
        broken(sim, "a commit allocates");
    sim->fail_after = -1;
    if (call.changes.size && sim->options.starve)
        starve(sim, "applying changes", try_applying, &call);
    else if (call.changes.size ? try_applying(sim, &call) != MCPTT_OK
                               : call.saved.size && !is_unchanged(session, call.saved))
        broken(sim, "a copy cannot follow the commit");
    free(call.saved.bytes);
    free(call.changes.bytes);
    return result;
}
