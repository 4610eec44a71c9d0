/* Group documents, user profiles and service configurations. */
#include "directory/group.h"
#include "support/harness.h"

#include <mcptt/protect.h>
#include <stdlib.h>

#define SERVICES                                                                                   \
    "<supported-services><service enabler='" ICSI                                                  \
    "'><group-media><mcptt-speech/></group-media></service></supported-services>"
#define GROUP(rest)                                                                                \
    "<group><list-service uri='" FIREGROUND "'><list><entry uri='" DISPATCH                        \
    "'/><entry uri='" ENGINE1 "'/><entry uri='sip:aid@county.example'/></list>" rest               \
    "</list-service></group>"
#define RULE(conditions, actions)                                                                  \
    "<ruleset><rule><conditions>" conditions "</conditions><actions>" actions                      \
    "</actions></rule></ruleset>"
#define TRUE(name) "<" name ">true</" name ">"
#define PROFILE(common, rest)                                                                      \
    "<mcptt-user-profile><Common><MCPTTUserID><uri-entry>" ENGINE1                                 \
    "</uri-entry></MCPTTUserID>" common "</Common>" rest "</mcptt-user-profile>"

static mcptt_document *read_as(const char *xml, uint32_t options)
{
    mcptt_document *document = NULL;
    mcptt_error error = {0};
    mcptt_document_read(xml, strlen(xml), options, NULL, &document, &error);
    assert_text(error.message, "");
    return document;
}

/* A digit for each member: whether they have that right. */
static const char *granted(const char *xml, uint32_t options, uint64_t right)
{
    mcptt_document *document = read_as(xml, options);
    mcptt_member member = {.size = sizeof member};
    const char *digits = "";
    for (size_t i = 0; !mcptt_document_member_at(document, 0, i, &member, NULL) && member.mcptt_id;
         i++)
        digits = text("%s%d", digits, (member.allow & right) != 0);
    mcptt_document_free(document);
    return digits;
}

static const char *notes_of(const char *xml)
{
    mcptt_document *document = read_as(xml, 0);
    const mcptt_document_note *note = NULL;
    const char *all = "";
    for (size_t i = 0; (note = mcptt_document_note_at(document, i)); i++)
        all = text("%s%u%s %s\n", all, note->line, note->is_warning ? "!" : "", note->text);
    mcptt_document_free(document);
    return all;
}

static const char *error_of(const char *xml)
{
    mcptt_document *document = NULL;
    mcptt_error error;
    assert_number(mcptt_document_read(xml, strlen(xml), 0, NULL, &document, &error),
                  MCPTT_ERROR_SYNTAX);
    assert_null(document);
    return text("%s", error.message);
}

