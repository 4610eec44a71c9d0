#include "message/keys.h"

#include "base/buffer.h"
#include "base/uri.h"

#include <mcptt/route.h>

slice key_of_adhoc_group(slice id)
{
    if (!slice_starts(id, S("sip:" ADHOC_PREFIX SESSION_KEY_PREFIX)))
        return NO_TEXT;
    id = slice_skip(id, S("sip:" ADHOC_PREFIX).size);
    return slice_cut(&id, '@');
}

slice pair_key(struct arena *arena, slice user, slice other_user)
{
    size_t common = user.size < other_user.size ? user.size : other_user.size;
    int order = common ? memcmp(user.data, other_user.data, common) : 0;
    bool is_sorted = order ? order < 0 : user.size < other_user.size;
    struct buffer key = buffer_new(arena, user.size + other_user.size + 4);
    put_between(&key, S(MCPTT_PAIR_KEY_PREFIX), is_sorted ? user : other_user, S(" "));
    put(&key, is_sorted ? other_user : user);
    return buffer_finish(&key);
}

const char *const *pair_keys(struct arena *arena, slice caller, const struct list *callees)
{
    enum {
        MOST_KEYS = 1024,
        LONGEST_CALLER = 1024 /* each key repeats the caller's identity */
    };
    size_t count = callees->count < MOST_KEYS ? callees->count : MOST_KEYS;
    if (!count || !caller.size || caller.size > LONGEST_CALLER)
        return NULL;
    const char **keys = arena_zeroed(arena, (count + 1) * sizeof *keys);
    for (size_t i = 0; i < count; i++)
        keys[i] = pair_key(arena, caller, uri_identity(arena, slice_of(callees->items[i]))).data;
    return keys;
}
