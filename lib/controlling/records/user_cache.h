/* The cache of the users who are in an emergency or imminent peril, or have an alert
 * outstanding. */
#ifndef MCPTT_CONTROLLING_RECORDS_USER_CACHE_H
#define MCPTT_CONTROLLING_RECORDS_USER_CACHE_H

#include "decision/step.h"

/* What one user has raised.  */
struct cached_user {
    struct record record;
    slice user;
    bool emergency;
    bool imminent_peril;
    bool alert;
    slice location;
};

extern const struct record_type cached_user_type;

struct cached_user *cache_find(struct step *step, slice user);  /* or NULL */
struct cached_user *cache_entry(struct step *step, slice user); /* new if need be */

/* Forgets a user who has nothing raised. */
void cache_tidy(struct step *step, struct cached_user *cached);

#endif
