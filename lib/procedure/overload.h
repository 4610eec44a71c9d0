/* The first step of most clauses: a request may be refused for lack of resources. */
#ifndef MCPTT_PROCEDURE_OVERLOAD_H
#define MCPTT_PROCEDURE_OVERLOAD_H

#include "decision/step.h"

/* R_OVERLOADED if the host is, unless the request is a priority one and those are exempt. */
enum reason check_load(const struct step *step, const struct info *info);

#endif
