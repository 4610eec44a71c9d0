/* 17.4. */
#include "controlling/call.h"

#define BY(user) "session-type=adhoc mcptt-calling-user-id=" user
#define ADHOC(uri, ...)                                                                            \
    REQUEST("INVITE", uri, .from = DISPATCH_PUBLIC, .sdp = SDP(30000), __VA_ARGS__)
#define START(...) ADHOC(CONTROLLING, .headers = ACCEPT_CONTACT, __VA_ARGS__)
#define USERS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define FOR_ALL "Reason: SIP;cause=200;text=\"User requested release\""

static struct party *focus(void)
{
    return with_further_calls(party_new(MCPTT_ROLE_CONTROLLING, DISPATCH));
}

static struct call answered(struct party *cf, const char *invite)
{
    receive(cf, invite);
    struct call call = {cf, .engine1 = sent_to(cf, "INVITE", ENGINE1),
                        sent_to(cf, "INVITE", ENGINE2)};
    answer(cf, call.engine1);
    call.dispatch = settle(cf);
    answer(cf, call.engine2);
    call.identity = header_uri(call.dispatch, "Contact");
    return call;
}

static struct call of_three(void)
{
    return answered(focus(), START(.info = BY(DISPATCH), .list = ENGINE1 "|" ENGINE2));
}

static struct call by_criteria(void)
{
    struct party *cf = focus();
    cf->context.matching_users = USERS(ENGINE1, ENGINE2, DISPATCH);
    struct call call =
        answered(cf, START(.info = BY(DISPATCH) " call-participants-criterias=crews"));
    cf->context.matching_users = NULL;
    return call;
}

static void change(struct call call, const char *values, const char *list)
{
    receive(call.cf, WITHIN(call.dispatch, "INVITE", .sdp = SDP(30000),
                            .info = text(BY(DISPATCH) " %s", values), .list = list));
}

TEST(an_adhoc_call_makes_a_group_and_names_it_to_all)
{
    struct call call = of_three();
    const char *group = info(call.dispatch, "mcptt-calling-group-id");
    assert_contains(group, "sip:adhoc-session-");
    assert_info(call.engine1, "mcptt-calling-group-id", group);
    assert_info(call.engine1, "session-type", "adhoc");
    assert_text(header_uri(call.engine1, "P-Asserted-Identity"), CONTROLLING);
    assert_text(part(call.engine1, "resource-lists+xml"), NULL);
    assert_text(media_action(call.cf, "start")->group, group);
    assert_number(state_of(call.cf).participants, 3);
}

TEST(the_checks_of_an_adhoc_call)
{
    struct party *cf = focus();
    receive(cf, ADHOC(CONTROLLING, .info = BY(DISPATCH), .list = ENGINE1));
    assert_reason(cf, "feature-tags-missing");
    receive(cf, START(.info = BY(DISPATCH)));
    assert_rejected(cf, 403, 187);
    receive(cf, START(.info = BY(DISPATCH) " call-participants-criterias=nobody"));
    assert_rejected(cf, 403, 187);
    receive(cf, START(.info = BY(DISPATCH) " call-participants-criterias=a", .list = ENGINE1));
    assert_rejected(cf, 403, 187);
    receive(cf, START(.info = BY(DISPATCH) " adhoc-emergency-ind=true imminentperil-ind=true",
                      .list = ENGINE1));
    assert_rejected(cf, 403, 150);
    cf->user.may = 0;
    receive(cf, START(.info = BY(DISPATCH) " adhoc-emergency-ind=true", .list = ENGINE1));
    assert_info(sent(cf, "403"), "adhoc-emergency-ind", "false");
    cf->config.max_adhoc_participants = 1;
    receive(cf, START(.info = BY(DISPATCH), .list = ENGINE1 "|" ENGINE2));
    assert_rejected(cf, 403, 189);
    cf->config.options = 0;
    receive(cf, START(.info = BY(DISPATCH), .list = ENGINE1));
    assert_rejected(cf, 403, 186);
    cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_ADHOC_CALL;
    receive(cf, START(.info = BY(DISPATCH), .list = ENGINE1));
    assert_rejected(cf, 403, 185);
    assert_nothing_left(cf);
}

