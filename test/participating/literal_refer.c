/* Calls by REFER, between peers that send only what the text requires. */
#include "participating/flows.h"

#define URGENT "Resource-Priority: " EMERGENCY_PRIORITY "\n"
#define INFO_FOLLOWS "Warning: 399 cf \"149 SIP INFO request pending\""
#define INFO_PACKAGE "Info-Package: g.3gpp.mcptt-info"
#define EMERGENCY "session-type=prearranged emergency-ind=true alert-ind=false"
#define WITH_ALERT "session-type=prearranged emergency-ind=true alert-ind=true"
#define PERIL "session-type=prearranged imminentperil-ind=true"
#define FIRST "session-type=first-to-answer"
#define ALIAS "sip:commander@mcptt.example.org"
#define TO_ALIAS "session-type=private call-to-functional-alias-ind=true"
#define KEY "a=key-mgmt:mikey AQAFgM0"

struct referral {
    struct party *pf;
    const struct sip *session;
    const struct sip *invite;
};

static struct referral idle(void)
{
    struct party *pf = with_further_calls(participating());
    return (struct referral){pf, PRE_ESTABLISH(pf), NULL};
}

static void ask(struct referral *call, const char *target, const char *info, const char *headers)
{
    receive(call->pf,
            refer_by_list(call->session, with_body(target, info), FIELDS(.headers = headers)));
}

static struct referral referred(const char *target, const char *info, const char *headers)
{
    struct referral call = idle();
    ask(&call, target, info, headers);
    call.invite = sent(call.pf, "INVITE");
    return call;
}

static void grant(const struct referral *call, const char *headers)
{
    receive(call->pf,
            RESPONSE(call->invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP, .headers = headers));
}

TEST(clause_6_3_2_1_8_5_a_reinvite_confirms_a_priority_call)
{
    static const char *const cases[][3] = {
        {FIREGROUND, EMERGENCY, EMERGENCY_PRIORITY ", ets.0"},
        {FIREGROUND, PERIL, PERIL_PRIORITY},
        {FIREGROUND, "session-type=prearranged", EMERGENCY_PRIORITY},
        {STATION, "session-type=chat emergency-ind=true alert-ind=false", EMERGENCY_PRIORITY},
        {DISPATCH, "session-type=private emergency-ind=true alert-ind=false", EMERGENCY_PRIORITY},
        {DISPATCH, "session-type=private", EMERGENCY_PRIORITY}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct referral call =
            referred(cases[i][0], cases[i][1], text("Resource-Priority: %s", cases[i][2]));
        assert_header(call.invite, "Resource-Priority", cases[i][2]);
        grant(&call, NULL);
        assert_sends(call.pf, "ACK INVITE");
        assert_media(call.pf, "start connect");
        assert_step(call.pf, i < 4 ? "6.3.2.1.8.5" : "6.3.2.1.8.6", "1");
        const struct sip *reinvite = sent(call.pf, "INVITE");
        assert_same_dialog(reinvite, call.session);
        assert_sdp(reinvite, "m=audio 20000 RTP/AVP 97");
        assert_header(reinvite, "Resource-Priority", cases[i][2]);
        assert_text(part(reinvite, INFO_PART), NULL);
        receive(call.pf, RESPONSE(reinvite, 200, .sdp = CLIENT_SDP));
        assert_sends(call.pf, "ACK");
        hang_up(call.pf, call.invite);
        assert_idle(call.pf);
    }
}

TEST(clause_6_3_2_1_8_5_step_4_the_info_becomes_the_reinvite)
{
    struct referral call = referred(FIREGROUND, PERIL, "Resource-Priority: " PERIL_PRIORITY);
    grant(&call, INFO_FOLLOWS);
    assert_sends(call.pf, "ACK");
    receive(call.pf, WITHIN(call.invite, "INFO", .headers = INFO_PACKAGE,
                            .info = "emergency-ind=true imminentperil-ind=false"));
    assert_sends(call.pf, "200 INVITE");
    assert_decision(call.pf, "accept", "10.1.1.3.1.2");
    const struct sip *reinvite = sent(call.pf, "INVITE");
    assert_header(reinvite, "Resource-Priority", PERIL_PRIORITY);
    assert_info(reinvite, "emergency-ind", "true");
    assert_info(reinvite, "imminentperil-ind", "false");
    assert_info(reinvite, "alert-ind", NULL);
    assert_number(media_action(call.pf, "update")->priority, MCPTT_PRIORITY_EMERGENCY);
}

