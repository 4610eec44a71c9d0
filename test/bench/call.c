/* A large group call: its fan-out, and one member's response. Each measurement starts from a
 * freshly loaded session. */
#include "bench.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RESPONSES_TIMED = 96
};

static void add_members(struct call *call, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++) {
        char id[64];
        (void)snprintf(id, sizeof id, "sip:member%zu@mcptt.example.org", i);
        mcptt_member member = {.size = sizeof member,
                               .mcptt_id = id,
                               .flags = MCPTT_MEMBER_AFFILIATED,
                               .allow = MCPTT_ALLOW_INITIATE | MCPTT_ALLOW_JOIN |
                                        MCPTT_ALLOW_IMMINENT_PERIL_CALL};
        check(!mcptt_group_set_member(call->group, &member, NULL), "adding a member");
    }
}

static mcptt_decision *receive(const struct call *call, mcptt_session *session, mcptt_text wire)
{
    mcptt_context context = context_for(NULL, call->group);
    return take_wire(session, &context, wire, NULL);
}

static void answer_invitations(struct call *call, mcptt_session *session,
                               const mcptt_decision *invitations)
{
    char room[WIRE_ROOM];
    for (size_t i = 0; i < invitations->action_count; i++) {
        const mcptt_send *invite = invitations->actions[i]->send;
        mcptt_decision *decision = invite ? receive(call, session, answer_to(room, invite)) : NULL;
        if (decision && decision->status == 200) {
            call->upgrade = peril_reinvite(call->upgrade_room, sent(decision, NULL));
            mcptt_decision_free(receive(call, session, ack_of(room, sent(decision, NULL))));
        }
        mcptt_decision_free(decision);
    }
}

void call_set_up(struct call *call, size_t members, size_t joined)
{
    char room[WIRE_ROOM];
    mcptt_session *session = NULL;
    mcptt_group_state state = {.size = sizeof state};
    mcptt_group_config config = {.size = sizeof config,
                                 .id = "sip:fireground@mcptt.example.org",
                                 .type = MCPTT_CALL_PREARRANGED,
                                 .allow = MCPTT_ALLOW_IMMINENT_PERIL_CALL};
    call->members = members;
    call->joined = joined;
    check(!mcptt_group_new(&config, NULL, &call->group, NULL) &&
              !mcptt_session_new(MCPTT_ROLE_CONTROLLING, config.id, NULL, &session, NULL),
          "a new group");
    add_members(call, 0, joined);
    mcptt_decision *invitations = receive(call, session, group_invite(room));
    answer_invitations(call, session, invitations);
    mcptt_decision_free(invitations);
    add_members(call, joined, members);
    check(!mcptt_session_group_state(session, &state, NULL) && state.participants == joined,
          "the call's participants");

    call->saved_size = mcptt_session_save(session, NULL, 0);
    call->saved = malloc(call->saved_size);
    check(call->saved && mcptt_session_save(session, call->saved, call->saved_size), "saving");
    mcptt_session_free(session);
}

void call_free(struct call *call)
{
    mcptt_group_free(call->group);
    free(call->saved);
}

mcptt_session *call_load(const struct call *call, const mcptt_allocator *allocator)
{
    mcptt_session *session = NULL;
    check(!mcptt_session_load(call->saved, call->saved_size, allocator, &session, NULL), "loading");
    return session;
}

double time_fan_out(const struct call *call)
{
    char room[WIRE_ROOM];
    mcptt_session *session = call_load(call, NULL);
    double start = now_ns();
    mcptt_decision *decision = receive(call, session, call->upgrade);
    /* A message for every other member, and the caller's 200. */
    check(decision->verdict == MCPTT_VERDICT_REINVITE && write_all(decision, room) == call->members,
          "the fan-out's messages");
    mcptt_decision_free(decision);
    double elapsed = now_ns() - start;
    mcptt_session_free(session);
    return elapsed;
}

double time_response(const struct call *call)
{
    static char rooms[RESPONSES_TIMED][WIRE_ROOM];
    mcptt_text answers[RESPONSES_TIMED];
    mcptt_session *session = call_load(call, NULL);
    mcptt_decision *fan_out = receive(call, session, call->upgrade);
    for (size_t i = 0; i < RESPONSES_TIMED; i++) { /* from all over the call */
        const mcptt_send *reinvite =
            fan_out->actions[i * ((call->joined - 1) / RESPONSES_TIMED)]->send;
        check(reinvite && !strcmp(reinvite->method, "INVITE"), "a re-INVITE to answer");
        answers[i] = answer_to(rooms[i], reinvite);
    }
    mcptt_decision_free(fan_out);

    char room[WIRE_ROOM];
    double start = now_ns();
    for (size_t i = 0; i < RESPONSES_TIMED; i++) {
        mcptt_decision *decision = receive(call, session, answers[i]);
        check(decision->verdict == MCPTT_VERDICT_ACCEPT && write_all(decision, room) == 1 &&
                  room[0] == 'A',
              "the ACK of a member's 200");
        mcptt_decision_free(decision);
    }
    double elapsed = now_ns() - start;
    mcptt_session_free(session);
    return elapsed / RESPONSES_TIMED;
}

double changes_of_response(const struct call *call)
{
    char room[WIRE_ROOM];
    mcptt_session *session = call_load(call, NULL);
    mcptt_decision *fan_out = receive(call, session, call->upgrade);
    mcptt_text answer =
        answer_to(room, fan_out->actions[call->joined - 2]->send); /* the last member's */
    mcptt_context context = context_for(NULL, call->group);
    mcptt_message *message = NULL;
    mcptt_decision *decision = NULL;
    size_t size = 0;
    check(!mcptt_message_from_bytes(answer.data, answer.size, NULL, &message, NULL), "reading");
    mcptt_event event = {.size = sizeof event, .message = message};
    check(!mcptt_decide(session, &context, &event, &decision, NULL) &&
              decision->verdict == MCPTT_VERDICT_ACCEPT &&
              !mcptt_session_changes(session, decision, NULL, 0, &size, NULL) && size,
          "the changes of a member's 200");
    mcptt_decision_free(decision);
    mcptt_message_free(message);
    mcptt_decision_free(fan_out);
    mcptt_session_free(session);
    return (double)size;
}
