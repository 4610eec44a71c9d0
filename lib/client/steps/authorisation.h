/* What the user may ask for. */
#ifndef MCPTT_CLIENT_STEPS_AUTHORISATION_H
#define MCPTT_CLIENT_STEPS_AUTHORISATION_H

#include "client/records/leg.h"

enum reason check_may_request(struct step *step, enum request_kind kind, slice target,
                              mcptt_call_type type);
enum reason check_may_alert(struct step *step, slice target, mcptt_call_type type, bool raise);
/* For the kinds of call whose permissions the client reads too. */
enum reason check_may_start(const struct step *step, mcptt_call_type type);
enum reason check_group_usable(struct step *step, slice target);

#endif
