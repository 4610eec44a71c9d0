/* 10.1.1.4.8, step by step. */
#include "controlling/call.h"

#define RAISE "imminentperil-ind=true"
#define CANCEL "imminentperil-ind=false"

static struct call in_peril(void)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.engine1, RAISE);
    settle(call.cf);
    return call;
}

/* Steps 1b i to iii, 6.3.3.1.15. */
TEST(the_first_imminent_peril_reinvites_the_other_participants)
{
    struct call call = call_on(fireground());
    receive(call.cf, WITHIN(call.engine1, "INVITE", .sdp = SDP(40000), .info = RAISE,
                            .headers = PRIORITY(PERIL_PRIORITY)));
    assert_decision(call.cf, "reinvite", "10.1.1.4.8");
    assert_step(call.cf, "10.1.1.4.8", "1b");
    assert_condition(call.cf, "imminent-peril");
    assert_sends(call.cf, "INVITE INVITE MESSAGE 200");
    const struct sip *dialogs[] = {call.dispatch, call.engine2};
    for (size_t i = 0; i < LENGTH(dialogs); i++) {
        const struct sip *told = sent_on(call.cf, "INVITE", dialogs[i]);
        assert_text(told->uri, PEER_URI);
        assert_header(told, "Resource-Priority", PERIL_PRIORITY);
        assert_indicators(told, "imminentperil=true");
        assert_info(told, "mcptt-calling-user-id", ENGINE1);
        assert_info(told, "mcptt-calling-group-id", FIREGROUND);
        assert_text(part(told, "sdp"), next_version_of(dialogs[i]));
    }
}

/* Step 1b iv, 6.3.3.1.11. */
TEST(affiliated_members_outside_the_call_get_a_message)
{
    struct call call = call_on(fireground());
    set_member(call.cf, (mcptt_member){.mcptt_id = "sip:off-duty@mcptt.example.org"});
    reinvite(call.cf, call.engine1, RAISE);
    assert_sends(call.cf, "INVITE INVITE MESSAGE 200");
    const struct sip *message = sent_to(call.cf, "MESSAGE", LADDER1);
    assert_text(message->uri, TERMINATING);
    assert_text(header_uri(message, "P-Asserted-Identity"), CONTROLLING);
    assert_header(message, "P-Asserted-Service", ICSI);
    assert_header_has(message, "Accept-Contact", ICSI_TAG);
    assert_indicators(message, "imminentperil=true");
    assert_info(message, "mcptt-calling-user-id", ENGINE1);
    assert_info(message, "mcptt-calling-group-id", FIREGROUND);
    receive(call.cf, RESPONSE(message, 200)); /* the clause's last paragraph */
    assert_sends(call.cf, "");
}

/* Step 1a. */
TEST(a_further_users_imminent_peril_goes_to_all_other_members_by_message)
{
    struct call call = in_peril();
    reinvite(call.cf, call.engine2, RAISE);
    assert_decision(call.cf, "accept", "10.1.1.4.8");
    assert_step(call.cf, "10.1.1.4.8", "1a");
    assert_sends(call.cf, "MESSAGE MESSAGE MESSAGE 200");
    const char *others[] = {DISPATCH, ENGINE1, LADDER1};
    for (size_t i = 0; i < LENGTH(others); i++) {
        assert_indicators(sent_to(call.cf, "MESSAGE", others[i]), "imminentperil=true");
        assert_info(sent_to(call.cf, "MESSAGE", others[i]), "mcptt-calling-user-id", ENGINE2);
    }
}

TEST(a_user_with_a_standing_alert_is_not_taken_for_cached)
{
    struct call call = in_peril();
    receive(call.cf, ALERT(ENGINE2, .info = "alert-ind=true"));
    reinvite(call.cf, call.engine2, RAISE);
    assert_step(call.cf, "10.1.1.4.8", "1a");
}

/* Step 1c. */
TEST(a_cached_users_repeat_is_not_passed_on)
{
    struct call call = in_peril();
    reinvite(call.cf, call.engine1, RAISE);
    assert_reason(call.cf, "unchanged");
    assert_sends(call.cf, "200");
}

/* Step 1, its condition; 6.3.3.1.18. */
TEST(an_emergency_outranks_imminent_peril_which_an_info_says_after_the_ack)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.engine1, "emergency-ind=true");
    settle(call.cf);
    reinvite(call.cf, call.engine2, RAISE);
    assert_decision(call.cf, "accept", "10.1.1.4.7");
    assert_sends(call.cf, "200");
    assert_header_has(settle(call.cf), "Warning", "\"149 ");
    assert_sends(call.cf, "INFO");
    assert_indicators(sent(call.cf, "INFO"), "emergency=true imminentperil=false");
    assert_condition(call.cf, "emergency");
}

