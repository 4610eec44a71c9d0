/* What a role gives the SIP agent to call. */
#ifndef MCPTT_DECISION_ROLE_H
#define MCPTT_DECISION_ROLE_H

#include "session/record.h"

struct leg;
struct step;
struct timer;

/* A role's procedures. What is SIP alone has been done before any of these is called. */
struct role {
    mcptt_role role;
    const struct role_part *leg_part;
    slice events; /* the packages that it notifies of, as a value of Allow-Events */
    /* A request outside any dialog. */
    void (*request)(struct step *);
    /* A request within one, other than ACK, BYE, CANCEL, PRACK or a bare refresh. */
    void (*dialog_request)(struct step *, struct leg *);
    /* A response, or the 408 or 503 that stands for a failed transaction. */
    void (*response)(struct step *, struct leg *);
    /* The peer has cancelled a re-INVITE, which has had its 487. May be NULL. */
    void (*reinvite_cancelled)(struct step *, struct leg *);
    /* An ACK or PRACK has come. May be NULL. */
    void (*acknowledged)(struct step *, struct leg *);
    /* The leg could take a re-INVITE now. May be NULL. */
    void (*idle)(struct step *, struct leg *);
    /* The leg ends, and not because the role has released it. */
    void (*ended)(struct step *, struct leg *);
    /* One of the role's own timers has expired. */
    void (*timer)(struct step *, const struct timer *);
    /* Any other event. False if the role has no such event. */
    bool (*event)(struct step *);
    /* Fills in what a media action says of the leg's call. */
    void (*describe)(struct step *, const struct leg *, mcptt_media *);
};

#endif
