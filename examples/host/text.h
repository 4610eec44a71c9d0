/* Pieces of text, which need not end with a NUL. */
#ifndef HOST_TEXT_H
#define HOST_TEXT_H

#include <mcptt/base.h>

#define DIGITS "0123456789"

/* The arguments of "%.*s". */
#define TEXT_ARGS(text) (int)(text).size, (text).size ? (text).data : ""

mcptt_text text_from(const char *string);
/* These two in any letter case. */
bool text_same(mcptt_text one, mcptt_text other);
bool text_is(mcptt_text text, const char *string);

/* Without a UTF-8 byte-order mark. */
mcptt_text text_without_mark(mcptt_text text);
bool text_is_utf16(mcptt_text text);

mcptt_text text_head(mcptt_text text, size_t size);
mcptt_text text_tail(mcptt_text text, size_t from);
mcptt_text text_trim_end(mcptt_text text);
mcptt_text text_trim(mcptt_text text);
size_t text_span(mcptt_text text, const char *characters);
/* The size of the text if it finds nothing. */
size_t text_find(mcptt_text text, const char *string);
bool text_has(mcptt_text text, const char *string);
bool text_starts(mcptt_text text, const char *string);
bool text_ends(mcptt_text text, const char *string);

/* Decimal digits alone. A number above UINT32_MAX counts as that. */
bool text_number(mcptt_text text, uint32_t *number);

/* Takes a line, with its end, off the front. */
mcptt_text text_next_line(mcptt_text *text);
/* Takes what stands before `separator` off the front, and drops that. */
mcptt_text text_cut(mcptt_text *text, const char *separator);

#endif
