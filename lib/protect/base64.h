/* RFC 4648, by libcrypto, whose decoder alone is too lenient to guard a signature. */
#ifndef MCPTT_PROTECT_BASE64_H
#define MCPTT_PROTECT_BASE64_H

#include "base/buffer.h"

void put_base64(struct buffer *out, slice bytes);
/* With the alphabet of section 5, which is safe in a URI. */
void put_base64url(struct buffer *out, slice bytes);

/* Takes either alphabet, white space, and the padding or none. Nothing if it is anything else. */
slice base64_read(struct arena *arena, slice text);

#endif
