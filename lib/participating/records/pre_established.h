/* A pre-established session (clause 8). */
#ifndef MCPTT_PARTICIPATING_RECORDS_PRE_ESTABLISHED_H
#define MCPTT_PARTICIPATING_RECORDS_PRE_ESTABLISHED_H

#include "agent/leg.h"

/* The state of the participating function's own modification (8.3.2.2). */
enum modification {
    MODIFICATION_NONE,
    MODIFICATION_DUE,
    MODIFICATION_SENT,
    MODIFICATION_STAGES
};

/* The record's key is the user part of the session's URI. */
struct pre_established {
    struct record record;
    uint32_t leg;
    uint32_t call;
    uint32_t timer;
    uint32_t replacing_leg; /* a leg whose cancelled INVITE with Replaces may yet be accepted */
    uint32_t last_refer;    /* a digest, to recognise a retransmission */
    uint32_t modification;  /* enum modification */
    bool privacy;
    bool replaced;           /* the session waits for the client's BYE */
    bool abandoned;          /* the call that our re-INVITE is about has ended */
    bool requests_floor;     /* the session was set up with an implicit floor request (6.4) */
    uint32_t ending_cseq;    /* of the INFO that the Disconnect of ambient listening waits for */
    slice ending_call;       /* the session identity of that call */
    slice asserted_identity; /* header lines */
};

extern const struct record_type pre_established_session;

struct leg *pre_established_leg(struct step *step, const struct pre_established *session);
bool pre_established_is_idle(struct step *step, const struct pre_established *session);
void pre_established_drop(struct step *step, struct pre_established *session);

/* The client has accepted an INVITE with Replaces, and is to end the session (RFC 3891 3). */
void pre_established_replaced(struct step *step, struct pre_established *session);

#endif
