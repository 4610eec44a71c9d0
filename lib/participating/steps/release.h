/* A call is released on both its legs. */
#ifndef MCPTT_PARTICIPATING_STEPS_RELEASE_H
#define MCPTT_PARTICIPATING_STEPS_RELEASE_H

#include "participating/records/call.h"

/* Ends a subscription whose last NOTIFY has not come by then. */
void end_subscription_within(struct step *step, struct leg *subscriber, uint64_t duration_ms);

/* Ends the call on both sides. A leg that the agent is ending already gets no further request. */
void call_release(struct step *step, struct call *call);

/* A user who makes or gets another call is no longer listened to (11.1.6.4.3). */
void end_listening(struct step *step, slice release_reason);

#endif
