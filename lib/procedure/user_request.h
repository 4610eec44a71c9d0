/* What the roles share of the requests by MESSAGE (10.1.4, 10.1.5, 11.1.5 and 11.1.7). */
#ifndef MCPTT_PROCEDURE_USER_REQUEST_H
#define MCPTT_PROCEDURE_USER_REQUEST_H

#include "decision/step.h"
#include "message/user_request.h"

enum request_party {
    REQUESTER,
    RECIPIENT,
    ORIGINATING_FUNCTION,
    TERMINATING_FUNCTION,
    CONTROLLING_FUNCTION,
    REQUEST_PARTIES
};

void enter_user_request_clause(struct step *step, mcptt_user_request request,
                               enum request_party party);

/* Whether the step's user may ask that of `recipient`. */
enum reason check_may_ask(struct step *step, mcptt_user_request request, slice recipient);

/* The element that says whether it has succeeded, or NULL if its response has none. */
const char *outcome_element(mcptt_user_request request);

static inline mcptt_call_type service_of_request(mcptt_user_request request)
{
    return is_about_group(request) ? MCPTT_CALL_PREARRANGED : MCPTT_CALL_PRIVATE;
}

#endif
