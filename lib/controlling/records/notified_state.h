/* The group's state as it was last notified to a participant. Requests cross and fail, so the
 * client may have both priorities, or its state may be uncertain. The participant gets re-INVITEs
 * until this matches the group's state. */
#ifndef MCPTT_CONTROLLING_RECORDS_NOTIFIED_STATE_H
#define MCPTT_CONTROLLING_RECORDS_NOTIFIED_STATE_H

#include <mcptt/base.h>

struct notified_state {
    bool peril;
    bool emergency;
    bool is_uncertain;
};

/* Each event comes with the priority that it is about. */
enum notification_event {
    ON_IMPLIED,           /* the client's request, or our INVITE or INFO, has that priority */
    ON_DECLARED,          /* the client's own emergency is granted */
    ON_CANCELLED,         /* the client's own cancellation is granted */
    ON_MESSAGE_SENT,      /* the MESSAGE may arrive before a re-INVITE that is due */
    ON_REINVITE_SENT,     /* until its 2xx, the client may have the old state or the new */
    ON_REINVITE_ACCEPTED, /* the re-INVITE has its 2xx, or the focus gives up */
    ON_REINVITE_NEEDED,   /* the leg is busy, a request has failed, or a priority is wrong */
    ON_INVITE_FAILED,     /* the client has not read the invitation's indicators */
    NOTIFICATION_EVENTS
};

void notified_state_update(struct notified_state *notified, enum notification_event event,
                           mcptt_priority about);

/* Whether the client certainly has that state, and no other. */
bool notified_state_matches(struct notified_state notified, mcptt_priority priority);

#define NOTHING_NOTIFIED ((struct notified_state){0})

#endif
