/* An offer that concerns the media alone, where the media ends here. */
#ifndef MCPTT_PROCEDURE_MEDIA_CHANGE_H
#define MCPTT_PROCEDURE_MEDIA_CHANGE_H

#include "agent/leg.h"

/* Answers an offer, or a request for one, that changes nothing but the media. */
void accept_media_change(struct step *step, struct leg *leg);

#endif