TEST(clause_6_3_2_1_8_6_step_4_a_private_call_passes_only_the_alert_on)
{
    struct referral call =
        referred(DISPATCH, "session-type=private emergency-ind=true alert-ind=true", URGENT);
    grant(&call, INFO_FOLLOWS);
    receive(call.pf, WITHIN(call.invite, "INFO", .headers = INFO_PACKAGE,
                            .info = "emergency-ind=true alert-ind=false"));
    assert_info(sent(call.pf, "INVITE"), "alert-ind", "false");
    assert_info(sent(call.pf, "INVITE"), "emergency-ind", NULL);
}

TEST(the_info_about_a_later_upgrade_is_relayed)
{
    struct referral call = referred(FIREGROUND, PERIL, "Resource-Priority: " PERIL_PRIORITY);
    grant(&call, NULL);
    receive(call.pf, RESPONSE(sent(call.pf, "INVITE"), 200, .sdp = CLIENT_SDP));
    focus_answers(call.pf, pass_on(call.pf, WITHIN(call.session, "INVITE", .sdp = CLIENT_SDP,
                                                   .info = WITH_ALERT, .headers = URGENT)));
    receive(call.pf, WITHIN(call.invite, "INFO", .headers = INFO_PACKAGE,
                            .info = "emergency-ind=true alert-ind=false"));
    assert_sends(call.pf, "INFO");
}

TEST(a_confirmation_is_repeated_after_491_and_a_reinvite_of_the_focus_waits_for_it)
{
    struct referral call = referred(FIREGROUND, EMERGENCY, URGENT);
    grant(&call, NULL);
    const struct sip *first = sent(call.pf, "INVITE");
    receive(call.pf,
            WITHIN(call.invite, "INVITE", .sdp = FOCUS_SDP, .info = "emergency-ind=false"));
    assert_reason(call.pf, "deferred");
    receive(call.pf, RESPONSE(first, 491));
    assert_sends(call.pf, "");
    expire(call.pf, "retry");
    const struct sip *second = sent(call.pf, "INVITE");
    assert_text(part(second, INFO_PART), NULL);
    receive(call.pf, RESPONSE(second, 200, .sdp = CLIENT_SDP));
    assert_sends(call.pf, "ACK INVITE");
    assert_info(sent(call.pf, "INVITE"), "emergency-ind", "false");
    assert_same_dialog(client_answers(call.pf, sent(call.pf, "INVITE")), call.invite);
}

TEST(a_refused_confirmation_leaves_the_call_up)
{
    struct referral call = referred(FIREGROUND, EMERGENCY, URGENT);
    grant(&call, NULL);
    receive(call.pf, RESPONSE(sent(call.pf, "INVITE"), 488));
    assert_sends(call.pf, "");
    assert_media(call.pf, "");
    assert_count(call.pf, DIALOGS, 2);
}

TEST(a_session_refresh_does_not_pass_for_the_confirmation)
{
    struct party *pf = participating();
    struct referral call = {pf, PRE_ESTABLISH(pf, .headers = "Session-Expires: 90;refresher=uas"),
                            NULL};
    ask(&call, FIREGROUND, EMERGENCY, URGENT);
    expire(pf, "session-refresh");
    assert_sends(pf, "");
    assert_non_null(running_timer(pf, "retry"));
}

TEST(clause_10_1_1_3_1_2_step_7_contradicting_indicators_are_refused)
{
    struct referral call = idle();
    ask(&call, FIREGROUND, PERIL " emergency-ind=true", URGENT);
    assert_rejected(call.pf, 403, 150);
    assert_step(call.pf, "10.1.1.3.1.2", "7");
    assert_idle(call.pf);
}

