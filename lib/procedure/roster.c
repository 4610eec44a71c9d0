#include "procedure/roster.h"

#include "procedure/identity.h"

#define F(member) FIELD_OF(struct roster_entry, member, 0)
static const struct record_field fields[] = {F(source), F(user), F(endpoint),
                                             F(status), F(seen), F(endpoints)};
const struct record_type roster_entry_type = RECORD_TYPE(KIND_ROSTER, struct roster_entry, fields);

static slice entry_name(struct step *step, uint32_t source, slice user)
{
    return join(step->arena, number_text(step->arena, source), S(" "), identity_of(step, user));
}

struct roster_entry *roster_find(struct step *step, uint32_t source, slice user)
{
    return record_find(step->store, &roster_entry_type, BY_NAME, entry_name(step, source, user));
}

static void remove_entry(struct step *step, struct roster_entry *entry, struct buffer *changes)
{
    if (changes)
        put_deleted_user(changes, entry->user);
    record_drop(step->store, entry);
}

void roster_set(struct step *step, uint32_t source, const mcptt_roster_entry *user,
                struct buffer *changes)
{
    enum {
        MAX_ENTRIES = 65536
    };
    struct roster_entry *entry = roster_find(step, source, slice_of(user->user));
    slice status = slice_of(user->status);
    if (user->deleted || slice_equal(status, S("disconnected"))) {
        if (entry)
            remove_entry(step, entry, changes);
        return;
    }
    bool changed = !entry || (status.size && !slice_equal(status, entry->status));
    if (!entry && step->store->count[KIND_ROSTER] >= MAX_ENTRIES)
        return;
    if (!entry) {
        entry = record_new(step->store, &roster_entry_type);
        entry->source = source;
        entry->user = slice_of(user->user);
        record_index(step->store, entry, BY_NAME, entry_name(step, source, entry->user));
    }
    entry->endpoint = slice_or(slice_of(user->endpoint), entry->endpoint);
    entry->status = slice_or(status, entry->status);
    if (changed && changes)
        put_conference_user(changes, entry->user, entry->endpoint, entry->status);
}

void roster_clear(struct step *step, uint32_t source, struct buffer *changes)
{
    EACH_RECORD (roster_entry, entry, step->store, &roster_entry_type) {
        if (entry->source == source && !entry->seen)
            remove_entry(step, entry, changes);
        entry->seen = false;
    }
}

static bool lists(slice list, slice endpoint)
{
    while (list.size)
        if (slice_equal(slice_word(&list), endpoint))
            return true;
    return false;
}

/* A user stays for as long as any of their endpoints does. */
static void apply_user(struct step *step, uint32_t source, const struct conference_user *user,
                       struct buffer *changes)
{
    mcptt_roster_entry shown = user->entry;
    struct roster_entry *entry = roster_find(step, source, slice_of(shown.user));
    slice present = user->present;
    slice earlier = entry && user->is_partial ? entry->endpoints : NO_TEXT;
    for (int count = 0; earlier.size && count < MAX_ENDPOINTS; count++) {
        slice endpoint = slice_word(&earlier);
        if (!lists(user->gone, endpoint) && !lists(user->present, endpoint))
            present = join(step->arena, present, endpoint, S(" "));
    }
    if (!user->present.size && user->gone.size && slice_trim(present).size) {
        slice rest = present;
        shown = (mcptt_roster_entry){shown.user, keep(step, slice_word(&rest)), "", false};
    }
    roster_set(step, source, &shown, changes);
    entry = roster_find(step, source, slice_of(shown.user));
    if (entry) {
        entry->endpoints = present;
        entry->seen = step->message->conference->lists_all;
    }
}

enum roster_update roster_apply(struct step *step, uint32_t *next_version, uint32_t source,
                                struct buffer *changes)
{
    const struct conference *conference = step->message->conference;
    uint32_t expected = *next_version;
    if (!conference || (expected && conference->version < expected &&
                        (conference->version || conference->partial)))
        return ROSTER_STALE;
    if (conference->partial && (!expected || conference->version != expected))
        return ROSTER_GAP;
    *next_version = conference->version + 1;
    for (size_t i = 0; i < conference->users.count; i++)
        apply_user(step, source, conference->users.items[i], changes);
    if (conference->lists_all)
        roster_clear(step, source, changes);
    return ROSTER_APPLIED;
}
