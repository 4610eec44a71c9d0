/* What a server says on standard output, one line at a time. */
#ifndef SERVE_JOURNAL_H
#define SERVE_JOURNAL_H

#include "host/host.h"
#include "serve/common/directory.h"

uint64_t clock_ms(void);

/* In place of standard output. */
void journal_to(FILE *stream);
/* Where it listens, and what it does not do. */
void journal_start(const char *where);
void journal(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* A decision or a failure; other outputs are passed over. */
void journal_output(const struct world *world, const mcptt_output *output);
void journal_registration(const mcptt_message *request, const struct registration *result);
/* What the sessions and the host library hold, and then the stack's own counts. */
void journal_holdings(const struct host *host, const char *occasion, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
