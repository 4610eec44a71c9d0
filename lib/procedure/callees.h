/* The users whom a request lists, kept as one text with spaces between their MCPTT IDs. */
#ifndef MCPTT_PROCEDURE_CALLEES_H
#define MCPTT_PROCEDURE_CALLEES_H

#include "decision/step.h"

enum {
    MAX_CALLEES = 1024
};

/* Adds a URI in normal form. It is left out if it is invalid, is `except` or is listed already, or
 * if the list has more than MAX_CALLEES users. */
void add_callee(struct step *step, struct buffer *callees, slice uri, slice except);

/* The entries of a resource list, but for `except`. */
slice listed_callees(struct step *step, const mcptt_message *request, slice except);
/* The entry, if the list has just one; or nothing. */
slice only_callee(struct step *step, const mcptt_message *request);

#endif
