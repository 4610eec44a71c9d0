/* 10.1.2.4.1, and the correction of Resource-Priority (6.3.3.1.8). */
#include "controlling/call.h"

#define EMERGENCY .info = "emergency-ind=true", .headers = PRIORITY(EMERGENCY_PRIORITY)

static struct party *chat_group(void)
{
    return FIREGROUND_WITH(.type = MCPTT_CALL_CHAT);
}

/* ENGINE1 is in an emergency call, which the others have refused. */
static struct call emergency_chat(void)
{
    struct party *cf = chat_group();
    receive(cf, CALL(ENGINE1, EMERGENCY));
    struct call call = {.cf = cf, .engine1 = sent(cf, "200")};
    for (const struct sip **invite = cf->sends; *invite != call.engine1; invite++)
        receive(cf, RESPONSE(*invite, 486));
    receive(cf, ack_of(call.engine1));
    return call;
}

TEST(a_chat_call_invites_nobody_and_lasts_until_the_last_user_leaves)
{
    struct party *cf = chat_group();
    receive(cf, CALL(ENGINE1, .info = "session-type=chat"));
    assert_decision(cf, "accept", "10.1.2.4.1.1");
    assert_sends(cf, "200");
    assert_number(media_action(cf, "start")->call_type, MCPTT_CALL_CHAT);
    const struct sip *first = settle(cf);
    const struct sip *second = join(cf, CALL(ENGINE2));
    assert_header(second, "Contact", header(first, "Contact"));
    affiliate(cf, LADDER1, true);
    assert_sends(cf, "");
    EVENT(cf, MCPTT_EVENT_MEDIA_LOST);
    assert_sends(cf, "");
    receive(cf, WITHIN(first, "BYE"));
    assert_sends(cf, "200");
    receive(cf, WITHIN(second, "BYE"));
    assert_nothing_left(cf);
}

TEST(joining_a_chat_affiliates_and_then_brings_the_standing_alerts)
{
    struct party *cf = chat_group();
    affiliate(cf, ENGINE1, false);
    receive(cf, ALERT(LADDER1, .info = "alert-ind=true"));
    receive(cf, CALL(ENGINE1));
    assert_text(indicated(cf, "implicit-affiliation")->user, ENGINE1);
    assert_text(indicated(cf, "implicit-affiliation")->group, FIREGROUND);
    affiliate(cf, ENGINE1, true);
    assert_sends(cf, "MESSAGE");
    assert_info(sent_to(cf, "MESSAGE", ENGINE1), "mcptt-calling-user-id", LADDER1);
}

TEST(joining_a_chat_needs_permission_and_room)
{
    struct party *cf = FIREGROUND_WITH(.type = MCPTT_CALL_CHAT, .max_participants = 1);
    forbid(cf, LADDER1, MCPTT_ALLOW_JOIN);
    receive(cf, CALL(LADDER1));
    assert_rejected(cf, 403, 121);
    const struct sip *ok = join(cf, CALL(ENGINE1));
    receive(cf, CALL(ENGINE2));
    assert_rejected(cf, 486, 122);
    receive(cf, WITHIN(ok, "INVITE", .sdp = SDP(40000), EMERGENCY));
    assert_sends(cf, "MESSAGE MESSAGE MESSAGE 200");
}

TEST(an_emergency_join_reinvites_the_joined_and_invites_the_rest)
{
    struct party *cf = chat_group();
    const struct sip *dispatch = join(cf, CALL(DISPATCH));
    receive(cf, CALL(ENGINE1, EMERGENCY));
    assert_sends(cf, "INVITE INVITE INVITE 200");
    assert_indicators(sent_on(cf, "INVITE", dispatch), "emergency=true alert=false");
    const struct sip *invite = sent_to(cf, "INVITE", LADDER1);
    assert_indicators(invite, "emergency=true alert=false");
    assert_info(invite, "session-type", "chat");
    assert_info(invite, "mcptt-calling-user-id", ENGINE1);
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY);
    settle(cf);
    assert_sends(cf, "");
    assert_number(state_of(cf).participants, 4);
}

