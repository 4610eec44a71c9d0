/* The focus releases a participant, or the whole call. */
#ifndef MCPTT_CONTROLLING_STEPS_RELEASE_H
#define MCPTT_CONTROLLING_STEPS_RELEASE_H

#include "agent/leg.h"
#include "controlling/records/call.h"
#include "sip/writer.h"

/* 6.3.3.1.5: removes the leg from the call, and ends it. */
void dismiss(struct step *step, struct focus *call, struct leg *leg);

/* The same for a user who stays in the call on a new leg. */
void release_replaced_leg(struct step *step, struct focus *call, struct leg *leg);

/* 6.3.3.1.5 for every participant. */
void release_call(struct step *step, struct focus *call);

/* Adds what the focus puts into a BYE or CANCEL. */
void fill_focus_release(struct step *step, const struct leg *leg, enum method method,
                        struct draft *draft);

#endif
