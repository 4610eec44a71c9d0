/* 10.1.4.3 and its twins, 11.1.6.3, 13.2 and 17.3, with peers that send only what the text
 * requires. */
#include "participating/flows.h"

#define LISTEN "session-type=ambient-listening ambient-listening-type=remote-init"
#define ADHOC "session-type=adhoc"
#define ADHOC_GROUP "sip:adhoc-7@focus.example.org"
#define LISTS "resource-lists+xml"
#define REPORT                                                                                     \
    "<location-info xmlns=\"urn:3gpp:ns:mcpttLocationInfo:1.0\"><Report/></location-info>"
#define WITH_REPORT .part_type = "application/" LOCATION_PART, .part = REPORT

static struct party *function(void)
{
    struct party *pf = with_further_calls(participating());
    pf->user.may &= ~(uint64_t)MCPTT_MAY_SEND_LOCATION_WHEN_TALKING;
    return pf;
}

static const struct sip *refer_to(struct party *pf, const struct sip *session, const char *entries)
{
    return pass_on(pf, refer_by_list(session, entries, FIELDS()));
}

static const char *refer_with_content_id(struct party *pf, const char *values, const char *id)
{
    return refer_by_list(PRE_ESTABLISH(pf), with_body(DISPATCH, values),
                         FIELDS(.headers = text("Content-ID: <%s>", id)));
}

TEST(clause_11_1_6_3_1_4_steps_4_and_6_the_refer_names_its_list_and_the_entry_its_type)
{
    struct party *pf = function();
    receive(pf, refer_with_content_id(pf, LISTEN, "other@example.org"));
    assert_rejected(pf, 403, 145);
    receive(pf,
            refer_with_content_id(pf, "ambient-listening-type=remote-init", "list@example.org"));
    assert_rejected(pf, 403, 145);
    receive(pf, refer_with_content_id(pf, LISTEN, "list@example.org"));
    assert_verdict(pf, "forward");
    pf = function();
    pass_on(pf, refer_with_content_id(pf, "session-type=private emergency-ind=true alert-ind=false",
                                      "other@example.org"));
}

TEST(clause_11_1_5_3_1_steps_12_and_13_the_function_writes_accept_contact)
{
    struct party *pf = function();
    receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC, .list = DISPATCH,
                        .headers = "Accept-Contact: *;" ICSI_TAG ";require;explicit",
                        .info = "request-type=private-call-call-back-request"));
    assert_header(sent(pf, "MESSAGE"), "Accept-Contact",
                  "*;+g.3gpp.mcptt;require;explicit, *;" ICSI_TAG ";require;explicit");
}

TEST(clause_11_1_6_3_1_4_ambient_listening_is_placed_by_refer)
{
    struct party *pf = function();
    const struct sip *invite = refer_to(pf, PRE_ESTABLISH(pf), with_body(DISPATCH, LISTEN));
    assert_decision(pf, "forward", "11.1.6.3.1.4");
    assert_header_has(sent(pf, "200"), "Feature-Caps", "ambient-listening-call-release");
    assert_header(invite, "Priv-Answer-Mode", "Auto");
    assert_text(xpath(part(invite, LISTS), "//entry/@uri"), DISPATCH);
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
    assert_sends(pf, "ACK");
    assert_media(pf, "start connect");
}

TEST(clause_11_1_6_3_1_4_steps_5_7_and_11_refuse_the_refer)
{
    struct party *pf = function();
    const struct sip *session = PRE_ESTABLISH(pf);
    const char *entry = with_body(DISPATCH, LISTEN);
    receive(pf, refer_by_list(session, text("%s|%s", entry, entry), FIELDS()));
    assert_rejected(pf, 403, 145);
    pf->user.private_callees = (const char *const[]){ENGINE2, NULL};
    receive(pf, refer_by_list(session, entry, FIELDS()));
    assert_rejected(pf, 403, 144);
    pf->user.allow &= ~(uint64_t)MCPTT_ALLOW_REMOTE_AMBIENT_LISTENING;
    receive(pf, refer_by_list(session, entry, FIELDS()));
    assert_rejected(pf, 403, 154);
}

