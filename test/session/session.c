/* Sessions: commit, save, load and resume. */
#include "participating/flows.h"

#include <stdlib.h>

static void free_decision(void *decision)
{
    mcptt_decision_free(decision);
}

static mcptt_result try_decide(const struct party *pf, const mcptt_session *session,
                               const char *wire, mcptt_decision **decision)
{
    mcptt_event event = {.size = sizeof event, .message = message_of(wire)};
    return mcptt_participating_decide(session, &pf->context, &event, decision, NULL);
}

static mcptt_decision *uncommitted(const struct party *pf, const char *wire)
{
    mcptt_decision *decision = NULL;
    assert_int_equal(try_decide(pf, pf->session, wire, &decision), MCPTT_OK);
    return until_test_ends(decision, free_decision);
}

static mcptt_result load(const void *bytes, size_t size)
{
    mcptt_session *session = NULL;
    mcptt_result result = mcptt_session_load(bytes, size, NULL, &session, NULL);
    assert_true(!result == (session != NULL));
    mcptt_session_free(session);
    return result;
}

TEST(a_decision_changes_nothing_until_it_is_committed_and_only_once)
{
    struct party *pf = participating();
    mcptt_decision *first = uncommitted(pf, FROM_FOCUS());
    mcptt_decision *rival = uncommitted(pf, FROM_CLIENT());
    assert_count(pf, RECORDS, 0);
    assert_int_equal(mcptt_session_commit(pf->session, first, NULL), MCPTT_OK);
    assert_int_equal(mcptt_session_commit(pf->session, first, NULL), MCPTT_ERROR_STALE);
    assert_int_equal(mcptt_session_commit(pf->session, rival, NULL), MCPTT_ERROR_STALE);
    assert_int_equal(mcptt_session_commit(pf->session, NULL, NULL), MCPTT_ERROR_ARGUMENT);
    assert_count(pf, DIALOGS, 2);
}

TEST(a_decision_belongs_to_its_session_and_role)
{
    struct party *pf = participating();
    mcptt_decision *decision = uncommitted(pf, FROM_FOCUS());
    mcptt_session *other = party_new(MCPTT_ROLE_PARTICIPATING, ENGINE2)->session;
    assert_int_equal(mcptt_session_commit(other, decision, NULL), MCPTT_ERROR_STALE);
    assert_text(mcptt_session_owner(other), ENGINE2);
    other = party_new(MCPTT_ROLE_CLIENT, ENGINE1)->session;
    assert_int_equal(try_decide(pf, other, FROM_FOCUS(), &decision), MCPTT_ERROR_ARGUMENT);
    assert_null(decision);
    assert_int_equal(try_decide(pf, NULL, FROM_FOCUS(), &decision), MCPTT_ERROR_ARGUMENT);
}

TEST(a_session_needs_a_role_and_an_owner)
{
    mcptt_session *session = NULL;
    assert_int_equal(mcptt_session_new(MCPTT_ROLE_NONE, "a", NULL, &session, NULL),
                     MCPTT_ERROR_ARGUMENT);
    assert_int_equal(mcptt_session_new(MCPTT_ROLE_CLIENT, NULL, NULL, &session, NULL),
                     MCPTT_ERROR_ARGUMENT);
    assert_int_equal(load(NULL, 1), MCPTT_ERROR_ARGUMENT);
}

TEST(saved_state_that_is_cut_short_altered_or_newer_is_refused)
{
    struct party *pf = participating();
    call_in_pre_established(pf, GROUP_CALL);
    size_t size = mcptt_session_save(pf->session, NULL, 0);
    char *bytes = zeroed(size);
    assert_number(mcptt_session_save(pf->session, bytes, size - 1), size);
    assert_int_equal(bytes[0], 0);
    mcptt_session_save(pf->session, bytes, size);
    assert_int_equal(load(bytes, size), MCPTT_OK);
    for (size_t i = 0; i < size; i++) {
        assert_int_equal(load(bytes, i), MCPTT_ERROR_DAMAGED);
        bytes[i] ^= 16;
        assert_int_equal(load(bytes, size),
                         i == strlen("MCPTTses") ? MCPTT_ERROR_VERSION : MCPTT_ERROR_DAMAGED);
        bytes[i] ^= 16;
    }
}

