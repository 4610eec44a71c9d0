/* A leg's ports, and what the media plane is told. */
#ifndef MCPTT_AGENT_MEDIA_H
#define MCPTT_AGENT_MEDIA_H

#include "agent/leg.h"

/* Fails the decision if the host gave no address: for roles that end the media themselves. */
void require_media_address(struct step *step);

/* R_NONE if the session can take that many more call legs, each with its ports. */
enum reason check_room_for_calls(struct step *step, uint32_t count);

/* The host's media address, of the IP family that the leg uses. */
slice media_address_of(const struct step *step, const struct leg *leg);
/* Gives the leg ports of its own, if the host has an address. */
void media_reserve(struct step *step, struct leg *leg, mcptt_priority priority);

/* Passes the ports of `from` to `to`, which will release them. */
void media_hand_over(struct leg *from, struct leg *to);

/* Adds a media action with the leg's present descriptions. */
mcptt_media *media_action(struct step *step, struct leg *leg, mcptt_media_op op);

/* As media_action(), with MCPTT_MEDIA_START the first time and MCPTT_MEDIA_UPDATE after that. */
mcptt_media *media_negotiated(struct step *step, struct leg *leg);

/* Adds MCPTT_MEDIA_UPDATE if the codec, the direction, the key or an address has changed. */
void media_follow(struct step *step, struct leg *leg);

void media_release(struct step *step, struct leg *leg);

#endif
