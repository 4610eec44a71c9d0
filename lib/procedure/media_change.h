/* An offer that concerns the media alone, where the media ends here. */
#ifndef MCPTT_PROCEDURE_MEDIA_CHANGE_H
#define MCPTT_PROCEDURE_MEDIA_CHANGE_H

#include "agent/leg.h"

/* Answers an offer, or a request for one, that changes nothing but the media. */
void accept_media_change(struct step *step, struct leg *leg);

/* For a received offer that is answered here, in a call whose media goes on to another leg. It
 * cannot change the codec in use there. */
enum reason check_keeps_codec(struct step *step, const struct sdp *in_use);
/* A new key, or the end of a hold that the other leg was offered, goes there in the next re-INVITE,
 * which is sent as soon as that leg is free. `known` is a key that its peer has had another way. */
void pass_change_on(struct step *step, struct leg *other, slice known);

#endif
