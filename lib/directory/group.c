#include "directory/group.h"

#include "base/allocator.h"
#include "base/hash.h"
#include "base/sized.h"
#include "base/uri.h"

enum {
    MAX_MEMBER_ID = 1023
};

struct member *group_member(const mcptt_group *group, slice id)
{
    if (!group || !group->bucket_count)
        return NULL;
    uint32_t hash = hash_text(id);
    struct member *member = group->buckets[hash & (group->bucket_count - 1)];
    while (member && (member->hash != hash || !slice_equal(member->id, id)))
        member = member->next_in_bucket;
    return member;
}

bool client_is_affiliated(const struct member *member, slice client_id)
{
    bool listed = !member->client_ids.size;
    for (slice rest = member->client_ids; rest.size && client_id.size && !listed;)
        listed = slice_same(slice_cut(&rest, '\n'), client_id);
    return listed && member_is_affiliated(member);
}

static mcptt_result check_uri(const char *uri, bool required, const char *name, mcptt_error *error)
{
    if (uri ? uri_is_valid(slice_of(uri)) : !required)
        return MCPTT_OK;
    return error_set(error, MCPTT_ERROR_ARGUMENT, "%s: \"%.*s\" is not a URI", name,
                     SHOW(slice_of(uri)));
}

/* These copy text to `*room`, and move that on. */
static slice place(char **room, slice text)
{
    slice placed = {memcpy(*room, text.data, text.size), text.size};
    *room += text.size;
    return placed;
}

static slice place_identity(char **room, const char *uri)
{
    size_t size = mcptt_identity_normalise(uri, NULL, 0);
    mcptt_identity_normalise(uri, *room, size + 1);
    *room += size + 1;
    return (slice){*room - size - 1, size};
}

static size_t room_for_identity(const char *uri)
{
    return mcptt_identity_normalise(uri, NULL, 0) + 1;
}

mcptt_result mcptt_group_new(const mcptt_group_config *config, const mcptt_allocator *allocator,
                             mcptt_group **group, mcptt_error *error)
{
    if (!group)
        return error_argument(error, "group must not be NULL");
    *group = NULL;
    mcptt_group made = {0};
    mcptt_group_config *known = &made.config;
    mcptt_result result = sized_read(known, sizeof *known, config, "config", error);
    if (result || (result = allocator_choose(&made.allocator, allocator, error)) ||
        (result = check_uri(known->id, true, "the group's id", error)) ||
        (result = check_uri(known->controlling, false, "the group's controlling", error)))
        return result;
    if (known->policy & MCPTT_GROUP_FUNCTIONAL_ALIAS)
        known->type = MCPTT_CALL_PREARRANGED;
    if (known->type != MCPTT_CALL_PREARRANGED && known->type != MCPTT_CALL_CHAT)
        return error_argument(error, "a group's type must be prearranged or chat");

    *group = allocate(&made.allocator, sizeof made + room_for_identity(known->id) +
                                           slice_of(known->controlling).size +
                                           slice_of(known->preferred_codecs).size);
    if (!*group)
        return error_no_memory(error);
    char *room = (char *)(*group + 1);
    made.id = place_identity(&room, known->id);
    made.controlling = place(&room, slice_of(known->controlling));
    made.preferred_codecs = place(&room, slice_of(known->preferred_codecs));
    known->id = known->controlling = known->preferred_codecs = NULL;
    **group = made;
    return MCPTT_OK;
}

void mcptt_group_free(mcptt_group *group)
{
    if (!group)
        return;
    for (size_t i = 0; i < group->bucket_count; i++) {
        for (struct member *member = group->buckets[i], *next; member; member = next) {
            next = member->next_in_bucket;
            release(&group->allocator, member);
        }
    }
    release(&group->allocator, group->buckets);
    release(&group->allocator, group);
}

static void enrol(mcptt_group *group, struct member *member)
{
    if (!(member->flags & MCPTT_MEMBER_AFFILIATED)) {
        group->missing_count += (member->flags & MCPTT_MEMBER_AFFILIATION_REQUIRED) != 0;
        return;
    }
    struct member *last = group->last_affiliated;
    member->previous_affiliated = last;
    member->next_affiliated = NULL;
    *(last ? &last->next_affiliated : &group->first_affiliated) = member;
    group->last_affiliated = member;
    group->affiliated_count++;
}

static void withdraw(mcptt_group *group, struct member *member)
{
    if (!(member->flags & MCPTT_MEMBER_AFFILIATED)) {
        group->missing_count -= (member->flags & MCPTT_MEMBER_AFFILIATION_REQUIRED) != 0;
        return;
    }
    struct member *previous = member->previous_affiliated;
    struct member *next = member->next_affiliated;
    *(previous ? &previous->next_affiliated : &group->first_affiliated) = next;
    *(next ? &next->previous_affiliated : &group->last_affiliated) = previous;
    group->affiliated_count--;
}

