/* Finds, in the messages of a capture, what keeps two MCPTT products from working together. */
#ifndef CHECK_H
#define CHECK_H

#include <mcptt/message.h>

#include "capture/capture.h"
#include "host/util.h"

struct finding {
    size_t message; /* its number */
    const char *code, *clause;
    bool is_secondary; /* the rule was built from a description of the clause, not from its text */
    char text[400];
};

/* Zero but for the first three is a new one. */
struct check {
    void (*report)(void *user, const struct finding *finding);
    void *user;
    const struct capture *capture;
    struct map open, closed; /* calls by Call-ID */
};

/* Takes over `message`, which is NULL if `unreadable` says why it could not be read. *is_repeat
 * says that it is a retransmission, which is not judged again. False for lack of memory. */
bool check_take(struct check *check, const struct captured *captured, mcptt_message *message,
                const char *unreadable, bool *is_repeat);
/* Reports what never came, and frees everything. */
void check_end(struct check *check);

#endif
