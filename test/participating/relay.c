/* INFO, MESSAGE and UPDATE within a call, and emergency alerts outside one. */
#include "participating/flows.h"

#define PACKAGE "Info-Package: g.3gpp.mcptt-info"
#define ALERT "alert-ind=true mcptt-request-uri=" FIREGROUND
#define NOTICE "alert-ind=true mcptt-calling-group-id=" FIREGROUND " " TO_ENGINE1
#define FROM_USER(...) REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC, __VA_ARGS__)

/* 6.3.3.1.18, on its way. */
TEST(an_info_reaches_the_client_on_demand_and_in_its_session)
{
    for (int pre_established = 0; pre_established <= 1; pre_established++) {
        struct party *pf = participating();
        struct call call = pre_established ? call_in_pre_established(pf, GROUP_CALL)
                                           : originating_call(pf, CALL_GROUP);
        const char *request =
            WITHIN(call.focus, "INFO", .headers = PACKAGE, .info = "alert-ind=false");
        receive(pf, request);
        assert_decision(pf, "forward", "6.3.2.2.9");
        const struct sip *relayed = sent(pf, "INFO");
        assert_same_dialog(relayed, call.client);
        assert_header(relayed, "Info-Package", "g.3gpp.mcptt-info");
        assert_info(relayed, "alert-ind", "false");
        receive(pf, RESPONSE(relayed, 469, .headers = "Recv-Info: other"));
        assert_number(sent(pf, "469")->cseq, parsed(request)->cseq);
        assert_header(sent(pf, "469"), "Recv-Info", "other");
        receive(pf, RESPONSE(relayed, 469));
        assert_verdict(pf, "ignore");
    }
}

TEST(requests_from_the_client_are_answered_each_by_its_own_response)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    receive(pf, WITHIN(call.client, "INFO", .info = "mcptt-calling-user-id=" DISPATCH));
    const struct sip *first = sent(pf, "INFO");
    assert_info(first, "mcptt-calling-user-id", ENGINE1);
    receive(pf, WITHIN(call.client, "MESSAGE", .part_type = "text/plain", .part = "hello"));
    assert_text(part(sent(pf, "MESSAGE"), "plain"), "hello");
    receive(pf, RESPONSE(sent(pf, "MESSAGE"), 202));
    assert_text(sent(pf, "200")->method, "MESSAGE");
    receive(pf, RESPONSE(first, 200));
    assert_text(sent(pf, "200")->method, "INFO");
}

TEST(a_request_under_way_is_answered_when_the_call_ends)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    receive(pf, WITHIN(call.focus, "INFO"));
    receive(pf, WITHIN(call.client, "BYE"));
    assert_sends(pf, "200 487 BYE");
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(a_request_under_way_is_answered_when_its_session_turns_out_lost)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    const struct sip *reinvite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, RESPONSE(reinvite, 180));
    receive(pf, WITHIN(sent(pf, "180"), "INFO"));
    const struct sip *invite = pass_on(pf, RESPONSE(reinvite, 481));
    assert_text(sent(pf, "487")->method, "INFO");
    hang_up(pf, client_answers(pf, invite));
    assert_nothing_left(pf);
}

TEST(an_early_request_is_answered_when_the_call_fails)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_CLIENT());
    receive(pf, RESPONSE(invite, 180));
    receive(pf, WITHIN(invite, "INFO"));
    receive(pf, RESPONSE(invite, 486));
    assert_sends(pf, "486 487");
    assert_nothing_left(pf);
}

