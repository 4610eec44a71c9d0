#include "protect/filtering.h"

#include "base/allocator.h"
#include "base/sized.h"
#include "protect/base64.h"

#include <inttypes.h>
#include <openssl/evp.h>

static mcptt_result read_hop(mcptt_hop *hop, const mcptt_hop *given, mcptt_error *error)
{
    mcptt_result result = sized_read(hop, sizeof *hop, given, "hop", error);
    if (result)
        return result;
    bool has_keys = hop->keys && hop->key_count;
    for (size_t i = 0; has_keys && i < hop->key_count; i++)
        has_keys = hop->keys[i];
    if (!has_keys)
        return error_argument(error, "hop.keys needs a key, and no NULL");
    if (hop->exemptions > (MCPTT_NO_CONFIDENTIALITY | MCPTT_NO_INTEGRITY))
        return error_argument(error, "hop.exemptions has one that this release does not know");
    return hop->mikey.size && !hop->mikey.data ? error_argument(error, "hop.mikey has no data")
                                               : MCPTT_OK;
}

mcptt_result filtering_open(struct filtering *filtering, const mcptt_hop *hop,
                            const mcptt_read_options *options, mcptt_error *error)
{
    enum {
        USUAL_BYTES = 24576
    };
    mcptt_allocator allocator;
    *filtering = (struct filtering){0};
    mcptt_result result = hop ? read_hop(&filtering->hop, hop, error) : MCPTT_OK;
    if (result || (result = read_options_take(&filtering->limits, options, error)) ||
        (result = allocator_choose(&allocator, filtering->limits.allocator, error)))
        return result;
    filtering->arena = arena_new(&allocator, USUAL_BYTES);
    return filtering->arena ? MCPTT_OK : error_no_memory(error);
}

static void use_key(struct filtering *filtering, const mcptt_key *key)
{
    if (key == filtering->key)
        return;
    filtering->key = key;
    EVP_CIPHER_CTX_free(filtering->cipher);
    filtering->cipher = NULL;
    for (int purpose = 0; purpose < MAC_PURPOSES; purpose++) {
        EVP_MAC_CTX_free(filtering->mac[purpose]);
        filtering->mac[purpose] = NULL;
    }
}

mcptt_result filtering_run(struct filtering *filtering, void (*work)(void *), void *argument,
                           mcptt_error *error)
{
    mcptt_result result = arena_run(filtering->arena, work, argument, error);
    use_key(filtering, NULL);
    return result;
}

bool key_id_named(struct arena *arena, slice name, uint32_t *id)
{
    slice bytes = base64_read(arena, name);
    *id = 0;
    for (size_t i = 0; i < bytes.size; i++)
        *id = *id << 8 | (unsigned char)bytes.data[i];
    return bytes.size == sizeof *id;
}

struct list keys_named(struct filtering *filtering, slice name, uint32_t warning, slice where)
{
    const mcptt_hop *hop = &filtering->hop;
    struct list keys = {0};
    uint32_t id = hop->keys[0]->id;
    if (name.size && !slice_equal(name, key_name_of(hop->keys[0])) &&
        !key_id_named(filtering->arena, name, &id)) {
        defect_note(&filtering->fault, warning, "%.*s: \"%.*s\" is not a key ID", SHOW(where),
                    SHOW(name));
        return keys;
    }
    for (size_t i = 0; i < hop->key_count; i++)
        if (!name.size || hop->keys[i]->id == id)
            list_add(filtering->arena, &keys, hop->keys[i]);
    if (!keys.count)
        defect_note(&filtering->fault, warning,
                    "%.*s: this hop has no key with the ID %08" PRIx32 " (%.*s)", SHOW(where), id,
                    SHOW(name));
    return keys;
}

/* With arguments that are in order, libcrypto fails only for lack of memory. */
static void crypto_must(struct filtering *filtering, bool has_worked)
{
    if (!has_worked)
        arena_exhausted(filtering->arena);
}

static const unsigned char *octets_of(slice text)
{
    return (const unsigned char *)text.data;
}

