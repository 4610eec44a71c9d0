/* What ties decisions to the transactions of the host's stack. */
#include "participating/flows.h"

#define LARGEST_ID (UINT64_MAX >> 1)

static void receive_named(struct party *pf, const char *request, uint64_t id)
{
    receive_as(pf, request, (mcptt_event){.request_id = id});
}

static const char *string_of(mcptt_text value)
{
    return value.size ? text("%.*s", (int)value.size, value.data) : NULL;
}

TEST(a_decision_names_the_leg_that_its_event_has_made_or_was_about)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    uint32_t from_focus = sent(pf, "183")->leg;
    assert_int_not_equal(from_focus, invite->leg);
    assert_number(pf->decision->leg, from_focus);
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP));
    assert_number(pf->decision->leg, invite->leg);
    receive(pf, ack_of(sent(pf, "200")));
    assert_number(pf->decision->leg, from_focus);
    receive(pf, WITHIN(invite, "BYE"));
    assert_number(pf->decision->leg, invite->leg);
}

TEST(a_request_that_is_refused_at_once_has_its_id_back_and_no_leg)
{
    struct party *pf = participating();
    receive_named(pf, FROM_FOCUS(.contact = PEER), 7);
    assert_number(sent(pf, "403")->send->request_id, 7);
    assert_number(pf->decision->leg, 0);
}

/* RFC 3262 3. */
TEST(a_response_that_was_held_has_the_id_of_its_own_request)
{
    struct party *pf = participating();
    receive_named(pf, FROM_FOCUS(.headers = "Require: 100rel"), LARGEST_ID);
    const struct sip *progress = sent(pf, "183");
    assert_number(progress->send->request_id, LARGEST_ID);
    assert_number(sent(pf, "INVITE")->send->request_id, 0);
    receive(pf, RESPONSE(sent(pf, "INVITE"), 200, .sdp = CLIENT_SDP));
    assert_reason(pf, "held-for-prack");
    receive_named(pf, prack_of(progress), 8);
    assert_number(sent_with(pf, "200", " PRACK\r")->send->request_id, 8);
    assert_number(sent_nth(pf, "200", 1)->send->request_id, LARGEST_ID);
}

/* RFC 3261 9.2. */
TEST(a_cancel_and_its_invite_are_answered_each_under_its_own_id)
{
    struct party *pf = participating();
    const char *invite = FROM_FOCUS();
    receive_named(pf, invite, 7);
    receive_named(pf, cancel_of(invite), 8);
    assert_number(sent(pf, "200")->send->request_id, 8);
    assert_number(sent(pf, "487")->send->request_id, 7);
}

TEST(relayed_responses_have_the_ids_of_their_requests_in_any_order)
{
    static const char *const methods[] = {"INFO", "INVITE", "MESSAGE"};
    const struct sip *relayed[LENGTH(methods)];
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    for (size_t i = 0; i < LENGTH(methods); i++) {
        receive_named(pf, WITHIN(call.focus, methods[i], .info = "emergency-ind=true"), 10 + i);
        relayed[i] = sent(pf, methods[i]);
    }
    for (size_t i = LENGTH(methods); i-- > 0;) {
        receive(pf, RESPONSE(relayed[i], 403));
        assert_text(sent(pf, "403")->method, methods[i]);
        assert_number(sent(pf, "403")->send->request_id, 10 + i);
    }
}

/* RFC 3261 8.1.3.1; a 503 goes on as 500 (16.7). */
TEST(a_request_that_cannot_be_sent_counts_as_refused_with_the_hosts_status)
{
    static const uint32_t cases[][2] = {{0, 500}, {400, 400}, {404, 404}, {699, 699}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *pf = participating();
        const struct sip *invite = pass_on(pf, FROM_FOCUS());
        EVENT(pf, MCPTT_EVENT_SEND_FAILED, .send_id = invite->send->id, .status = cases[i][0]);
        assert_sends(pf, text("%u", cases[i][1]));
        assert_nothing_left(pf);
    }
}

/* RFC 3261 16.8, 9.1. */
TEST(an_invite_that_times_out_is_cancelled_only_if_it_has_rung)
{
    struct party *pf = participating();
    time_out(pf, pass_on(pf, FROM_FOCUS()));
    assert_sends(pf, "408");
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    receive(pf, RESPONSE(invite, 180));
    time_out(pf, invite);
    assert_sends(pf, "CANCEL 408");
    assert_number(sent(pf, "CANCEL")->send->cancels, invite->send->id);
    assert_number(sent(pf, "CANCEL")->cseq, invite->cseq);
    receive(pf, RESPONSE(invite, 487));
    assert_sends(pf, "");
    assert_nothing_left(pf);
}

TEST(an_answer_that_crosses_the_cancel_of_a_time_out_is_ended)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    receive(pf, RESPONSE(invite, 180));
    time_out(pf, invite);
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK BYE");
    receive(pf, RESPONSE(sent(pf, "BYE"), 200));
    assert_nothing_left(pf);
}

static void assert_fields_match_headers(const struct sip *request)
{
    assert_text(string_of(request->send->from_uri), header_uri(request, "From"));
    assert_text(string_of(request->send->to_uri), header_uri(request, "To"));
    assert_header(request, "Max-Forwards", text("%u", request->send->max_forwards));
}

TEST(a_request_gives_its_parties_and_hops_as_fields_and_a_response_does_not)
{
    struct party *pf = participating();
    const struct sip *invite =
        pass_on(pf, replaced(FROM_FOCUS(), "Max-Forwards: 70", "Max-Forwards: 9"));
    assert_fields_match_headers(invite);
    assert_text(string_of(invite->send->to_uri), ENGINE1_PUBLIC);
    assert_number(invite->send->max_forwards, 8);
    const struct sip *ok = client_answers(pf, invite);
    assert_number(ok->send->from_uri.size + ok->send->to_uri.size + ok->send->max_forwards, 0);
    receive(pf, WITHIN(invite, "BYE"));
    assert_fields_match_headers(sent(pf, "BYE"));
    assert_text(string_of(sent(pf, "BYE")->send->to_uri), CONTROLLING);
}

/* RFC 3262 3: a stack that makes a response reliable writes both itself. */
TEST(the_require_of_a_reliable_response_is_a_dialog_header_like_its_rseq)
{
    struct party *pf = participating();
    receive(pf, FROM_FOCUS(.headers = "Require: 100rel"));
    const mcptt_send *progress = sent(pf, "183")->send;
    assert_contains(string_of(progress->dialog_headers), "Require: 100rel\r\nRSeq: ");
    assert_lacks(string_of(progress->headers), "100rel");
}
