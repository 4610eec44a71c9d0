/* The entry of a terminating call: 11.1.1.3.2, 10.1.1.3.2 and 10.1.2.3.1.3. */
#include "participating/flows.h"

static const char *const kinds[][2] = {
    {PRIVATE_CALL, "11.1.1.3.2"}, {GROUP_CALL, "10.1.1.3.2"}, {CHAT_CALL, "10.1.2.3.1.3"}};

static void assert_each_kind_rejected(struct party *pf, struct fields fields, unsigned status,
                                      unsigned warning)
{
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        fields.info = kinds[i][0];
        receive(pf, invite_from_focus(fields));
        assert_rejected(pf, status, warning);
        assert_decision(pf, "reject", kinds[i][1]);
        assert_nothing_left(pf);
    }
}

/* Step 1. */
TEST(an_overloaded_function_says_when_to_retry)
{
    struct party *pf = participating();
    pf->context.overloaded = true;
    pf->config.retry_after_s = 7;
    assert_each_kind_rejected(pf, FIELDS(), 500, 0);
    assert_header(sent(pf, "500"), "Retry-After", "7");
}

TEST(priority_calls_pass_an_overload_only_if_exempt)
{
    struct party *pf = participating();
    pf->context.overloaded = true;
    receive(pf, FROM_FOCUS(.info = GROUP_CALL " emergency-ind=true"));
    assert_rejected(pf, 500, 0);
    pf->config.options = MCPTT_OPTION_EXEMPT_PRIORITY_CALLS;
    receive(pf, FROM_FOCUS(.info = GROUP_CALL " emergency-ind=true"));
    assert_sends(pf, "183 INVITE");
    receive(pf, FROM_FOCUS(.info = GROUP_CALL " imminentperil-ind=true"));
    assert_sends(pf, "183 INVITE");
    receive(pf, FROM_FOCUS(.info = GROUP_CALL " emergency-ind=false"));
    assert_rejected(pf, 500, 0);
}

/* Step 2. */
TEST(a_contact_without_isfocus_is_refused)
{
    struct party *pf = participating();
    assert_each_kind_rejected(pf, FIELDS(.contact = PEER), 403, 104);
    assert_header(sent(pf, "403"), "Warning", "399 mcptt.example.org \"104 isfocus not assigned\"");
    assert_each_kind_rejected(pf, FIELDS(.contact = "\"x;isfocus\" <" FOCUS_URI ">"), 403, 104);
    assert_each_kind_rejected(pf, FIELDS(.contact = "<sip:x;isfocus@example.org>"), 403, 104);
}

TEST(isfocus_counts_as_a_uri_parameter_and_in_any_case)
{
    struct party *pf = participating();
    receive(pf, FROM_FOCUS(.contact = "<" FOCUS_URI ";isfocus>"));
    assert_step(pf, "11.1.1.3.2", "2");
    assert_sends(pf, "183 INVITE");
    receive(pf, FROM_FOCUS(.contact = "<" FOCUS_URI ">;IsFocus"));
    assert_sends(pf, "183 INVITE");
}

TEST(a_user_without_settings_is_unavailable)
{
    struct party *pf = participating();
    pf->user.answer_mode = MCPTT_ANSWER_UNKNOWN;
    receive(pf, FROM_FOCUS(.info = PRIVATE_CALL));
    assert_rejected(pf, 480, 146);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    assert_rejected(pf, 480, 146);
    assert_nothing_left(pf);
}

TEST(a_user_who_is_unbound_unknown_or_another_is_not_found)
{
    struct party *pf = participating();
    pf->user.public_id = NULL;
    assert_each_kind_rejected(pf, FIELDS(), 404, 0);
    pf->user.public_id = ENGINE1_PUBLIC;
    pf->user.mcptt_id = ENGINE2;
    assert_each_kind_rejected(pf, FIELDS(), 404, 0);
    pf->context.user = NULL;
    receive(pf, FROM_FOCUS(.info = PRIVATE_CALL));
    assert_rejected(pf, 404, 0);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL)); /* 10.1.1.3.2 looks for the settings first */
    assert_rejected(pf, 480, 146);
}

TEST(an_offer_without_the_speech_codec_is_not_acceptable)
{
    struct party *pf = participating();
    assert_each_kind_rejected(pf, FIELDS(.sdp = PCMU_SDP), 488, 0);
    receive(pf, REQUEST("INVITE", TERMINATING, .contact = FOCUS, .info = PRIVATE_CALL));
    assert_rejected(pf, 488, 0);
    pf->config.codecs = "AMR-WB/16000, PCMU/8000";
    receive(pf, FROM_FOCUS(.sdp = PCMU_SDP));
    assert_sends(pf, "183 INVITE");
}

