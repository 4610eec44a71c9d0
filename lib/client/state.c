/* The client's states, for the host to read. */
#include "base/sized.h"
#include "base/uri.h"
#include "client/records/call.h"
#include "client/records/call_back.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/records/sign_on.h"

struct reading_of_state {
    slice target;
    mcptt_client_state state;
};

static void read_state(struct store *store, void *argument)
{
    struct reading_of_state *reading = argument;
    mcptt_client_state *state = &reading->state;
    slice target = uri_identity(store->arena, reading->target);
    const struct group_state *held = record_find(store, &group_state_type, BY_NAME, target);
    const struct client_call *call = call_with(store, target);
    state->user_in_emergency = user_in_emergency(store);
    const struct client_call *listening = listening_with(store, target);
    state->in_call =
        (call && call->stage == ESTABLISHED) || (listening && listening->stage == ESTABLISHED);
    const struct call_back *call_back = call_back_find(store, target);
    state->call_back = call_back ? (mcptt_call_back)call_back->asked : MCPTT_CALL_BACK_NONE;
    state->call_back_owed = call_back ? (mcptt_urgency)call_back->owed : MCPTT_URGENCY_NONE;
    state->ringing = ringing_call(store, target) != NULL;
    state->subscribed = subscription_to(store, target) != NULL;
    slice identity = slice_or(call ? call->identity : NO_TEXT, held ? held->identity : NO_TEXT);
    state->session_identity = identity.size ? identity.data : NULL;
    const struct sign_on *sign_on = record_first(store, &sign_on_type);
    state->registered = sign_on && sign_on->registered;
    state->signed_on = sign_on && sign_on->stage == SIGNED_ON;
    const struct listed *listed = own_listed(store, target);
    state->affiliation = listed ? (mcptt_affiliation_status)listed->status : MCPTT_AFFILIATION_NONE;
    if (!held)
        return;
    *(held->is_private ? &state->mepp : &state->meg) = held->machines[MCPTT_MEG];
    *(held->is_private ? &state->mepc : &state->megc) = held->machines[MCPTT_MEGC];
    *(held->is_private ? &state->mpea : &state->mea) = held->machines[MCPTT_MEA];
    state->mig = held->machines[MCPTT_MIG];
    state->migc = held->machines[MCPTT_MIGC];
}

mcptt_result mcptt_session_client_state(const mcptt_session *session, const char *target,
                                        mcptt_client_state *state, mcptt_error *error)
{
    if (!session || !acts_as_client(session->role))
        return error_argument(error, "the session must be a client's or an IWF's");
    struct reading_of_state reading = {slice_of(target), {0, 1, 1, 1, 1, 1, 1, 1, 1}};
    mcptt_result result = store_inspect(session, &client_leg_part, read_state, &reading, error);
    return result ? result
                  : sized_write(&reading.state, sizeof reading.state, state, "state", error);
}

struct reading_of_affiliation {
    size_t index;
    mcptt_affiliation state;
};

static void read_affiliation(struct store *store, void *argument)
{
    struct reading_of_affiliation *reading = argument;
    EACH_RECORD (listed, listed, store, &listed_type) {
        if (reading->index--)
            continue;
        const struct listing *listing = record_need(store, &listing_type, listed->listing);
        reading->state = (mcptt_affiliation){0,
                                             listed->target.data,
                                             listing->user.data,
                                             listing->client_id.data,
                                             (mcptt_affiliation_status)listed->status,
                                             listing->of_aliases};
        return;
    }
}

mcptt_result mcptt_session_affiliation_at(const mcptt_session *session, size_t index,
                                          mcptt_affiliation *state, mcptt_error *error)
{
    if (!session || !acts_as_client(session->role))
        return error_argument(error, "the session must be a client's or an IWF's");
    struct reading_of_affiliation reading = {index};
    mcptt_result result =
        store_inspect(session, &client_leg_part, read_affiliation, &reading, error);
    return result ? result
                  : sized_write(&reading.state, sizeof reading.state, state, "state", error);
}
