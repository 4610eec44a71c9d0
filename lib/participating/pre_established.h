/* The life of a pre-established session (clause 8). */
#ifndef MCPTT_PARTICIPATING_PRE_ESTABLISHED_H
#define MCPTT_PARTICIPATING_PRE_ESTABLISHED_H

#include "agent/leg.h"
#include "decision/timer.h"

void pre_establish(struct step *step);

/* Modifies (8.3.2.2) or releases (8.4.2.2) sessions. Returns false for any other command. */
bool run_pre_established_command(struct step *step);
/* Sends a modification that has waited for the leg to be free. */
void send_modification(struct step *step, struct leg *leg);

/* The response to a re-INVITE that belongs to no call. */
void on_idle_response(struct step *step, struct leg *leg);
/* Disconnects the client if the response is to the INFO of 11.1.6.3.2.3. Returns whether it is. */
bool on_release_reason_response(struct step *step, struct leg *leg);
void on_replaced_timer(struct step *step, const struct timer *timer);
void on_connect_refused(struct step *step, struct leg *leg);

/* The client has accepted an INVITE that was cancelled. If that had Replaces, the session is gone.
 */
void on_answered_late(struct step *step, const struct leg *leg);

#endif
