/* Working keys, held in libcrypto's contexts, which it wipes when they are freed. */
#ifndef MCPTT_PROTECT_KEY_H
#define MCPTT_PROTECT_KEY_H

#include "base/slice.h"

#include <mcptt/protect.h>
#include <openssl/types.h>

enum {
    KEY_NAME_SIZE = 8 /* the base64 of an ID */
};

enum mac_purpose {
    FOR_SIGNATURES,
    FOR_IVS,
    MAC_PURPOSES
};

/* A call copies the contexts, and so leaves the key as it is. */
struct mcptt_key {
    mcptt_allocator allocator;
    uint32_t id;
    char name[KEY_NAME_SIZE + 1];
    EVP_CIPHER_CTX *cipher;
    EVP_MAC_CTX *mac[MAC_PURPOSES];
    EVP_MD *digest;
};

static inline slice key_name_of(const mcptt_key *key)
{
    return (slice){key->name, KEY_NAME_SIZE};
}

#endif
