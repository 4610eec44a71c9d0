/* The PIDF body of affiliations (9.3.1) and of functional aliases (9A.3.1), and the filter that
 * picks one of its tuples (9.3.2). */
#ifndef MCPTT_BODY_PIDF_H
#define MCPTT_BODY_PIDF_H

#include "base/buffer.h"
#include "base/reading.h"

#include <mcptt/action.h>

enum {
    MAX_PIDF_TUPLES = 256,
    MAX_PIDF_ITEMS = 256 /* in a tuple */,
    MAX_PIDF_VALUE = 256 /* bytes */
};

/* Between a client and its participating function, a tuple is a client and its items are groups or
 * aliases. Towards a group's owner, a tuple is a user and its items are clients. Towards the owner
 * of an alias, a tuple is a user or the alias, and each item is one user's activation. */
enum pidf_items {
    PIDF_GROUPS,
    PIDF_CLIENTS,
    PIDF_ALIASES
};

struct pidf_item {
    enum pidf_items kind;
    slice value;                     /* a word; a group or alias is a valid URI in normal form */
    mcptt_affiliation_status status; /* NONE if it does not say */
    slice user;                      /* whose activation it is; between servers only */
    uint32_t lifetime_s;             /* by "expires", when read; 0 if there is no limit */
};

struct pidf_tuple {
    slice id;
    struct list items;
};

struct pidf {
    slice entity; /* in normal form */
    slice p_id;
    bool of_aliases;
    bool take_over;
    struct list tuples;
};

/* NULL after a defect. */
const struct pidf *pidf_read(const struct reading *in, slice bytes, slice charset);
/* The tuple's id; nothing if the filter names none. */
slice filter_read(const struct reading *in, slice bytes, slice charset);

/* These make the `tuples` that pidf_write() takes. A pending or active item gets "expires" too. A
 * possible take-over must not: by 9A.2.2.2.7 step 1 that attribute would make it an activation. */
void put_tuple_start(struct buffer *tuples, slice id);
void put_pidf_item(struct buffer *tuples, struct pidf_item item);
void put_tuple_end(struct buffer *tuples, bool take_over);
slice pidf_write(struct arena *arena, slice entity, bool of_aliases, slice tuples, slice p_id);
slice filter_write(struct arena *arena, slice tuple_id, bool of_aliases);

/* Whether it can be a client ID: printable, without a space, and of a sensible length. */
bool is_client_id(slice text);

#endif
