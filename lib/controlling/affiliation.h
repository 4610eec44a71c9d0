/* A member affiliates, and enters the call late (10.1.1.4.6); or de-affiliates. */
#ifndef MCPTT_CONTROLLING_AFFILIATION_H
#define MCPTT_CONTROLLING_AFFILIATION_H

#include "decision/step.h"

void on_affiliation(struct step *step);

#endif