TEST(an_adhoc_emergency_has_its_own_element_and_tng2_in_place_of_tng3)
{
    struct party *cf = focus();
    cf->config.emergency_time_limit_s = 600;
    cf->config.adhoc_time_limit_s = 60;
    struct call call = answered(
        cf, START(.info = BY(DISPATCH) " adhoc-emergency-ind=true", .list = ENGINE1 "|" ENGINE2));
    assert_info(call.engine1, "adhoc-emergency-ind", "true");
    assert_info(call.engine1, "emergency-ind", "true"); /* for a peer of V18.5.0 */
    assert_header(call.engine1, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_null(running_timer(cf, "TNG3"));
    expire(cf, "TNG2");
    assert_sends(cf, "INVITE INVITE INVITE");
    assert_info(sent(cf, "INVITE"), "adhoc-emergency-ind", "false");
    settle(cf);
    expire(cf, "TNG3");
    confirm_release(cf);
    assert_nothing_left(cf);
}

TEST(a_further_imminent_peril_reaches_the_others_in_their_dialogs)
{
    struct call call = of_three();
    change(call, "imminentperil-ind=true", NULL);
    settle(call.cf);
    call.cf->user.mcptt_id = ENGINE1;
    reinvite(call.cf, call.engine1, "imminentperil-ind=true");
    assert_sends(call.cf, "INVITE INVITE 200");
    assert_info(sent(call.cf, "INVITE"), "mcptt-calling-user-id", ENGINE1);
}

TEST(participants_are_added_and_removed_by_name)
{
    struct call call = of_three();
    change(call, "", LADDER1 ";method=INVITE|" ENGINE2 "?method=BYE|" ENGINE1 ";method=INVITE");
    assert_decision(call.cf, "accept", "17.4.5.1.1");
    assert_sends(call.cf, "200 INVITE BYE");
    assert_info(sent(call.cf, "INVITE"), "mcptt-request-uri", LADDER1);
    receive(call.cf, ADHOC(call.identity, .headers = ACCEPT_CONTACT, .info = BY(ENGINE2)));
    assert_rejected(call.cf, 403, 120);
}

TEST(the_checks_of_a_change_of_participants)
{
    struct call call = of_three();
    change(call, "call-participants-criterias=crews", NULL);
    assert_rejected(call.cf, 403, 187);
    change(call, "", LADDER1 ";method=REFER");
    assert_rejected(call.cf, 403, 187);
    call.cf->config.max_adhoc_participants = 2;
    change(call, "", LADDER1 ";method=INVITE|" ENGINE2 ";method=BYE");
    assert_rejected(call.cf, 403, 189);
    call.cf->user.may = 0;
    change(call, "", ENGINE2 ";method=BYE");
    assert_rejected(call.cf, 403, 190);
    change(call, "", ENGINE1 "|" ENGINE2); /* which only repeats the first INVITE */
    assert_sends(call.cf, "200");
    assert_number(state_of(call.cf).participants, 3);
}

TEST(criteria_neither_remove_who_was_named_nor_bring_back_who_has_gone)
{
    struct call call = by_criteria();
    change(call, "", ENGINE1 ";method=INVITE");
    settle(call.cf);
    call.cf->context.matching_users = USERS(LADDER1);
    change(call, "call-participants-criterias=ladders", NULL);
    assert_sends(call.cf, "200 INVITE BYE");
    assert_non_null(sent_on(call.cf, "BYE", call.engine2));
    const struct sip *ladder1 = sent(call.cf, "INVITE");
    settle(call.cf);
    receive(call.cf, WITHIN(ladder1, "BYE"));
    change(call, "call-participants-criterias=ladders", NULL);
    assert_sends(call.cf, "200");
}

TEST(a_member_comes_back_by_the_session_identity_or_the_group_id)
{
    struct call call = of_three();
    const char *group = info(call.dispatch, "mcptt-calling-group-id");
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    assert_info(join(call.cf, ADHOC(call.identity, .headers = ACCEPT_CONTACT, .info = BY(ENGINE1))),
                "mcptt-calling-group-id", group);
    receive(call.cf, WITHIN(call.engine2, "BYE"));
    join(call.cf, START(.info = text(BY(ENGINE2) " mcptt-request-uri=%s", group)));
    assert_number(state_of(call.cf).participants, 3);
    receive(call.cf, START(.info = text(BY(LADDER1) " mcptt-request-uri=%s", group)));
    assert_rejected(call.cf, 403, 120);
    struct party *other = focus();
    receive(other, START(.info = text(BY(ENGINE2) " mcptt-request-uri=%s", group)));
    assert_rejected(other, 404, 0);
    assert_step(other, "17.4.4.1.1", "2");
}

TEST(only_its_initiator_ends_an_adhoc_call_for_all)
{
    struct call call = of_three();
    receive(call.cf, subscription(call.identity, ENGINE1, NULL));
    assert_text(roster(sent(call.cf, "NOTIFY")), "full 1: dispatch engine1 engine2");
    confirm_release(call.cf);
    receive(call.cf, WITHIN(call.engine2, "BYE", .headers = FOR_ALL));
    assert_sends(call.cf, "200 NOTIFY");
    confirm_release(call.cf);
    receive(call.cf,
            WITHIN(call.dispatch, "BYE", .headers = "Reason: SIP;text=\"user requested RELEASE\""));
    assert_sends(call.cf, "200 NOTIFY BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(clause_17_4_2_1_1_step_1_a_broadcast_and_the_answer_mode_reach_the_members)
{
    struct party *cf = focus();
    struct call call = answered(
        cf, ADHOC(CONTROLLING, .headers = ACCEPT_CONTACT "Answer-Mode: Auto",
                  .info = BY(DISPATCH) " broadcast-ind=true", .list = ENGINE1 "|" ENGINE2));
    assert_info(call.engine1, "broadcast-ind", "true");
    assert_header(call.engine1, "Answer-Mode", "Auto");
    assert_true(media_action(cf, "start")->receive_only);
    receive(cf, WITHIN(call.engine1, "BYE"));
    const struct sip *ok =
        join(cf, ADHOC(call.identity, .headers = ACCEPT_CONTACT, .info = BY(ENGINE1)));
    assert_info(ok, "broadcast-ind", "true");
    assert_info(ok, "session-type", "adhoc");
}

TEST(clause_17_4_2_1_1_step_6_the_callers_location_is_copied)
{
    struct party *cf = focus();
    receive(cf, START(.info = BY(DISPATCH), .list = ENGINE1, WITH_LOCATION));
    assert_text(part(sent(cf, "INVITE"), LOCATION_PART), LOCATION);
}

TEST(clause_17_4_2_2_step_11_the_preconfigured_group_is_named_to_everyone)
{
    struct party *cf = focus();
    cf->config.adhoc_preconfigured_group = STATION;
    struct call call = answered(
        cf, START(.info = BY(DISPATCH) " end-to-end-security=true", .list = ENGINE1 "|" ENGINE2));
    assert_info(call.dispatch, "preconfigured-group-id", STATION);
    assert_info(call.engine1, "preconfigured-group-id", STATION);
    change(call, "", LADDER1 ";method=INVITE");
    assert_info(sent(cf, "INVITE"), "preconfigured-group-id", STATION);
    assert_info(join(cf, ADHOC(call.identity, .headers = ACCEPT_CONTACT, .info = BY(ENGINE1))),
                "preconfigured-group-id", STATION);
}

TEST(clause_17_4_2_2_step_11_a_caller_cannot_name_the_preconfigured_group)
{
    struct party *cf = focus();
    cf->config.adhoc_preconfigured_group = STATION;
    receive(cf, START(.info = BY(DISPATCH) " preconfigured-group-id=" FIREGROUND, .list = ENGINE1));
    assert_info(sent(cf, "INVITE"), "preconfigured-group-id", NULL);
}

TEST(clause_17_4_2_2_step_11_without_a_preconfigured_group_only_a_call_for_help_is_connected)
{
    struct party *cf = focus();
    receive(cf, START(.info = BY(DISPATCH) " end-to-end-security=true", .list = ENGINE1));
    assert_rejected(cf, 403, 100);
    receive(cf, START(.info = BY(DISPATCH) " end-to-end-security=true emergency-ind=true",
                      .list = ENGINE1));
    assert_info(sent(cf, "INVITE"), "preconfigured-group-id", NULL);
}

TEST(clause_17_4_2_2_step_12_criteria_that_too_many_meet_invite_up_to_the_limit)
{
    struct party *cf = focus();
    cf->config.max_adhoc_participants = 2;
    cf->context.matching_users = USERS(ENGINE1, ENGINE2, LADDER1);
    receive(cf, START(.info = BY(DISPATCH) " call-participants-criterias=crews"));
    assert_sends(cf, "INVITE INVITE");
}

TEST(clause_17_4_3_2_the_call_is_released_when_one_participant_is_left)
{
    struct call call = of_three();
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    assert_sends(call.cf, "200");
    receive(call.cf, WITHIN(call.engine2, "BYE"));
    assert_sends(call.cf, "200 BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(clause_17_4_4_1_1_step_7_a_member_who_no_longer_meets_the_criteria_cannot_rejoin)
{
    struct call call = by_criteria();
    call.cf->context.matching_users = USERS(ENGINE2, LADDER1);
    receive(call.cf, ADHOC(call.identity, .headers = ACCEPT_CONTACT, .info = BY(ENGINE1)));
    assert_rejected(call.cf, 403, 188);
    receive(call.cf, ADHOC(call.identity, .headers = ACCEPT_CONTACT, .info = BY(LADDER1)));
    assert_rejected(call.cf, 403, 120); /* step 8 */
    const char *const admitted[] = {BY(ENGINE2), BY(DISPATCH)};
    for (size_t i = 0; i < LENGTH(admitted); i++) {
        receive(call.cf, ADHOC(call.identity, .headers = ACCEPT_CONTACT, .info = admitted[i]));
        assert_reason(call.cf, "joined");
    }
    call.cf->context.matching_users = NULL; /* the host has not evaluated them */
    receive(call.cf, ADHOC(call.identity, .headers = ACCEPT_CONTACT, .info = BY(ENGINE1)));
    assert_reason(call.cf, "joined");
}

TEST(clause_17_4_5_1_1_step_4_the_limit_counts_every_participant)
{
    struct call call = of_three();
    call.cf->config.max_adhoc_participants = 3;
    change(call, "", LADDER1 ";method=INVITE");
    assert_rejected(call.cf, 403, 189);
    call.cf->config.max_adhoc_participants = 4;
    change(call, "", LADDER1 ";method=INVITE");
    assert_sends(call.cf, "200 INVITE");
}

TEST(clause_17_4_5_1_1_the_request_may_repeat_the_sessions_indicators_and_criteria)
{
    struct call call = by_criteria();
    change(call, "emergency-ind=true", NULL);
    settle(call.cf);
    change(call, "emergency-ind=true call-participants-criterias=crews", LADDER1 ";method=INVITE");
    assert_sends(call.cf, "200 INVITE");
    assert_info(sent(call.cf, "INVITE"), "emergency-ind", "true");
}

TEST(clause_17_4_5_1_1_an_upgrade_in_the_same_request_is_granted)
{
    struct call call = of_three();
    change(call, "emergency-ind=true", LADDER1 ";method=INVITE");
    assert_sends(call.cf, "INVITE INVITE 200 INVITE");
    assert_condition(call.cf, "emergency");
}

TEST(clause_17_4_5_1_1_the_call_goes_on_when_all_others_are_replaced)
{
    struct call call = of_three();
    change(call, "", ENGINE1 ";method=BYE|" ENGINE2 ";method=BYE|" LADDER1 ";method=INVITE");
    assert_sends(call.cf, "200 INVITE BYE BYE");
    assert_number(state_of(call.cf).participants, 1);
}

TEST(clause_17_4_2_2_step_10_a_proposed_group_id_starts_a_new_call)
{
    struct party *cf = focus();
    receive(cf,
            START(.info = BY(DISPATCH) " mcptt-request-uri=sip:adhoc-session-abc@mcptt.example.org",
                  .list = ENGINE1));
    assert_reason(cf, "call-started");
    assert_lacks(info(sent(cf, "INVITE"), "mcptt-calling-group-id"), "session-abc@");
}
