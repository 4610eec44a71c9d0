/* The focus releases a participant, or the whole call. */
#ifndef MCPTT_CONTROLLING_STEPS_RELEASE_H
#define MCPTT_CONTROLLING_STEPS_RELEASE_H

#include "agent/leg.h"
#include "controlling/records/call.h"
#include "sip/writer.h"

/* Takes the leg out of the call, and ends it. */
void dismiss(struct step *step, struct focus *call, struct leg *leg);

/* The same for a user who stays in the call, on another leg. */
void release_replaced_leg(struct step *step, struct focus *call, struct leg *leg);
void release_call(struct step *step, struct focus *call);
void fill_focus_release(struct step *step, const struct leg *leg, enum method method,
                        struct draft *draft);

#endif
