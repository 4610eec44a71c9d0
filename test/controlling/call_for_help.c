/* A call for help reaches someone, whatever else holds in the group. */
#include "controlling/call.h"

#define EMERGENCY "emergency-ind=true"
#define PERIL "imminentperil-ind=true"

TEST(an_emergency_that_gets_no_call_is_told_with_its_alert_all_the_same)
{
    struct party *cf = FIREGROUND_WITH(.min_affiliated = 5);
    receive(cf, CALL(ENGINE1, .info = EMERGENCY " alert-ind=true", WITH_LOCATION));
    assert_rejected(cf, 480, 112);
    assert_indicators(sent(cf, "480"), "alert=true");
    assert_condition(cf, "emergency");
    const struct sip *told = sent_to(cf, "MESSAGE", DISPATCH);
    assert_indicators(told, "emergency=true alert=true");
    assert_info(told, "mcptt-calling-user-id", ENGINE1);
    assert_text(part(told, LOCATION_PART), LOCATION);
    assert_indicators(sent_to(cf, "MESSAGE", ENGINE1), "emergency=true alert=true");
}

TEST(a_user_who_may_start_no_call_still_raises_their_alert)
{
    struct party *cf = fireground();
    forbid(cf, ENGINE1, MCPTT_ALLOW_INITIATE);
    receive(cf, CALL(ENGINE1, .info = EMERGENCY " alert-ind=true"));
    assert_rejected(cf, 403, 119);
    assert_condition(cf, "normal");
    assert_indicators(sent_to(cf, "MESSAGE", DISPATCH), "alert=true");
}

static mcptt_member crew(const char *id, uint32_t flags, uint32_t floor_priority)
{
    return (mcptt_member){.mcptt_id = id,
                          .allow = EVERYTHING & ~(uint64_t)CANCELLING,
                          .flags = MCPTT_MEMBER_AFFILIATED | flags,
                          .floor_priority = floor_priority};
}

static struct call full_call(mcptt_member engine1, mcptt_member engine2)
{
    struct call call = call_on(fireground());
    struct party *limited = FIREGROUND_WITH(.max_participants = 3);
    set_member(limited, engine1);
    set_member(limited, engine2);
    call.cf->context.group = limited->group;
    return call;
}

TEST(an_imminent_peril_takes_the_place_of_the_lowest_user_in_a_full_call)
{
    struct call call = full_call(crew(ENGINE1, 0, 1), crew(ENGINE2, 0, 2));
    receive(call.cf, CALL(LADDER1, .info = PERIL));
    assert_reason(call.cf, "joined");
    assert_number(sent(call.cf, "BYE")->leg, call.engine1->leg);
}

TEST(a_required_member_and_one_who_may_cancel_never_give_way)
{
    mcptt_member may_cancel = crew(ENGINE2, 0, 1);
    may_cancel.allow |= MCPTT_ALLOW_CANCEL_EMERGENCY;
    struct call call = full_call(crew(ENGINE1, MCPTT_MEMBER_REQUIRED, 1), may_cancel);
    receive(call.cf, CALL(LADDER1, .info = EMERGENCY));
    assert_rejected(call.cf, 486, 122);
    assert_number(state_of(call.cf).participants, 3);
    assert_info(sent_on(call.cf, "INVITE", call.dispatch), "mcptt-calling-user-id", LADDER1);
}

TEST(the_initiators_hang_up_does_not_end_a_call_that_has_become_a_call_for_help)
{
    const char *const values[] = {EMERGENCY, PERIL};
    for (size_t i = 0; i < LENGTH(values); i++) {
        struct call call = call_on(FIREGROUND_WITH(.policy = MCPTT_GROUP_END_WITH_INITIATOR));
        reinvite(call.cf, call.engine1, values[i]);
        settle(call.cf);
        receive(call.cf, WITHIN(call.dispatch, "BYE"));
        assert_sends(call.cf, "200");
        assert_number(state_of(call.cf).participants, 2);
    }
}

TEST(in_a_broadcast_a_user_in_an_emergency_may_speak_and_keeps_the_call)
{
    const struct sip *ladder1 = NULL;
    struct call call =
        ringing_on(fireground(), CALL(DISPATCH, .info = "broadcast-ind=true"), &ladder1);
    answer(call.cf, call.engine1);
    assert_true(media_action(call.cf, "start")->receive_only);
    call.dispatch = settle(call.cf);
    answer(call.cf, call.engine2);
    reinvite(call.cf, call.engine1, EMERGENCY);
    assert_false(media_action(call.cf, "update")->receive_only);
    answer(call.cf, sent_on(call.cf, "INVITE", call.engine2));
    assert_false(
        media_action(call.cf, "update")->receive_only); /* who may cancel it, and so answer */
    receive(call.cf, WITHIN(call.dispatch, "BYE"));
    assert_number(state_of(call.cf).participants, 2);
    reinvite(call.cf, call.engine1, "emergency-ind=false");
    assert_true(media_action(call.cf, "update")->receive_only);
    assert_number(sent(call.cf, "BYE")->leg, call.engine1->leg); /* nobody may speak any more */
    assert_number(state_of(call.cf).participants, 0);
}

