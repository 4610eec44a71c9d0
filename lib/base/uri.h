/* URIs (RFC 3261 19.1), as both headers and bodies hold them. Escapes are left as they are. */
#ifndef MCPTT_BASE_URI_H
#define MCPTT_BASE_URI_H

#include "base/buffer.h"

struct uri {
    slice scheme;
    slice user;       /* for a scheme other than sip and sips, all that stands before the headers */
    slice host;       /* with the port */
    slice parameters; /* without the first ";" */
    slice headers;    /* without the "?" */
    bool is_sip;
};

/* Splits whatever it is given. */
struct uri uri_split(slice text);

/* Whether it is a URI that can stand in a header as it is. */
bool uri_is_valid(slice text);

/* Whether it is a host, with or without a port. */
bool host_is_valid(slice text);

slice uri_without_headers(slice text);

/* The form in which identities are compared; see mcptt_identity_normalise(). The result may be
 * `text` itself. */
slice uri_identity(struct arena *arena, slice text);
size_t uri_write_identity(slice text, char *buffer, size_t capacity);

/* See mcptt_identity_number(). Nothing if the URI holds no number. */
slice uri_number(struct arena *arena, slice text);
/* Whether they have one identity, or one number. */
bool uri_same_identity(struct arena *arena, slice a, slice b);

slice uri_unescape(struct arena *arena, slice text);

static inline bool is_sips(slice text)
{
    return text.size > 5 && text.data[4] == ':' && slice_same((slice){text.data, 4}, S("sips"));
}

#endif
