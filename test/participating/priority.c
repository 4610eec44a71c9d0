/* A call for help passes the participating function, and keeps its priority there. */
#include "participating/flows.h"

#define IN_EMERGENCY "Resource-Priority: " EMERGENCY_PRIORITY "\n"
#define TO_GROUP "mcptt-request-uri=" FIREGROUND

TEST(a_refused_emergency_call_still_raises_its_alert)
{
    struct party *pf = participating();
    pf->user.allow &= ~(uint64_t)MCPTT_ALLOW_PREARRANGED_CALL;
    receive(pf,
            FROM_CLIENT(.info = CALL_GROUP " emergency-ind=true alert-ind=true", WITH_LOCATION));
    assert_rejected(pf, 403, 109);
    assert_info(sent(pf, "403"), "alert-ind", "true");
    const struct sip *alert = sent(pf, "MESSAGE");
    assert_text(alert->uri, CONTROLLING);
    assert_info(alert, "alert-ind", "true");
    assert_info(alert, "mcptt-calling-user-id", ENGINE1);
    assert_text(part(alert, LOCATION_PART), LOCATION);
    receive(pf, RESPONSE(alert, 200));
    assert_sends(pf, "");
}

TEST(a_call_for_help_passes_the_users_limit_if_it_is_allowed)
{
    const char *const values[] = {CALL_GROUP " emergency-ind=true",
                                  CALL_GROUP " emergency-ind=true alert-ind=true",
                                  CALL_GROUP " imminentperil-ind=true"};
    for (size_t i = 0; i < LENGTH(values); i++) {
        struct party *pf = participating();
        pf->user.max_group_calls = 1;
        originating_call(pf, JOIN_CHAT);
        receive(pf, FROM_CLIENT(.info = values[i]));
        assert_sends(pf, "INVITE");
        pf->user.allow = MCPTT_ALLOW_PREARRANGED_CALL;
        pf->user.flags = MCPTT_USER_SEPARATE_RIGHTS;
        receive(pf, FROM_CLIENT(.info = values[i]));
        assert_rejected(pf, 486, 103);
    }
}

TEST(a_cancellation_by_message_goes_to_the_controlling_function)
{
    const char *const values[] = {TO_GROUP " emergency-ind=false",
                                  TO_GROUP " imminentperil-ind=false"};
    for (size_t i = 0; i < LENGTH(values); i++) {
        struct party *pf = participating();
        receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC, .info = values[i]));
        assert_info(sent(pf, "MESSAGE"), "mcptt-calling-user-id", ENGINE1);
        receive(pf, RESPONSE(sent(pf, "MESSAGE"), 403));
        assert_sends(pf, "403");
    }
}

TEST(under_overload_an_emergency_can_be_rejoined_and_cancelled_if_it_is_exempt)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL " emergency-ind=true");
    hang_up(pf, call.client);
    const char *identity = header_uri(call.client, "Contact");
    pf->context.overloaded = true;
    receive(pf, invite_from_client(identity, FIELDS()));
    assert_rejected(pf, 500, 0);
    pf->config.options = MCPTT_OPTION_EXEMPT_PRIORITY_CALLS;
    const struct sip *ok = focus_answers(pf, pass_on(pf, invite_from_client(identity, FIELDS())));
    receive(pf, WITHIN(ok, "INVITE", .sdp = CLIENT_SDP, .info = "emergency-ind=false"));
    assert_sends(pf, "INVITE");
    receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC,
                        .info = TO_GROUP " emergency-ind=false"));
    assert_sends(pf, "MESSAGE");
    receive(pf, FROM_CLIENT(.info = JOIN_CHAT " emergency-ind=false"));
    assert_rejected(pf, 500, 0);
}

TEST(every_request_and_media_action_of_a_call_that_is_entered_in_an_emergency_has_its_priority)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.headers = IN_EMERGENCY));
    assert_number(media_action(pf, "reserve")->priority, MCPTT_PRIORITY_EMERGENCY);
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
    assert_header(sent(pf, "ACK"), "Resource-Priority", EMERGENCY_PRIORITY);
    assert_number(media_nth(pf, "start", 0)->priority, MCPTT_PRIORITY_EMERGENCY);
    assert_number(media_nth(pf, "start", 1)->priority, MCPTT_PRIORITY_EMERGENCY);
    const struct sip *ok = sent(pf, "200");
    receive(pf, ack_of(ok));
    receive(pf, WITHIN(ok, "INFO", .headers = "Info-Package: g.3gpp.mcptt-info", .info = TO_GROUP));
    assert_header(sent(pf, "INFO"), "Resource-Priority", EMERGENCY_PRIORITY);
    receive(pf, WITHIN(ok, "BYE"));
    assert_header(sent(pf, "BYE"), "Resource-Priority", EMERGENCY_PRIORITY);
    assert_number(media_action(pf, "release")->priority, MCPTT_PRIORITY_EMERGENCY);
}

/* 6.3.3.1.18. */
TEST(an_info_that_makes_the_call_an_emergency_reaches_the_media_plane)
{
    struct party *pf = participating();
    struct call call = originating_call(pf, CALL_GROUP " imminentperil-ind=true");
    receive(pf, WITHIN(call.focus, "INFO", .headers = "Info-Package: g.3gpp.mcptt-info",
                       .info = "emergency-ind=true imminentperil-ind=false"));
    assert_media(pf, "update update");
    assert_number(media_action(pf, "update")->priority, MCPTT_PRIORITY_EMERGENCY);
}

TEST(an_upgrade_waits_for_the_functions_own_refresh)
{
    struct party *pf = participating();
    struct call call = originating_call(pf, CALL_GROUP);
    expire(pf, "session-refresh");
    const struct sip *refresh = sent(pf, "INVITE");
    assert_same_dialog(refresh, call.focus);
    receive(pf, WITHIN(call.client, "INVITE", .sdp = CLIENT_SDP, .info = "emergency-ind=true"));
    assert_reason(pf, "deferred");
    assert_sends(pf, "");
    receive(pf, RESPONSE(refresh, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
    assert_sends(pf, "ACK INVITE");
    assert_info(sent(pf, "INVITE"), "emergency-ind", "true");
    assert_header(sent(pf, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);
    assert_same_dialog(focus_answers(pf, sent(pf, "INVITE")), call.client);
}

TEST(an_upgrade_that_is_cancelled_while_it_waits_is_never_sent)
{
    struct party *pf = participating();
    struct call call = originating_call(pf, CALL_GROUP);
    expire(pf, "session-refresh");
    const struct sip *refresh = sent(pf, "INVITE");
    const char *upgrade =
        WITHIN(call.client, "INVITE", .sdp = CLIENT_SDP, .info = "emergency-ind=true");
    receive(pf, upgrade);
    receive(pf, cancel_of(upgrade));
    assert_sends(pf, "200 487");
    receive(pf, RESPONSE(refresh, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
    assert_sends(pf, "ACK");
}

TEST(a_refresh_that_was_put_off_by_a_relayed_reinvite_follows_its_failure)
{
    struct party *pf = participating();
    struct call call = originating_call(pf, CALL_GROUP);
    const struct sip *relayed = pass_on(pf, WITHIN(call.focus, "INVITE", .contact = FOCUS,
                                                   .sdp = FOCUS_SDP, .info = "emergency-ind=true"));
    expire(pf, "session-refresh");
    assert_sends(pf, "");
    receive(pf, RESPONSE(relayed, 488));
    assert_sends(pf, "488 INVITE");
    assert_same_dialog(sent(pf, "INVITE"), call.focus);
}
