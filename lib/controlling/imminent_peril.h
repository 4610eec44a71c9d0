/* 10.1.1.4.8: a request declares or cancels an imminent peril. Step 2, the refusal of an
 * unauthorised cancellation, is with the other permissions in steps/checks.c; steps 4 to 8, the
 * 200, are those of any re-INVITE in reinvite.c. */
#ifndef MCPTT_CONTROLLING_IMMINENT_PERIL_H
#define MCPTT_CONTROLLING_IMMINENT_PERIL_H

#include "controlling/steps/sender.h"

size_t declare_imminent_peril(struct step *step, const struct sender *sender, bool notify_others);

size_t cancel_imminent_peril(struct step *step, const struct sender *sender);

#endif
