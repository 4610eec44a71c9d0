/* A request declares or cancels an emergency (10.1.1.4.7), and TNG2 ends one (6.3.3.1.16). */
#ifndef MCPTT_CONTROLLING_EMERGENCY_H
#define MCPTT_CONTROLLING_EMERGENCY_H

#include "controlling/steps/sender.h"

size_t declare_emergency(struct step *step, const struct sender *sender, bool notify_others);

size_t cancel_emergency(struct step *step, const struct sender *sender);
void on_tng2(struct step *step);

#endif