TEST(an_info_that_times_out_ends_the_call)
{
    struct party *pf = participating();
    receive(pf, WITHIN(terminating_call(pf, PRIVATE_CALL).focus, "INFO"));
    time_out(pf, sent(pf, "INFO"));
    assert_sends(pf, "408 BYE BYE");
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(an_info_cannot_go_to_a_client_that_has_not_answered)
{
    struct party *pf = participating();
    receive(pf, FROM_FOCUS());
    receive(pf, WITHIN(sent(pf, "183"), "INFO"));
    assert_rejected(pf, 491, 0);
}

/* RFC 3311. */
TEST(an_update_with_an_offer_goes_through)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    receive(pf, WITHIN(call.focus, "UPDATE", .sdp = PCMU_SDP));
    assert_rejected(pf, 488, 0);
    receive(pf, WITHIN(call.focus, "UPDATE", .sdp = SDP(31000)));
    const struct sip *update = sent(pf, "UPDATE");
    assert_sdp(update, "m=audio 20004 RTP/AVP 97");
    receive(pf, WITHIN(call.client, "UPDATE", .sdp = CLIENT_SDP));
    assert_rejected(pf, 491, 0);
    receive(pf, WITHIN(call.focus, "UPDATE", .sdp = FOCUS_SDP));
    assert_rejected(pf, 500, 0);
    receive(pf, RESPONSE(update, 200, .sdp = CLIENT_SDP));
    assert_sdp(sent(pf, "200"), "m=audio 20000 RTP/AVP 97");
    assert_media(pf, "update");
    assert_number(media_action(pf, "update")->remote_speech_port, 31000);

    receive(pf, WITHIN(call.client, "UPDATE", .sdp = SDP(41000)));
    receive(pf, RESPONSE(sent(pf, "UPDATE"), 488));
    assert_sends(pf, "488");
    assert_media(pf, "");
    receive(pf, WITHIN(call.client, "INVITE", .sdp = CLIENT_SDP));
    assert_sends(pf, "INVITE");
}

TEST(an_update_without_an_offer_does_not_get_the_invites_answer)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    receive(pf, WITHIN(sent(pf, "183"), "UPDATE", .info = "alert-ind=false"));
    assert_text(part(sent(pf, "200"), "sdp"), NULL);
    assert_sdp(client_answers(pf, invite), "m=audio 20000 RTP/AVP 97");
}

/* 6.3.3.1.8, on its way. */
TEST(an_early_update_brings_the_right_priority_to_the_caller)
{
    struct party *pf = participating();
    const struct sip *invite =
        pass_on(pf, FROM_CLIENT(.info = JOIN_CHAT, .headers = "Supported: 100rel"));
    assert_header_has(invite, "Supported", "100rel");
    receive(pf, RESPONSE(invite, 183, .sdp = FOCUS_SDP, .headers = "Require: 100rel\nRSeq: 1"));
    assert_sends(pf, "PRACK 183");
    assert_sdp(sent(pf, "183"), "m=audio 20000 RTP/AVP 97");
    receive(pf, prack_of(sent(pf, "183")));
    receive(pf, WITHIN(invite, "UPDATE", .sdp = FOCUS_SDP, .headers = "Resource-Priority: a.1"));
    assert_header(sent(pf, "UPDATE"), "Resource-Priority", "a.1");
    receive(pf, RESPONSE(sent(pf, "UPDATE"), 200, .sdp = CLIENT_SDP));
    assert_sdp(sent(pf, "200"), "m=audio 20004 RTP/AVP 97");
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS));
    assert_sends(pf, "ACK 200");
    assert_media(pf, "start start");
    assert_number(media_nth(pf, "start", 1)->remote_speech_port, 40000);
}

TEST(an_early_update_ends_here_if_the_caller_cannot_take_one)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.info = JOIN_CHAT));
    receive(pf, RESPONSE(invite, 183, .sdp = FOCUS_SDP, .headers = "Require: 100rel\nRSeq: 1"));
    receive(pf, WITHIN(invite, "UPDATE", .sdp = FOCUS_SDP));
    assert_sends(pf, "200");
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS));
    assert_sdp(sent(pf, "200"), "m=audio 20000 RTP/AVP 97");
}

/* 12.1.2.1. */
TEST(an_alert_goes_to_the_controlling_function_in_the_users_name)
{
    struct party *pf = participating();
    const char *request = FROM_USER(.info = ALERT " mcptt-calling-user-id=" DISPATCH,
                                    .headers = ACCEPT_CONTACT, WITH_LOCATION);
    receive(pf, request);
    assert_decision(pf, "forward", "12.1.2.1");
    const struct sip *alert = sent(pf, "MESSAGE");
    assert_text(alert->uri, CONTROLLING);
    assert_info(alert, "mcptt-calling-user-id", ENGINE1);
    assert_header(alert, "P-Asserted-Service", ICSI);
    assert_header_has(alert, "Accept-Contact", ICSI_TAG);
    assert_text(part(alert, LOCATION_PART), LOCATION);
    receive(pf, request);
    assert_reason(pf, "retransmission");
    receive(pf, RESPONSE(alert, 403, .info = "alert-ind=false"));
    assert_decision(pf, "forward", "12.1.2.1");
    assert_info(sent(pf, "403"), "alert-ind", "false");
    assert_nothing_left(pf);
}