TEST(clause_10_1_1_3_1_2_step_8_an_unauthorised_priority_call_is_refused)
{
    struct referral call = idle();
    call.pf->user.allow &= ~(uint64_t)MCPTT_ALLOW_IMMINENT_PERIL_CALL;
    call.pf->user.emergency_group = ENGINE2;
    ask(&call, FIREGROUND, EMERGENCY, URGENT);
    assert_rejected(call.pf, 403, 0);
    assert_step(call.pf, "10.1.1.3.1.2", "8a");
    assert_media(call.pf, "");
    ask(&call, FIREGROUND, "session-type=prearranged alert-ind=true", NULL);
    assert_step(call.pf, "10.1.1.3.1.2", "8b");
    ask(&call, STATION, "session-type=chat imminentperil-ind=true", NULL);
    assert_step(call.pf, "10.1.2.3.2.1", "8c");
    assert_sends(call.pf, "403");
}

TEST(clause_10_1_1_3_1_2_step_8b_an_emergency_goes_on_without_an_unauthorised_alert)
{
    struct referral call = idle();
    call.pf->user.allow &= ~(uint64_t)MCPTT_ALLOW_EMERGENCY_ALERT;
    ask(&call, FIREGROUND, WITH_ALERT, URGENT);
    assert_sends(call.pf, "200 INVITE");
    call.invite = sent(call.pf, "INVITE");
    assert_info(call.invite, "emergency-ind", "true");
    grant(&call, INFO_FOLLOWS);
    receive(call.pf, WITHIN(call.invite, "INFO", .headers = INFO_PACKAGE,
                            .info = "emergency-ind=true alert-ind=false"));
    assert_info(sent(call.pf, "INVITE"), "alert-ind", "false");
}

TEST(a_host_that_gives_no_emergency_rights_leaves_them_to_the_focus)
{
    struct referral call = idle();
    call.pf->user.allow = MCPTT_ALLOW_PREARRANGED_CALL;
    call.pf->user.flags = 0;
    call.pf->user.max_group_calls = 1;
    pass_on(call.pf, FROM_FOCUS(.info = GROUP_CALL, .sdp = sdp_speech_only(30000)));
    ask(&call, FIREGROUND, WITH_ALERT, URGENT);
    assert_info(sent(call.pf, "INVITE"), "alert-ind", "true");
}

TEST(clause_11_1_1_3_1_2_step_15_the_refer_to_an_alias_gets_the_300)
{
    struct referral call = referred(ALIAS, TO_ALIAS, NULL);
    assert_sends(call.pf, "INVITE");
    receive(call.pf, RESPONSE(call.invite, 300, .contact = "<" DISPATCH ">",
                              .info = "mcptt-request-uri=" DISPATCH));
    assert_sends(call.pf, "300");
    assert_media(call.pf, "release");
    assert_text(sent(call.pf, "300")->method, "REFER");
    assert_text(header_uri(sent(call.pf, "300"), "Contact"), DISPATCH);
    assert_info(sent(call.pf, "300"), "mcptt-request-uri", DISPATCH);
    ask(&call, DISPATCH, "session-type=private called-functional-alias-URI=" ALIAS, NULL);
    assert_sends(call.pf, "200 INVITE");
}

TEST(a_held_refer_is_answered_whatever_becomes_of_its_call)
{
    struct referral call = referred(ALIAS, TO_ALIAS, NULL);
    receive(call.pf, RESPONSE(call.invite, 403, .headers = "Warning: 399 cf \"145 unable\""));
    assert_header_has(sent(call.pf, "403"), "Warning", "145");
    assert_non_null(media_action(call.pf, "disconnect"));

    call = referred(ALIAS, FIRST " call-to-functional-alias-ind=true", NULL);
    receive(call.pf, RESPONSE(call.invite, 180));
    assert_header(sent(call.pf, "200"), "Refer-Sub", "false");
    receive(call.pf, RESPONSE(call.invite, 480));
    assert_sends(call.pf, "");
    assert_non_null(media_action(call.pf, "disconnect"));

    call = referred(ALIAS, TO_ALIAS, NULL);
    receive(call.pf, WITHIN(call.session, "BYE"));
    assert_text(sent(call.pf, "487")->method, "REFER");
    time_out(call.pf, call.invite);
    assert_nothing_left(call.pf);
}