TEST(a_rule_applies_to_those_whom_its_conditions_name)
{
    static const char *const cases[][2] = {
        {"", "111"},
        {"<is-list-member/>", "111"},
        {"<identity><one id='SIP:engine1@MCPTT.example.org'/></identity>", "010"},
        {"<identity><many domain='county.example'/></identity>", "001"},
        {"<identity><many><except id='" DISPATCH
         "'/><except domain='county.example'/></many></identity>",
         "010"},
        {"<identity><other id='" ENGINE1 "'/></identity>", "000"},
        {"<is-list-member/><validity/>", "000"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_text(granted(text(GROUP(SERVICES RULE("%s", TRUE("join-handling"))), cases[i][0]), 0,
                            MCPTT_ALLOW_JOIN),
                    cases[i][1]);
}

TEST(without_the_service_nobody_starts_a_call_and_the_document_says_so)
{
    const char *xml = GROUP(RULE("", TRUE("join-handling") TRUE("allow-initiate-conference")));
    assert_text(granted(xml, 0, MCPTT_ALLOW_INITIATE), "000");
    assert_text(granted(xml, 0, MCPTT_ALLOW_JOIN), "111");
    assert_contains(notes_of(xml), "1! the group grants nobody the right to start a call");
}

TEST(read_leniently_members_may_call_unless_a_rule_forbids_it)
{
    const char *xml = GROUP(RULE("<identity><one id='" DISPATCH "'/></identity>",
                                 "<join-handling>false</join-handling>"));
    assert_text(granted(xml, MCPTT_DOCUMENT_LENIENT, MCPTT_ALLOW_JOIN), "011");
    assert_text(granted(xml, MCPTT_DOCUMENT_LENIENT, MCPTT_ALLOW_EMERGENCY_CALL), "000");
}

TEST(durations_are_read_in_whole_seconds)
{
    static const struct {
        const char *written;
        uint32_t seconds;
    } cases[] = {
        {"PT1H30M", 5400}, {"P1DT1S", 86401}, {"PT0.5S", 1}, {"PT2.000S", 2}, {"PT2147483647S", 0}};
    const char *form = GROUP("<on-network-maximum-duration>?</on-network-maximum-duration>");
    for (size_t i = 0; i < LENGTH(cases); i++) {
        mcptt_document *document = read_as(replaced(form, "?", cases[i].written), 0);
        mcptt_group_config config = {.size = sizeof config};
        assert_number(mcptt_document_group_at(document, 0, &config, NULL), MCPTT_OK);
        assert_number(config.max_duration_s, cases[i].seconds);
        mcptt_document_free(document);
    }
    for (const char *const *wrong =
             (const char *const[]){"30", "P", "PT", "-PT1S", "P1S", "PT1.5M", "P200Y", NULL};
         *wrong; wrong++)
        assert_contains(error_of(replaced(form, "?", *wrong)), "must be a duration");
}

TEST(what_is_wrong_or_ignored_is_named_with_its_line)
{
    assert_text(error_of(GROUP("\n\n<on-network-invite-members>yes</on-network-invite-members>")),
                "line 3: <on-network-invite-members> must be true or false");
    assert_contains(error_of("<presence/>"), "line 1: <presence> is not the root");
    assert_contains(error_of("<group>\n<list-service>"), "line 2");
    assert_contains(error_of("<mcptt-user-profile/>"), "MCPTTUserID");
    assert_contains(error_of(""), "not XML");
    assert_text(
        notes_of(PROFILE("\n<Odd><Inner/></Odd><Odd/>", "")),
        "1! the profile grants nothing: no private call, emergency or alert\n2 <Odd> is ignored\n");
}

TEST(a_profile_fills_its_own_fields_and_a_list_with_no_usable_entry_allows_nobody)
{
    mcptt_document *document = read_as(
        PROFILE(
            "<PrivateCall><PrivateCallList><PrivateCallURI><uri-entry>no "
            "scheme</uri-entry></PrivateCallURI></PrivateCallList></PrivateCall>",
            "<OnNetwork><MaxAffiliationsN2>0</MaxAffiliationsN2><anyExt><IncomingPrivateCallList/"
            "></anyExt></OnNetwork>" RULE("", TRUE("allow-emergency-private-call"))),
        0);
    mcptt_user user = {.size = sizeof user, .public_id = ENGINE1_PUBLIC};
    assert_number(mcptt_document_user(document, &user, NULL), MCPTT_OK);
    assert_text(user.public_id, ENGINE1_PUBLIC);
    assert_number(user.allow, MCPTT_ALLOW_PREARRANGED_CALL | MCPTT_ALLOW_CHAT_CALL |
                                  MCPTT_ALLOW_PRIVATE_EMERGENCY_CALL);
    assert_number(user.flags, MCPTT_USER_SEPARATE_RIGHTS | MCPTT_USER_SEPARATE_ALIAS_RIGHT |
                                  MCPTT_USER_AT_AFFILIATION_LIMIT);
    assert_null(user.private_callers);
    assert_null(user.private_callees[0]);
    assert_number(
        mcptt_document_config(document, &(mcptt_config){.size = sizeof(mcptt_config)}, NULL),
        MCPTT_ERROR_ARGUMENT);
    mcptt_document_free(document);
}

static void *allocate_some(void *left, size_t bytes)
{
    return (*(int *)left)-- ? malloc(bytes) : NULL;
}

static void release_any(void *left, void *memory)
{
    (void)left;
    free(memory);
}

TEST(a_member_needs_rules_and_profile_to_raise_and_memory_may_run_out_anywhere)
{
    const char *xml = GROUP(SERVICES RULE("", TRUE("allow-MCPTT-emergency-call")
                                                  TRUE("allow-MCPTT-emergency-alert")
                                                      TRUE("allow-imminent-peril-call")));
    mcptt_document *profile = read_as(
        PROFILE("<MissionCriticalOrganization>Fire</"
                "MissionCriticalOrganization><MCPTT-group-call><EmergencyAlert><entry "
                "entry-info='DedicatedGroup'><uri-entry>" STATION
                "</uri-entry></entry></EmergencyAlert></MCPTT-group-call>",
                RULE("", TRUE("allow-emergency-group-call") TRUE("allow-activate-emergency-alert")
                             TRUE("allow-cancel-emergency-alert"))),
        0);
    mcptt_group *group = NULL;
    int left = 0;
    mcptt_allocator allocator = {sizeof allocator, allocate_some, release_any, &left};
    for (int allowed = 0; !group; allowed++) {
        mcptt_document *document = NULL;
        left = allowed;
        mcptt_result result = mcptt_document_read(xml, strlen(xml), 0, &allocator, &document, NULL);
        if (!result)
            result =
                mcptt_document_make_group(document, 0, (const mcptt_document *[]){profile, NULL},
                                          MCPTT_MEMBER_PUBLISHES, &group, NULL);
        assert_number(result, group ? MCPTT_OK : MCPTT_ERROR_MEMORY);
        mcptt_document_free(document);
    }
    mcptt_document_free(profile);
    const struct member *member = group_member(group, S(ENGINE1));
    assert_number(member->allow, MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_CANCEL_ALERT);
    assert_number(member->flags, MCPTT_MEMBER_PUBLISHES);
    assert_true(slice_equal(member->organization, S("Fire")));
    mcptt_group_free(group);
}

TEST(what_seems_to_say_otherwise_is_warned_of)
{
    assert_contains(notes_of(GROUP("<on-network-disabled>false</on-network-disabled>")),
                    "1! <on-network-disabled> holds by being there");
    assert_contains(notes_of(PROFILE("", RULE("<identity/>", ""))), "whatever its conditions");
}

#define ENTRY(info, uri) "<entry entry-info='" info "'><uri-entry>" uri "</uri-entry></entry>"
#define TARGETS(group_info, user_info)                                                             \
    PROFILE("<PrivateCall><EmergencyCall><MCPTTPrivateRecipient>" ENTRY(                           \
                user_info,                                                                         \
                DISPATCH) "</MCPTTPrivateRecipient></EmergencyCall></PrivateCall>"                 \
                          "<MCPTT-group-call><EmergencyCall><MCPTTGroupInitiation>" ENTRY(         \
                              group_info,                                                          \
                              FIREGROUND) "</MCPTTGroupInitiation></EmergencyCall>"                \
                                          "<ImminentPerilCall><MCPTTGroupInitiation>" ENTRY(       \
                                              group_info,                                          \
                                              "sip:peril@x") "</MCPTTGroupInitiation></"           \
                                                             "ImminentPerilCall>"                  \
                                                             "<EmergencyAlert>" ENTRY(             \
                                                                 group_info,                       \
                                                                 STATION) "</EmergencyAlert></"    \
                                                                          "MCPTT-group-call>",     \
            "<OnNetwork><PrivateEmergencyAlert>" ENTRY(                                            \
                user_info, "sip:chief@x") "</PrivateEmergencyAlert></OnNetwork>")

TEST(a_dedicated_or_preconfigured_entry_is_the_only_target_of_a_call_for_help)
{
    mcptt_document *document = read_as(TARGETS("DedicatedGroup", "UsePreConfigured"), 0);
    mcptt_user user = {.size = sizeof user};
    assert_number(mcptt_document_user(document, &user, NULL), MCPTT_OK);
    assert_text(user.emergency_group, FIREGROUND);
    assert_text(user.imminent_peril_group, "sip:peril@x");
    assert_text(user.alert_group, STATION);
    assert_text(user.private_emergency_recipient, DISPATCH);
    assert_text(user.private_alert_recipient, "sip:chief@x");
    assert_false(user.default_emergency_group || user.default_imminent_peril_group ||
                 user.default_alert_group || user.default_private_recipient);
    mcptt_document_free(document);
}

TEST(any_other_entry_is_the_target_for_a_user_who_has_selected_none)
{
    mcptt_document *document =
        read_as(TARGETS("UseCurrentlySelectedGroup", "LocallyDetermined"), 0);
    mcptt_user user = {.size = sizeof user};
    assert_number(mcptt_document_user(document, &user, NULL), MCPTT_OK);
    assert_text(user.default_emergency_group, FIREGROUND);
    assert_text(user.default_imminent_peril_group, "sip:peril@x");
    assert_text(user.default_alert_group, STATION);
    assert_text(user.default_private_recipient, DISPATCH);
    assert_false(user.emergency_group || user.imminent_peril_group || user.alert_group ||
                 user.private_emergency_recipient || user.private_alert_recipient);
    mcptt_document_free(document);
}

TEST(a_profile_may_allow_the_location_when_talking)
{
    mcptt_document *document = read_as(
        PROFILE("", RULE("", "<anyExt>" TRUE("allow-location-info-when-talking") "</anyExt>")), 0);
    mcptt_user user = {.size = sizeof user};
    assert_number(mcptt_document_user(document, &user, NULL), MCPTT_OK);
    assert_number(user.may, MCPTT_MAY_SEND_LOCATION_WHEN_TALKING);
    mcptt_document_free(document);
}

static uint64_t policy_of(const char *xml)
{
    mcptt_document *document = read_as(xml, 0);
    mcptt_group_config config = {.size = sizeof config};
    assert_number(mcptt_document_group_at(document, 0, &config, NULL), MCPTT_OK);
    mcptt_document_free(document);
    return config.policy;
}

TEST(a_roster_right_that_some_members_have_is_judged_by_member)
{
    const char *for_one = GROUP(RULE("<identity><one id='" DISPATCH "'/></identity>",
                                     TRUE("on-network-allow-conference-state")));
    const char *for_all =
        GROUP(RULE("<is-list-member/>", TRUE("on-network-allow-conference-state")));
    assert_text(granted(for_one, 0, MCPTT_ALLOW_CONFERENCE_STATE), "100");
    assert_true(policy_of(for_one) & MCPTT_GROUP_ROSTER_BY_MEMBER);
    assert_false(policy_of(for_all) & MCPTT_GROUP_ROSTER_BY_MEMBER);
}

TEST(a_group_that_is_part_of_a_temporary_group_is_marked)
{
    assert_true(policy_of(GROUP("<on-network-regrouped temporary-MCPTT-group-ID='sip:both@x'/>")) &
                MCPTT_GROUP_REGROUPED);
    assert_false(policy_of(GROUP("")) & MCPTT_GROUP_REGROUPED);
}

TEST(preferred_voice_encodings_are_listed_in_order)
{
    const char *xml = GROUP("<preferred-voice-encodings><encoding name='EVS'/><encoding "
                            "name='a,b'/><encoding name='AMR-WB'/></preferred-voice-encodings>");
    mcptt_document *document = read_as(xml, 0);
    mcptt_group_config config = {.size = sizeof config};
    assert_number(mcptt_document_group_at(document, 0, &config, NULL), MCPTT_OK);
    assert_text(config.preferred_codecs, "EVS,AMR-WB");
    assert_contains(notes_of(xml), "1! <encoding> is left out");
    mcptt_document_free(document);
}

TEST(a_group_with_an_unknown_element_that_must_be_understood_is_refused)
{
    assert_contains(error_of(GROUP("\n<curfew must-understand='true'/>")),
                    "line 2: <curfew> is unknown and marked must-understand");
    assert_contains(
        error_of(GROUP("<anyExt><owner xmlns='urn:v' must-understand='true'/></anyExt>")),
        "<owner> is unknown");
    assert_contains(notes_of(GROUP("<curfew must-understand='false'/>")), "<curfew> is ignored");
    assert_contains(notes_of(GROUP("<owner must-understand='true'/>")), "<owner> is ignored");
}

TEST(a_temporary_group_is_warned_of)
{
    assert_contains(notes_of(GROUP("<on-network-temporary/>")), "1! temporary groups are not");
}

#define SERVICE(parameters)                                                                        \
    "<service-configuration-info><service-configuration-params>" parameters                        \
    "</service-configuration-params></service-configuration-info>"
#define ON_NETWORK(elements) SERVICE("<on-network>" elements "</on-network>")

TEST(a_service_configuration_needs_only_one_of_its_three_sections)
{
    assert_contains(notes_of(SERVICE("<common/>")), "1! there is no <on-network>");
    assert_contains(notes_of(SERVICE("<off-network/>")), "1! there is no <on-network>");
    assert_contains(error_of(SERVICE("")), "with <common>, <on-network> or <off-network>");
}

static bool has_adhoc_calls(const char *xml)
{
    mcptt_document *document = read_as(xml, 0);
    mcptt_config config = {.size = sizeof config};
    assert_number(mcptt_document_config(document, &config, NULL), MCPTT_OK);
    mcptt_document_free(document);
    return config.options & MCPTT_OPTION_ADHOC_CALLS;
}

TEST(ad_hoc_calls_are_on_where_their_element_does_not_turn_them_off)
{
    assert_false(has_adhoc_calls(ON_NETWORK("")));
    assert_true(has_adhoc_calls(ON_NETWORK("<anyExt><adhoc-group-call/></anyExt>")));
    assert_false(has_adhoc_calls(
        ON_NETWORK("<anyExt><adhoc-group-call><allow-adhoc-group-call-support>false"
                   "</allow-adhoc-group-call-support></adhoc-group-call></anyExt>")));
}

TEST(protection_between_servers_has_its_own_switch_and_is_on_by_default)
{
    mcptt_document *off =
        read_as(ON_NETWORK("<protection-between-mcptt-servers><allow-signalling-protection>false"
                           "</allow-signalling-protection></protection-between-mcptt-servers>"),
                0);
    mcptt_document *silent = read_as(SERVICE("<common/>"), 0);
    assert_number(mcptt_document_server_exemptions(off),
                  MCPTT_NO_CONFIDENTIALITY | MCPTT_NO_INTEGRITY);
    assert_number(mcptt_document_exemptions(off), 0);
    assert_number(mcptt_document_server_exemptions(silent) | mcptt_document_exemptions(silent), 0);
    mcptt_document_free(off);
    mcptt_document_free(silent);
}

static const char *saved_as(const char *encoding, const char *organization)
{
    return text("<?xml version='1.0' encoding='%s'?>\n" PROFILE(
                    "<MissionCriticalOrganization>%s</MissionCriticalOrganization>", ""),
                encoding, organization);
}

TEST(a_document_is_read_in_the_code_page_that_it_declares)
{
    static const char *const cases[][3] = {
        {"Windows-1252", "C\x9cur \xe9", "C\xc5\x93ur \xc3\xa9"},
        {"GBK", "\xcf\xfb\xb7\xc0", "\xe6\xb6\x88\xe9\x98\xb2"},
        {"Shift_JIS", "\x8f\xc1\x95\x5c\xb1", "\xe6\xb6\x88\xe8\xa1\xa8\xef\xbd\xb1"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        mcptt_document *document = read_as(saved_as(cases[i][0], cases[i][1]), 0);
        assert_text(mcptt_document_organization(document), cases[i][2]);
        mcptt_document_free(document);
    }
}

TEST(a_byte_outside_the_declared_encoding_is_named_with_its_line)
{
    assert_contains(error_of(saved_as("UTF-8", "\xe9")),
                    "line 2: the byte 0xE9 is not UTF-8; save");
    assert_contains(error_of(saved_as("GBK", "\xcf")), "line 2: the byte 0xCF is not GBK");
    assert_contains(error_of(saved_as("cp1252", "\x81")), "line 2: the byte 0x81 is not cp1252");
    assert_contains(error_of(saved_as("KOI8-R", "\xe9")), "\"KOI8-R\" is not supported");
}
