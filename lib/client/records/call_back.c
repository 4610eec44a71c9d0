#include "client/records/call_back.h"

enum {
    MAX_CALL_BACKS = 64
};

static const struct record_field fields[] = {
    FIELD_OF(struct call_back, asked, MCPTT_CALL_BACK_CANCEL_PENDING + 1),
    FIELD_OF(struct call_back, owed, MCPTT_URGENCY_HIGH + 1),
};
static const struct record_type call_back_type = RECORD_TYPE(KIND_PARTY, struct call_back, fields);

static slice entry_name(struct arena *arena, slice user)
{
    return join(arena, S("call-back "), user, NO_TEXT);
}

struct call_back *call_back_find(struct store *store, slice user)
{
    return store->count[KIND_PARTY]
               ? record_find(store, &call_back_type, BY_NAME, entry_name(store->arena, user))
               : NULL;
}

struct call_back *call_back_entry(struct step *step, slice user)
{
    struct call_back *entry = call_back_find(step->store, user);
    if (!entry && step->store->count[KIND_PARTY] < MAX_CALL_BACKS) {
        entry = record_new(step->store, &call_back_type);
        record_index(step->store, entry, BY_NAME, entry_name(step->arena, user));
    }
    return entry;
}

void call_back_tidy(struct step *step, struct call_back *entry)
{
    if (entry && !entry->asked && !entry->owed)
        record_drop(step->store, entry);
}
