/* What the focus takes a participant's client to believe of the group's state. Requests cross and
 * fail, so it may be either state, or in doubt. A participant is notified until it is right. */
#ifndef MCPTT_CONTROLLING_RECORDS_BELIEF_H
#define MCPTT_CONTROLLING_RECORDS_BELIEF_H

#include <mcptt/base.h>

struct belief {
    bool peril;
    bool emergency;
    bool in_doubt;
};

/* Each comes with the priority that it is about. */
enum belief_event {
    ON_IMPLIED,            /* by the client's request, or by our INVITE or INFO */
    ON_DECLARED,           /* the client's own emergency is granted */
    ON_CANCELLED,          /* the client's own cancellation is */
    ON_MESSAGE_SENT,       /* which the client may take before the re-INVITE that is due */
    ON_NOTIFICATION_SENT,  /* until it is confirmed, the client may believe the old state or the new
                            */
    ON_NOTIFICATION_TAKEN, /* the re-INVITE has its 2xx; or the focus gives up */
    ON_NOTIFICATION_MISSED, /* the leg is busy, a request has failed, or its Resource-Priority is
                               wrong */
    ON_INVITE_FAILED,       /* which undoes what that INVITE had said */
    BELIEF_EVENTS
};

void belief_feed(struct belief *belief, enum belief_event event, mcptt_priority about);

/* Whether the client is known to believe just that. */
bool belief_is_right(struct belief belief, mcptt_priority priority);

/* That of a client who has heard nothing. */
#define NO_BELIEF ((struct belief){0})

#endif
