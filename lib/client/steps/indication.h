/* What the user and the media plane are shown of a call. */
#ifndef MCPTT_CLIENT_STEPS_INDICATION_H
#define MCPTT_CLIENT_STEPS_INDICATION_H

#include "client/records/call.h"

mcptt_priority client_priority(struct step *step, const struct leg *leg);

void client_describe(struct step *step, const struct leg *leg, mcptt_media *media);

mcptt_indication *indicate_call(struct step *step, mcptt_indication_type type,
                                const struct client_call *call);

/* Adds the status and warning of the step's response or media report. */
void show_outcome(struct step *step, mcptt_indication *indication);

void show_not_authorised(struct step *step, enum reason reason, slice target);
/* As refuse(), and tells the user that they are not authorised. */
bool refuse_command(struct step *step, enum reason reason, slice target);

#endif
