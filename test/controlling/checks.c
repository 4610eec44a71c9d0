/* 10.1.1.4.2, 6.3.5.2 and 6.3.3.1.17: what an INVITE is refused for. */
#include "controlling/call.h"

#define PCMU replaced(SDP(30000), "AMR-WB/16000/1", "PCMU/8000")
#define assert_refused(cf, request, status, warning)                                               \
    (receive(cf, request), assert_rejected(cf, status, warning), assert_nothing_left(cf))

TEST(overload_refuses_all_but_exempt_priority_calls)
{
    struct party *cf = fireground();
    cf->context.overloaded = true;
    assert_refused(cf, CALL(ENGINE1, .info = "emergency-ind=true"), 500, 0);
    assert_header(sent(cf, "500"), "Retry-After", "5");
    cf->config.options = MCPTT_OPTION_EXEMPT_PRIORITY_CALLS;
    assert_refused(cf, CALL(ENGINE1), 500, 0);
    receive(cf, CALL(ENGINE1, .info = "emergency-ind=true"));
    assert_reason(cf, "call-started");
}

TEST(a_request_that_is_not_for_this_function_is_refused)
{
    struct party *cf = fireground();
    assert_refused(cf, group_request("INVITE", "sip:other@example.org", ENGINE1, FIELDS()), 404, 0);
    assert_refused(cf, group_request("REFER", CONTROLLING, ENGINE1, FIELDS()), 403, 100);
    assert_refused(cf, replaced(CALL(ENGINE1), "Max-Forwards: 70", "Max-Forwards: 0"), 483, 0);
    assert_refused(cf, CALL(ENGINE1, .contact = FOCUS), 403, 128);
}

TEST(a_call_may_be_addressed_to_the_group_or_to_its_own_function)
{
    const char *uris[] = {FIREGROUND, "sip:county@mcptt.example.org"};
    for (size_t i = 0; i < LENGTH(uris); i++) {
        struct party *cf = FIREGROUND_WITH(.controlling = uris[1]);
        receive(cf, group_request("INVITE", uris[i], ENGINE1, FIELDS()));
        assert_text(header_uri(sent(cf, "INVITE"), "P-Asserted-Identity"), uris[1]);
    }
}

TEST(an_offer_without_an_acceptable_codec_gets_488)
{
    struct party *cf = fireground();
    assert_refused(cf, CALL(ENGINE1, .sdp = PCMU), 488, 0);
}

TEST(only_a_priority_call_may_lack_a_feature_tag)
{
    struct party *cf = fireground();
    assert_refused(cf, replaced(CALL(ENGINE1), "*;+g.3gpp.mcptt", "*;audio"), 403, 0);
    assert_refused(cf, replaced(CALL(ENGINE1), "*;" ICSI_TAG, "*;audio"), 403, 0);
    assert_reason(cf, "feature-tags-missing");
    receive(cf, replaced(CALL(ENGINE1, .info = "emergency-ind=true"), "*;" ICSI_TAG, "*;audio"));
    assert_reason(cf, "call-started");
}

/* 6.3.5.2. */
TEST(the_group_document_is_checked)
{
    struct party *cf = FIREGROUND_WITH(.policy = MCPTT_GROUP_DISABLED);
    assert_refused(cf, CALL(ENGINE1), 403, 115);
    cf = FIREGROUND_WITH(.policy = MCPTT_GROUP_PRECONFIGURED_ONLY);
    assert_refused(cf, CALL(ENGINE1), 403, 167);
    cf = FIREGROUND_WITH(.type = MCPTT_CALL_CHAT);
    assert_refused(cf, CALL(ENGINE1, .info = "session-type=prearranged"), 404, 118);
    cf = fireground();
    assert_refused(cf, CALL(ENGINE1, .info = "session-type=chat"), 404, 117);
    assert_refused(cf, CALL("sip:stranger@mcptt.example.org"), 403, 116);
    assert_refused(cf, replaced(CALL(ENGINE1), "sip:fireground", "sip:playground"), 404, 113);
    cf->context.group = NULL;
    assert_refused(cf, CALL(ENGINE1), 404, 113);
}

TEST(a_value_that_the_decision_rests_on_must_be_readable)
{
    struct party *cf = fireground();
    assert_refused(cf, CALL("ENCRYPTED"), 403, 140);
    assert_refused(cf, CALL(ENGINE1, .info = "emergency-ind=ENCRYPTED"), 403, 140);
    assert_refused(cf, CALL(ENGINE1, .info = "imminentperil-ind=perhaps"), 400, 0);
}

