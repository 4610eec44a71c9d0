/* Keys and codecs in a pre-established session, where the media ends at the participating function.
 */
#include "participating/flows.h"

#define KEY "mikey AQAFgM0X"
#define WITH(sdp, line) replaced(sdp, "i=speech", "i=speech\n" line)
#define KEYED(sdp) WITH(sdp, "a=key-mgmt:" KEY)

static struct party *with_session(void)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    return pf;
}

TEST(the_callers_key_reaches_the_callee_by_connect_reinvite_and_replaces)
{
    struct party *pf = with_session();
    receive(pf, FROM_FOCUS(.sdp = KEYED(FOCUS_SDP)));
    assert_text(media_action(pf, "connect")->key_management, KEY);
    uint32_t leg = pf->decision->actions[pf->decision->action_count - 1]->leg;
    EVENT(pf, MCPTT_EVENT_MEDIA_UNACKNOWLEDGED, .leg = leg);
    assert_sdp(sent(pf, "INVITE"), "a=key-mgmt:" KEY);

    pf = with_session();
    assert_sdp(pass_on(pf, FROM_FOCUS(.headers = MANUAL, .sdp = KEYED(FOCUS_SDP))),
               "a=key-mgmt:" KEY);

    pf = with_session();
    const char *at_session_level = replaced(FOCUS_SDP, "t=0 0", "t=0 0\na=key-mgmt:" KEY);
    const struct sip *invite = pass_on(
        pf, FROM_FOCUS(.info = PRIVATE_CALL " emergency-ind=true", .sdp = at_session_level));
    assert_non_null(header(invite, "Replaces"));
    assert_sdp(invite, "a=key-mgmt:" KEY);
    receive(pf, RESPONSE(invite, 200, .sdp = WITH(CLIENT_SDP, "a=key-mgmt:mikey REPLY")));
    assert_sdp(sent(pf, "200"), "a=key-mgmt:mikey REPLY");
}

TEST(the_key_of_one_call_does_not_reach_the_next)
{
    struct party *pf = with_session();
    hang_up(pf, client_answers(
                    pf, pass_on(pf, FROM_FOCUS(.headers = MANUAL, .sdp = KEYED(FOCUS_SDP)))));
    receive(pf, FROM_FOCUS());
    assert_null(media_action(pf, "connect")->key_management);
    assert_lacks(part(sent(pf, "200"), "sdp"), "key-mgmt");
}

TEST(a_session_is_used_if_the_packets_are_the_same)
{
    struct party *pf = with_session();
    receive(pf,
            FROM_FOCUS(.sdp = WITH(FOCUS_SDP, "a=fmtp:97 max-red=220;octet-align=0;x-vendor=1")));
    assert_decision(pf, "accept", "6.3.2.2.5.3");
    assert_sdp(sent(pf, "200"), "a=fmtp:97 max-red=220;octet-align=0");
    pf = with_session();
    receive(pf, FROM_FOCUS(.sdp = WITH(FOCUS_SDP, "a=fmtp:97 octet-align=1")));
    assert_decision(pf, "forward", "6.3.2.2.5.2");
}

TEST(the_focus_cannot_change_the_format_behind_the_clients_back)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, GROUP_CALL);
    const char *aligned = WITH(FOCUS_SDP, "a=fmtp:97 octet-align=1");
    const char *methods[] = {"INVITE", "UPDATE"};
    for (size_t i = 0; i < LENGTH(methods); i++) {
        receive(pf, WITHIN(call.focus, methods[i], .sdp = aligned));
        assert_rejected(pf, 488, 0);
    }
    /* An upgrade goes on to the client, who is then offered it. RFC 3264 8.3.2 has 97 keep its
     * meaning. */
    const struct sip *reinvite =
        pass_on(pf, WITHIN(call.focus, "INVITE", .sdp = aligned, .info = "emergency-ind=true"));
    assert_sdp(reinvite, "m=audio 20000 RTP/AVP 98");
    assert_sdp(reinvite, "a=fmtp:98 octet-align=1");
}

/* 6.3.2.2.10 step 5. */
TEST(a_reinvite_to_the_client_has_resource_share)
{
    struct party *pf = participating();
    pf->config.options |= MCPTT_OPTION_RESOURCE_SHARING;
    struct call call = call_in_pre_established(pf, GROUP_CALL);
    const struct sip *reinvite =
        pass_on(pf, WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP, .info = "emergency-ind=true"));
    assert_header_has(reinvite, "Resource-Share",
                      "origin=session-receiver;rules=\"speech1::UL-DL,floor1::UL-DL\"");
}

TEST(a_new_key_goes_on_to_the_other_side)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, PRIVATE_CALL);
    const char *two = WITH(CLIENT_SDP, "a=key-mgmt:other QQ==\na=key-mgmt:" KEY);
    receive(pf, WITHIN(call.client, "UPDATE", .sdp = two));
    assert_text(media_action(pf, "update")->key_management, "other QQ==\n" KEY);
    assert_same_dialog(sent(pf, "INVITE"), call.focus);
    assert_sdp(sent(pf, "INVITE"), "a=key-mgmt:" KEY);
    receive(pf, RESPONSE(sent(pf, "INVITE"), 200, .sdp = FOCUS_SDP));
    assert_sends(pf, "ACK");
}

TEST(a_session_on_hold_or_with_other_modes_is_not_used)
{
    const char *sessions[] = {WITH(CLIENT_SDP, "a=inactive"),
                              WITH(CLIENT_SDP, "a=fmtp:97 mode-set=0,1")};
    for (size_t i = 0; i < LENGTH(sessions); i++) {
        struct party *pf = participating();
        PRE_ESTABLISH(pf, .sdp = sessions[i]);
        receive(pf, FROM_FOCUS(.sdp = WITH(FOCUS_SDP, "a=fmtp:97 mode-set=8")));
        assert_decision(pf, "forward", "6.3.2.2.5.2");
    }
}
