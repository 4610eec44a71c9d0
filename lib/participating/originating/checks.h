/* Whether a served user may have the call that they ask for. */
#ifndef MCPTT_PARTICIPATING_ORIGINATING_CHECKS_H
#define MCPTT_PARTICIPATING_ORIGINATING_CHECKS_H

#include "participating/records/identity_mapping.h"

/* What a client asks for, by INVITE or by REFER. */
struct call_request {
    const mcptt_message *message;
    mcptt_call_type type;
    slice target; /* the group, or the user to call */
    const struct mapping *rejoins;
    bool by_refer;
};

/* From the user's permissions on. If it passes those, a call in which they are listened to ends. */
enum reason check_call_request(struct step *step, const struct call_request *request,
                               const struct sdp *offer);
/* A chat join, or an authorised priority call, affiliates a member who is not. */
bool request_affiliates(struct step *step, const struct call_request *request);
bool has_group_alert(const struct call_request *request);
/* Of a first-to-answer call, as words (11.1.1.3.1.1 step 15a). */
slice allowed_callees(struct step *step, const struct call_request *request);

#endif
