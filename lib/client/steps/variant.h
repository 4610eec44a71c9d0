/* What the client and the IWF do differently. */
#ifndef MCPTT_CLIENT_STEPS_VARIANT_H
#define MCPTT_CLIENT_STEPS_VARIANT_H

#include "agent/outgoing.h"
#include "client/records/call.h"
#include "client/records/leg.h"
#include "procedure/identity.h"

/* What the client and the IWF do differently. */
struct client_variant {
    struct role role;
    /* Where a request about that kind of call, or that group, is sent. May be empty. */
    slice (*server)(struct step *, mcptt_call_type, const mcptt_group *);
    const char *server_is_required; /* what is wrong with the configuration if it is */
    /* Says who sends a request, in its headers and its mcptt-info body. */
    void (*identify)(struct outgoing *, struct info *);
    /* Runs a command from REGISTER on. The second takes the response to what it has sent, or is
     * false. */
    void (*sign_on_command)(struct step *);
    bool (*sign_on_response)(struct step *, struct leg *);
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
