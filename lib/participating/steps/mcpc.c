#include "participating/steps/mcpc.h"

#include "agent/media.h"

static mcptt_media *tell_client(struct step *step, struct leg *leg, mcptt_media_op op)
{
    mcptt_media *media = media_action(step, leg, op);
    media->warning_text = keep(step, warning_text(view_warning(step->sip)));
    return media;
}

void connect_client(struct step *step, const struct call *call, bool unconfirmed)
{
    tell_client(step, client_leg(step, call), MCPTT_MEDIA_CONNECT)->unconfirmed = unconfirmed;
}

void disconnect_client(struct step *step, struct leg *leg)
{
    tell_client(step, leg, MCPTT_MEDIA_DISCONNECT);
}
