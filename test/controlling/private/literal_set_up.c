/* 11.1.1.4.1 and 11.1.1.4.2, step by step. */
#include "controlling/private/peer.h"

#define COMMANDER "sip:commander@mcptt.example.org"
#define TO_ALIAS "call-to-functional-alias-ind=true"
#define BOTH_ENGINES ENGINE1 "|" ENGINE2
#define NOT_AUTHENTICATED                                                                          \
    "<mcpttinfo xmlns='urn:3gpp:ns:mcpttInfo:1.0'><mcptt-Params><anyExt><release-reason>"          \
    "authentication of the MIKEY-SAKE I_MESSAGE failed</release-reason></anyExt></mcptt-Params>"   \
    "</mcpttinfo>"

static struct party *with_alias(struct party *cf)
{
    set_group(cf, (mcptt_group_config){.id = COMMANDER, .policy = MCPTT_GROUP_FUNCTIONAL_ALIAS});
    set_member(cf, (mcptt_member){.mcptt_id = ENGINE2, .flags = MCPTT_MEMBER_AFFILIATED});
    return cf;
}

TEST(clause_11_1_1_4_1_step_1_copies_the_body_with_its_extensions)
{
    struct party *cf = with_alias(private_focus());
    PLACE_FIRST_TO_ANSWER(cf, COMMANDER, .info = TO_ALIAS " functional-alias-URI=" LADDER1);
    const struct sip *invite = sent_to(cf, "INVITE", ENGINE2);
    assert_info(invite, "call-to-functional-alias-ind", "true");
    assert_info(invite, "called-functional-alias-URI", COMMANDER);
    assert_info(invite, "functional-alias-URI", LADDER1);
}

TEST(clause_11_1_1_4_1_step_2b_an_alert_has_the_organisation_and_the_position)
{
    struct party *cf = private_focus();
    cf->user.organization = "Fire & Rescue";
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1, RAISING_WITH_ALERT);
    const struct sip *invite = sent(cf, "INVITE");
    assert_indicators(invite, "emergency=true alert=true");
    assert_info(invite, "mc-org", "Fire & Rescue");
    assert_text(part(invite, LOCATION_PART), LOCATION);
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY);
}

TEST(clause_11_1_1_4_1_step_2_an_ordinary_call_has_no_unauthorised_alert_and_no_position)
{
    struct party *cf = private_focus();
    cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_EMERGENCY_ALERT;
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1,
                  .info = "alert-ind=true ambient-listening-type=remote-init", WITH_LOCATION);
    assert_indicators(sent(cf, "INVITE"), "alert=false");
    assert_info(sent(cf, "INVITE"), "ambient-listening-type", NULL);
    assert_text(part(sent(cf, "INVITE"), LOCATION_PART), NULL);
    answer(cf, sent(cf, "INVITE"));
    assert_header_has(sent(cf, "200"), "Warning", "149");
    receive(cf, ack_of(sent(cf, "200")));
    assert_indicators(sent(cf, "INFO"), "alert=false");
}

TEST(clause_11_1_1_4_2_only_the_first_180_goes_to_the_caller)
{
    struct party *cf = private_focus();
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1);
    const struct sip *invite = sent(cf, "INVITE");
    receive(cf, RESPONSE(invite, 180));
    assert_sends(cf, "180");
    receive(cf, RESPONSE(invite, 180));
    assert_sends(cf, "");
}

TEST(clause_6_3_3_1_2_a_first_to_answer_call_keeps_its_answer_mode_and_its_body)
{
    struct party *cf = private_focus();
    PLACE_FIRST_TO_ANSWER(cf, ENGINE1, .headers = "Answer-Mode: Auto",
                          .info = "mcptt-client-id=urn:uuid:1 mcptt-access-token=secret");
    assert_header(sent(cf, "INVITE"), "Priv-Answer-Mode", "Manual");
    assert_header(sent(cf, "INVITE"), "Answer-Mode", "Auto");
    assert_info(sent(cf, "INVITE"), "mcptt-client-id", "urn:uuid:1");
    assert_info(sent(cf, "INVITE"), "mcptt-access-token", NULL);
}

TEST(clause_11_1_1_4_1_step_1_copies_an_authorised_alert_without_an_emergency)
{
    struct party *cf = private_focus();
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1, .info = "emergency-ind=false alert-ind=true",
                  WITH_LOCATION);
    assert_indicators(sent(cf, "INVITE"), "emergency=false alert=true");
    assert_text(part(sent(cf, "INVITE"), LOCATION_PART), LOCATION);
    assert_text(state_of(cf).pair, NULL);
}

