/* The ladder of a capture, with what each message means in MCPTT. */
#ifndef CHECK_LADDER_H
#define CHECK_LADDER_H

#include "capture/capture.h"
#include "network/ladder.h"

enum {
    MOST_DRAWN = 1000,
    MOST_DRAWN_LANES = 12
};

/* Zero is an empty one. */
struct capture_ladder {
    struct ladder ladder;
    struct capture_end ends[MOST_DRAWN_LANES];
    size_t numbers[MOST_DRAWN]; /* of each rung's message */
    size_t left_out;
};

/* `message` is NULL if it is unreadable. False for lack of memory. */
bool capture_ladder_add(struct capture_ladder *drawing, const struct captured *captured,
                        const mcptt_message *message);
/* The message has a finding. */
void capture_ladder_mark(struct capture_ladder *drawing, size_t number);
void capture_ladder_say_repeat(struct capture_ladder *drawing, size_t number);

#endif
