/* Calls on demand from the served user: 10.1.1.3.1.1, 10.1.2.3.1.1, 11.1.1.3.1.1, 10.1.1.3.5.1. */
#include "participating/flows.h"

#define CALL_USER(...) FROM_CLIENT(.info = "session-type=private", .list = DISPATCH, __VA_ARGS__)

static struct party *unaffiliated_member(const char *group, mcptt_call_type type)
{
    struct party *pf = participating();
    set_group(pf, (mcptt_group_config){.id = group, .type = type});
    set_member(pf, (mcptt_member){.mcptt_id = ENGINE1});
    return pf;
}

/* 10.1.1.3.1.1 steps 10 and 11, with 6.3.2.1.3. */
TEST(a_group_call_goes_to_the_controlling_function)
{
    struct party *pf = participating();
    const struct sip *invite =
        pass_on(pf, FROM_CLIENT(.headers = MANUAL "Priv-Answer-Mode: Auto\nPrivacy: id\n"
                                                  "Resource-Priority: mcpttp.15",
                                .info = CALL_GROUP " broadcast-ind=true", WITH_LOCATION));
    assert_decision(pf, "forward", "10.1.1.3.1.1");
    assert_text(invite->uri, CONTROLLING);
    assert_header(invite, "Answer-Mode", NULL);
    assert_header(invite, "Priv-Answer-Mode", NULL);
    assert_header(invite, "P-Asserted-Identity", "<" ENGINE1_PUBLIC ">");
    assert_header(invite, "P-Asserted-Service", ICSI);
    assert_header(invite, "Resource-Priority", "mcpttp.15");
    assert_header(invite, "Privacy", "id");
    assert_header_has(invite, "Accept-Contact", ICSI_TAG);
    assert_lacks(header(invite, "Contact"), "isfocus");
    assert_info(invite, "mcptt-request-uri", FIREGROUND);
    assert_info(invite, "broadcast-ind", "true");
    assert_text(part(invite, LOCATION_PART), LOCATION);
    assert_sdp(invite, "m=audio 20004 RTP/AVP 97");
}

TEST(the_caller_is_who_the_network_asserts_and_not_who_the_body_says)
{
    struct party *pf = participating();
    const char *lie =
        CALL_GROUP " mcptt-calling-user-id=" DISPATCH " mcptt-calling-group-id=" STATION;
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.info = lie));
    assert_info(invite, "mcptt-calling-user-id", ENGINE1);
    assert_info(invite, "mcptt-calling-group-id", NULL);
    receive(pf, FROM_CLIENT(.from = DISPATCH_PUBLIC));
    assert_rejected(pf, 404, 141);
    receive(pf, FROM_CLIENT(.unasserted = true));
    assert_rejected(pf, 404, 141);
    pf->context.user = NULL;
    receive(pf, FROM_CLIENT());
    assert_rejected(pf, 404, 141);
}

TEST(the_hosts_own_authentication_outranks_the_header)
{
    struct party *pf = participating();
    pf->context.asserted_identity = ENGINE1_PUBLIC;
    assert_header(pass_on(pf, FROM_CLIENT(.from = DISPATCH_PUBLIC)), "P-Asserted-Identity",
                  "<" ENGINE1_PUBLIC ">");
    pf->context.asserted_identity = DISPATCH_PUBLIC;
    receive(pf, FROM_CLIENT());
    assert_rejected(pf, 404, 141);
}

/* 6.3.2.1.5.1 and 6.3.2.1.5.2. */
TEST(responses_reach_the_caller_under_a_mapped_identity)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_CLIENT());
    receive(pf, RESPONSE(invite, 180, .contact = FOCUS));
    assert_header(sent(pf, "180"), "Supported", "norefersub");
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP,
                         .headers = "Warning: 399 cf \"123 exists\"\nP-Answer-State: Unconfirmed\n"
                                    "P-Asserted-Identity: <" CONTROLLING ">"));
    assert_decision(pf, "forward", "10.1.1.3.1.1");
    const struct sip *ok = sent(pf, "200");
    assert_header_has(ok, "Contact", "@mcptt.example.org;gr>" FEATURE_TAGS ";isfocus");
    assert_lacks(ok->wire, "session-7");
    assert_header(ok, "Warning", "399 cf \"123 exists\"");
    assert_header(ok, "P-Answer-State", "Unconfirmed");
    assert_header(ok, "P-Asserted-Identity", "<" CONTROLLING ">");
    assert_header(ok, "Session-Expires", "1800;refresher=uac");
    assert_header(ok, "Require", "timer");
    assert_header(ok, "Supported", "tdialog, norefersub");
    assert_sdp(ok, "m=audio 20000 RTP/AVP 97");
    assert_media(pf, "start start");
}

