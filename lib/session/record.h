/* A decision's private copy of the records that it touches.
 *
 * A procedure fetches a record and changes it like any struct. The session is not written to:
 * when the decision is complete, the records that differ are packed for the commit. */
#ifndef MCPTT_SESSION_RECORD_H
#define MCPTT_SESSION_RECORD_H

#include "base/arena.h"
#include "session/session.h"

enum field_type {
    FIELD_TEXT,
    FIELD_BOOL,
    FIELD_U32,
    FIELD_U64,
    FIELD_BITS,
    FIELD_UNUSED_NUMBER,
    FIELD_UNUSED_TEXT,
    FIELD_ROLE_PART
};

struct record_field {
    uint16_t offset;
    uint8_t type;
    uint8_t limit; /* if not 0, the value must be below it; for FIELD_BITS, their count */
};

/* A table of these is the saved form of a record: add to its end only. */
#define FIELD_OF(record, member, limit)                                                            \
    {                                                                                              \
        offsetof(record, member),                                                                  \
            _Generic(((record *)0)->member, slice                                                  \
                     : FIELD_TEXT, bool                                                            \
                     : FIELD_BOOL, uint32_t                                                        \
                     : FIELD_U32, uint64_t                                                         \
                     : FIELD_U64),                                                                 \
            limit                                                                                  \
    }

/* clang-format off */
/* The next `count` fields are bools, which share one number, from its lowest bit up. */
#define BITS(count) {0, FIELD_BITS, count}
/* A place in the saved form that holds nothing. */
#define UNUSED_NUMBER {0, FIELD_UNUSED_NUMBER, 0}
#define UNUSED_TEXT {0, FIELD_UNUSED_TEXT, 0}
/* The place of the role's own fields in a leg. */
#define ROLE_PART {0, FIELD_ROLE_PART, 0}
#define FIELD_TABLE(fields) {fields, COUNT_OF(fields)}
/* clang-format on */

struct field_table {
    const struct record_field *fields;
    size_t count;
};

/* What a role keeps with each kind of leg, in a struct of its own that follows the leg. In the
 * saved form it is four numbers and a text. */
struct role_part {
    size_t size;
    struct field_table of_kind[LEG_KINDS];
};

struct record_type {
    enum record_kind kind;
    size_t size;
    struct field_table table;
};

#define RECORD_TYPE(kind, record, fields)                                                          \
    {                                                                                              \
        kind, sizeof(record), FIELD_TABLE(fields)                                                  \
    }

/* The first member of every record. */
struct record {
    uint32_t id;
    bool dropped;
    slice texts[TEXT_INDEXES]; /* set through record_index() */
    const struct record_type *type;
    const struct node *stored; /* NULL if it is new */
    struct record *next_new;   /* of its kind */
    struct record *next_touched;
};

struct store {
    struct arena *arena;
    const mcptt_session *session;
    const struct role_part *role_part;
    uint32_t last_id;
    uint32_t count[KIND_COUNT];
    struct record *first_new[KIND_COUNT];
    struct record *last_new[KIND_COUNT];
    struct record *first_touched;
    struct record *last_touched;
    size_t touched_count;
    struct store_entry *entries; /* the touched records, by id and by the texts set on them */
    size_t entry_count;
    size_t entry_capacity;
};

/* `role_part` may be NULL if no leg is fetched. */
void store_open(struct store *store, struct arena *arena, const mcptt_session *session,
                const struct role_part *role_part);

/* Runs `work`, which only reads, on a store of its own. */
mcptt_result store_inspect(const mcptt_session *session, const struct role_part *role_part,
                           void (*work)(struct store *, void *), void *argument,
                           mcptt_error *error);

void *record_new(struct store *store, const struct record_type *type);
void record_drop(struct store *store, void *record);

/* An empty text takes the record out of that index. */
void record_index(struct store *store, void *record, enum record_index index, slice text);

/* These return NULL if there is no such record of that type. */
void *record_get(struct store *store, const struct record_type *type, uint32_t id);
void *record_find(struct store *store, const struct record_type *type, enum record_index index,
                  slice text);
void *record_first(struct store *store, const struct record_type *type);
void *record_next(struct store *store, const void *record);

/* For a reference that must hold. Only forged state can make it fail the decision. */
void *record_need(struct store *store, const struct record_type *type, uint32_t id);

/* Oldest first. The body may drop and add records. */
#define EACH_RECORD(tag, each, store, type)                                                        \
    for (struct tag * (each) = record_first(store, type); (each); (each) = record_next(store, each))

static inline uint32_t id_of(const void *record)
{
    return record ? ((const struct record *)record)->id : 0;
}

static inline slice text_of(const void *record, enum record_index index)
{
    return ((const struct record *)record)->texts[index];
}

/* Replaces what `out` holds with the record in its stored form. */
struct buffer;
void record_pack(const struct store *store, const struct record *record, struct buffer *out);
void record_unpack(const struct store *store, struct record *record);

#endif
