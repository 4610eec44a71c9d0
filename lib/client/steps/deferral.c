#include "client/steps/deferral.h"

#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/steps/answer.h"
#include "client/steps/follow_up.h"
#include "client/steps/indication.h"
#include "client/steps/priority.h"
#include "client/steps/variant.h"

void send_wanted(struct step *step, struct client_call *call)
{
    if (!call->wanted.kind || call->stage != ESTABLISHED || !leg_is_free(leg_of_call(step, call)))
        return;
    struct group_state *state = group_state_of(step, call);
    /* The group's state may have changed while the request waited. */
    if (check_request_applies(state, call, (enum request_kind)call->wanted.kind)) {
        follow_up_alert(step, call, call->wanted);
        request_failed(state, &call->wanted);
        indicate_call(step, MCPTT_INDICATE_REQUEST_FAILED, call)->status = 0;
        group_state_prune(step, state);
        return;
    }
    call->sent = call->wanted;
    call->wanted = (struct priority_request){ASK_NOTHING};
    request_begins(step, state, &call->sent);
    variant_of(step)->reinvite(step, call);
    conclude(step, MCPTT_VERDICT_REINVITE, reason_for(&call->sent));
}

/* A later request replaces an earlier one. The earlier request's alert still goes out, unless the
 * later request is about the same alert. */
static void give_way(struct step *step, struct client_call *call, struct priority_request *earlier,
                     struct priority_request *later)
{
    struct group_state *state = group_state_of(step, call);
    call->needs_alert_ind |= later->kind == ASK_EMERGENCY && !user_in_emergency(step->store);
    if (earlier->kind == later->kind && !is_cancellation(later->kind)) {
        later->with_alert |= earlier->with_alert;
        later->location = slice_or(later->location, earlier->location);
        *earlier = (struct priority_request){ASK_NOTHING};
    }
    if (!earlier->kind && !is_cancellation(later->kind))
        later->location = slice_or(later->location, earlier->location);
    /* The emergency would end the imminent peril too, but it may be refused. */
    if (earlier->kind == ASK_CANCEL_PERIL && later->kind == ASK_EMERGENCY)
        follow_up_request(step, call, *earlier);
    if (!later->with_alert || !slice_equal(later->alert_of, earlier->alert_of))
        follow_up_alert(step, call, *earlier);
    request_failed(state, earlier);
    request_begins(step, state, later);
}

void merge_requests(struct step *step, struct client_call *call)
{
    if (call->wanted.kind)
        give_way(step, call, &call->sent, &call->wanted);
    else
        call->wanted = call->sent;
    call->sent = (struct priority_request){ASK_NOTHING};
}

void replace_requests(struct step *step, struct client_call *call, struct priority_request request)
{
    give_way(step, call, &call->wanted, &request);
    give_way(step, call, &call->sent, &request);
    call->sent = request;
}

void request_when_free(struct step *step, struct client_call *call, struct priority_request request)
{
    give_way(step, call, &call->wanted, &request);
    call->wanted = request;
    conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
    send_wanted(step, call);
}

void request_in_call(struct step *step, struct client_call *call, struct priority_request request)
{
    if (call->stage == RINGING)
        answer_call(step, call);
    request_when_free(step, call, request);
}
