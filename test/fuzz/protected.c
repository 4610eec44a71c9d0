/* The reader of protected bodies, with and without the need for signatures, and the writer on what
 * it has let through. The seeds are under the key of test/protect/vectors. */
#include "fuzz.h"

#include <mcptt/protect.h>

static const mcptt_key *vector_key(void)
{
    static mcptt_key *key;
    mcptt_key_config config = {sizeof config, 0x20000001,
                               S("\0\1\2\3\4\5\6\7\10\11\12\13\14\15\16\17"),
                               "sip:alice@example.org"};
    CLAIM(key || !mcptt_key_new(&config, &key, NULL), NO_TEXT);
    return key;
}

static void there_and_back(const mcptt_hop *hop, const mcptt_part *part)
{
    mcptt_send send = {.method = "MESSAGE",
                       .start_line = S("MESSAGE sip:a@b SIP/2.0\r\n"),
                       .dialog_headers =
                           S("Via: SIP/2.0/UDP a\r\nFrom: <sip:a@b>\r\nTo: <sip:a@b>\r\n"
                             "Call-ID: a\r\nCSeq: 1 MESSAGE\r\n"),
                       .wire = part->content,
                       .content_type = part->content_type,
                       .body = part->content};
    mcptt_protected *made = NULL;
    mcptt_message *received = NULL;
    mcptt_message *plain = NULL;
    CLAIM(!mcptt_protect(hop, &send, (uint8_t[16]){1}, NULL, &made, NULL), part->content);
    slice wire = made->send->wire;
    CLAIM(!mcptt_message_from_bytes(wire.data, wire.size, NULL, &received, NULL), wire);
    CLAIM(!mcptt_unprotect(hop, received, NULL, &plain, NULL), wire);
    CLAIM(mcptt_message_defect_warning(plain) != 139, wire);
    mcptt_message_free(plain);
    mcptt_message_free(received);
    mcptt_protected_free(made);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const mcptt_key *key = vector_key();
    mcptt_message *received = NULL;
    if (mcptt_message_from_bytes(data, size, NULL, &received, NULL))
        return 0;
    mcptt_claim claim = {.size = sizeof claim};
    CLAIM(!mcptt_message_claim(received, NULL, &claim, NULL), NO_TEXT);
    for (uint64_t exemptions = 0; exemptions <= MCPTT_NO_INTEGRITY;
         exemptions += MCPTT_NO_INTEGRITY) {
        mcptt_message *plain = NULL;
        mcptt_unprotect(&(mcptt_hop){sizeof(mcptt_hop), &key, 1, exemptions}, received, NULL,
                        &plain, NULL);
        CLAIM(exemptions || claim.is_signed || !plain || !mcptt_message_info_at(plain, 0), NO_TEXT);
        const mcptt_part *part = NULL;
        for (size_t i = 0; exemptions && plain && (part = mcptt_message_part_at(plain, i)); i++)
            there_and_back(&(mcptt_hop){sizeof(mcptt_hop), &key, 1}, part);
        exercise(plain, size);
    }
    mcptt_message_free(received);
    return 0;
}
