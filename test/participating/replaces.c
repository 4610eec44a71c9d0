/* Step 1 of 6.3.2.2.5.3 and of 6.3.2.2.6.3: a call that replaces a pre-established session. */
#include "participating/flows.h"

#include <stdlib.h>

#define EMERGENCY_CALL PRIVATE_CALL " emergency-ind=true"

static struct call replacing(struct party *pf, const struct sip **session)
{
    pf->config.options |= MCPTT_OPTION_RESOURCE_SHARING;
    *session = PRE_ESTABLISH(pf);
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.info = EMERGENCY_CALL));
    return (struct call){sent(pf, "183"), invite};
}

/* Conditions a and b, and clarification a. */
TEST(priority_or_priv_answer_mode_replaces_the_session)
{
    static const char *const cases[][4] = {
        {"emergency-ind=true", "", "6.3.2.2.5.3", "183 INVITE"},
        {"imminentperil-ind=true", "", "6.3.2.2.5.3", "183 INVITE"},
        {"", "Priv-Answer-Mode: Auto", "6.3.2.2.5.3", "183 INVITE"},
        {"emergency-ind=1", MANUAL, "6.3.2.2.6.3", "INVITE"},
        {"emergency-ind=false imminentperil-ind=true", MANUAL, "6.3.2.2.6.3", "INVITE"},
        {"", "Priv-Answer-Mode: Manual", "6.3.2.2.6.3", "INVITE"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *pf = participating();
        const struct sip *session = PRE_ESTABLISH(pf, .tag = "client");
        const struct sip *invite = pass_on(
            pf, FROM_FOCUS(.info = text(GROUP_CALL " %s", cases[i][0]), .headers = cases[i][1]));
        assert_decision(pf, "replace", cases[i][2]);
        assert_step(pf, cases[i][2], "1");
        assert_sends(pf, cases[i][3]);
        assert_header(
            invite, "Replaces",
            text("%s;to-tag=client;from-tag=%s", header(session, "Call-ID"), tag(session, "To")));
        assert_text(tag(invite, "To"), NULL);
        assert_header(invite, "Resource-Share", NULL);
    }
}

/* Clarifications b and c. */
TEST(the_invite_has_the_sessions_media_and_sharing_keys)
{
    struct party *pf = participating();
    pf->config.options = MCPTT_OPTION_RESOURCE_SHARING;
    const char *sdp = replaced(replaced(CLIENT_SDP, "AVP 97", "AVP 99"), "map:97", "map:99");
    const char *share = header(PRE_ESTABLISH(pf, .sdp = sdp), "Resource-Share");
    const struct sip *invite =
        pass_on(pf, FROM_FOCUS(.info = EMERGENCY_CALL,
                               .headers = "Resource-Priority: " EMERGENCY_PRIORITY));
    assert_sdp(invite, "m=audio 20000 RTP/AVP 99");
    assert_sdp(invite, "m=application 20002 udp MCPTT");
    assert_info(invite, "emergency-ind", "true");
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_contains(share, "rules=\"speech1::UL-DL,floor1::UL-DL\";timestamp=");
    assert_header_has(
        invite, "Resource-Share",
        "media-sharing;origin=session-receiver;rules=\"speech1::UL-DL,floor1::UL-DL\";timestamp=");
    assert_true(strtoul(strrchr(header(invite, "Resource-Share"), '=') + 1, NULL, 10) >
                strtoul(strrchr(share, '=') + 1, NULL, 10));

    receive(pf, RESPONSE(invite, 200, .sdp = sdp));
    assert_sdp(sent(pf, "200"), "m=audio 20004 RTP/AVP 97");
    assert_number(media_action(pf, "start")->priority, MCPTT_PRIORITY_EMERGENCY);
}

TEST(the_current_media_is_what_was_agreed_and_not_all_that_was_offered)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    const char *both = replaced(FOCUS_SDP, "97\ni=speech", "98 97\na=rtpmap:98 EVS/16000");
    hang_up(pf, client_answers(pf, pass_on(pf, FROM_FOCUS(.headers = MANUAL, .sdp = both))));
    assert_sdp(pass_on(pf, FROM_FOCUS(.info = EMERGENCY_CALL)), "m=audio 20000 RTP/AVP 97");
}

