/* The routing keys that are not those of a dialog. */
#ifndef MCPTT_MESSAGE_KEYS_H
#define MCPTT_MESSAGE_KEYS_H

#include "base/arena.h"

#define SESSION_KEY_PREFIX "session-"

/* The ID of an ad hoc group has its session's key after this. */
#define ADHOC_PREFIX "adhoc-"

/* The key of the session that has an ad hoc group of that ID, if it is one of ours; or nothing. */
slice key_of_adhoc_group(slice id);

/* The key of the emergency state of two users (G.9). It is the same in either order. */
slice pair_key(struct arena *arena, slice user, slice other_user);

/* The pair key of the caller and each of `callees`, which are strings, in a list that ends in NULL.
 * NULL if there is no caller or no callee. */
const char *const *pair_keys(struct arena *arena, slice caller, const struct list *callees);

#endif
