#include "controlling/records/notified_state.h"

/* What happens to the priority that the event is about. */
enum effect {
    STAYS,
    ADDED,
    REMOVED,
    ALONE /* it replaces the other priority */
};

enum uncertainty {
    AS_BEFORE,
    ENDS,
    BEGINS,
    BEGINS_IF_NEW, /* if the client did not have that priority yet */
    BEGINS_IF_ANY  /* if the client has any priority */
};

/* clang-format off */
static const struct {
    enum effect effect;
    enum uncertainty uncertainty;
} transitions[NOTIFICATION_EVENTS] = {
    [ON_IMPLIED]           = {ADDED,   AS_BEFORE},
    [ON_DECLARED]          = {ALONE,   AS_BEFORE},
    [ON_CANCELLED]         = {REMOVED, AS_BEFORE},
    [ON_MESSAGE_SENT]      = {ADDED,   BEGINS_IF_NEW},
    [ON_REINVITE_SENT]     = {ADDED,   BEGINS},
    [ON_REINVITE_ACCEPTED] = {ALONE,   ENDS},
    [ON_REINVITE_NEEDED]   = {STAYS,   BEGINS},
    [ON_INVITE_FAILED]     = {STAYS,   BEGINS_IF_ANY},
};
/* clang-format on */

void notified_state_update(struct notified_state *notified, enum notification_event event,
                           mcptt_priority about)
{
    enum effect effect = transitions[event].effect;
    enum uncertainty uncertainty = transitions[event].uncertainty;
    bool of_emergency = about == MCPTT_PRIORITY_EMERGENCY;
    bool of_peril = about == MCPTT_PRIORITY_IMMINENT_PERIL;
    bool is_new = (of_emergency && !notified->emergency) || (of_peril && !notified->peril);
    if (uncertainty == ENDS)
        notified->is_uncertain = false;
    else if (uncertainty == BEGINS || (uncertainty == BEGINS_IF_NEW && is_new) ||
             (uncertainty == BEGINS_IF_ANY && (notified->peril || notified->emergency)))
        notified->is_uncertain = true;
    if (effect == ALONE)
        notified->peril = notified->emergency = false;
    if (of_emergency && effect != STAYS)
        notified->emergency = effect != REMOVED;
    if (of_peril && effect != STAYS)
        notified->peril = effect != REMOVED;
}

bool notified_state_matches(struct notified_state notified, mcptt_priority priority)
{
    if (notified.is_uncertain)
        return false;
    /* A client ends its imminent peril when it is notified of an emergency. */
    if (priority == MCPTT_PRIORITY_EMERGENCY)
        return notified.emergency;
    return !notified.emergency && notified.peril == (priority == MCPTT_PRIORITY_IMMINENT_PERIL);
}
