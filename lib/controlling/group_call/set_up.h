/* The set-up of a prearranged call (10.1.1.4.2). The members are invited, and the caller is
 * answered when enough members have answered, the required members among them (6.3.3.3). */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_SET_UP_H
#define MCPTT_CONTROLLING_GROUP_CALL_SET_UP_H

#include "agent/leg.h"
#include "controlling/records/call.h"

/* Steps 14g ii and v. `before` is the group's state before the received INVITE. */
void invite_members(struct step *step, struct focus *call, mcptt_priority before);

/* Makes the sender of the received INVITE the caller, who waits for the members' answers. */
void await_members(struct step *step, struct focus *call);

/* 10.1.1.4.1.1: a response to an invitation. */
void on_member_response(struct step *step, struct focus *call, struct leg *leg);

/* Sends the caller's final response, if the members' responses so far decide it. */
void review_set_up(struct step *step, struct focus *call);

void on_tng1(struct step *step, struct focus *call);

#endif