TEST(barring_applies_to_private_calls_alone)
{
    struct party *pf = participating();
    pf->user.flags = MCPTT_USER_BARRED_FROM_PRIVATE_CALLS;
    receive(pf, FROM_FOCUS());
    assert_rejected(pf, 403, 127);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    assert_sends(pf, "183 INVITE");
}

TEST(only_listed_users_may_call_in_private)
{
    struct party *pf = participating();
    pf->user.private_callers = (const char *[]){LADDER1, NULL};
    receive(pf, FROM_FOCUS());
    assert_rejected(pf, 403, 159);
    pf->user.private_callers = (const char *[]){LADDER1, "sip:dispatch@MCPTT.example.org", NULL};
    receive(pf, FROM_FOCUS());
    assert_sends(pf, "183 INVITE");
}

TEST(an_encrypted_value_passes_unless_the_decision_rests_on_it)
{
    struct party *pf = participating();
    const char *secret_caller = "session-type=private mcptt-calling-user-id=ENCRYPTED";
    assert_info(pass_on(pf, FROM_FOCUS(.info = secret_caller)), "CipherValue", "c2VjcmV0");
    receive(pf, FROM_FOCUS(.info = "session-type=private mcptt-request-uri=ENCRYPTED"));
    assert_rejected(pf, 403, 140);
    pf->user.private_callers = (const char *[]){DISPATCH, NULL};
    receive(pf, FROM_FOCUS(.info = secret_caller));
    assert_rejected(pf, 403, 140);
}

/* Steps 3 and 4. */
TEST(priv_answer_mode_outranks_answer_mode_which_outranks_the_setting)
{
    static const struct {
        mcptt_answer_mode setting;
        const char *headers;
        bool automatic;
    } cases[] = {
        {MCPTT_ANSWER_MANUAL, "Answer-Mode: Auto", true}, /* 3a */
        {MCPTT_ANSWER_AUTO, "", true},                    /* 3b */
        {MCPTT_ANSWER_AUTO, MANUAL, false},               /* 4a */
        {MCPTT_ANSWER_MANUAL, "", false},                 /* 4b */
        {MCPTT_ANSWER_AUTO, "Answer-Mode: manual;require", false},
        {MCPTT_ANSWER_MANUAL, "Answer-Mode: Whenever", false},
        {MCPTT_ANSWER_MANUAL, MANUAL "Priv-Answer-Mode: Auto", true},
        {MCPTT_ANSWER_AUTO, "Answer-Mode: Auto\nPriv-Answer-Mode: Manual", false},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *pf = participating();
        pf->user.answer_mode = cases[i].setting;
        receive(pf, FROM_FOCUS(.headers = cases[i].headers));
        assert_step(pf, "11.1.1.3.2", cases[i].automatic ? "12" : "13");
        assert_decision(pf, "forward", cases[i].automatic ? "6.3.2.2.5.2" : "6.3.2.2.6.2");
    }
}

TEST(a_call_without_a_session_type_is_judged_by_its_group)
{
    struct party *pf = participating();
    pf->user.flags = MCPTT_USER_BARRED_FROM_PRIVATE_CALLS;
    receive(pf, FROM_FOCUS(.info = TO_ENGINE1));
    assert_rejected(pf, 403, 127);
    receive(pf, FROM_FOCUS(.info = TO_ENGINE1 " mcptt-calling-group-id=" FIREGROUND));
    assert_step(pf, "10.1.1.3.2", "2");
    assert_text(pf->decision->subject, FIREGROUND);
}

/* 6.3.1.1. */
TEST(a_request_for_no_service_is_not_found)
{
    struct party *pf = participating();
    receive(pf, invite_from_client("sip:nobody@mcptt.example.org", FIELDS()));
    assert_rejected(pf, 404, 0);
    receive(pf, REQUEST("MESSAGE", "sip:nobody@mcptt.example.org"));
    assert_rejected(pf, 404, 0);
    assert_decision(pf, "reject", "6.3.1.1");
}

TEST(the_harness_holds_mcptt_info_to_the_schema)
{
    if (!has_info_schema())
        skip();
    const char *document = info_document(GROUP_CALL " emergency-ind=true");
    assert_true(is_valid_info(document));
    assert_false(is_valid_info(replaced(document, "<mcpttBoolean>true</mcpttBoolean>", "true")));
}