TEST(a_resumed_session_has_its_timers_with_the_time_left)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf, .headers = "Session-Expires: 600");
    for (uint64_t later = 500000; later <= 600000; later += 100000) {
        mcptt_decision *resumed = NULL;
        mcptt_session_resume(pf->session, pf->context.now_ms + later, &resumed, NULL);
        pf->decision = until_test_ends(resumed, free_decision);
        assert_number(timer_action(pf, "+session-expiry")->duration_ms, later < 568000 ? 68000 : 0);
    }
}

TEST(a_session_holds_many_calls)
{
    enum {
        CALLS = 30
    };
    struct party *pf = participating();
    struct call calls[CALLS];
    for (size_t i = 0; i < CALLS; i++)
        calls[i] = terminating_call(pf, PRIVATE_CALL);
    assert_count(pf, DIALOGS, 2 * CALLS);
    for (size_t i = 0; i < CALLS; i++)
        hang_up(pf, calls[i * 7 % CALLS].client);
    assert_nothing_left(pf);
}

static void *allocate_while_allowed(void *allowed, size_t bytes)
{
    return (*(int *)allowed)-- > 0 ? malloc(bytes) : NULL;
}

static void release_memory(void *allowed, void *memory)
{
    (void)allowed;
    free(memory);
}

TEST(lack_of_memory_at_any_point_is_an_error_that_changes_nothing)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    char *bytes = zeroed(4096);
    size_t size = mcptt_session_save(pf->session, bytes, 4096);
    const char *invite = FROM_FOCUS(.headers = "Priv-Answer-Mode: Auto");
    mcptt_result result = MCPTT_ERROR_MEMORY;
    for (int budget = 0; result == MCPTT_ERROR_MEMORY; budget++) {
        int allowed = budget;
        mcptt_allocator allocator = {sizeof allocator, allocate_while_allowed, release_memory,
                                     &allowed};
        mcptt_session *session = NULL;
        mcptt_decision *decision = NULL;
        result = mcptt_session_load(bytes, size, &allocator, &session, NULL);
        if (result)
            continue;
        result = try_decide(pf, session, invite, &decision);
        if (!result)
            assert_int_equal(mcptt_session_commit(session, decision, NULL), MCPTT_OK);
        assert_number(mcptt_session_count(session, MCPTT_COUNT_DIALOGS), result ? 1 : 3);
        mcptt_decision_free(decision);
        mcptt_session_free(session);
    }
    assert_int_equal(result, MCPTT_OK);
}

TEST(changes_are_given_before_the_commit_and_only_if_there_are_any)
{
    struct party *pf = participating();
    char room[16] = "";
    size_t size = 1;
    mcptt_decision *stray = uncommitted(pf, REQUEST("ACK", TERMINATING));
    assert_int_equal(mcptt_session_changes(pf->session, stray, room, sizeof room, &size, NULL),
                     MCPTT_OK);
    assert_int_equal(size, 0);
    assert_int_equal(mcptt_decision_version(stray), mcptt_session_version(pf->session));

    mcptt_decision *call = uncommitted(pf, FROM_FOCUS());
    assert_int_equal(mcptt_session_changes(pf->session, call, room, sizeof room, &size, NULL),
                     MCPTT_OK);
    assert_true(size > sizeof room && !room[0]);
    assert_int_not_equal(mcptt_decision_version(call), mcptt_session_version(pf->session));
    assert_int_equal(mcptt_session_commit(pf->session, call, NULL), MCPTT_OK);
    assert_int_equal(mcptt_decision_version(call), mcptt_session_version(pf->session));
    assert_int_equal(mcptt_session_changes(pf->session, call, NULL, 0, &size, NULL),
                     MCPTT_ERROR_STALE);
}
