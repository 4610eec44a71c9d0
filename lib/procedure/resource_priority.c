#include "procedure/resource_priority.h"

mcptt_priority priority_claimed_by(const struct step *step, const struct sip_view *request)
{
    if (!has_header(request, H_RESOURCE_PRIORITY))
        return MCPTT_PRIORITY_NORMAL;

    const slice *values = step->settings.priority;
    for (mcptt_priority priority = MCPTT_PRIORITY_EMERGENCY; priority != MCPTT_PRIORITY_NORMAL;
         priority--) {
        /* A value that a lower priority shares claims no more than that one. */
        bool shared = slice_same(values[priority], values[priority - 1]) ||
                      slice_same(values[priority], values[0]);
        if (values[priority].size && !shared &&
            header_has(request, H_RESOURCE_PRIORITY, values[priority]))
            return priority;
    }
    return MCPTT_PRIORITY_NORMAL;
}
