/* The client's subscription to conference events: 10.1.3.2, RFC 4575 and RFC 6665. */
#include "client/flows.h"

#define USER(id)                                                                                   \
    "<user entity='" id "'><endpoint entity='" id "'><status>connected</status></endpoint></user>"
#define GONE(id) "<user entity='" id "' state='deleted'/>"

static void notify(struct party *client, const struct sip *subscribe, const char *subscription,
                   const char *state, int version, const char *users)
{
    receive(client,
            WITHIN(subscribe, "NOTIFY",
                   .headers = text("Event: conference\nSubscription-State: %s", subscription),
                   .part_type = "application/conference-info+xml",
                   .part = text(
                       "<conference-info xmlns='urn:ietf:params:xml:ns:conference-info' "
                       "entity='" FIREGROUND
                       "' state='%s' version='%d'><users state='%s'>%s</users></conference-info>",
                       state, version, state, users)));
}

static const char *roster(const struct party *client)
{
    const mcptt_indication *shown = indicated(client, "roster");
    const char *users = "";
    for (size_t i = 0; i < shown->roster_count; i++)
        users = text("%s%s", users, shown->roster[i]->user);
    return users;
}

static const struct sip *subscribed(struct party *client, const char *expires)
{
    PRESS(client, SUBSCRIBE);
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    receive(client, RESPONSE(subscribe, 200, .headers = text("Expires: %s", expires)));
    notify(client, subscribe, "active", "full", 1, USER(ENGINE1) USER(DISPATCH));
    return subscribe;
}

TEST(the_roster_follows_the_call_until_the_user_unsubscribes)
{
    struct party *client = client_new();
    join(client);
    const struct sip *subscribe = subscribed(client, "4294967295");
    assert_text(subscribe->uri, FOCUS_URI);
    assert_header(subscribe, "Event", "conference");
    assert_header(subscribe, "Expires", "4294967295");
    assert_header(subscribe, "Accept", "application/conference-info+xml");
    assert_info(subscribe, "mcptt-request-uri", FIREGROUND);
    assert_text(roster(client), ENGINE1 DISPATCH);
    assert_null(running_timer(client, "subscription-refresh"));
    assert_true(state_of(client, FIREGROUND).subscribed);
    notify(client, subscribe, "active", "partial", 2, GONE(DISPATCH) USER(LADDER1));
    assert_text(roster(client), ENGINE1 LADDER1);
    notify(client, subscribe, "active", "partial", 2, USER(ENGINE2));
    assert_indications(client, "");

    PRESS(client, UNSUBSCRIBE);
    assert_header(sent(client, "SUBSCRIBE"), "Expires", "0");
    confirm(client, "SUBSCRIBE");
    notify(client, subscribe, "terminated", "full", 3, USER(ENGINE1));
    assert_indications(client, "roster subscription-ended");
    assert_count(client, SUBSCRIPTIONS, 0);
}

/* RFC 4575 4.6. */
TEST(a_gap_in_the_versions_brings_the_full_roster)
{
    struct party *client = client_new();
    join(client);
    const struct sip *subscribe = subscribed(client, "4294967295");
    notify(client, subscribe, "active", "partial", 3, USER(LADDER1));
    assert_reason(client, "roster-gap");
    assert_sends(client, "200 SUBSCRIBE");
    assert_indications(client, "");
    confirm(client, "SUBSCRIBE");
    notify(client, subscribe, "active", "full", 4, USER(ENGINE1) USER(LADDER1));
    assert_text(roster(client), ENGINE1 LADDER1);
}

TEST(a_fetch_ends_with_its_notify_even_ahead_of_the_200)
{
    struct party *client = client_new();
    join(client);
    PRESS(client, FETCH_ROSTER);
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    assert_header(subscribe, "Expires", "0");
    notify(client, subscribe, "terminated", "full", 0, USER(DISPATCH));
    assert_text(roster(client), DISPATCH);
    receive(client, RESPONSE(subscribe, 200));
    assert_count(client, SUBSCRIPTIONS, 0);
}

