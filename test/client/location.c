/* 13.3. */
#include "client/flows.h"

#include <math.h>
#include <string.h>

#define SERVER_SAYS(content)                                                                       \
    REQUEST("MESSAGE", ENGINE1_PUBLIC, .from = "sip:location@mcptt.example.org",                   \
            .part_type = "application/" LOCATION_PART,                                             \
            .part = "<location-info xmlns='urn:3gpp:ns:mcpttLocationInfo:1.0'>" content            \
                    "</location-info>")
#define EVERY(kind, seconds)                                                                       \
    "<" kind "LocationInformation><GeographicalCoordinate/><minimumIntervalLength>" seconds        \
    "</minimumIntervalLength></" kind "LocationInformation>"
#define REPORT(client, ...)                                                                        \
    COMMAND(client, MCPTT_COMMAND_REPORT_LOCATION, .position = &here,                              \
            .trigger_ids = ((const char *const[]){__VA_ARGS__, NULL}))

static const mcptt_position here = {sizeof here, -33.85678, 151.21530,
                                    "2620010000000000000000000000000101"};

static const char *reported(const struct party *client, const char *path)
{
    return xpath(part(sent(client, "MESSAGE"), LOCATION_PART), path);
}

static struct party *configured(void)
{
    struct party *client = client_new();
    receive(client, SERVER_SAYS("<Configuration>" EVERY("NonEmergency", "60") EVERY(
                        "Emergency",
                        "5") "<TriggeringCriteria><TravelledDistance "
                             "TriggerId='moved'>100</TravelledDistance><GeographicalAreaChange/></"
                             "TriggeringCriteria></Configuration>"));
    return client;
}

TEST(triggers_are_handed_to_the_host_and_reports_keep_their_interval)
{
    struct party *client = configured();
    const mcptt_location_config *config = indicated(client, "location-config")->location_config;
    assert_number(config->trigger_count, 1);
    assert_text(text("%s %s %s", config->triggers[0]->id, config->triggers[0]->kind,
                     config->triggers[0]->value),
                "moved TravelledDistance 100");
    client->context.now_ms += 20000;
    REPORT(client, "moved");
    assert_number(timer_action(client, "+location")->duration_ms, 40000);
    REPORT(client, "moved", "cell");
    assert_sends(client, "");
    expire(client, "location");
    assert_text(sent(client, "MESSAGE")->uri, "sip:location@mcptt.example.org");
    assert_text(reported(client, "count(//TriggerId)"), "2");
    assert_text(reported(client, "count(//Ecgi)"), "0"); /* it was not asked for */
    assert_text(reported(client, "//Report/@ReportType"), "NonEmergency");
}

TEST(an_emergency_has_its_own_interval_and_a_request_none)
{
    struct party *client = configured();
    receive(client, SERVER_SAYS("<Request RequestId='a&amp;b'/>"));
    assert_text(indicated(client, "location-request")->text, "a&b");
    REPORT(client, NULL);
    assert_text(reported(client, "//Report/@ReportID"), "a&b");
    REPORT(client, "moved");
    PRESS(client, ALERT);
    client->context.now_ms += 5000;
    REPORT(client, NULL);
    assert_text(reported(client, "//Report/@ReportType"), "Emergency");
    assert_text(reported(client, "//TriggerId"), "moved");
    assert_null(running_timer(client, "location"));
}

TEST(an_update_amends_and_a_configuration_of_nothing_stops_reports)
{
    struct party *client = configured();
    receive(client, SERVER_SAYS("<Configuration ConfigScope='Update'>" EVERY(
                        "Emergency", "1") "</Configuration>"));
    REPORT(client, NULL);
    assert_reason(client, "deferred");
    receive(client, SERVER_SAYS("<Configuration ConfigScope='Full'/>"));
    REPORT(client, NULL);
    assert_reason(client, "location-not-wanted");
    assert_at_rest(client);
}

TEST(only_the_participating_function_asks_for_reports)
{
    struct party *client = client_new();
    receive(client, REQUEST("MESSAGE", ENGINE1_PUBLIC, .info = "mcptt-calling-user-id=" DISPATCH,
                            .part_type = "application/" LOCATION_PART,
                            .part = "<location-info><Request RequestId='1'/></location-info>"));
    assert_rejected(client, 403, 100);
    assert_nothing_left(client);
}

TEST(an_alert_carries_a_position_in_degrees_from_end_to_end)
{
    struct party *client = client_new();
    PRESS(client, ALERT, .position = &here);
    const char *document = part(sent(client, "MESSAGE"), LOCATION_PART);
    receive(client, REQUEST("MESSAGE", ENGINE1_PUBLIC, .info = GROUP_CALL " alert-ind=true",
                            .part_type = "application/" LOCATION_PART, .part = document));
    const mcptt_position *shown = indicated(client, "alert")->position;
    assert_true(fabs(shown->latitude - here.latitude) < 1.1e-5 &&
                fabs(shown->longitude - here.longitude) < 2.2e-5);
    assert_text(shown->cell, here.cell);

    mcptt_position read = {.size = sizeof read};
    assert_number(mcptt_position_read((mcptt_text){document, strlen(document)}, NULL, &read, NULL),
                  MCPTT_OK);
    assert_text(read.cell, here.cell);
    assert_number(mcptt_position_read((mcptt_text){LOCATION, strlen(LOCATION)}, NULL, &read, NULL),
                  MCPTT_ERROR_SYNTAX);
    read.latitude = NAN;
    assert_contains(argument_error(client, NULL,
                                   (mcptt_event){.type = MCPTT_EVENT_COMMAND,
                                                 .command = MCPTT_COMMAND_REPORT_LOCATION,
                                                 .position = &read}),
                    "90 degrees");
}

TEST(a_report_that_waits_goes_sooner_once_the_user_calls_for_help)
{
    struct party *client = configured();
    REPORT(client, "moved");
    client->context.now_ms += 2000;
    PRESS(client, ALERT);
    assert_number(timer_action(client, "+location")->duration_ms, 3000);
}

TEST(clause_13_3_2_a_configuration_needs_no_items)
{
    struct party *client = client_new();
    receive(client, SERVER_SAYS("<Configuration><TriggeringCriteria><PeriodicReport TriggerId='p'>"
                                "9</PeriodicReport></TriggeringCriteria></Configuration>"));
    REPORT(client, "p");
    assert_text(reported(client, "count(//CurrentCoordinate)"), "1");
}

TEST(clause_13_3_4_1_step_1_the_host_withdraws_a_report_whose_trigger_no_longer_holds)
{
    struct party *client = configured();
    REPORT(client, "moved");
    COMMAND(client, MCPTT_COMMAND_REPORT_LOCATION);
    assert_null(running_timer(client, "location"));
}
