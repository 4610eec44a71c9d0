/* The client's pre-established sessions. */
#ifndef MCPTT_CLIENT_RECORDS_PRE_ESTABLISHED_H
#define MCPTT_CLIENT_RECORDS_PRE_ESTABLISHED_H

#include "agent/leg.h"

/* The client's modification of a session (8.3.1.1). */
enum modification {
    NOT_MODIFYING,
    MODIFICATION_WANTED, /* it waits until the dialog is free for a re-INVITE */
    MODIFICATION_SENT,
    MODIFICATION_STAGES
};

struct client_session {
    struct record record;
    uint32_t leg;
    uint32_t call;
    bool leaving;          /* an MCPC Disconnect is due for the call that the user has left */
    slice left_identity;   /* of that call; empty if the user left before its MCPC Connect */
    slice left_target;     /* of that call; empty if the user had started the call */
    uint32_t modification; /* enum modification */
};

extern const struct record_type client_session_type;

struct leg *session_leg(struct step *step, const struct client_session *session);
/* A session that is ready for a new call, or NULL. */
struct client_session *idle_session(struct step *step);

struct client_session *session_on(struct step *step, const struct leg *leg); /* or NULL */

#endif
