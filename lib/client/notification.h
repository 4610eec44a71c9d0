/* The client receives an emergency alert or a call notification by MESSAGE (12.1.1.3). */
#ifndef MCPTT_CLIENT_NOTIFICATION_H
#define MCPTT_CLIENT_NOTIFICATION_H

#include "decision/step.h"

/* This also recognises a receipt. */
void take_notification(struct step *step);

#endif
