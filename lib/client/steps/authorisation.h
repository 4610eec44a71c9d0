/* What the user may ask for. */
#ifndef MCPTT_CLIENT_STEPS_AUTHORISATION_H
#define MCPTT_CLIENT_STEPS_AUTHORISATION_H

#include "client/records/leg.h"

/* Whether the target of the command, or of its call, is a functional alias. */
bool is_call_to_alias(struct step *step, slice target);

enum reason check_may_request(struct step *step, enum request_kind kind, slice target,
                              mcptt_call_type type);
enum reason check_may_alert(struct step *step, slice target, mcptt_call_type type, bool raise);
/* The client checks the permission for first-to-answer and ad hoc calls itself. */
enum reason check_may_start(const struct step *step, mcptt_call_type type);
/* <preconfigured-group-use-only> in the group document forbids calls and alerts. */
enum reason check_group_usable(const struct step *step, slice target);

#endif
