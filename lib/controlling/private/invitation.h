/* The focus invites the callees of a private, first-to-answer or ambient-listening call
 * (11.1.1.4.1, 11.1.6.4.1). */
#ifndef MCPTT_CONTROLLING_PRIVATE_INVITATION_H
#define MCPTT_CONTROLLING_PRIVATE_INVITATION_H

#include "controlling/private/authorisation.h"
#include "controlling/records/call.h"

/* Invites each of the `callees`, which are words, for as long as there is room. */
void invite_callees(struct step *step, struct focus *call, slice callees, struct grant grant);

/* A copy of the step's mcptt-info body for the other party. It has no access token, and nothing
 * that would pass for an indicator or a kind of call that the focus has not checked. */
struct info copy_info_for_other_party(const struct step *step, const struct focus *call);

/* 11.1.1.4.1 step 2 and 11.1.1.4.5 step 3: the indicators of an emergency that is granted. */
void set_granted_indicators(const struct step *step, struct info *info, bool has_alert);

#endif
