/* 10.1.3.4.3, 10.1.3.4.4 and 10.1.3.5: a controlling and a non-controlling function, wired to each
 * other. */
#include "controlling/call.h"

#define MEDIC1 "sip:medic1@mcptt.example.org"
#define MEDIC2 "sip:medic2@mcptt.example.org"
#define UNSUBSCRIBE(ok) WITHIN(ok, "SUBSCRIBE", .headers = "Event: conference\nExpires: 0")

struct pair {
    struct call call;
    struct party *cf, *ncf;
    const char *ncf_identity;
    const char *heard; /* the rosters that users were sent in the last exchange */
};

static struct pair linked(void)
{
    struct pair pair = {.call = call_on(fireground()),
                        .ncf = party_new(MCPTT_ROLE_NON_CONTROLLING, STATION)};
    pair.cf = pair.call.cf;
    set_group(pair.ncf, (mcptt_group_config){
                            .id = STATION, .type = MCPTT_CALL_PREARRANGED, .allow = EVERYTHING});
    EVENT(pair.ncf, MCPTT_EVENT_LINKED, .session_identity = pair.call.identity,
          .target = FIREGROUND);
    EVENT(pair.ncf, MCPTT_EVENT_JOINED, .user = MEDIC1);
    pair.ncf_identity = text("%s", state_of(pair.ncf).session_identity);
    EVENT(pair.cf, MCPTT_EVENT_LINKED, .session_identity = pair.ncf_identity, .target = STATION);
    assert_sends(pair.cf, "");
    return pair;
}

/* Delivers what `first` has just sent to the other function, and so on until both are quiet. */
static void exchange(struct pair *pair, struct party *first)
{
    struct {
        struct party *to;
        const struct sip *message;
    } queue[32];
    size_t count = 0;
    size_t next = 0;
    pair->heard = "";
    for (struct party *from = first;;
         receive(from = queue[next].to, queue[next].message->wire), next++) {
        for (const struct sip **sent = from->sends; *sent; sent++) {
            if (strstr((*sent)->wire, "peer.example.org") || strcmp((*sent)->method, "BYE") == 0) {
                pair->heard =
                    roster(*sent) ? text("%s[%s]", pair->heard, roster(*sent)) : pair->heard;
                continue;
            }
            assert_in_range(count, 0, LENGTH(queue) - 1); /* else it is a loop */
            queue[count].to = from == pair->cf ? pair->ncf : pair->cf;
            queue[count++].message = *sent;
        }
        if (next == count)
            return;
    }
}

/* DISPATCH subscribes at the controlling function, or MEDIC1 at the other. Returns the 200. */
static const struct sip *watch(struct pair *pair, struct party *at)
{
    receive(at, at == pair->cf ? subscription(pair->call.identity, DISPATCH, "4294967295")
                               : subscription(pair->ncf_identity, MEDIC1, "4294967295"));
    const struct sip *ok = sent(at, "200");
    exchange(pair, at);
    return ok;
}

/* Returns the controlling function's SUBSCRIBE, which is not delivered. */
static const struct sip *subscribing(struct pair *pair)
{
    receive(pair->cf, subscription(pair->call.identity, DISPATCH, "4294967295"));
    return sent(pair->cf, "SUBSCRIBE");
}

TEST(the_first_subscriber_makes_the_controlling_function_subscribe)
{
    struct pair pair = linked();
    const struct sip *subscribe = subscribing(&pair);
    assert_text(subscribe->uri, pair.ncf_identity);
    assert_header(subscribe, "Event", "conference");
    assert_header(subscribe, "Expires", "4294967295");
    assert_info(subscribe, "mcptt-request-uri", STATION);
    exchange(&pair, pair.cf);
    assert_text(pair.heard, "[full 1: dispatch engine1 engine2][partial 2: medic1]");
    assert_count(pair.ncf, SUBSCRIPTIONS, 1);
}

TEST(rosters_merge_both_ways_without_an_echo)
{
    for (int full = 0; full < 2; full++) {
        struct pair pair = linked();
        pair.cf->config.options = full ? MCPTT_OPTION_FULL_CONFERENCE_STATE : 0;
        pair.ncf->config.options = pair.cf->config.options;
        watch(&pair, pair.cf);
        watch(&pair, pair.ncf);
        assert_contains(pair.heard, "dispatch engine1 engine2]");
        EVENT(pair.ncf, MCPTT_EVENT_JOINED, .user = MEDIC2);
        assert_decision(pair.ncf, "originate", "10.1.3.5.2");
        exchange(&pair, pair.ncf);
        assert_text(pair.heard, full ? "[full 3: medic1 dispatch engine1 engine2 medic2]"
                                       "[full 3: dispatch engine1 engine2 medic1 medic2]"
                                     : "[partial 3: medic2][partial 3: medic2]");
        receive(pair.cf, WITHIN(pair.call.engine1, "BYE"));
        exchange(&pair, pair.cf);
        assert_text(pair.heard, full ? "[full 4: dispatch engine2 medic1 medic2]"
                                       "[full 4: medic1 dispatch engine2 medic2]"
                                     : "[partial 4: -engine1][partial 4: -engine1]");
    }
}

