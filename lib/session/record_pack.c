/* A record as bytes, by the table of its fields. */
#include "base/pack.h"
#include "session/record.h"

static inline char *put_text(struct buffer *out, char *at, slice text, size_t reserve)
{
    if (!text.size)
        return pack_text(at, text);
    if (text.size + reserve > (size_t)(out->data + out->capacity - at)) {
        out->size = (size_t)(at - out->data);
        buffer_grow(out, text.size + reserve);
        at = out->data + out->size;
    }
    return pack_text(at, text);
}

struct packer {
    struct buffer *out;
    size_t reserve; /* room for every item but the texts */
    const struct field_table *role_table;
    size_t role_offset;
};

static const struct field_table *role_table(const struct store *store, const struct record *record)
{
    static const struct record_field no_fields[1];
    static const struct field_table none = {no_fields, 0};
    enum record_kind kind =
        record->type->kind == KIND_PRESENCE ? KIND_SUBSCRIPTION : record->type->kind;
    return kind < LEG_KINDS ? &store->role_part->of_kind[kind] : &none;
}

static uint64_t gather_bits(const char *base, const struct record_field *bits, unsigned count)
{
    uint64_t number = 0;
    for (unsigned bit = 0; bit < count; bit++)
        number |= (uint64_t) * (const bool *)(base + bits[bit].offset) << bit;
    return number;
}

static char *pack_fields(const struct packer *packer, char *at, const char *base,
                         const struct field_table *table)
{
    const struct record_field *end = table->fields + table->count;
    for (const struct record_field *field = table->fields; field < end; field++) {
        const void *value = base + field->offset;
        if (field->type == FIELD_BOOL) {
            *at++ = (char)(*(const bool *)value << 1);
        } else if (field->type == FIELD_TEXT) {
            at = put_text(packer->out, at, *(const slice *)value, packer->reserve);
        } else if (field->type == FIELD_U32) {
            at = pack_number(at, *(const uint32_t *)value);
        } else if (field->type == FIELD_U64) {
            at = pack_number(at, *(const uint64_t *)value);
        } else if (field->type == FIELD_BITS) {
            at = pack_number(at, gather_bits(base, field + 1, field->limit));
            field += field->limit;
        } else if (field->type == FIELD_ROLE_PART) {
            at = pack_fields(packer, at, base + packer->role_offset, packer->role_table);
        } else {
            at = field->type == FIELD_UNUSED_TEXT ? pack_text(at, NO_TEXT) : pack_number(at, 0);
        }
    }
    return at;
}

void record_pack(const struct store *store, const struct record *record, struct buffer *out)
{
    const struct record_type *type = record->type;
    struct packer packer = {out, 0, role_table(store, record), type->size};
    size_t items = TEXT_INDEXES + type->table.count + packer.role_table->count;
    packer.reserve = items * PACK_OVERHEAD;
    out->size = 0;
    if (packer.reserve > out->capacity)
        buffer_grow(out, packer.reserve);
    char *at = out->data;
    for (int index = 0; index < TEXT_INDEXES; index++)
        at = put_text(out, at, record->texts[index], packer.reserve);
    at = pack_fields(&packer, at, (const char *)record, &type->table);
    out->size = (size_t)(at - out->data);
}

/* Returns the last field that it has filled. */
static const struct record_field *place_number(char *base, const struct record_field *field,
                                               uint64_t number)
{
    if (field->type == FIELD_U64)
        *(uint64_t *)(base + field->offset) = number;
    for (unsigned left = field->type == FIELD_BITS ? field->limit : 0; left; left--, number >>= 1)
        *(bool *)(base + (++field)->offset) = number & 1;
    return field;
}

/* Stops at the role's part, and returns that field; or else `end`. */
static const struct record_field *unpack_fields(struct unpacker *from, char *base,
                                                const struct record_field *field,
                                                const struct record_field *end)
{
    struct unpacker in = *from; /* a copy stays in registers */
    for (; field < end && field->type != FIELD_ROLE_PART; field++) {
        void *value = base + field->offset;
        if (field->type == FIELD_BOOL) {
            *(bool *)value = unpack_number(&in);
        } else if (field->type == FIELD_TEXT) {
            *(slice *)value = unpack_text(&in);
        } else if (field->type == FIELD_U32) {
            uint64_t number = unpack_number(&in);
            *(uint32_t *)value = (uint32_t)number;
            in.damaged |= field->limit && number >= field->limit;
        } else if (field->type == FIELD_UNUSED_TEXT) {
            unpack_text(&in);
        } else {
            field = place_number(base, field, unpack_number(&in));
        }
    }
    *from = in;
    return field;
}

void record_unpack(const struct store *store, struct record *record)
{
    struct unpacker in = unpacker_of(node_bytes(record->stored));
    for (int index = 0; index < TEXT_INDEXES; index++)
        record->texts[index] = unpack_text(&in);
    char *base = (char *)record;
    const struct record_field *end = record->type->table.fields + record->type->table.count;
    const struct record_field *part = unpack_fields(&in, base, record->type->table.fields, end);
    if (part < end) {
        const struct field_table *role = role_table(store, record);
        unpack_fields(&in, base + record->type->size, role->fields, role->fields + role->count);
        unpack_fields(&in, base, part + 1, end);
    }
    if (in.damaged || in.at != in.end)
        arena_fail(store->arena, MCPTT_ERROR_DAMAGED, "record %u of the session is damaged",
                   record->id);
}
