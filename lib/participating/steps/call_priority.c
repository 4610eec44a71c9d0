#include "participating/steps/call_priority.h"

#include "agent/media.h"
#include "procedure/indicators.h"
#include "procedure/resource_priority.h"

mcptt_priority priority_if_granted(struct step *step, const struct call *call, bool from_focus)
{
    mcptt_priority priority = priority_after(step->info, (mcptt_priority)call->priority);
    /* As in 6.3.3.1.8, the focus may raise the priority by Resource-Priority alone. */
    return from_focus && !has_indicator(step->info)
               ? higher_priority(priority, requested_priority(step))
               : priority;
}

void change_priority(struct step *step, struct call *call, mcptt_priority priority)
{
    if (call->priority == priority)
        return;
    call->priority = priority;
    struct leg *legs[] = {focus_leg(step, call), client_leg(step, call)};
    for (size_t i = 0; i < COUNT_OF(legs); i++)
        if (legs[i]->media.stage == MEDIA_STARTED)
            media_action(step, legs[i], MCPTT_MEDIA_UPDATE);
}
