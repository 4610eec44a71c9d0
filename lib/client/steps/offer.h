/* The client's SDP offers (6.2.1), with the implicit floor request of 6.4. */
#ifndef MCPTT_CLIENT_STEPS_OFFER_H
#define MCPTT_CLIENT_STEPS_OFFER_H

#include "agent/outgoing.h"
#include "client/records/call.h"

/* The offer of an INVITE. `call` is NULL for a pre-established session. */
const struct sdp *client_offer(struct step *step, const struct client_call *call);

/* Whether the session's codec suits the group's <preferred-voice-encodings>. */
bool session_has_preferred_codec(struct step *step, const struct client_session *session,
                                 const struct client_call *call);

/* The offer within a REFER, or nothing if the session's parameters will do as they are. */
slice offer_for_refer(struct step *step, const struct client_call *call, const struct leg *session);

/* Adds the offer of a re-INVITE, which keeps the media as it is. */
void add_reinvite_offer(struct outgoing *out, const struct client_call *call);

/* The offer that modifies a pre-established session. */
const struct sdp *modifying_offer(struct step *step, const struct leg *session);

#endif
