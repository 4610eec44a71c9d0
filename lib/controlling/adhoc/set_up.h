/* The set-up of an ad hoc group call (17.4.2.2). */
#ifndef MCPTT_CONTROLLING_ADHOC_SET_UP_H
#define MCPTT_CONTROLLING_ADHOC_SET_UP_H

#include "decision/step.h"

void on_adhoc_invite(struct step *step);

/* The configured limit, <max-no-participants>. */
size_t most_adhoc_participants(const struct step *step);

#endif
