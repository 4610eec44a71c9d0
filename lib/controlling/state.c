/* The state of the group or private call, for the host to read. */
#include "base/sized.h"
#include "controlling/private/pair.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/user_cache.h"

static void read_state(struct store *store, void *argument)
{
    mcptt_group_state *state = argument;
    const struct in_progress *in_progress = record_first(store, &in_progress_type);
    const struct focus *call = record_first(store, &focus_type);
    state->emergency = in_progress && in_progress->priority == MCPTT_PRIORITY_EMERGENCY;
    state->imminent_peril = in_progress && in_progress->priority == MCPTT_PRIORITY_IMMINENT_PERIL;
    EACH_RECORD (cached_user, cached, store, &cached_user_type)
        state->alerts += cached->alert;
    describe_pair(store, state);
    if (!call)
        return;
    state->broadcast = call->broadcast;
    state->participants = call->joined;
    state->session_identity = call->identity.data;
    state->criteria = call->criteria.size ? call->criteria.data : NULL;
}

mcptt_result mcptt_session_group_state(const mcptt_session *session, mcptt_group_state *state,
                                       mcptt_error *error)
{
    if (!session ||
        (session->role != MCPTT_ROLE_CONTROLLING && session->role != MCPTT_ROLE_NON_CONTROLLING))
        return error_argument(error,
                              "the session must be a controlling or a non-controlling function's");
    mcptt_group_state found = {0};
    mcptt_result result = store_inspect(session, NULL, read_state, &found, error);
    return result ? result : sized_write(&found, sizeof found, state, "state", error);
}

struct publisher_search {
    size_t index;
    const char *user;
};

static void find_publisher(struct store *store, void *argument)
{
    struct publisher_search *search = argument;
    EACH_RECORD (affiliated_user, entry, store, &affiliated_user_type) {
        if (entry->clients.size && !search->index--) {
            search->user = entry->user.data;
            return;
        }
    }
}

mcptt_result mcptt_session_publisher_at(const mcptt_session *session, size_t index,
                                        const char **user, mcptt_error *error)
{
    if (!session || session->role != MCPTT_ROLE_CONTROLLING || !user)
        return error_argument(
            error, "it takes a controlling function's session, and a place for the user");
    struct publisher_search search = {index};
    mcptt_result result = store_inspect(session, NULL, find_publisher, &search, error);
    *user = search.user;
    return result;
}
