/* The life of a pre-established session (clause 8). */
#ifndef MCPTT_PARTICIPATING_PRE_ESTABLISHED_H
#define MCPTT_PARTICIPATING_PRE_ESTABLISHED_H

#include "agent/leg.h"
#include "decision/timer.h"

void pre_establish(struct step *step);
void on_idle_response(struct step *step, struct leg *leg);
void on_replaced_timer(struct step *step, const struct timer *timer);
bool on_media_report(struct step *step);

#endif
