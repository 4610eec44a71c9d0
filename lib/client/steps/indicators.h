/* The client takes the state of a group, or of a private call, from the indicators that it
 * receives. */
#ifndef MCPTT_CLIENT_STEPS_INDICATORS_H
#define MCPTT_CLIENT_STEPS_INDICATORS_H

#include "client/records/group_state.h"

void show_resource_priority(struct step *step, slice group);
void take_start_of_call(struct step *step, slice target, bool is_private);

/* Shows what the received message says, in the name of its calling user. */
mcptt_indication *indicate_status(struct step *step, mcptt_indication_type type,
                                  const struct group_state *state);

/* The emergency and the imminent peril; the alert; and all three. */
void take_priority_indicators(struct step *step, struct group_state *state);
void take_alert_indicator(struct step *step, struct group_state *state);
void take_indicators(struct step *step, struct group_state *state);

/* The user whose alert the received message raises or ends, or nothing. */
slice alert_named(struct step *step);

#endif
