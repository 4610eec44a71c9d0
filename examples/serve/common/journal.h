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
void journal_decision(const struct host_step *step, const mcptt_event *event);
void journal_registration(const mcptt_message *request, const struct registration *result);
/* What the sessions hold, and then the stack's own counts. */
void journal_holdings(const struct host *host, const char *occasion, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
