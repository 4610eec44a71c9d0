/* The resource list in the INVITE to the controlling function. */
#ifndef MCPTT_PARTICIPATING_ORIGINATING_CALLEE_LIST_H
#define MCPTT_PARTICIPATING_ORIGINATING_CALLEE_LIST_H

#include "agent/outgoing.h"

/* Copies the message's list with only the entries of `callees`, which are words. The entries of a
 * REFER lose the headers of their URIs. A message without a list gets a new list. */
void add_callee_list(struct outgoing *invite, const mcptt_message *from, slice callees);

#endif
