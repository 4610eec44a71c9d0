/* Whether the client is registered and signed on (7.2), and what it knows of affiliations and
 * aliases. */
#ifndef MCPTT_CLIENT_RECORDS_SIGN_ON_H
#define MCPTT_CLIENT_RECORDS_SIGN_ON_H

#include "decision/step.h"

enum sign_on_stage {
    SIGNED_OFF,
    SIGNING_ON,
    SIGNED_ON,
    SIGNING_OFF,
    SIGN_ON_STAGES
};

/* A session has at most one. */
struct sign_on {
    struct record record;
    uint32_t stage;
    slice etag;
    uint32_t publish; /* the leg of the latest PUBLISH */
    uint32_t settings_timer;
    bool registered;
    bool wants_registration;
    slice call_id; /* these two stay for all its REGISTERs (RFC 3261 10.2.4) */
    uint32_t cseq;
    uint32_t registration;   /* the leg of the latest */
    uint32_t registration_s; /* that is asked for */
    uint32_t registration_timer;
    bool owes_sign_off; /* which must not overtake the PUBLISH that is under way */
};

/* The groups of one client, this or another user's; or the user's aliases. One PUBLISH says them
 * all. */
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
    uint32_t timer;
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

extern const struct record_type sign_on_type, listing_type, listed_type;

struct sign_on *sign_on_entry(struct step *step);
/* Forgets a record that holds nothing. */
void sign_on_tidy(struct step *step, struct sign_on *state);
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
/* Tells the user, and forgets the client's own groups and aliases. */
void mark_signed_off(struct step *step, struct sign_on *state);

#endif
