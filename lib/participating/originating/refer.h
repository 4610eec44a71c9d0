/* A REFER for a pre-established session starts a call in it (10.1.1.3.1.2, 10.1.2.3.2.1,
 * 11.1.1.3.1.2), rejoins one (10.1.1.3.5.2) or leaves one (6.3.2.1.7). */
#ifndef MCPTT_PARTICIPATING_ORIGINATING_REFER_H
#define MCPTT_PARTICIPATING_ORIGINATING_REFER_H

#include "decision/step.h"

bool asks_to_leave(const mcptt_message *refer);
void on_refer(struct step *step);

#endif
