/* A client publishes the groups (9.2.2.2.3) or the aliases (9A.2.2.2.3) that it wants. */
#ifndef MCPTT_PARTICIPATING_SIGN_ON_AFFILIATION_H
#define MCPTT_PARTICIPATING_SIGN_ON_AFFILIATION_H

#include "decision/step.h"

/* From step 5 on. The caller has checked the sender's right to change affiliations. */
void on_affiliation_publish(struct step *step, bool from_server);

#endif
