/* Messages that cross or overtake each other. */
#include "client/flows.h"

#define EMERGENCY_ON " emergency-ind=true"

static const struct sip *call_group(struct party *client)
{
    PRESS(client, CALL);
    return sent(client, "INVITE");
}

static void call_dispatch(struct party *client)
{
    COMMAND(client, MCPTT_COMMAND_CALL, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE);
}

static void accept_invite(struct party *client, const struct sip *invite)
{
    receive(client, RESPONSE(invite, 200, .contact = FOCUS, .sdp = SDP(30000)));
}

/* 10.1.1.2.1.1 crosses 10.1.1.2.1.2, and the focus keeps the user's own dialog. */
TEST(the_state_of_a_crossing_group_call_outlasts_its_dialog)
{
    const char *const cases[][2] = {{"emergency-ind=true", "MEG2"},
                                    {"imminentperil-ind=true", "MIG2"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        const struct sip *ours = call_group(client);
        const struct sip *theirs = be_called(client, text(GROUP_CALL " %s", cases[i][0]));
        accept_invite(client, ours);
        assert_states(client, cases[i][1]);
        receive(client, WITHIN(theirs, "BYE"));
        assert_true(state_of(client, FIREGROUND).in_call);
        assert_states(client, cases[i][1]);
    }
}

/* 6.2.8.1.2: the Resource-Priority has told the focus what the client believes. */
TEST(a_crossing_call_does_not_undo_the_emergency_that_the_users_invite_claimed)
{
    struct party *client = client_new();
    notify_status(client, "emergency-ind=true");
    const struct sip *ours = call_group(client);
    assert_header(ours, "Resource-Priority", EMERGENCY_PRIORITY);
    const struct sip *theirs = be_called(client, GROUP_CALL);
    tell(client, theirs, "emergency-ind=false");
    accept_invite(client, ours);
    receive(client, WITHIN(theirs, "BYE"));
    assert_states(client, "MEG2");
}

TEST(the_failure_of_the_users_invite_leaves_the_state_of_the_call_that_crossed_it)
{
    struct party *client = client_new();
    const struct sip *ours = call_group(client);
    be_called(client, GROUP_CALL EMERGENCY_ON);
    receive(client, RESPONSE(ours, 403, .info = "emergency-ind=false"));
    assert_states(client, "MEG2");
}

/* 11.1.1.2.1.1 crosses 11.1.1.2.1.2. Each call has a focus of its own, so both stand. */
TEST(a_cancellation_in_either_of_two_crossing_private_calls_ends_the_pairs_emergency)
{
    struct party *client = client_new();
    call_dispatch(client);
    const struct sip *ours = sent(client, "INVITE");
    const struct sip *theirs = be_called(client, PRIVATE_CALL EMERGENCY_ON);
    accept_invite(client, ours);
    assert_private_states(client, "MEPP2");
    tell(client, ours, "emergency-ind=false");
    assert_private_states(client, "");
    receive(client, WITHIN(theirs, "BYE"));
    assert_true(state_of(client, DISPATCH).in_call);
    assert_private_states(client, "");
}

TEST(a_private_emergency_that_rings_is_not_ended_by_the_answer_to_another_call)
{
    struct party *client = client_new();
    call_dispatch(client);
    const struct sip *ours = sent(client, "INVITE");
    receive(client, invitation(PRIVATE_CALL EMERGENCY_ON, "Priv-Answer-Mode: Manual"));
    accept_invite(client, ours);
    assert_private_states(client, "MEPP2");
    COMMAND(client, MCPTT_COMMAND_ANSWER);
    assert_private_states(client, "MEPP2");
}

/* G.10. */
TEST(answering_a_private_call_does_not_restore_an_emergency_that_was_cancelled_while_it_rang)
{
    struct party *client = client_new();
    const struct sip *first = be_called(client, PRIVATE_CALL EMERGENCY_ON);
    receive(client, invitation(PRIVATE_CALL, "Priv-Answer-Mode: Manual\n" WITH_EMERGENCY_PRIORITY));
    tell(client, first, "emergency-ind=false");
    COMMAND(client, MCPTT_COMMAND_ANSWER);
    assert_private_states(client, "");
}

/* 6.2.8.3. */
TEST(a_private_emergency_is_cancelled_in_each_call_that_has_it)
{
    struct party *client = client_new();
    call_dispatch(client);
    const struct sip *ours = grant(client, NULL);
    const struct sip *theirs = be_called(client, PRIVATE_CALL);
    tell(client, ours, "emergency-ind=true");
    COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY);
    const struct sip *cancellation = sent_with(client, "INVITE", header(ours, "Call-ID"));
    tell(client, theirs, "emergency-ind=true");
    accept_invite(client, cancellation);
    assert_private_states(client, "");
    COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY);
    accept_invite(client, sent_with(client, "INVITE", header(theirs, "Call-ID")));
    assert_private_states(client, "");
}

