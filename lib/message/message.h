/* A message with its bodies read. */
#ifndef MCPTT_MESSAGE_MESSAGE_H
#define MCPTT_MESSAGE_MESSAGE_H

#include "body/affiliation_command.h"
#include "body/conference.h"
#include "body/info.h"
#include "body/pidf.h"
#include "body/poc_settings.h"
#include "body/sdp.h"
#include "sip/reader.h"

struct mcptt_message {
    struct arena *arena;
    struct sip_view sip;
    struct list parts; /* all of them; `sip` keeps those that are fit to be passed on */
    struct info info;
    struct list info_values;
    const struct sdp *sdp; /* NULL if there is none */
    struct list list_entries;
    const struct conference *conference;
    const struct pidf *pidf;
    slice filtered_tuple;
    struct list client_settings;
    const struct affiliation_command *affiliation_command;
    const struct sip_view *registration; /* the client's REGISTER within a third-party one */
    const struct sip_view *registration_response; /* and the registrar's 200 */
    /* Of a REFER: the URI of its first target, and its headers and body as a message. */
    slice referred_uri;
    const struct mcptt_message *referred;
    /* What routing goes by. The identities are in normal form. Each ends in NUL. */
    slice key;
    slice target_id;
    slice target_user;
    slice asserted_id;
    slice asserted_number;
    slice asserted_uri; /* as it is written */
    /* The originating user that P-Served-User names (TS 24.229 5.7.1.3A.2), as it is written, in
     * normal form and as a number. Use them only if names_served_user() holds. */
    slice served_uri;
    slice served_id;
    slice served_number;
    slice requested_id; /* <mcptt-request-uri> */
    slice adhoc_key;    /* of the ad hoc group that that names */
    slice calling_user_id;
    slice calling_group_id;
    const char *const *pair_keys; /* of a private or first-to-answer INVITE; or NULL */
    bool is_from_focus;           /* the request's Contact says so */
    struct defect defect;
    bool is_defect_in_body;  /* and not in the headers or the MIME framing */
    uint32_t defect_warning; /* of a defect that a filter has found */
};

/* Whether a MESSAGE is the receipt for an alert or a cancellation (6.3.3.1.20). */
bool message_is_receipt(const mcptt_message *message);

/* Whether the request has a P-Served-User that counts. Only a trusted server's does. */
static inline bool names_served_user(const mcptt_message *request, mcptt_sender sender)
{
    return sender == MCPTT_SENDER_SERVER && request->served_uri.size;
}

/* Reads the parts of the view that `reader` has filled. */
void message_read_bodies(mcptt_message *message, const struct reading *in);

/* Fills in `referred_uri` and `referred`. */
void message_read_referral(mcptt_message *message, const struct reading *in);

/* Fills in `registration` and `registration_response`, and takes the mcptt-info of the client's
 * REGISTER for the message's own. */
void message_read_registration(mcptt_message *message, const struct reading *in);

/* Fills the view with another message's headers, and with the parts that a filter has left. */
void message_read_filtered(mcptt_message *message, struct reader *reader,
                           const mcptt_message *original, const mcptt_filtered *filtered);

#endif
