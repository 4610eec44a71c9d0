/* The callees' responses in a first-to-answer call (11.1.1.4.2). The first callee who answers has a
 * private call with the caller, and the others are released. */
#ifndef MCPTT_CONTROLLING_PRIVATE_FIRST_TO_ANSWER_H
#define MCPTT_CONTROLLING_PRIVATE_FIRST_TO_ANSWER_H

#include "agent/leg.h"
#include "controlling/records/call.h"
#include "decision/timer.h"

/* The context gives the state of each pair only with the INVITE, but the answer changes it. */
void remember_earlier_alerts(struct step *step, const struct focus *call);

void on_first_to_answer_response(struct step *step, struct focus *call, struct leg *callee);

/* A callee's leg has ended before anyone has answered. Returns whether other callees are left. If
 * none is left, the caller has had their failure. */
bool give_up_callee(struct step *step, struct focus *call, struct leg *callee);

/* A callee who was not selected has had time to answer the CANCEL. */
void on_not_selected_timer(struct step *step, const struct timer *timer);
void forget_early_dialogs(struct step *step);

#endif
