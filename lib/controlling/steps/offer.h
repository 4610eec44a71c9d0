/* The content of the SDP offer to a group's members (6.3.3.1.1). */
#ifndef MCPTT_CONTROLLING_STEPS_OFFER_H
#define MCPTT_CONTROLLING_STEPS_OFFER_H

#include "controlling/records/call.h"

/* For a new session it has every acceptable codec of the caller's offer, with the codec that the
 * caller is answered with in first place. For a user who is added later it has that codec alone. */
const struct sdp *media_for_members(struct step *step, const struct focus *call,
                                    bool is_new_session);

#endif
