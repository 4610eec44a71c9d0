/* The focus notifies its subscribers of the roster (10.1.3.4.2, 10.1.3.5.2, by 6.3.3.4). */
#ifndef MCPTT_CONTROLLING_STEPS_NOTIFIER_H
#define MCPTT_CONTROLLING_STEPS_NOTIFIER_H

#include "agent/leg.h"

bool is_participant(struct step *step, slice user);

/* Whether the user is in the call here, or at a link other than `left_out`. Only the links before
 * `last` count, if that is not 0. */
bool is_listed(struct step *step, slice user, uint32_t left_out, uint32_t last);

/* Every user except those learnt from the link `source`. Sending those back would make a loop. */
slice whole_roster(struct step *step, uint32_t source);

/* `users` are <user> elements. */
void notify(struct step *step, struct leg *leg, slice state, slice users, bool partial);

/* Notifies the subscribers of changed <user> elements, which come from the link `source`, or from
 * this function if that is 0. With `overlaps` a change may delete a user who is still in the call
 * elsewhere, so the full state is sent. */
void publish(struct step *step, slice changes, uint32_t source, bool overlaps);

void end_subscription(struct step *step, struct leg *leg, slice state);

#endif
