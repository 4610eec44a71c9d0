/* Builds a view. All entrances go through here, so they agree. The text given must last as long
 * as the view. What leaves a message unanswerable fails the arena; the rest is a defect. */
#ifndef MCPTT_SIP_READER_H
#define MCPTT_SIP_READER_H

#include "base/reading.h"
#include "sip/view.h"

struct osip_message;

struct reader {
    struct reading in;
    struct sip_view *view;
    struct field *last[H_COUNT];
    slice content_length;
};

void read_request_line(struct reader *reader, slice method, slice uri);
void read_status_line(struct reader *reader, uint32_t status, slice phrase);
void read_version(struct reader *reader, slice version);
void read_header(struct reader *reader, slice name, slice value);
void read_known_header(struct reader *reader, enum header id, slice value);

/* Checks the headers that identify the dialog and transaction. */
void read_end_of_headers(struct reader *reader);

/* Notes the defect if a message of `bytes` is too large. */
bool read_size_fits(struct reader *reader, size_t bytes);

/* Notes the defect if the value of a Content-Length is not a number. */
bool read_length(struct reader *reader, slice value, uint32_t *length);

/* Notes the defect if the body has a Content-Encoding that is not supported. */
bool read_encoding(struct reader *reader);
/* The body that the message's own Content-Type describes. */
void read_body(struct reader *reader, slice content);

/* One part, which may be a multipart itself. `depth` counts the multiparts around it. */
void read_part(struct reader *reader, mcptt_part mime, uint32_t depth);

/* Stores a header of a part in its place, if it is one that is kept. */
void part_set_header(mcptt_part *mime, slice name, slice value);

/* Takes a header, with its continuation lines, off `rest`. False at the empty line or the end.
 * A line without a colon comes back as a value without a name. */
bool take_header(struct arena *arena, slice *rest, mcptt_header *header);

/* A copy of a text from the host. */
slice keep_given(struct reader *reader, slice text);

/* The three entrances. Each copies what it keeps. */
void read_bytes(struct reader *reader, slice bytes);
void read_fields(struct reader *reader, const mcptt_fields *fields);
void read_osip(struct reader *reader, const struct osip_message *osip);

#endif
