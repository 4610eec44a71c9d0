/* A group, indexed by member. All identities in it are valid URIs in normal form. */
#ifndef MCPTT_DIRECTORY_GROUP_H
#define MCPTT_DIRECTORY_GROUP_H

#include "base/slice.h"

#include <mcptt/group.h>

struct member {
    slice id;
    slice terminating;
    slice organization;
    slice client_ids; /* each followed by LF */
    uint64_t allow;
    uint32_t flags;
    uint32_t floor_priority;
    uint32_t hash;
    struct member *next_in_bucket;
    struct member *next_affiliated;
    struct member *previous_affiliated;
};

struct mcptt_group {
    mcptt_allocator allocator;
    mcptt_group_config config; /* without its strings */
    slice id;
    slice controlling;
    slice preferred_codecs; /* names, separated by commas */
    struct member **buckets;
    size_t bucket_count;
    size_t member_count;
    size_t affiliated_count;
    size_t missing_count; /* members who must be affiliated and are not */
    struct member *first_affiliated;
    struct member *last_affiliated;
};

/* By an identity in normal form. NULL if there is none, or no group. */
struct member *group_member(const mcptt_group *group, slice id);

static inline bool member_is_affiliated(const struct member *member)
{
    return member && member->flags & MCPTT_MEMBER_AFFILIATED;
}

/* Whether that client is affiliated too. A member with a list of clients must name one of them. */
bool client_is_affiliated(const struct member *member, slice client_id);

static inline bool group_is_alias(const mcptt_group *group)
{
    return group && group->config.policy & MCPTT_GROUP_FUNCTIONAL_ALIAS;
}

#endif
