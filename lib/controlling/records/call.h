/* The call, of which the controlling function is the focus. */
#ifndef MCPTT_CONTROLLING_RECORDS_CALL_H
#define MCPTT_CONTROLLING_RECORDS_CALL_H

#include "decision/step.h"

/* The call. Its key is that of the session identity. */
struct focus {
    struct record record;
    uint32_t type; /* mcptt_call_type */
    bool broadcast;
    slice identity;
    slice initiator;
    slice callee; /* of a private call; of a first-to-answer call, once one has answered */
    slice adhoc_group;
    slice preconfigured_group; /* whose keys protect an ad hoc call, if its caller has asked */
    slice criteria;            /* that an ad hoc call was set up with, or has been given since */
    bool caller_listens;       /* in ambient listening */
    slice offer;               /* the initiator's SDP offer, or a private callee's answer to it */
    slice referrer;            /* the initiator's public identity */
    slice initiator_client;    /* if their device has a name of its own */
    bool privacy;              /* the initiator has asked that `referrer` be withheld */
    uint32_t joined;           /* legs that have been answered */
    uint32_t joining;          /* legs that wait for an answer, the caller's too */
    uint32_t tng3;
    slice
        cancelled_by;  /* the user who has cancelled the latest priority, for deferred re-INVITEs */
    bool had_priority; /* an emergency or imminent peril has ended during the call */
    /* From the INVITE that started a prearranged call, for late entry. */
    slice answer_mode;
    slice priv_answer_mode;
    slice initiator_info; /* the mcptt-info body without any access token */
    /* While the caller waits. */
    uint32_t caller;  /* a leg */
    uint32_t answers; /* the local counter of 200s from invited members */
    uint32_t required_pending;
    uint32_t tng1;
    bool required_absent;
    bool some_not_invited;
    bool has_rung;    /* the caller of a first-to-answer call has been told so */
    uint32_t failure; /* the status for the caller if no member answers */
    slice failure_warning;
    slice member_warnings; /* the Warning values of the responses so far, each followed by LF */
};

extern const struct record_type focus_type;

struct focus *current_call(struct step *step); /* or NULL */
struct focus *focus_new(struct step *step, mcptt_call_type type, slice initiator);
slice group_id(const struct step *step);   /* empty for a call without a group document */
slice call_group(const struct step *step); /* the same, or the ad hoc group */
slice focus_address(struct step *step);    /* the function's public service identity */
const char *set_up_clause(const struct focus *call);
bool is_full(struct step *step, const struct focus *call);
bool has_room_in_call(struct step *step, const struct focus *call);

/* As focus_address(), but empty if the host has configured none. */
slice configured_focus_address(struct step *step);
slice initiator_device(struct step *step, const struct focus *call);

#endif
