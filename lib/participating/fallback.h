/* A call that cannot reach its client through a pre-established session reaches it on demand. */
#ifndef MCPTT_PARTICIPATING_FALLBACK_H
#define MCPTT_PARTICIPATING_FALLBACK_H

#include "participating/records/call.h"

/* Invites the client on demand, if the response on `failed` says that the pre-established session
 * is gone (481, or silence) or busy (491). Returns whether it did. */
bool invite_afresh(struct step *step, struct call *call, struct leg *failed);

/* TS 24.380 clause 9: the client has never acknowledged the Connect on that leg. */
void on_connect_unacknowledged(struct step *step, struct leg *leg);

/* The response to the INVITE that on_connect_unacknowledged() has sent. */
void on_reconnection_response(struct step *step, struct call *call, struct leg *client);

#endif
