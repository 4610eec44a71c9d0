/* Commands that are given while the call's dialog cannot take a re-INVITE (RFC 3261 14.1). */
#include "client/flows.h"

/* Returns the refresh that keeps the dialog busy. */
static const struct sip *occupy(struct party *client)
{
    expire(client, "session-refresh");
    return sent(client, "INVITE");
}

static void finish(struct party *client, const struct sip *invite)
{
    receive(client, RESPONSE(invite, 200, .contact = FOCUS, .sdp = SDP(30000)));
}

TEST(an_emergency_answers_a_ringing_call_and_follows_its_ack)
{
    struct party *client = client_new();
    receive(client, invitation(GROUP_CALL, "Priv-Answer-Mode: Manual"));
    PRESS(client, EMERGENCY);
    assert_sends(client, "200");
    receive(client, ack_of(sent(client, "200")));
    assert_info(sent(client, "INVITE"), "emergency-ind", "true");
}

TEST(after_glare_the_request_goes_out_again)
{
    struct party *client = client_new();
    const struct sip *dialog = join(client);
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT, WITH_LOCATION);
    const struct sip *first = sent(client, "INVITE");
    tell(client, dialog, "imminentperil-ind=true");
    assert_rejected(client, 491, 0);
    receive(client, RESPONSE(first, 491));
    assert_indications(client, "");
    tell(client, dialog, "imminentperil-ind=true");
    expire(client, "retry");
    assert_text(part(grant(client, NULL), LOCATION_PART), LOCATION);
    assert_states(client, "MEG2 MEGC3 MEA3 MES");
}

TEST(pressing_the_button_again_keeps_the_alert_that_waits)
{
    struct party *client = client_new();
    join(client);
    const struct sip *refresh = occupy(client);
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT, WITH_LOCATION);
    PRESS(client, EMERGENCY);
    finish(client, refresh);
    const struct sip *first = sent(client, "INVITE");
    assert_info(first, "alert-ind", "true");
    PRESS(client, EMERGENCY);
    receive(client, RESPONSE(first, 491));
    assert_states(client, "MEG4 MEGC2 MEA2 MES");
    expire(client, "retry");
    assert_info(sent(client, "INVITE"), "alert-ind", "true");
    assert_text(part(sent(client, "INVITE"), LOCATION_PART), LOCATION);
}

TEST(cancelling_an_imminent_peril_does_not_displace_an_emergency_that_waits)
{
    struct party *client = client_new();
    tell(client, join(client), "imminentperil-ind=true");
    const struct sip *refresh = occupy(client);
    PRESS(client, EMERGENCY);
    PRESS(client, CANCEL_IMMINENT_PERIL);
    assert_reason(client, "emergency-in-progress");
    finish(client, refresh);
    assert_info(sent(client, "INVITE"), "emergency-ind", "true");
}

TEST(an_emergency_that_is_cancelled_before_it_goes_out_is_never_sent_but_its_alert_is)
{
    struct party *client = client_new();
    join(client);
    const struct sip *refresh = occupy(client);
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    PRESS(client, CANCEL_EMERGENCY);
    assert_info(sent(client, "MESSAGE"), "alert-ind", "true");
    finish(client, refresh);
    assert_sends(client, "ACK INVITE");
    assert_info(sent(client, "INVITE"), "emergency-ind", "false");
    assert_states(client, "MEA2 MES");
}

TEST(a_cancellation_follows_the_answer_to_the_emergency)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    const struct sip *invite = sent(client, "INVITE");
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
    finish(client, invite);
    assert_states(client, "MEG3 MEGC3 MEA4");
    assert_info(grant(client, NULL), "emergency-ind", "false");
    assert_states(client, "");
}

/* 6.2.8.1.5. */
TEST(an_alert_that_fails_during_its_cancellation_does_not_count_as_raised)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    const struct sip *invite = sent(client, "INVITE");
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
    receive(client, RESPONSE(invite, 503));
    assert_sends(client, "MESSAGE");
    assert_info(sent(client, "MESSAGE"), "alert-ind", "false");
    confirm(client, "MESSAGE");
    assert_nothing_left(client);
}

/* 6.2.8.1.9. */
TEST(an_imminent_peril_is_dropped_if_an_emergency_begins_meanwhile)
{
    struct party *client = client_new();
    const struct sip *dialog = join(client);
    PRESS(client, IMMINENT_PERIL);
    deny(client, 491);
    tell(client, dialog, "emergency-ind=true");
    expire(client, "retry");
    assert_sends(client, "");
    assert_indications(client, "request-failed");
    assert_states(client, "MEG2");
}

TEST(a_request_passes_to_the_call_that_takes_over)
{
    struct party *client = client_new();
    const struct sip *old = join(client);
    PRESS(client, EMERGENCY);
    const struct sip *new = be_called(client, GROUP_CALL);
    receive(client, WITHIN(old, "BYE"));
    assert_header(grant(client, NULL), "Call-ID", header(new, "Call-ID"));
    assert_states(client, "MEG2 MEGC3 MES");
}

TEST(a_request_that_passes_to_a_ringing_call_answers_it)
{
    struct party *client = client_new();
    const struct sip *old = join(client);
    PRESS(client, EMERGENCY);
    receive(client, invitation(GROUP_CALL, "Priv-Answer-Mode: Manual"));
    receive(client, WITHIN(old, "BYE"));
    receive(client, ack_of(sent_nth(client, "200", 1)));
    assert_info(grant(client, NULL), "emergency-ind", "true");
    assert_states(client, "MEG2 MEGC3 MES");
}

TEST(of_two_requests_the_one_that_does_not_pass_on_is_undone)
{
    struct party *client = client_new();
    const struct sip *old = join(client);
    PRESS(client, EMERGENCY);
    PRESS(client, CANCEL_EMERGENCY);
    be_called(client, GROUP_CALL);
    receive(client, WITHIN(old, "BYE"));
    assert_states(client, "");
}
