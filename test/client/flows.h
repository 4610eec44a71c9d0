/* The beginnings that the tests of the client and the IWF share. */
#ifndef TEST_CLIENT_FLOWS_H
#define TEST_CLIENT_FLOWS_H

#include "support/harness.h"

#define GROUP_CALL                                                                                 \
    "session-type=prearranged mcptt-calling-user-id=" DISPATCH " mcptt-calling-group-"             \
    "id=" FIREGROUND
#define CHAT_CALL                                                                                  \
    "session-type=chat mcptt-calling-user-id=" DISPATCH " mcptt-calling-group-id=" FIREGROUND
#define PRIVATE_CALL "session-type=private mcptt-calling-user-id=" DISPATCH
#define INFO_PENDING "Warning: 399 focus.example.org \"149 SIP INFO request pending\""
#define LOCATION_PART "vnd.3gpp.mcptt-location-info+xml"
#define LOCATION "<location-info xmlns=\"urn:3gpp:ns:mcpttLocationInfo:1.0\"/>"
#define WITH_LOCATION .location = {LOCATION, sizeof LOCATION - 1}

#define WITH_EMERGENCY_PRIORITY "Resource-Priority: " EMERGENCY_PRIORITY
#define WITH_PERIL_PRIORITY "Resource-Priority: " PERIL_PRIORITY
#define WARNING(text) "Warning: 399 focus.example.org \"" text "\""

/* A command about the user DISPATCH, as PRESS below. */
#define DIAL(...) DIAL_(__VA_ARGS__, )
#define DIAL_(party, name, ...)                                                                    \
    COMMAND(party, MCPTT_COMMAND_##name, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE,      \
            __VA_ARGS__)
#define assert_private_states(party, expected) assert_text(states(party, DISPATCH), expected)

/* A command about FIREGROUND: PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT). */
#define PRESS(...) PRESS_(__VA_ARGS__, )
#define PRESS_(party, name, ...)                                                                   \
    COMMAND(party, MCPTT_COMMAND_##name, .target = FIREGROUND, __VA_ARGS__)
/* MCPC Connect for the call FOCUS_URI. */
#define CONNECT(party, ...)                                                                        \
    EVENT(party, MCPTT_EVENT_MEDIA_CONNECT, .session_identity = FOCUS_URI, __VA_ARGS__)

/* The machines that are not in state 1, and "MES" for the user's own state: "MEG2 MEGC3 MES". */
#define assert_states(party, expected) assert_text(states(party, FIREGROUND), expected)
const char *states(const struct party *party, const char *target);
mcptt_client_state state_of(const struct party *party, const char *target);

/* ENGINE1 in that role, who knows FIREGROUND as a prearranged group. */
struct party *user_new(mcptt_role role);
struct party *client_new(void);

/* An INVITE from the focus. `headers` may be NULL. */
const char *invitation(const char *values, const char *headers);
/* Answers the INVITE that was just sent with 200, and returns that INVITE. */
const struct sip *grant(struct party *party, const char *headers);
void deny(struct party *party, int status);
/* Answers the request of that method that was just sent with 200. */
void confirm(struct party *party, const char *method);

/* These return a message of the dialog that they set up. */
const struct sip *join(struct party *party);
const struct sip *be_called(struct party *party, const char *values);
const struct sip *pre_establish(struct party *party);

/* What the network says, by re-INVITE (acknowledged if it is accepted), INFO and MESSAGE. */
const char *reinvite(const struct sip *dialog, const char *values);
void tell(struct party *party, const struct sip *dialog, const char *values);
void inform(struct party *party, const struct sip *dialog, const char *values);
void notify_status(struct party *party, const char *values);

/* The URI of the first entry in a REFER's resource list, and the value of one of a URI's headers.
 */
const char *listed_uri(const struct sip *refer);
const char *uri_header(const char *uri, const char *name);

#endif
