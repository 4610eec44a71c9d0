/* Whether the client is registered and signed on (7.2). */
#ifndef MCPTT_CLIENT_RECORDS_SIGN_ON_H
#define MCPTT_CLIENT_RECORDS_SIGN_ON_H

#include "client/records/affiliation.h"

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
    bool owes_sign_off;     /* which must not overtake the PUBLISH that is under way */
    slice service_route;    /* in the form of a dialog's route set */
    slice default_identity; /* from P-Associated-URI, if the registered identity is barred */
    bool settings_expire;   /* the server has granted the settings for a limited time */
};

extern const struct record_type sign_on_type;

struct sign_on *sign_on_entry(struct step *step);
/* Forgets a record that holds nothing. */
void sign_on_tidy(struct step *step, struct sign_on *state);
/* Tells the user, and forgets the client's own groups and aliases. */
void mark_signed_off(struct step *step, struct sign_on *state);

#endif
