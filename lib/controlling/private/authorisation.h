/* What a user may ask for in a private call (6.3.3.1.13), and the refusals that follow. The user's
 * permissions are those of the context's user. Any other user has none. */
#ifndef MCPTT_CONTROLLING_PRIVATE_AUTHORISATION_H
#define MCPTT_CONTROLLING_PRIVATE_AUTHORISATION_H

#include "decision/step.h"

/* What the step's request has been granted. */
struct grant {
    bool emergency;
    bool alert;
};

/* 6.3.3.1.13.2: those of the `targets`, which are words, to whom the user may make an emergency
 * call of that type. */
slice emergency_targets(struct step *step, mcptt_call_type type, slice user, slice targets);
/* 6.3.3.1.13.1: whether the user may send an alert to all of the `targets`. */
bool may_alert_users(struct step *step, slice user, slice targets);
/* 6.3.3.1.13.3 and 6.3.3.1.13.4. */
bool may_cancel_private_alert(struct step *step, slice user);
bool may_cancel_private_emergency(struct step *step, slice user);

/* 6.3.3.1.17. */
enum reason check_private_indicators(struct step *step);

/* 6.3.3.1.14. */
void refuse_private_emergency(struct step *step);

/* Refuses the request if it asks for an imminent peril, which a private call cannot have, or if its
 * Resource-Priority is above `priority`. Returns whether it has refused the request. */
bool refuse_priority_above(struct step *step, mcptt_priority priority);

#endif
