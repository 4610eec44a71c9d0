/* The servers behind an IMS core: TS 24.229 5.7.1 and 5.7.3. */
#include "authorisation/core.h"

#define HANDSET_UE .contact = HANDSET_CONTACT FEATURE_TAGS
#define CONSOLE_UE .contact = CONSOLE_CONTACT FEATURE_TAGS
#define THROUGH_SCSCF "<" SCSCF ";lr>"

static struct party *with_handset(void)
{
    struct party *pf = behind_core();
    receive(pf, THIRD_PARTY(600, HANDSET_UE, .client = HANDSET, .token = "h",
                            .associated = "<" SHARED ">, <" ENGINE1_PUBLIC ">, <" NUMBER ">"));
    publish_settings(pf, HANDSET);
    return pf;
}

static struct party *with_two_devices(void)
{
    struct party *pf = with_handset();
    receive(pf, THIRD_PARTY(600, CONSOLE_UE, .client = CONSOLE, .token = "c"));
    return pf;
}

static const char *route_to_client(struct party *pf)
{
    return header(pass_on(pf, FROM_FOCUS()), "Route");
}

TEST(requests_to_a_user_go_through_their_scscf_without_orig)
{
    struct party *pf = with_handset();
    pf->config.outbound_proxy = ENTRY_POINT;
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    assert_text(invite->uri, SHARED);
    assert_header(invite, "Route", THROUGH_SCSCF);
    receive(pf, REQUEST("MESSAGE", TERMINATING, .info = GROUP_CALL " alert-ind=true"));
    assert_header(sent(pf, "MESSAGE"), "Route", THROUGH_SCSCF);
}

TEST(a_request_to_another_server_has_a_route_only_with_an_entry_point)
{
    struct party *pf = with_handset();
    assert_header(pass_on(pf, FROM_CLIENT(.from = SHARED)), "Route", NULL);
    pf->config.outbound_proxy = ENTRY_POINT;
    assert_header(pass_on(pf, FROM_CLIENT(.from = SHARED, .info = JOIN_CHAT)), "Route",
                  "<" ENTRY_POINT ";orig;lr>");
}

TEST(a_user_whose_scscf_is_unknown_is_reached_through_the_entry_point)
{
    struct party *pf = behind_core();
    pf->config.outbound_proxy = ENTRY_POINT ";lr";
    authorise(pf, HANDSET);
    assert_text(route_to_client(pf), "<" ENTRY_POINT ";lr>");
}

TEST(a_user_whom_the_host_has_bound_is_reached_through_their_scscf)
{
    struct party *pf = participating();
    pf->user.public_id = SHARED;
    receive(pf, THIRD_PARTY(600));
    assert_text(route_to_client(pf), THROUGH_SCSCF);
}

TEST(a_register_that_came_before_the_user_was_known_is_given_with_the_publish)
{
    struct party *pf = behind_core();
    const char *request = THIRD_PARTY(600, HANDSET_UE, .associated = "<" NUMBER ">");
    pf->context.user = NULL;
    receive(pf, request);
    assert_reason(pf, "no-authorisation-asked");
    assert_nothing_left(pf);
    pf->context.user = &pf->user;
    pf->context.registration = message_of(request);
    authorise(pf, HANDSET);
    assert_true(has_key(pf, NUMBER));
    assert_text(route_to_client(pf), THROUGH_SCSCF);
}

TEST(the_scscf_is_remembered_across_a_log_off_until_the_registration_expires)
{
    struct party *pf = with_handset();
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED, .headers = SETTINGS "Expires: 0"));
    receive(pf, FROM_CLIENT(.from = SHARED));
    assert_rejected(pf, 404, 141);
    authorise(pf, HANDSET);
    receive(pf, REQUEST("MESSAGE", TERMINATING, .info = GROUP_CALL " alert-ind=true"));
    assert_header(sent(pf, "MESSAGE"), "Route", THROUGH_SCSCF);
    receive(pf, RESPONSE(sent(pf, "MESSAGE"), 200));
    while (running_timer(pf, "registration"))
        expire(pf, "registration");
    assert_nothing_left(pf);
}

TEST(a_clients_own_register_names_no_scscf)
{
    struct party *pf = behind_core();
    receive(pf, REQUEST("REGISTER", SHARED, .from = SHARED, HANDSET_UE,
                        .info = "mcptt-access-token=" TOKEN " mcptt-client-id=" HANDSET));
    publish_settings(pf, HANDSET);
    assert_text(route_to_client(pf), NULL);
}

