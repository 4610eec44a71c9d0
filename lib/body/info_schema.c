#include "body/info_schema.h"

/* Each element that is carried on may need its namespace declared, so their number is bounded. */
const struct xml_kind info_document = {"mcptt-info body", STATIC_S("mcpttinfo"),
                                       STATIC_S("urn:3gpp:ns:mcpttInfo:1.0"), 4096};

const struct info_definition info_schema[I_COUNT] = {
    [I_ACCESS_TOKEN] = {STATIC_S("mcptt-access-token"), AS_STRING},
    [I_SESSION_TYPE] = {STATIC_S("session-type"), AS_BARE_STRING},
    [I_REQUEST_URI] = {STATIC_S("mcptt-request-uri"), AS_URI},
    [I_CALLING_USER] = {STATIC_S("mcptt-calling-user-id"), AS_URI},
    [I_CALLED_PARTY] = {STATIC_S("mcptt-called-party-id"), AS_URI},
    [I_CALLING_GROUP] = {STATIC_S("mcptt-calling-group-id"), AS_URI},
    [I_REQUIRED] = {STATIC_S("required"), AS_BOOLEAN},
    [I_EMERGENCY] = {STATIC_S("emergency-ind"), AS_BOOLEAN},
    [I_ALERT] = {STATIC_S("alert-ind"), AS_BOOLEAN},
    [I_IMMINENT_PERIL] = {STATIC_S("imminentperil-ind"), AS_BOOLEAN},
    [I_BROADCAST] = {STATIC_S("broadcast-ind"), AS_BARE_BOOLEAN},
    [I_ORGANIZATION] = {STATIC_S("mc-org"), AS_BARE_STRING},
    [I_FLOOR_STATE] = {STATIC_S("floor-state"), AS_BARE_STRING},
    [I_ASSOCIATED_GROUP] = {STATIC_S("associated-group-id"), AS_URI},
    [I_ORIGINATED_BY] = {STATIC_S("originated-by"), AS_URI},
    [I_GROUP_KEYS] = {STATIC_S("MKFC-GKTPs"), AS_OPAQUE},
    [I_CLIENT_ID] = {STATIC_S("mcptt-client-id"), AS_STRING},
    [I_ALERT_RECEIVED] = {STATIC_S("alert-ind-rcvd"), AS_BOOLEAN},
    [I_GATEWAY_USAGE] = {STATIC_S("gw-mcptt-usage"), AS_BARE_BOOLEAN},
    [I_MULTIPLE_DEVICES] = {STATIC_S("multiple-devices-ind"), AS_BOOLEAN},
    [I_REQUEST_TYPE] = {STATIC_S("request-type"), AS_BARE_STRING},
    [I_ALIAS] = {STATIC_S("functional-alias-URI"), AS_URI},
    [I_CALL_TO_ALIAS] = {STATIC_S("call-to-functional-alias-ind"), AS_BARE_BOOLEAN},
    [I_CALLED_ALIAS] = {STATIC_S("called-functional-alias-URI"), AS_URI},
    [I_RESPONSE_TYPE] = {STATIC_S("response-type"), AS_BARE_STRING},
    [I_AMBIENT_TYPE] = {STATIC_S("ambient-listening-type"), AS_BARE_STRING},
    [I_RELEASE_REASON] = {STATIC_S("release-reason"), AS_BARE_STRING},
    [I_END_TO_END_SECURITY] = {STATIC_S("end-to-end-security"), AS_BARE_BOOLEAN},
    [I_CRITERIA] = {STATIC_S("call-participants-criterias"), AS_BARE_STRING},
    [I_PRECONFIGURED_GROUP] = {STATIC_S("preconfigured-group-id"), AS_BARE_STRING},
    [I_ADHOC_EMERGENCY] = {STATIC_S("adhoc-emergency-ind"), AS_BARE_BOOLEAN},
};

enum info_field info_field_of(const struct xml_node *node)
{
    int field = xml_is_native(node, &info_document) ? 0 : I_COUNT;
    while (field < I_COUNT && !slice_equal(node->name, info_schema[field].name) &&
           !slice_same(node->name, info_schema[field].name))
        field++;
    return (enum info_field)field;
}
