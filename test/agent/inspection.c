/* What SIP alone makes of a request, whatever the role. */
#include "participating/flows.h"

TEST(the_option_tag_of_answer_modes_is_supported)
{
    struct party *pf = participating();
    assert_header(
        pass_on(pf, FROM_FOCUS(.headers = "Require: answermode\nAnswer-Mode: Manual;require")),
        "Answer-Mode", "Manual;require");
}

TEST(options_fares_as_an_invite_would_under_overload)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    pf->context.overloaded = true;
    receive(pf, REQUEST("OPTIONS", TERMINATING));
    assert_rejected(pf, 500, 0);
    receive(pf, WITHIN(call.focus, "OPTIONS"));
    assert_sends(pf, "200");
}

/* RFC 4412 4.6.2. */
TEST(a_required_priority_must_be_known)
{
    struct party *pf = participating();
    receive(pf, FROM_FOCUS(.headers = "Require: resource-priority\nResource-Priority: dsn.flash"));
    assert_rejected(pf, 417, 0);
    assert_header_has(sent(pf, "417"), "Accept-Resource-Priority", EMERGENCY_PRIORITY);
    assert_non_null(pass_on(pf, FROM_FOCUS(.headers = "Resource-Priority: dsn.flash")));
    assert_non_null(pass_on(
        pf, FROM_FOCUS(.headers =
                           "Require: resource-priority\nResource-Priority: dsn.flash, mcpttq.3")));
}

/* RFC 5621 8.2, and RFC 3261 8.2.3. */
TEST(an_unknown_body_is_refused_unless_it_is_optional)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    receive(pf, WITHIN(call.focus, "UPDATE", .part_type = "text/x-other", .part = "x"));
    assert_header(sent(pf, "415"), "Accept-Encoding", "identity");
    receive(pf,
            WITHIN(call.focus, "UPDATE", .headers = "Content-Disposition: render;handling=optional",
                   .part_type = "text/x-other", .part = "x"));
    assert_sends(pf, "200");
    receive(pf, FROM_FOCUS(.headers = "Content-Encoding: gzip"));
    assert_header(sent(pf, "415"), "Accept-Encoding", "identity");
}

/* RFC 3261 12.1.1 and 8.1.1.8. */
TEST(a_secure_request_gets_a_secure_contact)
{
    struct party *pf = participating();
    pf->user.public_id = "sips:engine1@ims.example.org";
    assert_header_has(pass_on(pf, FROM_FOCUS()), "Contact", "<sips:session-");
    assert_header_has(sent(pf, "183"), "Contact", "<sip:session-");
    pass_on(pf, FROM_FOCUS(.headers = "Record-Route: <sips:proxy.example.org;lr>"));
    assert_header_has(sent(pf, "183"), "Contact", "<sips:session-");
}

TEST(a_replaces_that_names_no_dialog_is_refused)
{
    struct party *pf = participating();
    receive(pf, FROM_CLIENT(.headers = "Replaces: other@h;to-tag=1;from-tag=2"));
    assert_rejected(pf, 481, 0);
}

TEST(a_refresh_is_tried_again_when_the_503_says)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf, .headers = "Session-Expires: 1800;refresher=uas");
    for (int i = 0; i < 2; i++) {
        expire(pf, "session-refresh");
        receive(pf, RESPONSE(sent(pf, "INVITE"), 503, .headers = "Retry-After: 20"));
        assert_number(running_timer(pf, "session-refresh")->due_ms - pf->context.now_ms, 20000);
    }
}
