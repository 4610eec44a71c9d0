/* The cache of the users who are in an emergency or imminent peril, or have an alert
 * outstanding. */
#ifndef MCPTT_CONTROLLING_RECORDS_USER_CACHE_H
#define MCPTT_CONTROLLING_RECORDS_USER_CACHE_H

#include "decision/step.h"

/* What one user has raised. */
struct cached_user {
    struct record record;
    slice user;
    bool emergency;
    bool imminent_peril;
    bool alert;
    slice location; /* the latest location body that came with any of these */
};

extern const struct record_type cached_user_type;

struct cached_user *cache_find(struct step *step, slice user);  /* or NULL */
struct cached_user *cache_entry(struct step *step, slice user); /* created if there is none */

void cache_drop_if_empty(struct step *step, struct cached_user *cached);

/* Caches the location body of the received request, if it has one. Returns whether it is new. */
bool cache_position(struct step *step, struct cached_user *cached);

/* Whether that user has raised the emergency or imminent peril that is in progress. */
bool has_raised_priority(struct step *step, slice user);
size_t count_raising_users(struct step *step);

bool has_alert(struct step *step, slice user);

/* Differs for each position of an outstanding alert, and is 0 if the user has none. */
uint32_t alert_digest(struct step *step, slice user);

#endif
