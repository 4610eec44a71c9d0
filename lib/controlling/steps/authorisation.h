/* The 403 for a request that asks for a priority, or for its end, without authorisation. The body
 * of each gives the indicators that its step prescribes. Each function returns whether it has
 * refused the request. */
#ifndef MCPTT_CONTROLLING_STEPS_AUTHORISATION_H
#define MCPTT_CONTROLLING_STEPS_AUTHORISATION_H

#include "controlling/steps/checks.h"
#include "controlling/steps/sender.h"

/* Refuses the request with that body. */
void refuse_with_info(struct step *step, enum reason reason, struct info *body);

/* 6.3.3.1.14, if 6.3.3.1.13.2 does not authorise the emergency that the request declares. */
bool refuse_emergency(struct step *step, const struct sender *sender);
/* If 6.3.3.1.13.5 does not authorise the imminent peril that the request declares. */
bool refuse_imminent_peril(struct step *step, const struct sender *sender);

/* If neither the request's indicators nor the group's state warrant its Resource-Priority. */
bool refuse_resource_priority(struct step *step, enum requested_change change);

/* These three are for a re-INVITE that asks for the cancellation. The first two apply 6.3.3.1.13.4
 * and 6.3.3.1.13.6. The third refuses while another user who is in an emergency has the floor. */
bool refuse_emergency_cancellation(struct step *step, const struct sender *sender);
bool refuse_peril_cancellation(struct step *step, const struct sender *sender);
bool refuse_cancellation_during_talk(struct step *step, const struct sender *sender);

/* The first three, for the first INVITE of a call without a group document. */
bool refuse_change(struct step *step, const struct sender *sender, enum requested_change change);

#endif
