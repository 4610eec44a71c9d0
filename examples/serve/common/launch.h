/* A server's settings, and its command line: --world FILE [--listen ADDRESS:PORT]. */
#ifndef SERVE_LAUNCH_H
#define SERVE_LAUNCH_H

#include "host/world.h"
#include "serve/common/peer.h"

enum {
    RINGING_MS = 185000 /* until an INVITE is cancelled: timer C of RFC 3261 16.6 */
};

#define LAUNCH_HELP                                                                                \
    "  --world FILE           the configuration, users and groups\n"                               \
    "  --listen ADDRESS:PORT  numeric, for UDP and TCP [127.0.0.1:5060]; port 0 picks a free "     \
    "one\n"                                                                                        \
    "\n"                                                                                           \
    "It authenticates nobody and carries no media. SIGUSR1 prints what it holds; SIGINT and\n"     \
    "SIGTERM do so too, and stop it.\n"

/* Reads the arguments and the world, and calls `run`, which returns false after a complaint.
 * Gives the exit status. */
int launch(int argc, char **argv, bool (*run)(struct world *world, const struct peer *local));

/* The value of --listen. False after a complaint about usage. */
bool read_local(const char *text, struct peer *local);

#endif
