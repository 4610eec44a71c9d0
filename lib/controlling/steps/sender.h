/* Who sends a request, and what they may do (6.3.3.1.13). */
#ifndef MCPTT_CONTROLLING_STEPS_SENDER_H
#define MCPTT_CONTROLLING_STEPS_SENDER_H

#include "controlling/records/participant.h"

struct sender {
    slice id;
    uint64_t allow;
    const struct member *member; /* NULL in a call without a group document */
    struct leg *leg;             /* NULL for a MESSAGE, and for an INVITE that is refused */
    slice device;
};

struct sender sender_named(struct step *step, slice id);

/* The sender's participant record. If the sender has no leg, it is a scratch record. */
struct participant *as_participant(struct step *step, const struct sender *sender);

/* The device that needs no notification of the sender's request. It is empty if the sender is in
 * the call but has asked outside it, since their leg then needs the re-INVITE too. */
slice device_to_skip(struct step *step, const struct sender *sender);

/* Whether the request is a first INVITE to a prearranged group. By 10.1.1.4.2 steps 15f iv and
 * 15g iii its indication is passed on even if it is not new. */
bool is_joining_prearranged_call(const struct step *step, const struct sender *sender);

/* 6.3.6. */
bool sender_is_affiliated(struct step *step, const struct sender *sender);

#endif
