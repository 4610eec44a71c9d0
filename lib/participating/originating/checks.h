/* Whether a served user may have the call that they ask for. */
#ifndef MCPTT_PARTICIPATING_ORIGINATING_CHECKS_H
#define MCPTT_PARTICIPATING_ORIGINATING_CHECKS_H

#include "participating/records/identity_mapping.h"

/* What a client asks for, by INVITE or by REFER. */
struct call_request {
    const mcptt_message *message; /* the INVITE, or the headers and body of the REFER's target */
    mcptt_call_type type;
    slice target; /* the group, or the user to call */
    const struct mapping *rejoins;
    bool by_refer;
};

/* Runs the checks of the request's clause. If the request passes the user's permissions, a call in
 * which the user is listened to ends. */
enum reason check_call_request(struct step *step, const struct call_request *request,
                               const struct sdp *offer);
/* A chat join, or an authorised priority call, affiliates a member who is not affiliated. */
bool request_affiliates(struct step *step, const struct call_request *request);
/* Whether the request raises a group's alert, and 6.3.2.1.8.2 authorises that. */
bool has_authorised_alert(struct step *step, const struct call_request *request);
/* The message whose resource list names the callees. A list in the body of a REFER's entry comes
 * before the REFER's own (6.3.2.1.4 step 13). */
const mcptt_message *holder_of_list(const struct step *step, const struct call_request *request);
slice requested_callees(struct step *step, const struct call_request *request);
/* The callees of a first-to-answer call whom the user may call, as words (11.1.1.3.1.1 step 15a).
 */
slice allowed_callees(struct step *step, const struct call_request *request);

static inline bool is_to_alias(const struct call_request *request)
{
    return info_is(&request->message->info, I_CALL_TO_ALIAS, true);
}

#endif
