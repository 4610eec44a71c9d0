/* What the focus takes a participant's client to believe of the group's state. Requests cross and
 * fail, so it may be either state, or in doubt. A participant is notified until it is right. */
#ifndef MCPTT_CONTROLLING_RECORDS_NOTIFIED_STATE_H
#define MCPTT_CONTROLLING_RECORDS_NOTIFIED_STATE_H

#include <mcptt/base.h>

struct notified_state {
    bool peril;
    bool emergency;
    bool is_uncertain;
};

/* Each comes with the priority that it is about. */
enum notification_event {
    ON_IMPLIED,           /* by the client's request, or by our INVITE or INFO */
    ON_DECLARED,          /* the client's own emergency is granted */
    ON_CANCELLED,         /* the client's own cancellation is */
    ON_MESSAGE_SENT,      /* which the client may take before the re-INVITE that is due */
    ON_REINVITE_SENT,     /* until it is confirmed, the client may believe the old state or the new
                           */
    ON_REINVITE_ACCEPTED, /* the re-INVITE has its 2xx; or the focus gives up */
    ON_REINVITE_NEEDED,   /* the leg is busy, a request has failed, or its Resource-Priority is
                                 wrong */
    ON_INVITE_FAILED,     /* which undoes what that INVITE had said */
    NOTIFICATION_EVENTS
};

void notified_state_update(struct notified_state *notified, enum notification_event event,
                           mcptt_priority about);

/* Whether the client is known to believe just that. */
bool notified_state_matches(struct notified_state notified, mcptt_priority priority);

/* That of a client who has heard nothing. */
#define NOTHING_NOTIFIED ((struct notified_state){0})

#endif
