/* The character encodings of XML bodies. They are undone here because libxml2's converters print
 * to stderr on bad bytes, whatever handlers a parser has. */
#ifndef MCPTT_BODY_ENCODING_H
#define MCPTT_BODY_ENCODING_H

#include "base/buffer.h"
#include "base/reading.h"

/* The document in UTF-8, without a byte-order mark or leading white space. `charset` is the
 * Content-Type's, if any. Empty after a defect, which names the body as `what`. */
slice xml_to_utf8(const struct reading *in, slice bytes, slice charset, const char *what);

/* By its byte-order mark, or by a NUL in its first character. */
bool xml_is_utf16(slice bytes);
/* The encoding that the XML declaration at the start of `text` names, or nothing. */
slice xml_declared_encoding(slice text);

void put_utf8(struct buffer *out, uint32_t code);

/* The length of the character that `text` starts with; 0 if it is not valid UTF-8. */
size_t utf8_length(slice text);

#endif