static void put_in_bucket(struct member **buckets, size_t count, struct member *member)
{
    member->next_in_bucket = buckets[member->hash & (count - 1)];
    buckets[member->hash & (count - 1)] = member;
}

static bool make_room(mcptt_group *group)
{
    if (group->member_count < group->bucket_count)
        return true;
    size_t count = group->bucket_count ? group->bucket_count * 2 : 8;
    struct member **buckets = allocate(&group->allocator, count * sizeof(struct member *));
    if (!buckets)
        return false;
    memset(buckets, 0, count * sizeof(struct member *));
    for (size_t i = 0; i < group->bucket_count; i++) {
        for (struct member *member = group->buckets[i], *next; member; member = next) {
            next = member->next_in_bucket;
            put_in_bucket(buckets, count, member);
        }
    }
    release(&group->allocator, group->buckets);
    group->buckets = buckets;
    group->bucket_count = count;
    return true;
}

static void remove_member(mcptt_group *group, struct member *member)
{
    struct member **link = &group->buckets[member->hash & (group->bucket_count - 1)];
    while (*link != member)
        link = &(*link)->next_in_bucket;
    *link = member->next_in_bucket;
    withdraw(group, member);
    group->member_count--;
    release(&group->allocator, member);
}

static struct member *copy_member(const mcptt_allocator *allocator, const mcptt_member *given)
{
    size_t size = room_for_identity(given->mcptt_id) + slice_of(given->terminating).size +
                  slice_of(given->organization).size;
    for (const char *const *id = given->client_ids; id && *id; id++)
        size += strlen(*id) + 1;
    struct member *member = allocate(allocator, sizeof *member + size);
    if (!member)
        return NULL;
    *member = (struct member){
        .allow = given->allow, .flags = given->flags, .floor_priority = given->floor_priority};
    char *room = (char *)(member + 1);
    member->id = place_identity(&room, given->mcptt_id);
    member->hash = hash_text(member->id);
    member->terminating = place(&room, slice_of(given->terminating));
    member->organization = place(&room, slice_of(given->organization));
    const char *client_ids = room;
    for (const char *const *id = given->client_ids; id && *id; id++) {
        place(&room, slice_of(*id));
        place(&room, S("\n"));
    }
    member->client_ids = slice_between(client_ids, room);
    return member;
}

mcptt_result mcptt_group_set_member(mcptt_group *group, const mcptt_member *member,
                                    mcptt_error *error)
{
    mcptt_member given;
    mcptt_result result = sized_read(&given, sizeof given, member, "member", error);
    if (result || (result = check_uri(given.mcptt_id, true, "member.mcptt_id", error)) ||
        (result = check_uri(given.terminating, false, "member.terminating", error)))
        return result;
    if (!group || given.floor_priority > UINT8_MAX)
        return error_argument(error,
                              group ? "member.floor_priority is above 255" : "group is NULL");
    if (room_for_identity(given.mcptt_id) > MAX_MEMBER_ID + 1)
        return error_set(error, MCPTT_ERROR_ARGUMENT, "member.mcptt_id is over %d bytes",
                         MAX_MEMBER_ID);
    struct member *added = make_room(group) ? copy_member(&group->allocator, &given) : NULL;
    if (!added)
        return error_no_memory(error);
    struct member *replaced = group_member(group, added->id);
    if (replaced)
        remove_member(group, replaced);
    put_in_bucket(group->buckets, group->bucket_count, added);
    enrol(group, added);
    group->member_count++;
    return MCPTT_OK;
}

/* NULL after an error. */
static struct member *named_member(mcptt_group *group, const char *mcptt_id, mcptt_error *error)
{
    char normal[MAX_MEMBER_ID + 1];
    size_t size = mcptt_identity_normalise(mcptt_id, normal, sizeof normal);
    struct member *member =
        size < sizeof normal ? group_member(group, (slice){normal, size}) : NULL;
    if (!member)
        error_set(error, MCPTT_ERROR_ARGUMENT, "\"%.*s\" is not a member of the group",
                  SHOW(slice_of(mcptt_id)));
    return member;
}

mcptt_result mcptt_group_set_affiliated(mcptt_group *group, const char *mcptt_id, bool affiliated,
                                        mcptt_error *error)
{
    struct member *member = named_member(group, mcptt_id, error);
    if (!member)
        return MCPTT_ERROR_ARGUMENT;
    if (affiliated != member_is_affiliated(member)) {
        withdraw(group, member);
        member->flags ^= MCPTT_MEMBER_AFFILIATED;
        enrol(group, member);
    }
    return MCPTT_OK;
}

mcptt_result mcptt_group_remove_member(mcptt_group *group, const char *mcptt_id, mcptt_error *error)
{
    struct member *member = named_member(group, mcptt_id, error);
    if (!member)
        return MCPTT_ERROR_ARGUMENT;
    remove_member(group, member);
    return MCPTT_OK;
}
