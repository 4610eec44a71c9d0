/* What a back-to-back agent passes from one leg to the other. */
#include "participating/flows.h"

#define VECTOR "icid-value=abc123;orig-ioi=home.example"
#define REASON "SIP;cause=480;text=\"gone\""
#define ASSERTED "P-Asserted-Identity: <" ENGINE1_PUBLIC ">\n"
#define ALL "Privacy: id\nP-Charging-Vector: " VECTOR "\nReason: " REASON

static void assert_all(const struct sip *message)
{
    assert_header(message, "Privacy", "id");
    assert_header(message, "P-Charging-Vector", VECTOR);
    assert_header(message, "Reason", REASON);
}

TEST(privacy_charging_and_reason_go_with_every_message)
{
    struct party *pf = participating();
    assert_all(pass_on(pf, FROM_CLIENT(.headers = ALL)));
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = MANUAL ALL));
    assert_all(invite);
    receive(pf, RESPONSE(invite, 486, .headers = ASSERTED ALL));
    assert_all(sent(pf, "486"));

    const char *methods[] = {"INVITE", "INFO", "MESSAGE", "BYE"};
    for (size_t i = 0; i < 2 * LENGTH(methods); i++) {
        pf = participating();
        struct call call = terminating_call(pf, GROUP_CALL);
        const char *method = methods[i / 2];
        receive(pf, WITHIN(i % 2 ? call.focus : call.client, method, .headers = ASSERTED ALL));
        assert_all(sent(pf, method));
        assert_non_null(header(sent(pf, method), "P-Asserted-Identity"));
        if (i >= 6)
            continue;
        receive(pf, RESPONSE(sent(pf, method), 200, .headers = ASSERTED ALL,
                             .sdp = i < 2 ? CLIENT_SDP : NULL));
        assert_all(sent(pf, "200"));
    }
}

TEST(a_cancel_keeps_its_reason)
{
    struct party *pf = participating();
    const char *request = FROM_FOCUS(.headers = MANUAL);
    receive(pf, RESPONSE(pass_on(pf, request), 180));
    receive(pf, replaced(cancel_of(request), "CSeq:", "Reason: " REASON "\r\nCSeq:"));
    assert_header(sent(pf, "CANCEL"), "Reason", REASON);
}

TEST(the_privacy_of_a_call_holds_wherever_its_identity_is_added)
{
    struct party *pf = participating();
    const struct sip *ok = focus_answers(pf, pass_on(pf, FROM_CLIENT(.headers = "Privacy: id")));
    const struct sip *upgrade =
        pass_on(pf, WITHIN(ok, "INVITE", .headers = "Privacy: none", .sdp = CLIENT_SDP,
                           .info = "emergency-ind=true"));
    assert_header(upgrade, "Privacy", "id");
}

/* 6.3.2.1.6. */
TEST(a_bye_to_the_focus_is_in_the_functions_own_name)
{
    struct party *pf = participating();
    receive(pf, WITHIN(originating_call(pf, CALL_GROUP).client, "BYE"));
    assert_text(header_uri(sent(pf, "BYE"), "P-Asserted-Identity"), ORIGINATING);
}

TEST(a_rejoin_goes_to_the_latest_contact_of_the_focus)
{
    struct party *pf = participating();
    struct call call = originating_call(pf, CALL_GROUP);
    receive(pf, WITHIN(call.focus, "UPDATE", .contact = "<sip:moved@focus.example.org>;isfocus"));
    hang_up(pf, call.client);
    assert_text(pass_on(pf, invite_from_client(header_uri(call.client, "Contact"), FIELDS()))->uri,
                "sip:moved@focus.example.org");
}

TEST(a_telephone_number_matches_in_any_spelling)
{
    const char *spellings[] = {"tel:+15555550101", "tel:+1-555-555-0101",
                               "sip:+1(555)555.0101@ims.example.org;user=phone"};
    for (size_t i = 0; i < LENGTH(spellings) * LENGTH(spellings); i++) {
        struct party *pf = participating();
        pf->user.public_id = spellings[i / LENGTH(spellings)];
        assert_non_null(pass_on(pf, FROM_CLIENT(.from = spellings[i % LENGTH(spellings)])));
        receive(pf, FROM_CLIENT(.from = "sip:+15555550101@other.example.org"));
        assert_rejected(pf, 404, 141);
    }
}

/* RFC 4488 4 and RFC 3515 2.4.4. */
TEST(a_refer_that_does_not_decline_the_subscription_gets_its_one_notify)
{
    for (int in_dialog = 0; in_dialog < 2; in_dialog++) {
        struct party *pf = participating();
        const struct sip *session = PRE_ESTABLISH(pf);
        const char *refer_to = "Refer-To: <" FIREGROUND ">";
        set_group(pf, (mcptt_group_config){.id = FIREGROUND, .type = MCPTT_CALL_PREARRANGED});
        receive(pf, in_dialog ? WITHIN(session, "REFER", .headers = refer_to)
                              : REQUEST("REFER", header_uri(session, "Contact"),
                                        .from = ENGINE1_PUBLIC, .headers = refer_to));
        assert_sends(pf, "200 NOTIFY INVITE");
        assert_header(sent(pf, "200"), "Refer-Sub", NULL);
        const struct sip *notify = sent(pf, "NOTIFY");
        assert_header_has(notify, "Subscription-State", "terminated");
        assert_text(tag(notify, "From"), tag(sent(pf, "200"), "To"));
        receive(pf, RESPONSE(notify, 481));
        assert_count(pf, PRE_ESTABLISHED, 1);
        assert_count(pf, TRANSACTIONS, 0);
    }
}

TEST(the_privacy_of_a_pre_established_session_holds_for_an_alert)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf, .headers = "Privacy: id");
    receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC,
                        .info = "alert-ind=true mcptt-request-uri=" FIREGROUND));
    assert_header(sent(pf, "MESSAGE"), "Privacy", "id");
}