TEST(a_refusal_reaches_the_caller)
{
    struct party *pf = participating();
    receive(pf, RESPONSE(pass_on(pf, FROM_CLIENT()), 403, .info = "emergency-ind=false",
                         .headers = "Warning: 399 cf \"120 not affiliated\""));
    assert_number(pf->decision->warning, 120);
    assert_info(sent(pf, "403"), "emergency-ind", "false");
    assert_nothing_left(pf);
}

TEST(a_group_call_is_checked_in_the_clauses_order)
{
    for (unsigned chat = 0; chat <= 1; chat++) {
        struct party *pf = participating();
        const char *info = chat ? JOIN_CHAT : CALL_GROUP;
        terminating_call(pf, GROUP_CALL);
        pf->context.overloaded = true;
        pf->user.allow = chat ? MCPTT_ALLOW_PREARRANGED_CALL : MCPTT_ALLOW_CHAT_CALL;
        pf->user.max_group_calls = 1;
        pf->config.controlling = NULL;
        receive(pf, FROM_CLIENT(.info = info, .sdp = PCMU_SDP));
        assert_rejected(pf, 500, 0);
        assert_decision(pf, "reject", chat ? "10.1.2.3.1.1" : "10.1.1.3.1.1");
        pf->context.overloaded = false;
        receive(pf, FROM_CLIENT(.info = info, .sdp = PCMU_SDP));
        assert_rejected(pf, 403, chat ? 108 : 109);
        pf->user.allow = MCPTT_ALLOW_PREARRANGED_CALL | MCPTT_ALLOW_CHAT_CALL;
        receive(pf, FROM_CLIENT(.info = info, .sdp = PCMU_SDP));
        assert_rejected(pf, 488, 0);
        receive(pf, FROM_CLIENT(.info = info));
        assert_rejected(pf, 486, 103);
        pf->user.max_group_calls = 2;
        receive(pf, FROM_CLIENT(.info = info));
        assert_rejected(pf, 404, 142);
    }
}

TEST(a_call_needs_a_target_and_a_type_that_can_be_read)
{
    struct party *pf = participating();
    receive(pf, FROM_CLIENT(.info = "session-type=prearranged"));
    assert_rejected(pf, 404, 142);
    receive(pf, FROM_CLIENT(.info = "mcptt-request-uri=" FIREGROUND));
    assert_rejected(pf, 404, 142);
    receive(pf, FROM_CLIENT(.info = "session-type=chat mcptt-request-uri=ENCRYPTED"));
    assert_rejected(pf, 403, 140);
    receive(pf, FROM_CLIENT(.info = "session-type=regroup"));
    assert_rejected(pf, 403, 100);
    assert_nothing_left(pf);
}

TEST(the_group_document_gives_the_type_and_the_controlling_function)
{
    struct party *pf = participating();
    set_group(pf, (mcptt_group_config){.id = STATION,
                                       .type = MCPTT_CALL_CHAT,
                                       .controlling = "sip:partner@example.net"});
    const struct sip *invite = pass_on(pf, invite_from_client(STATION, FIELDS(.info = "")));
    assert_text(invite->uri, "sip:partner@example.net");
    assert_info(invite, "session-type", "chat");
    assert_info(invite, "mcptt-request-uri", STATION);
}

TEST(a_chat_join_affiliates_once_it_is_accepted)
{
    struct party *pf = unaffiliated_member(STATION, MCPTT_CALL_CHAT);
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.info = JOIN_CHAT));
    assert_indications(pf, "");
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
    assert_text(indicated(pf, "implicit-affiliation")->group, STATION);
    assert_text(indicated(pf, "implicit-affiliation")->user, ENGINE1);
    pf->user.flags = MCPTT_USER_AT_AFFILIATION_LIMIT;
    receive(pf, FROM_CLIENT(.info = JOIN_CHAT));
    assert_rejected(pf, 486, 102);
}