TEST(clause_11_1_6_3_2_3_the_release_reason_goes_by_info_before_the_disconnect)
{
    struct party *pf = function();
    const struct sip *session = PRE_ESTABLISH(pf);
    const struct sip *invite = refer_to(pf, session, with_body(DISPATCH, LISTEN));
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
    const char *identity = text("%s", media_action(pf, "connect")->session_identity);
    pf->opaque_info = true;
    receive(pf, WITHIN(invite, "BYE", .info = "release-reason=administrator-action"));
    assert_sends(pf, "200 INFO");
    assert_media(pf, "release");
    const struct sip *info = sent(pf, "INFO");
    assert_same_dialog(info, session);
    assert_header(info, "Info-Package", "g.3gpp.mcptt-info");
    assert_contains(part(info, INFO_PART), "administrator-action");
    receive(pf, RESPONSE(info, 200));
    assert_text(media_action(pf, "disconnect")->session_identity, identity);
    assert_idle(pf);
}

TEST(clause_13_2_4_a_report_in_any_request_of_the_user_reaches_the_host)
{
    struct party *pf = function();
    const struct sip *invite = pass_on(pf, FROM_CLIENT(WITH_REPORT));
    assert_indications(pf, "location-report");
    const struct sip *ok = focus_answers(pf, invite);
    receive(pf, WITHIN(ok, "INFO", .headers = "Info-Package: g.3gpp.mcptt-info", WITH_REPORT));
    assert_indications(pf, "location-report");
    receive(pf, WITHIN(ok, "BYE", WITH_REPORT));
    assert_indications(pf, "location-report");
    receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC, WITH_REPORT,
                        .info = "mcptt-request-uri=" FIREGROUND " alert-ind=true"));
    assert_text(indicated(pf, "location-report")->user, ENGINE1);
    receive(pf, FROM_CLIENT(.from = DISPATCH_PUBLIC, WITH_REPORT));
    assert_indications(pf, "");
    receive(pf, FROM_FOCUS(WITH_REPORT));
    assert_indications(pf, "");
}

TEST(clause_17_3_2_1_1_step_9_a_list_makes_it_a_new_call)
{
    struct party *pf = function();
    pf->user.allow &= ~(uint64_t)MCPTT_ALLOW_ADHOC_CALL;
    receive(pf, FROM_CLIENT(.info = ADHOC " mcptt-request-uri=sip:adhoc-session-1@example.org",
                            .list = DISPATCH));
    assert_rejected(pf, 403, 185);
}

TEST(clause_17_3_2_1_1_step_17_a_position_needs_the_permission)
{
    struct party *pf = function();
    assert_text(
        part(pass_on(pf, FROM_CLIENT(.info = ADHOC, .list = DISPATCH, WITH_REPORT)), LOCATION_PART),
        NULL);
}

TEST(clause_17_3_2_1_2_step_7_an_adhoc_call_uses_a_pre_established_session)
{
    struct party *pf = function();
    PRE_ESTABLISH(pf);
    receive(pf, FROM_FOCUS(.info = ADHOC " mcptt-calling-group-id=" ADHOC_GROUP " " TO_ENGINE1));
    assert_decision(pf, "accept", "6.3.2.2.5.3");
    assert_text(media_action(pf, "connect")->group, ADHOC_GROUP);
}

TEST(clauses_17_3_2_2_1_and_17_3_4_2_1_the_200_to_the_refer_names_the_group)
{
    struct party *pf = function();
    const struct sip *session = PRE_ESTABLISH(pf);
    const struct sip *invite = refer_to(
        pf, session,
        text("%s&amp;Answer-Mode=Auto|%s", with_body(DISPATCH, ADHOC), with_body(ENGINE2, ADHOC)));
    assert_decision(pf, "forward", "17.3.2.2.1");
    assert_sends(pf, "INVITE");
    assert_header(invite, "Answer-Mode", NULL);
    assert_info(invite, "mcptt-request-uri", NULL);
    assert_text(xpath(part(invite, LISTS), "//entry[1]/@uri"), DISPATCH);
    assert_text(xpath(part(invite, LISTS), "//entry[2]/@uri"), ENGINE2);
    receive(pf, RESPONSE(invite, 183));
    assert_sends(pf, "");
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP,
                         .info = "mcptt-calling-group-id=" ADHOC_GROUP));
    assert_sends(pf, "ACK 200");
    assert_info(sent(pf, "200"), "mcptt-calling-group-id", ADHOC_GROUP);
    const char *identity = text("%s", media_action(pf, "connect")->session_identity);

    receive(pf, refer_with(session, text("%s;method=BYE", identity), FIELDS()));
    answer_byes(pf);
    invite = pass_on(pf, refer(session, identity, ADHOC));
    assert_decision(pf, "forward", "17.3.4.2.1");
    assert_text(invite->uri, FOCUS_URI);
    assert_text(part(invite, LISTS), NULL);
    receive(pf, RESPONSE(invite, 403));
    assert_text(sent(pf, "403")->method, "REFER");
    assert_idle(pf);
}

