/* A participant: a call leg whose name is that of their device. */
#ifndef MCPTT_CONTROLLING_RECORDS_PARTICIPANT_H
#define MCPTT_CONTROLLING_RECORDS_PARTICIPANT_H

#include "agent/leg.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/notified_state.h"

/* The parts of a request that the INFO of 6.3.3.1.18 will refuse, after the ACK. */
struct pending_info {
    bool alert;
    bool alert_cancellation;
    bool peril;
};

struct participant {
    bool joined;
    bool required;
    bool receive_only;
    bool has_rung;   /* a 180 shows that the client has read the invitation */
    bool correcting; /* 6.3.3.1.8: the 183 is out, and the UPDATE is due */
    struct notified_state notified;
    struct pending_info pending_info;
    bool info_under_way;
    bool is_not_selected; /* another callee has answered first */
    /* Our latest INVITE or re-INVITE with the group's state. */
    struct {
        uint32_t priority; /* mcptt_priority */
        uint32_t failures;
        bool overtaken;        /* a later emergency or imminent peril has begun since */
        slice alert_of;        /* the user whose alert it raises or cancels */
        uint32_t alert_digest; /* that alert as it was sent; see alert_digest() */
    } reinvite;
};

static inline struct participant *participant_on(const struct leg *leg)
{
    return role_part_of(leg);
}

static inline bool has_pending_info(const struct leg *leg)
{
    const struct pending_info *pending_info = &participant_on(leg)->pending_info;
    return pending_info->alert || pending_info->alert_cancellation || pending_info->peril;
}

static inline void update_notified_state(struct leg *leg, enum notification_event event,
                                         mcptt_priority about)
{
    notified_state_update(&participant_on(leg)->notified, event, about);
}

static inline slice device_on(const struct leg *leg)
{
    return text_of(leg, BY_NAME);
}

static inline slice user_on(const struct leg *leg)
{
    return user_of(device_on(leg));
}

struct leg *leg_of_device(struct step *step, slice device); /* or NULL */
/* If the user has several legs, the first that has joined. */
struct leg *leg_of_user(struct step *step, slice user);

/* Whether the user has another leg, which may yet answer for them. */
bool has_other_device(struct step *step, const struct leg *leg);
/* Whether a user who has raised the emergency or imminent peril is a participant, on a leg other
 * than that one. */
bool has_priority_originator(struct step *step, uint32_t other_than);

#endif
