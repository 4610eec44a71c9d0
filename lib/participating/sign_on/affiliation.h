/* A client publishes the groups (9.2.2.2.3) or the aliases (9A.2.2.2.3) that it wants. */
#ifndef MCPTT_PARTICIPATING_SIGN_ON_AFFILIATION_H
#define MCPTT_PARTICIPATING_SIGN_ON_AFFILIATION_H

#include "decision/step.h"

/* The request is the served user's own, or one that another user's function has let through. */
void on_affiliation_publish(struct step *step, bool is_own);

#endif
