#include "procedure/session_identity.h"

#include "message/route.h"

slice new_session_key(struct step *step)
{
    return new_identifier(step, S(SESSION_KEY_PREFIX), 2);
}

slice session_identity(struct step *step, slice key, slice parameters)
{
    struct buffer uri =
        buffer_new(step->arena, key.size + step->settings.contact.size + parameters.size + 16);
    put_between(&uri, S("sip:"), key, S("@"));
    put_between(&uri, step->settings.contact, S(";gr"), parameters);
    return buffer_finish(&uri);
}
