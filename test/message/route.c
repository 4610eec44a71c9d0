/* 6.3.1.1: which session a message is for. */
#include "participating/flows.h"

static mcptt_route route_of(const struct party *pf, mcptt_role role, const char *wire)
{
    mcptt_route route = {.size = sizeof route};
    assert_int_equal(mcptt_route_message(&pf->config, role, message_of(wire), &route, NULL),
                     MCPTT_OK);
    return route;
}

static const char *routed(const struct party *pf, mcptt_role role, const char *wire)
{
    static const char *const ways[] = {NULL, "key", "mcptt-id", "public-id", "group", "private"};
    mcptt_route route = route_of(pf, role, wire);
    return text("%s by %s %s, %s", mcptt_role_name(route.role), ways[route.by], route.id,
                route.group ? route.group : "no group");
}

static bool finds_session(const struct party *pf, const char *wire)
{
    mcptt_route route = route_of(pf, MCPTT_ROLE_NONE, wire);
    for (const struct held *key = pf->keys; key; key = key->next)
        if (route.by == MCPTT_ROUTE_BY_KEY && strcmp(key->name, route.id) == 0)
            return true;
    return false;
}

TEST(a_first_request_names_the_user_or_group_to_load)
{
    struct party *pf = participating();
    assert_text(routed(pf, MCPTT_ROLE_NONE, FROM_FOCUS(.info = GROUP_CALL)),
                "participating by mcptt-id " ENGINE1 ", " FIREGROUND);
    assert_text(routed(pf, MCPTT_ROLE_NONE, FROM_CLIENT()),
                "participating by public-id " ENGINE1_PUBLIC ", " FIREGROUND);
    assert_text(routed(pf, MCPTT_ROLE_NONE, invite_from_client(CONTROLLING, FIELDS())),
                "controlling by group " FIREGROUND ", " FIREGROUND);
    assert_text(routed(pf, MCPTT_ROLE_NON_CONTROLLING, invite_from_client(STATION, FIELDS())),
                "non-controlling by group " FIREGROUND ", " FIREGROUND);
    assert_text(routed(pf, MCPTT_ROLE_PARTICIPATING, REQUEST("INVITE", ENGINE1, .contact = FOCUS)),
                "participating by mcptt-id " ENGINE1 ", no group");
    mcptt_route route = route_of(pf, MCPTT_ROLE_NONE,
                                 invite_from_client(CONTROLLING, FIELDS(.info = PRIVATE_CALL)));
    assert_int_equal(route.by, MCPTT_ROUTE_BY_PRIVATE_CALL);
    assert_text(route.user, DISPATCH);
}

TEST(one_identity_may_serve_every_purpose)
{
    struct party *pf = participating();
    pf->config.originating = pf->config.pre_established = "sip:terminating@MCPTT.example.org";
    receive(pf, FROM_FOCUS());
    assert_decision(pf, "forward", "6.3.2.2.5.2");
    receive(pf, invite_from_client(TERMINATING, FIELDS()));
    assert_decision(pf, "forward", "10.1.1.3.1.1");
    receive(pf, REQUEST("INVITE", TERMINATING, .from = ENGINE1_PUBLIC, .sdp = CLIENT_SDP));
    assert_decision(pf, "accept", "8.2.2");
}

TEST(every_later_message_has_a_key_that_is_bound)
{
    struct party *pf = participating();
    const char *request = FROM_FOCUS(.info = GROUP_CALL);
    const struct sip *invite = pass_on(pf, request);
    const char *later[] = {cancel_of(request),
                           RESPONSE(invite, 180),
                           WITHIN(invite, "BYE"),
                           ack_of(sent(pf, "183")),
                           REQUEST("SUBSCRIBE", header_uri(invite, "Contact")),
                           REQUEST("REFER", header_uri(PRE_ESTABLISH(pf), "Contact"))};
    for (size_t i = 0; i < LENGTH(later); i++)
        assert_true(finds_session(pf, later[i]));
    assert_false(finds_session(pf, cancel_of(FROM_FOCUS())));
}

TEST(routing_checks_its_arguments)
{
    const mcptt_config *config = &participating()->config;
    const mcptt_message *message = message_of(FROM_FOCUS());
    mcptt_route route = {.size = sizeof route};
    assert_int_equal(mcptt_route_message(NULL, 0, message, &route, NULL), MCPTT_ERROR_ARGUMENT);
    assert_int_equal(mcptt_route_message(config, 0, NULL, &route, NULL), MCPTT_ERROR_ARGUMENT);
    assert_int_equal(mcptt_route_message(config, 9, message, &route, NULL), MCPTT_ERROR_ARGUMENT);
    assert_int_equal(mcptt_route_message(config, 0, message, NULL, NULL), MCPTT_ERROR_ARGUMENT);
}

TEST(a_private_call_names_each_pair_by_a_key_that_is_the_same_in_both_directions)
{
    struct party *pf = participating();
    const char *invite =
        REQUEST("INVITE", CONTROLLING, .list = "sip:dispatch@MCPTT.example.org|" ENGINE2,
                .info = "session-type=first-to-answer mcptt-calling-user-id=" ENGINE1);
    mcptt_route route = route_of(pf, MCPTT_ROLE_NONE, invite);
    assert_text(route.pair_keys[0], MCPTT_PAIR_KEY_PREFIX DISPATCH " " ENGINE1);
    assert_text(route.pair_keys[1], MCPTT_PAIR_KEY_PREFIX ENGINE1 " " ENGINE2);
    assert_null(route.pair_keys[2]);
    assert_null(
        route_of(pf, MCPTT_ROLE_NONE, replaced(invite, "first-to-answer", "adhoc          "))
            .pair_keys);
}

TEST(only_a_request_about_affiliations_names_a_calling_user_to_load)
{
    struct party *pf = participating();
    const char *values = "mcptt-request-uri=" ENGINE1 " mcptt-calling-user-id=" DISPATCH;
    const char *publish =
        REQUEST("PUBLISH", TERMINATING, .headers = "Event: presence", .info = values);
    assert_text(route_of(pf, MCPTT_ROLE_NONE, publish).calling_user, DISPATCH);
    assert_text(route_of(pf, MCPTT_ROLE_NONE, FROM_FOCUS(.info = GROUP_CALL)).calling_user, NULL);
}
