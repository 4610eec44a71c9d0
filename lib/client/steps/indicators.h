/* The client takes the state of a group, or of a pair of users, from the indicators that it
 * receives. An INVITE, a re-INVITE and a MESSAGE share these steps. */
#ifndef MCPTT_CLIENT_STEPS_INDICATORS_H
#define MCPTT_CLIENT_STEPS_INDICATORS_H

#include "client/records/group_state.h"

void show_resource_priority(struct step *step, slice group);

/* The priority of the call that the step's request offers. */
mcptt_priority offered_priority(const struct step *step, bool is_private);
void take_state_of_invitation(struct step *step, slice target, bool is_private);

/* Takes <emergency-ind> and <imminentperil-ind>. */
void take_priority_indicators(struct step *step, struct group_state *state);
/* These take only <imminentperil-ind>, and only <alert-ind>. */
void take_peril_indicator(struct step *step, struct group_state *state);
void take_alert_indicator(struct step *step, struct group_state *state);

/* The reason of a decision that has taken the indicators. */
enum reason reason_of_indicators(const struct info *info);

#endif
