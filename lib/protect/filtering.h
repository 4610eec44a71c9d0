/* One message on its way through the filter, and the primitives that work on it. */
#ifndef MCPTT_PROTECT_FILTERING_H
#define MCPTT_PROTECT_FILTERING_H

#include "base/hash.h"
#include "base/reading.h"
#include "protect/key.h"

enum {
    IV_SIZE = 12,
    TAG_SIZE = 16,
    DIGEST_SIZE = 32,
    RANDOM_SIZE = 16,
    BAD_SIGNATURE = 139, /* the warnings */
    UNDECRYPTABLE = 140
};

struct filtering {
    struct arena *arena;
    mcptt_hop hop;
    mcptt_read_options limits;
    struct defect fault; /* its status is the warning */
    const uint8_t *random;
    uint32_t iv_count;
    /* Copies of one key's contexts, each made when it is first needed. */
    const mcptt_key *key;
    EVP_CIPHER_CTX *cipher;
    EVP_MAC_CTX *mac[MAC_PURPOSES];
};

/* Checks the hop, and makes the arena, which the caller frees after a success. */
mcptt_result filtering_open(struct filtering *filtering, const mcptt_hop *hop,
                            const mcptt_read_options *options, mcptt_error *error);
/* arena_run(), after which it lets go of what libcrypto has lent. */
mcptt_result filtering_run(struct filtering *filtering, void (*work)(void *), void *argument,
                           mcptt_error *error);

static inline bool hop_is_exempt(const struct filtering *filtering, enum mcptt_exemption exemption)
{
    return (filtering->hop.exemptions & exemption) != 0;
}

/* The ID that a key's name stands for. False if it is not the base64 of four bytes. */
bool key_id_named(struct arena *arena, slice name, uint32_t *id);
/* The hop's keys of that name, or all if there is no name. If there are none, it notes a fault. */
struct list keys_named(struct filtering *filtering, slice name, uint32_t warning, slice where);

/* Under the hop's first key: the IV, the ciphertext and the tag. */
slice gcm_seal(struct filtering *filtering, slice plain);
/* False if it was not made with that key, or was altered. */
bool gcm_open(struct filtering *filtering, const mcptt_key *key, slice iv, slice ciphertext_and_tag,
              slice *plain);

slice sha256_of(struct filtering *filtering, slice bytes);
slice signature_of(struct filtering *filtering, const mcptt_key *key, slice bytes);
/* In constant time. */
bool secrets_equal(slice a, slice b);

#endif
