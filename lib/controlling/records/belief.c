#include "controlling/records/belief.h"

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
} transitions[BELIEF_EVENTS] = {
    [ON_IMPLIED]             = {ADDED,   AS_BEFORE},
    [ON_DECLARED]            = {ALONE,   AS_BEFORE},
    [ON_CANCELLED]           = {REMOVED, AS_BEFORE},
    [ON_MESSAGE_SENT]        = {ADDED,   BEGINS_IF_NEW},
    [ON_NOTIFICATION_SENT]   = {ADDED,   BEGINS},
    [ON_NOTIFICATION_TAKEN]  = {ALONE,   ENDS},
    [ON_NOTIFICATION_MISSED] = {STAYS,   BEGINS},
    [ON_INVITE_FAILED]       = {STAYS,   BEGINS_IF_ANY},
};
/* clang-format on */

void belief_feed(struct belief *belief, enum belief_event event, mcptt_priority about)
{
    enum held held = transitions[event].held;
    enum doubt doubt = transitions[event].doubt;
    bool of_emergency = about == MCPTT_PRIORITY_EMERGENCY;
    bool of_peril = about == MCPTT_PRIORITY_IMMINENT_PERIL;
    bool is_new = (of_emergency && !belief->emergency) || (of_peril && !belief->peril);
    if (doubt == ENDS)
        belief->in_doubt = false;
    else if (doubt == BEGINS || (doubt == BEGINS_IF_NEW && is_new) ||
             (doubt == BEGINS_IF_ANY && (belief->peril || belief->emergency)))
        belief->in_doubt = true;
    if (held == ALONE)
        belief->peril = belief->emergency = false;
    if (of_emergency && held != STAYS)
        belief->emergency = held != REMOVED;
    if (of_peril && held != STAYS)
        belief->peril = held != REMOVED;
}

bool belief_is_right(struct belief belief, mcptt_priority priority)
{
    if (belief.in_doubt)
        return false;
    /* Word of an emergency ends a peril at the client. */
    if (priority == MCPTT_PRIORITY_EMERGENCY)
        return belief.emergency;
    return !belief.emergency && belief.peril == (priority == MCPTT_PRIORITY_IMMINENT_PERIL);
}
