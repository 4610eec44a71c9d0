/* Emergency alerts without a call: 12.1.1.1 to 12.1.1.3. */
#include "client/flows.h"

#define RECEIPT "alert-ind-rcvd=true mcptt-client-id=" CLIENT_ID

static struct party *alerting_client(void)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    confirm(client, "MESSAGE");
    return client;
}

/* 12.1.1.1. */
TEST(an_alert_is_raised_with_the_location_and_gets_its_receipt)
{
    struct party *client = client_new();
    PRESS(client, ALERT, WITH_LOCATION);
    assert_decision(client, "originate", "12.1.1.1");
    const struct sip *message = sent(client, "MESSAGE");
    assert_text(message->uri, ORIGINATING);
    assert_header(message, "P-Preferred-Service", ICSI);
    assert_header_has(message, "Accept-Contact", ICSI_TAG);
    assert_info(message, "mcptt-request-uri", FIREGROUND);
    assert_info(message, "alert-ind", "true");
    assert_info(message, "mcptt-client-id", CLIENT_ID);
    assert_text(part(message, LOCATION_PART), LOCATION);
    assert_states(client, "MEA2 MES");
    confirm(client, "MESSAGE");
    assert_states(client, "MEA3 MES");
    notify_status(client, RECEIPT " alert-ind=true");
    assert_true(indicated(client, "alert-receipt")->alert);
    assert_at_rest(client);
}

TEST(the_user_can_cancel_an_alert_that_has_failed)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    time_out(client, sent(client, "MESSAGE"));
    assert_number(indicated(client, "request-failed")->status, 408);
    assert_states(client, "MES");
    PRESS(client, CANCEL_ALERT);
    confirm(client, "MESSAGE");
    assert_nothing_left(client);
}

/* 12.1.1.2. NULL is a receipt that never comes. */
TEST(the_receipt_has_the_last_word_on_a_cancellation)
{
    const char *const cases[][2] = {
        {RECEIPT " alert-ind=false", ""},
        {RECEIPT " alert-ind=true", "MEA3 MES"},
        {RECEIPT " emergency-ind=false", "MEA4 MES"},
        {"alert-ind-rcvd=true alert-ind=false mcptt-client-id=another", "MEA4 MES"},
        {NULL, ""}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = alerting_client();
        PRESS(client, CANCEL_ALERT);
        assert_decision(client, "originate", "12.1.1.2");
        assert_info(sent(client, "MESSAGE"), "alert-ind", "false");
        confirm(client, "MESSAGE");
        assert_states(client, "MEA4 MES");
        if (cases[i][0])
            notify_status(client, cases[i][0]);
        else
            expire(client, "confirmation");
        assert_states(client, cases[i][1]);
    }
}

TEST(a_late_receipt_of_the_alert_does_not_answer_its_cancellation)
{
    struct party *client = alerting_client();
    PRESS(client, CANCEL_ALERT);
    const struct sip *cancellation = sent(client, "MESSAGE");
    notify_status(client, RECEIPT " alert-ind=true");
    assert_states(client, "MEA4 MES");
    receive(client, RESPONSE(cancellation, 403));
    assert_indications(client, "request-failed");
    assert_states(client, "MEA3 MES");
}

TEST(a_new_alert_is_not_cut_short_by_the_wait_for_an_earlier_receipt)
{
    struct party *client = alerting_client();
    PRESS(client, CANCEL_ALERT);
    confirm(client, "MESSAGE");
    client->context.now_ms += 31000;
    PRESS(client, ALERT);
    assert_number(running_timer(client, "confirmation")->due_ms - client->context.now_ms, 32000);
    confirm(client, "MESSAGE");
    assert_states(client, "MEA3 MES");
    assert_at_rest(client);
}

/* 12.1.1.2. */
TEST(anothers_alert_is_cancelled_with_originated_by)
{
    struct party *client = alerting_client();
    PRESS(client, CANCEL_ALERT, .user = LADDER1);
    assert_info(sent(client, "MESSAGE"), "originated-by", LADDER1);
    confirm(client, "MESSAGE");
    notify_status(client, RECEIPT " alert-ind=false");
    assert_states(client, "MEA3 MES");
}

/* 12.1.1.3. */
TEST(the_alerts_of_others_are_shown_and_a_dispatcher_can_end_the_users_own)
{
    struct party *client = alerting_client();
    notify_status(client, "alert-ind=true mcptt-calling-user-id=" LADDER1);
    assert_reason(client, "alert");
    assert_text(indicated(client, "alert")->user, LADDER1);
    notify_status(client, "alert-ind=false mcptt-calling-user-id=" LADDER1);
    assert_text(indicated(client, "alert-cancelled")->user, LADDER1);
    assert_states(client, "MEA3 MES");
    notify_status(client,
                  "alert-ind=false mcptt-calling-user-id=" DISPATCH " originated-by=" ENGINE1);
    assert_text(indicated(client, "alert-cancelled")->user, ENGINE1);
    assert_nothing_left(client);
}

TEST(a_failed_cancellation_does_not_confirm_an_alert_that_is_still_under_way)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    const struct sip *alert = sent(client, "MESSAGE");
    PRESS(client, CANCEL_ALERT);
    receive(client, RESPONSE(sent(client, "MESSAGE"), 503));
    assert_states(client, "MEA2 MES");
    time_out(client, alert);
    assert_states(client, "MES");
}
