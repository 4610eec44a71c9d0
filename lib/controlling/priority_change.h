/* Hands a change that a request asks for, and is allowed, to its procedure. */
#ifndef MCPTT_CONTROLLING_PRIORITY_CHANGE_H
#define MCPTT_CONTROLLING_PRIORITY_CHANGE_H

#include "controlling/steps/checks.h"
#include "controlling/steps/sender.h"

/* Carries out the change that an authorised request asks for. Returns how many re-INVITEs that has
 * sent. */
size_t apply_change(struct step *step, const struct sender *sender, enum requested_change change,
                    bool notify_others);

/* As refuse(), for an INVITE or re-INVITE. What its sender may raise is raised all the same, so
 * that the members hear of a call for help that gets no call. */
bool refuse_call(struct step *step, const struct sender *sender, enum reason reason);

/* As refuse_change(). An alert that the sender may raise does not depend on their emergency. */
bool refuse_unauthorised(struct step *step, const struct sender *sender,
                         enum requested_change change);

#endif
