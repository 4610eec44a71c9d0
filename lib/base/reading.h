/* What every reader of a message, or of a part of one, works with. */
#ifndef MCPTT_BASE_READING_H
#define MCPTT_BASE_READING_H

#include "base/arena.h"

#include <mcptt/message.h>

struct reading {
    struct arena *arena;
    const mcptt_read_options *limits; /* with the defaults filled in */
    struct defect *defect;
};

/* Copies the host's options, which may be NULL, into zeroed ones, and fills in the defaults. */
mcptt_result read_options_take(mcptt_read_options *options, const mcptt_read_options *given,
                               mcptt_error *error);

#endif
