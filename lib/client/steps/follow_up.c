#include "client/steps/follow_up.h"

#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/records/machines.h"

/* Whether the user has since asked for the opposite of what the request does to their alert. */
static bool is_alert_outdated(struct step *step, const struct client_call *call,
                              const struct priority_request *request)
{
    uint32_t alert = group_state_of(step, call)->machines[MCPTT_MEA];
    bool is_wanted = alert == ALERT_CONFIRM_PENDING || alert == ALERT_INITIATED;
    return !request->alert_of.size && is_wanted == is_cancellation(request->kind);
}

static void add_follow_up(struct step *step, const struct client_call *call,
                          struct priority_request request, bool alert_alone)
{
    struct follow_up *follow_up = ARENA_NEW(step->arena, struct follow_up);
    *follow_up = (struct follow_up){call_is_private(call->type) ? MCPTT_CALL_PRIVATE
                                                                : (mcptt_call_type)call->type,
                                    call->target,
                                    request,
                                    alert_alone,
                                    call->choices,
                                    call->key};
    list_add(step->arena, &step->follow_ups, follow_up);
}

/* Only a group has a MESSAGE that cancels an emergency or an imminent peril. */
void follow_up_request(struct step *step, const struct client_call *call,
                       struct priority_request request)
{
    request.with_alert &= !is_alert_outdated(step, call, &request);
    if (request.kind && shown_target(call->target).size && !call->callee_is_unknown &&
        !(is_cancellation(request.kind) && call_is_transient(call->type)))
        add_follow_up(step, call, request, false);
}

void follow_up_alert(struct step *step, const struct client_call *call,
                     struct priority_request request)
{
    if (request.with_alert && !call_is_transient(call->type) &&
        !is_alert_outdated(step, call, &request))
        add_follow_up(step, call, request, true);
}
