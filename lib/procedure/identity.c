#include "procedure/identity.h"

#include "base/uri.h"

slice identity_of(struct step *step, slice uri)
{
    return uri_identity(step->arena, uri);
}

bool list_allows(struct step *step, const char *const *list, slice id)
{
    for (const char *const *entry = list; entry && *entry; entry++)
        if (uri_same_identity(step->arena, slice_of(*entry), id))
            return true;
    return !list;
}

bool is_allowed_target(struct step *step, const char *dedicated_group, const char *recipient,
                       slice target, mcptt_call_type type)
{
    slice only = slice_of(call_is_private(type) ? recipient : dedicated_group);
    return type == MCPTT_CALL_ADHOC || !only.size || uri_same_identity(step->arena, only, target);
}

const mcptt_group *known_group(const struct step *step, slice id)
{
    if (step->group && slice_equal(step->group->id, id))
        return step->group;
    if (step->role->role != MCPTT_ROLE_PARTICIPATING)
        return NULL;
    for (const mcptt_group *const *other = step->context.other_groups; other && *other; other++)
        if (slice_equal((*other)->id, id))
            return *other;
    return NULL;
}

slice controlling_function(const struct step *step, mcptt_call_type type, const mcptt_group *group)
{
    if (call_is_private(type))
        return step->settings.private_controlling;
    return slice_or(group ? group->controlling : NO_TEXT, step->settings.controlling);
}
