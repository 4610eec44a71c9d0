#include "controlling/records/notified_state.h"

/* What happens to the priority that the event is about. */
enum held {
    STAYS,
    ADDED,
    REMOVED,
    ALONE /* it replaces what was believed */
};

enum doubt {
    AS_BEFORE,
    ENDS,
    BEGINS,
    BEGINS_IF_NEW, /* the client did not believe that priority yet */
    BEGINS_IF_ANY  /* the client believes any */
};

/* clang-format off */
static const struct {
    enum held held;
    enum doubt doubt;
} transitions[NOTIFICATION_EVENTS] = {
    [ON_IMPLIED]             = {ADDED,   AS_BEFORE},
    [ON_DECLARED]            = {ALONE,   AS_BEFORE},
    [ON_CANCELLED]           = {REMOVED, AS_BEFORE},
    [ON_MESSAGE_SENT]        = {ADDED,   BEGINS_IF_NEW},
    [ON_REINVITE_SENT]   = {ADDED,   BEGINS},
    [ON_REINVITE_ACCEPTED]  = {ALONE,   ENDS},
    [ON_REINVITE_NEEDED] = {STAYS,   BEGINS},
    [ON_INVITE_FAILED]       = {STAYS,   BEGINS_IF_ANY},
};
/* clang-format on */

void notified_state_update(struct notified_state *notified, enum notification_event event,
                           mcptt_priority about)
{
    enum held held = transitions[event].held;
    enum doubt doubt = transitions[event].doubt;
    bool of_emergency = about == MCPTT_PRIORITY_EMERGENCY;
    bool of_peril = about == MCPTT_PRIORITY_IMMINENT_PERIL;
    bool is_new = (of_emergency && !notified->emergency) || (of_peril && !notified->peril);
    if (doubt == ENDS)
        notified->is_uncertain = false;
    else if (doubt == BEGINS || (doubt == BEGINS_IF_NEW && is_new) ||
             (doubt == BEGINS_IF_ANY && (notified->peril || notified->emergency)))
        notified->is_uncertain = true;
    if (held == ALONE)
        notified->peril = notified->emergency = false;
    if (of_emergency && held != STAYS)
        notified->emergency = held != REMOVED;
    if (of_peril && held != STAYS)
        notified->peril = held != REMOVED;
}

bool notified_state_matches(struct notified_state notified, mcptt_priority priority)
{
    if (notified.is_uncertain)
        return false;
    /* Word of an emergency ends a peril at the client. */
    if (priority == MCPTT_PRIORITY_EMERGENCY)
        return notified.emergency;
    return !notified.emergency && notified.peril == (priority == MCPTT_PRIORITY_IMMINENT_PERIL);
}
