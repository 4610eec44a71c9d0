#include "decision/reason.h"

#define AS_ROW(name, code, status, warning, sentence)                                              \
    [R_##name] = {code, status, warning, sentence},
const struct reason_text reasons[R_COUNT] = {REASONS(AS_ROW)};

enum {
    FIRST_WARNING = 100
};

static const char *const wordings[] = {
    [101 - FIRST_WARNING] = "service authorisation failed",
    [102 - FIRST_WARNING] = "too many simultaneous affiliations",
    [103 - FIRST_WARNING] = "maximum simultaneous MCPTT group calls reached",
    [104 - FIRST_WARNING] = "isfocus not assigned",
    [105 - FIRST_WARNING] = "subscription not allowed in a broadcast group call",
    [107 - FIRST_WARNING] = "user not authorised to make private calls",
    [108 - FIRST_WARNING] = "user not authorised to make chat group calls",
    [109 - FIRST_WARNING] = "user not authorised to make prearranged group calls",
    [110 - FIRST_WARNING] = "user declined the call invitation",
    [111 - FIRST_WARNING] = "group call proceeded without all required group members",
    [112 - FIRST_WARNING] =
        "group call abandoned due to required group members not part of the group session",
    [113 - FIRST_WARNING] = "group document does not exist",
    [115 - FIRST_WARNING] = "group is disabled",
    [116 - FIRST_WARNING] = "user is not part of the MCPTT group",
    [117 - FIRST_WARNING] = "the group identity indicated in the request is a prearranged group",
    [118 - FIRST_WARNING] = "the group identity indicated in the request is a chat group",
    [119 - FIRST_WARNING] = "user is not authorised to initiate the group call",
    [120 - FIRST_WARNING] = "user is not affiliated to this group",
    [121 - FIRST_WARNING] = "user is not authorised to join the group call",
    [122 - FIRST_WARNING] = "too many participants",
    [123 - FIRST_WARNING] = "MCPTT session already exists",
    [124 - FIRST_WARNING] = "maximum number of private calls reached",
    [125 - FIRST_WARNING] = "user not authorised to make private call with automatic commencement",
    [126 - FIRST_WARNING] = "user not authorised to make private call with manual commencement",
    [127 - FIRST_WARNING] = "user not authorised to be called in private call",
    [128 - FIRST_WARNING] = "isfocus already assigned",
    [137 - FIRST_WARNING] = "the indicated group call does not exist",
    [138 - FIRST_WARNING] = "subscription of conference events not allowed",
    [139 - FIRST_WARNING] = "integrity protection check failed",
    [140 - FIRST_WARNING] = "unable to decrypt XML content",
    [141 - FIRST_WARNING] = "user unknown to the participating function",
    [142 - FIRST_WARNING] = "unable to determine the controlling function",
    [143 - FIRST_WARNING] = "not authorised to force auto answer",
    [144 - FIRST_WARNING] = "user not authorised to call this particular user",
    [145 - FIRST_WARNING] = "unable to determine called party",
    [146 - FIRST_WARNING] = "T-PF unable to determine the service settings for the called user",
    [148 - FIRST_WARNING] = "group is regrouped",
    [149 - FIRST_WARNING] = "SIP INFO request pending",
    [150 - FIRST_WARNING] = "invalid combinations of data received in MIME body",
    [151 - FIRST_WARNING] = "user not authorised to make a private call call-back request",
    [152 - FIRST_WARNING] = "user not authorised to make a private call call-back cancel request",
    [153 - FIRST_WARNING] =
        "user not authorised to call any of the users requested in the first-to-answer call",
    [154 - FIRST_WARNING] = "user not authorised to make ambient listening call",
    [155 - FIRST_WARNING] = "user not authorised to change user's selected group",
    [156 - FIRST_WARNING] = "user not authorised to originate a first-to-answer call",
    [157 - FIRST_WARNING] = "user not authorised to request a remotely initiated group call",
    [158 - FIRST_WARNING] = "user not authorised to request a remotely initiated private call",
    [159 - FIRST_WARNING] = "user not authorised to be called by this originating user",
    [164 - FIRST_WARNING] = "maximum number of service authorizations reached",
    [167 - FIRST_WARNING] = "call is not allowed on the preconfigured group",
    [168 - FIRST_WARNING] = "alert is not allowed on the preconfigured group",
    [185 - FIRST_WARNING] = "user is not authorised to initiate the adhoc group call",
    [186 - FIRST_WARNING] = "the MCPTT system do not support adhoc group call",
    [187 - FIRST_WARNING] = "can't determine the adhoc group participants",
    [188 - FIRST_WARNING] = "user is not allowed to participate in adhoc group call",
    [189 - FIRST_WARNING] = "maximum number of allowed adhoc group participants exceeded",
    [190 - FIRST_WARNING] =
        "user is not authorised to initiate modify adhoc group call participants",
    [193 - FIRST_WARNING] = "user not authorized to request location information",
    [194 - FIRST_WARNING] = "user not authorized to request location configuration changes",
};

slice warning_wording(uint32_t number, enum reason reason)
{
    if (number != FIRST_WARNING)
        return slice_of(
            number - FIRST_WARNING < COUNT_OF(wordings) ? wordings[number - FIRST_WARNING] : NULL);
    if (reason == R_NO_PRE_ESTABLISHED)
        return S("function not allowed due to pre-established session not supported");
    if (reason == R_PRE_ESTABLISHED_DENIED)
        return S("function not allowed due to user authorisation");
    if (reason == R_TEMPORARY_GROUP)
        return S("function not allowed due to temporary groups not supported");
    if (reason == R_CLIENT_BUSY)
        return S("function not allowed due to lack of resources");
    return S("function not allowed due to local policy");
}
