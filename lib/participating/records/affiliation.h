/* A group that some of the user's clients are affiliated to, or an alias of the user's (9.2.2.2.2).
 */
#ifndef MCPTT_PARTICIPATING_RECORDS_AFFILIATION_H
#define MCPTT_PARTICIPATING_RECORDS_AFFILIATION_H

#include "decision/step.h"

/* An alias is the user's, so it has this for its only client. */
#define WHOLE_USER S("*")

enum {
    MAX_AFFILIATIONS = 256 /* of each kind */,
    MAX_PUBLICATIONS = 32
};

struct affiliation {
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

extern const struct record_type affiliation_type, publication_type;

struct affiliation *find_affiliation(struct step *step, slice target, bool is_alias); /* or NULL */
mcptt_affiliation_status status_of(const struct affiliation *affiliation, slice client);
/* The clients that want it: for the participating function, affiliating counts (9.2.2.2.11). */
slice clients_wanting(struct step *step, const struct affiliation *affiliation);
/* Whether the client could have it without the user passing N2. */
bool has_room_for(struct step *step, slice target, bool is_alias);
/* The controlling function of a group or alias; nothing if none is configured. */
slice owner_of(const struct step *step, slice target);
/* These return whether the owner must be told. The first makes the record if need be. */
bool add_affiliation(struct step *step, slice target, bool is_alias, slice client);
bool remove_affiliation(struct step *step, struct affiliation *affiliation, slice client);

#endif
