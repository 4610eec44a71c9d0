/* 10.1.2.4.1 against a peer that follows the text. */
#include "controlling/literal.h"

#define RELIABLY(values, priority) .info = (values), .headers = "Supported: 100rel\n" priority

/* DISPATCH and ENGINE1 have joined. */
static struct call chat_with(mcptt_group_config config)
{
    config.type = MCPTT_CALL_CHAT;
    struct call call = {.cf = fireground_with(config)};
    call.dispatch = join(call.cf, CHAT(DISPATCH));
    call.engine1 = join(call.cf, CHAT(ENGINE1));
    return call;
}

static struct call chat(void)
{
    return chat_with((mcptt_group_config){0});
}

/* Takes the 183 just sent through 6.3.3.1.8, up to the ACK of the 200. */
static void assert_corrected(struct party *cf, const char *priority)
{
    const struct sip *progress = sent(cf, "183");
    assert_decision(cf, "accept", "6.3.3.1.8");
    assert_header(progress, "Require", "100rel");
    assert_sdp(progress, "c=IN IP4 " OWN_ADDRESS);
    assert_null(settle(cf));
    receive(cf, prack_of(progress));
    assert_sends(cf, "200 UPDATE");
    assert_header(sent(cf, "UPDATE"), "Resource-Priority", priority);
    receive(cf, RESPONSE(sent(cf, "UPDATE"), 200, .sdp = SDP(40000)));
    assert_media(cf, "update");
    assert_text(part(settle(cf), "sdp"), NULL);
    assert_sends(cf, "");
}

TEST(clause_6_3_3_1_7_step_1_the_invitations_copy_the_callers_answer_mode_and_body)
{
    struct party *cf = FIREGROUND_WITH(.type = MCPTT_CALL_CHAT);
    receive(cf, CHAT(ENGINE1, .headers = "Priv-Answer-Mode: Auto\n" PRIORITY(EMERGENCY_PRIORITY),
                     .info = "emergency-ind=true alert-ind=false functional-alias-URI=" STATION));
    const struct sip *invite = sent_to(cf, "INVITE", LADDER1);
    assert_header(invite, "Priv-Answer-Mode", "Auto");
    assert_info(invite, "functional-alias-URI", STATION);
    assert_info(invite, "mcptt-client-id", NULL);
    assert_indicators(invite, "emergency=true alert=false");
}

TEST(clause_6_3_3_1_7_step_6d_an_upgrade_from_imminent_peril_ends_it_in_the_invitations)
{
    struct call call = chat();
    receive(call.cf, REINVITE(call.engine1, RAISES_PERIL));
    const struct sip *refused = sent_to(call.cf, "INVITE", LADDER1);
    answer(call.cf, sent_on(call.cf, "INVITE", call.dispatch));
    receive(call.cf, RESPONSE(refused, 486));
    receive(call.cf,
            REINVITE(call.dispatch, .headers = "Answer-Mode: Auto\n" PRIORITY(EMERGENCY_PRIORITY),
                     .info = "emergency-ind=true alert-ind=false later-feature=kept"));
    const struct sip *invite = sent_to(call.cf, "INVITE", LADDER1);
    assert_indicators(invite, "emergency=true alert=false imminentperil=false");
    assert_info(invite, "mcptt-calling-user-id", DISPATCH);
    assert_info(invite, "later-feature", "kept");
    assert_header(invite, "Answer-Mode", "Auto");
}

TEST(clause_10_1_2_4_1_1_step_10_the_media_is_checked_after_the_group_and_the_priority)
{
    struct party *cf = FIREGROUND_WITH(.type = MCPTT_CALL_CHAT);
    const char *unknown_codec = replaced(SDP(30000), "AMR-WB", "X");
    receive(cf, CHAT(STRANGER, .sdp = unknown_codec));
    assert_rejected(cf, 403, 116);
    receive(cf, CHAT(ENGINE1, .sdp = unknown_codec, .headers = PRIORITY(EMERGENCY_PRIORITY)));
    assert_step(cf, "10.1.2.4.1.1", "9");
    receive(cf, CHAT(ENGINE1, .sdp = unknown_codec));
    assert_rejected(cf, 488, 0);
}

TEST(clause_10_1_2_4_1_1_step_14b_a_further_users_message_has_no_alert_ind)
{
    struct call call = chat();
    receive(call.cf, REINVITE(call.engine1, RAISES_EMERGENCY));
    receive(call.cf, CHAT(LADDER1, RAISES_EMERGENCY));
    assert_step(call.cf, "10.1.2.4.1.1", "14b");
    assert_indicators(sent_to(call.cf, "MESSAGE", DISPATCH), "emergency=true");
}

