#include "serve/common/directory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_REGISTRATION_S = 600000, /* what an IMS client asks for */
    USUAL_REGISTRATION_S = 3600,
    MOST_DEVICES_PER_USER = 16
};

struct binding {
    char *key;
    char *uri;
    char *route; /* lines; NULL without a Path */
    struct peer peer;
    uint64_t expires_ms;
};

static const struct world_user *user_at(const struct world *world, mcptt_text uri)
{
    char *identity = string_of(uri);
    const struct world_user *user = world_user_at(world, identity);
    user = user ? user : world_user(world, identity);
    free(identity);
    return user;
}

static char *normalised(const char *uri)
{
    size_t size = mcptt_identity_normalise(uri, NULL, 0) + 1;
    char *identity = need(malloc(size));
    mcptt_identity_normalise(uri, identity, size);
    return identity;
}

/* The caller frees it. A user's identities in the world file count as one. */
static char *key_of(const struct directory *directory, mcptt_text uri)
{
    const struct world_user *user = user_at(directory->world, uri);
    char *written = string_of(uri);
    char *key = normalised(user ? user->id : written);
    free(written);
    return key;
}

static const struct binding *binding_at(const struct directory *directory, mcptt_text uri,
                                        uint64_t now_ms)
{
    char *key = key_of(directory, uri);
    const struct binding *binding = map_get(&directory->bindings, key);
    free(key);
    return binding && binding->expires_ms > now_ms ? binding : NULL;
}

static bool is_own_service(const mcptt_config *config, mcptt_text uri)
{
    const char *const services[] = {config->originating, config->terminating,
                                    config->pre_established, config->controlling,
                                    config->private_controlling};
    char *written = string_of(uri);
    char *wanted = normalised(written);
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(services) && !found; i++) {
        char *service = services[i] ? normalised(services[i]) : NULL;
        found = service && strcmp(service, wanted) == 0;
        free(service);
    }
    free(wanted);
    free(written);
    return found;
}

static enum hop locate(const struct directory *directory, mcptt_text uri, uint64_t now_ms,
                       struct peer *peer)
{
    const struct world_user *user = user_at(directory->world, uri);
    const struct binding *binding = binding_at(directory, uri, now_ms);
    if (binding) {
        *peer = binding->peer;
        return HOP_FOUND;
    }
    if (user && user->contact)
        return peer_read(text_from(user->contact), peer) ? HOP_FOUND : HOP_NOT_NUMERIC;
    if (peer_read_uri(uri, peer))
        return HOP_FOUND;
    return user ? HOP_USER_ABSENT : HOP_NOT_NUMERIC;
}

enum hop directory_next_hop(const struct directory *directory, mcptt_text uri, uint64_t now_ms,
                            struct peer *peer)
{
    *peer = directory->local;
    enum hop hop = is_own_service(&directory->world->config, uri)
                       ? HOP_FOUND
                       : locate(directory, uri, now_ms, peer);
    if (hop != HOP_FOUND)
        return hop;
    if (peer_same_address(peer, &directory->local))
        peer->protocol = IN_PROCESS;
    return peer_may_be_reached(peer, &directory->local) ? HOP_FOUND : HOP_OUT_OF_REACH;
}

const char *directory_path(const struct directory *directory, mcptt_text uri, uint64_t now_ms,
                           const char **contact)
{
    const struct binding *binding = binding_at(directory, uri, now_ms);
    *contact = binding ? binding->uri : NULL;
    return binding ? binding->route : NULL;
}

mcptt_sender directory_sender(const struct directory *directory, const struct peer *from)
{
    struct endpoint sender;
    if (from->protocol == IN_PROCESS)
        return MCPTT_SENDER_SERVER;
    if (!directory->world->peers)
        return MCPTT_SENDER_UNKNOWN;
    return endpoint_read(peer_name(from).text, &sender) && world_has_peer(directory->world, &sender)
               ? MCPTT_SENDER_SERVER
               : MCPTT_SENDER_CLIENT;
}

const char *hop_explanation(enum hop hop)
{
    static const char *const explanations[] = {
        [HOP_FOUND] = "the transport has failed",
        [HOP_USER_ABSENT] = "the user has no contact, from REGISTER or the world file",
        [HOP_NOT_NUMERIC] = "the next hop is not a numeric address over UDP or TCP",
        [HOP_OUT_OF_REACH] = "the next hop is out of reach of the listening address",
    };
    return explanations[hop];
}

uint32_t hop_status(enum hop hop)
{
    return hop == HOP_USER_ABSENT ? 480 : 503;
}

static void binding_free(struct binding *binding)
{
    if (binding) {
        free(binding->key);
        free(binding->uri);
        free(binding->route);
    }
    free(binding);
}

