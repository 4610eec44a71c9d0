/* Hands a change that a request asks for, and is allowed, to its procedure. */
#ifndef MCPTT_CONTROLLING_PRIORITY_CHANGE_H
#define MCPTT_CONTROLLING_PRIORITY_CHANGE_H

#include "agent/leg.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/sender.h"

/* Carries out the change that an authorised request asks for, for a sender who is on `leg`. Returns
 * how many re-INVITEs that has sent. */
size_t apply_change(struct step *step, const struct sender *sender, struct leg *leg,
                    enum requested_change change, bool notify_others);

#endif
