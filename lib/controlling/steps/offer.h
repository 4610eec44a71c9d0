/* The content of an SDP offer that the focus bases on a received one (6.3.3.1.1). */
#ifndef MCPTT_CONTROLLING_STEPS_OFFER_H
#define MCPTT_CONTROLLING_STEPS_OFFER_H

#include "controlling/records/call.h"

/* The speech of `received` with `codec` in first place, and with its other attributes. With
 * `all_codecs` its other acceptable codecs follow. The result has no key. */
const struct sdp *offer_based_on(struct step *step, const struct sdp *received, struct codec codec,
                                 bool all_codecs);

/* The offer to a member, with the call's key. For a new session it has every acceptable codec of
 * the caller's offer. For a user who is added later it has only the codec of the call. */
const struct sdp *media_for_members(struct step *step, const struct focus *call,
                                    bool is_new_session);

#endif