TEST(a_held_refer_that_subscribes_is_notified_only_after_a_200)
{
    for (int status = 200; status <= 404; status += 204) {
        struct referral call = idle();
        call.invite = pass_on(call.pf, replaced(refer(call.session, ALIAS, TO_ALIAS),
                                                "Refer-Sub: false", "Subject: none"));
        receive(call.pf, RESPONSE(call.invite, status, .contact = FOCUS,
                                  .sdp = status == 200 ? FOCUS_SDP : NULL));
        assert_sends(call.pf, status == 200 ? "ACK 200 NOTIFY" : "404");
        if (status == 200)
            receive(call.pf, RESPONSE(sent(call.pf, "NOTIFY"), 200));
        hang_up(call.pf, call.session);
        assert_nothing_left(call.pf);
    }
}

static const char *two_entries(const char *info)
{
    return text("%s|%s", with_body(DISPATCH, info), with_body(ENGINE2, info));
}

TEST(clause_11_1_1_3_1_2_steps_5_and_16a_first_to_answer_lists_the_allowed_callees)
{
    struct referral call = idle();
    receive(call.pf, refer_by_list(call.session, two_entries("session-type=private"), FIELDS()));
    assert_rejected(call.pf, 403, 145);
    call.pf->user.private_callees = (const char *const[]){LADDER1, NULL};
    receive(call.pf, refer_by_list(call.session, two_entries(FIRST), FIELDS()));
    assert_rejected(call.pf, 403, 153);
    call.pf->user.private_callees = (const char *const[]){ENGINE2, NULL};
    call.invite = pass_on(call.pf, refer_by_list(call.session, two_entries(FIRST), FIELDS()));
    assert_sends(call.pf, "200 INVITE");
    assert_info(call.invite, "session-type", "first-to-answer");
    assert_text(xpath(part(call.invite, "resource-lists+xml"), "//entry/@uri"), ENGINE2);
    assert_lacks(call.invite->wire, DISPATCH);
    grant(&call, NULL);
    assert_sends(call.pf, "ACK");
    assert_media(call.pf, "start connect");
}

TEST(clause_6_3_2_1_8_7_the_callees_key_goes_by_reinvite_before_the_connect)
{
    struct referral call = idle();
    call.invite = pass_on(call.pf, refer_by_list(call.session, two_entries(FIRST), FIELDS()));
    receive(call.pf, RESPONSE(call.invite, 200, .contact = FOCUS,
                              .sdp = replaced(FOCUS_SDP, "i=speech", "i=speech\n" KEY)));
    assert_media(call.pf, "start");
    assert_step(call.pf, "6.3.2.1.8.7", "1");
    const struct sip *reinvite = sent(call.pf, "INVITE");
    assert_sdp(reinvite, KEY);
    assert_header(reinvite, "Resource-Priority", NULL);
    receive(call.pf, RESPONSE(reinvite, 200, .sdp = CLIENT_SDP));
    assert_media(call.pf, "connect");
}

static const char *private_entry(const char *headers)
{
    return text("%s&amp;%s", with_body(DISPATCH, "session-type=private"), headers);
}

TEST(clause_11_1_1_3_1_2_steps_10a_and_18_answer_modes)
{
    struct referral call = idle();
    const char *entry = private_entry("Answer-Mode=Automatic&amp;Priv-Answer-Mode=Manual");
    const struct sip *invite = pass_on(call.pf, refer_by_list(call.session, entry, FIELDS()));
    assert_header(invite, "Answer-Mode", "Auto");
    assert_header(invite, "Priv-Answer-Mode", "Manual");
    call.pf->user.allow &= ~(uint64_t)MCPTT_ALLOW_AUTOMATIC_COMMENCEMENT;
    receive(call.pf, refer_by_list(call.session, entry, FIELDS()));
    assert_rejected(call.pf, 403, 125);
}

