/* What the client and the IWF do differently. */
#ifndef MCPTT_CLIENT_STEPS_VARIANT_H
#define MCPTT_CLIENT_STEPS_VARIANT_H

#include "agent/outgoing.h"
#include "client/records/call.h"
#include "client/records/leg.h"
#include "procedure/identity.h"

struct client_variant {
    struct role role;
    /* The destination of a request about that kind of call, or that group. It is empty if the
     * configuration has none. */
    slice (*server)(struct step *, mcptt_call_type, const mcptt_group *);
    const char *server_is_required; /* the error text for an empty destination */
    /* Says who sends a request, in its headers and its mcptt-info body. */
    void (*identify)(struct outgoing *, struct info *);
    /* The first function runs a command about registration, authorisation or affiliation. The
     * second takes a response to such a request, and returns false for any other response. */
    void (*sign_on_command)(struct step *);
    bool (*sign_on_response)(struct step *, struct leg *);
    void (*renew_affiliations)(struct step *step); /* NULL for a client */
    /* Enters the clause for that request in that kind of call. */
    void (*enter_request)(struct step *, mcptt_call_type, enum request_kind);
    /* Sends the re-INVITE for call->sent, and takes its final response. */
    void (*reinvite)(struct step *, struct client_call *);
    void (*reinvite_answered)(struct step *, struct client_call *);
};

static inline const struct client_variant *variant_of(const struct step *step)
{
    return (const struct client_variant *)step->role;
}

static inline slice server_for(struct step *step, mcptt_call_type type, slice target)
{
    slice server = variant_of(step)->server(step, type, known_group(step, target));
    require(step, server.size, variant_of(step)->server_is_required);
    return server;
}

#endif
