#include "sip/header.h"

const struct header_kind header_kinds[H_COUNT] = {
    [H_ACCEPT] = {STATIC_S("Accept"), 0, true},
    [H_ACCEPT_CONTACT] = {STATIC_S("Accept-Contact"), 'a', true},
    [H_ACCEPT_ENCODING] = {STATIC_S("Accept-Encoding"), 0, true},
    [H_ACCEPT_RESOURCE_PRIORITY] = {STATIC_S("Accept-Resource-Priority"), 0, true},
    [H_ALLOW] = {STATIC_S("Allow"), 0, true},
    [H_ALLOW_EVENTS] = {STATIC_S("Allow-Events"), 'u', true},
    [H_ANSWER_MODE] = {STATIC_S("Answer-Mode")},
    [H_CALL_ID] = {STATIC_S("Call-ID"), 'i'},
    [H_CONTACT] = {STATIC_S("Contact"), 'm', true},
    [H_CONTENT_DISPOSITION] = {STATIC_S("Content-Disposition")},
    [H_CONTENT_ENCODING] = {STATIC_S("Content-Encoding"), 'e', true},
    [H_CONTENT_ID] = {STATIC_S("Content-ID")},
    [H_CONTENT_LENGTH] = {STATIC_S("Content-Length"), 'l'},
    [H_CONTENT_TRANSFER_ENCODING] = {STATIC_S("Content-Transfer-Encoding")},
    [H_CONTENT_TYPE] = {STATIC_S("Content-Type"), 'c'},
    [H_CSEQ] = {STATIC_S("CSeq")},
    [H_EVENT] = {STATIC_S("Event"), 'o'},
    [H_EXPIRES] = {STATIC_S("Expires")},
    [H_FEATURE_CAPS] = {STATIC_S("Feature-Caps"), 0, true},
    [H_FROM] = {STATIC_S("From"), 'f'},
    [H_INFO_PACKAGE] = {STATIC_S("Info-Package")},
    [H_MAX_FORWARDS] = {STATIC_S("Max-Forwards")},
    [H_MIN_EXPIRES] = {STATIC_S("Min-Expires")},
    [H_MIN_SE] = {STATIC_S("Min-SE")},
    [H_P_ANSWER_STATE] = {STATIC_S("P-Answer-State")},
    [H_P_ASSERTED_IDENTITY] = {STATIC_S("P-Asserted-Identity"), 0, true},
    [H_P_ASSERTED_SERVICE] = {STATIC_S("P-Asserted-Service"), 0, true},
    [H_P_ASSOCIATED_URI] = {STATIC_S("P-Associated-URI"), 0, true},
    [H_P_CHARGING_VECTOR] = {STATIC_S("P-Charging-Vector")},
    [H_P_PREFERRED_IDENTITY] = {STATIC_S("P-Preferred-Identity"), 0, true},
    [H_P_PREFERRED_SERVICE] = {STATIC_S("P-Preferred-Service"), 0, true},
    [H_P_SERVED_USER] = {STATIC_S("P-Served-User")},
    [H_PRIV_ANSWER_MODE] = {STATIC_S("Priv-Answer-Mode")},
    [H_PRIVACY] = {STATIC_S("Privacy")},
    [H_PROXY_AUTHENTICATE] = {STATIC_S("Proxy-Authenticate")},
    [H_RACK] = {STATIC_S("RAck")},
    [H_REASON] = {STATIC_S("Reason"), 0, true},
    [H_RECORD_ROUTE] = {STATIC_S("Record-Route"), 0, true},
    [H_RECV_INFO] = {STATIC_S("Recv-Info"), 0, true},
    [H_REFER_SUB] = {STATIC_S("Refer-Sub")},
    [H_REFER_TO] = {STATIC_S("Refer-To"), 'r'},
    [H_REFERRED_BY] = {STATIC_S("Referred-By"), 'b'},
    [H_REJECT_CONTACT] = {STATIC_S("Reject-Contact"), 'j', true},
    [H_REPLACES] = {STATIC_S("Replaces")},
    [H_REQUIRE] = {STATIC_S("Require"), 0, true},
    [H_RESOURCE_PRIORITY] = {STATIC_S("Resource-Priority"), 0, true},
    [H_RESOURCE_SHARE] = {STATIC_S("Resource-Share")},
    [H_RETRY_AFTER] = {STATIC_S("Retry-After")},
    [H_ROUTE] = {STATIC_S("Route"), 0, true},
    [H_RSEQ] = {STATIC_S("RSeq")},
    [H_SERVICE_ROUTE] = {STATIC_S("Service-Route"), 0, true},
    [H_SESSION_EXPIRES] = {STATIC_S("Session-Expires"), 'x'},
    [H_SIP_ETAG] = {STATIC_S("SIP-ETag")},
    [H_SIP_IF_MATCH] = {STATIC_S("SIP-If-Match")},
    [H_SUBJECT] = {STATIC_S("Subject"), 's'},
    [H_SUBSCRIPTION_STATE] = {STATIC_S("Subscription-State")},
    [H_SUPPORTED] = {STATIC_S("Supported"), 'k', true},
    [H_TARGET_DIALOG] = {STATIC_S("Target-Dialog")},
    [H_TO] = {STATIC_S("To"), 't'},
    [H_UNSUPPORTED] = {STATIC_S("Unsupported"), 0, true},
    [H_VIA] = {STATIC_S("Via"), 'v', true},
    [H_WARNING] = {STATIC_S("Warning"), 0, true},
    [H_WWW_AUTHENTICATE] = {STATIC_S("WWW-Authenticate")},
};

