/* Calls on demand, and MESSAGEs, between peers that send only what the text requires. */
#include "participating/flows.h"

#define REPORT                                                                                     \
    "<location-info xmlns=\"urn:3gpp:ns:mcpttLocationInfo:1.0\"><Report/></location-info>"
#define WITH_REPORT .part_type = "application/" LOCATION_PART, .part = REPORT
#define CALL_DISPATCH .info = "session-type=private", .list = DISPATCH
#define URGENT "Resource-Priority: " EMERGENCY_PRIORITY

static const char *location_in(const struct sip *message)
{
    return part(message, LOCATION_PART);
}

TEST(clause_6_3_2_1_3_step_9_a_position_goes_on_only_with_the_permission)
{
    struct party *pf = participating();
    pf->user.may = 0;
    assert_text(location_in(pass_on(pf, FROM_CLIENT(CALL_DISPATCH, WITH_REPORT))), NULL);
    assert_text(location_in(pass_on(pf, refer_by_list(PRE_ESTABLISH(pf),
                                                      with_body(STATION, "session-type=chat"),
                                                      FIELDS(WITH_REPORT)))),
                NULL);
    pf->user.may = MCPTT_MAY_SEND_LOCATION_WHEN_TALKING;
    assert_text(location_in(pass_on(pf, FROM_CLIENT(CALL_DISPATCH, WITH_REPORT))), REPORT);
    assert_text(location_in(pass_on(pf, FROM_CLIENT(CALL_DISPATCH, WITH_LOCATION))), NULL);
    assert_text(location_in(pass_on(pf, refer_by_list(PRE_ESTABLISH(pf),
                                                      with_body(STATION, "session-type=chat"),
                                                      FIELDS(WITH_REPORT)))),
                REPORT);
}

TEST(a_group_call_on_demand_and_a_call_for_help_keep_their_position)
{
    struct party *pf = participating();
    pf->user.may = 0;
    assert_text(location_in(pass_on(pf, FROM_CLIENT(WITH_REPORT))), REPORT);
    assert_text(location_in(pass_on(pf, FROM_CLIENT(.info = "session-type=private "
                                                            "emergency-ind=true alert-ind=false",
                                                    .list = DISPATCH, WITH_REPORT))),
                REPORT);
}

TEST(clause_10_1_1_3_1_1_step_9_a_known_position_goes_with_a_floor_request)
{
    struct party *pf = participating();
    const mcptt_event known = {.location = {REPORT, strlen(REPORT)}};
    const char *asks_for_floor = replaced(CLIENT_SDP, "=5", "=5;mc_implicit_request");
    pf->user.may = MCPTT_MAY_SEND_LOCATION_WHEN_TALKING;
    receive_as(pf, FROM_CLIENT(.sdp = asks_for_floor), known);
    assert_text(location_in(sent(pf, "INVITE")), REPORT);
    receive_as(pf, FROM_CLIENT(), known);
    assert_text(location_in(sent(pf, "INVITE")), NULL);
    pf->user.may = 0;
    receive_as(pf, FROM_CLIENT(.sdp = asks_for_floor), known);
    assert_text(location_in(sent(pf, "INVITE")), NULL);
}

TEST(clause_6_3_2_1_1_1_the_clients_floor_ssrc_does_not_go_with_our_address)
{
    struct party *pf = participating();
    assert_sdp(pass_on(pf, FROM_CLIENT(.sdp = replaced(CLIENT_SDP, "=5", "=5;mc_floor_ssrc=77"))),
               "a=fmtp:MCPTT mc_queueing;mc_priority=5");
}

TEST(clause_11_1_1_3_1_1_step_11A_comes_before_step_12)
{
    struct party *pf = participating();
    pf->user.allow &= ~(uint64_t)MCPTT_ALLOW_FIRST_TO_ANSWER_CALL;
    pf->user.private_callees = (const char *const[]){LADDER1, NULL};
    receive(pf, FROM_CLIENT(.info = "session-type=first-to-answer", .list = DISPATCH "|" ENGINE2));
    assert_rejected(pf, 403, 156);
    assert_step(pf, "11.1.1.3.1.1", "11A");
}

