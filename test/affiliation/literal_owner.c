/* The owner of a group (9.2.2.3) or of a functional alias (9A.2.2.3), with a participating function
 * that sends only what the text requires. */
#include "support/presence.h"

#define ABOUT(user) text("mcptt-request-uri=" COMMANDER " mcptt-calling-user-id=%s", user)
#define BY_USER(user, items)                                                                       \
    text(PIDF(COMMANDER, "%s", ALIAS_ITEM(COMMANDER) "%s", ""), user, items)

/* It has room for one holder, and only Dispatch may take it over. */
static struct party *owner(uint32_t policy)
{
    struct party *cf = party_new(MCPTT_ROLE_CONTROLLING, COMMANDER);
    set_group(cf, (mcptt_group_config){.id = COMMANDER,
                                       .type = MCPTT_CALL_PREARRANGED,
                                       .policy = policy,
                                       .max_participants = 1,
                                       .allow = MCPTT_ALLOW_TAKE_OVER});
    set_member(cf, (mcptt_member){.mcptt_id = ENGINE1});
    set_member(cf, (mcptt_member){.mcptt_id = ENGINE2});
    set_member(cf, (mcptt_member){.mcptt_id = DISPATCH, .allow = MCPTT_ALLOW_TAKE_OVER});
    return cf;
}

static void publish(struct party *cf, const char *user, const char *pidf)
{
    receive(cf, REQUEST("PUBLISH", CONTROLLING, .headers = PRESENCE, .info = ABOUT(user),
                        WITH_PIDF(pidf)));
}

static const char *subscribe(struct party *cf, const char *user)
{
    receive(cf, REQUEST("SUBSCRIBE", CONTROLLING, .headers = PRESENCE, .info = ABOUT(user),
                        .part_type = "application/simple-filter+xml",
                        .part = text(FILTER("%s"), user)));
    return pidf_of(sent(cf, "NOTIFY"));
}

TEST(clause_9_2_2_3_3_steps_7_and_8_accept_a_body_about_another_and_change_nothing)
{
    struct party *cf = owner(0);
    publish(cf, ENGINE1, PIDF(STATION, ENGINE1, CLIENT_ITEM(HANDSET), ""));
    assert_sends(cf, "200");
    publish(cf, ENGINE1, PIDF(COMMANDER, ENGINE2, CLIENT_ITEM(HANDSET), ""));
    assert_sends(cf, "200");
    assert_nothing_left(cf);
}

TEST(clause_9_2_2_3_5_has_the_users_tuple_with_expires_and_the_p_id)
{
    struct party *cf = owner(0);
    assert_text(xpath(subscribe(cf, ENGINE1), "//tuple/@id"), ENGINE1);
    publish(cf, ENGINE1, PIDF(COMMANDER, ENGINE1, CLIENT_ITEM(HANDSET), "<g:p-id>7</g:p-id>"));
    const char *pidf = pidf_of(sent(cf, "NOTIFY"));
    assert_text(xpath(pidf, "//affiliation[@expires]/@client"), HANDSET);
    assert_text(xpath(pidf, "//p-id"), "7");
}

TEST(clause_9A_3_1_2_the_tuple_may_name_the_alias_and_the_item_only_the_user)
{
    static const char *const forms[] = {
        PIDF(COMMANDER, COMMANDER, "<a:functionalAlias user='" ENGINE1 "'/>", ""),
        PIDF(COMMANDER, COMMANDER, "<a:functionalAlias user='" HANDSET "'/>", ""),
        PIDF(COMMANDER, ENGINE1, "<a:functionalAlias user='" ENGINE1 "'/>", "")};
    for (size_t i = 0; i < LENGTH(forms); i++) {
        struct party *cf = owner(MCPTT_GROUP_FUNCTIONAL_ALIAS);
        publish(cf, ENGINE1, forms[i]);
        const char *pidf = subscribe(cf, ENGINE1);
        assert_text(xpath(pidf, "//tuple/@id"), ENGINE1);
        assert_text(xpath(pidf, "//functionalAlias[@expires]/@user"), ENGINE1);
        assert_text(xpath(pidf, "//functionalAlias/@functionalAliasID"), COMMANDER);
    }
}