TEST(clause_11_1_1_4_2_overload_refuses_only_an_ordinary_call)
{
    struct party *cf = private_focus();
    cf->context.overloaded = true;
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1);
    assert_rejected(cf, 500, 0);
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1, RAISING);
    struct call call = {cf, complete_change(cf)};
    CHANGE(call, DISPATCH, CANCELLING_WITH(""));
    complete_change(cf);
    CHANGE(call, DISPATCH, RAISING);
    assert_sends(cf, "INVITE");
}

TEST(clause_11_1_1_4_1_step_2c_an_alert_to_another_than_the_preconfigured_recipient_is_denied)
{
    struct party *cf = private_focus();
    cf->user.private_alert_recipient = ENGINE2;
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1, RAISING_WITH_ALERT);
    assert_indicators(sent(cf, "INVITE"), "emergency=true alert=false");
    assert_number(state_of(cf).alerts, 0);
    assert_header_has(complete_change(cf), "Warning", "149");
    assert_indicators(sent(cf, "INFO"), "emergency=true alert=false");

    cf = private_focus();
    cf->user.private_alert_recipient = "sip:engine1@MCPTT.example.org";
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1, RAISING_WITH_ALERT);
    assert_indicators(sent(cf, "INVITE"), "emergency=true alert=true");
}

TEST(clause_11_1_1_4_1_step_6_never_asserts_a_participating_function)
{
    static const struct {
        const char *received, *asserted;
        uint64_t options;
    } cases[] = {{ORIGINATING, CONTROLLING},
                 {"sip:originating@partner.example.net", CONTROLLING},
                 {DISPATCH_PUBLIC, DISPATCH_PUBLIC},
                 {DISPATCH_PUBLIC, CONTROLLING, MCPTT_OPTION_ASSERT_OWN_IDENTITY}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *cf = private_focus();
        cf->config.options = cases[i].options;
        PLACE_PRIVATE(cf, DISPATCH, ENGINE1, .from = cases[i].received);
        assert_text(header_uri(sent(cf, "INVITE"), "P-Asserted-Identity"), cases[i].asserted);
    }
}

TEST(clause_11_1_1_4_1_step_10_a_call_without_floor_control_has_its_own_limit)
{
    static const uint32_t configured_s[] = {0, 90, UINT32_MAX};
    static const uint32_t expected_ms[] = {60000, 90000, 0};
    for (size_t i = 0; i < LENGTH(configured_s); i++) {
        struct party *cf = private_focus();
        cf->config.private_time_limit_s = 60;
        cf->config.duplex_time_limit_s = configured_s[i];
        PLACE_PRIVATE(cf, DISPATCH, ENGINE1, .sdp = sdp_speech_only(30000));
        assert_number(running_timer(cf, "TNG3") ? timer_action(cf, "+TNG3")->duration_ms : 0,
                      expected_ms[i]);
    }
}

TEST(clause_11_1_1_4_1_step_10_the_time_limit_starts_with_the_invite)
{
    struct party *cf = private_focus();
    cf->config.private_time_limit_s = 60;
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1);
    uint64_t timer = running_timer(cf, "TNG3")->id;
    assert_number(timer_action(cf, "+TNG3")->duration_ms, 60000);
    complete_change(cf);
    assert_number(running_timer(cf, "TNG3")->id, timer);
    expire(cf, "TNG3");
    assert_decision(cf, "originate", "11.1.4.4");
    assert_sends(cf, "BYE BYE");
}

TEST(clause_11_1_1_4_1_step_10_the_time_limit_ends_a_call_that_still_rings)
{
    struct party *cf = private_focus();
    cf->config.private_time_limit_s = 60;
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1);
    receive(cf, RESPONSE(sent(cf, "INVITE"), 180));
    expire(cf, "TNG3");
    assert_sends(cf, "480 CANCEL");
}

TEST(clause_11_1_1_4_1_step_10_does_not_cut_off_an_emergency)
{
    struct party *cf = private_focus();
    cf->config.private_time_limit_s = 60;
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1, RAISING);
    complete_change(cf);
    assert_null(running_timer(cf, "TNG3"));
}

