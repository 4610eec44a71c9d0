/* The benchmark: the library beside osip2 and Sofia-SIP. docs/performance.md explains the figures.
 */
#ifndef MCPTT_TEST_BENCH_BENCH_H
#define MCPTT_TEST_BENCH_BENCH_H

#include <mcptt/mcptt.h>

enum {
    WIRE_ROOM = 8192
};

#define OWN_VIA "SIP/2.0/UDP 127.0.0.1:5060;branch=z9hG4bK776asdhds"

/* host.c */
double now_ns(void);
/* Ends the program if an output is wrong. */
void check(bool holds, const char *what);
/* A context for that user or group, with other random bytes each time. */
mcptt_context context_for(const mcptt_user *user, const mcptt_group *group);
/* Decides and commits. The caller frees the decision. */
mcptt_decision *take(mcptt_session *session, const mcptt_context *context,
                     const mcptt_message *message);
/* Each thread has its own. */
void keep_a_reader(void);
void drop_the_reader(void);
/* With that reader, if there is one. */
mcptt_read_options read_options(const mcptt_allocator *allocator);
mcptt_decision *take_wire(mcptt_session *session, const mcptt_context *context, mcptt_text wire,
                          const mcptt_allocator *allocator);
/* Writes each message of the decision, as a host would, and returns how many there are. */
size_t write_all(const mcptt_decision *decision, char room[WIRE_ROOM]);
/* The first request with that method, or for NULL the first 200. */
const mcptt_send *sent(const mcptt_decision *decision, const char *method);

/* messages.c: each writes into `room`. */
extern const mcptt_user served_user;
mcptt_text emergency_invite(char room[WIRE_ROOM]);
mcptt_text pre_establishing_invite(char room[WIRE_ROOM]);
mcptt_text group_invite(char room[WIRE_ROOM]);
mcptt_text peril_reinvite(char room[WIRE_ROOM], const mcptt_send *answer);
mcptt_text answer_to(char room[WIRE_ROOM], const mcptt_send *invite);
mcptt_text ack_of(char room[WIRE_ROOM], const mcptt_send *answer);

mcptt_text affiliating_publish(char room[WIRE_ROOM], size_t member, bool affiliates);
mcptt_text affiliation_subscribe(char room[WIRE_ROOM], size_t member);

/* affiliation.c: a group whose members have all published an affiliation, and subscribed to it. */
struct owner {
    mcptt_group *group;
    mcptt_session *session;
    size_t members;
};

void owner_set_up(struct owner *owner, size_t members);
void owner_free(struct owner *owner);
/* Nanoseconds for one PUBLISH, with its 200 and NOTIFY. Members leave in even rounds, and come back
 * in odd ones. */
double time_affiliation(const struct owner *owner, size_t round);

/* relay.c */
struct osip_message;
void relay_bytes(mcptt_text invite, const mcptt_allocator *allocator);
void relay_osip(const struct osip_message *invite);

/* protected.c */
mcptt_text protected_invite(char room[WIRE_ROOM], mcptt_text invite);
void relay_protected(mcptt_text invite);

/* call.c: a group call in which `joined` of `members` take part. */
struct call {
    mcptt_group *group;
    size_t members;
    size_t joined;
    char *saved; /* the session, with the call set up */
    size_t saved_size;
    char upgrade_room[WIRE_ROOM];
    mcptt_text upgrade; /* the caller's re-INVITE for imminent peril */
};

void call_set_up(struct call *call, size_t members, size_t joined);
void call_free(struct call *call);
mcptt_session *call_load(const struct call *call, const mcptt_allocator *allocator);
/* Nanoseconds for the whole fan-out, and for one member's 200. */
double time_fan_out(const struct call *call);
double time_response(const struct call *call);
/* The bytes of changes for that 200. */
double changes_of_response(const struct call *call);

/* osip2.c and sofia.c: the yardsticks. */
struct osip_message *osip2_parse(mcptt_text wire);
void osip2_free(struct osip_message *message);
void osip2_start(void);
void osip2_relay(mcptt_text wire);
double osip2_time_fan_out(const struct call *call);
void sofia_relay(mcptt_text wire);

/* footprint.c */
struct footprint {
    double allocations_per_relay;
    double bytes_per_user;
    double bytes_per_participant;
};

struct footprint measure_footprint(const struct call *call, size_t users);

#endif
