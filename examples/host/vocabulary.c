/* The keys of the world file, and where each goes. */
#include "host/schema.h"

#define NAMES(...)                                                                                 \
    .names = (const char *const[])                                                                 \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }

/* In the order of enum mcptt_allow, and then of enum mcptt_may. */
static const char *const permissions[] = {"prearranged-call",
                                          "chat-call",
                                          "private-call",
                                          "automatic-commencement",
                                          "manual-commencement",
                                          "force-auto-answer",
                                          "emergency-call",
                                          "imminent-peril-call",
                                          "emergency-alert",
                                          "cancel-emergency",
                                          "cancel-imminent-peril",
                                          "cancel-alert",
                                          "conference-state",
                                          "initiate",
                                          "join",
                                          "restrict-failure-reason",
                                          "auto-answer-override",
                                          "manual-answer-override",
                                          "private-emergency-call",
                                          "cancel-private-emergency",
                                          "read-affiliations",
                                          "recommend-affiliations",
                                          "change-affiliations",
                                          "take-over",
                                          "first-to-answer-call",
                                          "adhoc-call",
                                          "adhoc-participation",
                                          "remote-ambient-listening",
                                          "local-ambient-listening",
                                          "emergency-adhoc-call",
                                          "imminent-peril-adhoc-call",
                                          "change-adhoc-participants",
                                          "request-private-call",
                                          "request-group-call",
                                          "request-call-back",
                                          "cancel-call-back",
                                          "location-when-talking",
                                          "read-aliases",
                                          NULL};
_Static_assert(MCPTT_ALLOW_LOCAL_AMBIENT_LISTENING == 1 << (ALLOW_BITS - 1) &&
                   MCPTT_MAY_READ_ALIASES == 1 << (COUNT_OF(permissions) - 2 - ALLOW_BITS),
               "a name for each permission");

static const char *const contact[] = {"\"host[:port][;parameters]\""};
static const char *const priority[] = {"a Resource-Priority value such as \"mcpttp.15\""};

#define CONFIG(field) offsetof(struct world, config.field)
#define SETTING(field) KEY_SETTING, CONFIG(field), offsetof(mcptt_config, field)
#define OPTION(name) KEY_FLAG64, CONFIG(options), MCPTT_OPTION_##name

static const struct key priority_keys[] = {
    {"normal", SETTING(normal_priority), priority},
    {"imminent-peril", SETTING(imminent_peril_priority), priority},
    {"emergency", SETTING(emergency_priority), priority},
    {0},
};

static const struct key media_keys[] = {
    {"address", KEY_ADDRESS, offsetof(struct world, media_address), .required = true},
    {"other-address", KEY_ADDRESS, offsetof(struct world, other_media_address)},
    {"first-port", KEY_PORT, offsetof(struct world, first_port), .required = true},
    {"port-count", KEY_PORT, offsetof(struct world, port_count)},
    {0},
};

