/* The roster that a subscriber builds from notifications (RFC 4575). */
#ifndef MCPTT_PROCEDURE_ROSTER_H
#define MCPTT_PROCEDURE_ROSTER_H

#include "decision/step.h"

/* A user whom a notifier has told of. */
struct roster_entry {
    struct record record;
    uint32_t source; /* whatever the caller groups them by */
    slice user;
    slice endpoint;
    slice status;
    slice endpoints; /* all that are present, as in struct conference_user */
    bool seen;       /* while a full roster is being taken */
};

enum roster_update {
    ROSTER_STALE,
    ROSTER_GAP,
    ROSTER_APPLIED
};

extern const struct record_type roster_entry_type;

/* RFC 4575 4.6: applies the received conference-info to the entries of `source`, if its version
 * allows. `next_version` is 0 before the first. Changes go to `changes`, if that
 * is not NULL, as <user> elements. */
enum roster_update roster_apply(struct step *step, uint32_t *next_version, uint32_t source,
                                struct buffer *changes);

void roster_set(struct step *step, uint32_t source, const mcptt_roster_entry *user,
                struct buffer *changes);

void roster_clear(struct step *step, uint32_t source, struct buffer *changes);
struct roster_entry *roster_find(struct step *step, uint32_t source, slice user);

#endif
