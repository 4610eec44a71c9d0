/* Requests that hold only what the steps of TS 24.379 have a client and its participating function
 * send. */
#ifndef TEST_CONTROLLING_LITERAL_H
#define TEST_CONTROLLING_LITERAL_H

#include "controlling/call.h"

#define STRANGER "sip:stranger@mcptt.example.org"

/* The indicators of 6.2.8.1.1 and 6.2.8.1.9, each with its Resource-Priority. */
#define RAISES_EMERGENCY                                                                           \
    .info = "emergency-ind=true alert-ind=false", .headers = PRIORITY(EMERGENCY_PRIORITY)
#define RAISES_ALERT_TOO                                                                           \
    .info = "emergency-ind=true alert-ind=true", .headers = PRIORITY(EMERGENCY_PRIORITY),          \
    WITH_LOCATION
#define RAISES_PERIL .info = "imminentperil-ind=true", .headers = PRIORITY(PERIL_PRIORITY)
#define CANCELS(values) .info = (values), .headers = PRIORITY(NORMAL_PRIORITY)

/* 10.1.1.3.1.1 and 10.1.2.3.1.1: a first INVITE with that <session-type>. */
const char *literal_invite(const char *type, const char *user, struct fields fields);
#define PREARRANGED(...) LITERAL_INVITE_("prearranged", __VA_ARGS__, )
#define CHAT(...) LITERAL_INVITE_("chat", __VA_ARGS__, )
#define LITERAL_INVITE_(type, user, ...) literal_invite(type, user, FIELDS(__VA_ARGS__))

/* A participant's re-INVITE. */
#define REINVITE(dialog, ...) WITHIN(dialog, "INVITE", .sdp = SDP(40000), __VA_ARGS__)

/* 12.1.2.1: a MESSAGE with those mcptt-info values. It has no Accept-Contact. */
const char *literal_message(const char *user, const char *values);

/* The one receipt (6.3.3.1.20) that the last decision has sent. */
const struct sip *sent_receipt(const struct party *cf);

/* ENGINE1 has made that call, every member has refused it, and all MESSAGEs are delivered. */
struct party *after_unanswered(const char *invite);

#endif
