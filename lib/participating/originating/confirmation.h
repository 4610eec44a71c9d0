/* A call by REFER is connected through the media plane, which cannot carry a priority, indicators
 * or the key of a first-to-answer call. A re-INVITE in the pre-established session confirms those
 * (6.3.2.1.8.5 to 6.3.2.1.8.7). */
#ifndef MCPTT_PARTICIPATING_ORIGINATING_CONFIRMATION_H
#define MCPTT_PARTICIPATING_ORIGINATING_CONFIRMATION_H

#include "participating/records/call.h"

/* The 2xx to the call's INVITE has come. Sends the Connect and the re-INVITE, as far as they are
 * due. */
void connect_referred_call(struct step *step, struct call *call);

/* Whether the received request is the INFO that says what has become of the REFER's indicators. */
bool is_confirming_info(const struct step *step, const struct call *call, const struct leg *leg);
void on_confirming_info(struct step *step, struct call *call);

/* A leg of the call could take a re-INVITE now. */
void on_free_for_confirmation(struct step *step, struct call *call, struct leg *leg);
void on_confirmation_response(struct step *step, struct call *call, struct leg *session);

/* After the client's upgrade or cancellation, or the focus's cancellation, an INFO is relayed. */
void before_relayed_reinvite(struct step *step, struct call *call, bool to_client);

static inline bool is_being_confirmed(const struct call *call)
{
    return call->confirmation.is_due || call->confirmation.is_sent;
}

#endif
