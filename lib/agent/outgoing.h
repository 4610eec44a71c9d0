/* Messages to send. A procedure begins one, adds what its clause says, and sends it; the dialog's
 * headers, Contact and the session timer's headers are added here. */
#ifndef MCPTT_AGENT_OUTGOING_H
#define MCPTT_AGENT_OUTGOING_H

#include "agent/leg.h"
#include "sip/writer.h"

#define MCPTT_ICSI "urn:urn-7:3gpp-service.ims.icsi.mcptt"
#define MCPTT_TAG ";+g.3gpp.mcptt"
#define MCPTT_ICSI_TAG ";+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\""
#define MCPTT_INFO_PACKAGE "g.3gpp.mcptt-info"
#define ALLOWED_METHODS                                                                            \
    "INVITE, ACK, BYE, CANCEL, PRACK, UPDATE, INFO, MESSAGE, REFER, SUBSCRIBE, NOTIFY, OPTIONS, "  \
    "PUBLISH"

enum {
    USUAL_MAX_FORWARDS = 70
};

struct outgoing {
    struct step *step;
    struct leg *leg;
    enum method method; /* of a request */
    uint32_t status;    /* of a response */
    struct pending request;
    slice phrase;
    slice request_uri; /* these two in place of the leg's */
    slice contact;
    uint32_t max_forwards;
    mcptt_sender receiver; /* of a response without a leg, to another request than the step's */
    bool states_priority;  /* else a request gets the Resource-Priority of its call */
    mcptt_priority priority;
    bool reliable;       /* a provisional response, by RFC 3262 */
    bool can_be_rebuilt; /* an INVITE of which the leg need keep no copy */
    bool requires_timer; /* a 2xx that says so even to a peer that has not offered it */
    bool keeps_leg;      /* a failure of the first INVITE that does not drop the leg */
    struct draft draft;
};

void begin_request(struct outgoing *out, struct step *step, struct leg *leg, enum method method);

/* A response to `request`, which came on `leg`; that is NULL outside a dialog. */
void begin_response(struct outgoing *out, struct step *step, struct leg *leg,
                    const struct pending *request, uint32_t status);

/* A response to the request that the step is about. */
void begin_reply(struct outgoing *out, struct step *step, uint32_t status);

/* A response to the INVITE that waits on the leg. A failure of the first one ends the leg. */
void begin_answer(struct outgoing *out, struct step *step, struct leg *leg, uint32_t status);

void send_message(struct outgoing *out);

/* Sends the provisional response, if any, that has waited for the PRACK of the previous one. */
void send_next_progress(struct step *step, struct leg *leg);
/* These begin and send a message to which nothing is added. */
void reply_plainly(struct step *step, uint32_t status);
void answer_plainly(struct step *step, struct leg *leg, uint32_t status);
mcptt_send *send_bare(struct step *step, struct leg *leg, const struct dialog *dialog,
                      enum method method, uint32_t cseq);

/* The draft of a request that has no content of its own. `leg` may be NULL. */
void begin_bare(struct draft *draft, struct step *step, const struct leg *leg, enum method method);

/* Sends a request that is addressed already. `leg` is NULL if no response is waited for. */
mcptt_send *send_draft(struct step *step, struct leg *leg, struct draft *draft,
                       const struct dialog *dialog, const struct request_line *line);

/* The step's request, ready to be answered. */
const struct pending *current_request(struct step *step);

/* For a request whose Resource-Priority is in its draft already, or is left out on purpose. */
static inline void state_priority(struct outgoing *out, mcptt_priority priority)
{
    out->states_priority = true;
    out->priority = priority;
}

#endif
