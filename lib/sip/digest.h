/* Digest authentication, on the side of the one who is challenged (RFC 3261 22.4, RFC 2617 3.2). */
#ifndef MCPTT_SIP_DIGEST_H
#define MCPTT_SIP_DIGEST_H

#include "sip/writer.h"

#include <mcptt/context.h>

/* The texts are without their quotes and escapes. */
struct challenge {
    slice realm;
    slice nonce;
    slice opaque;
    slice algorithm;
    slice qop; /* the one that is chosen */
    bool is_stale;
    bool is_answerable; /* by digest_answer() */
};

struct challenge challenge_read(struct arena *arena, slice value);

/* What the digest covers. */
struct digested_request {
    slice method;
    slice uri;
    slice body;
    slice cnonce;
};

/* The value of Authorization or Proxy-Authorization. */
slice digest_answer(struct arena *arena, const struct challenge *challenge,
                    const mcptt_credentials *credentials, const struct digested_request *request);

#endif
