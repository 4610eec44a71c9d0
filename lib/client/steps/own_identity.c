#include "client/steps/own_identity.h"

#include "agent/preloaded_route.h"
#include "base/uri.h"
#include "client/records/sign_on.h"

slice registered_identity(const struct step *step)
{
    return slice_or(step->public_id, step->user_id);
}

slice own_identity(const struct step *step)
{
    const struct sign_on *state = record_first(step->store, &sign_on_type);
    return slice_or(state ? state->default_identity : NO_TEXT, registered_identity(step));
}

slice own_contact(struct step *step)
{
    require(step, step->user_id.size, "context.user is required");
    struct uri own = uri_split(registered_identity(step));
    slice user =
        own.is_sip && own.user.size ? join(step->arena, S("sip:"), own.user, S("@")) : S("sip:");
    return join(step->arena, user, step->settings.contact, NO_TEXT);
}

slice own_route(struct step *step, const struct leg *leg, enum method method)
{
    (void)leg;

    const struct sign_on *state = record_first(step->store, &sign_on_type);
    slice proxy = route_through(step, step->settings.outbound_proxy);
    return state && method != M_REGISTER ? join(step->arena, proxy, state->service_route, NO_TEXT)
                                         : proxy;
}
