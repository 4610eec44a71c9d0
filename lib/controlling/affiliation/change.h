/* What a change of affiliation does to the call, and what the device is told
 * (10.1.1.4.6, 12.1.3.4 of Release 19). */
#ifndef MCPTT_CONTROLLING_AFFILIATION_CHANGE_H
#define MCPTT_CONTROLLING_AFFILIATION_CHANGE_H

#include "controlling/records/affiliation.h"

/* The host has changed the group. */
void on_affiliation(struct step *step);
/* The user's published clients become those. With `afresh`, those that stay have started again. */
void set_clients(struct step *step, struct affiliated_user *entry, slice clients, bool afresh);

#endif
