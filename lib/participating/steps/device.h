/* Which of the user's devices an event is about. Its identity, client ID and answer mode become the
 * step's, in place of those that the host has given. */
#ifndef MCPTT_PARTICIPATING_STEPS_DEVICE_H
#define MCPTT_PARTICIPATING_STEPS_DEVICE_H

#include "agent/leg.h"
#include "participating/records/binding.h"

/* The sender's identity, if the host or a trusted P-Served-User gives it; or nothing. Either
 * overrules P-Asserted-Identity. */
slice identified_sender(const struct step *step);
/* The identity that a request comes from, as the host or the SIP core asserts it. */
slice sending_identity(struct step *step);
/* The device that has sent the event's request; or else the host's, or the latest to sign on. */
void choose_device(struct step *step);
/* A NULL binding stands for the device that the host has given. */
void use_device(struct step *step, const struct binding *binding);
void use_device_of(struct step *step, const struct leg *leg);

/* A request to a device goes through its S-CSCF. */
slice route_of_served_leg(struct step *step, const struct leg *leg, enum method method);
/* 8.2.2 step 4: whether Feature-Caps has a registration token that is bound to the user. It also
 * holds for a device of which no S-CSCF has said anything. */
bool is_from_bound_ue(struct step *step);

/* A list of devices holds bindings, and NULL for the device that the host has given. It has one
 * device for each public identity, since a request is addressed to that identity. */
typedef bool device_filter(struct step *step, const struct binding *device);
struct list devices_where(struct step *step, device_filter *is_wanted);
/* The list is never empty: for a user without a device it holds NULL. */
struct list all_devices(struct step *step);
/* The devices whose answer mode is known, or the whole list if there is no such device. */
struct list with_answer_mode(struct step *step, struct list devices);

#endif
