/* Makes a decision: opens its arena, runs the work, and packs what has changed. */
#ifndef MCPTT_DECISION_RUN_H
#define MCPTT_DECISION_RUN_H

#include "decision/step.h"

/* `dispatch` gets the step once its inputs are checked. */
mcptt_result step_decide(const struct role *role, void (*dispatch)(struct step *),
                         const mcptt_session *session, const mcptt_context *context,
                         const mcptt_event *event, mcptt_decision **decision, mcptt_error *error);

/* The same for `work` that only reads, and has no role, event or context but the time. */
mcptt_result step_report(void (*work)(struct step *), const struct role_part *leg_part,
                         const mcptt_session *session, uint64_t now_ms, mcptt_decision **decision,
                         mcptt_error *error);

#endif
