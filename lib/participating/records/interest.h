/* A group that some of the user's clients are affiliated to, or an alias of the user's (9.2.2.2.2).
 */
#ifndef MCPTT_PARTICIPATING_RECORDS_INTEREST_H
#define MCPTT_PARTICIPATING_RECORDS_INTEREST_H

#include "decision/step.h"

/* An alias is the user's, so it has this for its only client. */
#define WHOLE_USER S("*")

enum {
    MAX_INTERESTS = 256 /* of each kind */,
    MAX_PUBLICATIONS = 32
};

struct interest {
    struct record record;
    slice target;
    slice owner; /* the controlling function */
    bool is_alias;
    /* Sets of clients. */
    slice pending;
    slice active;
    slice ending;
    bool take_over; /* is asked for */
    bool may_take_over;
    /* Towards the owner. */
    slice etag;
    slice p_id;       /* of our latest PUBLISH, until a NOTIFY has repeated it */
    bool is_due;      /* there is a change that it has not been told of */
    uint32_t publish; /* the leg of the PUBLISH that is under way */
    uint32_t subscription;
    uint32_t timer;
    uint32_t failures;
};

/* What a client has published, by its entity tag. */
struct publication {
    struct record record;
    slice client_id;
    bool of_aliases;
    slice etag;
};

extern const struct record_type interest_type, publication_type;

struct interest *interest_find(struct step *step, slice target, bool is_alias); /* or NULL */
mcptt_affiliation_status status_of(const struct interest *interest, slice client);
/* The clients that want it: for the participating function, affiliating counts (9.2.2.2.11). */
slice clients_wanting(struct step *step, const struct interest *interest);
/* Whether the client could have it without the user passing N2. */
bool has_room_for(struct step *step, slice target, bool is_alias);
/* These return whether the owner must be told. The first makes the record if need be. */
bool interest_add(struct step *step, slice target, bool is_alias, slice client);
bool interest_remove(struct step *step, struct interest *interest, slice client);

#endif
