/* 11.1.1.4. */
#include "controlling/call.h"

#define FROM_DISPATCH "session-type=private mcptt-calling-user-id=" DISPATCH
#define PRIVATE(...) REQUEST("INVITE", CONTROLLING, .from = DISPATCH_PUBLIC, __VA_ARGS__)
#define TO_ENGINE1(offer) PRIVATE(.info = FROM_DISPATCH, .list = ENGINE1, .sdp = (offer))

static struct party *focus(void)
{
    return party_new(MCPTT_ROLE_CONTROLLING, DISPATCH);
}

static struct call calling(const char *invite)
{
    struct party *cf = focus();
    receive(cf, invite);
    return (struct call){.cf = cf, .engine1 = sent(cf, "INVITE")};
}

static struct call talking(void)
{
    struct call call = calling(TO_ENGINE1(SDP(30000)));
    answer(call.cf, call.engine1);
    call.dispatch = settle(call.cf);
    return call;
}

TEST(a_private_call_runs_from_invite_to_bye)
{
    struct call call = calling(PRIVATE(.info = FROM_DISPATCH, .list = ENGINE1, .sdp = SDP(30000),
                                       .headers = "Priv-Answer-Mode: Auto"));
    assert_decision(call.cf, "forward", "11.1.1.4.2");
    assert_text(call.engine1->uri, TERMINATING);
    assert_text(header_uri(call.engine1, "P-Asserted-Identity"), DISPATCH_PUBLIC);
    assert_header(call.engine1, "Priv-Answer-Mode", "Auto");
    assert_info(call.engine1, "mcptt-request-uri", ENGINE1);
    assert_info(call.engine1, "mcptt-calling-user-id", DISPATCH);
    assert_info(call.engine1, "mcptt-calling-group-id", NULL);
    assert_text(part(call.engine1, "resource-lists+xml"), NULL);

    receive(call.cf, RESPONSE(call.engine1, 180));
    assert_header_has(sent(call.cf, "180"), "Contact", ";isfocus");
    answer(call.cf, call.engine1);
    assert_sends(call.cf, "ACK 200");
    assert_media(call.cf, "start start");
    assert_sdp(settle(call.cf), "m=application 20002 udp MCPTT");
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    assert_verdict(call.cf, "forward");
    assert_sends(call.cf, "200 BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(a_private_call_may_do_without_floor_control)
{
    struct call call = calling(TO_ENGINE1(sdp_speech_only(30000)));
    assert_text(sdp_line(call.engine1, "m=application"), NULL);
    receive(call.cf, RESPONSE(call.engine1, 200, .sdp = sdp_speech_only(40000)));
    assert_text(sdp_line(sent(call.cf, "200"), "m=application"), NULL);
    assert_number(media_action(call.cf, "start")->local_floor_port, 0);
}

TEST(the_codec_that_the_callee_chose_stays_the_calls)
{
    const char *two_codecs =
        replaced(SDP(30000), "AVP 97\ni=speech\n", "AVP 96 97\ni=speech\na=rtpmap:96 EVS/16000\n");
    struct call call = calling(TO_ENGINE1(two_codecs));
    assert_sdp(call.engine1, "m=audio 20004 RTP/AVP 96 97");
    answer(call.cf, call.engine1);
    assert_sdp(settle(call.cf), "m=audio 20000 RTP/AVP 97");
    receive(call.cf, WITHIN(call.engine1, "INVITE", .sdp = two_codecs));
    assert_sdp(sent(call.cf, "200"), "m=audio 20004 RTP/AVP 97");
}

TEST(a_private_invite_is_checked)
{
    struct party *cf = focus();
    receive(cf, PRIVATE(.info = FROM_DISPATCH, .sdp = SDP(30000)));
    assert_rejected(cf, 403, 145);
    receive(cf, PRIVATE(.info = FROM_DISPATCH, .list = DISPATCH, .sdp = SDP(30000)));
    assert_rejected(cf, 403, 145);
    receive(cf, PRIVATE(.info = "session-type=private mcptt-calling-user-id=ENCRYPTED",
                        .list = ENGINE1, .sdp = SDP(30000)));
    assert_rejected(cf, 403, 140);
    receive(cf, TO_ENGINE1(NULL));
    assert_rejected(cf, 488, 0);
    cf->context.port_count = 4;
    receive(cf, TO_ENGINE1(SDP(30000)));
    assert_rejected(cf, 500, 0);
    cf->user.allow = 0;
    receive(cf, TO_ENGINE1(SDP(30000)));
    assert_rejected(cf, 403, 107);
    assert_nothing_left(cf);
    assert_contains(argument_error(talking().cf, TO_ENGINE1(SDP(30000)), (mcptt_event){0}),
                    "session of its own");
}

TEST(the_callees_failure_goes_to_the_caller)
{
    struct call call = calling(TO_ENGINE1(SDP(30000)));
    receive(call.cf, RESPONSE(call.engine1, 480, .headers = "Warning: 399 a \"110 declined\"",
                              .info = "emergency-ind=false"));
    assert_header_has(sent(call.cf, "480"), "Warning", "110 declined");
    assert_indicators(sent(call.cf, "480"), "emergency=false");
    assert_nothing_left(call.cf);
    call = calling(TO_ENGINE1(SDP(30000)));
    time_out(call.cf, call.engine1);
    assert_sends(call.cf, "408");
    assert_nothing_left(call.cf);
}

TEST(the_callers_cancel_goes_to_the_callee)
{
    const char *invite = TO_ENGINE1(SDP(30000));
    struct call call = calling(invite);
    receive(call.cf, RESPONSE(call.engine1, 180));
    receive(call.cf, cancel_of(invite));
    assert_sends(call.cf, "200 487 CANCEL");
    receive(call.cf, RESPONSE(call.engine1, 487));
    assert_nothing_left(call.cf);
}

TEST(with_media_buffering_an_unconfirmed_answer_starts_a_private_call)
{
    struct call call = calling(TO_ENGINE1(SDP(30000)));
    call.cf->config.options = MCPTT_OPTION_MEDIA_BUFFERING;
    receive(call.cf, RESPONSE(call.engine1, 183, .headers = "P-Answer-State: Unconfirmed"));
    assert_header(settle(call.cf), "P-Answer-State", "Unconfirmed");
    receive(call.cf, RESPONSE(call.engine1, 486));
    assert_sends(call.cf, "BYE");
}

TEST(a_private_call_has_no_imminent_peril_and_no_roster)
{
    struct call call = talking();
    reinvite(call.cf, call.dispatch, "imminentperil-ind=true");
    assert_rejected(call.cf, 403, 0);
    receive(call.cf, subscription(header_uri(call.dispatch, "Contact"), DISPATCH, NULL));
    assert_rejected(call.cf, 404, 137);
}