static struct registration refusal(int status, const char *phrase)
{
    return (struct registration){status, phrase, printed("%s", "")};
}

/* Each Path value as a line under that name. The caller frees it. */
static char *path_as(const char *name, const mcptt_message *request)
{
    char *lines = printed("%s", "");
    const mcptt_header *header = NULL;
    for (size_t i = 0; (header = mcptt_message_header_at(request, i)); i++) {
        if (!text_is(header->name, "Path"))
            continue;
        char *more = printed("%s%s: %.*s\r\n", lines, name, TEXT_ARGS(header->value));
        free(lines);
        lines = more;
    }
    return lines;
}

/* Steps 6 and 7. Returns the phrase of a 400, or NULL. */
static const char *take_contact(struct directory *directory, const char *key,
                                const mcptt_message *request, uint64_t now_ms)
{
    mcptt_text contact = value_in(request, "Contact");
    mcptt_text uri = mcptt_header_uri(contact);
    struct binding *old = map_get(&directory->bindings, key);
    struct binding fresh = {0};
    uint32_t seconds = USUAL_REGISTRATION_S;
    if (!text_number(mcptt_header_parameter(contact, "expires"), &seconds))
        text_number(value_in(request, "Expires"), &seconds);
    bool all = text_is(uri, "*");
    if (all && seconds)
        return "Contact * Needs Expires 0";
    mcptt_text path =
        directory->takes_path ? mcptt_header_uri(value_in(request, "Path")) : (mcptt_text){0};
    if (!all && (!peer_read_uri(path.size ? path : uri, &fresh.peer) ||
                 !peer_may_be_reached(&fresh.peer, &directory->local) ||
                 peer_same_address(&fresh.peer, &directory->local)))
        return path.size ? "Path Is Not A Numeric Address Within Reach"
                         : "Contact Is Not A Numeric Address Within Reach";
    if (seconds || all || (old && text_is(uri, old->uri))) {
        map_remove(&directory->bindings, key);
        binding_free(old);
    }
    if (seconds) {
        seconds = seconds < LONGEST_REGISTRATION_S ? seconds : LONGEST_REGISTRATION_S;
        fresh.key = printed("%s", key);
        fresh.uri = string_of(uri);
        fresh.route = path.size ? path_as("Route", request) : NULL;
        fresh.expires_ms = now_ms + seconds * UINT64_C(1000);
        map_keep(&directory->bindings, key,
                 memcpy(need(malloc(sizeof fresh)), &fresh, sizeof fresh));
    }
    return NULL;
}

/* Where users sign on, the world file cannot know their devices' identities. */
static bool has_room_for_stranger(struct directory *directory, uint64_t now_ms)
{
    const struct world *world = directory->world;
    if (map_size(&directory->bindings) <
        world->user_count + MOST_DEVICES_PER_USER * map_size(&world->by_token))
        return true;
    struct binding *binding = NULL;
    for (void *cursor = NULL;
         (binding = map_next(&directory->bindings, &cursor)) && binding->expires_ms > now_ms;)
        continue;
    if (!binding)
        return false;
    map_remove(&directory->bindings, binding->key);
    binding_free(binding);
    return true;
}

struct registration directory_register(struct directory *directory, const mcptt_message *request,
                                       uint64_t now_ms)
{
    mcptt_text identity = mcptt_header_uri(value_in(request, "To"));
    bool is_stranger =
        !user_at(directory->world, identity) && !binding_at(directory, identity, now_ms);
    if (mcptt_message_defect(request))
        return refusal(400, "Bad Request");
    if (is_stranger && !map_size(&directory->world->by_token))
        return refusal(404, "Not Found");
    if (is_stranger && !has_room_for_stranger(directory, now_ms))
        return refusal(503, "Too Many Registrations");
    bool has_contact = mcptt_message_header(request, "Contact");
    char *key = key_of(directory, identity);
    const char *fault = has_contact ? take_contact(directory, key, request, now_ms) : NULL;
    free(key);
    if (fault)
        return refusal(400, fault);
    const struct binding *binding = binding_at(directory, identity, now_ms);
    if (!binding)
        return (struct registration){200, "OK", printed("%s", ""), has_contact};
    char *path = binding->route ? path_as("Path", request) : printed("%s", "");
    char *headers = printed("%sContact: <%s>;expires=%" PRIu64 "\r\n", path, binding->uri,
                            (binding->expires_ms - now_ms + 999) / 1000);
    free(path);
    return (struct registration){
        200, "OK", headers, text_is(mcptt_header_uri(value_in(request, "Contact")), binding->uri)};
}

void directory_clear(struct directory *directory)
{
    struct binding *binding = NULL;
    for (void *cursor = NULL; (binding = map_next(&directory->bindings, &cursor));)
        binding_free(binding);
    map_clear(&directory->bindings);
}