/* Step 2. */
TEST(an_unauthorised_cancellation_is_refused_even_from_the_initiator)
{
    struct call call = in_peril();
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_CANCEL_IMMINENT_PERIL);
    reinvite(call.cf, call.engine1, CANCEL);
    assert_decision(call.cf, "reject", "10.1.1.4.8");
    assert_rejected(call.cf, 403, 0);                               /* 2a */
    assert_indicators(sent(call.cf, "403"), "imminentperil=false"); /* 2b */
    assert_sends(call.cf, "403");                                   /* 2c */
    assert_media(call.cf, "");                                      /* 2d */
    assert_condition(call.cf, "imminent-peril");
    assert_number(state_of(call.cf).participants, 3);
}

/* Steps 3a, 3c and 3d. */
TEST(an_authorised_cancellation_tells_participants_and_other_members)
{
    struct call call = in_peril();
    reinvite(call.cf, call.dispatch, CANCEL);
    assert_decision(call.cf, "reinvite", "10.1.1.4.8");
    assert_step(call.cf, "10.1.1.4.8", "3");
    assert_condition(call.cf, "normal");
    assert_sends(call.cf, "INVITE INVITE MESSAGE 200");
    assert_indicators(sent_to(call.cf, "MESSAGE", LADDER1), "imminentperil=false");
    const struct sip *told = sent_on(call.cf, "INVITE", call.engine1);
    assert_header(told, "Resource-Priority", NORMAL_PRIORITY);
    assert_indicators(told, "emergency=false imminentperil=false");

    answer(call.cf, told); /* 3c ii */
    assert_sends(call.cf, "ACK");
    assert_text(media_action(call.cf, "update")->user, ENGINE1);
    assert_number(media_action(call.cf, "update")->priority, MCPTT_PRIORITY_NORMAL);
}

/* Step 3b. */
TEST(the_cache_is_emptied_when_the_peril_ends)
{
    struct call call = in_peril();
    reinvite(call.cf, call.dispatch, CANCEL);
    settle(call.cf);
    reinvite(call.cf, call.engine2, RAISE);
    settle(call.cf);
    reinvite(call.cf, call.engine1, RAISE);
    assert_sends(call.cf, "MESSAGE MESSAGE MESSAGE 200");
}

/* Step 3, its condition. */
TEST(a_cancellation_with_no_peril_in_progress_is_only_answered)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.dispatch, CANCEL);
    assert_reason(call.cf, "unchanged");
    assert_sends(call.cf, "200");
}

/* Steps 4 to 8. */
TEST(the_sender_gets_a_200_after_the_media_plane_is_told)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.engine1, RAISE);
    const struct sip *ok = sent(call.cf, "200");
    assert_sdp(ok, "m=audio 20004 RTP/AVP 97");
    assert_header_has(ok, "Supported", "norefersub");
    assert_header_has(ok, "Supported", "tdialog");
    assert_number(media_action(call.cf, "update")->priority, MCPTT_PRIORITY_IMMINENT_PERIL);
    assert_contains(strstr(describe(call.cf->decision), "media update"), "SIP/2.0 200");
}

/* Note 1; 10.1.1.4.7 step 4. */
TEST(imminent_peril_needs_the_permission_of_the_user_and_of_the_group)
{
    struct call calls[] = {call_on(fireground()),
                           call_on(FIREGROUND_WITH(.allow = MCPTT_ALLOW_EMERGENCY_CALL))};
    forbid(calls[0].cf, ENGINE1, MCPTT_ALLOW_IMMINENT_PERIL_CALL);
    for (size_t i = 0; i < LENGTH(calls); i++) {
        reinvite(calls[i].cf, calls[i].engine1, RAISE " mcptt-calling-user-id=" DISPATCH);
        assert_rejected(calls[i].cf, 403, 0);
        assert_indicators(sent(calls[i].cf, "403"), "imminentperil=false");
        assert_condition(calls[i].cf, "normal");
    }
}

/* 6.3.3.1.7. */
TEST(a_call_may_begin_in_imminent_peril)
{
    struct party *cf = fireground();
    receive(cf, CALL(ENGINE1, .info = RAISE, .headers = PRIORITY(PERIL_PRIORITY)));
    assert_sends(cf, "INVITE INVITE INVITE");
    assert_indicators(sent(cf, "INVITE"), "imminentperil=true");
    assert_header(sent(cf, "INVITE"), "Resource-Priority", PERIL_PRIORITY);
    assert_condition(cf, "imminent-peril");
}
