#include "controlling/transient_call.h"

#include "base/uri.h"
#include "procedure/callees.h"

bool caller_lacks(const struct step *step, enum mcptt_allow permission)
{
    slice caller = step->message->calling_user_id;
    return !uri_is_valid(caller) ||
           (slice_equal(caller, step->user_id) && !user_may(step, permission));
}

slice matching_users(struct step *step, slice except)
{
    struct buffer users = buffer_new(step->arena, 256);
    for (const char *const *user = step->context.matching_users; user && *user; user++)
        add_callee(step, &users, slice_of(*user), except);
    return buffer_finish(&users);
}