TEST(clause_11_1_1_4_2_step_1a_needs_the_identity_for_private_calls)
{
    struct party *cf = private_focus();
    cf->config.private_controlling = "sip:private@mcptt.example.org";
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1);
    assert_rejected(cf, 404, 0);
    receive(cf, REQUEST("INVITE", "sip:private@mcptt.example.org", .sdp = SDP(30000),
                        .info = "session-type=prearranged mcptt-request-uri=" FIREGROUND));
    assert_rejected(cf, 404, 0);
    receive(cf, REQUEST("INVITE", "sip:private@mcptt.example.org", .sdp = SDP(30000),
                        .list = ENGINE1, .info = "mcptt-calling-user-id=" DISPATCH));
    assert_decision(cf, "forward", "11.1.1.4.2");
}

TEST(clause_11_1_1_4_2_step_4_refuses_a_private_call_to_two_users)
{
    struct party *cf = private_focus();
    PLACE_PRIVATE(cf, DISPATCH, BOTH_ENGINES);
    assert_rejected(cf, 403, 145);
}

TEST(clause_11_1_1_4_2_step_7_allows_only_the_preconfigured_recipient)
{
    struct party *cf = private_focus();
    cf->user.private_emergency_recipient = ENGINE2;
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1, RAISING_WITH_ALERT);
    assert_rejected(cf, 403, 0);
    assert_step(cf, "11.1.1.4.2", "7");
    assert_indicators(sent(cf, "403"), "emergency=false alert=false");
    assert_nothing_left(cf);
    PLACE_FIRST_TO_ANSWER(cf, BOTH_ENGINES, RAISING);
    assert_sends(cf, "INVITE");
    assert_info(sent(cf, "INVITE"), "mcptt-request-uri", ENGINE2);
}

TEST(clause_11_1_1_4_2_step_8_refuses_the_emergency_priority_without_grounds)
{
    struct party *cf = private_focus();
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1, WITH_EMERGENCY_PRIORITY);
    assert_rejected(cf, 403, 0);
    assert_step(cf, "11.1.1.4.2", "8");
    assert_nothing_left(cf);
}

TEST(clause_11_1_1_4_2_step_8a_the_300_has_a_contact_and_the_holder)
{
    struct party *cf = with_alias(private_focus());
    PLACE_PRIVATE(cf, DISPATCH, COMMANDER, .info = TO_ALIAS);
    assert_contains(header_uri(sent(cf, "300"), "Contact"), "sip:session-");
    assert_info(sent(cf, "300"), "mcptt-request-uri", ENGINE2);
    assert_nothing_left(cf);
}

TEST(clause_11_1_1_4_2_steps_5_and_7_come_before_the_300)
{
    struct party *cf = with_alias(private_focus());
    PLACE_PRIVATE(cf, DISPATCH, COMMANDER, .info = TO_ALIAS,
                  .sdp = replaced(SDP(30000), "AMR-WB/16000", "PCMU/8000"));
    assert_rejected(cf, 488, 0);
    cf->user.private_emergency_recipient = ENGINE1;
    PLACE_PRIVATE(cf, DISPATCH, COMMANDER, .info = TO_ALIAS " emergency-ind=true alert-ind=false");
    assert_reason(cf, "emergency-not-allowed");
    cf->context.user = NULL;
    PLACE_PRIVATE(cf, DISPATCH, COMMANDER, .info = TO_ALIAS " emergency-ind=true alert-ind=false");
    assert_sends(cf, "300");
}

TEST(clause_11_1_1_4_2_step_8a_b_refuses_an_alias_without_holders_after_step_5)
{
    struct party *cf = private_focus();
    PLACE_PRIVATE(cf, DISPATCH, COMMANDER, .info = TO_ALIAS,
                  .sdp = replaced(SDP(30000), "AMR-WB/16000", "PCMU/8000"));
    assert_rejected(cf, 488, 0);
    PLACE_PRIVATE(cf, DISPATCH, COMMANDER, .info = TO_ALIAS);
    assert_rejected(cf, 403, 145);
}

