/* 11.1.6.4. */
#include "controlling/call.h"

#define LISTEN(type, ...)                                                                          \
    REQUEST("INVITE", CONTROLLING, .from = DISPATCH_PUBLIC, .sdp = SDP(30000), .list = ENGINE1,    \
            .info = "session-type=ambient-listening mcptt-calling-user-id=" DISPATCH               \
                    " ambient-listening-type=" type,                                               \
            __VA_ARGS__)
#define MAY_RELEASE "*;+g.3gpp.mcptt.ambient-listening-call-release"

static struct party *focus(void)
{
    return with_further_calls(party_new(MCPTT_ROLE_CONTROLLING, DISPATCH));
}

static struct party *listening(void)
{
    struct party *cf = focus();
    cf->config.private_time_limit_s = 60;
    receive(cf, LISTEN("remote-init", .cseq = 1));
    answer(cf, sent(cf, "INVITE"));
    settle(cf);
    return cf;
}

TEST(a_user_who_is_listened_to_is_invited_in_silence_and_may_not_release)
{
    struct party *cf = focus();
    receive(cf, LISTEN("remote-init", .headers = "Answer-Mode: Manual"));
    const struct sip *invite = sent(cf, "INVITE");
    assert_decision(cf, "forward", "11.1.6.4.2");
    assert_header(invite, "Priv-Answer-Mode", "Auto");
    assert_header(invite, "Answer-Mode", NULL);
    assert_header(invite, "Alert-Info", "<file:///dev/null>");
    assert_header(invite, "Feature-Caps", NULL);
    answer(cf, invite);
    assert_header(sent(cf, "200"), "Feature-Caps", MAY_RELEASE);
    assert_text(media_nth(cf, "start", 0)->user, DISPATCH);
    assert_true(media_nth(cf, "start", 0)->receive_only &&
                !media_nth(cf, "start", 1)->receive_only);
}

TEST(a_user_who_is_to_listen_may_release)
{
    struct party *cf = focus();
    receive(cf, LISTEN("local-init", .cseq = 1));
    assert_header(sent(cf, "INVITE"), "Feature-Caps", MAY_RELEASE);
    assert_header(sent(cf, "INVITE"), "Alert-Info", NULL);
    answer(cf, sent(cf, "INVITE"));
    assert_true(!media_nth(cf, "start", 0)->receive_only &&
                media_nth(cf, "start", 1)->receive_only);
}

TEST(any_failure_of_ambient_listening_is_a_480)
{
    struct party *cf = focus();
    receive(cf, LISTEN("remote-init", .cseq = 1));
    receive(cf, RESPONSE(sent(cf, "INVITE"), 486));
    assert_sends(cf, "480");
    assert_nothing_left(cf);
}

TEST(ambient_listening_needs_the_permission_for_its_type)
{
    struct party *cf = focus();
    receive(cf, LISTEN("remote-init emergency-ind=true", .cseq = 1));
    assert_reason(cf, "emergency-not-allowed");
    cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_REMOTE_AMBIENT_LISTENING;
    receive(cf, LISTEN("remote-init", .cseq = 1));
    assert_rejected(cf, 403, 154);
    cf->context.user = NULL;
    receive(cf, REQUEST("INVITE", CONTROLLING, .sdp = SDP(30000), .list = ENGINE1,
                        .info = "session-type=ambient-listening mcptt-calling-user-id=" DISPATCH));
    assert_rejected(cf, 403, 154);
}

TEST(the_time_limit_and_an_administrator_end_it_with_their_reasons)
{
    struct party *cf = listening();
    expire(cf, "TNG3");
    assert_sends(cf, "BYE BYE");
    assert_info(sent(cf, "BYE"), "release-reason", "private-call-expiry");
    cf = listening();
    COMMAND(cf, MCPTT_COMMAND_HANGUP);
    assert_info(sent_nth(cf, "BYE", 1), "release-reason", "administrator-action");
    confirm_release(cf);
    assert_nothing_left(cf);
    COMMAND(cf, MCPTT_COMMAND_HANGUP);
    assert_reason(cf, "no-call");
}

TEST(an_offer_that_turns_the_speech_round_is_refused)
{
    struct party *cf = focus();
    receive(cf, REQUEST("INVITE", CONTROLLING, .from = DISPATCH_PUBLIC, .list = ENGINE1,
                        .sdp = "v=0\no=- 1 1 IN IP4 192.0.2.1\ns=-\nc=IN IP4 192.0.2.1\nt=0 0\n"
                               "m=audio 30000 RTP/AVP 97\na=rtpmap:97 AMR-WB/16000\na=recvonly\n",
                        .info = "session-type=ambient-listening ambient-listening-type=local-init "
                                "mcptt-calling-user-id=" DISPATCH));
    assert_rejected(cf, 488, 0);
}
