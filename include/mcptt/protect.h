/* Confidentiality and integrity of XML bodies (TS 24.379 4.8 and 6.6), as a filter at the edge:
 * each hop has its own key, and procedures see plain text. Link with `pkg-config mcptt-protect`,
 * which is built where OpenSSL's libcrypto is. docs/protection.md says what the byte layouts rest
 * on, and what is left to the host. */
#ifndef MCPTT_PROTECT_H
#define MCPTT_PROTECT_H

#include <mcptt/action.h>
#include <mcptt/message.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The working keys of a CSK or an SPK. It is immutable. */
typedef struct mcptt_key mcptt_key;

typedef struct mcptt_key_config {
    size_t size;
    uint32_t id;       /* the CSK-ID or SPK-ID */
    mcptt_text secret; /* 16 or 32 bytes. No copy of it is kept */
    /* Goes into the derivation byte for byte (TS 33.180 F.1.4): the client's MCPTT ID; between
     * servers, a service identity on which both agree. */
    const char *identity;
    const mcptt_allocator *allocator;
} mcptt_key_config;

/* Makes a key, which the caller frees. Errors: _ARGUMENT; _MEMORY, also if libcrypto fails. */
mcptt_result mcptt_key_new(const mcptt_key_config *config, mcptt_key **key, mcptt_error *error);
/* Wipes it. Accepts NULL. */
void mcptt_key_free(mcptt_key *key);

/* What the service configuration has turned off. What arrives protected is checked all the same. */
enum mcptt_exemption {
    MCPTT_NO_CONFIDENTIALITY = 1 << 0, /* nothing is encrypted */
    MCPTT_NO_INTEGRITY = 1 << 1        /* nothing is signed, or needs to be */
};

/* The protection between this function and one neighbour. */
typedef struct mcptt_hop {
    size_t size;
    /* At least one. The first protects what is sent, and any will do for what is received: so
     * add a new key at both ends, then put it first, and then take the old one away. */
    const mcptt_key *const *keys;
    size_t key_count;
    uint64_t exemptions; /* enum mcptt_exemption */
    /* At a client: the MIKEY message that uploads the CSK. It goes with each access token. */
    mcptt_text mikey;
} mcptt_hop;

/* What a message claims. None of it has been verified. */
typedef struct mcptt_claim {
    size_t size;
    mcptt_text mikey; /* the application/mikey body, which lies within the message */
    uint32_t key_id;  /* the first that is named */
    bool has_key_id;
    bool is_signed;
    bool is_encrypted;
    bool is_mikey_in_base64; /* by its Content-Transfer-Encoding */
} mcptt_claim;

/* Fills `claim`, whose size the caller has set. This and mcptt_unprotect() look into the client's
 * REGISTER within a third-party one. `options` may be NULL. Errors: _ARGUMENT, _MEMORY. */
mcptt_result mcptt_message_claim(const mcptt_message *message, const mcptt_read_options *options,
                                 mcptt_claim *claim, mcptt_error *error);

/* Verifies and decrypts, and makes the plain message, which the caller frees. `received` may have
 * been read with MCPTT_READ_SHALLOW, which is quicker; `options` must not have that.
 *
 * A failed check is no error. The result then has no body but the SDP, and a defect for which a
 * decision refuses a request with 403 and warning 139 or 140. Errors: _ARGUMENT, _MEMORY, _LIMIT.
 */
mcptt_result mcptt_unprotect(const mcptt_hop *hop, const mcptt_message *received,
                             const mcptt_read_options *options, mcptt_message **plain,
                             mcptt_error *error);

typedef struct mcptt_protected {
    const mcptt_send *send;
    /* Others' location bodies that were left out, since what is not well-formed XML cannot be
     * encrypted. The message goes without them. */
    size_t omitted_parts;
} mcptt_protected;

/* Encrypts and signs a message as the library has written it. The caller frees the result, and
 * repeats that where the message is to be repeated. `random` is 16 fresh bytes; each IV also
 * depends on what it encrypts, so that stale ones show which values are equal, but no more.
 * `allocator` may be NULL. Errors: _ARGUMENT, as for MCPTT_OPTION_INLINE_REFER; _MEMORY. */
mcptt_result mcptt_protect(const mcptt_hop *hop, const mcptt_send *send, const uint8_t random[16],
                           const mcptt_allocator *allocator, mcptt_protected **result,
                           mcptt_error *error);
/* Accepts NULL. */
void mcptt_protected_free(mcptt_protected *result);

/* The three above, for mcptt/host.h, which does not itself link to this library. */
typedef struct mcptt_filter {
    size_t size;
    mcptt_result (*unprotect)(const mcptt_hop *hop, const mcptt_message *received,
                              const mcptt_read_options *options, mcptt_message **plain,
                              mcptt_error *error);
    mcptt_result (*protect)(const mcptt_hop *hop, const mcptt_send *send, const uint8_t *random,
                            const mcptt_allocator *allocator, mcptt_protected **result,
                            mcptt_error *error);
    void (*protected_free)(mcptt_protected *result);
} mcptt_filter;

const mcptt_filter *mcptt_protect_filter(void);

#ifdef __cplusplus
}
#endif

#endif
