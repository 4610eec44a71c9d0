/* What one step leaves for another: a message from one role to the next, or an event. It is an item
 * until the step that takes it is committed, so it arrives once, whichever host dies. */
#ifndef MCPTT_HOST_MAIL_H
#define MCPTT_HOST_MAIL_H

#include "host/batch.h"

/* The `request_id` of a request that came by mail. */
enum {
    MAILED_REQUEST = 1
};

struct mail {
    mcptt_event_type type;
    uint64_t session; /* 0 for a message, which is routed */
    uint64_t send_id;
    slice text; /* the message, or the event's `target` */
};

void mail_post(struct batch *batch, struct mail mail);
struct mail mail_unpack(slice bytes);

#endif