/* Known names are letters and hyphens, so one bit is all that case can change. */
static bool is_name(slice known, slice name)
{
    const uint64_t case_bits = UINT64_MAX / 255 * ' ';
    if (known.size != name.size)
        return false;
    if (name.size < 8)
        return slice_same(known, name);
    for (size_t at = 0; at < name.size; at += 8) {
        size_t from = at + 8 <= name.size ? at : name.size - 8;
        uint64_t ours;
        uint64_t theirs;
        memcpy(&ours, known.data + from, 8);
        memcpy(&theirs, name.data + from, 8);
        /* Of the two, only letters have the next bit set. */
        if ((ours ^ theirs) & ~(ours >> 1 & case_bits))
            return false;
    }
    return true;
}

enum header header_by_name(slice name)
{
    static const uint8_t starting_with[128][2] = {['a'] = {H_ACCEPT, H_ANSWER_MODE},
                                                  ['c'] = {H_CALL_ID, H_CSEQ},
                                                  ['e'] = {H_EVENT, H_EXPIRES},
                                                  ['f'] = {H_FEATURE_CAPS, H_FROM},
                                                  ['i'] = {H_INFO_PACKAGE, H_INFO_PACKAGE},
                                                  ['m'] = {H_MAX_FORWARDS, H_MIN_SE},
                                                  ['p'] = {H_P_ANSWER_STATE, H_PROXY_AUTHENTICATE},
                                                  ['r'] = {H_RACK, H_RSEQ},
                                                  ['s'] = {H_SERVICE_ROUTE, H_SUPPORTED},
                                                  ['t'] = {H_TARGET_DIALOG, H_TO},
                                                  ['u'] = {H_UNSUPPORTED, H_UNSUPPORTED},
                                                  ['v'] = {H_VIA, H_VIA},
                                                  ['w'] = {H_WARNING, H_WWW_AUTHENTICATE}};
    if (!name.size || !is_letter(name.data[0]))
        return H_OTHER;
    char initial = to_lower(name.data[0]);
    for (int id = 1; name.size == 1 && id < H_COUNT; id++)
        if (header_kinds[id].compact == initial)
            return (enum header)id;
    const uint8_t *range = starting_with[(int)initial];
    for (int id = range[0]; id <= range[1]; id++)
        if (is_name(header_kinds[id].name, name))
            return (enum header)id;
    return H_OTHER;
}

const slice method_names[M_COUNT] = {
    [M_OTHER] = STATIC_S(""),
    [M_INVITE] = STATIC_S("INVITE"),
    [M_ACK] = STATIC_S("ACK"),
    [M_BYE] = STATIC_S("BYE"),
    [M_CANCEL] = STATIC_S("CANCEL"),
    [M_PRACK] = STATIC_S("PRACK"),
    [M_UPDATE] = STATIC_S("UPDATE"),
    [M_INFO] = STATIC_S("INFO"),
    [M_MESSAGE] = STATIC_S("MESSAGE"),
    [M_REFER] = STATIC_S("REFER"),
    [M_SUBSCRIBE] = STATIC_S("SUBSCRIBE"),
    [M_NOTIFY] = STATIC_S("NOTIFY"),
    [M_OPTIONS] = STATIC_S("OPTIONS"),
    [M_PUBLISH] = STATIC_S("PUBLISH"),
    [M_REGISTER] = STATIC_S("REGISTER"),
};

enum method method_by_name(slice name)
{
    for (int method = 1; method < M_COUNT; method++)
        if (slice_equal(method_names[method], name))
            return (enum method)method;
    return M_OTHER;
}

slice status_phrase(uint32_t status)
{
    static const struct {
        uint32_t status;
        slice phrase;
    } phrases[] = {
        {180, STATIC_S("Ringing")},
        {183, STATIC_S("Session Progress")},
        {200, STATIC_S("OK")},
        {300, STATIC_S("Multiple Choices")},
        {400, STATIC_S("Bad Request")},
        {403, STATIC_S("Forbidden")},
        {404, STATIC_S("Not Found")},
        {405, STATIC_S("Method Not Allowed")},
        {406, STATIC_S("Not Acceptable")},
        {408, STATIC_S("Request Timeout")},
        {412, STATIC_S("Conditional Request Failed")},
        {413, STATIC_S("Request Entity Too Large")},
        {415, STATIC_S("Unsupported Media Type")},
        {417, STATIC_S("Unknown Resource-Priority")},
        {420, STATIC_S("Bad Extension")},
        {422, STATIC_S("Session Interval Too Small")},
        {423, STATIC_S("Interval Too Brief")},
        {469, STATIC_S("Bad Info Package")},
        {480, STATIC_S("Temporarily Unavailable")},
        {481, STATIC_S("Call/Transaction Does Not Exist")},
        {482, STATIC_S("Loop Detected")},
        {483, STATIC_S("Too Many Hops")},
        {486, STATIC_S("Busy Here")},
        {487, STATIC_S("Request Terminated")},
        {488, STATIC_S("Not Acceptable Here")},
        {489, STATIC_S("Bad Event")},
        {491, STATIC_S("Request Pending")},
        {500, STATIC_S("Server Internal Error")},
        {503, STATIC_S("Service Unavailable")},
        {505, STATIC_S("Version Not Supported")},
        {603, STATIC_S("Decline")},
    };
    for (size_t i = 0; i < COUNT_OF(phrases); i++)
        if (phrases[i].status == status)
            return phrases[i].phrase;
    if (status < 300)
        return status < 200 ? S("Progress") : S("OK");
    return S("Failure");
}
