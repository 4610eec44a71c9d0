/* A status MESSAGE gets a 200 even where the client cannot take its word yet, since a call or a
 * request of its own has the say. A warning then asks the controlling function to send the status
 * again later. Others pass over it, as RFC 3261 20.43 has them do with any 399. */
#ifndef MCPTT_PROCEDURE_STATUS_NOT_TAKEN_H
#define MCPTT_PROCEDURE_STATUS_NOT_TAKEN_H

#include "agent/refusal.h"

#define STATUS_NOT_TAKEN "status not taken"

static inline void add_not_taken(struct outgoing *ok)
{
    add_warning_text(ok, S(STATUS_NOT_TAKEN));
}

static inline bool was_not_taken(const struct sip_view *response)
{
    EACH_HEADER (field, response, H_WARNING)
        if (slice_equal(warning_text(field->header.value), S(STATUS_NOT_TAKEN)))
            return true;
    return false;
}

#endif
