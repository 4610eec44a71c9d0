/* 10.1.3.4 and 6.3.3.4 against a peer that follows the text. */
#include "controlling/literal.h"

static struct call linked_to_station(struct party *cf)
{
    struct call call = call_on(cf);
    EVENT(cf, MCPTT_EVENT_LINKED, .session_identity = FOCUS_URI, .target = STATION);
    return call;
}

/* A SUBSCRIBE whose Contact is not the link's session identity. */
static void subscribe(struct call call, const char *values)
{
    receive(call.cf,
            REQUEST("SUBSCRIBE", call.identity,
                    .headers = "Event: conference\nAccept: application/conference-info+xml\n"
                               "Expires: 4294967295\nP-Asserted-Service: " ICSI,
                    .info = text("mcptt-request-uri=" FIREGROUND " %s", values)));
}

TEST(clause_10_1_3_4_1_step_1_the_right_is_that_of_the_subscriber)
{
    struct call call = call_on(FIREGROUND_WITH(.policy = MCPTT_GROUP_ROSTER_BY_MEMBER));
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_CONFERENCE_STATE);
    subscribe(call, "mcptt-calling-user-id=" ENGINE1);
    assert_rejected(call.cf, 403, 138);
    subscribe(call, "mcptt-calling-user-id=" DISPATCH);
    assert_sends(call.cf, "200 NOTIFY");
}

TEST(clause_10_1_3_4_1_a_non_controlling_function_is_known_by_its_group)
{
    const char *const forms[] = {"mcptt-calling-user-id=" STATION,
                                 "mcptt-calling-group-id=" STATION};
    for (size_t i = 0; i < LENGTH(forms); i++) {
        struct call call = linked_to_station(fireground());
        subscribe(call, forms[i]);
        assert_sends(call.cf, "200 NOTIFY");
        assert_info(sent(call.cf, "NOTIFY"), "mcptt-request-uri", STATION);
    }
}

TEST(clause_10_1_3_4_1_a_user_cannot_pose_as_a_non_controlling_function)
{
    struct call call = linked_to_station(fireground());
    subscribe(call, "mcptt-calling-user-id=" STRANGER " mcptt-calling-group-id=" STATION);
    assert_rejected(call.cf, 403, 138);
}

TEST(clause_10_1_3_4_1_step_1_a_constituent_group_needs_the_right_too)
{
    struct call call = linked_to_station(FIREGROUND_WITH(.allow = MCPTT_ALLOW_EMERGENCY_CALL));
    subscribe(call, "mcptt-calling-user-id=" STATION);
    assert_rejected(call.cf, 403, 138);
}

TEST(clause_10_1_3_4_1_a_broadcast_call_refuses_every_subscriber_alike)
{
    const struct sip *ladder1 = NULL;
    struct call call =
        ringing_on(fireground(), PREARRANGED(DISPATCH, .info = "broadcast-ind=true"), &ladder1);
    subscribe(call, "mcptt-calling-user-id=" STRANGER);
    assert_rejected(call.cf, 480, 105);
}

TEST(clause_10_1_3_4_3_steps_4_and_8_the_subscription_names_the_service_and_both_groups)
{
    struct call call = linked_to_station(fireground());
    subscribe(call, "mcptt-calling-user-id=" DISPATCH);
    const struct sip *request = sent(call.cf, "SUBSCRIBE");
    assert_header(request, "P-Preferred-Service", ICSI);
    assert_info(request, "mcptt-request-uri", STATION);
    assert_info(request, "mcptt-calling-group-id", FIREGROUND);
    assert_info(request, "mcptt-calling-user-id", FIREGROUND); /* for 10.1.3.5.1 */
}

TEST(clause_6_3_3_4_step_5_the_last_notify_names_its_user_and_group_too)
{
    struct call call = call_on(fireground());
    subscribe(call, "mcptt-calling-user-id=" DISPATCH);
    receive(call.cf, WITHIN(call.dispatch, "BYE"));
    assert_info(sent(call.cf, "NOTIFY"), "mcptt-request-uri", DISPATCH);
    assert_info(sent(call.cf, "NOTIFY"), "mcptt-calling-group-id", FIREGROUND);
    assert_text(roster(sent(call.cf, "NOTIFY")), "partial 2:");
}
