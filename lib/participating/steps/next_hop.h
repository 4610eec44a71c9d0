/* What is copied from a received message into the one on the other leg. */
#ifndef MCPTT_PARTICIPATING_STEPS_NEXT_HOP_H
#define MCPTT_PARTICIPATING_STEPS_NEXT_HOP_H

#include "agent/outgoing.h"
#include "participating/records/call.h"

void copy_bodies(struct outgoing *out, const mcptt_message *from, bool to_client);
void copy_preferences(struct outgoing *out, const struct sip_view *from);
void copy_session_interval(struct step *step, struct leg *to);

/* Under MCPTT_OPTION_LITERAL_ADDRESSING, puts these in place of the dialog's own. */
void address_literally(struct outgoing *request, slice request_uri, slice contact);

void add_privacy(struct outgoing *response, const struct call *call);

#endif
