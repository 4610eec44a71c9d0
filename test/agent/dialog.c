/* What RFC 3261 settles for every role, seen at the participating function. */
#include "participating/flows.h"

#include <stdlib.h>

/* 15.1.2. */
TEST(a_bye_is_answered_and_ends_the_other_leg)
{
    for (int by_client = 0; by_client <= 1; by_client++) {
        struct party *pf = participating();
        struct call call = terminating_call(pf, PRIVATE_CALL);
        const char *bye = WITHIN(by_client ? call.client : call.focus, "BYE");
        receive(pf, bye);
        assert_decision(pf, "forward", by_client ? "6.3.2.1.6" : "6.3.2.2.8.1");
        assert_sends(pf, "200 BYE");
        assert_media(pf, "release release");
        assert_number(pf->decision->ended_leg_count, 1);
        const struct sip *ours = sent(pf, "BYE");
        assert_same_dialog(ours, by_client ? call.focus : call.client);
        receive(pf, bye);
        assert_rejected(pf, 481, 0);
        receive(pf, WITHIN(ours, "INFO"));
        assert_rejected(pf, 481, 0);
        receive(pf, WITHIN(ours, "BYE"));
        assert_sends(pf, "200");
        assert_nothing_left(pf);
    }
}

/* 15. */
TEST(our_bye_waits_for_the_first_ack)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP));
    const struct sip *ok = sent(pf, "200");
    receive(pf, WITHIN(invite, "BYE"));
    assert_sends(pf, "200");
    receive(pf, ack_of(ok));
    assert_sends(pf, "BYE");
    answer_byes(pf);
    assert_nothing_left(pf);
}

/* 13.3.1.4. */
TEST(a_200_that_is_never_acknowledged_ends_the_call)
{
    struct party *pf = participating();
    receive(pf, RESPONSE(pass_on(pf, FROM_FOCUS()), 200, .sdp = CLIENT_SDP));
    const struct sip *ok = sent(pf, "200");
    receive(pf, WITHIN(ok, "ACK", .cseq = 9));
    assert_verdict(pf, "ignore");
    time_out(pf, ok);
    assert_sends(pf, "BYE BYE");
    answer_byes(pf);
    time_out(pf, ok);
    assert_verdict(pf, "ignore");
    assert_nothing_left(pf);
}

TEST(a_reinvite_that_overtakes_the_ack_stands_for_it)
{
    struct party *pf = participating();
    receive(pf, RESPONSE(pass_on(pf, FROM_FOCUS()), 200, .sdp = CLIENT_SDP));
    receive(pf, WITHIN(sent(pf, "200"), "INVITE", .sdp = FOCUS_SDP));
    assert_sends(pf, "INVITE");
    assert_null(pf->repeats);
}

/* 9.1 and 9.2. */
TEST(a_cancel_goes_on_once_the_client_has_responded)
{
    struct party *pf = participating();
    const char *request = FROM_FOCUS();
    const struct sip *invite = pass_on(pf, request);
    receive(pf, cancel_of(request));
    assert_sends(pf, "200 487");
    assert_text(tag(sent(pf, "200"), "To"), tag(sent(pf, "487"), "To"));
    receive(pf, RESPONSE(invite, 100));
    const struct sip *cancel = sent(pf, "CANCEL");
    assert_number(cancel->send->cancels, invite->send->id);
    assert_number(cancel->cseq, invite->cseq);
    assert_text(tag(cancel, "To"), NULL);
    receive(pf, RESPONSE(invite, 180));
    assert_sends(pf, "");
    receive(pf, RESPONSE(cancel, 200));
    receive(pf, RESPONSE(invite, 487));
    assert_nothing_left(pf);
}

static const struct sip *cancelled_invite(struct party *pf)
{
    const char *request = FROM_FOCUS();
    const struct sip *invite = pass_on(pf, request);
    receive(pf, RESPONSE(invite, 180));
    receive(pf, cancel_of(request));
    assert_sends(pf, "200 487 CANCEL");
    return invite;
}

