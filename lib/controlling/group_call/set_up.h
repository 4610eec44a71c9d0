/* A prearranged call is set up (10.1.1.4.2): the members are invited, and the caller is answered
 * when enough of them have answered, the required ones among them (6.3.3.3). */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_SET_UP_H
#define MCPTT_CONTROLLING_GROUP_CALL_SET_UP_H

#include "agent/leg.h"
#include "controlling/records/call.h"

void start_prearranged(struct step *step, struct focus *call);

/* Makes the step's leg the one that waits. */
void await_members(struct step *step, struct focus *call);

void on_member_response(struct step *step, struct focus *call, struct leg *leg);

/* Answers the caller if the time has come. */
void review_set_up(struct step *step, struct focus *call);

void on_tng1(struct step *step, struct focus *call);

#endif
