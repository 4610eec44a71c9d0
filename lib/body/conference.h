/* The conference-info body (RFC 4575). As 6.3.3.4 has it, users are written with one endpoint. */
#ifndef MCPTT_BODY_CONFERENCE_H
#define MCPTT_BODY_CONFERENCE_H

#include "base/buffer.h"
#include "base/reading.h"

/* The entry shows the endpoint that is most present. The lists have a space after each entity. */
struct conference_user {
    mcptt_roster_entry entry;
    bool is_partial; /* endpoints that it does not list stay as they are */
    slice present;
    slice gone;
};

enum {
    MAX_ENDPOINTS = 16
}; /* of a user; any more are passed over */

struct conference {
    slice entity;
    uint32_t version;
    bool partial;      /* it must follow the version before it */
    bool lists_all;    /* its users replace the roster */
    struct list users; /* of struct conference_user */
};

/* NULL after a defect. */
const struct conference *conference_read(const struct reading *in, slice bytes, slice charset);

/* Append a <user> to the text that conference_write() takes. */
void put_conference_user(struct buffer *users, slice user, slice endpoint, slice status);
void put_deleted_user(struct buffer *users, slice user);

slice conference_write(struct arena *arena, slice entity, uint32_t version, bool partial,
                       slice users);

#endif
