/* What third-party REGISTERs have said of the user's devices (TS 24.229 5.7.1.1). A registration
 * may exist without service authorisation, and outlasts a log-off by PUBLISH. */
#ifndef MCPTT_PARTICIPATING_RECORDS_REGISTRATION_H
#define MCPTT_PARTICIPATING_RECORDS_REGISTRATION_H

#include "decision/step.h"
#include "message/registration.h"

/* There is one for each UE at each set of identities. */
struct registration {
    struct record record;
    slice identities; /* as words: the one in To, and those of its implicit registration set */
    slice scscf;      /* empty if the client's own REGISTER was passed in */
    struct ue ue;
    bool shares_resources;
    bool lacks_mcptt; /* the UE is registered for other services only */
    uint32_t timer;
};

extern const struct record_type registration_type;

bool is_registered_as(struct step *step, const struct registration *registration, slice identity);
/* Whether the two are one identity, or have been registered together. */
bool are_associated(struct step *step, slice identity, slice other);
/* The S-CSCF that serves that identity, or nothing. */
slice scscf_of(struct step *step, slice identity);

/* Makes or renews the UE's registration. The caller then updates the routing keys. */
struct registration *registration_take(struct step *step, const struct register_facts *request);
void registration_drop(struct step *step, struct registration *registration);
/* Takes the identity out of every registration. `key` may also be a number. */
void registrations_forget(struct step *step, slice key);

/* Whether a routing key is that identity, or its number. */
bool is_key_of(struct step *step, slice key, slice identity);

#endif
