/* The client subscribes to affiliations (9.2.1.3), aliases (9A.2.1.3) and settings (7.2.4). */
#ifndef MCPTT_CLIENT_SIGN_ON_SUBSCRIPTION_H
#define MCPTT_CLIENT_SIGN_ON_SUBSCRIPTION_H

#include "client/records/leg.h"
#include "decision/timer.h"

/* Subscribes, or renews. `purpose` says to what of that user's. */
void subscribe_to(struct step *step, enum client_purpose purpose, slice user);
struct leg *presence_subscription(struct step *step, enum client_purpose purpose,
                                  slice user); /* or NULL */
/* It also forgets what the subscription has told. */
void unsubscribe_from(struct step *step, struct leg *leg);
/* For the commands FOLLOW_AFFILIATIONS and UNFOLLOW_AFFILIATIONS. */
void change_subscription(struct step *step);
void take_presence_notify(struct step *step, struct leg *leg);
void on_presence_subscription_response(struct step *step, struct leg *leg);
void on_presence_subscription_due(struct step *step, struct leg *leg, enum timer_name name);
void on_presence_subscription_ended(struct step *step, struct leg *leg);

#endif