TEST(clause_11_1_1_3_1_2_step_10f_the_callee_list_holds_for_an_alias)
{
    struct referral call = idle();
    call.pf->user.private_callees = (const char *const[]){ENGINE2, NULL};
    ask(&call, ALIAS, TO_ALIAS, NULL);
    assert_rejected(call.pf, 403, 144);
    ask(&call, ALIAS, TO_ALIAS " emergency-ind=true alert-ind=false", URGENT);
    assert_sends(call.pf, "INVITE");
}

TEST(clause_6_3_2_1_4_steps_1_and_7_the_headers_of_the_entry_go_on)
{
    struct referral call = idle();
    const char *entry = private_entry(
        "Subject=Roof&amp;X-Incident=42&amp;P-Asserted-Identity=%3Csip:chief%40x%3E&amp;"
        "P-Served-User=chief&amp;Route=%3Csip:chief%3E&amp;Authorization=chief");
    const struct sip *invite = pass_on(call.pf, refer_by_list(call.session, entry, FIELDS()));
    assert_header(invite, "Subject", "Roof");
    assert_header(invite, "X-Incident", "42");
    assert_header_has(invite, "Supported", "tdialog");
    assert_lacks(invite->wire, "chief");
}

TEST(clause_6_4_a_refer_inherits_the_floor_request_of_its_session)
{
    struct party *pf = participating();
    struct referral call = {
        pf, PRE_ESTABLISH(pf, .sdp = replaced(CLIENT_SDP, "=5", "=5;mc_implicit_request")), NULL};
    ask(&call, FIREGROUND, "session-type=prearranged", NULL);
    assert_sdp(sent(pf, "INVITE"), "a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_implicit_request");
    assert_sdp(referred(FIREGROUND, "session-type=prearranged", NULL).invite,
               "a=fmtp:MCPTT mc_queueing;mc_priority=5");
}

TEST(clause_10_1_1_3_5_2_a_call_is_rejoined_in_either_form_of_refer)
{
    for (int by_list = 0; by_list < 2; by_list++) {
        struct referral call = referred(FIREGROUND, "session-type=prearranged", NULL);
        grant(&call, NULL);
        const char *identity = text("%s", media_action(call.pf, "connect")->session_identity);
        hang_up(call.pf, call.invite);
        const char *uri = with_body(identity, "session-type=prearranged");
        const struct sip *invite = pass_on(
            call.pf,
            by_list ? refer_by_list(call.session, uri, FIELDS())
                    : refer_with(call.session,
                                 text("%s&Content-Type=application/%s", uri, escaped(INFO_PART)),
                                 FIELDS()));
        assert_decision(call.pf, "forward", "10.1.1.3.5.2");
        assert_text(invite->uri, FOCUS_URI);
        assert_info(invite, "mcptt-request-uri", FIREGROUND);
    }
}

TEST(clause_6_3_2_1_7_step_2_a_stranger_cannot_end_the_call)
{
    struct referral call = referred(FIREGROUND, "session-type=prearranged", NULL);
    receive(call.pf,
            refer_with(call.session, text("%s;method=BYE", header_uri(call.session, "Contact")),
                       FIELDS(.from = DISPATCH_PUBLIC)));
    assert_rejected(call.pf, 403, 141);
    assert_sends(call.pf, "403");
}

TEST(a_call_to_a_temporary_group_is_refused_by_name)
{
    struct referral call = idle();
    ask(&call, STATION, "session-type=chat associated-group-id=" FIREGROUND, NULL);
    assert_reason(call.pf, "temporary-group-not-supported");
    receive(call.pf, FROM_CLIENT(.info = CALL_GROUP " associated-group-id=" STATION));
    assert_rejected(call.pf, 403, 100);
    assert_reason(call.pf, "temporary-group-not-supported");
}

