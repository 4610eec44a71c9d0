/* Keys, and messages on their way through the filter. All of it lasts until the test ends. */
#ifndef TEST_PROTECT_HOPS_H
#define TEST_PROTECT_HOPS_H

#include "support/harness.h"

#include <mcptt/protect.h>

/* Those of vectors/keys.json. */
#define ALICE "sip:alice@example.org"
enum {
    VECTOR_ID = 0x20000001
};

#define INFO_TYPE "application/vnd.3gpp.mcptt-info+xml"
#define SIGNED_TYPE "application/vnd.3gpp.mcptt-signed+xml"

/* Its secret is the bytes from `first` upwards. */
const mcptt_key *key_of(uint32_t id, uint8_t first, const char *identity);
mcptt_hop *hop_with(const mcptt_key *key, uint64_t exemptions);
#define VECTOR_HOP(exemptions) hop_with(key_of(VECTOR_ID, 0, ALICE), exemptions)

const mcptt_protected *protected_send(const mcptt_hop *hop, const mcptt_send *send, uint8_t random);
const char *wire_of(const mcptt_send *send);
const mcptt_message *unprotected(const mcptt_hop *hop, const char *wire);
/* Such as "139 the sentence"; "" without a defect. */
const char *fault_of(const mcptt_hop *hop, const char *wire);

/* What a client sends for that command to FIREGROUND. `location` may be NULL. */
const mcptt_send *sent_by_client(mcptt_command command, const char *location);
/* Everything that the library has read from the bodies, as one text. */
const char *readings_of(const mcptt_message *message);

#endif