TEST(clause_11_1_1_3_2_step_7_comes_before_step_7a)
{
    struct party *pf = participating();
    pf->user.public_id = NULL;
    pf->user.answer_mode = MCPTT_ANSWER_UNKNOWN;
    receive(pf, FROM_FOCUS());
    assert_rejected(pf, 404, 0);
    assert_step(pf, "11.1.1.3.2", "7");
}

TEST(a_private_call_may_have_the_emergency_priority_without_the_indicator)
{
    struct party *pf = participating();
    assert_header(pass_on(pf, FROM_CLIENT(CALL_DISPATCH, .headers = URGENT)), "Resource-Priority",
                  EMERGENCY_PRIORITY);
    assert_header(pass_on(pf, FROM_FOCUS(.headers = URGENT)), "Resource-Priority",
                  EMERGENCY_PRIORITY);
    assert_number(media_action(pf, "reserve")->priority, MCPTT_PRIORITY_EMERGENCY);
}

TEST(clauses_6_3_2_2_5_2_and_6_3_2_2_6_2_both_answer_modes_name_the_chosen_mode)
{
    struct party *pf = participating();
    const struct sip *invite =
        pass_on(pf, FROM_FOCUS(.headers = "Priv-Answer-Mode: Manual\nAnswer-Mode: Auto"));
    assert_header(invite, "Priv-Answer-Mode", "Manual");
    assert_header(invite, "Answer-Mode", "Manual");
    invite = pass_on(pf, FROM_FOCUS(.headers = "Priv-Answer-Mode: Auto\n" MANUAL));
    assert_header(invite, "Priv-Answer-Mode", "Auto");
    assert_header(invite, "Answer-Mode", NULL);
    pf->user.answer_mode = MCPTT_ANSWER_MANUAL; /* 6.3.2.2.6.2 step 5 */
    assert_header(pass_on(pf, FROM_FOCUS(.headers = "Priv-Answer-Mode: Manual")), "Answer-Mode",
                  "Manual");
}

TEST(clause_6_3_2_2_5_2_step_1b_the_183_of_ambient_listening_is_silent)
{
    struct party *pf = with_further_calls(participating());
    receive(pf, FROM_FOCUS(.headers = "Priv-Answer-Mode: Auto",
                           .info = "session-type=ambient-listening "
                                   "ambient-listening-type=remote-init " TO_ENGINE1));
    assert_header(sent(pf, "183"), "Alert-Info", "<file:///dev/null>");
}

TEST(clauses_6_3_2_1_6_and_6_3_2_2_8_1_a_bye_keeps_its_body)
{
    struct party *pf = participating();
    pf->opaque_info = true;
    const char *body = "release-reason=some-later-reason mcptt-calling-user-id=" DISPATCH;
    receive(pf, WITHIN(terminating_call(pf, PRIVATE_CALL).client, "BYE", .info = body));
    assert_info(sent(pf, "BYE"), "release-reason", "some-later-reason");
    assert_info(sent(pf, "BYE"), "mcptt-calling-user-id", ENGINE1);
    receive(pf, WITHIN(terminating_call(pf, PRIVATE_CALL).focus, "BYE", .info = body));
    assert_info(sent(pf, "BYE"), "release-reason", "some-later-reason");
    assert_info(sent(pf, "BYE"), "mcptt-calling-user-id", DISPATCH);
}

TEST(clause_10_1_1_3_1_3_step_4_every_reinvite_names_its_sender)
{
    struct party *pf = participating();
    struct call call = originating_call(pf, CALL_GROUP);
    assert_info(pass_on(pf, WITHIN(call.client, "INVITE", .sdp = SDP(41000))),
                "mcptt-calling-user-id", ENGINE1);
}

