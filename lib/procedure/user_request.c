#include "procedure/user_request.h"

#include "procedure/identity.h"

static const struct {
    const char *clauses[REQUEST_PARTIES];
    enum mcptt_may permission;
    enum reason refusal;
    const char *outcome;
} services[] = {
    [MCPTT_REQUEST_PRIVATE_CALL] = {{"11.1.7.2.1", "11.1.7.2.2", "11.1.7.3.1", "11.1.7.3.2",
                                     "11.1.7.4"},
                                    MCPTT_MAY_REQUEST_PRIVATE_CALL,
                                    R_NO_REMOTE_PRIVATE_CALL,
                                    "remotely-initiated-call-outcome"},
    [MCPTT_REQUEST_GROUP_CALL] = {{"10.1.5.2.1", "10.1.5.2.2", "10.1.5.3.1", "10.1.5.3.2",
                                   "10.1.5.4"},
                                  MCPTT_MAY_REQUEST_GROUP_CALL,
                                  R_NO_REMOTE_GROUP_CALL,
                                  "remotely-initiated-call-outcome"},
    [MCPTT_REQUEST_CALL_BACK] = {{"11.1.5.2.1", "11.1.5.2.2", "11.1.5.3.1", "11.1.5.3.2",
                                  "11.1.5.4"},
                                 MCPTT_MAY_REQUEST_CALL_BACK,
                                 R_NO_CALL_BACK},
    [MCPTT_REQUEST_CALL_BACK_CANCEL] = {{"11.1.5.2.1", "11.1.5.2.2", "11.1.5.3.1", "11.1.5.3.2",
                                         "11.1.5.4"},
                                        MCPTT_MAY_CANCEL_CALL_BACK,
                                        R_NO_CALL_BACK_CANCEL},
    [MCPTT_REQUEST_GROUP_SELECTION] = {{"10.1.4.2.1", "10.1.4.2.2", "10.1.4.3.1", "10.1.4.3.2",
                                        "10.1.4.4"},
                                       .refusal = R_NO_GROUP_SELECTION,
                                       .outcome = "selected-group-change-outcome"},
};

void enter_user_request_clause(struct step *step, mcptt_user_request request,
                               enum request_party party)
{
    enter(step, services[request].clauses[party]);
}

enum reason check_may_ask(struct step *step, mcptt_user_request request, slice recipient)
{
    const char *const *listed = step->user.group_selection_users;
    bool may = request == MCPTT_REQUEST_GROUP_SELECTION
                   ? listed && list_allows(step, listed, recipient)
                   : step->user.may & services[request].permission;
    return may ? R_NONE : services[request].refusal;
}

const char *outcome_element(mcptt_user_request request)
{
    return services[request].outcome;
}