TEST(a_prearranged_call_affiliates_only_with_authorised_priority)
{
    static const char *const cases[][2] = {
        {"", ""}, {"emergency-ind=true", "implicit-affiliation"}, {"imminentperil-ind=true", ""}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *pf = unaffiliated_member(FIREGROUND, MCPTT_CALL_PREARRANGED);
        pf->user.allow = MCPTT_ALLOW_PREARRANGED_CALL | MCPTT_ALLOW_EMERGENCY_CALL;
        const struct sip *invite =
            pass_on(pf, FROM_CLIENT(.info = text(CALL_GROUP " %s", cases[i][0])));
        receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
        assert_indications(pf, cases[i][1]);
    }
}

/* 11.1.1.3.1.1. */
TEST(a_private_call_carries_its_callee_and_one_answer_mode)
{
    struct party *pf = participating();
    pf->config.private_controlling = "sip:private@mcptt.example.org";
    const struct sip *invite = pass_on(pf, CALL_USER(.headers = MANUAL "Priv-Answer-Mode: Manual"));
    assert_decision(pf, "forward", "11.1.1.3.1.1");
    assert_text(pf->decision->subject, DISPATCH);
    assert_text(invite->uri, "sip:private@mcptt.example.org");
    assert_text(xpath(part(invite, "resource-lists+xml"), "//entry/@uri"), DISPATCH);
    assert_info(invite, "mcptt-calling-user-id", ENGINE1);
    assert_header(invite, "Answer-Mode", "Manual");
    assert_header(invite, "Priv-Answer-Mode", NULL);
    hang_up(pf, focus_answers(pf, invite));
    assert_nothing_left(pf);

    invite = pass_on(pf, CALL_USER(.headers = MANUAL "Priv-Answer-Mode: Auto"));
    assert_header(invite, "Answer-Mode", NULL);
    assert_header(invite, "Priv-Answer-Mode", "Auto");
}

TEST(each_permission_of_a_private_call_has_its_warning)
{
    static const struct {
        uint64_t lacking;
        const char *headers;
        unsigned warning;
    } cases[] = {{MCPTT_ALLOW_PRIVATE_CALL, "", 107},
                 {MCPTT_ALLOW_AUTOMATIC_COMMENCEMENT, "Answer-Mode: Auto", 125},
                 {MCPTT_ALLOW_MANUAL_COMMENCEMENT, MANUAL, 126},
                 {MCPTT_ALLOW_FORCE_AUTO_ANSWER, "Priv-Answer-Mode: Auto", 143}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *pf = participating();
        pf->user.allow &= ~cases[i].lacking;
        receive(pf, CALL_USER(.headers = cases[i].headers));
        assert_rejected(pf, 403, cases[i].warning);
    }
}

TEST(a_private_call_needs_exactly_one_allowed_callee)
{
    struct party *pf = participating();
    receive(pf, FROM_CLIENT(.info = "session-type=private"));
    assert_rejected(pf, 403, 145);
    receive(pf, FROM_CLIENT(.info = "session-type=private",
                            .list = DISPATCH "\"/><entry uri=\"" LADDER1));
    assert_rejected(pf, 403, 145);
    pf->user.private_callees = (const char *[]){LADDER1, NULL};
    receive(pf, CALL_USER());
    assert_rejected(pf, 403, 144);
}

TEST(a_private_call_is_refused_for_its_media_the_limit_or_no_controller)
{
    struct party *pf = participating();
    pf->user.max_private_calls = 1;
    receive(pf, CALL_USER(.sdp = PCMU_SDP));
    assert_rejected(pf, 488, 0);
    terminating_call(pf, GROUP_CALL);
    pass_on(pf, CALL_USER());
    receive(pf, CALL_USER());
    assert_rejected(pf, 486, 124);
    pf->config.controlling = NULL;
    receive(pf, CALL_USER());
    assert_rejected(pf, 404, 142);
}

