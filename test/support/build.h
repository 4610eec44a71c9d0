/* The wire text of what a party's peers send. */
#ifndef TEST_BUILD_H
#define TEST_BUILD_H

#include "support/sip.h"

/* Leave out what the test is not about. Lines may end in "\n" alone. */
struct fields {
    const char *headers; /* whole lines */
    const char *from;    /* a first request's From and P-Asserted-Identity URI [PEER_URI] */
    const char *contact; /* [PEER], or "" for none */
    const char *tag;     /* the peer's own tag ["peer"] */
    const char *sdp;
    /* Such as "session-type=chat emergency-ind=true", in any order. "ENCRYPTED" is an encrypted
     * value. Text that starts with '<' is the whole document. */
    const char *info;
    const char *list;      /* a resource list's entries, as XML text, with | between them */
    const char *part_type; /* one more part; further header lines may follow its type */
    const char *part;
    unsigned cseq;
    bool unasserted; /* a first request has no P-Asserted-Identity */
    char reserved;   /* lets the list of fields be empty */
};

/* REQUEST(method, uri, fields...) is outside any dialog, and has a new Call-ID. */
#define REQUEST(...) REQUEST_(__VA_ARGS__, )
/* RESPONSE(request, status, fields...) answers a request that the party sent. */
#define RESPONSE(...) RESPONSE_(__VA_ARGS__, )
/* WITHIN(message, method, fields...) is the peer's request in the dialog of a request or response
 * that the party sent. Each has a higher CSeq. */
#define WITHIN(...) WITHIN_(__VA_ARGS__, )

#define REQUEST_(method, uri, ...) build_request(method, uri, FIELDS(__VA_ARGS__))
#define RESPONSE_(request, status, ...) build_response(request, status, FIELDS(__VA_ARGS__))
#define WITHIN_(message, method, ...) build_within(message, method, FIELDS(__VA_ARGS__))
#define FIELDS(...) ((struct fields){.reserved = 0, __VA_ARGS__})

const char *build_request(const char *method, const char *uri, struct fields fields);
const char *build_response(const struct sip *request, int status, struct fields fields);
const char *build_within(const struct sip *message, const char *method, struct fields fields);

const char *ack_of(const struct sip *response);
const char *prack_of(const struct sip *response);
const char *cancel_of(const char *invite);

/* AMR-WB as payload 97 on `port`, and floor control two ports higher; or speech alone. */
const char *sdp_with_floor(unsigned port);
const char *sdp_speech_only(unsigned port);
#define SDP(port) sdp_with_floor(port)

/* The SDP of a message, with the version in its origin one higher. */
const char *next_version_of(const struct sip *message);

/* The document for `info` above. */
const char *info_document(const char *values);

#endif
