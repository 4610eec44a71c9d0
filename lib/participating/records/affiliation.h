/* The served user's affiliation to one group at all their clients (9.2.2.2.2), or one of their
 * functional aliases (9A.2.2.2.2). */
#ifndef MCPTT_PARTICIPATING_RECORDS_AFFILIATION_H
#define MCPTT_PARTICIPATING_RECORDS_AFFILIATION_H

#include "decision/step.h"

/* An alias is the user's, so it has this for its only client. */
#define WHOLE_USER S("*")

enum {
    MAX_AFFILIATIONS = 256 /* of each kind */,
    MAX_PUBLICATIONS = 32 /* by the served user, and as many by other users */
};

struct affiliation {
    struct record record;
    slice target;
    slice owner; /* the controlling function */
    bool is_alias;
    /* The clients whose status is "affiliating", "affiliated" and "deaffiliating". */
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
    uint32_t timer; /* the wait for the outcome, or for another try */
    uint32_t failures;
    uint32_t renewal_timer; /* the next publishing time */
    bool was_refused;       /* the record only waits to learn whether a take-over is possible */
};

/* The entity tag of a publication. Each publisher has their own (RFC 3903), so another user's
 * change leaves the tag of the served user's client valid. */
struct publication {
    struct record record;
    slice client_id;
    bool of_aliases;
    slice etag;
    slice publisher; /* an MCPTT ID; empty for the served user */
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
