/* 13.2. */
#include "participating/flows.h"

#include <math.h>

#define DOCUMENT(content)                                                                          \
    .part_type = "application/" LOCATION_PART,                                                     \
    .part = "<location-info xmlns='urn:3gpp:ns:mcpttLocationInfo:1.0'>" content "</location-info>"
#define FROM_USER(content)                                                                         \
    REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC, DOCUMENT(content))

TEST(a_configuration_and_a_request_go_to_the_client)
{
    struct party *pf = participating();
    mcptt_trigger trigger = {sizeof trigger, "a<b", "PeriodicReport", "30"};
    mcptt_location_config config = {sizeof config, MCPTT_REPORT_COORDINATES, .min_interval_s = 5,
                                    .triggers = (const mcptt_trigger *[]){&trigger},
                                    .trigger_count = 1};
    COMMAND(pf, MCPTT_COMMAND_CONFIGURE_LOCATION, .location_config = &config);
    const struct sip *message = sent(pf, "MESSAGE");
    assert_decision(pf, "originate", "13.2.2");
    assert_text(message->uri, ENGINE1_PUBLIC);
    assert_text(header_uri(message, "P-Asserted-Identity"), ORIGINATING);
    assert_info(message, "mcptt-request-uri", ENGINE1);
    assert_text(xpath(part(message, LOCATION_PART), "//PeriodicReport/@TriggerId"), "a<b");
    assert_text(xpath(part(message, LOCATION_PART), "//minimumIntervalLength"), "5");
    receive(pf, RESPONSE(message, 200));

    COMMAND(pf, MCPTT_COMMAND_REQUEST_LOCATION);
    assert_text(xpath(part(sent(pf, "MESSAGE"), LOCATION_PART), "count(//Request/@RequestId)"),
                "1");
    time_out(pf, sent(pf, "MESSAGE"));
    assert_number(indicated(pf, "request-failed")->status, 408);
    assert_nothing_left(pf);

    trigger.kind = "Sunrise";
    assert_contains(argument_error(pf, NULL,
                                   (mcptt_event){.type = MCPTT_EVENT_COMMAND,
                                                 .command = MCPTT_COMMAND_CONFIGURE_LOCATION,
                                                 .location_config = &config}),
                    "unknown kind");
    pf->user.public_id = NULL;
    COMMAND(pf, MCPTT_COMMAND_REQUEST_LOCATION);
    assert_verdict(pf, "reject");
}

/* TS 23.032 6.1: 45 degrees south is the sign and 2^22; 90 degrees west is 2^24 - 2^22. */
TEST(a_report_is_handed_over_in_degrees)
{
    struct party *pf = participating();
    receive(pf, FROM_USER("<Report ReportID='7' "
                          "ReportType='Emergency'><TriggerId>moved</"
                          "TriggerId><CurrentLocation><CurrentCoordinate>"
                          "<longitude><threebytes>12582912</threebytes></"
                          "longitude><latitude><threebytes>12582912</threebytes></latitude></"
                          "CurrentCoordinate></CurrentLocation></Report>"));
    const mcptt_indication *report = indicated(pf, "location-report");
    assert_sends(pf, "200");
    assert_text(report->user, ENGINE1);
    assert_text(report->text, "7");
    assert_text(report->trigger_ids[0], "moved");
    assert_true(report->in_emergency);
    assert_true(fabs(report->position->latitude + 45) < 1e-4 &&
                fabs(report->position->longitude + 90) < 1e-4);
}

TEST(only_the_served_user_reports_and_no_user_asks)
{
    struct party *pf = participating();
    receive(pf, REQUEST("MESSAGE", ORIGINATING, DOCUMENT("<Report/>")));
    assert_rejected(pf, 404, 141);
    receive(pf, FROM_USER("<Report>"));
    assert_rejected(pf, 400, 0);
    receive(pf, FROM_USER("<Request RequestId='1'/>"));
    assert_rejected(pf, 403, 193);
    receive(pf, FROM_USER("<Configuration/>"));
    assert_rejected(pf, 403, 194);
    receive(pf, REQUEST("MESSAGE", TERMINATING, .info = TO_ENGINE1,
                        DOCUMENT("<Request RequestId='1'/>")));
    assert_rejected(pf, 403, 193);
    receive(pf, REQUEST("MESSAGE", TERMINATING,
                        .info = TO_ENGINE1 " alert-ind=true mcptt-calling-group-id=" FIREGROUND,
                        DOCUMENT("<Request RequestId='1'/>")));
    assert_text(part(sent(pf, "MESSAGE"), LOCATION_PART), NULL);
}

TEST(a_caller_cannot_configure_the_callee_in_an_invite)
{
    struct party *pf = participating();
    receive(pf, REQUEST("INVITE", TERMINATING, .contact = FOCUS, .sdp = SDP(30000),
                        .info = TO_ENGINE1 " session-type=private", DOCUMENT("<Configuration/>")));
    assert_text(part(sent(pf, "INVITE"), LOCATION_PART), NULL);
}