TEST(an_associated_identity_is_bound_and_stays_so_after_a_renewal_that_lists_none)
{
    struct party *pf = with_handset();
    receive(pf, THIRD_PARTY(600, HANDSET_UE));
    assert_true(has_key(pf, ENGINE1_PUBLIC) && has_key(pf, NUMBER));
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.from = NUMBER));
    assert_info(invite, "mcptt-calling-user-id", ENGINE1);
    assert_text(header_uri(invite, "P-Asserted-Identity"), NUMBER);
    receive(pf, FROM_CLIENT(.from = DISPATCH_PUBLIC));
    assert_rejected(pf, 404, 141);
}

TEST(an_associated_identity_that_passes_to_another_user_logs_nobody_off)
{
    struct party *pf = with_handset();
    EVENT(pf, MCPTT_EVENT_IDENTITY_LOST, .target = NUMBER);
    assert_indications(pf, "");
    assert_true(has_key(pf, SHARED) && !has_key(pf, NUMBER));
    receive(pf, FROM_CLIENT(.from = NUMBER));
    assert_rejected(pf, 404, 141);
}

TEST(p_served_user_counts_only_from_a_server_and_for_an_originating_user)
{
    struct party *pf = with_handset();
    const char *originating = "P-Served-User: <" SHARED ">;sescase=orig;regstate=reg";
    pf->context.sender = MCPTT_SENDER_UNKNOWN;
    receive(pf, FROM_CLIENT(.from = DISPATCH_PUBLIC, .headers = originating));
    assert_rejected(pf, 404, 141);
    pf->context.sender = MCPTT_SENDER_CLIENT;
    receive(pf, FROM_CLIENT(.from = DISPATCH_PUBLIC, .headers = originating));
    assert_rejected(pf, 404, 141);
    pf->context.sender = MCPTT_SENDER_SERVER;
    receive(pf, FROM_CLIENT(.from = DISPATCH_PUBLIC,
                            .headers = "P-Served-User: <" SHARED ">;sescase=term"));
    assert_rejected(pf, 404, 141);
    receive(pf, FROM_CLIENT(.from = SHARED, .headers = "P-Served-User: <" DISPATCH_PUBLIC ">"));
    assert_rejected(pf, 404, 141);
    const struct sip *invite =
        pass_on(pf, FROM_CLIENT(.from = DISPATCH_PUBLIC, .headers = originating));
    assert_text(header_uri(invite, "P-Asserted-Identity"), SHARED);
}

TEST(a_deregistration_ends_the_device_that_its_body_or_its_token_names)
{
    struct party *pf = with_two_devices();
    receive(pf, THIRD_PARTY(0, .contact = CONSOLE_CONTACT ";expires=0"));
    assert_indications(pf, "signed-off");
    assert_text(indicated(pf, "signed-off")->client_id, CONSOLE);
    receive(pf, THIRD_PARTY(600, CONSOLE_UE, .client = CONSOLE, .token = "c"));
    receive(pf, THIRD_PARTY(0, .token = "h"));
    assert_indications(pf, "signed-off");
    assert_text(indicated(pf, "signed-off")->client_id, HANDSET);
}

TEST(a_deregistration_that_names_no_device_ends_only_a_sole_one)
{
    struct party *pf = with_two_devices();
    receive(pf, THIRD_PARTY(0));
    assert_indications(pf, "");
    receive(pf, THIRD_PARTY(0, .token = "c"));
    receive(pf, THIRD_PARTY(0));
    assert_text(indicated(pf, "signed-off")->client_id, HANDSET);
    assert_nothing_left(pf);
}

TEST(a_wildcard_contact_ends_every_device)
{
    struct party *pf = with_two_devices();
    receive(pf, THIRD_PARTY(0, .contact = "*"));
    assert_indications(pf, "signed-off signed-off");
    assert_nothing_left(pf);
}

TEST(the_end_of_a_registration_that_the_ue_has_replaced_logs_nobody_off)
{
    struct party *pf = behind_core();
    const char *instance = FEATURE_TAGS ";+sip.instance=\"<urn:gsma:imei:1>\"";
    receive(pf, THIRD_PARTY(600, text(HANDSET_CONTACT "%s", instance), .client = HANDSET,
                            .token = "old"));
    receive(pf, THIRD_PARTY(600, text(CONSOLE_CONTACT "%s", instance), .token = "new"));
    receive(pf, THIRD_PARTY(0, .token = "old"));
    assert_indications(pf, "");
    receive(pf, THIRD_PARTY(0, .token = "new"));
    assert_indications(pf, "signed-off");
}

TEST(a_renewal_prolongs_only_its_own_device)
{
    struct party *pf = with_two_devices();
    receive(pf, THIRD_PARTY(9000, CONSOLE_UE, .token = "c"));
    pf->context.now_ms += 600000;
    EVENT(pf, MCPTT_EVENT_TIMER, .timer_id = soonest_timer(pf)->id);
    assert_indications(pf, "signed-off");
    assert_text(indicated(pf, "signed-off")->client_id, HANDSET);
}
