/* Subscriptions (RFC 6665): to conference events, to affiliations and aliases, and to settings. */
#ifndef MCPTT_PROCEDURE_SUBSCRIPTION_H
#define MCPTT_PROCEDURE_SUBSCRIPTION_H

#include "agent/outgoing.h"

/* The Expires of a subscription that lasts as long as the call (10.1.3.2). It gets no timer. */
#define ENDLESS UINT32_MAX
#define TIMED_OUT S("terminated;reason=timeout")

enum {
    USUAL_EXPIRES_S = 3600
};

/* R_BAD_EVENT or R_BAD_ACCEPT unless the request is about that package. */
enum reason check_event(const struct step *step, enum event_package package);
static inline enum reason check_conference_event(const struct step *step)
{
    return check_event(step, PACKAGE_CONFERENCE);
}

/* PACKAGES if the request names none of them. */
enum event_package package_of(const struct sip_view *request);
void add_event(struct outgoing *out, enum event_package package);
/* For a notifier: answers a SUBSCRIBE with that asserted identity, and starts the subscription's
 * timer. Returns false if the subscription has ended. */
bool grant_subscription(struct step *step, struct leg *leg, slice asserted_identity);
/* The Contact URI of a server in a subscription that belongs to no call. */
slice server_contact(struct step *step);
/* The Subscription-State value of an active subscription. */
slice active_state(struct step *step, const struct leg *leg);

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
