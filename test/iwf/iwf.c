/* The IWF in the participating role: 110.1.1.3.1.3 of TR 24.883, and the calls that it needs. */
#include "client/flows.h"

#define CLAUSE "110.1.1.3.1.3"

static const struct request {
    mcptt_command before, command;
    mcptt_priority granted_priority;
    const char *step, *element, *value, *priority;
    const char *pending, *granted, *failed;
    const char *info, *informed;
} requests[] = {
    {MCPTT_COMMAND_CALL, MCPTT_COMMAND_EMERGENCY, MCPTT_PRIORITY_EMERGENCY, "1", "emergency-ind",
     "true", EMERGENCY_PRIORITY, "MEG4 MEGC2 MEA2 MES", "MEG2 MEGC3 MEA3 MES", "MES",
     "emergency-ind=true alert-ind=false", "MEG2 MEGC3 MES"},
    {MCPTT_COMMAND_CALL, MCPTT_COMMAND_IMMINENT_PERIL, MCPTT_PRIORITY_IMMINENT_PERIL, "1",
     "imminentperil-ind", "true", PERIL_PRIORITY, "MIG4 MIGC2", "MIG2 MIGC3", "",
     "emergency-ind=true imminentperil-ind=false", "MEG2"},
    {MCPTT_COMMAND_EMERGENCY, MCPTT_COMMAND_CANCEL_EMERGENCY, MCPTT_PRIORITY_NORMAL, "2",
     "emergency-ind", "false", NORMAL_PRIORITY, "MEG3 MEGC3 MEA4", "", "MEG2 MEGC3 MEA3",
     "alert-ind=true", "MEA3"},
    {MCPTT_COMMAND_IMMINENT_PERIL, MCPTT_COMMAND_CANCEL_IMMINENT_PERIL, MCPTT_PRIORITY_NORMAL, "3",
     "imminentperil-ind", "false", NORMAL_PRIORITY, "MIG3 MIGC3", "", "MIG2 MIGC3",
     "emergency-ind=true imminentperil-ind=false", "MEG2"},
};

/* An IWF that has just sent that re-INVITE. */
static struct party *asking(const struct request *request)
{
    struct party *iwf = user_new(MCPTT_ROLE_IWF);
    COMMAND(iwf, request->before, .target = FIREGROUND, .flags = MCPTT_WITH_ALERT);
    grant(iwf, NULL);
    COMMAND(iwf, request->command, .flags = MCPTT_WITH_ALERT);
    return iwf;
}

/* Steps 1 to 7. */
TEST(each_reinvite_names_the_user_and_has_an_offer_and_a_priority)
{
    for (size_t i = 0; i < LENGTH(requests); i++) {
        struct party *iwf = asking(&requests[i]);
        assert_decision(iwf, "reinvite", CLAUSE);
        assert_step(iwf, CLAUSE, requests[i].step);
        assert_states(iwf, requests[i].pending);
        const struct sip *request = sent(iwf, "INVITE");
        assert_info(request, requests[i].element, requests[i].value); /* steps 1 to 3 */
        assert_info(request, "mcptt-request-uri", FIREGROUND);
        assert_info(request, "mcptt-calling-user-id", ENGINE1); /* step 4 */
        assert_sdp(request, "c=IN IP4 " OWN_ADDRESS);           /* step 5 */
        assert_sdp(request, "m=application 20002 udp MCPTT");
        assert_header(request, "Resource-Priority", requests[i].priority); /* step 6 */
        assert_text(request->uri, FOCUS_URI);                              /* step 7 */
        assert_text(tag(request, "To"), "peer");
    }
}

/* Step 6. */
TEST(without_a_configured_value_there_is_no_resource_priority)
{
    struct party *iwf = user_new(MCPTT_ROLE_IWF);
    iwf->config.imminent_peril_priority = NULL;
    join(iwf);
    PRESS(iwf, IMMINENT_PERIL);
    assert_header(sent(iwf, "INVITE"), "Resource-Priority", NULL);
}

