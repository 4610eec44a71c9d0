/* Timers. The host runs them; the session remembers each, with its deadline. */
#ifndef MCPTT_DECISION_TIMER_H
#define MCPTT_DECISION_TIMER_H

#include "decision/step.h"

/* Stored in saved sessions: add to the end. */
enum timer_name {
    TIMER_SESSION_REFRESH,
    TIMER_SESSION_EXPIRY,
    TIMER_RETRY,  /* RFC 3261 14.1 */
    TIMER_CANCEL, /* RFC 3261 9.1: the wait for the 487 */
    TIMER_TNG1,
    TIMER_TNG2,
    TIMER_TNG3,
    TIMER_REPLACED,     /* the wait for the BYE of a replaced session */
    TIMER_CONFIRMATION, /* a client's wait for an INFO, a receipt or a Connect */
    TIMER_SUBSCRIPTION_REFRESH,
    TIMER_SUBSCRIPTION_EXPIRY,
    TIMER_STATUS_RETRY,
    TIMER_STATUS_CHECK,
    TIMER_REGISTRATION, /* its renewal at a client, and its end at a server */
    TIMER_SETTINGS,     /* likewise */
    TIMER_PUBLICATION,  /* of an affiliation: the wait for its outcome, or for another try */
    TIMER_LOCATION,     /* until the next report may go */
    TIMER_PAIR,         /* how long a private emergency that nobody cancels is remembered */
    TIMER_OTHER_PARTY,  /* the wait for the other party's 200 in a private call */
    TIMER_NOT_SELECTED, /* 11.1.1.4.2: the wait for the 487 of a callee who was not first */
    TIMER_COUNT
};

/* 64 times T1: how long SIP waits for anything. */
enum {
    TRANSACTION_MS = 32000
};

struct timer {
    struct record record;
    uint32_t name;
    uint32_t owner; /* a record */
    uint64_t deadline_ms;
};

/* `slot`, in the owner, holds the id of the running timer, or 0. Starting stops the one there. */
void timer_start(struct step *step, uint32_t *slot, enum timer_name name, const void *owner,
                 uint64_t duration_ms);
void timer_stop(struct step *step, uint32_t *slot);

/* Ends the timer that has expired, and returns it; NULL if it was not running. Its owner clears
 * the slot. */
const struct timer *timer_take(struct step *step, uint32_t id);

/* The time that a running timer has left. */
uint64_t timer_left_ms(struct step *step, uint32_t id);

void timers_resume(struct step *step);

static inline uint64_t seconds(uint32_t count)
{
    return count * UINT64_C(1000);
}

#endif
