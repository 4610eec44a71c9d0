#include "protect/key.h"

#include "base/allocator.h"
#include "base/error.h"
#include "base/sized.h"

#include <openssl/core_names.h>
#include <openssl/evp.h>

enum {
    FC_CONFIDENTIALITY = 0x51,
    FC_INTEGRITY = 0x52,
    FC_IVS = 0xff, /* ours: no peer needs to know how an IV was chosen */
    MAC_SIZE = 32,
    WORKING_KEY_SIZE = 16
};

static EVP_MAC_CTX *hmac_keyed(EVP_MAC *hmac, const void *key, size_t size)
{
    char digest[] = "SHA256";
    const OSSL_PARAM parameters[] = {
        OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, digest, 0),
        OSSL_PARAM_construct_end()};
    EVP_MAC_CTX *context = EVP_MAC_CTX_new(hmac);
    if (context && EVP_MAC_init(context, key, size, parameters))
        return context;
    EVP_MAC_CTX_free(context);
    return NULL;
}

/* TS 33.180 F.1.4. The working key is the result's second half. */
static bool derive_key(EVP_MAC *hmac, const mcptt_key_config *config, uint8_t function_code,
                       uint8_t result[MAC_SIZE])
{
    size_t length = strlen(config->identity);
    uint32_t id = config->id;
    const uint8_t rest[] = {(uint8_t)(length >> 8),
                            (uint8_t)length,
                            (uint8_t)(id >> 24),
                            (uint8_t)(id >> 16),
                            (uint8_t)(id >> 8),
                            (uint8_t)id,
                            0,
                            4};
    EVP_MAC_CTX *context = hmac_keyed(hmac, config->secret.data, config->secret.size);
    bool is_done = context && EVP_MAC_update(context, &function_code, 1) &&
                   EVP_MAC_update(context, (const uint8_t *)config->identity, length) &&
                   EVP_MAC_update(context, rest, sizeof rest) &&
                   EVP_MAC_final(context, result, NULL, MAC_SIZE);
    EVP_MAC_CTX_free(context);
    return is_done;
}

static bool derive_all(mcptt_key *key, const mcptt_key_config *config)
{
    static const uint8_t function_codes[] = {[FOR_SIGNATURES] = FC_INTEGRITY, [FOR_IVS] = FC_IVS};
    uint8_t derived[MAC_SIZE];
    const uint8_t *working = derived + MAC_SIZE - WORKING_KEY_SIZE;
    EVP_MAC *hmac = EVP_MAC_fetch(NULL, "HMAC", NULL);
    EVP_CIPHER *gcm = EVP_CIPHER_fetch(NULL, "AES-128-GCM", NULL);
    key->digest = EVP_MD_fetch(NULL, "SHA256", NULL);
    key->cipher = EVP_CIPHER_CTX_new();
    bool is_done = hmac && gcm && key->digest && key->cipher &&
                   derive_key(hmac, config, FC_CONFIDENTIALITY, derived) &&
                   EVP_EncryptInit_ex2(key->cipher, gcm, working, NULL, NULL);
    for (int purpose = 0; is_done && purpose < MAC_PURPOSES; purpose++) {
        if (derive_key(hmac, config, function_codes[purpose], derived))
            key->mac[purpose] = hmac_keyed(hmac, working, WORKING_KEY_SIZE);
        is_done = key->mac[purpose];
    }
    OPENSSL_cleanse(derived, sizeof derived);
    EVP_CIPHER_free(gcm);
    EVP_MAC_free(hmac);
    return is_done;
}

static mcptt_result check_key_config(const mcptt_key_config *config, mcptt_error *error)
{
    if (!config->secret.data || (config->secret.size != 16 && config->secret.size != 32))
        return error_argument(error, "config.secret must be 16 or 32 bytes");
    if (!config->identity || !*config->identity || strlen(config->identity) > UINT16_MAX)
        return error_argument(error, "config.identity must have from 1 to 65535 bytes");
    return MCPTT_OK;
}

mcptt_result mcptt_key_new(const mcptt_key_config *config, mcptt_key **key, mcptt_error *error)
{
    if (!key)
        return error_argument(error, "key is NULL");
    *key = NULL;
    mcptt_key_config given;
    mcptt_allocator allocator;
    mcptt_result result = sized_read(&given, sizeof given, config, "config", error);
    if (result || (result = check_key_config(&given, error)) ||
        (result = allocator_choose(&allocator, given.allocator, error)))
        return result;
    mcptt_key *made = allocate(&allocator, sizeof *made);
    if (!made)
        return error_no_memory(error);
    *made = (mcptt_key){allocator, given.id};
    const uint8_t id[] = {(uint8_t)(given.id >> 24), (uint8_t)(given.id >> 16),
                          (uint8_t)(given.id >> 8), (uint8_t)given.id};
    EVP_EncodeBlock((unsigned char *)made->name, id, sizeof id);
    if (!derive_all(made, &given)) {
        mcptt_key_free(made);
        return error_set(error, MCPTT_ERROR_MEMORY,
                         "libcrypto is out of memory, or lacks AES-128-GCM or HMAC-SHA-256");
    }
    *key = made;
    return MCPTT_OK;
}

void mcptt_key_free(mcptt_key *key)
{
    if (!key)
        return;
    EVP_CIPHER_CTX_free(key->cipher);
    for (int purpose = 0; purpose < MAC_PURPOSES; purpose++)
        EVP_MAC_CTX_free(key->mac[purpose]);
    EVP_MD_free(key->digest);
    release(&key->allocator, key);
}
