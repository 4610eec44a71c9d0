/* What the readers of captures and of text share. */
#ifndef CAPTURE_PARTS_H
#define CAPTURE_PARTS_H

#include "capture/capture.h"
#include "host/util.h"

enum {
    LARGEST_MESSAGE = 2 << 20
};

struct source {
    struct capture *capture;
    const char *unit;
    size_t position;
    uint64_t seconds; /* of the present frame */
    struct {
        size_t count, first;
    } skipped[SKIPPED_KINDS];
    bool is_stopped, is_exhausted;
};

void source_skip(struct source *source, enum skipped kind, size_t position, size_t count);
/* About the message that comes next. */
void source_remark(struct source *source, size_t position, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void source_deliver(struct source *source, struct captured *message);

/* Growing bytes. Zero is none. A lack of memory stops the source. */
struct bytes {
    char *data;
    size_t size, capacity;
};

void bytes_add(struct source *source, struct bytes *bytes, mcptt_text text);
void bytes_drop_front(struct bytes *bytes, size_t count);
/* Each `from` becomes `to`, which is no longer. */
void bytes_replace(struct bytes *bytes, const char *from, const char *to);
mcptt_text bytes_text(const struct bytes *bytes);
void bytes_free(struct bytes *bytes);

/* Just enough of SIP to find where messages start and end. */

/* Where in `line` a request line or status line starts. */
size_t start_line_in(mcptt_text line);
bool starts_with_start_line(mcptt_text text);
bool is_header_line(mcptt_text line);
/* With the blank line that ends them; 0 if there is none. */
size_t size_of_headers(mcptt_text message);
/* Those, or all of it. */
mcptt_text headers_of(mcptt_text message);
/* No `data` if there is no such field. */
mcptt_text header_in(mcptt_text headers, const char *name, const char *compact);
/* False if it is absent, or no number. */
bool declared_length(mcptt_text headers, size_t *length);

/* The bytes of `body` that were `length` before an editor took their CRs. SIZE_MAX if too few. */
size_t size_without_returns(mcptt_text body, size_t length);

enum origin {
    FROM_PACKET,
    FROM_TEXT,
    FROM_RENDERING /* whose Content-Length means nothing */
};

/* Delivers the message that `message.bytes` starts with, with its Content-Length mended if the
 * body shows it to be wrong. Gives what is left over. */
mcptt_text deliver_mended(struct source *source, struct captured message, enum origin origin);

/* The size of the body that starts `body`, in a stream that goes on with the next message. It is
 * `length` unless the body's structure, or the start of that message, shows otherwise. */
size_t size_in_stream(mcptt_text headers, mcptt_text body, size_t length);

/* Each reads one kind of file, and closes it. */
bool read_packets(struct source *source, FILE *file, mcptt_error *error);
bool read_pasted(struct source *source, FILE *file, mcptt_text first, mcptt_error *error);

#endif
