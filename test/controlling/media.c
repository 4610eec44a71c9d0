/* What the focus answers a joiner, and passes between the two parties of a private call. */
#include "controlling/call.h"

#define WITH_FORMAT(port, parameters) replaced(SDP(port), "i=speech", "a=fmtp:97 " parameters)

static struct party *chat_with_dispatch(const char *sdp)
{
    struct party *cf = FIREGROUND_WITH(.type = MCPTT_CALL_CHAT);
    join(cf, CALL(DISPATCH, .sdp = sdp));
    return cf;
}

TEST(a_joiner_gets_the_framing_of_the_call_whatever_else_differs)
{
    struct party *cf = chat_with_dispatch(WITH_FORMAT(30000, "octet-align=1;max-red=0"));
    const char *both =
        replaced(SDP(31000), "97\ni=speech",
                 "97 98\na=rtpmap:98 AMR-WB/16000\na=fmtp:98 octet-align=1; max-red=220; x=1");
    const struct sip *ok = join(cf, CALL(ENGINE1, .sdp = both));
    assert_contains(sdp_line(ok, "m=audio"), "RTP/AVP 98");
    assert_sdp(ok, "a=fmtp:98 octet-align=1;max-red=220");
}

/* 6.4, and TS 24.380 14.3.5. */
TEST(only_the_one_who_starts_a_chat_call_gets_the_floor_with_it)
{
    const char *asking = replaced(SDP(30000), "mc_queueing", "mc_queueing;mc_implicit_request");
    struct party *cf = FIREGROUND_WITH(.type = MCPTT_CALL_CHAT);
    const struct sip *first = join(cf, CALL(DISPATCH, .sdp = asking));
    assert_contains(part(first, "sdp"), "mc_implicit_request");
    receive(cf, CALL(ENGINE1, .sdp = asking, .info = "emergency-ind=true"));
    assert_lacks(part(sent(cf, "200"), "sdp"), "mc_implicit_request");
    assert_lacks(part(sent_on(cf, "INVITE", first), "sdp"), "mc_implicit_request");
}

TEST(replaces_must_name_a_dialog_of_the_sender)
{
    struct call call = call_on(fireground());
    receive(call.cf, CALL(LADDER1, .headers = "Replaces: other@h;to-tag=1;from-tag=2\n"));
    assert_rejected(call.cf, 481, 0);
    const char *replaces = text("Replaces: %s;to-tag=%s;from-tag=peer\n",
                                header(call.dispatch, "Call-ID"), tag(call.dispatch, "To"));
    receive(call.cf, CALL(LADDER1, .headers = replaces));
    assert_verdict(call.cf, "reject");
    receive(call.cf, CALL(DISPATCH, .headers = replaces));
    assert_non_null(sent(call.cf, "200"));
    assert_non_null(sent_on(call.cf, "BYE", call.dispatch));
}

TEST(a_caller_with_privacy_is_not_named_to_a_late_member)
{
    struct party *cf = fireground();
    affiliate(cf, LADDER1, false);
    receive(cf, CALL(DISPATCH, .headers = "Privacy: id\nP-Charging-Vector: icid-value=abc\n"));
    assert_header(sent_to(cf, "INVITE", ENGINE1), "P-Charging-Vector", "icid-value=abc");
    answer(cf, sent_to(cf, "INVITE", ENGINE1));
    affiliate(cf, LADDER1, true);
    assert_header(sent_to(cf, "INVITE", LADDER1), "Referred-By", NULL);
}

TEST(a_private_call_names_the_callee_and_passes_their_answer_on)
{
    struct party *cf = party_new(MCPTT_ROLE_CONTROLLING, DISPATCH);
    receive(cf, REQUEST("INVITE", CONTROLLING, .sdp = SDP(30000), .list = ENGINE1,
                        .info = "session-type=private mcptt-calling-user-id=" DISPATCH));
    const struct sip *invite = sent(cf, "INVITE");
    assert_info(invite, "mcptt-called-party-id", ENGINE1);
    receive(cf, RESPONSE(invite, 200, .sdp = SDP(31000),
                         .info = "mcptt-called-party-id=" ENGINE1
                                 " broadcast-ind=true emergency-ind=true"));
    const struct sip *ok = sent(cf, "200");
    assert_info(ok, "mcptt-called-party-id", ENGINE1);
    assert_info(ok, "broadcast-ind", NULL);
    assert_info(ok, "emergency-ind", NULL);
    receive(cf, ack_of(ok));
    receive(cf, WITHIN(ok, "BYE", .headers = "Reason: Q.850;cause=16"));
    assert_header(sent(cf, "BYE"), "Reason", "Q.850;cause=16");
}

TEST(a_status_waits_for_as_long_as_a_503_asks)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.dispatch, "emergency-ind=true");
    const struct sip *message = sent_to(call.cf, "MESSAGE", LADDER1);
    receive(call.cf,
            RESPONSE(sent_on(call.cf, "INVITE", call.engine1), 503, .headers = "Retry-After: 9"));
    assert_number(timer_action(call.cf, "+retry")->duration_ms, 9000);
    receive(call.cf, RESPONSE(message, 503, .headers = "Retry-After: 9"));
    assert_number(timer_action(call.cf, "+status-retry")->duration_ms, 9000);
}

TEST(a_later_offer_in_a_private_call_cannot_leave_the_two_legs_apart)
{
    struct party *cf = party_new(MCPTT_ROLE_CONTROLLING, DISPATCH);
    const char *held = replaced(SDP(30000), "i=speech", "a=inactive\na=key-mgmt:mikey AAAA");
    receive(cf, REQUEST("INVITE", CONTROLLING, .sdp = held, .list = ENGINE1,
                        .info = "session-type=private mcptt-calling-user-id=" DISPATCH));
    answer(cf, sent(cf, "INVITE"));
    const struct sip *caller = settle(cf);
    receive(cf, WITHIN(caller, "UPDATE", .sdp = WITH_FORMAT(30000, "octet-align=1")));
    assert_rejected(cf, 488, 0);
    receive(cf, WITHIN(caller, "UPDATE", .sdp = SDP(30000)));
    assert_lacks(part(sent(cf, "INVITE"), "sdp"), "inactive");
    answer(cf, sent(cf, "INVITE"));
    receive(cf, WITHIN(caller, "INVITE", .info = "emergency-ind=true",
                       .sdp = replaced(SDP(30000), "i=speech", "a=key-mgmt:mikey CCCC")));
    assert_sends(cf, "INVITE");
    assert_sdp(sent(cf, "INVITE"), "a=key-mgmt:mikey CCCC");
    assert_lacks(part(sent(cf, "INVITE"), "sdp"), "AAAA");
}