TEST(clause_10_1_1_3_6_a_reinvite_need_name_no_group_or_user)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    const struct sip *reinvite = pass_on(
        pf, WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP, .info = "imminentperil-ind=true"));
    assert_info(reinvite, "imminentperil-ind", "true");
    assert_same_dialog(client_answers(pf, reinvite), call.focus);
}

TEST(clauses_11_1_1_3_1_3_and_11_1_1_3_3_a_private_reinvite_needs_a_binding)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    receive(pf, WITHIN(call.client, "INVITE", .sdp = CLIENT_SDP,
                       .headers = "P-Asserted-Identity: <" DISPATCH_PUBLIC ">"));
    assert_rejected(pf, 404, 141);
    receive(pf,
            WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP, .info = "mcptt-request-uri=" ENGINE2));
    assert_rejected(pf, 404, 0);
    assert_step(pf, "11.1.1.3.3", "3");
    receive(pf, WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP, .info = "emergency-ind=false"));
    assert_sends(pf, "INVITE");
}

TEST(clause_12_1_2_1_step_3_a_cancellation_affiliates_but_passes_the_limit)
{
    for (int at_limit = 0; at_limit < 2; at_limit++) {
        struct party *pf = participating();
        set_group(pf, (mcptt_group_config){.id = FIREGROUND, .type = MCPTT_CALL_PREARRANGED});
        set_member(pf, (mcptt_member){.mcptt_id = ENGINE1});
        pf->user.flags |= at_limit ? MCPTT_USER_AT_AFFILIATION_LIMIT : 0;
        receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC,
                            .info = "mcptt-request-uri=" FIREGROUND " emergency-ind=false"));
        receive(pf, RESPONSE(sent(pf, "MESSAGE"), 200));
        assert_sends(pf, "200");
        assert_indications(pf, at_limit ? "" : "implicit-affiliation");
    }
}

TEST(clause_12_1_2_3_a_receipt_names_no_group_even_at_a_shared_identity)
{
    static const char *const receipts[] = {"alert-ind=true alert-ind-rcvd=true",
                                           "emergency-ind=false emergency-ind-rcvd=true"};
    for (size_t i = 0; i < LENGTH(receipts); i++) {
        struct party *pf = participating();
        pf->config.terminating = ORIGINATING;
        pf->opaque_info = true;
        receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = CONTROLLING, .headers = ACCEPT_CONTACT,
                            .info = text("mcptt-request-uri=" ENGINE1 " %s", receipts[i])));
        assert_decision(pf, "forward", "12.1.2.3");
        assert_text(sent(pf, "MESSAGE")->uri, ENGINE1_PUBLIC);
        assert_contains(part(sent(pf, "MESSAGE"), INFO_PART), "-ind-rcvd");
    }
}

TEST(a_call_back_in_a_private_emergency_passes_the_limit_on_calls)
{
    struct party *pf = participating();
    pf->user.max_private_calls = 1;
    terminating_call(pf, PRIVATE_CALL);
    receive(pf, FROM_CLIENT(CALL_DISPATCH));
    assert_rejected(pf, 486, 124);
    receive(pf, FROM_CLIENT(CALL_DISPATCH, .headers = URGENT));
    assert_sends(pf, "INVITE");
}

TEST(a_private_cancellation_that_the_client_refuses_leaves_the_priority)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL " emergency-ind=true");
    const struct sip *reinvite =
        pass_on(pf, WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP, .info = "emergency-ind=false"));
    receive(pf, RESPONSE(reinvite, 491));
    assert_media(pf, "");
    receive(pf, WITHIN(call.focus, "BYE"));
    assert_header(sent(pf, "BYE"), "Resource-Priority", EMERGENCY_PRIORITY);
}

TEST(clause_12_1_2_1_the_focus_judges_a_message_with_only_an_emergency)
{
    struct party *pf = participating();
    receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC,
                        .info = "mcptt-request-uri=" FIREGROUND " emergency-ind=true"));
    assert_info(sent(pf, "MESSAGE"), "emergency-ind", "true");
}