TEST(a_200_that_crosses_our_cancel_gets_ack_and_bye)
{
    struct party *pf = participating();
    receive(pf, RESPONSE(cancelled_invite(pf), 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK BYE");
    assert_media(pf, "");
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(a_cancelled_invite_that_gets_no_487_is_forgotten)
{
    struct party *pf = participating();
    cancelled_invite(pf);
    expire(pf, "cancel");
    assert_nothing_left(pf);
}

TEST(a_cancel_that_crosses_our_200_has_no_effect)
{
    struct party *pf = participating();
    const char *request = FROM_FOCUS();
    receive(pf, cancel_of(request));
    assert_rejected(pf, 481, 0);
    receive(pf, RESPONSE(pass_on(pf, request), 200, .sdp = CLIENT_SDP));
    receive(pf, cancel_of(request));
    assert_sends(pf, "200");
    assert_count(pf, DIALOGS, 2);
    receive(pf, replaced(cancel_of(request), "CSeq: 1", "CSeq: 2"));
    assert_rejected(pf, 481, 0);
}

TEST(a_cancel_or_a_missing_prack_ends_a_call_whose_200_is_held)
{
    for (int cancels = 0; cancels <= 1; cancels++) {
        struct party *pf = participating();
        const char *request = FROM_FOCUS(.headers = "Require: 100rel");
        const struct sip *invite = pass_on(pf, request);
        const struct sip *progress = sent(pf, "183");
        receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP));
        if (cancels)
            receive(pf, cancel_of(request));
        else
            time_out(pf, progress);
        assert_sends(pf, cancels ? "200 487 BYE" : "500 BYE");
        answer_byes(pf);
        assert_nothing_left(pf);
    }
}

/* 8.1.3.1. */
TEST(an_invite_that_times_out_or_cannot_be_sent_fails_the_call)
{
    struct party *pf = participating();
    time_out(pf, pass_on(pf, FROM_FOCUS()));
    assert_sends(pf, "408");
    EVENT(pf, MCPTT_EVENT_SEND_FAILED, .send_id = pass_on(pf, FROM_FOCUS())->send->id);
    assert_sends(pf, "500");
    assert_nothing_left(pf);
}

/* 8.2.2.2 and 13.2.2.4. */
TEST(repeats_are_absorbed_and_a_repeated_200_is_acknowledged_again)
{
    struct party *pf = participating();
    const char *request = FROM_FOCUS();
    const struct sip *invite = pass_on(pf, request);
    receive(pf, request);
    assert_reason(pf, "retransmission");
    assert_sends(pf, "");
    receive(pf, replaced(request, "z9hG4bK", "z9hG4bKother"));
    assert_rejected(pf, 482, 0);
    client_answers(pf, invite);
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK");
    assert_number(sent(pf, "ACK")->cseq, invite->cseq);
    receive(pf, RESPONSE(invite, 486));
    assert_verdict(pf, "ignore");
}

/* 12.2.2. */
TEST(requests_in_a_dialog_must_be_in_order_and_from_its_peer)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    const char *request = WITHIN(call.focus, "OPTIONS", .cseq = 5);
    receive(pf, request);
    assert_header_has(sent(pf, "200"), "Allow", "PRACK");
    receive(pf, request);
    assert_reason(pf, "retransmission");
    receive(pf, WITHIN(call.focus, "BYE", .cseq = 4));
    assert_rejected(pf, 500, 0);
    receive(pf, WITHIN(call.client, "BYE", .tag = "stranger"));
    assert_rejected(pf, 481, 0);
    receive(pf, WITHIN(call.focus, "NOTIFY", .cseq = 6));
    assert_rejected(pf, 481, 0);
    assert_count(pf, DIALOGS, 2);
}

TEST(a_reinvite_that_is_repeated_after_another_request_is_not_out_of_order)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    const char *request = WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP);
    const struct sip *reinvite = pass_on(pf, request);
    receive(pf, WITHIN(call.focus, "OPTIONS"));
    receive(pf, request);
    assert_sends(pf, "");
    assert_number(client_answers(pf, reinvite)->cseq, parsed(request)->cseq);
}

TEST(a_bye_with_the_cseq_of_the_invite_is_no_repeat_of_it)
{
    struct party *pf = participating();
    receive(pf, WITHIN(terminating_call(pf, PRIVATE_CALL).focus, "BYE", .cseq = 1));
    assert_sends(pf, "200 BYE");
}

/* 12.1 and 12.2.1.1. */
TEST(requests_follow_the_route_set_to_the_latest_target)
{
    const char *routes = "<sip:a.example.org;lr>, <sip:b.example.org;lr>";
    const char *record = text("Record-Route: %s", routes);
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = record));
    assert_header(invite, "Record-Route", NULL);
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP, .headers = record));
    const struct sip *ok = sent(pf, "200");
    assert_header(ok, "Record-Route", routes);
    assert_header(sent(pf, "ACK"), "Route", "<sip:b.example.org;lr>, <sip:a.example.org;lr>");
    assert_text(sent(pf, "ACK")->uri, PEER_URI);
    receive(pf, ack_of(ok));
    receive(pf, WITHIN(ok, "UPDATE", .contact = "<sip:moved@example.org>"));
    receive(pf, WITHIN(invite, "BYE"));
    const struct sip *bye = sent(pf, "BYE");
    assert_header(bye, "Route", routes);
    assert_text(bye->uri, "sip:moved@example.org");
    assert_text(text("%.*s", (int)bye->send->next_hop.size, bye->send->next_hop.data),
                "sip:a.example.org;lr");
}

