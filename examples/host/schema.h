/* Reads JSON objects into structs by tables of keys. Private to the world file's loader. */
#ifndef HOST_SCHEMA_H
#define HOST_SCHEMA_H

#include "host/world.h"

#include <jansson.h>

enum key_kind {
    KEY_NESTED,  /* the caller reads it */
    KEY_SECRET,  /* likewise, and no error shows it */
    KEY_OBJECT,  /* more `keys` of the same struct */
    KEY_TEXT,    /* const char *, on one line */
    KEY_URI,     /* const char * */
    KEY_SETTING, /* const char *, valid as the field of mcptt_config at offset `limit` */
    KEY_ADDRESS, /* const char *, a media address */
    KEY_URIS,    /* const char *const *, ending in NULL */
    KEY_TEXTS,   /* likewise */
    KEY_PEER,    /* const char *, "address[:port]" */
    KEY_PEERS,   /* a list of those */
    KEY_NUMBER,  /* uint32_t, up to `limit` */
    KEY_PORT,    /* uint16_t */
    KEY_BOOLEAN, /* bool */
    KEY_FLAG32,  /* true sets the bit `limit` in a uint32_t, and false clears it */
    KEY_FLAG64,  /* or in a uint64_t */
    KEY_CHOICE,  /* an enum: `names[i]` is the value i + 1 */
    KEY_SET      /* uint64_t, from a list: `names[i]` is bit i */
};

/* A table ends with a key that has no name. */
struct key {
    const char *name;
    enum key_kind kind;
    size_t offset;
    uint64_t limit;
    const char *const *names; /* ends in NULL */
    const struct key *keys;
    bool required;
};

/* A path such as users[2].allow, from its end. */
struct place {
    const struct place *parent;
    const char *key; /* NULL for an element of a list */
    size_t index;
};

struct loader {
    struct world *world;
    mcptt_session *probe; /* the library judges identities and settings, by a decision on this */
    mcptt_error *error;
    const char *path; /* of the world file, or NULL */
    bool is_shared;
};

struct block {
    struct block *next;
    max_align_t memory[];
};

/* Zeroed memory that lasts as long as the world, or NULL with the error set. */
void *loader_take(struct loader *loader, size_t count, size_t size);
bool loader_fail(struct loader *loader, const struct place *place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

bool schema_read(struct loader *loader, const struct place *place, json_t *object,
                 const struct key *keys, void *into);
bool schema_read_value(struct loader *loader, const struct place *place, json_t *value,
                       const struct key *key, void *into);

/* In a list of permissions, those of enum mcptt_may come after these. */
enum {
    ALLOW_BITS = 29
};

struct member_entry {
    mcptt_member member;
    uint64_t deny;
};

struct document_entry {
    const char *file;
    bool lenient;
};

extern const struct key world_keys[], user_keys[], group_keys[], member_keys[], document_keys[];

/* From world_documents.c. The first reads them all, takes the service configuration, and counts
 * what the others define. */
bool documents_read(struct loader *loader, size_t *user_count, size_t *group_count);
bool documents_add_users(struct loader *loader);
bool documents_add_groups(struct loader *loader);
/* Of a group that a document defines. */
bool documents_add_members(struct loader *loader, struct world_group *entry);

/* From world_keys.c. */
bool keys_read_csk(struct loader *loader, const struct place *place, const json_t *object,
                   struct world_user *user);
bool keys_read_spk(struct loader *loader);

/* From world.c: indexes `value` by an identity that must be new, and returns that normalised; or
 * NULL. */
const char *enrol(struct loader *loader, const struct place *place, struct map *map,
                  const char *uri, void *value);
/* What a member has from being that user, who may be NULL. */
void add_user_to_member(const struct loader *loader, mcptt_member *member,
                        const struct world_user *user);

#endif
