/* An offer that concerns the media alone, where the media ends here. */
#ifndef MCPTT_PROCEDURE_MEDIA_CHANGE_H
#define MCPTT_PROCEDURE_MEDIA_CHANGE_H

#include "agent/leg.h"

/* Answers an offer, or a request for one, that changes nothing but the media. */
void accept_media_change(struct step *step, struct leg *leg);

/* Checks an offer that is answered here while the call's media is relayed to another leg. The offer
 * must include the codec that the other leg uses. */
enum reason check_keeps_codec(struct step *step, const struct sdp *in_use);
/* Passes a new key, or the end of a hold, to the other leg, in a re-INVITE that is sent as soon as
 * that leg is free. `known` is a key that the other leg's peer has received already. */
void pass_change_on(struct step *step, struct leg *other, slice known);

#endif
