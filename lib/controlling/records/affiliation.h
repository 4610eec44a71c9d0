/* Who is affiliated (9.2.2.3), or holds a functional alias (9A.2.2.3): the members whom the host
 * has marked, and the clients that have been published.
 *
 * The focus invites and notifies devices. A device's name is an MCPTT ID, a space and a client ID;
 * or the MCPTT ID alone, which stands for whatever other clients the user has. */
#ifndef MCPTT_CONTROLLING_RECORDS_AFFILIATION_H
#define MCPTT_CONTROLLING_RECORDS_AFFILIATION_H

#include "decision/step.h"

/* The only client of a user who holds an alias. */
#define HOLDER S("*")

enum {
    MAX_CLIENTS = 32
};

struct affiliated_user {
    struct record record;
    slice user;
    slice clients; /* words */
    slice etag;
    slice p_id;            /* of the latest PUBLISH */
    uint32_t subscription; /* of their participating function */
    bool may_take_over;    /* they were refused a full alias that they may take over */
};

extern const struct record_type affiliated_user_type;

struct affiliated_user *affiliation_find(struct step *step, slice user); /* or NULL */
struct affiliated_user *affiliation_entry(struct step *step, slice user);

void affiliation_drop_if_empty(struct step *step, struct affiliated_user *entry);
slice published_clients(struct step *step, slice user);

static inline slice user_of(slice device)
{
    return slice_cut(&device, ' ');
}

static inline slice client_of(slice device)
{
    slice_cut(&device, ' ');
    return device;
}

slice device_name(struct step *step, slice user, slice client);
/* These take a device or a user. */
const struct member *member_of(const struct step *step, slice device); /* or NULL */
bool is_affiliated(struct step *step, slice device);
/* The users who are affiliated, counted no further than `enough`. */
size_t count_affiliated(struct step *step, size_t enough);

/* A walk over the published clients, and then over the members whom the host has marked. */
struct device_walk {
    const struct member *member; /* `member` and `name` are the current device */
    slice name;
    struct step *step;
    const struct member *next_marked;
    const struct affiliated_user *next_entry;
    slice clients;
};

struct device_walk walk_devices(struct step *step);
bool next_device(struct device_walk *walk);
#define EACH_AFFILIATED_DEVICE(each, step)                                                         \
    for (struct device_walk each = walk_devices(step); next_device(&(each));)

#endif
