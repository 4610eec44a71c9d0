/* Requests other than INVITE: each goes on, and waits for the response from the other leg. */
#ifndef MCPTT_PARTICIPATING_STEPS_RELAY_H
#define MCPTT_PARTICIPATING_STEPS_RELAY_H

#include "agent/outgoing.h"

/* The record's name identifies a retransmission of the request. */
struct relay {
    struct record record;
    struct pending request;
    uint32_t from; /* a leg; 0 outside a dialog */
    uint32_t to;
    uint32_t cseq; /* on `to` */
    bool ends_subscription;
};

bool is_being_relayed(struct step *step);
enum reason check_relay(const struct step *step);
void begin_relay(struct outgoing *out, struct step *step, struct leg *to);
void send_relay(struct outgoing *out, bool ends_subscription);
void enter_relay_clause(struct step *step, const struct leg *to);

/* Passes the response on, and returns the relay that it ends; NULL if none waited for it. */
const struct relay *relay_response(struct step *step, struct leg *to);

/* Answers the requests that wait for a response on the leg. With `notified`, the last NOTIFY has
 * overtaken the response to a SUBSCRIBE, which shows that the SUBSCRIBE was accepted. */
void answer_relays(struct step *step, uint32_t leg, bool notified);
void abandon_relays(struct step *step, uint32_t leg);

#endif
