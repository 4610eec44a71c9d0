/* The call flows that tests of the participating function start from. It serves ENGINE1. */
#ifndef TEST_PARTICIPATING_FLOWS_H
#define TEST_PARTICIPATING_FLOWS_H

#include "support/harness.h"

/* mcptt-info from a controlling function, and from the client. */
#define TO_ENGINE1 "mcptt-request-uri=" ENGINE1 " mcptt-calling-user-id=" DISPATCH
#define PRIVATE_CALL "session-type=private " TO_ENGINE1
#define GROUP_CALL "session-type=prearranged mcptt-calling-group-id=" FIREGROUND " " TO_ENGINE1
#define CHAT_CALL "session-type=chat mcptt-calling-group-id=" STATION " " TO_ENGINE1
#define CALL_GROUP "session-type=prearranged mcptt-request-uri=" FIREGROUND
#define JOIN_CHAT "session-type=chat mcptt-request-uri=" STATION

#define LOCATION_PART "vnd.3gpp.mcptt-location-info+xml"
#define LOCATION "<location-info xmlns=\"urn:3gpp:ns:mcpttLocationInfo:1.0\"/>"
#define WITH_LOCATION .part_type = "application/" LOCATION_PART, .part = LOCATION

#define FOCUS_SDP SDP(30000)
#define CLIENT_SDP SDP(40000)
#define PCMU_SDP replaced(FOCUS_SDP, "AMR-WB/16000/1", "PCMU/8000")
#define MANUAL "Answer-Mode: Manual\n"

/* For each side, a message of ours in its dialog, for WITHIN(). */
struct call {
    const struct sip *focus;
    const struct sip *client;
};

struct party *participating(void);

/* INVITEs from a controlling function [PRIVATE_CALL] and from the client [CALL_GROUP], with an
 * offer and Accept-Contact. */
#define FROM_FOCUS(...) invite_from_focus(FIELDS(__VA_ARGS__))
#define FROM_CLIENT(...) invite_from_client(ORIGINATING, FIELDS(__VA_ARGS__))
const char *invite_from_focus(struct fields fields);
const char *invite_from_client(const char *uri, struct fields fields);

/* The party receives the request and sends an INVITE, which is the result. */
const struct sip *pass_on(struct party *pf, const char *request);
/* These receive a 200 to our INVITE, and acknowledge the 200 that goes on, which is the result. */
const struct sip *client_answers(struct party *pf, const struct sip *invite);
const struct sip *focus_answers(struct party *pf, const struct sip *invite);

struct call terminating_call(struct party *pf, const char *info);
struct call originating_call(struct party *pf, const char *info);
/* The result is our 200. */
#define PRE_ESTABLISH(...) PRE_ESTABLISH_(__VA_ARGS__, )
#define PRE_ESTABLISH_(pf, ...) pre_establish(pf, FIELDS(__VA_ARGS__))
const struct sip *pre_establish(struct party *pf, struct fields fields);
struct call call_in_pre_established(struct party *pf, const char *info);

const char *escaped(const char *plain);
/* The target's URI, with that mcptt-info as its "body". */
const char *with_body(const char *target, const char *info);
/* REFERs for the pre-established session. The first two put the target into Refer-To itself. */
const char *refer_with(const struct sip *session, const char *uri, struct fields fields);
const char *refer(const struct sip *session, const char *target, const char *info);
const char *refer_by_list(const struct sip *session, const char *entries, struct fields fields);

/* The peer in that message's dialog sends BYE; any BYE of ours is answered. */
void hang_up(struct party *pf, const struct sip *dialog);
void answer_byes(struct party *pf);

/* The session is idle: a new call is connected in it. */
#define assert_idle(pf)                                                                            \
    (receive(pf, FROM_FOCUS(.headers = "Answer-Mode: Auto")),                                      \
     assert_decision(pf, "accept", "6.3.2.2.5.3"))
#define assert_same_dialog(request, earlier) assert_text(dialog_of(request), dialog_of(earlier))
const char *dialog_of(const struct sip *message);

#endif