/* 6.3.3.1.17. */
TEST(contradicting_indicators_get_warning_150)
{
    static const struct {
        const char *values;
        bool usual, strict; /* whether they pass */
    } cases[] = {
        {"emergency-ind=true imminentperil-ind=true", false, false},
        {"alert-ind=true imminentperil-ind=true", false, false},
        {"emergency-ind=true", true, false},
        {"emergency-ind=false imminentperil-ind=true", true, false},
        {"alert-ind=false imminentperil-ind=true", true, false},
        {"emergency-ind=true alert-ind=false", true, true},
        {"imminentperil-ind=true", true, true},
    };
    for (size_t i = 0; i < 2 * LENGTH(cases); i++) {
        struct party *cf = fireground();
        cf->config.options = i % 2 ? MCPTT_OPTION_STRICT_INDICATORS : 0;
        receive(cf, CALL(ENGINE1, .info = cases[i / 2].values));
        if (i % 2 ? cases[i / 2].strict : cases[i / 2].usual)
            assert_reason(cf, "call-started");
        else
            assert_rejected(cf, 403, 150);
    }
}

/* 6.3.3.1.13.2, 6.3.3.1.14. */
TEST(an_unauthorised_emergency_call_is_refused)
{
    struct party *cf = FIREGROUND_WITH(.allow = MCPTT_ALLOW_IMMINENT_PERIL_CALL);
    assert_refused(cf, CALL(ENGINE1, .info = "emergency-ind=true"), 403, 0);
    assert_indicators(sent(cf, "403"), "emergency=false alert=false");
}

TEST(a_resource_priority_needs_grounds)
{
    struct party *cf = fireground();
    assert_refused(cf, CALL(ENGINE1, .headers = PRIORITY(PERIL_PRIORITY)), 403, 0);
    assert_indicators(sent(cf, "403"), "emergency=false imminentperil=false");
    assert_refused(
        cf,
        CALL(ENGINE1, .headers = PRIORITY(EMERGENCY_PRIORITY), .info = "imminentperil-ind=true"),
        403, 0);
    assert_reason(cf, "priority-without-grounds");
}

TEST(the_caller_must_be_affiliated_with_that_client)
{
    struct party *cf = fireground();
    affiliate(cf, ENGINE2, false);
    assert_refused(cf, CALL(ENGINE2), 403, 120);
    set_member(cf, (mcptt_member){.mcptt_id = ENGINE1,
                                  .client_ids = (const char *[]){CLIENT_ID, NULL},
                                  .allow = EVERYTHING,
                                  .flags = MCPTT_MEMBER_AFFILIATED});
    assert_refused(cf, CALL(ENGINE1, .info = "mcptt-client-id=urn:uuid:other"), 403, 120);
    receive(cf, CALL(ENGINE1, .info = "mcptt-client-id=" CLIENT_ID));
    assert_reason(cf, "call-started");
    assert_indications(cf, "");
}

TEST(a_priority_call_affiliates_implicitly)
{
    struct party *cf = FIREGROUND_WITH(.min_affiliated = 4);
    set_member(cf, (mcptt_member){.mcptt_id = ENGINE1,
                                  .allow = EVERYTHING,
                                  .flags = MCPTT_MEMBER_AFFILIATION_REQUIRED});
    receive(cf, CALL(ENGINE1, .info = "emergency-ind=true"));
    assert_text(indicated(cf, "implicit-affiliation")->user, ENGINE1);
    assert_sends(cf, "INVITE INVITE INVITE");
}

TEST(the_caller_must_be_allowed_to_initiate)
{
    struct party *cf = fireground();
    forbid(cf, ENGINE1, MCPTT_ALLOW_INITIATE);
    assert_refused(cf, CALL(ENGINE1), 403, 119);
}

TEST(enough_members_and_the_necessary_ones_must_be_affiliated)
{
    struct party *cf = FIREGROUND_WITH(.min_affiliated = 5);
    assert_refused(cf, CALL(ENGINE1), 480, 112);
    cf = fireground();
    affiliate(cf, DISPATCH, false);
    affiliate(cf, ENGINE2, false);
    affiliate(cf, LADDER1, false);
    assert_refused(cf, CALL(ENGINE1), 480, 112);
    cf = fireground();
    set_member(cf, (mcptt_member){.mcptt_id = LADDER1, .flags = MCPTT_MEMBER_AFFILIATION_REQUIRED});
    assert_refused(cf, CALL(ENGINE1), 480, 112);
}

TEST(what_the_host_has_left_out_is_an_error)
{
    struct party *cf = fireground();
    assert_contains(argument_error(cf, NULL, (mcptt_event){.type = MCPTT_EVENT_AFFILIATION}),
                    "event.user");
    assert_contains(argument_error(cf, NULL, (mcptt_event){.type = MCPTT_EVENT_JOINED}),
                    "not an event");
    cf->config.terminating = NULL;
    assert_contains(argument_error(cf, CALL(ENGINE1), (mcptt_event){0}), "config.terminating");
    cf->context.media_address = NULL;
    assert_contains(argument_error(cf, CALL(ENGINE1), (mcptt_event){0}), "media_address");
    mcptt_group_state state = {.size = sizeof state};
    assert_number(
        mcptt_session_group_state(party_new(MCPTT_ROLE_CLIENT, ENGINE1)->session, &state, NULL),
        MCPTT_ERROR_ARGUMENT);
}
