/* MCPTT session identities (4.5). */
#ifndef MCPTT_PROCEDURE_SESSION_IDENTITY_H
#define MCPTT_PROCEDURE_SESSION_IDENTITY_H

#include "decision/step.h"

/* 4.5: a new session identity's key, and the URI for a key. `parameters` may be empty. */
slice new_session_key(struct step *step);

slice session_identity(struct step *step, slice key, slice parameters);

#endif
