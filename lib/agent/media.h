/* A leg's ports, and what the media plane is told. */
#ifndef MCPTT_AGENT_MEDIA_H
#define MCPTT_AGENT_MEDIA_H

#include "agent/leg.h"

/* Fails the decision if the host gave no address: for roles that end the media themselves. */
void require_media_address(struct step *step);

/* R_NONE if the session can take that many more call legs, each with its ports. */
enum reason check_room_for_calls(struct step *step, uint32_t count);

/* The host's, of the family that the leg uses. */
slice media_address_of(const struct step *step, const struct leg *leg);
/* Gives the leg ports of its own, if the host has an address. */
void media_reserve(struct step *step, struct leg *leg, mcptt_priority priority);

/* Lets `to` use the ports of `from`, and be the one to release them. */
void media_hand_over(struct leg *from, struct leg *to);

/* Tells the media plane. */
mcptt_media *media_action(struct step *step, struct leg *leg, mcptt_media_op op);

/* START the first time, and UPDATE after that. */
mcptt_media *media_negotiated(struct step *step, struct leg *leg);

/* The same, but only if the codec, the direction, the key or an address has changed. */
void media_follow(struct step *step, struct leg *leg);

void media_release(struct step *step, struct leg *leg);

#endif
