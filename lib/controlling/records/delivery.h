/* Status MESSAGEs have no order, and may be lost. So the focus remembers what each one says until
 * its response, and what a member has missed until they can be told. */
#ifndef MCPTT_CONTROLLING_RECORDS_DELIVERY_H
#define MCPTT_CONTROLLING_RECORDS_DELIVERY_H

#include "decision/step.h"

/* What a member is told of, or is to be. */
struct subjects {
    bool emergency;
    bool peril;
    slice alerts; /* the users whose alerts, with LF between them */
};

/* A MESSAGE that waits for its response, or an INVITE that was given up on its way. */
struct delivery {
    struct record record;
    slice member;
    struct subjects subjects; /* with one alert at most */
    uint32_t priority;        /* mcptt_priority: the state when it was sent */
    uint32_t alert_digest;
    uint32_t failures; /* of the attempts before it */
    uint32_t timer;    /* of an INVITE: until it can no longer arrive */
};

struct missed {
    struct record record;
    slice member;
    struct subjects subjects;
    struct subjects on_return; /* what may end while they are not affiliated */
    uint32_t failures;
    uint32_t timer; /* without one it waits for a sign of the member */
};

extern const struct record_type delivery_type, missed_type;

static inline bool has_subjects(struct subjects subjects)
{
    return subjects.emergency || subjects.peril || subjects.alerts.size;
}

bool has_alert_of(struct subjects subjects, slice user);
void add_subjects(struct step *step, struct subjects *to, struct subjects more);
struct subjects without_subjects(struct step *step, struct subjects all, struct subjects some);

void delivery_drop(struct step *step, struct delivery *delivery);

struct missed *missed_by(struct step *step, slice member); /* or NULL */

/* Adds to what the member has missed. */
struct missed *note_missed(struct step *step, slice member, struct subjects subjects);

/* Adds to what they are to be told when they next affiliate. */
void note_away(struct step *step, slice member, struct subjects subjects);
/* Takes off what a MESSAGE is about to tell them. */
void note_told(struct step *step, slice member, struct subjects told);
/* Forgets a record that holds nothing. */
void missed_tidy(struct step *step, struct missed *missed);

void missed_drop(struct step *step, struct missed *missed);

#endif
