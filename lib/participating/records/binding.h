/* A client that has signed on: its client ID, its public identity and its settings (7.3). */
#ifndef MCPTT_PARTICIPATING_RECORDS_BINDING_H
#define MCPTT_PARTICIPATING_RECORDS_BINDING_H

#include "participating/records/registration.h"

enum {
    MAX_BINDINGS = 16
};

/* The first binding of each public identity has that, and its number, for its keys. */
struct binding {
    struct record record;
    slice client_id;
    slice public_id;
    struct ue ue;         /* that it runs on, as far as that is known */
    uint32_t answer_mode; /* mcptt_answer_mode */
    uint32_t profile_index;
    slice etag;       /* of its settings; empty if it has published none */
    bool by_register; /* it was authorised that way, and so outlasts its settings */
    uint32_t registration_timer;
    uint32_t settings_timer;
    slice alerted_group;   /* of the user's own alert, while the client waits for its receipt */
    bool shares_resources; /* the P-CSCF of its registration supports resource sharing */
};

extern const struct record_type binding_type;

struct binding *binding_of_client(struct step *step, slice client_id); /* or NULL */
/* At that identity or an associated one: the binding of that client, or else the latest; or NULL.
 */
struct binding *binding_at(struct step *step, slice public_id, slice client_id);
/* Makes the client's binding, or moves it to that identity. */
struct binding *binding_make(struct step *step, slice client_id, slice public_id);
void binding_drop(struct step *step, struct binding *binding);
/* Makes a routing key of each identity of the bindings and registrations, and of its number. */
void update_identity_keys(struct step *step);
/* Sets `alerted_group` for the device at hand, if that device has signed on. */
void expect_receipt(struct step *step, slice group);

#endif
