/* The identities of users, groups and their controlling functions. */
#ifndef MCPTT_PROCEDURE_IDENTITY_H
#define MCPTT_PROCEDURE_IDENTITY_H

#include "decision/step.h"

/* The normal form of an identity from a body or an event. Only a valid URI may be written into a
 * header. */
slice identity_of(struct step *step, slice uri);

/* Whether a list that ends in NULL has that identity. A NULL list allows everyone. */
bool list_allows(struct step *step, const char *const *list, slice id);

/* A user profile may name the only target of an emergency, imminent peril or alert: a dedicated
 * group, or a preconfigured recipient for a private call. An ad hoc group has no such entry. */
bool is_allowed_target(struct step *step, const char *dedicated_group, const char *recipient,
                       slice target, mcptt_call_type type);

/* The context's group, if it is the one with that identity in normal form; or NULL. */
const mcptt_group *known_group(const struct step *step, slice id);

/* The controlling function for a call of that type; `group` may be NULL. */
slice controlling_function(const struct step *step, mcptt_call_type type, const mcptt_group *group);

#endif
