#include "hops.h"

static void free_key(void *key)
{
    mcptt_key_free(key);
}

static void free_protected(void *made)
{
    mcptt_protected_free(made);
}

static void free_message(void *message)
{
    mcptt_message_free(message);
}

const mcptt_key *key_of(uint32_t id, uint8_t first, const char *identity)
{
    char secret[16];
    for (size_t i = 0; i < sizeof secret; i++)
        secret[i] = (char)(first + i);
    mcptt_key *key = NULL;
    mcptt_key_config config = {sizeof config, id, {secret, sizeof secret}, identity};
    assert_int_equal(mcptt_key_new(&config, &key, NULL), MCPTT_OK);
    return until_test_ends(key, free_key);
}

mcptt_hop *hop_with(const mcptt_key *key, uint64_t exemptions)
{
    const mcptt_key **keys = zeroed(2 * sizeof(mcptt_key *));
    mcptt_hop *hop = zeroed(sizeof *hop);
    keys[0] = key;
    *hop = (mcptt_hop){sizeof *hop, keys, 1, exemptions};
    return hop;
}

const mcptt_protected *protected_send(const mcptt_hop *hop, const mcptt_send *send, uint8_t random)
{
    mcptt_protected *made = NULL;
    assert_int_equal(mcptt_protect(hop, send, (uint8_t[16]){random}, NULL, &made, NULL), MCPTT_OK);
    return until_test_ends(made, free_protected);
}

const char *wire_of(const mcptt_send *send)
{
    const char *via = "SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK1";
    size_t size = mcptt_send_write(send, via, NULL, 0);
    char *wire = zeroed(size + 1);
    mcptt_send_write(send, via, wire, size);
    return wire;
}

const mcptt_message *unprotected(const mcptt_hop *hop, const char *wire)
{
    mcptt_read_options options = {.size = sizeof options, .flags = MCPTT_READ_SHALLOW};
    mcptt_message *received = NULL;
    mcptt_message *plain = NULL;
    assert_int_equal(mcptt_message_from_bytes(wire, strlen(wire), &options, &received, NULL),
                     MCPTT_OK);
    mcptt_result result = mcptt_unprotect(hop, received, NULL, &plain, NULL);
    mcptt_message_free(received);
    assert_int_equal(result, MCPTT_OK);
    return until_test_ends(plain, free_message);
}

const char *fault_of(const mcptt_hop *hop, const char *wire)
{
    const mcptt_message *plain = unprotected(hop, wire);
    const mcptt_error *defect = mcptt_message_defect(plain);
    return defect ? text("%u %s", mcptt_message_defect_warning(plain), defect->message) : "";
}

const mcptt_send *sent_by_client(mcptt_command command, const char *location)
{
    struct party *client = party_new(MCPTT_ROLE_CLIENT, ENGINE1);
    client->user.access_token = "a-token";
    set_group(client, (mcptt_group_config){.id = FIREGROUND,
                                           .type = MCPTT_CALL_PREARRANGED,
                                           .allow = client->user.allow});
    COMMAND(client, command, .target = command == MCPTT_COMMAND_SIGN_ON ? NULL : FIREGROUND,
            .location = {location, location ? strlen(location) : 0});
    for (size_t i = 0; i < client->decision->action_count; i++)
        if (client->decision->actions[i]->send)
            return client->decision->actions[i]->send;
    FAIL("nothing was sent");
}

const char *readings_of(const mcptt_message *message)
{
    const char *all = "";
    const mcptt_value *value = NULL;
    const mcptt_roster_entry *entry = NULL;
    for (size_t i = 0; (value = mcptt_message_info_at(message, i)); i++)
        all = text("%s%s=%s ", all, value->name, value->text);
    const char *uri = NULL; /* the bodies in its headers gain signatures on the way */
    for (size_t i = 0; (uri = mcptt_message_list_entry_at(message, i)); i++)
        all = text("%s%.*s ", all, (int)strcspn(uri, "?"), uri);
    for (size_t i = 0; (entry = mcptt_message_roster_at(message, i)); i++)
        all = text("%s%s %s %s ", all, entry->user, entry->endpoint, entry->status);
    return all;
}