/* 6.2.8.3.3. */
TEST(an_ordinary_private_call_takes_the_priority_of_an_emergency_that_crosses_it)
{
    struct party *client = client_new();
    pre_establish(client);
    call_dispatch(client);
    const struct sip *refer = sent(client, "REFER");
    be_called(client, PRIVATE_CALL EMERGENCY_ON);
    receive(client, RESPONSE(refer, 486));
    assert_header(sent(client, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);
    assert_private_states(client, "MEPP2");
}

/* G.3 and G.7. In state 4 two refusals would end in 1, although the group's state has not changed.
 */
TEST(a_request_while_a_cancellation_is_pending_leaves_it_pending)
{
    static const struct {
        const char *told;
        mcptt_command cancel, request;
        const char *pending, *left;
    } cases[] = {{"emergency-ind=true", MCPTT_COMMAND_CANCEL_EMERGENCY, MCPTT_COMMAND_EMERGENCY,
                  "MEG3 MEGC2 MES", "MEG2 MES"},
                 {"imminentperil-ind=true", MCPTT_COMMAND_CANCEL_IMMINENT_PERIL,
                  MCPTT_COMMAND_IMMINENT_PERIL, "MIG3 MIGC2", "MIG2"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        tell(client, join(client), cases[i].told);
        COMMAND(client, cases[i].cancel);
        const struct sip *cancellation = sent(client, "INVITE");
        COMMAND(client, cases[i].request);
        assert_reason(client, "deferred");
        assert_states(client, cases[i].pending);
        receive(client, RESPONSE(cancellation, 403));
        deny(client, 403);
        assert_states(client, cases[i].left);
    }
}

/* 6.2.8.1.13. */
TEST(an_emergency_told_by_an_info_that_overtakes_the_200_belongs_to_the_call)
{
    struct party *client = client_new();
    const struct sip *dialog = join(client);
    PRESS(client, IMMINENT_PERIL);
    const struct sip *upgrade = sent(client, "INVITE");
    inform(client, dialog, "emergency-ind=true imminentperil-ind=false");
    receive(client, RESPONSE(upgrade, 200, .sdp = SDP(30000), .headers = INFO_PENDING));
    assert_states(client, "MEG2");
    receive(client, WITHIN(be_called(client, GROUP_CALL), "BYE"));
    assert_states(client, "MEG2");
}

/* 12.1.1.3 crosses 10.1.1.2.1.1. */
TEST(a_message_that_comes_while_calling_still_counts_once_the_call_is_answered)
{
    struct party *client = client_new();
    const struct sip *invite = call_group(client);
    notify_status(client, "emergency-ind=true");
    assert_states(client, "MEG2");
    accept_invite(client, invite);
    assert_states(client, "MEG2");
}

/* 6.2.8.1.2. */
TEST(a_call_starts_in_the_known_emergency_even_if_no_resource_priority_is_configured)
{
    for (int configured = 0; configured <= 1; configured++) {
        struct party *client = client_new();
        client->config.emergency_priority = configured ? EMERGENCY_PRIORITY : NULL;
        notify_status(client, "emergency-ind=true");
        join(client);
        assert_states(client, "MEG2");
    }
}

/* 6.2.8.1.4. */
TEST(an_imminent_peril_call_with_warning_149_still_waits_for_the_info)
{
    struct party *client = client_new();
    PRESS(client, IMMINENT_PERIL);
    grant(client, INFO_PENDING);
    assert_states(client, "MIG4 MIGC2");
}

TEST(an_emergency_heard_of_while_calling_outlasts_a_call_that_fails)
{
    struct party *client = client_new();
    const struct sip *invite = call_group(client);
    notify_status(client, "emergency-ind=true");
    receive(client, RESPONSE(invite, 480));
    assert_states(client, "MEG2");
}

TEST(an_emergency_that_a_message_tells_of_in_a_call_outlasts_the_call)
{
    struct party *client = client_new();
    const struct sip *dialog = join(client);
    notify_status(client, "emergency-ind=true");
    assert_indications(client, "emergency");
    tell(client, dialog, NULL);
    receive(client, WITHIN(dialog, "BYE"));
    assert_states(client, "MEG2");
}

TEST(later_word_takes_the_place_of_an_overheard_emergency)
{
    for (int in_call = 0; in_call <= 1; in_call++) {
        struct party *client = client_new();
        const struct sip *dialog = join(client);
        notify_status(client, "emergency-ind=true");
        if (in_call)
            tell(client, dialog, "emergency-ind=false");
        else
            notify_status(client, "emergency-ind=false");
        receive(client, WITHIN(dialog, "BYE"));
        assert_states(client, "");
    }
}

/* 10.1.1.2.1.4. */
TEST(an_overheard_emergency_that_the_user_has_since_cancelled_does_not_return)
{
    for (int message_first = 0; message_first <= 1; message_first++) {
        struct party *client = client_new();
        const struct sip *dialog = join(client);
        if (message_first)
            notify_status(client, "emergency-ind=true");
        PRESS(client, EMERGENCY);
        grant(client, NULL);
        if (!message_first)
            notify_status(client, "emergency-ind=true");
        PRESS(client, CANCEL_EMERGENCY);
        grant(client, NULL);
        receive(client, WITHIN(dialog, "BYE"));
        assert_states(client, "");
    }
}
