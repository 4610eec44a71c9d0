#include "serve/third_party.h"

#include "serve/common/directory.h"

#include <stdlib.h>

struct kept {
    char *identity;
    mcptt_message *request;
    uint64_t expires_ms;
};

bool is_third_party(const mcptt_message *request)
{
    char *from = string_of(mcptt_header_uri(value_in(request, "From")));
    bool is_own = text_is(mcptt_header_uri(value_in(request, "To")), from);
    free(from);
    return !is_own;
}

static void forget(struct map *latest, struct kept *kept)
{
    if (!kept)
        return;
    map_remove(latest, kept->identity);
    mcptt_message_free(kept->request);
    free(kept->identity);
    free(kept);
}

static bool has_room(struct map *latest, const struct world *world, uint64_t now_ms)
{
    if (map_size(latest) < MOST_CONTACTS * world->user_count)
        return true;
    struct kept *kept = NULL;
    for (void *cursor = NULL; (kept = map_next(latest, &cursor)) && kept->expires_ms > now_ms;)
        continue;
    bool has_expired = kept != NULL;
    forget(latest, kept);
    return has_expired;
}

static mcptt_route route_of(const struct world *world, const mcptt_message *request)
{
    mcptt_route route = {.size = sizeof route};
    mcptt_route_message_from(&world->config, MCPTT_ROLE_PARTICIPATING, MCPTT_SENDER_SERVER, request,
                             &route, NULL);
    return route;
}

void third_party_keep(struct map *latest, const struct world *world, const mcptt_message *request,
                      mcptt_text bytes, uint64_t now_ms)
{
    const char *identity = route_of(world, request).id;
    if (!identity || mcptt_message_defect(request))
        return;
    forget(latest, map_get(latest, identity));
    struct kept kept = {.expires_ms = now_ms + seconds_asked(request) * UINT64_C(1000)};
    if (kept.expires_ms == now_ms || !has_room(latest, world, now_ms) ||
        mcptt_message_from_bytes(bytes.data, bytes.size, NULL, &kept.request, NULL))
        return;
    kept.identity = printed("%s", identity);
    struct kept *copy = need(malloc(sizeof kept));
    *copy = kept;
    map_keep(latest, identity, copy);
}

const mcptt_message *third_party_for(const struct map *latest, const struct world *world,
                                     const mcptt_message *publish, uint64_t now_ms)
{
    const char *identity = map_size(latest) ? route_of(world, publish).id : NULL;
    const struct kept *kept = identity ? map_get(latest, identity) : NULL;
    return kept && kept->expires_ms > now_ms ? kept->request : NULL;
}

void third_party_clear(struct map *latest)
{
    while (map_size(latest))
        forget(latest, map_first(latest));
    map_clear(latest);
}
