/* A request that goes to several contacts at once, as a forking proxy sends it (RFC 3261 16.7).
 * The session sees every provisional response and every 2xx to an INVITE. Of the failures it sees
 * only the best, and only when no branch is left. */
#ifndef SERVE_FORK_H
#define SERVE_FORK_H

#include "serve/transactions.h"

/* Set `layer`, and leave the rest zero. */
struct forks {
    struct transactions *layer;
    struct map by_sender;
};

/* Sends one more copy of the request. `number` rises from 1 to at most MOST_CONTACTS. */
bool fork_add_branch(struct forks *forks, const mcptt_send *send, struct peer to, uint64_t session,
                     unsigned number);
/* Cancels every branch. False if the INVITE was not forked. */
bool fork_cancel(struct forks *forks, const mcptt_send *cancel, uint64_t session);

/* What the session is to hear when a branch has had a response, or has failed. */
struct fork_outcome {
    bool is_passed_on;   /* the response or failure itself */
    mcptt_message *best; /* an earlier failure in its place, which the caller frees; or NULL */
};

/* A `status` of 0 stands for a branch that has had no final response. */
struct fork_outcome fork_take(struct forks *forks, struct sender sender, uint32_t status,
                              mcptt_text bytes);

void forks_clear(struct forks *forks);

#endif