/* 10.1.1.3.5.1. */
TEST(a_user_who_has_left_rejoins_by_the_mapped_identity)
{
    for (int was_caller = 0; was_caller <= 1; was_caller++) {
        struct party *pf = participating();
        struct call call =
            was_caller ? originating_call(pf, CALL_GROUP) : terminating_call(pf, GROUP_CALL);
        const char *identity = header_uri(call.client, "Contact");
        hang_up(pf, call.client);
        assert_at_rest(pf);
        const struct sip *invite = pass_on(pf, invite_from_client(identity, FIELDS()));
        assert_decision(pf, "forward", "10.1.1.3.5.1");
        assert_text(invite->uri, FOCUS_URI);
        assert_info(invite, "mcptt-request-uri", FIREGROUND);
        assert_text(header_uri(focus_answers(pf, invite), "Contact"), identity);
    }
}

static const char *identity_after_call(struct party *pf, const char *info, const char *focus)
{
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.info = info, .contact = focus));
    hang_up(pf, client_answers(pf, invite));
    return header_uri(invite, "Contact");
}

TEST(a_rejoin_is_to_the_mapped_group_whatever_the_body_says)
{
    struct party *pf = participating();
    const char *identity = identity_after_call(pf, GROUP_CALL, FOCUS);
    const char *infos[] = {"mcptt-request-uri=" STATION, "session-type=private"};
    for (size_t i = 0; i < LENGTH(infos); i++) {
        const struct sip *invite =
            pass_on(pf, invite_from_client(identity, FIELDS(.info = infos[i], .list = DISPATCH)));
        assert_info(invite, "session-type", "prearranged");
        assert_info(invite, "mcptt-request-uri", FIREGROUND);
    }
}

TEST(a_mapping_ends_with_a_newer_call_or_a_404)
{
    struct party *pf = participating();
    const char *old = identity_after_call(pf, GROUP_CALL, FOCUS);
    assert_text(identity_after_call(pf, GROUP_CALL, FOCUS), old);
    const char *newer = identity_after_call(pf, GROUP_CALL, "<sip:session-8@example.org>;isfocus");
    receive(pf, invite_from_client(old, FIELDS()));
    assert_rejected(pf, 404, 0);
    receive(pf, RESPONSE(pass_on(pf, invite_from_client(newer, FIELDS())), 404));
    assert_sends(pf, "404");
    assert_nothing_left(pf);
}

TEST(mappings_are_bounded_and_spare_a_running_call)
{
    struct party *pf = participating();
    struct call running = terminating_call(pf, GROUP_CALL);
    const char *oldest = identity_after_call(pf, CHAT_CALL, FOCUS);
    for (int i = 0; i < 32; i++)
        identity_after_call(pf, text(TO_ENGINE1 " mcptt-calling-group-id=sip:g%d@x.org", i), FOCUS);
    hang_up(pf, running.client);
    assert_count(pf, RECORDS, 32);
    receive(pf, invite_from_client(oldest, FIELDS()));
    assert_rejected(pf, 404, 0);
    receive(pf, invite_from_client(header_uri(running.client, "Contact"), FIELDS()));
    assert_sends(pf, "INVITE");
}

TEST(an_identity_to_rejoin_by_expires_with_or_without_the_host_s_help)
{
    for (int tidies = 0; tidies < 2; tidies++) {
        struct party *pf = participating();
        pf->config.rejoin_time_s = 10;
        struct call call = originating_call(pf, CALL_GROUP);
        const char *identity = header_uri(call.client, "Contact");
        pf->context.now_ms += 60000;
        receive(pf, WITHIN(call.client, "BYE"));
        assert_number(pf->decision->tidy_at_ms, pf->context.now_ms + 10000);
        answer_byes(pf);
        pf->context.now_ms += 9999;
        EVENT(pf, MCPTT_EVENT_TIDY);
        assert_count(pf, RECORDS, 1);
        pf->context.now_ms++;
        if (tidies) {
            EVENT(pf, MCPTT_EVENT_TIDY);
            assert_nothing_left(pf);
        }
        receive(pf, invite_from_client(identity, FIELDS()));
        assert_rejected(pf, 404, 0);
        assert_nothing_left(pf);
    }
}
