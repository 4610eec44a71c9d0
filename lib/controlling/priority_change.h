/* Carries out the change of priority that an INVITE or re-INVITE asks for. A call for help is
 * carried out even if its call is refused. */
#ifndef MCPTT_CONTROLLING_PRIORITY_CHANGE_H
#define MCPTT_CONTROLLING_PRIORITY_CHANGE_H

#include "controlling/steps/checks.h"
#include "controlling/steps/sender.h"

/* For an authorised request. Returns how many re-INVITEs it has sent. */
size_t apply_change(struct step *step, const struct sender *sender, enum requested_change change,
                    bool notify_others);

/* As refuse(). An authorised emergency, imminent peril or alert in the request is raised all the
 * same. The sender's client clears it on the refusal (6.2.8.1.5), so the sender is notified too. */
bool refuse_call(struct step *step, const struct sender *sender, enum reason reason);

/* As refuse_emergency(). An authorised alert in the request is raised all the same. */
bool refuse_emergency_but_not_alert(struct step *step, const struct sender *sender);

#endif
