/* The answer to an event. A decision borrows nothing from what it was made from. */
#ifndef MCPTT_DECISION_H
#define MCPTT_DECISION_H

#include <mcptt/action.h>
#include <mcptt/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum mcptt_verdict {
    MCPTT_VERDICT_IGNORE = 0,    /* a stray or stale event */
    MCPTT_VERDICT_FORWARD = 1,   /* the request or response goes on, on the other leg */
    MCPTT_VERDICT_REJECT = 2,    /* a request or command is refused */
    MCPTT_VERDICT_REPLACE = 3,   /* an INVITE with Replaces takes over a pre-established session */
    MCPTT_VERDICT_REINVITE = 4,  /* re-INVITEs go out in existing dialogs */
    MCPTT_VERDICT_ACCEPT = 5,    /* answered or consumed here; others may be invited or told */
    MCPTT_VERDICT_ORIGINATE = 6, /* a command or timer starts a request other than a re-INVITE */
    MCPTT_VERDICT_ALERT = 7      /* the user must answer or decline */
} mcptt_verdict;

/* A step that was taken. */
typedef struct mcptt_trace {
    const char *clause;
    const char *step; /* its number in the clause, or "" where only the order is known */
    const char *text;
} mcptt_trace;

typedef struct mcptt_decision {
    mcptt_verdict verdict;
    uint32_t status;  /* of the response to the event's request, or that the event leads to; or 0 */
    uint32_t warning; /* the MCPTT warning number in that response, or 0 */
    uint32_t leg;     /* that the event was about or has made, or 0 */
    const char *clause;      /* that decided, such as "6.3.2.2.5.3" or "RFC 3261 9.2" */
    const char *reason;      /* a code that never changes, such as "isfocus-missing" */
    const char *explanation; /* a sentence for people */
    const char *subject;     /* the group concerned, or a private call's other party; or NULL */
    const mcptt_action *const *actions; /* to be carried out in this order, after the commit */
    size_t action_count;
    const mcptt_trace *const *trace;
    size_t trace_count;
    /* Changes to the host's map from key to session (mcptt/route.h). Unbind first. */
    const char *const *unbind;
    size_t unbind_count;
    const char *const *bind;
    size_t bind_count;
    /* The legs that are gone once the actions are carried out. */
    const uint32_t *ended_legs;
    size_t ended_leg_count;
    /* Changes to the context's `ports_in_use`: the first port of each set of four. Free first. */
    const uint16_t *freed_ports;
    size_t freed_port_count;
    const uint16_t *taken_ports;
    size_t taken_port_count;
    bool lacks_ports; /* a call was refused or a member left out, since none were free */
    /* If not 0: the time, on the clock of `now_ms`, from which MCPTT_EVENT_TIDY lets the session
     * forget something. It replaces an earlier one. */
    uint64_t tidy_at_ms;
    /* Whom the event's message was taken to be from: the context's sender, or else as its dialog or
     * its address shows. */
    mcptt_sender sender;
} mcptt_decision;

/* Frees a decision, committed or not. Accepts NULL. */
void mcptt_decision_free(mcptt_decision *decision);

const char *mcptt_verdict_name(mcptt_verdict verdict);

#ifdef __cplusplus
}
#endif

#endif
