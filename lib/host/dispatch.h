/* What each kind of input leads to, within a batch. */
#ifndef MCPTT_HOST_DISPATCH_H
#define MCPTT_HOST_DISPATCH_H

#include "host/routing.h"

/* From the caller. A failure to decide unwinds. */
void dispatch_input(struct batch *batch, struct job job);
/* An item whose time has come, or mail of this host's own. */
void dispatch_due(struct batch *batch, slice name);
/* Mail that can never be delivered. A request is answered with 500. */
void dispatch_return_mail(struct batch *batch, slice name);
void dispatch_undeliverable(struct batch *batch, uint64_t transaction, uint32_t status);
/* Delivers the batch's own mail while that is likely to save a write. */
void dispatch_mail(struct batch *batch, size_t most_steps);

#endif
