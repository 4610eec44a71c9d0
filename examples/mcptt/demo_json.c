/* mcptt demo --json: an act is a caption, the hops under it, and everyone's state after them. */
#include "demo_json.h"

#include <string.h>

/* The first label of its host. */
static json_t *name_of(const struct network *network, size_t lane)
{
    const char *host = network->parties[lane]->contact;
    return json_stringn(host, strcspn(host, "."));
}

static json_t *hop_json(const struct network *network, const struct rung *rung)
{
    static const char *const kinds[] = {[RUNG_MESSAGE] = "message",
                                        [RUNG_MCPC] = "mcpc",
                                        [RUNG_EVENT] = "event",
                                        [RUNG_NOTICE] = "notice"};
    bool decided = *rung->clause;
    json_t *hop =
        json_pack("{ss so so ss ss* ss*}", "kind", kinds[rung->kind], "from",
                  name_of(network, rung->from), "to", name_of(network, rung->to), "label",
                  rung->label, "verdict", decided ? mcptt_verdict_name(rung->verdict) : NULL,
                  "clause", decided ? rung->clause : NULL);
    if (rung->wire.size)
        json_set_bytes(hop, "message", rung->wire);
    return hop;
}

/* What is at rest is left out. */
static void put_count(json_t *state, const char *key, size_t count, size_t at_rest)
{
    if (count != at_rest)
        json_object_set_new(state, key, json_integer((json_int_t)count));
}

static void put_truth(json_t *state, const char *key, bool holds)
{
    if (holds)
        json_object_set_new(state, key, json_true());
}

static bool put_client(json_t *state, const mcptt_session *session, const char *target,
                       mcptt_error *error)
{
    mcptt_client_state held = {.size = sizeof held};
    if (mcptt_session_client_state(session, target, &held, error))
        return false;
    for (unsigned machine = 0; machine <= MCPTT_MPEA; machine++)
        put_count(state, mcptt_machine_name(machine), machine_state(&held, machine), 1);
    put_truth(state, "MES", held.user_in_emergency);
    put_truth(state, "in-call", held.in_call);
    put_truth(state, "ringing", held.ringing);
    put_truth(state, "signed-on", held.signed_on);
    if (held.affiliation)
        json_object_set_new(state, target,
                            json_string(mcptt_affiliation_status_name(held.affiliation)));
    return true;
}

static bool put_focus(json_t *state, const mcptt_session *session, mcptt_error *error)
{
    mcptt_group_state held = {.size = sizeof held};
    if (mcptt_session_group_state(session, &held, error))
        return false;
    put_truth(state, "emergency", held.emergency);
    put_truth(state, "imminent-peril", held.imminent_peril);
    put_truth(state, "broadcast", held.broadcast);
    put_count(state, "participants", held.participants, 0);
    put_count(state, "alerts", held.alerts, 0);
    return true;
}

/* A scenario has one call at a time, so all that a party holds goes into one object. */
static bool put_party(json_t *state, const struct party *party, mcptt_error *error)
{
    const struct world *world = party->host.world;
    for (unsigned what = MCPTT_COUNT_DIALOGS; count_name(what); what++)
        put_count(state, count_name(what), host_count(&party->host, what), 0);
    bool ok = true;
    EACH_SESSION (session, &party->host) {
        for (size_t i = 0; ok && party->user && i < world->group_count; i++)
            ok = put_client(state, session, world->groups[i].id, error);
        for (size_t i = 0; ok && party->user && i < world->user_count; i++)
            ok = put_client(state, session, world->users[i].id, error);
        if (ok && !party->user && party->role != MCPTT_ROLE_PARTICIPATING)
            ok = put_focus(state, session, error);
    }
    return ok;
}

bool tell_act(json_t *acts, struct network *network)
{
    const struct ladder *ladder = &network->ladder;
    size_t first = ladder->rung_count;
    while (ladder->rungs[first - 1].kind != RUNG_CAPTION)
        first--;
    json_t *hops = json_array();
    json_t *states = json_object();
    json_array_append_new(acts, json_pack("{ss so so}", "caption", ladder->rungs[first - 1].label,
                                          "hops", hops, "state", states));
    for (size_t i = first; i < ladder->rung_count; i++)
        json_array_append_new(hops, hop_json(network, &ladder->rungs[i]));
    for (size_t lane = 0; lane < network->party_count; lane++) {
        json_t *state = json_object();
        json_t *name = name_of(network, lane);
        json_object_set_new(states, json_string_value(name), state);
        json_decref(name);
        if (!put_party(state, network->parties[lane], &network->error))
            return false;
    }
    return true;
}