TEST(clause_10_1_1_3_1_2_steps_17_and_18_the_entry_names_the_group_and_the_refer_the_priority)
{
    struct referral call = idle();
    const char *entry = text("%s&amp;Resource-Priority=" NORMAL_PRIORITY "&amp;Answer-Mode=Manual",
                             with_body(FIREGROUND, EMERGENCY " mcptt-request-uri=" STATION));
    const struct sip *invite =
        pass_on(call.pf, refer_by_list(call.session, entry, FIELDS(.headers = URGENT)));
    assert_info(invite, "mcptt-request-uri", FIREGROUND);
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_header(invite, "Answer-Mode", "Manual");
}

TEST(a_group_call_by_refer_forces_no_answer_without_the_permission)
{
    struct referral call = idle();
    call.pf->user.allow &= ~(uint64_t)MCPTT_ALLOW_FORCE_AUTO_ANSWER;
    const char *entry =
        text("%s&amp;Priv-Answer-Mode=Auto", with_body(FIREGROUND, "session-type=prearranged"));
    assert_header(pass_on(call.pf, refer_by_list(call.session, entry, FIELDS())),
                  "Priv-Answer-Mode", NULL);
}

TEST(the_alert_of_a_refer_that_crosses_a_connect_still_reaches_the_group)
{
    struct referral call = idle();
    call.pf->opaque_info = true;
    assert_idle(call.pf);
    ask(&call, FIREGROUND, WITH_ALERT " user-requested-priority=7", URGENT);
    assert_sends(call.pf, "486 MESSAGE");
    const struct sip *alert = sent(call.pf, "MESSAGE");
    assert_info(alert, "alert-ind", "true");
    assert_info(alert, "user-requested-priority", "7");
    assert_info(alert, "emergency-ind", NULL);
}

TEST(a_rejoin_of_an_unknown_call_raises_no_alert_for_want_of_a_group)
{
    struct referral call = idle();
    ask(&call, "sip:session-gone@mcptt.example.org", WITH_ALERT, URGENT);
    assert_sends(call.pf, "404");
    assert_text(part(sent(call.pf, "404"), INFO_PART), NULL);
}

TEST(the_confirmation_of_a_first_to_answer_emergency_names_who_has_answered)
{
    struct referral call = idle();
    call.invite = pass_on(
        call.pf, refer_by_list(call.session, two_entries(FIRST " emergency-ind=true"), FIELDS()));
    receive(call.pf, RESPONSE(call.invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP,
                              .info = "mcptt-called-party-id=" ENGINE2));
    assert_info(sent(call.pf, "INVITE"), "mcptt-called-party-id", ENGINE2);
}

TEST(clause_6_3_2_1_8_2_step_2b_the_group_must_allow_the_alert)
{
    struct referral call = idle();
    set_group(call.pf, (mcptt_group_config){.id = FIREGROUND,
                                            .type = MCPTT_CALL_PREARRANGED,
                                            .allow = MCPTT_ALLOW_EMERGENCY_CALL});
    ask(&call, FIREGROUND, "session-type=prearranged alert-ind=true", NULL);
    assert_step(call.pf, "10.1.1.3.1.2", "8b");
}

TEST(clause_6_3_2_1_4_step_1_known_headers_and_other_namespaces_of_the_entry_go_on)
{
    struct referral call = idle();
    const char *entry =
        private_entry("Resource-Priority=ets.1&amp;Expires=20&amp;Session-Expires=600");
    const struct sip *invite =
        pass_on(call.pf, refer_by_list(call.session, entry, FIELDS(.headers = URGENT)));
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY ", ets.1");
    assert_header(invite, "Expires", "20");
    assert_header(invite, "Session-Expires", "600");
}

TEST(clause_6_3_2_1_1_2_step_5_a_secure_session_lends_its_key_to_a_refer_without_sdp)
{
    struct party *pf = participating();
    const char *secure =
        replaced(replaced(CLIENT_SDP, "RTP/AVP", "RTP/SAVP"), "i=speech", "i=speech\n" KEY);
    assert_sdp(pass_on(pf, refer(PRE_ESTABLISH(pf, .sdp = secure), STATION, "session-type=chat")),
               KEY);
}