TEST(a_user_who_is_in_the_call_at_both_functions_is_listed_once_until_they_leave_both)
{
    struct pair pair = linked();
    watch(&pair, pair.cf);
    EVENT(pair.ncf, MCPTT_EVENT_JOINED, .user = ENGINE1);
    exchange(&pair, pair.ncf);
    watch(&pair, pair.cf);
    assert_text(pair.heard, "[full 1: dispatch engine1 engine2 medic1]");
    EVENT(pair.ncf, MCPTT_EVENT_LEFT, .user = ENGINE1);
    exchange(&pair, pair.ncf);
    assert_lacks(pair.heard, "-engine1");
    EVENT(pair.ncf, MCPTT_EVENT_JOINED, .user = ENGINE1);
    exchange(&pair, pair.ncf);
    receive(pair.cf, WITHIN(pair.call.engine1, "BYE"));
    exchange(&pair, pair.cf);
    assert_lacks(pair.heard, "-engine1");
    EVENT(pair.ncf, MCPTT_EVENT_LEFT, .user = ENGINE1);
    exchange(&pair, pair.ncf);
    assert_contains(pair.heard, "-engine1");
    EVENT(pair.ncf, MCPTT_EVENT_JOINED, .user = ENGINE2);
    exchange(&pair, pair.ncf);
    EVENT(pair.cf, MCPTT_EVENT_UNLINKED, .session_identity = pair.ncf_identity);
    assert_contains(roster(sent(pair.cf, "NOTIFY")), ": dispatch engine2");
}

TEST(each_function_unsubscribes_when_only_the_other_is_left)
{
    struct pair pair = linked();
    const struct sip *ok = watch(&pair, pair.cf);
    watch(&pair, pair.ncf);
    assert_count(pair.cf, SUBSCRIPTIONS, 3);
    receive(pair.cf, UNSUBSCRIBE(ok));
    assert_header(sent(pair.cf, "SUBSCRIBE"), "Expires", "0");
    exchange(&pair, pair.cf);
    assert_count(pair.cf, SUBSCRIPTIONS, 1);
    EVENT(pair.ncf, MCPTT_EVENT_LEFT, .user = MEDIC1);
    exchange(&pair, pair.ncf);
    assert_count(pair.cf, SUBSCRIPTIONS, 0);
    assert_at_rest(pair.ncf);
}

TEST(the_end_of_the_call_leaves_nothing_at_either)
{
    struct pair pair = linked();
    watch(&pair, pair.cf);
    watch(&pair, pair.ncf);
    EVENT(pair.cf, MCPTT_EVENT_MEDIA_LOST);
    const struct sip **release = pair.cf->sends;
    exchange(&pair, pair.cf);
    assert_text(pair.heard, "[partial 3:][partial 3: -dispatch -engine1 -engine2]");
    for (; *release; release++)
        if (strcmp((*release)->name, "BYE") == 0)
            receive(pair.cf, RESPONSE(*release, 200));
    assert_nothing_left(pair.cf);
    EVENT(pair.ncf, MCPTT_EVENT_UNLINKED, .session_identity = pair.call.identity);
    EVENT(pair.ncf, MCPTT_EVENT_LEFT, .user = MEDIC1);
    assert_nothing_left(pair.ncf);
}

TEST(a_link_keeps_the_call_up_for_one_participant)
{
    struct pair pair = linked();
    watch(&pair, pair.cf);
    receive(pair.cf, WITHIN(pair.call.engine1, "BYE"));
    receive(pair.cf, WITHIN(pair.call.engine2, "BYE"));
    assert_sends(pair.cf, "200 NOTIFY");
    EVENT(pair.cf, MCPTT_EVENT_UNLINKED, .session_identity = pair.ncf_identity);
    assert_sends(pair.cf, "SUBSCRIBE NOTIFY NOTIFY BYE");
    assert_text(roster(sent(pair.cf, "NOTIFY")), "partial 5: -medic1");
    receive(pair.cf, RESPONSE(sent(pair.cf, "BYE"), 200));
    expire(pair.cf, "subscription-expiry"); /* the last NOTIFY never comes */
    assert_nothing_left(pair.cf);
}

/* RFC 4575 4.6. */
TEST(a_lost_notify_is_made_up_for)
{
    struct pair pair = linked();
    watch(&pair, pair.cf);
    EVENT(pair.ncf, MCPTT_EVENT_JOINED, .user = MEDIC2);
    EVENT(pair.ncf, MCPTT_EVENT_LEFT, .user = MEDIC1);
    exchange(&pair, pair.ncf);
    assert_text(pair.heard, "[partial 3: medic2 -medic1]");
}