TEST(clause_11_1_1_4_2_forwards_other_responses_with_their_bodies)
{
    struct party *cf = private_focus();
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1);
    const struct sip *invite = sent(cf, "INVITE");
    receive(cf, RESPONSE(invite, 183, .headers = "P-Answer-State: Unconfirmed"));
    assert_header(sent(cf, "183"), "P-Answer-State", "Unconfirmed");
    receive(cf, RESPONSE(invite, 486, .part_type = "text/plain", .part = "on a ladder"));
    assert_text(part(sent(cf, "486"), "plain"), "on a ladder");

    PLACE_FIRST_TO_ANSWER(cf, ENGINE1);
    invite = sent(cf, "INVITE");
    receive(cf, RESPONSE(invite, 182));
    assert_sends(cf, "182");
    receive(cf, RESPONSE(invite, 404, .part_type = "text/plain", .part = "unknown"));
    assert_text(part(sent(cf, "404"), "plain"), "unknown");
    assert_nothing_left(cf);
}

TEST(clause_11_1_1_4_2_first_to_answer_step_3_caches_the_pair_that_the_answer_makes)
{
    struct party *cf = private_focus();
    PLACE_FIRST_TO_ANSWER(cf, BOTH_ENGINES, RAISING_WITH_ALERT);
    assert_text(state_of(cf).pair, NULL);
    answer(cf, sent_to(cf, "INVITE", ENGINE2));
    assert_text(state_of(cf).pair, DISPATCH " " ENGINE2 " emergency " DISPATCH);
    assert_number(state_of(cf).alerts, 1);
}

TEST(clause_11_1_1_4_2_first_to_answer_caches_nothing_if_nobody_answers)
{
    struct party *cf = private_focus();
    PLACE_FIRST_TO_ANSWER(cf, ENGINE1, RAISING_WITH_ALERT);
    receive(cf, RESPONSE(sent(cf, "INVITE"), 486));
    assert_nothing_left(cf);
}

TEST(clause_11_1_1_4_2_first_to_answer_step_8d_sends_a_bye_if_no_487_comes)
{
    for (int has_487 = 0; has_487 <= 1; has_487++) {
        struct party *cf = private_focus();
        PLACE_FIRST_TO_ANSWER(cf, BOTH_ENGINES);
        const struct sip *late = sent_to(cf, "INVITE", ENGINE1);
        const struct sip *first = sent_to(cf, "INVITE", ENGINE2);
        receive(cf, RESPONSE(late, 180, .tag = "early"));
        answer(cf, first);
        receive(cf, RESPONSE(sent(cf, "CANCEL"), 200));
        if (has_487)
            receive(cf, RESPONSE(late, 487));
        expire(cf, "not-selected");
        assert_sends(cf, has_487 ? "" : "BYE");
        if (has_487)
            continue;
        assert_text(tag(sent(cf, "BYE"), "To"), "early");
        assert_text(sent(cf, "BYE")->uri, PEER_URI);
        assert_info(sent(cf, "BYE"), "release-reason", "not selected for call");
        assert_number(state_of(cf).participants, 2);
    }
}

TEST(clause_11_1_1_4_2_a_bye_for_failed_authentication_deletes_the_emergency)
{
    struct party *cf = private_focus();
    PLACE_FIRST_TO_ANSWER(cf, ENGINE1, RAISING);
    receive(cf, WITHIN(complete_change(cf), "BYE", .info = NOT_AUTHENTICATED));
    assert_info(sent(cf, "BYE"), "release-reason",
                "authentication of the MIKEY-SAKE I_MESSAGE failed");
    confirm_release(cf);
    assert_nothing_left(cf);
}

TEST(clause_6_3_8_2_step_1_silence_ends_a_private_call)
{
    struct call call = PRIVATE_CALL_WITH();
    EVENT(call.cf, MCPTT_EVENT_MEDIA_LOST);
    assert_sends(call.cf, "BYE BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(clause_11_1_1_4_1_step_1_passes_no_indicator_on_in_an_extension)
{
    struct party *cf = private_focus();
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1, .info = "emergency-ind-rcvd=true");
    assert_lacks(sent(cf, "INVITE")->wire, "emergency-ind");
}

TEST(clause_6_3_3_2_1_the_callers_implicit_floor_request_is_answered_with_its_ssrc)
{
    struct party *cf = private_focus();
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1,
                  .sdp = replaced(replaced(SDP(30000), "i=speech", "a=ssrc:4711 cname:radio"),
                                  "mc_priority=5", "mc_priority=5;mc_implicit_request"));
    answer(cf, sent(cf, "INVITE"));
    assert_contains(part(sent(cf, "200"), "sdp"), "mc_ssrc=4711");
}