TEST(a_cancellation_keeps_whose_alert_it_is)
{
    struct party *pf = participating();
    receive(pf, FROM_USER(.info = "alert-ind=false originated-by=" LADDER1
                                  " mcptt-request-uri=" FIREGROUND));
    assert_info(sent(pf, "MESSAGE"), "originated-by", LADDER1);
}

TEST(an_alert_is_checked)
{
    struct party *pf = participating();
    receive(pf, REQUEST("MESSAGE", ORIGINATING, .info = ALERT));
    assert_rejected(pf, 404, 141);
    receive(pf, FROM_USER(.info = "alert-ind=true"));
    assert_rejected(pf, 404, 142);
    receive(pf, FROM_USER(.info = "alert-ind=true mcptt-request-uri=fireground"));
    assert_rejected(pf, 404, 142);
    receive(pf, FROM_USER(.info = "mcptt-request-uri=" FIREGROUND));
    assert_rejected(pf, 403, 100);
    pf->context.overloaded = true;
    receive(pf, FROM_USER(.info = ALERT));
    assert_rejected(pf, 500, 0);
    pf->config.options = MCPTT_OPTION_EXEMPT_PRIORITY_CALLS;
    receive(pf, FROM_USER(.info = ALERT));
    assert_sends(pf, "MESSAGE");
}

TEST(an_accepted_alert_affiliates_within_the_limit)
{
    struct party *pf = participating();
    set_group(pf, (mcptt_group_config){.id = FIREGROUND, .type = MCPTT_CALL_PREARRANGED});
    set_member(pf, (mcptt_member){.mcptt_id = ENGINE1});
    for (int status = 200; status <= 403; status += 203) {
        receive(pf, FROM_USER(.info = ALERT));
        receive(pf, RESPONSE(sent(pf, "MESSAGE"), status));
        assert_indications(pf, status == 200 ? "implicit-affiliation" : "");
    }
    pf->user.flags = MCPTT_USER_AT_AFFILIATION_LIMIT;
    receive(pf, FROM_USER(.info = ALERT));
    assert_rejected(pf, 486, 102);
}

/* 12.1.2.2. */
TEST(a_notice_or_receipt_goes_to_the_users_public_identity)
{
    const char *infos[] = {NOTICE, "alert-ind=true alert-ind-rcvd=true mcptt-request-uri=" ENGINE1};
    struct party *pf = participating();
    for (size_t i = 0; i < LENGTH(infos); i++) {
        receive(pf, REQUEST("MESSAGE", TERMINATING, .from = CONTROLLING, .info = infos[i],
                            WITH_LOCATION));
        assert_decision(pf, "forward", i ? "12.1.2.3" : "12.1.2.2");
        const struct sip *notice = sent(pf, "MESSAGE");
        assert_text(notice->uri, ENGINE1_PUBLIC);
        assert_header(notice, "P-Asserted-Identity", "<" CONTROLLING ">");
        assert_info(notice, "alert-ind", "true");
        assert_text(part(notice, LOCATION_PART), LOCATION);
        time_out(pf, notice);
        assert_sends(pf, "408");
        assert_nothing_left(pf);
    }
    pf->user.public_id = NULL;
    receive(pf, REQUEST("MESSAGE", TERMINATING, .info = NOTICE));
    assert_rejected(pf, 404, 0);
}

TEST(requests_that_wait_are_bounded)
{
    struct party *pf = participating();
    pf->config.max_dialogs = 1;
    receive(pf, FROM_USER(.info = ALERT));
    receive(pf, FROM_USER(.info = ALERT));
    assert_rejected(pf, 500, 0);
}
