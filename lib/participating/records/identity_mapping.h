/* The session identities that the client is given, and the controlling functions' identities
 * that they are mapped to (4.5). */
#ifndef MCPTT_PARTICIPATING_RECORDS_IDENTITY_MAPPING_H
#define MCPTT_PARTICIPATING_RECORDS_IDENTITY_MAPPING_H

#include "participating/records/call.h"

/* A session identity that the client has been given. The record's name is the group. */
struct mapping {
    struct record record;
    slice focus;         /* the controlling function's identity */
    uint32_t priority;   /* mcptt_priority: of the call, when the user left it */
    uint64_t expires_ms; /* counted from when the user left the call */
};

extern const struct record_type identity_mapping;

/* The identity for the client that stands for `focus`, which is remembered for a group. */
slice map_identity(struct step *step, slice group, slice focus);

/* The key of the identity for a call that the user places. The user's calls with one group share
 * it, so that each device can subscribe and rejoin. */
slice key_for_placed_call(struct step *step, const struct call *call);
void remember_identity(struct step *step, const struct call *call, slice focus);
/* Records a new Contact of the call's focus. `call` may be NULL. */
void follow_focus(struct step *step, const struct call *call);
struct mapping *mapping_of(struct step *step, slice identity);
void forget_identity(struct step *step, slice identity);

/* The user has left the call. */
void let_identity_expire(struct step *step, const struct call *call);
/* Drops the mappings that have expired, and tells the host when the next mapping expires. */
void expire_identities(struct step *step);

#endif
