/* 10.1.3.4.1, 10.1.3.4.2 and 6.3.3.4: a participant subscribes to conference events. */
#include "controlling/call.h"

#define RENEW(ok, expires)                                                                         \
    WITHIN(ok, "SUBSCRIBE", .headers = "Event: conference\nExpires: " expires)

/* Returns the 200. */
static const struct sip *watch(struct call call, const char *expires)
{
    receive(call.cf, subscription(call.identity, DISPATCH, expires));
    return sent(call.cf, "200");
}

TEST(a_subscriber_gets_the_whole_roster)
{
    struct call call = call_on(fireground());
    assert_header(watch(call, NULL), "Expires", "3600");
    assert_decision(call.cf, "accept", "10.1.3.4.1");
    assert_sends(call.cf, "200 NOTIFY");
    const struct sip *notify = sent(call.cf, "NOTIFY");
    assert_text(roster(notify), "full 1: dispatch engine1 engine2");
    assert_header(notify, "Event", "conference");
    assert_header(notify, "Subscription-State", "active;expires=3600");
    assert_header(notify, "P-Preferred-Service", ICSI);
    assert_text(header_uri(notify, "P-Asserted-Identity"), CONTROLLING);
    assert_info(notify, "mcptt-request-uri", DISPATCH);
    assert_info(notify, "mcptt-calling-group-id", FIREGROUND);
    const char *xml = part(notify, "conference-info+xml");
    assert_text(xpath(xml, "/conference-info/@entity"), FIREGROUND);
    assert_text(xpath(xml, "count(//user/endpoint[@entity][status='connected'])"), "3");
}

TEST(joining_and_leaving_are_notified_as_partial_state)
{
    struct call call = call_on(fireground());
    watch(call, "600");
    call.cf->context.now_ms += 100000;
    receive(call.cf, CALL(LADDER1));
    assert_text(roster(sent(call.cf, "NOTIFY")), "partial 2: ladder1");
    assert_header(sent(call.cf, "NOTIFY"), "Subscription-State", "active;expires=500");
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    assert_text(roster(sent(call.cf, "NOTIFY")), "partial 3: -engine1");
}

TEST(an_option_sends_full_state_each_time)
{
    struct call call = call_on(fireground());
    call.cf->config.options = MCPTT_OPTION_FULL_CONFERENCE_STATE;
    watch(call, NULL);
    receive(call.cf, CALL(LADDER1));
    assert_text(roster(sent(call.cf, "NOTIFY")), "full 2: dispatch engine1 engine2 ladder1");
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    assert_text(roster(sent(call.cf, "NOTIFY")), "full 3: dispatch engine2 ladder1");
}

TEST(expires_4294967295_lasts_as_long_as_the_call)
{
    struct call call = call_on(fireground());
    assert_header(watch(call, "4294967295"), "Expires", "4294967295");
    assert_timers(call.cf, "");
    assert_header(sent(call.cf, "NOTIFY"), "Subscription-State", "active;expires=4294967295");
    EVENT(call.cf, MCPTT_EVENT_MEDIA_LOST);
    assert_sends(call.cf, "NOTIFY BYE BYE BYE");
    assert_header(sent(call.cf, "NOTIFY"), "Subscription-State", "terminated;reason=noresource");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(expires_0_fetches_the_roster_once)
{
    struct call call = call_on(fireground());
    watch(call, "0");
    assert_text(roster(sent(call.cf, "NOTIFY")), "full 1: dispatch engine1 engine2");
    assert_header_has(sent(call.cf, "NOTIFY"), "Subscription-State", "terminated");
    assert_count(call.cf, SUBSCRIPTIONS, 0);
}

TEST(a_subscription_is_renewed_and_ended_by_its_subscriber)
{
    struct call call = call_on(fireground());
    const struct sip *ok = watch(call, "60");
    receive(call.cf, RENEW(ok, "4294967294"));
    assert_text(roster(sent(call.cf, "NOTIFY")), "full 2: dispatch engine1 engine2");
    assert_number(timer_action(call.cf, "+subscription-expiry")->duration_ms, 4294967294000);
    receive(call.cf, WITHIN(ok, "NOTIFY", .headers = "Event: conference"));
    assert_rejected(call.cf, 481, 0);
    receive(call.cf, RENEW(ok, "0"));
    assert_reason(call.cf, "unsubscribed");
    assert_timers(call.cf, "-subscription-expiry");
    assert_count(call.cf, SUBSCRIPTIONS, 0);
}

TEST(a_subscription_expires)
{
    struct call call = call_on(fireground());
    const struct sip *ok = watch(call, "60");
    expire(call.cf, "subscription-expiry");
    assert_header(sent(call.cf, "NOTIFY"), "Subscription-State", "terminated;reason=timeout");
    receive(call.cf, RENEW(ok, "60"));
    assert_rejected(call.cf, 481, 0);
}

TEST(a_subscription_ends_when_its_subscriber_leaves_or_is_gone)
{
    struct call call = call_on(fireground());
    watch(call, NULL);
    receive(call.cf, RESPONSE(sent(call.cf, "NOTIFY"), 481));
    assert_count(call.cf, SUBSCRIPTIONS, 0);
    watch(call, NULL);
    receive(call.cf, WITHIN(call.dispatch, "BYE"));
    assert_header(sent(call.cf, "NOTIFY"), "Subscription-State", "terminated;reason=rejected");
    assert_count(call.cf, SUBSCRIPTIONS, 0);
}

TEST(only_a_participant_may_subscribe_and_only_if_the_group_allows)
{
    struct call call = call_on(fireground());
    affiliate(call.cf, LADDER1, true); /* invited, but has not answered */
    receive(call.cf, subscription(call.identity, LADDER1, NULL));
    assert_rejected(call.cf, 403, 138);
    receive(call.cf, subscription(call.identity, "ENCRYPTED", NULL));
    assert_rejected(call.cf, 403, 140);
    receive(call.cf, subscription(FOCUS_URI, DISPATCH, NULL));
    assert_rejected(call.cf, 404, 137);
    receive(call.cf, replaced(subscription(call.identity, DISPATCH, NULL), "Event: conference",
                              "Event: dialog"));
    assert_rejected(call.cf, 489, 0);
    call = call_on(FIREGROUND_WITH(.allow = MCPTT_ALLOW_EMERGENCY_CALL));
    receive(call.cf, subscription(call.identity, DISPATCH, NULL));
    assert_rejected(call.cf, 403, 138);
}

/* RFC 6665 8.2.1. */
TEST(each_notify_repeats_the_id_of_the_event_if_that_is_a_token)
{
    const char *const cases[][2] = {{"conference;id=a7", "conference;id=a7"},
                                    {"conference;id=\"a, b\"", "conference"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct call call = call_on(fireground());
        receive(call.cf, replaced(subscription(call.identity, DISPATCH, NULL), "Event: conference",
                                  text("Event: %s", cases[i][0])));
        assert_header(sent(call.cf, "NOTIFY"), "Event", cases[i][1]);
        receive(call.cf, WITHIN(call.engine1, "BYE"));
        assert_header(sent(call.cf, "NOTIFY"), "Event", cases[i][1]);
    }
}