static slice mac_of(struct filtering *filtering, const mcptt_key *key, enum mac_purpose purpose,
                    slice first, slice second)
{
    unsigned char *result = arena_take(filtering->arena, DIGEST_SIZE);
    use_key(filtering, key);
    EVP_MAC_CTX **mac = &filtering->mac[purpose];
    if (*mac)
        crypto_must(filtering, EVP_MAC_init(*mac, NULL, 0, NULL));
    else
        *mac = EVP_MAC_CTX_dup(key->mac[purpose]);
    crypto_must(filtering, *mac && EVP_MAC_update(*mac, octets_of(first), first.size) &&
                               EVP_MAC_update(*mac, octets_of(second), second.size) &&
                               EVP_MAC_final(*mac, result, NULL, DIGEST_SIZE));
    return (slice){(char *)result, DIGEST_SIZE};
}

static EVP_CIPHER_CTX *start_cipher(struct filtering *filtering, const mcptt_key *key, slice iv,
                                    bool encrypts)
{
    use_key(filtering, key);
    if (!filtering->cipher) {
        filtering->cipher = EVP_CIPHER_CTX_new();
        crypto_must(filtering,
                    filtering->cipher && EVP_CIPHER_CTX_copy(filtering->cipher, key->cipher));
    }
    crypto_must(filtering,
                EVP_CipherInit_ex2(filtering->cipher, NULL, NULL, octets_of(iv), encrypts, NULL));
    return filtering->cipher;
}

/* A pseudorandom function of the random bytes, a count and the plain text. So two different texts
 * do not share an IV even if a host repeats its random bytes, which would give GCM's key away. */
static slice next_iv(struct filtering *filtering, const mcptt_key *key, slice plain)
{
    char nonce[RANDOM_SIZE + sizeof filtering->iv_count];
    memcpy(nonce, filtering->random, RANDOM_SIZE);
    for (size_t i = 0; i < sizeof filtering->iv_count; i++)
        nonce[RANDOM_SIZE + i] = (char)(filtering->iv_count >> 8 * i);
    filtering->iv_count++;
    return (slice){mac_of(filtering, key, FOR_IVS, (slice){nonce, sizeof nonce}, plain).data,
                   IV_SIZE};
}

slice gcm_seal(struct filtering *filtering, slice plain)
{
    const mcptt_key *key = filtering->hop.keys[0];
    slice iv = next_iv(filtering, key, plain);
    size_t size = IV_SIZE + plain.size + TAG_SIZE;
    char *sealed = arena_take(filtering->arena, size);
    unsigned char *at = (unsigned char *)copy_to(sealed, iv);
    EVP_CIPHER_CTX *cipher = start_cipher(filtering, key, iv, true);
    int written = 0;
    crypto_must(filtering,
                EVP_CipherUpdate(cipher, at, &written, octets_of(plain), (int)plain.size) &&
                    EVP_CipherFinal_ex(cipher, at + plain.size, &written) &&
                    EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_AEAD_GET_TAG, TAG_SIZE, at + plain.size) >
                        0);
    return (slice){sealed, size};
}

bool gcm_open(struct filtering *filtering, const mcptt_key *key, slice iv, slice ciphertext_and_tag,
              slice *plain)
{
    if (iv.size != IV_SIZE || ciphertext_and_tag.size < TAG_SIZE)
        return false;
    size_t size = ciphertext_and_tag.size - TAG_SIZE;
    unsigned char *at = arena_take(filtering->arena, size + 1);
    unsigned char tag[TAG_SIZE];
    memcpy(tag, ciphertext_and_tag.data + size, TAG_SIZE);
    EVP_CIPHER_CTX *cipher = start_cipher(filtering, key, iv, false);
    int written = 0;
    crypto_must(filtering,
                EVP_CipherUpdate(cipher, at, &written, octets_of(ciphertext_and_tag), (int)size) &&
                    EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_AEAD_SET_TAG, TAG_SIZE, tag) > 0);
    *plain = (slice){(char *)at, size};
    return EVP_CipherFinal_ex(cipher, at + size, &written) > 0;
}

slice sha256_of(struct filtering *filtering, slice bytes)
{
    unsigned char *digest = arena_take(filtering->arena, DIGEST_SIZE);
    crypto_must(filtering, EVP_Digest(bytes.data, bytes.size, digest, NULL,
                                      filtering->hop.keys[0]->digest, NULL));
    return (slice){(char *)digest, DIGEST_SIZE};
}

slice signature_of(struct filtering *filtering, const mcptt_key *key, slice bytes)
{
    return mac_of(filtering, key, FOR_SIGNATURES, bytes, NO_TEXT);
}

bool secrets_equal(slice a, slice b)
{
    return a.size == b.size && CRYPTO_memcmp(a.data, b.data, a.size) == 0;
}