/* 16.3. */
TEST(a_request_without_hops_left_goes_no_further)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    const char *requests[] = {FROM_FOCUS(), WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP),
                              WITHIN(call.focus, "INFO")};
    for (size_t i = 0; i < LENGTH(requests); i++) {
        receive(pf, replaced(requests[i], "Max-Forwards: 70", "Max-Forwards: 0"));
        assert_rejected(pf, 483, 0);
    }
    assert_header(pass_on(pf, replaced(FROM_FOCUS(), "Max-Forwards: 70\r\n", "")), "Max-Forwards",
                  "70");
}

/* 8.2. */
TEST(what_no_role_could_take_is_refused_with_the_remedy)
{
    struct party *pf = participating();
    receive(pf, FROM_FOCUS(.headers = "Require: timer, precondition, gruu"));
    assert_rejected(pf, 420, 0);
    assert_header(sent(pf, "420"), "Unsupported", "precondition, gruu");
    receive(pf, REQUEST("DO", ORIGINATING));
    assert_header_has(sent(pf, "405"), "Allow", "INVITE");
    assert_text(sent(pf, "405")->send->method, "DO");
    receive(pf, REQUEST("INVITE", TERMINATING, .part_type = "text/plain", .part = "hello"));
    assert_header_has(sent(pf, "415"), "Accept", "application/sdp");
    receive(pf, FROM_FOCUS(.info = "<mcpttinfo"));
    assert_rejected(pf, 400, 0);
    assert_header_has(sent(pf, "400"), "Warning", "mcptt-info");
    receive(pf, REQUEST("BYE", TERMINATING));
    assert_rejected(pf, 481, 0);
    receive(pf, REQUEST("OPTIONS", TERMINATING));
    assert_decision(pf, "accept", "RFC 3261 11.2");
    assert_nothing_left(pf);
}

/* 13.2.2.4. */
TEST(of_a_forked_invite_the_first_200_wins)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    struct call call = {client_answers(pf, invite), invite};
    const char *second =
        RESPONSE(invite, 200, .tag = "other", .contact = "<sip:other@example.org>", .sdp = SDP(2));
    receive(pf, second);
    assert_sends(pf, "ACK BYE");
    const struct sip *bye = sent(pf, "BYE");
    assert_text(tag(bye, "To"), "other");
    assert_text(bye->uri, "sip:other@example.org");
    receive(pf, second);
    assert_sends(pf, "ACK");
    receive(pf, RESPONSE(bye, 200));
    assert_count(pf, DIALOGS, 2);
    receive(pf, WITHIN(call.focus, "BYE"));
    assert_text(tag(sent(pf, "BYE"), "To"), "peer");
}

static const char *reliable(const struct sip *invite, const char *branch, unsigned rseq)
{
    return RESPONSE(invite, 180, .tag = branch, .headers = text("Require: 100rel\nRSeq: %u", rseq));
}

/* RFC 3262 4. */
TEST(reliable_responses_are_acknowledged_in_order_for_each_branch)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, reliable(invite, "one", 7));
    assert_sends(pf, "PRACK 180");
    assert_header(sent(pf, "PRACK"), "RAck", text("7 %u INVITE", invite->cseq));
    receive(pf, RESPONSE(sent(pf, "PRACK"), 200));
    receive(pf, reliable(invite, "one", 7));
    assert_sends(pf, "");
    receive(pf, reliable(invite, "one", 9));
    assert_sends(pf, "");
    receive(pf, reliable(invite, "two", 7));
    assert_text(tag(sent(pf, "PRACK"), "To"), "two");
    receive(pf, reliable(invite, "one", 8));
    assert_text(tag(sent(pf, "PRACK"), "To"), "one");
}

/* RFC 3262 3. */
TEST(our_reliable_responses_go_one_at_a_time)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = "Require: 100rel"));
    const struct sip *progress = sent(pf, "183");
    receive(pf, RESPONSE(invite, 180));
    assert_sends(pf, "");
    receive(pf, WITHIN(progress, "PRACK", .headers = "RAck: 0 1 INVITE"));
    assert_rejected(pf, 481, 0);
    receive(pf, prack_of(progress));
    assert_sends(pf, "200 180");
    assert_number(strtoul(header(sent(pf, "180"), "RSeq"), NULL, 10),
                  strtoul(header(progress, "RSeq"), NULL, 10) + 1);
}

TEST(the_media_of_the_branch_that_answers_holds)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, RESPONSE(invite, 183, .tag = "early", .sdp = SDP(41000),
                         .headers = "Require: 100rel\nRSeq: 1"));
    receive(pf, RESPONSE(invite, 200, .sdp = SDP(42000)));
    assert_number(media_action(pf, "start")->remote_speech_port, 42000);
}