/* RFC 6665 4.1.2.2. */
TEST(a_subscription_is_renewed_in_time_and_ends_if_that_fails)
{
    struct party *client = client_new();
    join(client);
    const struct sip *subscribe = subscribed(client, "600");
    notify(client, subscribe, "active;expires=100", "partial", 2, "");
    assert_number(timer_action(client, "+subscription-refresh")->duration_ms, 68000);
    expire(client, "subscription-refresh");
    receive(client, RESPONSE(sent(client, "SUBSCRIBE"), 200, .headers = "Expires: 600"));
    PRESS(client, SUBSCRIBE);
    assert_header(sent(client, "SUBSCRIBE"), "Call-ID", header(subscribe, "Call-ID"));
    expire(client, "subscription-refresh");
    receive(client, RESPONSE(sent(client, "SUBSCRIBE"), 500));
    expire(client, "subscription-expiry");
    assert_indications(client, "subscription-ended");
    assert_count(client, SUBSCRIPTIONS, 0);
}

TEST(a_subscription_ends_after_its_call_even_without_a_last_notify)
{
    struct party *client = client_new();
    const struct sip *dialog = join(client);
    const struct sip *subscribe = subscribed(client, "4294967295");
    receive(client, WITHIN(dialog, "BYE"));
    notify(client, subscribe, "active;expires=3600", "partial", 9, "");
    assert_sends(client, "200");
    expire(client, "subscription-expiry");
    assert_at_rest(client);
}

TEST(a_refused_subscription_is_shown_and_forgotten)
{
    struct party *client = client_new();
    join(client);
    PRESS(client, SUBSCRIBE);
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    PRESS(client, SUBSCRIBE);
    assert_reason(client, "command-pending");
    PRESS(client, UNSUBSCRIBE);
    assert_reason(client, "command-pending");
    receive(client, RESPONSE(subscribe, 403, .headers = "Warning: 399 a.org \"138 not allowed\""));
    assert_number(indicated(client, "request-failed")->warning, 138);
    PRESS(client, UNSUBSCRIBE);
    assert_reason(client, "nothing-to-cancel");
}

TEST(only_a_group_call_has_events_and_only_those_of_its_package)
{
    struct party *client = client_new();
    be_called(client, PRIVATE_CALL);
    COMMAND(client, MCPTT_COMMAND_SUBSCRIBE);
    assert_reason(client, "no-call");
    join(client);
    receive(client, WITHIN(subscribed(client, "600"), "NOTIFY", .headers = "Event: presence"));
    assert_rejected(client, 489, 0);
}

/* RFC 6665 4.1.2.4. */
TEST(a_subscription_without_a_first_notify_ends)
{
    struct party *client = client_new();
    join(client);
    PRESS(client, SUBSCRIBE);
    confirm(client, "SUBSCRIBE");
    expire(client, "subscription-expiry");
    assert_indications(client, "subscription-ended");
    assert_count(client, SUBSCRIPTIONS, 0);
}

static void notify_of_endpoints(struct party *client, const struct sip *subscribe, int version,
                                const char *endpoints)
{
    const char *state = version > 1 ? "partial" : "full";
    receive(client,
            WITHIN(subscribe, "NOTIFY", .headers = "Event: conference\nSubscription-State: active",
                   .part_type = "application/conference-info+xml",
                   .part = text("<conference-info xmlns='urn:ietf:params:xml:ns:conference-info' "
                                "version='%d' state='%s'><users state='%s'><user entity='" DISPATCH
                                "' state='%s'>%s</user></users></conference-info>",
                                version, state, state, state, endpoints)));
}

#define ENDPOINT(name, status)                                                                     \
    "<endpoint entity='sip:" name "@h.example'><status>" status "</status></endpoint>"

TEST(a_user_is_on_the_roster_while_any_of_their_endpoints_is)
{
    struct party *client = client_new();
    join(client);
    PRESS(client, SUBSCRIBE);
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    notify_of_endpoints(client, subscribe, 1,
                        ENDPOINT("a", "disconnected") ENDPOINT("b", "connected")
                            ENDPOINT("c", "connected"));
    assert_text(indicated(client, "roster")->roster[0]->endpoint, "sip:b@h.example");
    notify_of_endpoints(client, subscribe, 2, ENDPOINT("b", "disconnected"));
    assert_text(indicated(client, "roster")->roster[0]->endpoint, "sip:c@h.example");
    notify_of_endpoints(client, subscribe, 3, ENDPOINT("c", "disconnected"));
    assert_number(indicated(client, "roster")->roster_count, 0);
}
