/* The header fields and methods that the library knows by name. */
#ifndef MCPTT_SIP_HEADER_H
#define MCPTT_SIP_HEADER_H

#include "base/slice.h"

/* In alphabetical order, which header_by_name() relies on. */
enum header {
    H_OTHER,
    H_ACCEPT,
    H_ACCEPT_CONTACT,
    H_ACCEPT_ENCODING,
    H_ACCEPT_RESOURCE_PRIORITY,
    H_ALLOW,
    H_ALLOW_EVENTS,
    H_ANSWER_MODE,
    H_CALL_ID,
    H_CONTACT,
    H_CONTENT_DISPOSITION,
    H_CONTENT_ENCODING,
    H_CONTENT_ID,
    H_CONTENT_LENGTH,
    H_CONTENT_TRANSFER_ENCODING,
    H_CONTENT_TYPE,
    H_CSEQ,
    H_EVENT,
    H_EXPIRES,
    H_FEATURE_CAPS,
    H_FROM,
    H_INFO_PACKAGE,
    H_MAX_FORWARDS,
    H_MIN_EXPIRES,
    H_MIN_SE,
    H_P_ANSWER_STATE,
    H_P_ASSERTED_IDENTITY,
    H_P_ASSERTED_SERVICE,
    H_P_ASSOCIATED_URI,
    H_P_CHARGING_VECTOR,
    H_P_PREFERRED_IDENTITY,
    H_P_PREFERRED_SERVICE,
    H_P_SERVED_USER,
    H_PRIV_ANSWER_MODE,
    H_PRIVACY,
    H_PROXY_AUTHENTICATE,
    H_RACK,
    H_REASON,
    H_RECORD_ROUTE,
    H_RECV_INFO,
    H_REFER_SUB,
    H_REFER_TO,
    H_REFERRED_BY,
    H_REJECT_CONTACT,
    H_REPLACES,
    H_REQUIRE,
    H_RESOURCE_PRIORITY,
    H_RESOURCE_SHARE,
    H_RETRY_AFTER,
    H_ROUTE,
    H_RSEQ,
    H_SERVICE_ROUTE,
    H_SESSION_EXPIRES,
    H_SIP_ETAG,
    H_SIP_IF_MATCH,
    H_SUBJECT,
    H_SUBSCRIPTION_STATE,
    H_SUPPORTED,
    H_TARGET_DIALOG,
    H_TO,
    H_UNSUPPORTED,
    H_VIA,
    H_WARNING,
    H_WWW_AUTHENTICATE,
    H_COUNT
};

struct header_kind {
    slice name;
    char compact; /* its one-letter form, if it has one */
    bool is_list; /* commas part its values */
};

extern const struct header_kind header_kinds[H_COUNT];

/* In any letter case, full or compact. */
enum header header_by_name(slice name);

/* The values are stored in saved sessions: add to the end. */
enum method {
    M_OTHER,
    M_INVITE,
    M_ACK,
    M_BYE,
    M_CANCEL,
    M_PRACK,
    M_UPDATE,
    M_INFO,
    M_MESSAGE,
    M_REFER,
    M_SUBSCRIBE,
    M_NOTIFY,
    M_OPTIONS,
    M_PUBLISH,
    M_REGISTER,
    M_COUNT
};

/* Each ends in NUL. */
extern const slice method_names[M_COUNT];

enum method method_by_name(slice name);

slice status_phrase(uint32_t status);

static inline bool is_success(uint32_t status)
{
    return status >= 200 && status < 300;
}

#endif
