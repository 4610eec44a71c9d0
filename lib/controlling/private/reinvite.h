/* A party's re-INVITE or UPDATE in a private call: an upgrade to an emergency (11.1.1.4.3), the
 * cancellation of one (11.1.1.4.4), or a change of the media alone. The sender is the user to whom
 * the dialog belongs, whatever the body says. They have their permissions only if the host gives
 * their profile, which it finds by <mcptt-calling-user-id>. */
#ifndef MCPTT_CONTROLLING_PRIVATE_REINVITE_H
#define MCPTT_CONTROLLING_PRIVATE_REINVITE_H

#include "agent/leg.h"
#include "controlling/records/call.h"

void on_private_reinvite(struct step *step, struct focus *call, struct leg *leg);
void on_private_update(struct step *step, struct focus *call, struct leg *leg);

#endif
