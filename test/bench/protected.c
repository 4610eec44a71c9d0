/* The same relay between two protected hops: verify, decrypt, decide, encrypt and sign. */
#include "bench.h"

#include <mcptt/protect.h>
#include <string.h>

static mcptt_key *keys[2];
static const mcptt_hop from_server = {sizeof from_server, (const mcptt_key *const *)&keys[0], 1};
static const mcptt_hop to_client = {sizeof to_client, (const mcptt_key *const *)&keys[1], 1};

static mcptt_text write_protected(const mcptt_hop *hop, const mcptt_send *send,
                                  const uint8_t *random, char *room)
{
    mcptt_protected *made = NULL;
    check(!mcptt_protect(hop, send, random, NULL, &made, NULL), "protecting");
    size_t size = mcptt_send_write(made->send, OWN_VIA, room, WIRE_ROOM);
    mcptt_protected_free(made);
    check(size <= WIRE_ROOM, "the room for a protected message");
    return (mcptt_text){room, size};
}

mcptt_text protected_invite(char room[WIRE_ROOM], mcptt_text invite)
{
    for (uint32_t i = 0; i < 2; i++) {
        mcptt_key_config config = {
            sizeof config, i + 1, {"sixteen bytes...", 16}, served_user.mcptt_id};
        check(keys[i] || !mcptt_key_new(&config, &keys[i], NULL), "making a key");
    }
    const char *via_end = strstr(strstr(invite.data, "\r\n") + 2, "\r\n") + 2;
    const char *type = strstr(invite.data, "Content-Type: ");
    const char *body = strstr(invite.data, "\r\n\r\n") + 4;
    mcptt_send send = {.method = "INVITE",
                       .wire = invite,
                       .start_line = {invite.data, strcspn(invite.data, "\n") + 1},
                       .dialog_headers = {via_end, (size_t)(type - via_end)},
                       .content_type = {type + strlen("Content-Type: "),
                                        strcspn(type, "\r") - strlen("Content-Type: ")},
                       .body = {body, invite.size - (size_t)(body - invite.data)}};
    return write_protected(&from_server, &send, (uint8_t[16]){1}, room);
}

void relay_protected(mcptt_text invite)
{
    char room[WIRE_ROOM];
    mcptt_read_options options = read_options(NULL);
    mcptt_read_options shallow = {.size = sizeof shallow, .flags = MCPTT_READ_SHALLOW};
    mcptt_context context = context_for(&served_user, NULL);
    mcptt_session *session = NULL;
    mcptt_message *received = NULL;
    mcptt_message *plain = NULL;
    check(
        !mcptt_session_new(MCPTT_ROLE_PARTICIPATING, served_user.mcptt_id, NULL, &session, NULL) &&
            !mcptt_message_from_bytes(invite.data, invite.size, &shallow, &received, NULL) &&
            !mcptt_unprotect(&from_server, received, &options, &plain, NULL),
        "unprotecting");
    mcptt_decision *decision = take(session, &context, plain);
    check(decision->verdict == MCPTT_VERDICT_FORWARD, "the protected relay");
    for (size_t i = 0; i < decision->action_count; i++) {
        const mcptt_send *send = decision->actions[i]->send;
        if (send && send->body.size)
            write_protected(send->receiver == MCPTT_SENDER_CLIENT ? &to_client : &from_server, send,
                            context.random, room);
        else if (send)
            mcptt_send_write(send, OWN_VIA, room, sizeof room);
    }
    mcptt_decision_free(decision);
    mcptt_message_free(plain);
    mcptt_message_free(received);
    mcptt_session_free(session);
}
