/* Service authorisation, settings and logging off (7.3). */
#ifndef MCPTT_PARTICIPATING_SIGN_ON_AUTHORISATION_H
#define MCPTT_PARTICIPATING_SIGN_ON_AUTHORISATION_H

#include "decision/timer.h"

void on_third_party_register(struct step *step);
void on_settings_publish(struct step *step);
void on_binding_due(struct step *step, const struct timer *timer);
void on_identity_lost(struct step *step);

#endif