TEST(a_limited_subscription_to_a_link_is_renewed)
{
    struct pair pair = linked();
    const struct sip *subscribe = subscribing(&pair);
    receive(pair.cf, RESPONSE(subscribe, 200, .headers = "Expires: 600"));
    receive(pair.cf,
            WITHIN(subscribe, "NOTIFY",
                   .headers = "Event: conference\nSubscription-State: active;expires=300"));
    assert_number(timer_action(pair.cf, "+subscription-refresh")->duration_ms, 268000);
    expire(pair.cf, "subscription-refresh");
    assert_decision(pair.cf, "originate", "10.1.3.4.3");
    assert_text(tag(sent_on(pair.cf, "SUBSCRIBE", subscribe), "To"), "peer");
}

TEST(a_refused_subscription_to_a_link_is_tried_again_for_the_next_subscriber)
{
    struct pair pair = linked();
    receive(pair.cf, RESPONSE(subscribing(&pair), 404));
    assert_sends(pair.cf, "");
    watch(&pair, pair.cf);
    assert_contains(pair.heard, "medic1");
}

TEST(a_subscription_to_a_link_that_is_not_answered_yet_is_just_forgotten)
{
    struct pair pair = linked();
    subscribing(&pair);
    receive(pair.cf, UNSUBSCRIBE(sent(pair.cf, "200")));
    assert_sends(pair.cf, "200 NOTIFY");
    assert_count(pair.cf, SUBSCRIPTIONS, 0);
}

TEST(the_non_controlling_function_serves_only_its_participants_subscriptions)
{
    struct pair pair = linked();
    receive(pair.ncf, subscription(pair.ncf_identity, MEDIC2, NULL));
    assert_decision(pair.ncf, "reject", "10.1.3.5.1");
    assert_rejected(pair.ncf, 403, 138);
    receive(pair.ncf, CALL(MEDIC1));
    assert_rejected(pair.ncf, 403, 100);
    EVENT(pair.ncf, MCPTT_EVENT_JOINED, .user = MEDIC1);
    assert_verdict(pair.ncf, "ignore");
    assert_contains(argument_error(pair.ncf, NULL, (mcptt_event){.type = MCPTT_EVENT_AFFILIATION}),
                    "not an event");
    struct party *idle = fireground();
    EVENT(idle, MCPTT_EVENT_LINKED, .session_identity = pair.ncf_identity);
    assert_reason(idle, "no-call");
}

TEST(clause_10_1_3_5_1_condition_4_a_broadcast_has_no_roster_at_the_non_controlling_function)
{
    struct pair pair = linked();
    EVENT(pair.ncf, MCPTT_EVENT_LINKED, .session_identity = pair.call.identity,
          .target = FIREGROUND, .flags = MCPTT_WITH_BROADCAST);
    receive(pair.ncf, subscription(pair.ncf_identity, MEDIC1, NULL));
    assert_rejected(pair.ncf, 480, 105);
}

TEST(a_link_that_ends_ends_the_subscription_that_came_by_it)
{
    struct pair pair = linked();
    watch(&pair, pair.ncf);
    EVENT(pair.cf, MCPTT_EVENT_UNLINKED, .session_identity = pair.ncf_identity);
    assert_header(sent(pair.cf, "NOTIFY"), "Subscription-State", "terminated;reason=noresource");
    exchange(&pair, pair.cf);
    assert_text(pair.heard, "[partial 3: -dispatch -engine1 -engine2]");
}

TEST(a_user_whom_two_linked_functions_tell_of_is_listed_once)
{
    struct pair pair = linked();
    watch(&pair, pair.cf);
    EVENT(pair.cf, MCPTT_EVENT_LINKED, .session_identity = FOCUS_URI, .target = STATION);
    receive(pair.cf,
            WITHIN(sent(pair.cf, "SUBSCRIBE"), "NOTIFY",
                   .headers = "Event: conference\nSubscription-State: active",
                   .part_type = "application/conference-info+xml",
                   .part = "<conference-info xmlns='urn:ietf:params:xml:ns:conference-info' "
                           "version='1'><users><user entity='" MEDIC1 "'/><user entity='" MEDIC2
                           "'/></users></conference-info>"));
    watch(&pair, pair.cf);
    assert_text(pair.heard, "[full 1: dispatch engine1 engine2 medic1 medic2]");
    EVENT(pair.ncf, MCPTT_EVENT_LEFT, .user = MEDIC1);
    exchange(&pair, pair.ncf);
    assert_contains(pair.heard, "[full 2: dispatch engine1 engine2 medic1 medic2]");
}