static const struct key server_keys[] = {
    {"host", SETTING(host), NAMES("a host name"), .required = true},
    {"contact", SETTING(contact), contact},
    {"originating", KEY_URI, CONFIG(originating)},
    {"terminating", KEY_URI, CONFIG(terminating)},
    {"pre-established", KEY_URI, CONFIG(pre_established)},
    {"controlling", KEY_URI, CONFIG(controlling)},
    {"private-controlling", KEY_URI, CONFIG(private_controlling)},
    {"adhoc-preconfigured-group", KEY_URI, CONFIG(adhoc_preconfigured_group)},
    {"outbound-proxy", KEY_URI, CONFIG(outbound_proxy)},
    {"ioi", SETTING(ioi), NAMES("an operator's name such as \"example.org\"")},
    {"resource-priority", KEY_OBJECT, .keys = priority_keys},
    {"codecs", SETTING(codecs), NAMES("codecs such as \"AMR-WB/16000/1,EVS/16000\"")},
    {"codec-parameters", SETTING(codec_parameters), NAMES("an fmtp value")},
    {"session-expires-s", KEY_NUMBER, CONFIG(session_expires_s)},
    {"min-session-expires-s", KEY_NUMBER, CONFIG(min_session_expires_s)},
    {"retry-after-s", KEY_NUMBER, CONFIG(retry_after_s)},
    {"emergency-time-limit-s", KEY_NUMBER, CONFIG(emergency_time_limit_s)},
    {"rejoin-time-s", KEY_NUMBER, CONFIG(rejoin_time_s)},
    {"max-dialogs", KEY_NUMBER, CONFIG(max_dialogs)},
    {"max-subscriptions", KEY_NUMBER, CONFIG(max_subscriptions)},
    {"max-authorisations", KEY_NUMBER, CONFIG(max_authorisations)},
    {"max-adhoc-participants", KEY_NUMBER, CONFIG(max_adhoc_participants), 1024},
    {"adhoc-time-limit-s", KEY_NUMBER, CONFIG(adhoc_time_limit_s)},
    {"private-time-limit-s", KEY_NUMBER, CONFIG(private_time_limit_s)},
    {"duplex-time-limit-s", KEY_NUMBER, CONFIG(duplex_time_limit_s)},
    {"first-to-answer-ring-s", KEY_NUMBER, CONFIG(first_to_answer_ring_s)},
    {"adhoc", OPTION(ADHOC_CALLS)},
    {"exempt-priority-calls", OPTION(EXEMPT_PRIORITY_CALLS)},
    {"resource-sharing", OPTION(RESOURCE_SHARING)},
    {"bare-share-origin", OPTION(BARE_SHARE_ORIGIN)},
    {"reliable-progress", OPTION(RELIABLE_PROGRESS)},
    {"literal-addressing", OPTION(LITERAL_ADDRESSING)},
    {"strict-indicators", OPTION(STRICT_INDICATORS)},
    {"media-buffering", OPTION(MEDIA_BUFFERING)},
    {"full-conference-state", OPTION(FULL_CONFERENCE_STATE)},
    {"call-outranks-message", OPTION(CALL_OUTRANKS_MESSAGE)},
    {"inline-refer", OPTION(INLINE_REFER)},
    {"no-pre-established", OPTION(NO_PRE_ESTABLISHED)},
    {"assert-own-identity", OPTION(ASSERT_OWN_IDENTITY)},
    {"stack-duties", KEY_SET, CONFIG(stack_duties),
     NAMES("sends-ack", "sends-prack", "answers-cancel", "holds-cancel", "times-sessions",
           "ends-forks")},
    {"spk", KEY_SECRET},
    {"peers", KEY_PEERS, offsetof(struct world, peers)},
    {"overloaded", KEY_BOOLEAN, offsetof(struct world, overloaded)},
    {"media", KEY_OBJECT, .keys = media_keys},
    {0},
};

const struct key world_keys[] = {
    {"server", KEY_OBJECT, .keys = server_keys, .required = true},
    {"documents", KEY_NESTED},
    {"users", KEY_NESTED},
    {"groups", KEY_NESTED},
    {0},
};

#define USER(field) offsetof(struct world_user, user.field)

const struct key user_keys[] = {
    {"mcptt-id", KEY_URI, USER(mcptt_id), .required = true},
    {"public-id", KEY_URI, USER(public_id)},
    {"client-id", KEY_TEXT, USER(client_id)},
    {"contact", KEY_SETTING, offsetof(struct world_user, contact), offsetof(mcptt_config, contact),
     contact},
    {"answer-mode", KEY_CHOICE, USER(answer_mode), NAMES("auto", "manual")},
    {"allow", KEY_SET, USER(allow), .names = permissions},
    {"emergency-group", KEY_URI, USER(emergency_group)},
    {"private-callees", KEY_URIS, USER(private_callees)},
    {"private-callers", KEY_URIS, USER(private_callers)},
    {"barred-from-private-calls", KEY_FLAG32, USER(flags), MCPTT_USER_BARRED_FROM_PRIVATE_CALLS},
    {"at-affiliation-limit", KEY_FLAG32, USER(flags), MCPTT_USER_AT_AFFILIATION_LIMIT},
    {"max-group-calls", KEY_NUMBER, USER(max_group_calls)},
    {"max-private-calls", KEY_NUMBER, USER(max_private_calls)},
    {"floor-priority", KEY_NUMBER, USER(floor_priority), 255},
    {"separate-rights", KEY_FLAG32, USER(flags), MCPTT_USER_SEPARATE_RIGHTS},
    {"separate-alias-right", KEY_FLAG32, USER(flags), MCPTT_USER_SEPARATE_ALIAS_RIGHT},
    {"imminent-peril-group", KEY_URI, USER(imminent_peril_group)},
    {"alert-group", KEY_URI, USER(alert_group)},
    {"private-emergency-recipient", KEY_URI, USER(private_emergency_recipient)},
    {"private-alert-recipient", KEY_URI, USER(private_alert_recipient)},
    {"default-emergency-group", KEY_URI, USER(default_emergency_group)},
    {"default-imminent-peril-group", KEY_URI, USER(default_imminent_peril_group)},
    {"default-alert-group", KEY_URI, USER(default_alert_group)},
    {"default-private-recipient", KEY_URI, USER(default_private_recipient)},
    {"organization", KEY_TEXT, USER(organization)},
    {"access-token", KEY_TEXT, USER(access_token)},
    {"max-authorisations", KEY_NUMBER, USER(max_authorisations)},
    {"max-affiliations", KEY_NUMBER, USER(max_affiliations)},
    {"implicit-groups", KEY_URIS, USER(implicit_groups)},
    {"aliases", KEY_URIS, USER(aliases)},
    {"group-selection-users", KEY_URIS, USER(group_selection_users)},
    {"criteria", KEY_TEXTS, offsetof(struct world_user, criteria)},
    {"username", KEY_TEXT, offsetof(struct world_user, username)},
    {"password", KEY_TEXT, offsetof(struct world_user, password)},
    {"csk", KEY_SECRET},
    {0},
};

