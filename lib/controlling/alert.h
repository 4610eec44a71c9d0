/* An emergency alert is raised by MESSAGE (12.1.3.1). */
#ifndef MCPTT_CONTROLLING_ALERT_H
#define MCPTT_CONTROLLING_ALERT_H

#include "decision/step.h"

void on_alert_message(struct step *step);

#endif
