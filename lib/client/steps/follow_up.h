/* A request of the user that was lost with its call, and not refused, is made again in another way
 * at the end of the decision. */
#ifndef MCPTT_CLIENT_STEPS_FOLLOW_UP_H
#define MCPTT_CLIENT_STEPS_FOLLOW_UP_H

#include "client/records/call.h"

struct follow_up {
    mcptt_call_type type;
    slice target;
    struct priority_request request;
    bool alert_alone; /* only the alert is sent, by MESSAGE, and not the emergency */
    struct user_choices choices;
    slice key;
};

/* An emergency or imminent peril gets a call of its own, and a cancellation a MESSAGE. */
void follow_up_request(struct step *step, const struct client_call *call,
                       struct priority_request request);

/* Sends by MESSAGE only the alert that the request raises or cancels, if there is such an alert. */
void follow_up_alert(struct step *step, const struct client_call *call,
                     struct priority_request request);

#endif
