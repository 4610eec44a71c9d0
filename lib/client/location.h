/* The client receives a location configuration or request, and reports its location (13.3). The
 * host watches the triggers. */
#ifndef MCPTT_CLIENT_LOCATION_H
#define MCPTT_CLIENT_LOCATION_H

#include "decision/timer.h"

void take_location_message(struct step *step);
void report_location(struct step *step);
/* Once the user calls for help, a report waits only for the emergency interval. */
void hasten_waiting_report(struct step *step);
void on_report_response(struct step *step);
void on_report_due(struct step *step, const struct timer *timer);
void forget_reporting(struct step *step);
/* 6.2.9.1: the location-info document for a call or an alert, if the command gives a position. */
slice location_of_command(struct step *step, bool is_for_help);

#endif