TEST(clause_9A_2_2_3_3_step_9_activates_nothing_for_another_user)
{
    struct party *cf = owner(MCPTT_GROUP_FUNCTIONAL_ALIAS);
    publish(cf, ENGINE1, PIDF(COMMANDER, COMMANDER, "<a:functionalAlias user='" ENGINE2 "'/>", ""));
    assert_sends(cf, "200");
    assert_nothing_left(cf);
}

TEST(clause_9A_2_2_3_3_step_4a_refuses_only_a_strangers_activation)
{
    struct party *cf = owner(MCPTT_GROUP_FUNCTIONAL_ALIAS);
    publish(cf, LADDER1, BY_USER(LADDER1, ""));
    assert_rejected(cf, 403, 0);
    receive(cf, REQUEST("PUBLISH", CONTROLLING, .headers = "Event: presence\nExpires: 0",
                        .info = ABOUT(LADDER1), WITH_PIDF(BY_USER(LADDER1, ""))));
    assert_sends(cf, "200");
    assert_nothing_left(cf);
}

TEST(clause_9A_2_2_3_3_step_5_a_full_alias_never_looks_granted)
{
    struct party *cf = owner(MCPTT_GROUP_FUNCTIONAL_ALIAS);
    publish(cf, ENGINE1, BY_USER(ENGINE1, ""));
    subscribe(cf, DISPATCH);
    publish(cf, DISPATCH, BY_USER(DISPATCH, ""));
    assert_sends(cf, "403 NOTIFY");
    assert_contains(pidf_of(sent(cf, "NOTIFY")), "take-over-possible");
    assert_lacks(pidf_of(sent(cf, "NOTIFY")), "expires");
    publish(cf, ENGINE1, BY_USER(ENGINE1, "")); /* the holder's renewal */
    assert_sends(cf, "200");
}

TEST(clause_9A_2_2_3_3_step_6_a_take_over_needs_the_right_and_deactivates_the_holder)
{
    struct party *cf = owner(MCPTT_GROUP_FUNCTIONAL_ALIAS);
    publish(cf, ENGINE2, BY_USER(ENGINE2, TAKE_OVER));
    assert_rejected(cf, 403, 0);
    publish(cf, ENGINE1, BY_USER(ENGINE1, ""));
    subscribe(cf, ENGINE1);
    publish(cf, DISPATCH,
            PIDF(COMMANDER, DISPATCH,
                 "<a:functionalAlias user='" DISPATCH "' status='take-over-possible'/>", ""));
    assert_lacks(pidf_of(sent(cf, "NOTIFY")), "functionalAlias ");
    assert_contains(subscribe(cf, DISPATCH), "\"activated\"");
}

TEST(clause_9A_2_2_3_8_has_one_tuple_with_an_item_for_each_holder)
{
    struct party *cf = owner(MCPTT_GROUP_FUNCTIONAL_ALIAS);
    publish(cf, ENGINE1, BY_USER(ENGINE1, ""));
    receive(cf, REQUEST("SUBSCRIBE", CONTROLLING, .headers = "Event: presence\nExpires: 0",
                        .info = "mcptt-request-uri=" COMMANDER, WITH_FILTER(COMMANDER)));
    assert_decision(cf, "accept", "9A.2.2.3.7");
    const char *pidf = pidf_of(sent(cf, "NOTIFY"));
    assert_text(xpath(pidf, "//tuple/@id"), COMMANDER);
    assert_text(xpath(pidf, "//functionalAlias/@user"), ENGINE1);
}

TEST(clause_9_2_2_3_9_a_subscription_to_dynamic_data_is_refused_and_ends_no_other)
{
    struct party *cf = owner(0);
    subscribe(cf, ENGINE1);
    receive(cf, REQUEST("SUBSCRIBE", CONTROLLING, .headers = PRESENCE, .info = ABOUT(ENGINE1),
                        .part_type = "application/simple-filter+xml",
                        .part = replaced(FILTER("x"), "tuple[@id=\"x\"]",
                                         "groupStatus/@pidf:ModifiedBy")));
    assert_sends(cf, "403");
}
