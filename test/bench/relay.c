/* A terminating emergency INVITE, from a new session to its 183 and INVITE as wire text. */
#include "bench.h"

#include <mcptt/osip.h>

static void finish(mcptt_session *session, mcptt_decision *decision)
{
    char room[WIRE_ROOM];
    check(decision->verdict == MCPTT_VERDICT_FORWARD && decision->status == 183 &&
              write_all(decision, room) == 2 && room[0] == 'I',
          "the relay's 183 and INVITE");
    mcptt_decision_free(decision);
    mcptt_session_free(session);
}

static mcptt_session *new_session(const mcptt_allocator *allocator)
{
    mcptt_session *session = NULL;
    check(!mcptt_session_new(MCPTT_ROLE_PARTICIPATING, served_user.mcptt_id, allocator, &session,
                             NULL),
          "a new session");
    return session;
}

void relay_bytes(mcptt_text invite, const mcptt_allocator *allocator)
{
    mcptt_session *session = new_session(allocator);
    mcptt_context context = context_for(&served_user, NULL);
    finish(session, take_wire(session, &context, invite, allocator));
}

void relay_osip(const struct osip_message *invite)
{
    mcptt_session *session = new_session(NULL);
    mcptt_context context = context_for(&served_user, NULL);
    mcptt_message *message = NULL;
    mcptt_read_options options = read_options(NULL);
    check(!mcptt_message_from_osip(invite, &options, &message, NULL), "reading from osip2");
    mcptt_decision *decision = take(session, &context, message);
    mcptt_message_free(message);
    finish(session, decision);
}
