#include "sip/digest.h"

#include "sip/value.h"

#include <osipparser2/osip_md5.h>

static slice unescaped(struct arena *arena, slice value)
{
    if (value.size < 2 || value.data[0] != '"')
        return value;
    struct buffer plain = buffer_new(arena, value.size);
    for (size_t i = 1; i < value.size - 1; i++) {
        i += value.data[i] == '\\';
        put_char(&plain, value.data[i]);
    }
    return buffer_finish(&plain);
}

static slice directive(struct arena *arena, slice directives, slice name)
{
    while (directives.size) {
        slice value = value_cut(&directives, ',');
        if (slice_same(slice_trim(slice_cut(&value, '=')), name))
            return unescaped(arena, slice_trim(value));
    }
    return NO_TEXT;
}

static slice chosen_qop(slice offered)
{
    slice chosen = NO_TEXT;
    while (offered.size) {
        slice one = slice_trim(slice_cut(&offered, ','));
        if (slice_same(one, S("auth")))
            return S("auth");
        if (slice_same(one, S("auth-int")))
            chosen = S("auth-int");
    }
    return chosen;
}

static bool is_of_session(const struct challenge *challenge)
{
    return slice_same(challenge->algorithm, S("MD5-sess"));
}

struct challenge challenge_read(struct arena *arena, slice value)
{
    bool is_digest = slice_same(slice_word(&value), S("Digest"));
    slice offered = directive(arena, value, S("qop"));
    struct challenge challenge = {
        .realm = directive(arena, value, S("realm")),
        .nonce = directive(arena, value, S("nonce")),
        .opaque = directive(arena, value, S("opaque")),
        .algorithm = directive(arena, value, S("algorithm")),
        .qop = chosen_qop(offered),
        .is_stale = slice_same(directive(arena, value, S("stale")), S("true")),
    };
    bool is_md5 = !challenge.algorithm.size || slice_same(challenge.algorithm, S("MD5")) ||
                  slice_same(challenge.algorithm, S("AKAv1-MD5")) ||
                  (is_of_session(&challenge) && challenge.qop.size);
    challenge.is_answerable =
        is_digest && is_md5 && challenge.nonce.size && (!offered.size || challenge.qop.size);
    return challenge;
}

/* MD5 of the texts with a colon between them, in hexadecimal. */
static slice hash_of(struct arena *arena, const slice *texts, size_t count)
{
    osip_MD5_CTX state;
    unsigned char sum[16];
    osip_MD5Init(&state);
    for (size_t i = 0; i < count; i++) {
        slice text = join(arena, i ? S(":") : NO_TEXT, texts[i], NO_TEXT);
        osip_MD5Update(&state, (unsigned char *)text.data, (unsigned)text.size);
    }
    osip_MD5Final(sum, &state);
    struct buffer hex = buffer_new(arena, 2 * sizeof sum);
    for (size_t i = 0; i < 2 * sizeof sum; i++)
        put_char(&hex, "0123456789abcdef"[sum[i / 2] >> (i % 2 ? 0 : 4) & 15]);
    return buffer_finish(&hex);
}

#define HASH(...) hash_of(arena, (slice[]){__VA_ARGS__}, COUNT_OF(((slice[]){__VA_ARGS__})))
/* Each nonce is used once. */
#define NONCE_COUNT "00000001"

static slice response_to(struct arena *arena, const struct challenge *challenge,
                         const mcptt_credentials *credentials,
                         const struct digested_request *request)
{
    slice secret = HASH(slice_of(credentials->username), challenge->realm, credentials->password);
    if (is_of_session(challenge))
        secret = HASH(secret, challenge->nonce, request->cnonce);
    slice subject = HASH(request->method, request->uri);
    if (slice_equal(challenge->qop, S("auth-int"))) {
        slice body = HASH(request->body);
        subject = HASH(request->method, request->uri, body);
    }
    return challenge->qop.size ? HASH(secret, challenge->nonce, S(NONCE_COUNT), request->cnonce,
                                      challenge->qop, subject)
                               : HASH(secret, challenge->nonce, subject);
}

static void put_directive(struct buffer *out, slice before, slice text)
{
    put_between(out, before, S("="), S("\""));
    put_quoted(out, text);
    put_char(out, '"');
}

slice digest_answer(struct arena *arena, const struct challenge *challenge,
                    const mcptt_credentials *credentials, const struct digested_request *request)
{
    slice response = response_to(arena, challenge, credentials, request);
    struct buffer out = buffer_new(arena, 320);
    put_directive(&out, S("Digest username"), slice_of(credentials->username));
    put_directive(&out, S(", realm"), challenge->realm);
    put_directive(&out, S(", nonce"), challenge->nonce);
    put_directive(&out, S(", uri"), request->uri);
    put_directive(&out, S(", response"), response);
    if (challenge->algorithm.size)
        put_between(&out, S(", algorithm="), challenge->algorithm, NO_TEXT);
    if (challenge->opaque.size)
        put_directive(&out, S(", opaque"), challenge->opaque);
    if (challenge->qop.size) {
        put_between(&out, S(", qop="), challenge->qop, S(", nc=" NONCE_COUNT));
        put_directive(&out, S(", cnonce"), request->cnonce);
    }
    return buffer_finish(&out);
}
