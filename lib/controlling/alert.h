/* A MESSAGE for emergency notification (12.1.3.1), which raises an alert or cancels something. */
#ifndef MCPTT_CONTROLLING_ALERT_H
#define MCPTT_CONTROLLING_ALERT_H

#include "decision/step.h"

void on_emergency_notification(struct step *step);

#endif
