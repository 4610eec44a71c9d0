/* A group of four, and the steps that tests of its controlling function share. */
#ifndef TEST_CONTROLLING_CALL_H
#define TEST_CONTROLLING_CALL_H

#include "support/harness.h"

#define EVERYTHING ((uint64_t)MCPTT_ALLOW_RESTRICT_FAILURE_REASON - 1)
#define CANCELLING                                                                                 \
    (MCPTT_ALLOW_CANCEL_EMERGENCY | MCPTT_ALLOW_CANCEL_IMMINENT_PERIL | MCPTT_ALLOW_CANCEL_ALERT)
#define PRIORITY(value) "Resource-Priority: " value "\n"
#define LOCATION_PART "vnd.3gpp.mcptt-location-info+xml"
#define LOCATION                                                                                   \
    "<location-info xmlns='urn:3gpp:ns:mcpttLocationInfo:1.0'><!-- third  floor -->"               \
    "<Report ReportType='Emergency'/></location-info>"
#define WITH_LOCATION .part_type = "application/" LOCATION_PART, .part = LOCATION

/* FIREGROUND [prearranged], with DISPATCH, ENGINE1, ENGINE2 and LADDER1 affiliated. Everything is
 * allowed unless `allow` is given. */
struct party *fireground_with(mcptt_group_config config);
#define FIREGROUND_WITH(...) fireground_with((mcptt_group_config){__VA_ARGS__})
struct party *fireground(void);

/* Each replaces the member, who is affiliated. */
void forbid(struct party *cf, const char *user, uint64_t permissions);
void flag_member(struct party *cf, const char *user, uint32_t flags);
/* Changes the group, and tells the function. */
void affiliate(struct party *cf, const char *user, bool affiliated);

/* The user's request for the group. `info` and `headers` are added to the usual ones. */
const char *group_request(const char *method, const char *uri, const char *user,
                          struct fields fields);
#define CALL(...) CALL_(__VA_ARGS__, )
#define CALL_(user, ...) group_request("INVITE", CONTROLLING, user, FIELDS(__VA_ARGS__))
#define ALERT(user, ...) group_request("MESSAGE", CONTROLLING, user, FIELDS(__VA_ARGS__))

/* The request outside a dialog for that user, and the message on the leg of an earlier one. */
const struct sip *sent_to(const struct party *cf, const char *name, const char *user);
const struct sip *sent_on(const struct party *cf, const char *name, const struct sip *dialog);

/* The peer sends a 200 with an SDP answer. */
void answer(struct party *cf, const struct sip *invite);
/* Acknowledges the 200 just sent and answers each INVITE, and returns that 200 if there is one. */
const struct sip *settle(struct party *cf);
/* Receives the INVITE, and acknowledges its 200. */
const struct sip *join(struct party *cf, const char *invite);
/* A participant's re-INVITE with those mcptt-info values. */
void reinvite(struct party *cf, const struct sip *dialog, const char *values);
/* Answers every BYE and NOTIFY just sent. */
void confirm_release(struct party *cf);
/* Answers each MESSAGE sent so far with 200, and those that this brings about. */
void deliver_messages(struct party *cf);

/* DISPATCH has called; ENGINE1 and ENGINE2 have answered, and LADDER1 was busy. */
struct call {
    struct party *cf;
    const struct sip *dispatch, *engine1, *engine2; /* a message of each one's dialog */
    const char *identity;
};

struct call call_on(struct party *cf);
/* The same while everyone rings; `dispatch` is not set. */
struct call ringing_on(struct party *cf, const char *invite, const struct sip **ladder1);

/* The user's SUBSCRIBE to conference events; `expires` may be NULL. */
const char *subscription(const char *identity, const char *user, const char *expires);
/* A NOTIFY's roster, such as "partial 2: engine1 -engine2". */
const char *roster(const struct sip *notify);

mcptt_group_state state_of(const struct party *cf);
/* "normal", "imminent-peril" or "emergency". */
const char *condition_of(const struct party *cf);
#define assert_condition(cf, name) assert_text(condition_of(cf), name)
/* Such as "emergency=true alert=false"; "" if the message has none. */
const char *indicators(const struct sip *message);
#define assert_indicators(message, values) assert_text(indicators(message), values)

#endif
