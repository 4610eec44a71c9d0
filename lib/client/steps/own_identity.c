#include "client/steps/own_identity.h"

#include "base/uri.h"

slice own_identity(const struct step *step)
{
    return slice_or(step->public_id, step->user_id);
}

slice own_contact(struct step *step)
{
    require(step, step->user_id.size, "context.user is required");
    struct uri own = uri_split(own_identity(step));
    slice user =
        own.is_sip && own.user.size ? join(step->arena, S("sip:"), own.user, S("@")) : S("sip:");
    return join(step->arena, user, step->settings.contact, NO_TEXT);
}
