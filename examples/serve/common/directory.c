#include "serve/common/directory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_REGISTRATION_S = 600000, /* what an IMS client asks for */
    USUAL_REGISTRATION_S = 3600,
    MOST_DEVICES_PER_USER = 16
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

size_t directory_contacts(const struct directory *directory, mcptt_text uri, uint64_t now_ms,
                          const struct contact *contacts[MOST_CONTACTS])
{
    char *key = key_of(directory, uri);
    size_t count = 0;
    for (const struct contact *each = map_get(&directory->bindings, key); each; each = each->older)
        if (each->expires_ms > now_ms)
            contacts[count++] = each;
    free(key);
    return count;
}

static char *flow_key(mcptt_text uri)
{
    return string_of(text_until(&uri, ";"));
}

const struct peer *directory_flow(const struct directory *directory, mcptt_text uri)
{
    char *key = flow_key(uri);
    const struct contact *contact = map_get(&directory->flows, key);
    free(key);
    return contact ? &contact->flow : NULL;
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
    const struct contact *contacts[MOST_CONTACTS];
    if (directory_contacts(directory, uri, now_ms, contacts)) {
        *peer = contacts[0]->peer;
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

static void contact_free(struct directory *directory, struct contact *contact)
{
    char *key = flow_key(text_from(contact->uri));
    if (map_get(&directory->flows, key) == contact)
        map_remove(&directory->flows, key);
    free(key);
    free(contact->key);
    free(contact->uri);
    free(contact->instance);
    free(contact->route);
    free(contact);
}

/* Removes the identity's contacts that have expired, that have this URI or instance ID, or that are
 * too many to leave `room`. The URI "*" stands for all. Returns whether a contact was named. */
static bool remove_contacts(struct directory *directory, const char *key, mcptt_text uri,
                            mcptt_text instance, size_t room, uint64_t now_ms)
{
    struct contact *newest = map_get(&directory->bindings, key);
    bool was_named = false;
    map_remove(&directory->bindings, key);
    for (struct contact **link = &newest, *each; (each = *link);) {
        bool is_named = text_is(uri, "*") || text_is(uri, each->uri) ||
                        (instance.size && text_is(instance, each->instance));
        was_named |= is_named;
        if (!is_named && each->expires_ms > now_ms && ++room <= MOST_CONTACTS) {
            link = &each->older;
        } else {
            *link = each->older;
            contact_free(directory, each);
        }
    }
    if (newest)
        map_keep(&directory->bindings, newest->key, newest);
    return was_named;
}

static void remove_identity(struct directory *directory, const struct contact *newest)
{
    char *key = printed("%s", newest->key);
    remove_contacts(directory, key, text_from("*"), text_from(""), 0, 0);
    free(key);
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

uint32_t seconds_asked(const mcptt_message *request)
{
    uint32_t seconds = USUAL_REGISTRATION_S;
    if (!text_number(mcptt_header_parameter(value_in(request, "Contact"), "expires"), &seconds))
        text_number(value_in(request, "Expires"), &seconds);
    return seconds;
}

static void add_contact(struct directory *directory, struct contact fresh, uint64_t now_ms)
{
    remove_contacts(directory, fresh.key, text_from(fresh.uri), text_from(fresh.instance), 1,
                    now_ms);
    struct contact *contact = need(malloc(sizeof fresh));
    *contact = fresh;
    contact->older = map_get(&directory->bindings, fresh.key);
    map_keep(&directory->bindings, fresh.key, contact);
    char *key = flow_key(text_from(fresh.uri));
    if (fresh.has_flow)
        map_keep(&directory->flows, key, contact);
    else
        map_remove(&directory->flows, key);
    free(key);
}

/* Steps 6 and 7. Returns the phrase of a 400, or NULL. */
static const char *take_contact(struct directory *directory, const char *key,
                                const mcptt_message *request, const struct peer *from,
                                uint64_t now_ms, bool *has_changed)
{
    mcptt_text contact = value_in(request, "Contact");
    mcptt_text uri = mcptt_header_uri(contact);
    uint32_t seconds = seconds_asked(request);
    bool all = text_is(uri, "*");
    if (all && seconds)
        return "Contact * Needs Expires 0";
    mcptt_text path =
        directory->takes_path ? mcptt_header_uri(value_in(request, "Path")) : (mcptt_text){0};
    struct contact fresh = {.has_flow = from && from->protocol == OVER_TCP && !path.size};
    if (fresh.has_flow)
        fresh.flow = *from;
    bool is_within_reach = peer_read_uri(path.size ? path : uri, &fresh.peer) &&
                           peer_may_be_reached(&fresh.peer, &directory->local) &&
                           !peer_same_address(&fresh.peer, &directory->local);
    if (!all && !is_within_reach && !fresh.has_flow)
        return path.size ? "Path Is Not A Numeric Address Within Reach"
                         : "Contact Is Not A Numeric Address Within Reach";
    *has_changed = seconds || remove_contacts(directory, key, uri, text_from(""), 0, now_ms);
    if (!seconds)
        return NULL;

    if (!is_within_reach)
        fresh.peer = fresh.flow;
    seconds = seconds < LONGEST_REGISTRATION_S ? seconds : LONGEST_REGISTRATION_S;
    fresh.key = printed("%s", key);
    fresh.uri = string_of(uri);
    fresh.instance = string_of(mcptt_header_parameter(contact, "+sip.instance"));
    fresh.route = path.size ? path_as("Route", request) : NULL;
    fresh.expires_ms = now_ms + seconds * UINT64_C(1000);
    add_contact(directory, fresh, now_ms);
    return NULL;
}

static bool has_expired(const struct contact *contact, uint64_t now_ms)
{
    while (contact && contact->expires_ms <= now_ms)
        contact = contact->older;
    return !contact;
}

/* Where users sign on, the world file cannot know their devices' identities. */
static bool has_room_for_stranger(struct directory *directory, uint64_t now_ms)
{
    const struct world *world = directory->world;
    if (map_size(&directory->bindings) <
        world->user_count + MOST_DEVICES_PER_USER * map_size(&world->by_token))
        return true;
    const struct contact *newest = NULL;
    for (void *cursor = NULL;
         (newest = map_next(&directory->bindings, &cursor)) && !has_expired(newest, now_ms);)
        continue;
    if (!newest)
        return false;
    remove_identity(directory, newest);
    return true;
}

/* Step 8. The caller frees the result. */
static char *list_contacts(const struct directory *directory, const mcptt_message *request,
                           uint64_t now_ms)
{
    const struct contact *contacts[MOST_CONTACTS];
    size_t count =
        directory_contacts(directory, mcptt_header_uri(value_in(request, "To")), now_ms, contacts);
    char *lines = count && contacts[0]->route ? path_as("Path", request) : printed("%s", "");
    for (size_t i = 0; i < count; i++) {
        char *more = printed("%sContact: <%s>;expires=%" PRIu64 "\r\n", lines, contacts[i]->uri,
                             (contacts[i]->expires_ms - now_ms + 999) / 1000);
        free(lines);
        lines = more;
    }
    return lines;
}

struct registration directory_register(struct directory *directory, const mcptt_message *request,
                                       const struct peer *from, uint64_t now_ms)
{
    const struct contact *contacts[MOST_CONTACTS];
    mcptt_text identity = mcptt_header_uri(value_in(request, "To"));
    bool is_stranger = !user_at(directory->world, identity) &&
                       !directory_contacts(directory, identity, now_ms, contacts);
    if (mcptt_message_defect(request))
        return refusal(400, "Bad Request");
    if (is_stranger && !map_size(&directory->world->by_token))
        return refusal(404, "Not Found");
    if (is_stranger && !has_room_for_stranger(directory, now_ms))
        return refusal(503, "Too Many Registrations");
    bool has_changed = false;
    char *key = key_of(directory, identity);
    const char *fault = mcptt_message_header(request, "Contact")
                            ? take_contact(directory, key, request, from, now_ms, &has_changed)
                            : NULL;
    free(key);
    return fault ? refusal(400, fault)
                 : (struct registration){200, "OK", list_contacts(directory, request, now_ms),
                                         has_changed};
}

void directory_clear(struct directory *directory)
{
    while (map_size(&directory->bindings))
        remove_identity(directory, map_first(&directory->bindings));
    map_clear(&directory->bindings);
    map_clear(&directory->flows);
}
