/* Conference events on their way: 10.1.3.3. */
#include "participating/flows.h"

#define CONFERENCE "Event: conference\n"
#define ROSTER                                                                                     \
    "<conference-info xmlns=\"urn:ietf:params:xml:ns:conference-info\" entity=\"" FIREGROUND       \
    "\" version=\"1\"><users/></conference-info>"

static const char *subscribe_to(struct call call, const char *headers)
{
    return REQUEST("SUBSCRIBE", header_uri(call.client, "Contact"), .from = ENGINE1_PUBLIC,
                   .headers = headers, .info = "mcptt-calling-user-id=" DISPATCH);
}

static struct call subscribed(struct party *pf, struct call call, const char *expires)
{
    const char *headers = text(CONFERENCE "Expires: %s", expires);
    receive(pf, subscribe_to(call, headers));
    const struct sip *subscribe = sent(pf, "SUBSCRIBE");
    receive(pf, RESPONSE(subscribe, 200, .contact = FOCUS, .headers = headers));
    return (struct call){subscribe, sent(pf, "200")};
}

static const struct sip *notified(struct party *pf, const struct sip *subscribe, const char *state)
{
    receive(pf, WITHIN(subscribe, "NOTIFY", .contact = FOCUS, .info = TO_ENGINE1,
                       .headers = text(CONFERENCE "Subscription-State: %s", state),
                       .part_type = "application/conference-info+xml", .part = ROSTER));
    return sent(pf, "NOTIFY");
}

TEST(a_subscription_goes_to_the_mapped_identity_and_may_be_endless)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    struct call pair = subscribed(pf, call, "4294967295");
    assert_decision(pf, "forward", "10.1.3.3");
    assert_timers(pf, "");
    assert_text(pair.focus->uri, FOCUS_URI);
    assert_header(pair.focus, "Event", "conference");
    assert_header(pair.focus, "Expires", "4294967295");
    assert_info(pair.focus, "mcptt-calling-user-id", ENGINE1);
    assert_info(pair.focus, "mcptt-request-uri", FIREGROUND);
    assert_header(pair.client, "Expires", "4294967295");
    assert_text(header_uri(pair.client, "Contact"), header_uri(call.client, "Contact"));
}

TEST(notifications_go_on_until_the_last)
{
    struct party *pf = participating();
    struct call pair = subscribed(pf, terminating_call(pf, GROUP_CALL), "600");
    const struct sip *notify = notified(pf, pair.focus, "active;expires=600");
    assert_same_dialog(notify, pair.client);
    assert_header(notify, "Subscription-State", "active;expires=600");
    assert_text(part(notify, "conference-info+xml"), ROSTER);
    assert_lacks(header(notify, "Contact"), "session-7");
    receive(pf, RESPONSE(notify, 200));
    assert_text(sent(pf, "200")->method, "NOTIFY");

    receive(pf, WITHIN(pair.client, "SUBSCRIBE", .headers = CONFERENCE "Expires: 0"));
    assert_header(sent(pf, "SUBSCRIBE"), "Expires", "0");
    receive(pf, RESPONSE(sent(pf, "SUBSCRIBE"), 200, .headers = "Expires: 0"));
    receive(pf, RESPONSE(notified(pf, pair.focus, "terminated"), 200));
    assert_sends(pf, "200");
    assert_count(pf, SUBSCRIPTIONS, 0);
    assert_null(running_timer(pf, "subscription-expiry"));
}

/* RFC 6665 4.1.2.4. */
TEST(a_notify_may_overtake_the_200)
{
    for (int last = 0; last <= 1; last++) {
        struct party *pf = participating();
        receive(pf, subscribe_to(terminating_call(pf, GROUP_CALL), CONFERENCE));
        const struct sip *subscribe = sent(pf, "SUBSCRIBE");
        receive(pf, RESPONSE(notified(pf, subscribe, last ? "terminated" : "active"), 200));
        if (!last)
            receive(pf, RESPONSE(subscribe, 200));
        assert_text(sent_with(pf, "200", "1 SUBSCRIBE")->method, "SUBSCRIBE");
        assert_count(pf, SUBSCRIPTIONS, last ? 0 : 2);
    }
}

TEST(a_subscription_is_checked)
{
    struct party *pf = participating();
    receive(pf, subscribe_to(terminating_call(pf, PRIVATE_CALL), CONFERENCE));
    assert_rejected(pf, 404, 137);
    struct call call = terminating_call(pf, GROUP_CALL);
    receive(pf, subscribe_to(call, "Event: dialog"));
    assert_rejected(pf, 489, 0);
    assert_header(sent(pf, "489"), "Allow-Events", "conference, presence, poc-settings");
    receive(pf, subscribe_to(call, CONFERENCE "Accept: text/plain"));
    assert_rejected(pf, 406, 0);
    receive(pf, REQUEST("SUBSCRIBE", header_uri(call.client, "Contact"), .headers = CONFERENCE));
    assert_rejected(pf, 404, 141);
    pf->config.max_subscriptions = 1;
    receive(pf, subscribe_to(call, CONFERENCE "Accept: application/*"));
    assert_reason(pf, "subscription-limit");
}

TEST(a_refused_subscription_leaves_nothing)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL " broadcast-ind=true");
    receive(pf, subscribe_to(call, CONFERENCE));
    receive(pf, RESPONSE(sent(pf, "SUBSCRIBE"), 480, .headers = "Warning: 399 cf \"105 no\""));
    assert_header(sent(pf, "480"), "Warning", "399 cf \"105 no\"");
    hang_up(pf, call.focus);
    receive(pf, subscribe_to(call, CONFERENCE));
    receive(pf, RESPONSE(sent(pf, "SUBSCRIBE"), 404));
    assert_nothing_left(pf);
}

TEST(a_subscriber_that_is_gone_ends_the_pair)
{
    struct party *pf = participating();
    struct call pair = subscribed(pf, terminating_call(pf, GROUP_CALL), "600");
    receive(pf, WITHIN(pair.client, "NOTIFY", .headers = CONFERENCE));
    assert_rejected(pf, 481, 0);
    receive(pf, RESPONSE(notified(pf, pair.focus, "active"), 481));
    assert_sends(pf, "481");
    assert_count(pf, SUBSCRIPTIONS, 0);
}

TEST(a_subscription_whose_last_notify_never_comes_is_ended)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    subscribed(pf, call, "600");
    assert_number(timer_action(pf, "+subscription-expiry")->duration_ms, 632000);
    expire(pf, "subscription-expiry");
    assert_header(sent(pf, "NOTIFY"), "Subscription-State", "terminated;reason=timeout");

    subscribed(pf, call, "4294967295");
    hang_up(pf, call.focus);
    expire(pf, "subscription-expiry");
    assert_sends(pf, "NOTIFY");
    subscribed(pf, call, "4294967295");
    expire(pf, "subscription-expiry");
    assert_at_rest(pf);
}

/* RFC 6665 8.2.1. */
TEST(an_event_id_goes_on_and_is_repeated_in_the_functions_own_notify)
{
    struct party *pf = participating();
    receive(pf, subscribe_to(terminating_call(pf, GROUP_CALL), "Event: conference;id=a7"));
    const struct sip *subscribe = sent(pf, "SUBSCRIBE");
    assert_header(subscribe, "Event", "conference;id=a7");
    receive(pf, RESPONSE(subscribe, 200, .contact = FOCUS, .headers = "Expires: 600"));
    expire(pf, "subscription-expiry");
    assert_header(sent(pf, "NOTIFY"), "Event", "conference;id=a7");
}
