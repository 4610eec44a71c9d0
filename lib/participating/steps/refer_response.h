/* The response to a REFER for a pre-established session. */
#ifndef MCPTT_PARTICIPATING_STEPS_REFER_RESPONSE_H
#define MCPTT_PARTICIPATING_STEPS_REFER_RESPONSE_H

#include "participating/records/call.h"

/* `may_release` tells the caller of ambient listening that they may end it (11.1.6.3.1.4 step 14).
 */
void accept_refer(struct step *step, struct pre_established *session, bool may_release);

/* The response waits for the controlling function in a call to a functional alias (11.1.1.3.1.2
 * step 15), and in an ad hoc call (17.3.2.2.1 step 11). */
void hold_refer(struct step *step, struct pre_established *session, struct call *call);

static inline bool has_held_refer(const struct call *call)
{
    return call->held_refer.request.echo.size > 0;
}

void accept_held_refer(struct step *step, struct call *call);
/* Forwards the failure of the call's INVITE, or sends 487 if the call ends for another reason. */
void refuse_held_refer(struct step *step, struct call *call);

#endif
