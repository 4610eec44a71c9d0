/* The first step of most clauses: a request may be refused for lack of resources. */
#ifndef MCPTT_PROCEDURE_OVERLOAD_H
#define MCPTT_PROCEDURE_OVERLOAD_H

#include "decision/step.h"

/* R_OVERLOADED if the host is, unless priority requests are exempt and this is one: it raises or
 * cancels something, or is about a call that has `priority`. */
enum reason check_load(const struct step *step, const struct info *info, mcptt_priority priority);

#endif
