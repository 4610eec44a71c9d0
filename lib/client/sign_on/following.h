/* The client follows affiliations (9.2.1.3), aliases (9A.2.1.3) and settings (7.2.4). */
#ifndef MCPTT_CLIENT_SIGN_ON_FOLLOWING_H
#define MCPTT_CLIENT_SIGN_ON_FOLLOWING_H

#include "client/records/leg.h"
#include "decision/timer.h"

/* Subscribes, or renews. `purpose` says to what of that user's. */
void follow(struct step *step, enum client_purpose purpose, slice user);
struct leg *following(struct step *step, enum client_purpose purpose, slice user); /* or NULL */
/* It also forgets what the subscription has told. */
void unfollow(struct step *step, struct leg *leg);
void take_presence_notify(struct step *step, struct leg *leg);
void on_following_response(struct step *step, struct leg *leg);
void on_following_due(struct step *step, struct leg *leg, enum timer_name name);
void on_following_ended(struct step *step, struct leg *leg);

#endif
