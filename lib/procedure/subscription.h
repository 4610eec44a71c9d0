/* Subscriptions to the conference event package (RFC 6665, RFC 4575). */
#ifndef MCPTT_PROCEDURE_SUBSCRIPTION_H
#define MCPTT_PROCEDURE_SUBSCRIPTION_H

#include "agent/outgoing.h"

/* The Expires of a subscription that lasts as long as the call (10.1.3.2). It gets no timer. */
#define ENDLESS UINT32_MAX

/* R_BAD_EVENT or R_BAD_ACCEPT unless the request is about conference events. */
enum reason check_conference_event(const struct step *step);

/* Whether a NOTIFY ends its subscription. */
bool is_terminated(const struct sip_view *notify);

void begin_notify(struct outgoing *out, struct step *step, struct leg *leg, slice state);

/* Begins the SUBSCRIBE that starts, renews or, with 0, ends the leg's subscription. */
void begin_subscribe(struct outgoing *out, struct step *step, struct leg *leg, uint32_t expires_s);

/* For a subscriber: starts the timer that renews the subscription within the time granted. */
void plan_renewal(struct step *step, struct leg *leg, uint32_t expires_s);

/* The time that a NOTIFY says is left; ENDLESS if it does not. */
uint32_t notified_expiry(const struct sip_view *notify);

#endif
