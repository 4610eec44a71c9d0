/* A participant adds users to an ad hoc call, or removes them (17.4.5.1.1). */
#ifndef MCPTT_CONTROLLING_ADHOC_CHANGE_H
#define MCPTT_CONTROLLING_ADHOC_CHANGE_H

#include "controlling/records/call.h"
#include "controlling/steps/sender.h"

/* Whether the re-INVITE asks for that, and does not merely repeat what the call began with. */
bool asks_to_change_participants(struct step *step, const struct focus *call);
void change_participants(struct step *step, struct focus *call, const struct sender *sender);

#endif
