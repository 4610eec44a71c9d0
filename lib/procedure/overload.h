/* The first step of most clauses: a request may be refused for lack of resources. */
#ifndef MCPTT_PROCEDURE_OVERLOAD_H
#define MCPTT_PROCEDURE_OVERLOAD_H

#include "decision/step.h"

/* R_OVERLOADED if the host is overloaded. With MCPTT_OPTION_EXEMPT_PRIORITY_CALLS, a request passes
 * if it raises or cancels a call for help, or if its call has a raised `priority`. */
enum reason check_load(const struct step *step, const struct info *info, mcptt_priority priority);

#endif
