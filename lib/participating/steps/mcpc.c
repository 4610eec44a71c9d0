#include "participating/steps/mcpc.h"

#include "agent/media.h"

static mcptt_media *tell_client(struct step *step, struct leg *leg, mcptt_media_op op)
{
    mcptt_media *media = media_action(step, leg, op);
    media->warning_text = keep(step, warning_text(view_warning(step->sip)));
    media->key_management = NULL; /* the client's own */
    return media;
}

void connect_client(struct step *step, const struct call *call, bool unconfirmed)
{
    mcptt_media *connect = tell_client(step, client_leg(step, call), MCPTT_MEDIA_CONNECT);
    connect->unconfirmed = unconfirmed;
    connect->key_management = keep(step, call->key);
}

mcptt_media *disconnect_client(struct step *step, struct leg *leg)
{
    return tell_client(step, leg, MCPTT_MEDIA_DISCONNECT);
}