/* 10.1.2.4.1.2 and 10.1.2.4.1.3. */
TEST(an_upgrade_invites_unjoined_members_and_a_cancellation_does_not)
{
    static const char *const cases[][4] = {
        {"emergency-ind=true", "emergency-ind=false", "10.1.2.4.1.2", PRIORITY(EMERGENCY_PRIORITY)},
        {"imminentperil-ind=true", "imminentperil-ind=false", "10.1.2.4.1.3",
         PRIORITY(PERIL_PRIORITY)}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *cf = chat_group();
        const struct sip *ok = join(cf, CALL(ENGINE1));
        receive(cf, WITHIN(ok, "INVITE", .sdp = SDP(40000), .info = cases[i][0],
                           .headers = cases[i][3]));
        assert_decision(cf, "accept", cases[i][2]);
        assert_sends(cf, "INVITE INVITE INVITE 200");
        const struct sip *ladder1 = sent_to(cf, "INVITE", LADDER1);
        settle(cf);
        receive(cf, WITHIN(ladder1, "BYE"));
        receive(cf, WITHIN(ok, "INVITE", .sdp = SDP(40000), .info = cases[i][1],
                           .headers = PRIORITY(NORMAL_PRIORITY)));
        assert_decision(cf, "reinvite", cases[i][2]);
        assert_sends(cf, "INVITE INVITE MESSAGE 200");
    }
}

TEST(a_new_priority_call_invites_everyone_although_the_emergency_stood_already)
{
    const char *callers[] = {ENGINE1, ENGINE2};
    for (size_t i = 0; i < LENGTH(callers); i++) {
        struct call call = emergency_chat();
        receive(call.cf, WITHIN(call.engine1, "BYE"));
        assert_at_rest(call.cf);
        receive(call.cf, CALL(callers[i], EMERGENCY));
        /* Step 14b sends the MESSAGEs about a further user. */
        assert_sends(call.cf,
                     text("%sINVITE INVITE INVITE 200", i ? "MESSAGE MESSAGE MESSAGE " : ""));
        assert_info(sent(call.cf, "INVITE"), "mcptt-calling-user-id", callers[i]);
    }
}

TEST(a_member_who_affiliates_is_invited_to_a_priority_chat)
{
    struct call call = emergency_chat();
    affiliate(call.cf, LADDER1, true);
    assert_indicators(sent_to(call.cf, "INVITE", LADDER1), "emergency=true alert=false");
}

static const struct sip *start_correction(struct party *cf)
{
    receive(cf, CALL(ENGINE2, .headers = "Supported: 100rel"));
    assert_decision(cf, "accept", "6.3.3.1.8");
    assert_sends(cf, "183");
    return sent(cf, "183");
}

TEST(a_wrong_resource_priority_is_corrected_by_update_before_the_200)
{
    struct party *cf = emergency_chat().cf;
    const struct sip *progress = start_correction(cf);
    assert_header(progress, "Require", "100rel");
    assert_header_has(progress, "Contact", ";isfocus");
    assert_sdp(progress, "c=IN IP4 " OWN_ADDRESS);
    receive(cf, prack_of(progress));
    assert_sends(cf, "200 UPDATE");
    const struct sip *update = sent(cf, "UPDATE");
    assert_header(update, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_text(part(update, "sdp"), next_version_of(progress));
    receive(cf, RESPONSE(update, 200, .sdp = SDP(31000)));
    assert_decision(cf, "accept", "10.1.2.4.1.1");
    assert_number(media_action(cf, "start")->remote_speech_port, 31000);
    settle(cf);
    assert_indicators(sent(cf, "INVITE"), "emergency=true alert=false");
}

TEST(a_reinvite_corrects_what_an_update_could_not)
{
    struct party *cf = emergency_chat().cf;
    receive(cf, CALL(ENGINE1, .info = "emergency-ind=true", .headers = "Supported: 100rel"));
    receive(cf, prack_of(sent(cf, "183")));
    receive(cf, RESPONSE(sent(cf, "UPDATE"), 405));
    settle(cf);
    assert_header(sent(cf, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);

    join(cf, CALL(ENGINE1, .info = "emergency-ind=true")); /* without 100rel */
    assert_header(sent(cf, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);
}

TEST(a_user_who_is_joining_keeps_the_call_when_the_last_participant_leaves)
{
    struct call call = emergency_chat();
    const struct sip *progress = start_correction(call.cf);
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    assert_sends(call.cf, "200 MESSAGE"); /* which says that their emergency stands */
    time_out(call.cf, progress);
    assert_at_rest(call.cf);
    assert_text(state_of(call.cf).session_identity, NULL);
}
