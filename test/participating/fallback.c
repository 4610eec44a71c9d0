/* Calls do not vanish in a pre-established session that the client has lost. */
#include "participating/flows.h"

static const struct sip *lose_connect(struct party *pf, struct call call)
{
    EVENT(pf, MCPTT_EVENT_MEDIA_UNACKNOWLEDGED, .leg = call.client->leg);
    assert_sends(pf, "BYE INVITE");
    assert_same_dialog(sent(pf, "BYE"), call.client);
    const struct sip *invite = sent(pf, "INVITE");
    answer_byes(pf);
    return invite;
}

TEST(an_unacknowledged_connect_ends_the_session_and_the_client_is_invited_on_demand)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, GROUP_CALL " broadcast-ind=true");
    const struct sip *invite = lose_connect(pf, call);
    assert_count(pf, PRE_ESTABLISHED, 0);
    assert_text(invite->uri, ENGINE1_PUBLIC);
    assert_header(invite, "Answer-Mode", "Auto");
    assert_info(invite, "mcptt-calling-user-id", DISPATCH);
    assert_info(invite, "mcptt-calling-group-id", FIREGROUND);
    assert_info(invite, "broadcast-ind", "true");
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK");
    assert_number(media_action(pf, "update")->peer_leg, invite->leg);
    hang_up(pf, call.focus);
    assert_at_rest(pf);
}

TEST(if_that_invite_fails_the_call_is_released)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, PRIVATE_CALL);
    time_out(pf, lose_connect(pf, call));
    assert_same_dialog(sent(pf, "BYE"), call.focus);
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(an_unacknowledged_disconnect_ends_the_session)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, PRIVATE_CALL);
    hang_up(pf, call.focus);
    EVENT(pf, MCPTT_EVENT_MEDIA_UNACKNOWLEDGED, .leg = call.client->leg);
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(a_manual_call_that_rings_out_is_cancelled_and_the_session_stays)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    const struct sip *reinvite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, RESPONSE(reinvite, 180));
    time_out(pf, reinvite);
    assert_sends(pf, "CANCEL 408");
    receive(pf, RESPONSE(reinvite, 487));
    assert_idle(pf);
}

TEST(a_session_whose_replacement_is_cancelled_takes_no_call_until_the_outcome_is_known)
{
    for (int is_accepted = 0; is_accepted <= 1; is_accepted++) {
        struct party *pf = participating();
        PRE_ESTABLISH(pf);
        const char *request = FROM_FOCUS(.info = GROUP_CALL " emergency-ind=true");
        const struct sip *replacing = pass_on(pf, request);
        receive(pf, RESPONSE(replacing, 100));
        receive(pf, cancel_of(request));
        receive(pf, FROM_FOCUS());
        assert_decision(pf, "forward", "6.3.2.2.5.2");
        receive(pf, RESPONSE(replacing, is_accepted ? 200 : 487, .sdp = CLIENT_SDP));
        answer_byes(pf);
        receive(pf, FROM_FOCUS());
        assert_text(pf->decision->clause, is_accepted ? "6.3.2.2.5.2" : "6.3.2.2.5.3");
    }
}
