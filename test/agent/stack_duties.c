/* A host whose SIP stack does part of the work itself. */
#include "participating/flows.h"

static struct party *with_duties(uint64_t duties)
{
    struct party *pf = participating();
    pf->config.stack_duties = duties;
    return pf;
}

/* As a stack would, which writes the dialog's headers itself. */
static const char *as_the_stack_has_it(const char *wire, const struct sip *ours)
{
    return replaced(wire, header(ours, "Call-ID"), "stack@example.org");
}

TEST(the_stack_may_send_ack_and_prack_and_end_forks_and_time_sessions)
{
    struct party *pf = with_duties(MCPTT_STACK_SENDS_ACK | MCPTT_STACK_SENDS_PRACK |
                                   MCPTT_STACK_ENDS_FORKS | MCPTT_STACK_TIMES_SESSIONS);
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    receive(pf, RESPONSE(invite, 180, .headers = "Require: 100rel\nRSeq: 1"));
    assert_sends(pf, "180");
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "200");
    assert_timers(pf, "");
    receive(pf, RESPONSE(invite, 200, .tag = "other", .sdp = CLIENT_SDP));
    assert_sends(pf, "");
}

TEST(the_stack_may_answer_and_hold_cancel)
{
    struct party *pf = with_duties(MCPTT_STACK_ANSWERS_CANCEL | MCPTT_STACK_HOLDS_CANCEL);
    const char *request = FROM_FOCUS();
    const struct sip *invite = pass_on(pf, request);
    receive(pf, cancel_of(request));
    assert_sends(pf, "CANCEL");
    receive(pf, cancel_of(request));
    assert_sends(pf, "");
    receive(pf, RESPONSE(invite, 487));
    assert_nothing_left(pf);

    struct call call = terminating_call(pf, PRIVATE_CALL);
    request = WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP);
    invite = pass_on(pf, request);
    receive(pf, cancel_of(request));
    assert_sends(pf, "CANCEL");
    receive(pf, RESPONSE(invite, 487));
    assert_sends(pf, "");
    receive(pf, WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP));
    assert_sends(pf, "INVITE");
}

TEST(the_stack_reports_prack_and_ack_as_events)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = "Require: 100rel"));
    const struct sip *progress = sent(pf, "183");
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP));
    EVENT(pf, MCPTT_EVENT_ACKNOWLEDGED, .send_id = progress->send->id);
    const struct sip *ok = sent(pf, "200");
    EVENT(pf, MCPTT_EVENT_ACKNOWLEDGED, .send_id = ok->send->id);
    assert_verdict(pf, "accept");
    time_out(pf, ok);
    assert_verdict(pf, "ignore");
}

TEST(an_event_names_its_send_or_leg_whatever_the_headers_say)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    const char *ringing = as_the_stack_has_it(RESPONSE(invite, 180), invite);
    receive(pf, ringing);
    assert_verdict(pf, "ignore");
    receive_as(pf, ringing, (mcptt_event){.leg = 999});
    assert_verdict(pf, "ignore");
    receive_as(pf, ringing, (mcptt_event){.leg = invite->leg});
    assert_sends(pf, "180");
    const char *ok = as_the_stack_has_it(RESPONSE(invite, 200, .sdp = CLIENT_SDP), invite);
    receive_as(pf, replaced(ok, "CSeq: 1", "CSeq: 77"), (mcptt_event){.send_id = invite->send->id});
    assert_header(sent(pf, "ACK"), "Call-ID", "stack@example.org");
    receive(pf, ack_of(sent(pf, "200")));
    receive_as(pf, WITHIN(invite, "BYE", .tag = "any"), (mcptt_event){.leg = invite->leg});
    assert_sends(pf, "200 BYE");
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(replaces_names_the_dialog_as_the_stack_has_identified_it)
{
    struct party *pf = participating();
    EVENT(pf, MCPTT_EVENT_DIALOG_IDENTIFIED, .leg = PRE_ESTABLISH(pf)->leg, .call_id = "real@stack",
          .local_tag = "ours", .remote_tag = "theirs");
    assert_header(pass_on(pf, FROM_FOCUS(.headers = "Priv-Answer-Mode: Auto")), "Replaces",
                  "real@stack;to-tag=theirs;from-tag=ours");
}

TEST(nothing_is_sent_in_a_dialog_that_the_stack_has_ended)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    EVENT(pf, MCPTT_EVENT_DIALOG_ENDED, .leg = call.client->leg);
    assert_sends(pf, "BYE");
    assert_same_dialog(sent(pf, "BYE"), call.focus);
    EVENT(pf, MCPTT_EVENT_DIALOG_ENDED, .leg = call.focus->leg);
    assert_nothing_left(pf);
    EVENT(pf, MCPTT_EVENT_DIALOG_ENDED, .leg = call.focus->leg);
    assert_verdict(pf, "ignore");

    EVENT(pf, MCPTT_EVENT_DIALOG_ENDED, .leg = pass_on(pf, FROM_FOCUS())->leg);
    assert_sends(pf, "480");
    assert_nothing_left(pf);
}

TEST(a_leg_that_the_media_plane_has_lost_is_released)
{
    struct party *pf = participating();
    EVENT(pf, MCPTT_EVENT_MEDIA_LOST, .leg = terminating_call(pf, PRIVATE_CALL).client->leg);
    assert_sends(pf, "BYE BYE");
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(a_send_comes_in_pieces_for_a_stack_that_owns_the_dialog)
{
    const mcptt_send *send = pass_on(participating(), FROM_FOCUS())->send;
    const char *names = "";
    mcptt_header line;
    for (mcptt_text lines = send->dialog_headers; mcptt_header_next(&lines, &line);)
        names = text("%s %.*s", names, (int)line.name.size, line.name.data);
    assert_text(names, " Max-Forwards From To Call-ID CSeq");
    assert_lacks(text("%.*s", (int)send->headers.size, send->headers.data), "Content-");
    assert_contains(text("%.*s", (int)send->content_type.size, send->content_type.data),
                    "multipart/mixed");
}
