#include "participating/steps/client_leg.h"

#include "participating/records/leg.h"

slice invited_identity(const struct step *step)
{
    return has_option(step, MCPTT_OPTION_LITERAL_ADDRESSING) ? step->user_id : step->public_id;
}

struct leg *open_client_leg(struct step *step, struct call *call, slice to)
{
    struct leg *leg =
        leg_open(step, &call_leg, focus_leg(step, call)->dialog.remote_uri, to, call->identity);
    call_attach(step, call, leg, TO_CLIENT);
    return leg;
}