/* Step 1, with 110.1.1.2.1.3. */
TEST(a_user_without_permission_causes_no_reinvite)
{
    struct party *iwf = user_new(MCPTT_ROLE_IWF);
    iwf->user.allow = 0;
    join(iwf);
    PRESS(iwf, EMERGENCY);
    assert_decision(iwf, "reject", CLAUSE);
    assert_indications(iwf, "not-authorised");
    assert_states(iwf, "");
}

/* 2xx, steps 1 to 4. */
TEST(a_2xx_updates_the_media_plane_and_the_states)
{
    for (size_t i = 0; i < LENGTH(requests); i++) {
        struct party *iwf = asking(&requests[i]);
        grant(iwf, NULL);
        assert_decision(iwf, "accept", CLAUSE);
        assert_sends(iwf, "ACK");
        assert_number(media_action(iwf, "update")->priority, requests[i].granted_priority);
        assert_states(iwf, requests[i].granted);
    }
}

/* The paragraph on 403; and 4xx to 6xx, steps 1 to 3. */
TEST(a_failure_restores_the_states_and_a_403_also_tells_the_media_plane)
{
    const int statuses[] = {403, 488, 500, 603};
    for (size_t i = 0; i < LENGTH(requests); i++) {
        for (size_t j = 0; j < LENGTH(statuses); j++) {
            struct party *iwf = asking(&requests[i]);
            deny(iwf, statuses[j]);
            assert_decision(iwf, "accept", CLAUSE);
            assert_media(iwf, statuses[j] == 403 ? "refused" : "");
            assert_number(indicated(iwf, "request-failed")->status, statuses[j]);
            if (iwf->messages) /* an alert, or its cancellation, tries that way too */
                time_out(iwf, sent(iwf, "MESSAGE"));
            assert_states(iwf, requests[i].failed);
            assert_true(state_of(iwf, FIREGROUND).in_call);
        }
    }
}

/* INFO, steps 1 to 3. */
TEST(an_info_settles_what_warning_149_left_open)
{
    for (size_t i = 0; i < LENGTH(requests); i++) {
        struct party *iwf = asking(&requests[i]);
        inform(iwf, grant(iwf, INFO_PENDING), requests[i].info);
        assert_sends(iwf, "200");
        assert_states(iwf, requests[i].informed);
    }
}

TEST(the_iwf_calls_the_groups_controlling_function_in_its_users_name)
{
    struct party *iwf = user_new(MCPTT_ROLE_IWF);
    const struct sip *invite = join(iwf);
    assert_text(invite->uri, CONTROLLING);
    assert_text(header_uri(invite, "P-Asserted-Identity"), ENGINE1_PUBLIC);
    assert_header(invite, "P-Asserted-Service", ICSI);
    assert_header(invite, "P-Preferred-Service", NULL);
    assert_info(invite, "mcptt-calling-user-id", ENGINE1);
    PRESS(iwf, HANGUP);
    confirm(iwf, "BYE");
    assert_at_rest(iwf);
    set_group(iwf, (mcptt_group_config){
                       .id = FIREGROUND, .type = MCPTT_CALL_CHAT, .controlling = PEER_URI});
    PRESS(iwf, ALERT);
    assert_text(sent(iwf, "MESSAGE")->uri, PEER_URI);
    assert_info(sent(iwf, "MESSAGE"), "mcptt-calling-user-id", ENGINE1);
}

TEST(the_iwf_upgrades_a_call_that_it_has_received)
{
    struct party *iwf = user_new(MCPTT_ROLE_IWF);
    const struct sip *ok = be_called(iwf, GROUP_CALL);
    PRESS(iwf, EMERGENCY, WITH_LOCATION);
    assert_text(part(grant(iwf, NULL), LOCATION_PART), LOCATION);
    receive(iwf, WITHIN(ok, "BYE"));
    assert_states(iwf, "MEG2 MES");
    assert_at_rest(iwf);
}

TEST(the_iwf_has_no_pre_established_session)
{
    struct party *iwf = user_new(MCPTT_ROLE_IWF);
    COMMAND(iwf, MCPTT_COMMAND_PRE_ESTABLISH);
    assert_reason(iwf, "pre-established-not-supported");
    assert_nothing_left(iwf);
}
