/* What the roles share of ambient listening (11.1.6). */
#ifndef MCPTT_PROCEDURE_AMBIENT_H
#define MCPTT_PROCEDURE_AMBIENT_H

#include "decision/step.h"

#define REMOTE_INIT S("remote-init")
#define LOCAL_INIT S("local-init")
#define SILENT_ALERT_LINE "Alert-Info: <file:///dev/null>\r\n"
#define MAY_RELEASE_TAG "+g.3gpp.mcptt.ambient-listening-call-release"
#define MAY_RELEASE_LINE "Feature-Caps: *;" MAY_RELEASE_TAG "\r\n"

/* Whether the caller listens. What does not say "local-init" keeps the callee in the dark. */
static inline bool caller_listens(const struct info *info)
{
    return !slice_equal(info_text(info, I_AMBIENT_TYPE), LOCAL_INIT);
}

/* R_NO_AMBIENT unless the request names its type, and the user may ask for that. */
static inline enum reason check_may_listen(const struct step *step, slice type)
{
    bool may =
        slice_equal(type, REMOTE_INIT)
            ? user_may(step, MCPTT_ALLOW_REMOTE_AMBIENT_LISTENING)
            : slice_equal(type, LOCAL_INIT) && user_may(step, MCPTT_ALLOW_LOCAL_AMBIENT_LISTENING);
    return may ? R_NONE : R_NO_AMBIENT;
}

#endif
