/* A first-to-answer call (11.1.1.4.2): several users are invited, and the first to answer has a
 * private call with the caller. */
#ifndef MCPTT_CONTROLLING_FIRST_TO_ANSWER_H
#define MCPTT_CONTROLLING_FIRST_TO_ANSWER_H

#include "agent/leg.h"
#include "controlling/records/call.h"

void on_first_to_answer_invite(struct step *step);
void on_first_to_answer_response(struct step *step, struct focus *call, struct leg *callee);

#endif