#define GROUP(field) offsetof(struct world_group, config.field)
#define POLICY(name) KEY_FLAG64, GROUP(policy), MCPTT_GROUP_##name

const struct key group_keys[] = {
    {"id", KEY_URI, GROUP(id), .required = true},
    {"type", KEY_CHOICE, GROUP(type), NAMES("prearranged", "chat")},
    {"functional-alias", POLICY(FUNCTIONAL_ALIAS)},
    {"controlling", KEY_URI, GROUP(controlling)},
    {"allow", KEY_SET, GROUP(allow), .names = permissions},
    {"disabled", POLICY(DISABLED)},
    {"abandon-without-required", POLICY(ABANDON_WITHOUT_REQUIRED)},
    {"end-with-initiator", POLICY(END_WITH_INITIATOR)},
    {"preconfigured-only", POLICY(PRECONFIGURED_ONLY)},
    {"regrouped", POLICY(REGROUPED)},
    {"roster-by-member", POLICY(ROSTER_BY_MEMBER)},
    {"preferred-codecs", KEY_TEXT, GROUP(preferred_codecs)},
    {"max-participants", KEY_NUMBER, GROUP(max_participants)},
    {"min-to-start", KEY_NUMBER, GROUP(min_to_start)},
    {"min-affiliated", KEY_NUMBER, GROUP(min_affiliated)},
    {"acknowledge-timeout-s", KEY_NUMBER, GROUP(acknowledge_timeout_s)},
    {"max-duration-s", KEY_NUMBER, GROUP(max_duration_s)},
    {"members", KEY_NESTED},
    {"affiliated", KEY_NESTED},
    {0},
};

#define MEMBER(field) offsetof(struct member_entry, member.field)
#define MEMBER_FLAG(name) KEY_FLAG32, MEMBER(flags), MCPTT_MEMBER_##name

/* A member given as a string is read by the first key. */
const struct key member_keys[] = {
    {"mcptt-id", KEY_URI, MEMBER(mcptt_id), .required = true},
    {"terminating", KEY_URI, MEMBER(terminating)},
    {"organization", KEY_TEXT, MEMBER(organization)},
    {"client-ids", KEY_TEXTS, MEMBER(client_ids)},
    {"allow", KEY_SET, MEMBER(allow), .names = permissions},
    {"deny", KEY_SET, offsetof(struct member_entry, deny), .names = permissions},
    {"affiliated", MEMBER_FLAG(AFFILIATED)},
    {"required", MEMBER_FLAG(REQUIRED)},
    {"affiliation-required", MEMBER_FLAG(AFFILIATION_REQUIRED)},
    {"receive-only", MEMBER_FLAG(RECEIVE_ONLY)},
    {"floor-priority", KEY_NUMBER, MEMBER(floor_priority), 255},
    {0},
};

/* A document given as a string is read by the first key. */
const struct key document_keys[] = {
    {"file", KEY_TEXT, offsetof(struct document_entry, file), .required = true},
    {"lenient", KEY_BOOLEAN, offsetof(struct document_entry, lenient)},
    {0},
};
