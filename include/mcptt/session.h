/* The state of one owner: a served user, a group, a private call, a device or an IWF user.
 *
 * A decision reads one session and only a commit changes it, so the owner is what a host locks
 * and shards by. */
#ifndef MCPTT_SESSION_H
#define MCPTT_SESSION_H

#include <mcptt/base.h>
#include <mcptt/decision.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mcptt_session mcptt_session;

/* Makes an empty session, which the caller frees. `owner` is any name the host has for it; the
 * `id` of a route is the usual one. `allocator` may be NULL; it also serves the session's
 * decisions. Errors: _ARGUMENT, _MEMORY. */
mcptt_result mcptt_session_new(mcptt_role role, const char *owner, const mcptt_allocator *allocator,
                               mcptt_session **session, mcptt_error *error);

/* Accepts NULL. */
void mcptt_session_free(mcptt_session *session);

mcptt_role mcptt_session_role(const mcptt_session *session);
const char *mcptt_session_owner(const mcptt_session *session);

/* Applies a decision's change. It allocates nothing. The decision stays readable, and must still
 * be freed. Errors: _ARGUMENT; _STALE if the decision was made from another state (which a
 * session of another owner always has), or is committed already. */
mcptt_result mcptt_session_commit(mcptt_session *session, mcptt_decision *decision,
                                  mcptt_error *error);

typedef enum mcptt_count {
    /* Everything held. At 0 the session can be freed without loss. It stays above 0 after a call
     * while the session remembers a client that is signed on, an affiliation, an emergency, an
     * alert, an identity to rejoin by, or a status MESSAGE that has not reached its member yet. */
    MCPTT_COUNT_RECORDS = 0,
    MCPTT_COUNT_DIALOGS = 1,       /* of calls and pre-established sessions, early ones too */
    MCPTT_COUNT_SUBSCRIPTIONS = 2, /* dialogs made by SUBSCRIBE */
    /* Other requests that wait for a response, but for status MESSAGEs. */
    MCPTT_COUNT_TRANSACTIONS = 3,
    MCPTT_COUNT_TIMERS = 4,
    MCPTT_COUNT_PRE_ESTABLISHED = 5
} mcptt_count;

size_t mcptt_session_count(const mcptt_session *session, mcptt_count what);

/* Writes the session in a versioned form that any machine can load. The result is its size:
 * nothing is written if that is above `capacity`, so ask with NULL and 0 first. */
size_t mcptt_session_save(const mcptt_session *session, void *buffer, size_t capacity);

/* Makes a session, which the caller frees, from saved bytes. `allocator` may be NULL.
 * Errors: _ARGUMENT, _MEMORY, _DAMAGED, _VERSION. */
mcptt_result mcptt_session_load(const void *bytes, size_t size, const mcptt_allocator *allocator,
                                mcptt_session **session, mcptt_error *error);

/* Names the state that the session is in; it is below 2^63. Versions have no order. An empty
 * session that was never committed to has the same one wherever it is made, for one role and owner.
 */
uint64_t mcptt_session_version(const mcptt_session *session);
/* The version that the decision's commit leads to. It is the session's own if nothing changes. */
uint64_t mcptt_decision_version(const mcptt_decision *decision);

/* Writes what the decision's commit will change, for a store or a copy of the session: ask before
 * the commit. `size` is always set, and nothing is written if that is above `capacity`. It is 0 if
 * the version stays. Errors: _ARGUMENT; _STALE as for the commit. */
mcptt_result mcptt_session_changes(const mcptt_session *session, const mcptt_decision *decision,
                                   void *buffer, size_t capacity, size_t *size, mcptt_error *error);

/* Takes a copy of a session to where that commit has taken the original. After an error it is as
 * it was. Errors: _ARGUMENT, _MEMORY, _DAMAGED, _VERSION; _STALE if the changes were not made
 * from the copy's version, so are repeated, out of order, or of another session. */
mcptt_result mcptt_session_apply(mcptt_session *session, const void *changes, size_t size,
                                 mcptt_error *error);

/* Tells the host that takes over a loaded session what to set up. The decision binds all its keys,
 * and takes all its ports. Its actions start the running timers with the time they have left, send
 * the responses that are still to be repeated, and name the requests that still wait
 * (MCPTT_ACTION_AWAIT). It changes nothing, so needs no commit; the caller frees it.
 * Errors: _ARGUMENT, _MEMORY, _DAMAGED. */
mcptt_result mcptt_session_resume(const mcptt_session *session, uint64_t now_ms,
                                  mcptt_decision **decision, mcptt_error *error);

#ifdef __cplusplus
}
#endif

#endif
