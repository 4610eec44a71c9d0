/* The client's pre-established sessions. */
#ifndef MCPTT_CLIENT_RECORDS_PRE_ESTABLISHED_H
#define MCPTT_CLIENT_RECORDS_PRE_ESTABLISHED_H

#include "agent/leg.h"

struct client_session {
    struct record record;
    uint32_t leg;
    uint32_t call;
    bool leaving;        /* a Disconnect is due for the call that the user has left */
    slice left_identity; /* of that call; empty if it was left before its Connect */
    slice left_target;   /* empty if the user had started it */
};

extern const struct record_type client_session_type;

struct leg *session_leg(struct step *step, const struct client_session *session);
struct client_session *idle_session(struct step *step);

struct client_session *session_on(struct step *step, const struct leg *leg); /* or NULL */

#endif
