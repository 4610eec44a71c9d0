/* One member's affiliation, at the owner of a large group. */
#include "bench.h"

#include <stdio.h>

enum {
    TIMED = 96
};

static void receive(const struct owner *owner, mcptt_text wire, size_t sends)
{
    char room[WIRE_ROOM];
    mcptt_context context = context_for(NULL, owner->group);
    mcptt_decision *decision = take_wire(owner->session, &context, wire, NULL);
    check(decision->status == 200 && write_all(decision, room) == sends,
          "an affiliation's messages");
    mcptt_decision_free(decision);
}

void owner_set_up(struct owner *owner, size_t members)
{
    char room[WIRE_ROOM];
    mcptt_group_config config = {.size = sizeof config,
                                 .id = "sip:fireground@mcptt.example.org",
                                 .type = MCPTT_CALL_PREARRANGED};
    owner->members = members;
    check(!mcptt_group_new(&config, NULL, &owner->group, NULL) &&
              !mcptt_session_new(MCPTT_ROLE_CONTROLLING, config.id, NULL, &owner->session, NULL),
          "a new group");
    for (size_t i = 0; i < members; i++) {
        char id[64];
        (void)snprintf(id, sizeof id, "sip:member%zu@mcptt.example.org", i);
        mcptt_member member = {
            .size = sizeof member, .mcptt_id = id, .flags = MCPTT_MEMBER_PUBLISHES};
        check(!mcptt_group_set_member(owner->group, &member, NULL), "adding a member");
        receive(owner, affiliating_publish(room, i, true), 1);
        receive(owner, affiliation_subscribe(room, i), 2);
    }
}

void owner_free(struct owner *owner)
{
    mcptt_session_free(owner->session);
    mcptt_group_free(owner->group);
}

/* Members from all over the group, and others in each round. Those who come back have left a round
 * earlier, so that their records are no fresher than any. */
double time_affiliation(const struct owner *owner, size_t round)
{
    static char rooms[TIMED][WIRE_ROOM];
    mcptt_text requests[TIMED];
    for (size_t i = 0; i < TIMED; i++)
        requests[i] = affiliating_publish(
            rooms[i], (i * (owner->members / TIMED) + round / 2) % owner->members, round % 2);
    double start = now_ns();
    for (size_t i = 0; i < TIMED; i++)
        receive(owner, requests[i], 2);
    return (now_ns() - start) / TIMED;
}