/* RFC 3891 3. */
TEST(the_client_ends_the_replaced_session_and_the_ports_stay_with_the_call)
{
    struct party *pf = participating();
    const struct sip *session = NULL;
    struct call call = replacing(pf, &session);
    client_answers(pf, call.client);
    receive(pf, WITHIN(session, "BYE"));
    assert_sends(pf, "200");
    assert_number(media_action(pf, "release")->local_speech_port, 0);
    assert_null(running_timer(pf, "replaced"));
    hang_up(pf, call.focus);
    assert_nothing_left(pf);
}

TEST(a_bye_ahead_of_the_200_does_not_cancel_the_call)
{
    for (int answered = 0; answered <= 1; answered++) {
        struct party *pf = participating();
        const struct sip *session = NULL;
        struct call call = replacing(pf, &session);
        receive(pf, WITHIN(session, "BYE"));
        assert_sends(pf, "200");
        if (answered)
            hang_up(pf, client_answers(pf, call.client));
        else
            receive(pf, RESPONSE(call.client, 486));
        assert_nothing_left(pf);
    }
}

TEST(a_session_that_the_client_forgets_to_end_is_ended)
{
    struct party *pf = participating();
    const struct sip *session = NULL;
    struct call call = replacing(pf, &session);
    client_answers(pf, call.client);
    expire(pf, "replaced");
    assert_sends(pf, "BYE");
    assert_same_dialog(sent(pf, "BYE"), session);
    answer_byes(pf);
    hang_up(pf, call.client);
    assert_nothing_left(pf);
}

TEST(a_replacement_needs_two_dialogs_but_only_one_set_of_ports)
{
    struct party *pf = participating();
    pf->context.port_count = 8;
    pf->config.max_dialogs = 2;
    PRE_ESTABLISH(pf);
    receive(pf, FROM_FOCUS(.info = EMERGENCY_CALL));
    assert_reason(pf, "dialog-limit");
    pf->config.max_dialogs = 3;
    receive(pf, FROM_FOCUS(.info = EMERGENCY_CALL));
    assert_verdict(pf, "replace");
}

TEST(the_session_serves_no_other_call_while_or_after_it_is_replaced)
{
    struct party *pf = participating();
    const struct sip *session = NULL;
    struct call call = replacing(pf, &session);
    assert_header(pass_on(pf, FROM_FOCUS(.info = EMERGENCY_CALL)), "Replaces", NULL);
    client_answers(pf, call.client);
    receive(pf, FROM_FOCUS());
    assert_decision(pf, "forward", "6.3.2.2.5.2");
}

TEST(a_481_drops_the_session_and_invites_again)
{
    struct party *pf = participating();
    const struct sip *session = NULL;
    struct call call = replacing(pf, &session);
    const struct sip *again = pass_on(pf, RESPONSE(call.client, 481));
    assert_sends(pf, "INVITE");
    assert_header(again, "Replaces", NULL);
    assert_header(again, "Resource-Share", NULL);
    assert_header(again, "Answer-Mode", "Auto");
    assert_header(again, "Max-Forwards", "69");
    assert_info(again, "emergency-ind", "true");
    assert_count(pf, PRE_ESTABLISHED, 0);
    hang_up(pf, client_answers(pf, again));
    assert_nothing_left(pf);
}

TEST(the_481_is_survived_where_the_host_gives_no_user_with_a_response)
{
    struct party *pf = participating();
    const struct sip *session = NULL;
    struct call call = replacing(pf, &session);
    pf->context.user = NULL;
    assert_text(pass_on(pf, RESPONSE(call.client, 481))->uri, ENGINE1_PUBLIC);
}

TEST(another_failure_leaves_the_session_idle_with_its_ports)
{
    struct party *pf = participating();
    const struct sip *session = NULL;
    receive(pf, RESPONSE(replacing(pf, &session).client, 486));
    assert_sends(pf, "486");
    assert_number(media_action(pf, "release")->local_speech_port, 20004);
    assert_idle(pf);
    hang_up(pf, sent(pf, "200"));
    hang_up(pf, session);
    assert_nothing_left(pf);
}

TEST(a_cancelled_replacement_leaves_the_session_idle)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    const char *invite = FROM_FOCUS(.info = EMERGENCY_CALL, .headers = MANUAL);
    const struct sip *ringing = pass_on(pf, invite);
    receive(pf, RESPONSE(ringing, 180));
    receive(pf, cancel_of(invite));
    assert_sends(pf, "200 487 CANCEL");
    receive(pf, RESPONSE(ringing, 487));
    assert_idle(pf);
}
