/* Writes messages as text, in one clean form. */
#ifndef MCPTT_SIP_WRITER_H
#define MCPTT_SIP_WRITER_H

#include "sip/dialog.h"

#include <mcptt/action.h>

enum {
    DRAFT_HEADER_ROOM = 1024,
    DRAFT_PART_ROOM = 4
};

/* A message's own headers and bodies, before it is addressed. It points into itself: do not copy
 * it. No value given to it may hold a line end; those of a view and of a checked context do not. */
struct draft {
    struct buffer headers;
    slice sdp;
    mcptt_part *parts; /* the others */
    size_t part_count;
    size_t part_capacity;
    char header_room[DRAFT_HEADER_ROOM];
    mcptt_part part_room[DRAFT_PART_ROOM];
};

void draft_init(struct draft *draft, struct arena *arena);

/* Adds nothing if the value is empty. */
void add_header(struct draft *draft, enum header id, slice value);
void add_number(struct draft *draft, enum header id, uint64_t number);
void add_address(struct draft *draft, enum header id, slice uri, slice parameters);

/* Whole header lines, each with its CRLF. */
static inline void add_lines(struct draft *draft, slice lines)
{
    put(&draft->headers, lines);
}

/* Every value of that header in `from`. */
void copy_header(struct draft *draft, const struct sip_view *from, enum header id);
/* The first value of that header, or nothing. */
slice draft_header(const struct draft *draft, enum header id);
void remove_header(struct draft *draft, enum header id);

/* Adds nothing if the content is empty. */
void add_body(struct draft *draft, enum body_type type, slice content);
void add_part(struct draft *draft, mcptt_part part);

/* A draft as text that a session can hold, and back. */
slice draft_save(const struct draft *draft);
void draft_restore(struct draft *draft, slice saved);

/* The bodies alone, and their Content-Type. */
slice draft_body(const struct draft *draft, slice *content_type);

struct request_line {
    enum method method;
    uint32_t cseq;
    uint32_t max_forwards;
    slice more_dialog_headers;
};

/* RFC 3261 12.2.1.1 and 8.1.1. */
mcptt_send *write_request(const struct draft *draft, const struct dialog *dialog,
                          const struct request_line *line);

/* The header lines that a response repeats from its request (RFC 3261 8.2.6.2). `to_tag` is added
 * if the request has none. */
slice response_echo(struct arena *arena, const struct sip_view *request, slice to_tag);

/* `phrase` may be empty. The caller fills in the method and CSeq. */
mcptt_send *write_response(const struct draft *draft, slice echo, uint32_t status, slice phrase);

/* A written response as one text, and back. What write_response() leaves unset is not kept. */
slice response_save(struct arena *arena, const mcptt_send *send);
mcptt_send *response_restore(struct arena *arena, slice saved);

#endif