TEST(clause_17_3_2_2_1_a_refer_may_have_criteria_or_the_group_of_an_alert)
{
    struct party *pf = function();
    pf->opaque_info = true;
    const struct sip *invite =
        pass_on(pf, refer_with(PRE_ESTABLISH(pf), "cid:info@example.org",
                               FIELDS(.info = ADHOC " call-participants-criterias=north")));
    assert_info(invite, "call-participants-criterias", "north");
    assert_text(part(invite, LISTS), NULL);
    invite = refer_to(pf, PRE_ESTABLISH(pf),
                      with_body(ADHOC_GROUP, ADHOC " adhoc-grp-emg-alert-grp-ind=true"));
    assert_info(invite, "mcptt-request-uri", ADHOC_GROUP);
    assert_text(part(invite, LISTS), NULL);
}

TEST(clause_17_3_5_1_1_step_3_a_change_of_participants_needs_a_binding)
{
    struct party *pf = function();
    const struct sip *ok =
        focus_answers(pf, pass_on(pf, FROM_CLIENT(.info = ADHOC, .list = DISPATCH)));
    receive(pf, WITHIN(ok, "INVITE", .sdp = CLIENT_SDP, .info = ADHOC, .list = ENGINE2,
                       .headers = "P-Asserted-Identity: <" DISPATCH_PUBLIC ">"));
    assert_rejected(pf, 404, 141);
}

#define NAMED_LIST                                                                                 \
    "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists' "                               \
    "xmlns:c='urn:ietf:params:xml:ns:copycontrol'><list><entry uri='" DISPATCH "' "                \
    "c:copyControl='to'><display-name>Desk</display-name></entry><entry uri='" ENGINE2 "'/>"       \
    "</list></resource-lists>"

TEST(clause_6_3_2_1_3_step_7_a_list_is_copied_and_keeps_the_details_of_allowed_callees)
{
    struct party *pf = function();
    struct fields fields = FIELDS(.info = "session-type=first-to-answer",
                                  .part_type = "application/" LISTS, .part = NAMED_LIST);
    assert_text(part(pass_on(pf, invite_from_client(ORIGINATING, fields)), LISTS), NAMED_LIST);
    pf->user.private_callees = (const char *const[]){DISPATCH, NULL};
    const char *list = part(pass_on(pf, invite_from_client(ORIGINATING, fields)), LISTS);
    assert_contains(list, "c:copyControl=\"to\"");
    assert_text(xpath(list, "//display-name"), "Desk");
    assert_lacks(list, ENGINE2);
}

TEST(clause_6_3_2_1_4_step_13_a_list_in_the_entry_is_copied_and_checked)
{
    struct party *pf = function();
    const char *list = replaced(NAMED_LIST, "<entry uri='" ENGINE2 "'/>", "");
    const char *entry =
        text(ENGINE2 "?body=%s", escaped(text("--b\r\nContent-Type: application/" LISTS
                                              "\r\n\r\n%s\r\n--b\r\nContent-Type: "
                                              "application/" INFO_PART "\r\n\r\n%s\r\n--b--",
                                              list, info_document("session-type=private"))));
    assert_text(part(refer_to(pf, PRE_ESTABLISH(pf), entry), LISTS), list);
    pf->user.private_callees = (const char *const[]){ENGINE2, NULL};
    receive(pf, refer_by_list(PRE_ESTABLISH(pf), entry, FIELDS()));
    assert_rejected(pf, 403, 144);
}
