/* What the client knows of affiliations (9.2.1) and of functional aliases (9A.2.1). */
#ifndef MCPTT_CLIENT_RECORDS_AFFILIATION_H
#define MCPTT_CLIENT_RECORDS_AFFILIATION_H

#include "decision/step.h"

/* The groups of one client, which may be another user's; or the aliases of one user. A PUBLISH
 * carries the whole list. */
struct listing {
    struct record record;
    slice user;
    slice client_id;
    bool is_own;
    bool of_aliases;
    slice etag;
    slice p_id;       /* of the latest PUBLISH */
    uint32_t publish; /* its leg, while it is under way */
    bool is_due;      /* another is to follow it */
    bool take_over;
    uint32_t timer; /* the wait for the outcome */
    uint32_t renewal_timer;
    bool is_renewal; /* the latest PUBLISH changes nothing */
};

enum wish {
    NO_WISH,
    TO_HAVE,
    TO_LEAVE,
    WISHES
};

struct listed {
    struct record record;
    uint32_t listing;
    slice target;
    uint32_t status;   /* mcptt_affiliation_status */
    uint32_t wish;     /* until the server has shown what became of it */
    bool was_notified; /* the server has listed it */
    bool seen;         /* while a NOTIFY is being taken */
};

extern const struct record_type listing_type, listed_type;

struct listing *listing_entry(struct step *step, slice user, slice client_id, bool of_aliases);
struct listed *listed_find(struct store *store, const struct listing *listing,
                           slice target); /* or NULL */
struct listed *own_listed(struct store *store,
                          slice target); /* in the client's own listings; or NULL */
struct listed *listed_entry(struct step *step, const struct listing *listing, slice target);
/* Tells the user of a change, and forgets an entry that has nothing left to say. */
void set_status(struct step *step, const struct listing *listing, struct listed *listed,
                mcptt_affiliation_status status);
/* With all its entries. */
void listing_drop(struct step *step, struct listing *listing);

/* Whether nothing in it waits for the server. */
bool is_settled(struct step *step, const struct listing *listing);

#endif
