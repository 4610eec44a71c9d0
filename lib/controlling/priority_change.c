#include "controlling/priority_change.h"

#include "controlling/emergency.h"
#include "controlling/imminent_peril.h"

size_t apply_change(struct step *step, const struct sender *sender, struct leg *leg,
                    enum requested_change change, bool notify_others)
{
    switch (change) {
    case DECLARE_EMERGENCY:
        return declare_emergency(step, sender, leg, notify_others);
    case DECLARE_PERIL:
        return declare_imminent_peril(step, sender, leg, notify_others);
    case CANCEL_EMERGENCY:
        return cancel_emergency(step, sender, leg);
    case CANCEL_PERIL:
        return cancel_imminent_peril(step, sender, leg);
    default:
        conclude(step, MCPTT_VERDICT_ACCEPT, R_UNCHANGED);
        return 0;
    }
}
