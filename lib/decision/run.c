#include "decision/run.h"

#include "decision/decision.h"
#include "decision/inputs.h"
#include "decision/timer.h"

struct job {
    const struct role *role;
    const mcptt_session *session;
    const mcptt_context *context;
    const mcptt_event *event;
    void (*dispatch)(struct step *);
    uint64_t now_ms;
    void (*work)(struct step *, const struct job *);
    struct arena *arena;
    struct decision *decision;
};

static void decide_event(struct step *step, const struct job *job)
{
    step_take_inputs(step, job->context, job->event);
    /* With the stamp in the key, even a host that repeats its random bytes gets new identifiers. */
    struct hash_key key = hash_key_of(step->context.random);
    key.half[0] ^= job->session->stamp;
    step->identifiers.key = key;
    job->dispatch(step);
}

static void run_job(void *argument)
{
    struct job *job = argument;
    struct store store;
    struct step step = {
        .arena = job->arena, .store = &store, .role = job->role, .clause = "RFC 3261"};
    job->decision = ARENA_NEW(job->arena, struct decision);
    job->decision->arena = job->arena;
    step.decision = &job->decision->public;
    store_open(&store, job->arena, job->session, job->role ? job->role->leg_part : NULL);

    job->work(&step, job);

    step.decision->actions = (const mcptt_action *const *)step.actions.items;
    step.decision->action_count = step.actions.count;
    step.decision->trace = (const mcptt_trace *const *)step.trace.items;
    step.decision->trace_count = step.trace.count;
    if (job->role)
        decision_take_changes(job->decision, &store, identifier_number(&step.identifiers));
}

static mcptt_result run(struct job *job, mcptt_decision **decision, mcptt_error *error)
{
    enum {
        USUAL_BYTES = 14336
    };
    if (decision)
        *decision = NULL;
    if (!job->session || !decision)
        return error_argument(error, "session and decision must not be NULL");
    if (job->role && job->role->role != job->session->role)
        return error_set(error, MCPTT_ERROR_ARGUMENT, "the session's role is %s, not %s",
                         mcptt_role_name(job->session->role), mcptt_role_name(job->role->role));
    job->arena = arena_new(&job->session->allocator, USUAL_BYTES);
    if (!job->arena)
        return error_no_memory(error);
    mcptt_result result = arena_run(job->arena, run_job, job, error);
    if (!result)
        *decision = &job->decision->public;
    else if (job->decision)
        mcptt_decision_free(&job->decision->public);
    else
        arena_free(job->arena);
    return result;
}

mcptt_result step_decide(const struct role *role, void (*dispatch)(struct step *),
                         const mcptt_session *session, const mcptt_context *context,
                         const mcptt_event *event, mcptt_decision **decision, mcptt_error *error)
{
    return run(&(struct job){role, session, context, event, dispatch, .work = decide_event},
               decision, error);
}

static void list_keys_and_timers(struct step *step, const struct job *job)
{
    const mcptt_session *session = job->session;
    struct list keys = {0};
    for (int kind = 0; kind < KIND_COUNT; kind++)
        for (const struct node *node = session->first[kind]; node; node = node->next)
            for (enum record_index index = BY_KEY; index <= BY_ALIAS; index++)
                if (node->hash[index])
                    list_add(step->arena, &keys, keep(step, node_text(node, index)));
    step->decision->bind = (const char *const *)keys.items;
    step->decision->bind_count = keys.count;
    timers_resume(step, job->now_ms);
    enter(step, "");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_RESUMED);
    job->decision->changes.stamp_before = job->decision->changes.stamp_after = session->stamp;
    job->decision->changes.last_id = session->last_id;
}

mcptt_result mcptt_session_resume(const mcptt_session *session, uint64_t now_ms,
                                  mcptt_decision **decision, mcptt_error *error)
{
    return run(&(struct job){.session = session, .now_ms = now_ms, .work = list_keys_and_timers},
               decision, error);
}
