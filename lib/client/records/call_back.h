/* Who has asked whom for a call-back (11.1.5). */
#ifndef MCPTT_CLIENT_RECORDS_CALL_BACK_H
#define MCPTT_CLIENT_RECORDS_CALL_BACK_H

#include "decision/step.h"

struct call_back {
    struct record record;
    uint32_t asked; /* mcptt_call_back: of this user's request */
    uint32_t owed;  /* mcptt_urgency: of the other's */
};

struct call_back *call_back_find(struct store *store, slice user); /* or NULL */
/* NULL if there are too many. */
struct call_back *call_back_entry(struct step *step, slice user);
/* Forgets a record that holds nothing. */
void call_back_tidy(struct step *step, struct call_back *entry);

#endif
