/* What the user may ask for. */
#ifndef MCPTT_CLIENT_STEPS_AUTHORISATION_H
#define MCPTT_CLIENT_STEPS_AUTHORISATION_H

#include "client/records/leg.h"

enum reason check_may_request(struct step *step, enum request_kind kind, slice target,
                              bool is_private);

enum reason check_may_alert(struct step *step, slice target, bool is_private, bool raise);
enum reason check_group_usable(struct step *step, slice target);

#endif
