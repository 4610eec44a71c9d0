/* Which of the user's devices an event is about. Its identity, client ID and answer mode become the
 * step's, in place of those that the host has given. */
#ifndef MCPTT_PARTICIPATING_STEPS_DEVICE_H
#define MCPTT_PARTICIPATING_STEPS_DEVICE_H

#include "agent/leg.h"
#include "participating/records/binding.h"

/* The identity that a request comes from, as the host or the SIP core asserts it. */
slice sending_identity(struct step *step);
/* The device that has sent the event's request; or else the host's, or the latest to sign on. */
void choose_device(struct step *step);
/* NULL for the one that the host has given. */
void use_device(struct step *step, const struct binding *binding);
void use_device_of(struct step *step, const struct leg *leg);

/* The devices that a terminating request goes to: the client that it names, or one for each public
 * identity. The list holds bindings, and NULL for the host's. With `need_settings`, those without
 * an answer mode are left out if there are others. */
struct list called_devices(struct step *step, bool need_settings);

/* Then called_devices() may rightly be empty. */
bool is_for_other_clients(const struct step *step);

#endif
