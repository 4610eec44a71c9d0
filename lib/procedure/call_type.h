/* The <session-type> of a request. */
#ifndef MCPTT_PROCEDURE_CALL_TYPE_H
#define MCPTT_PROCEDURE_CALL_TYPE_H

#include "decision/step.h"

/* R_UNSUPPORTED_CALL for a kind of call that is not built, which must not pass for another. */
enum reason check_call_type(struct step *step, const struct info *info);

/* The type of an incoming call. Some servers leave <session-type> out, so a request that names a
 * group counts as a group call. */
mcptt_call_type offered_call_type(const struct info *info);

/* The user's permissions for that type of call. */
uint64_t rights_in_call(const struct step *step, mcptt_call_type type);

/* R_UNSUPPORTED_CALL for a call that is transferred or forwarded (11.1.8, 11.1.9). */
enum reason check_not_diverted(const mcptt_message *request);

#endif
