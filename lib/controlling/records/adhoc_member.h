/* The members of an ad hoc group, which lasts as long as its call. */
#ifndef MCPTT_CONTROLLING_RECORDS_ADHOC_MEMBER_H
#define MCPTT_CONTROLLING_RECORDS_ADHOC_MEMBER_H

#include "decision/step.h"

struct adhoc_member {
    struct record record;
    slice user;
    bool by_criteria; /* and not named in a list */
    bool is_removed;  /* by name, so that no criteria bring them back */
};

extern const struct record_type adhoc_member_type;

struct adhoc_member *adhoc_member_find(struct step *step, slice user); /* or NULL */
struct adhoc_member *adhoc_member_entry(struct step *step, slice user);
bool is_adhoc_member(struct step *step, slice user);

#endif
