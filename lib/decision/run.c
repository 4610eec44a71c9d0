#include "decision/run.h"

#include "decision/decision.h"
#include "decision/inputs.h"

struct job {
    const struct role *role;
    const mcptt_session *session;
    const mcptt_context *context;
    const mcptt_event *event;
    void (*dispatch)(struct step *);
    uint64_t now_ms; /* for a report, which has neither context nor event */
    const struct role_part *leg_part;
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
    decision_take_changes(job->decision, step->store, identifier_number(&step->identifiers));
}

static void report(struct step *step, const struct job *job)
{
    struct changes *none = &job->decision->changes;
    none->stamp_before = none->stamp_after = job->session->stamp;
    none->last_id = job->session->last_id;
    step->context.now_ms = job->now_ms;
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
    store_open(&store, job->arena, job->session, job->leg_part);

    if (job->role)
        decide_event(&step, job);
    else
        report(&step, job);

    step.decision->actions = (const mcptt_action *const *)step.actions.items;
    step.decision->action_count = step.actions.count;
    step.decision->trace = (const mcptt_trace *const *)step.trace.items;
    step.decision->trace_count = step.trace.count;
    step.decision->freed_ports = step.freed_ports.first_ports;
    step.decision->freed_port_count = step.freed_ports.count;
    step.decision->taken_ports = step.taken_ports.first_ports;
    step.decision->taken_port_count = step.taken_ports.count;
    step.decision->lacks_ports = step.lacks_ports;
    step.decision->tidy_at_ms = step.tidy_at_ms;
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
    return run(&(struct job){role, session, context, event, dispatch, .leg_part = role->leg_part},
               decision, error);
}

mcptt_result step_report(void (*work)(struct step *), const struct role_part *leg_part,
                         const mcptt_session *session, uint64_t now_ms, mcptt_decision **decision,
                         mcptt_error *error)
{
    return run(&(struct job){NULL, session, NULL, NULL, work, now_ms, leg_part}, decision, error);
}