TEST(clause_10_1_2_4_1_2_steps_4a_and_6a_correct_the_resource_priority)
{
    struct call call = chat();
    receive(call.cf, REINVITE(call.engine1, RELIABLY("emergency-ind=true alert-ind=false", "")));
    assert_condition(call.cf, "emergency");
    assert_corrected(call.cf, EMERGENCY_PRIORITY);
    receive(call.cf,
            REINVITE(call.engine1, RELIABLY("emergency-ind=false", PRIORITY(EMERGENCY_PRIORITY))));
    assert_condition(call.cf, "normal");
    assert_corrected(call.cf, NORMAL_PRIORITY);
}

TEST(clause_10_1_2_4_1_3_steps_2a_and_4a_correct_the_resource_priority)
{
    struct call call = chat();
    receive(call.cf,
            REINVITE(call.engine1, RELIABLY("imminentperil-ind=true", PRIORITY(NORMAL_PRIORITY))));
    assert_corrected(call.cf, PERIL_PRIORITY);
    receive(call.cf, REINVITE(call.engine1, RELIABLY("imminentperil-ind=false", "")));
    assert_corrected(call.cf, NORMAL_PRIORITY);
}

TEST(clause_10_1_2_4_1_2_step_4a_without_100rel_a_reinvite_corrects_the_priority)
{
    struct call call = chat();
    receive(call.cf, REINVITE(call.engine1, .info = "emergency-ind=true alert-ind=false"));
    assert_sends(call.cf, "INVITE INVITE INVITE 200 INVITE");
    assert_header(sent_on(call.cf, "INVITE", call.engine1), "Resource-Priority",
                  EMERGENCY_PRIORITY);
}

TEST(clause_10_1_2_4_1_2_step_11_the_200_after_a_correction_announces_the_info)
{
    struct call call = chat();
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_EMERGENCY_ALERT);
    receive(call.cf, REINVITE(call.engine1, RELIABLY("emergency-ind=true alert-ind=true", "")));
    receive(call.cf, prack_of(sent(call.cf, "183")));
    receive(call.cf, RESPONSE(sent(call.cf, "UPDATE"), 200, .sdp = SDP(40000)));
    assert_header_has(settle(call.cf), "Warning", "\"149 ");
    assert_sends(call.cf, "INFO");
}

TEST(clause_10_1_2_4_1_2_a_client_that_cancels_during_the_correction_is_told_the_state)
{
    struct call call = chat();
    const char *upgrade =
        REINVITE(call.engine1, RELIABLY("emergency-ind=true alert-ind=false", ""));
    receive(call.cf, upgrade);
    receive(call.cf, cancel_of(upgrade));
    assert_sends(call.cf, "200 487 INVITE");
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=false");
}

TEST(clause_10_1_2_4_1_3_step_3_is_applied_in_an_emergency_too)
{
    struct call call = chat();
    receive(call.cf, REINVITE(call.engine1, RAISES_EMERGENCY));
    settle(call.cf);
    forbid(call.cf, DISPATCH, MCPTT_ALLOW_CANCEL_IMMINENT_PERIL);
    receive(call.cf, REINVITE(call.dispatch, .info = "imminentperil-ind=false"));
    assert_step(call.cf, "10.1.2.4.1.3", "3");
    assert_rejected(call.cf, 403, 0);
}

TEST(clause_6_3_8_1_step_4_too_few_affiliated_members_end_a_chat_call)
{
    struct call call = chat_with((mcptt_group_config){.min_affiliated = 4});
    affiliate(call.cf, LADDER1, false);
    assert_sends(call.cf, "BYE BYE");
}

TEST(clause_6_3_3_1_8_step_3_the_update_has_the_attributes_of_the_received_offer)
{
    struct call call = chat();
    const char *offer = replaced(SDP(30000), "i=speech", "a=label:7\na=key-mgmt:mikey AQAF");
    receive(call.cf,
            CHAT(LADDER1, .sdp = offer, RELIABLY("emergency-ind=true alert-ind=false", "")));
    receive(call.cf, prack_of(sent(call.cf, "183")));
    assert_sdp(sent(call.cf, "UPDATE"), "a=label:7");
    assert_lacks(part(sent(call.cf, "UPDATE"), "sdp"), "key-mgmt");
}

TEST(clause_10_1_2_4_1_2_step_7_only_an_authorised_request_warrants_its_resource_priority)
{
    struct call call = chat();
    receive(call.cf, REINVITE(call.engine1, .info = "emergency-ind=false",
                              .headers = PRIORITY(EMERGENCY_PRIORITY)));
    assert_step(call.cf, "10.1.2.4.1.2", "7");
    assert_rejected(call.cf, 403, 0);
}
