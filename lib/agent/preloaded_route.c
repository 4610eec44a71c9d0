#include "agent/preloaded_route.h"

#include "base/uri.h"

static slice with_flag(struct step *step, slice uri, slice flag)
{
    if (!uri.size || parameter_find(uri_split(uri).parameters, flag, NULL))
        return uri;
    return join(step->arena, uri_without_headers(uri), S(";"), flag);
}

slice route_through(struct step *step, slice proxy)
{
    return proxy.size ? join(step->arena, S("<"), with_flag(step, proxy, S("lr")), S(">\n"))
                      : NO_TEXT;
}

slice originating_route(struct step *step)
{
    return route_through(step, with_flag(step, step->settings.outbound_proxy, S("orig")));
}

slice preloaded_route(struct step *step, const struct leg *leg, enum method method)
{
    return leg && step->role->preloaded_route ? step->role->preloaded_route(step, leg, method)
                                              : originating_route(step);
}
