/* The body that asks another user to change their affiliation (F.4). */
#ifndef MCPTT_BODY_AFFILIATION_COMMAND_H
#define MCPTT_BODY_AFFILIATION_COMMAND_H

#include "base/buffer.h"
#include "base/reading.h"

/* Sets of groups, in normal form. */
struct affiliation_command {
    slice affiliate;
    slice deaffiliate;
    bool is_encrypted; /* a group is, and is missing from its set */
};

/* NULL after a defect. */
const struct affiliation_command *affiliation_command_read(const struct reading *in, slice bytes,
                                                           slice charset);
slice affiliation_command_write(struct arena *arena, slice group, bool affiliate);

#endif
