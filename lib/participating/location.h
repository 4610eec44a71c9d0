/* The participating function configures and requests its user's location reports, and takes them
 * (13.2). What to ask for, and what to keep, is the host's to say. */
#ifndef MCPTT_PARTICIPATING_LOCATION_H
#define MCPTT_PARTICIPATING_LOCATION_H

#include "decision/step.h"

/* False if the event's command is neither of the two. */
bool run_location_command(struct step *step);
void on_location_response(struct step *step);
/* A report may come in any request of the served user (13.2.4). It counts even if that request has
 * been refused. */
void take_enclosed_report(struct step *step);
void on_location_message(struct step *step, bool is_for_client);

#endif
