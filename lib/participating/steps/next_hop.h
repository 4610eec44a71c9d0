/* What is copied from a received message into the one on the other leg. */
#ifndef MCPTT_PARTICIPATING_STEPS_NEXT_HOP_H
#define MCPTT_PARTICIPATING_STEPS_NEXT_HOP_H

#include "agent/outgoing.h"
#include "participating/records/call.h"

void copy_bodies(struct outgoing *out, const mcptt_message *from, bool to_client);
/* The mcptt-info of the received BYE, if it has any. */
void copy_info_of_bye(struct step *step, struct draft *bye, bool to_client);
/* For a clause that writes the two MCPTT feature tags, in place of the received Accept-Contact. */
void write_accept_contact(struct outgoing *out);
void copy_preferences(struct outgoing *out, const struct sip_view *from);
/* Adds Answer-Mode or Priv-Answer-Mode with that mode, and with the parameters that it has in
 * `from`. */
void add_answer_mode(struct outgoing *out, const struct sip_view *from, enum header id,
                     mcptt_answer_mode mode);
/* A 3xx to an INVITE goes on with its own status and Contact. */
void copy_redirection(struct outgoing *response);
void copy_session_interval(struct step *step, const struct sip_view *from, struct leg *to);

/* Under MCPTT_OPTION_LITERAL_ADDRESSING, uses this Request-URI and Contact in place of the
 * dialog's. */
void address_literally(struct outgoing *request, slice request_uri, slice contact);

void add_asked_privacy(struct outgoing *response, const struct call *call);
/* Makes the body say who has really sent it. */
void vouch_for_client(struct outgoing *out, struct info *info);

/* Copies Resource-Priority, unless it claims more than `limit`. If it does, or if there is none,
 * the request gets the configured value for `due`. */
void copy_priority(struct outgoing *out, const struct sip_view *from, mcptt_priority due,
                   mcptt_priority limit);

/* The limit for a value that comes from the focus, or that the focus will judge. */
#define ANY_PRIORITY MCPTT_PRIORITY_EMERGENCY

#endif
