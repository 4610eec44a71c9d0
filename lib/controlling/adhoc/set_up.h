/* An ad hoc group call starts (17.4.2.2), or a member comes back to it (17.4.4.1.1). */
#ifndef MCPTT_CONTROLLING_ADHOC_SET_UP_H
#define MCPTT_CONTROLLING_ADHOC_SET_UP_H

#include "controlling/records/call.h"

void on_adhoc_invite(struct step *step);
void on_adhoc_rejoin(struct step *step, struct focus *call);
/* Beside one. */
size_t most_adhoc_participants(const struct step *step);

#endif