TEST(under_overload_an_emergency_call_can_be_joined_and_cancelled_if_it_is_exempt)
{
    struct call call = call_on(fireground());
    call.cf->config.options = MCPTT_OPTION_EXEMPT_PRIORITY_CALLS;
    call.cf->context.overloaded = true;
    receive(call.cf, CALL(LADDER1));
    assert_rejected(call.cf, 500, 0);
    reinvite(call.cf, call.engine1, EMERGENCY);
    settle(call.cf);
    receive(call.cf, group_request("INVITE", call.identity, LADDER1, FIELDS()));
    assert_reason(call.cf, "joined");
    reinvite(call.cf, call.dispatch, "emergency-ind=false");
    assert_condition(call.cf, "normal");
}

TEST(a_resource_priority_without_grounds_is_refused_in_an_update)
{
    struct call call = call_on(fireground());
    receive(call.cf, WITHIN(call.engine1, "UPDATE", .sdp = SDP(40000),
                            .headers = PRIORITY(EMERGENCY_PRIORITY)));
    assert_reason(call.cf, "priority-without-grounds");
}

TEST(a_client_reaches_no_controlling_procedure)
{
    struct call call = call_on(fireground());
    call.cf->context.sender = MCPTT_SENDER_CLIENT;
    receive(call.cf, ALERT(DISPATCH, .info = "alert-ind=true"));
    assert_reason(call.cf, "sender-not-trusted");
    reinvite(call.cf, call.engine1, EMERGENCY);
    assert_rejected(call.cf, 403, 0);
    assert_condition(call.cf, "normal");
}

TEST(a_member_with_client_ids_must_name_one)
{
    const char *const named[] = {"", "mcptt-client-id=", "mcptt-client-id=urn:uuid:0"};
    struct party *cf = fireground();
    mcptt_member member = crew(ENGINE1, 0, 0);
    member.client_ids = (const char *const[]){CLIENT_ID, NULL};
    set_member(cf, member);
    for (size_t i = 0; i < LENGTH(named); i++) {
        receive(cf, CALL(ENGINE1, .info = named[i]));
        assert_rejected(cf, 403, 120);
    }
    receive(cf, CALL(ENGINE1, .info = "mcptt-client-id=" CLIENT_ID));
    assert_reason(cf, "call-started");
}

TEST(a_kind_of_call_that_is_not_built_is_not_taken_for_another)
{
    struct party *cf = fireground();
    receive(cf, CALL(DISPATCH, .info = "session-type=regroup"));
    assert_rejected(cf, 404, 117); /* 6.3.5.2 step 5c */
    assert_nothing_left(cf);
}

TEST(an_alert_does_not_need_the_permission_for_the_emergency_that_it_comes_with)
{
    struct call call = call_on(FIREGROUND_WITH(.allow = MCPTT_ALLOW_EMERGENCY_ALERT));
    reinvite(call.cf, call.engine1, EMERGENCY " alert-ind=true");
    assert_indicators(sent(call.cf, "403"), "emergency=false alert=true");
    assert_indicators(sent_to(call.cf, "MESSAGE", DISPATCH), "alert=true");
    receive(call.cf, CALL(LADDER1, .info = EMERGENCY " alert-ind=true"));
    assert_rejected(call.cf, 403, 0);
    assert_number(state_of(call.cf).alerts, 2);
    assert_condition(call.cf, "normal");
}

TEST(one_who_may_end_the_emergency_finds_room_in_its_call)
{
    struct call call = full_call(crew(ENGINE1, 0, 1), crew(ENGINE2, 0, 2));
    reinvite(call.cf, call.engine1, EMERGENCY);
    settle(call.cf);
    receive(call.cf, CALL(LADDER1));
    assert_reason(call.cf, "joined");
    assert_number(sent(call.cf, "BYE")->leg, call.engine2->leg);
}

TEST(an_alert_goes_on_although_its_group_takes_no_call)
{
    const uint64_t policies[] = {MCPTT_GROUP_REGROUPED, MCPTT_GROUP_DISABLED};
    for (size_t i = 0; i < 2 * LENGTH(policies); i++) {
        struct party *cf =
            FIREGROUND_WITH(.policy = policies[i / 2],
                            .type = i % 2 ? MCPTT_CALL_CHAT : MCPTT_CALL_PREARRANGED);
        receive(cf, CALL(ENGINE1, .info = EMERGENCY " alert-ind=true", WITH_LOCATION));
        assert_rejected(cf, 403, i / 2 ? 115 : 148);
        assert_indicators(sent_to(cf, "MESSAGE", DISPATCH), "alert=true");
        assert_text(part(sent_to(cf, "MESSAGE", DISPATCH), LOCATION_PART), LOCATION);
        assert_indicators(sent_to(cf, "MESSAGE", ENGINE1), "alert=true");
        assert_condition(cf, "normal");
    }
}

TEST(a_preconfigured_group_takes_no_alert_with_a_call_either)
{
    struct party *cf = FIREGROUND_WITH(.policy = MCPTT_GROUP_PRECONFIGURED_ONLY);
    receive(cf, CALL(ENGINE1, .info = EMERGENCY " alert-ind=true"));
    assert_sends(cf, "403");
    assert_nothing_left(cf);
}
