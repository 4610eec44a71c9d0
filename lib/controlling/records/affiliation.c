#include "controlling/records/affiliation.h"

#include "base/words.h"

#define F(member) FIELD_OF(struct affiliated_user, member, 0)
static const struct record_field fields[] = {F(user), F(clients),      F(etag),
                                             F(p_id), F(subscription), F(may_take_over)};
const struct record_type affiliated_user_type =
    RECORD_TYPE(KIND_AFFILIATION, struct affiliated_user, fields);

static slice entry_name(struct step *step, slice user)
{
    return join(step->arena, S("affiliated "), user, NO_TEXT);
}

struct affiliated_user *affiliation_find(struct step *step, slice user)
{
    return step->store->count[KIND_AFFILIATION]
               ? record_find(step->store, &affiliated_user_type, BY_NAME, entry_name(step, user))
               : NULL;
}

struct affiliated_user *affiliation_entry(struct step *step, slice user)
{
    struct affiliated_user *entry = affiliation_find(step, user);
    if (!entry) {
        entry = record_new(step->store, &affiliated_user_type);
        entry->user = user;
        record_index(step->store, entry, BY_NAME, entry_name(step, user));
    }
    return entry;
}

void affiliation_drop_if_empty(struct step *step, struct affiliated_user *entry)
{
    if (!entry->clients.size && !entry->subscription && !entry->may_take_over)
        record_drop(step->store, entry);
}

slice published_clients(struct step *step, slice user)
{
    const struct affiliated_user *entry = affiliation_find(step, user);
    return entry ? entry->clients : NO_TEXT;
}

slice device_name(struct step *step, slice user, slice client)
{
    return client.size ? join(step->arena, user, S(" "), client) : user;
}

const struct member *member_of(const struct step *step, slice device)
{
    return group_member(step->group, user_of(device));
}

bool is_affiliated(struct step *step, slice device)
{
    const struct member *member = member_of(step, device);
    slice clients = member ? published_clients(step, member->id) : NO_TEXT;
    slice client = client_of(device);
    return client.size ? words_have(clients, client) : clients.size || member_is_affiliated(member);
}

size_t count_affiliated(struct step *step, size_t enough)
{
    size_t count = step->group->affiliated_count;
    EACH_RECORD (affiliated_user, entry, step->store, &affiliated_user_type) {
        const struct member *member = member_of(step, entry->user);
        if (count >= enough)
            break;
        count += member && !member_is_affiliated(member) && entry->clients.size;
    }
    return count;
}

struct device_walk walk_devices(struct step *step)
{
    return (struct device_walk){.step = step,
                                .next_marked = step->group->first_affiliated,
                                .next_entry = record_first(step->store, &affiliated_user_type)};
}

bool next_device(struct device_walk *walk)
{
    struct step *step = walk->step;
    while (!walk->clients.size && walk->next_entry) {
        walk->member = member_of(step, walk->next_entry->user);
        walk->clients = walk->member ? walk->next_entry->clients : NO_TEXT;
        walk->next_entry = record_next(step->store, walk->next_entry);
    }
    if (walk->clients.size) {
        walk->name = device_name(step, walk->member->id, slice_word(&walk->clients));
        return true;
    }
    if (!walk->next_marked)
        return false;
    walk->member = walk->next_marked;
    walk->next_marked = walk->member->next_affiliated;
    walk->name = walk->member->id;
    return true;
}
