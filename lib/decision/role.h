/* What a role gives the SIP agent to call. */
#ifndef MCPTT_DECISION_ROLE_H
#define MCPTT_DECISION_ROLE_H

#include "decision/reason.h"
#include "session/record.h"
#include "sip/header.h"

struct draft;
struct leg;
struct step;
struct timer;

/* A role's procedures. What is SIP alone has been done before any of these is called. */
struct role {
    mcptt_role role;
    const struct role_part *leg_part;
    slice events; /* the packages that it notifies of, as a value of Allow-Events */
    /* Before each event. May be NULL. */
    void (*begin)(struct step *);
    /* Why a client may not send the message, on that leg or on none. If NULL, it never may. */
    enum reason (*check_client)(struct step *, const struct leg *);
    /* Whether a client is at the leg's other end; or with NULL, whether the message looks like a
     * client's. If NULL, it never is. */
    bool (*faces_client)(struct step *, const struct leg *);
    /* The route set of the leg's first request. If NULL, it is that of originating_route(). */
    slice (*preloaded_route)(struct step *, const struct leg *, enum method);
    /* A request outside any dialog. */
    void (*request)(struct step *);
    /* A request within one, other than ACK, BYE, CANCEL, PRACK or a bare refresh. */
    void (*dialog_request)(struct step *, struct leg *);
    /* A response, or the 408 or 503 that stands for a failed transaction. */
    void (*response)(struct step *, struct leg *);
    /* The same, if it is final, for a request that has a record of this type in place of a leg.
     * Both may be NULL. */
    const struct record_type *delivery_type;
    void (*delivery_ended)(struct step *, void *);
    /* A 2xx has crossed the CANCEL of a leg that the role has released. May be NULL. */
    void (*answered_late)(struct step *, const struct leg *);
    /* The peer has cancelled a re-INVITE, which has had its 487. May be NULL. */
    void (*reinvite_cancelled)(struct step *, struct leg *);
    /* An ACK or PRACK has come. May be NULL. */
    void (*acknowledged)(struct step *, struct leg *);
    /* The leg could take a re-INVITE now. May be NULL. */
    void (*idle)(struct step *, struct leg *);
    /* Adds to a BYE or CANCEL that is about to go out on the leg. May be NULL. */
    void (*fill_release)(struct step *, const struct leg *, enum method, struct draft *);
    /* The leg ends, and not because the role has released it. */
    void (*ended)(struct step *, struct leg *);
    /* One of the role's own timers has expired. */
    void (*timer)(struct step *, const struct timer *);
    /* Any other event. False if the role has no such event. */
    bool (*event)(struct step *);
    /* The event has been dealt with, and the step has follow-ups. May be NULL. */
    void (*follow_up)(struct step *);
    /* Of the leg's call. Each of its requests and media actions has it. */
    mcptt_priority (*priority)(struct step *, const struct leg *);
    /* Fills in what else a media action says of the leg's call. */
    void (*describe)(struct step *, const struct leg *, mcptt_media *);
};

#endif
