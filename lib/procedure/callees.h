/* The users whom a request lists, as words. */
#ifndef MCPTT_PROCEDURE_CALLEES_H
#define MCPTT_PROCEDURE_CALLEES_H

#include "decision/step.h"

enum {
    MAX_CALLEES = 1024
};

/* Adds a valid identity in normal form, unless it is `except`, or is there, or the list is past
 * MAX_CALLEES. */
void add_callee(struct step *step, struct buffer *callees, slice uri, slice except);

/* The entries of a resource list, but for `except`. */
slice listed_callees(struct step *step, const mcptt_message *request, slice except);
/* The entry, if the list has just one; or nothing. */
slice only_callee(struct step *step, const mcptt_message *request);

#endif
