/* The owner of a group (9.2.2.3) and of a functional alias (9A.2.2.3). */
#include "controlling/call.h"
#include "support/presence.h"

static void publish(struct party *cf, const char *user, const char *headers, const char *items)
{
    receive(cf,
            REQUEST("PUBLISH", CONTROLLING, .headers = headers,
                    .info = text("mcptt-request-uri=" FIREGROUND " mcptt-calling-user-id=%s", user),
                    WITH_PIDF(text(PIDF(FIREGROUND, "%s", "%s", ""), user, items))));
}

static void subscribe(struct party *cf, const char *user)
{
    receive(cf, REQUEST("SUBSCRIBE", CONTROLLING, .headers = PRESENCE,
                        .info = text("mcptt-request-uri=" FIREGROUND " mcptt-calling-user-id=%s",
                                     user)));
}

static void leave_to_clients(struct party *cf, const char *user)
{
    set_member(
        cf, (mcptt_member){.mcptt_id = user, .allow = EVERYTHING, .flags = MCPTT_MEMBER_PUBLISHES});
}

TEST(the_owner_notifies_the_clients_that_were_published)
{
    struct party *cf = fireground();
    subscribe(cf, LADDER1);
    assert_lacks(part(sent(cf, "NOTIFY"), "pidf+xml"), "client=");
    publish(cf, LADDER1, PRESENCE, CLIENT_ITEM(HANDSET) CLIENT_ITEM(CONSOLE));
    assert_decision(cf, "accept", "9.2.2.3.3");
    assert_contains(part(sent(cf, "NOTIFY"), "pidf+xml"), "client=\"" CONSOLE "\"");
}

TEST(the_owner_refuses_strangers_brief_times_and_old_tags)
{
    struct party *cf = fireground();
    publish(cf, "sip:stranger@mcptt.example.org", PRESENCE, CLIENT_ITEM(HANDSET));
    assert_rejected(cf, 403, 0);
    publish(cf, LADDER1, "Event: presence\nExpires: 60", CLIENT_ITEM(HANDSET));
    assert_rejected(cf, 423, 0);
    publish(cf, LADDER1, PRESENCE "SIP-If-Match: old", CLIENT_ITEM(HANDSET));
    assert_rejected(cf, 412, 0);
    cf->context.sender = MCPTT_SENDER_CLIENT;
    publish(cf, LADDER1, PRESENCE, CLIENT_ITEM(HANDSET));
    assert_rejected(cf, 403, 0);
    assert_nothing_left(cf);
}

TEST(each_client_that_affiliates_joins_the_running_call_and_leaves_it_alone)
{
    struct call call = call_on(fireground());
    leave_to_clients(call.cf, LADDER1);
    publish(call.cf, LADDER1, PRESENCE, CLIENT_ITEM(HANDSET) CLIENT_ITEM(CONSOLE));
    const char *again = text(PRESENCE "SIP-If-Match: %s", header(sent(call.cf, "200"), "SIP-ETag"));
    const struct sip *console = sent_with(call.cf, "INVITE", CONSOLE);
    answer(call.cf, sent_with(call.cf, "INVITE", HANDSET));
    answer(call.cf, console);
    assert_number(state_of(call.cf).participants, 5);
    publish(call.cf, LADDER1, again, CLIENT_ITEM(HANDSET));
    assert_sends(call.cf, "200 BYE");
    assert_non_null(sent_on(call.cf, "BYE", console));
}

TEST(a_client_that_affiliates_hears_of_a_standing_alert)
{
    struct party *cf = fireground();
    leave_to_clients(cf, LADDER1);
    receive(cf, ALERT(ENGINE1, .info = "alert-ind=true"));
    publish(cf, LADDER1, PRESENCE, CLIENT_ITEM(HANDSET));
    assert_indicators(sent_to(cf, "MESSAGE", LADDER1), "alert=true");
    assert_info(sent(cf, "MESSAGE"), "mcptt-client-id", HANDSET);
}

TEST(a_full_alias_is_taken_over_only_on_request_and_with_the_right)
{
    struct party *cf = FIREGROUND_WITH(.policy = MCPTT_GROUP_FUNCTIONAL_ALIAS,
                                       .max_participants = 1, .allow = MCPTT_ALLOW_TAKE_OVER);
    set_member(cf, (mcptt_member){.mcptt_id = DISPATCH, .allow = MCPTT_ALLOW_TAKE_OVER});
    publish(cf, ENGINE1, PRESENCE, CLIENT_ITEM(HANDSET));
    assert_reason(cf, "affiliation-refused");
    publish(cf, ENGINE1, PRESENCE, ALIAS_ITEM(FIREGROUND));
    publish(cf, ENGINE2, PRESENCE, ALIAS_ITEM(FIREGROUND));
    assert_reason(cf, "alias-in-use");
    publish(cf, DISPATCH, PRESENCE, ALIAS_ITEM(FIREGROUND));
    assert_reason(cf, "alias-in-use");
    subscribe(cf, DISPATCH);
    assert_contains(part(sent(cf, "NOTIFY"), "pidf+xml"), "take-over-possible");
    publish(cf, DISPATCH, PRESENCE, ALIAS_ITEM(FIREGROUND) "<a:take-over>true</a:take-over>");
    assert_contains(part(sent(cf, "NOTIFY"), "pidf+xml"), "\"activated\"");
}

TEST(a_marked_members_other_devices_are_still_told_when_one_has_published)
{
    struct party *cf = fireground();
    publish(cf, LADDER1, PRESENCE, CLIENT_ITEM(CONSOLE));
    receive(cf, ALERT(ENGINE1, .info = "alert-ind=true"));
    assert_sends(cf, "MESSAGE MESSAGE MESSAGE 200 MESSAGE");
    assert_info(sent_to(cf, "MESSAGE", LADDER1), "mcptt-client-id", NULL);
    receive(cf, CALL(DISPATCH));
    assert_sends(cf, "INVITE INVITE INVITE INVITE");
    assert_info(sent_nth(cf, "INVITE", 0), "mcptt-client-id", CONSOLE);
    assert_info(sent_nth(cf, "INVITE", 3), "mcptt-request-uri", LADDER1);
    assert_info(sent_nth(cf, "INVITE", 3), "mcptt-client-id", NULL);
}

TEST(a_marked_member_who_publishes_is_not_notified_of_their_own_alert)
{
    struct party *cf = fireground();
    publish(cf, LADDER1, PRESENCE, CLIENT_ITEM(CONSOLE));
    receive(cf, ALERT(LADDER1, .info = "alert-ind=true mcptt-client-id=" CONSOLE));
    assert_sends(cf, "MESSAGE MESSAGE MESSAGE 200 MESSAGE");
    assert_info(sent_to(cf, "MESSAGE", LADDER1), "alert-ind-rcvd", "true");
}
