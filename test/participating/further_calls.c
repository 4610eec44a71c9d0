/* First-to-answer (11.1.1.3), ambient-listening (11.1.6.3) and ad hoc calls (17.3). */
#include "participating/flows.h"

#define FIRST "session-type=first-to-answer"
#define LISTEN "session-type=ambient-listening ambient-listening-type=remote-init"
#define ADHOC "session-type=adhoc"
#define ADHOC_GROUP "sip:adhoc-7@focus.example.org"
#define USERS(...) ((const char *const[]){__VA_ARGS__, NULL})

static struct party *function(void)
{
    return with_further_calls(participating());
}

static void assert_needs(uint64_t permission, const char *values, unsigned warning)
{
    struct party *pf = function();
    pf->user.allow &= ~permission;
    receive(pf, FROM_CLIENT(.info = values, .list = DISPATCH));
    assert_rejected(pf, 403, warning);
    assert_nothing_left(pf);
}

TEST(each_further_call_needs_its_permissions)
{
    assert_needs(MCPTT_ALLOW_PRIVATE_CALL, FIRST, 107);
    assert_needs(MCPTT_ALLOW_FIRST_TO_ANSWER_CALL, FIRST, 156);
    assert_needs(MCPTT_ALLOW_REMOTE_AMBIENT_LISTENING, LISTEN, 154);
    assert_needs(MCPTT_ALLOW_LOCAL_AMBIENT_LISTENING, replaced(LISTEN, "remote", "local"), 154);
    assert_needs(MCPTT_ALLOW_REMOTE_AMBIENT_LISTENING, "session-type=ambient-listening", 154);
    assert_needs(MCPTT_ALLOW_PRIVATE_CALL, LISTEN, 107);
    assert_needs(0, LISTEN " call-to-functional-alias-ind=true", 145);
    assert_needs(MCPTT_ALLOW_ADHOC_CALL, ADHOC, 185);
    assert_needs(0, "session-type=private call-forwarding-ind=true", 100);
}

TEST(only_the_callees_whom_the_user_may_call_go_on)
{
    struct party *pf = function();
    pf->user.private_callees = USERS(ENGINE2);
    receive(pf, FROM_CLIENT(.info = FIRST, .list = DISPATCH "|" LADDER1));
    assert_rejected(pf, 403, 153);
    receive(pf, FROM_CLIENT(.info = FIRST " call-to-functional-alias-ind=true",
                            .list = "sip:commander@mcptt.example.org"));
    assert_rejected(pf, 403, 153);
    receive(pf, FROM_CLIENT(.info = LISTEN, .list = DISPATCH));
    assert_rejected(pf, 403, 144);
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.info = FIRST, .list = DISPATCH "|" ENGINE2,
                                                       .headers = "Answer-Mode: Auto"));
    assert_contains(part(invite, "resource-lists+xml"), ENGINE2);
    assert_lacks(invite->wire, DISPATCH);
    assert_header(invite, "Answer-Mode", NULL);
}

TEST(a_first_to_answer_call_rings_whatever_the_settings_and_its_bye_keeps_the_reason)
{
    struct party *pf = function();
    pf->user.answer_mode = MCPTT_ANSWER_UNKNOWN;
    struct call call = terminating_call(pf, FIRST " " TO_ENGINE1);
    assert_header(call.client, "Answer-Mode", "Manual");
    receive(pf, WITHIN(call.focus, "BYE",
                       .info = "<mcpttinfo><mcptt-Params><anyExt><release-reason>not selected for "
                               "call</release-reason></anyExt></mcptt-Params></mcpttinfo>"));
    assert_info(sent(pf, "BYE"), "release-reason", "not selected for call");
}

TEST(ambient_listening_is_answered_at_once_and_replaces_a_pre_established_session)
{
    struct party *pf = function();
    pf->user.answer_mode = MCPTT_ANSWER_MANUAL;
    const struct sip *session = PRE_ESTABLISH(pf);
    const struct sip *invite =
        pass_on(pf, FROM_FOCUS(.info = LISTEN " " TO_ENGINE1, .headers = "Priv-Answer-Mode: Auto"));
    assert_decision(pf, "replace", "6.3.2.2.5.3");
    assert_header(invite, "Alert-Info", "<file:///dev/null>");
    assert_header_has(invite, "Replaces", header(session, "Call-ID"));
}

TEST(another_call_ends_the_listening_and_is_not_hindered_by_it)
{
    struct party *pf = function();
    pf->user.max_private_calls = 1;
    pf->context.port_count = 8;
    terminating_call(pf, LISTEN " " TO_ENGINE1);
    receive(pf, FROM_CLIENT(.info = "session-type=private", .list = DISPATCH));
    assert_sends(pf, "BYE BYE INVITE");
    assert_info(sent_nth(pf, "BYE", 1), "release-reason",
                "call-request-initiated-by-listened-to-client");
    pf = function();
    terminating_call(pf, LISTEN " " TO_ENGINE1);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    assert_info(sent(pf, "BYE"), "release-reason", "call-request-for-listened-to-client");
}

TEST(the_listener_learns_that_they_may_release)
{
    struct party *pf = function();
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.info = LISTEN, .list = DISPATCH));
    assert_header(invite, "Priv-Answer-Mode", "Auto");
    receive(pf,
            RESPONSE(invite, 200, .sdp = FOCUS_SDP, .contact = FOCUS,
                     .headers = "Feature-Caps: *;+g.3gpp.mcptt.ambient-listening-call-release"));
    assert_header_has(sent(pf, "200"), "Feature-Caps", "ambient-listening-call-release");
}

TEST(an_adhoc_call_learns_its_group_and_can_be_rejoined)
{
    struct party *pf = function();
    const struct sip *invite = pass_on(
        pf, FROM_CLIENT(.info = ADHOC " adhoc-emergency-ind=true", .list = DISPATCH "|" ENGINE2));
    assert_decision(pf, "forward", "17.3.2.1.1");
    assert_info(invite, "adhoc-emergency-ind", "true");
    assert_contains(part(invite, "resource-lists+xml"), ENGINE2);
    receive(pf, RESPONSE(invite, 200, .sdp = FOCUS_SDP, .contact = FOCUS,
                         .info = "mcptt-calling-group-id=" ADHOC_GROUP));
    assert_text(media_action(pf, "start")->group, ADHOC_GROUP);
    assert_indications(pf, "");
    const struct sip *ok = sent(pf, "200");
    receive(pf, ack_of(ok));
    hang_up(pf, ok);
    pf->user.allow &= ~(uint64_t)MCPTT_ALLOW_ADHOC_CALL;
    assert_text(
        pass_on(pf, invite_from_client(header_uri(ok, "Contact"), FIELDS(.info = ADHOC)))->uri,
        FOCUS_URI);
}

TEST(an_adhoc_call_is_for_users_who_may_take_part)
{
    struct party *pf = participating();
    receive(pf, FROM_FOCUS(.info = ADHOC " mcptt-calling-group-id=" ADHOC_GROUP " " TO_ENGINE1));
    assert_rejected(pf, 403, 188);
}
