#include "client/reinvite.h"

#include "agent/media.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/steps/deferral.h"
#include "client/steps/indication.h"
#include "client/steps/offer.h"
#include "client/steps/priority.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"
#include "procedure/service.h"

void enter_request_clause(struct step *step, mcptt_call_type type, enum request_kind kind)
{
    static const char *const clauses[][ASK_KINDS] = {
        [MCPTT_CALL_NONE] = {"", "6.2.8.1.1", "6.2.8.1.9", "6.2.8.1.3", "6.2.8.1.11"},
        [MCPTT_CALL_PREARRANGED] = {"", "10.1.1.2.1.3", "10.1.1.2.1.3", "10.1.1.2.1.4",
                                    "10.1.1.2.1.5"},
        [MCPTT_CALL_CHAT] = {"", "10.1.2.2.1.4", "10.1.2.2.1.4", "10.1.2.2.1.3", "10.1.2.2.1.5"},
        [MCPTT_CALL_PRIVATE] = {"", "11.1.1.2.1.5", "11.1.1.2.1.5", "11.1.1.2.1.4", "11.1.1.2.1.4"},
    };
    enter(step, clauses[call_is_private(type)      ? MCPTT_CALL_PRIVATE
                        : type == MCPTT_CALL_ADHOC ? MCPTT_CALL_PREARRANGED
                                                   : type][kind]);
}

void begin_priority_reinvite(struct outgoing *out, struct step *step, struct client_call *call,
                             struct info *info)
{
    begin_request(out, step, leg_of_call(step, call), M_INVITE);
    add_lines(&out->draft, S(ACCEPT_CONTACT_LINES));
    *info = (struct info){0};
    info_set_call_type(info, (mcptt_call_type)call->type);
    if (!call_is_private(call->type))
        info_set(info, I_REQUEST_URI, call->target);
    write_request_indicators(step, info, call);
}

/* The step numbers are those of 10.1.1.2.1.3. Its steps 1 and 2 were checked with the command. */
void client_reinvite(struct step *step, struct client_call *call)
{
    struct outgoing reinvite;
    struct info info;
    enter_request_clause(step, (mcptt_call_type)call->type, (enum request_kind)call->sent.kind);
    begin_priority_reinvite(&reinvite, step, call, &info); /* steps 3a and 4a */
    variant_of(step)->identify(&reinvite, &info);
    add_info(&reinvite, &info);
    add_call_priority(&reinvite, call);    /* steps 3b and 4b */
    add_reinvite_offer(&reinvite, call);   /* steps 5 to 7 */
    add_request_location(&reinvite, call); /* step 7a */
    send_message(&reinvite);               /* step 8 */
}

void reinvite_granted(struct step *step, struct client_call *call)
{
    static const mcptt_indication_type shown[ASK_KINDS] = {
        [ASK_EMERGENCY] = MCPTT_INDICATE_EMERGENCY,
        [ASK_PERIL] = MCPTT_INDICATE_IMMINENT_PERIL,
        [ASK_CANCEL_EMERGENCY] = MCPTT_INDICATE_EMERGENCY_CANCELLED,
        [ASK_CANCEL_PERIL] = MCPTT_INDICATE_IMMINENT_PERIL_CANCELLED};
    bool info_pending = view_has_warning(step->sip, INFO_PENDING);
    bool outranked = group_state_priority(group_state_of(step, call)) == MCPTT_PRIORITY_EMERGENCY &&
                     !call->doubted_priority;
    conclude(step, MCPTT_VERDICT_ACCEPT, reason_for(&call->sent));
    if (call->sent.kind != ASK_PERIL || !(info_pending || outranked))
        indicate_call(step, shown[call->sent.kind], call)->user = keep(step, step->user_id);
    request_granted(step, call, info_pending);
}

static bool is_cancelling_by_message(struct step *step, const struct group_state *state)
{
    EACH_RECORD (leg, leg, step->store, &standalone_leg)
        if (client_leg(leg)->alert_request == CANCELLING_OWN &&
            slice_equal(client_leg(leg)->group, text_of(state, BY_NAME)))
            return true;
    return state->cancel_accepted;
}

/* The failure steps of 10.1.1.2.1.4, 10.1.1.2.1.5 and 11.1.1.2.1.4 that depend on the body. */
static void cancellation_refused(struct step *step, struct client_call *call,
                                 struct group_state *state)
{
    bool of_emergency = call->sent.kind == ASK_CANCEL_EMERGENCY;
    if (of_emergency && !call->sent_originated_by && info_is(step->info, I_ALERT, true)) {
        feed_alert(state, ON_STATUS_ON); /* step 2 */
    } else if (is_about_own_alert(&call->sent) && is_cancelling_by_message(step, state)) {
        call->sent.with_alert = false; /* step 3: the earlier value is MEA 4 */
    }
    /* Step 1, for an imminent peril that the client did not know of. A focus writes <emergency-ind>
     * true into every such refusal (10.1.1.4.7 step 7, 11.1.1.4.4), so that is no evidence. */
    if (of_emergency || !info_is(step->info, I_IMMINENT_PERIL, true))
        return;
    if (group_state_priority(state) == MCPTT_PRIORITY_NORMAL) {
        change_group_priority(step, state, MCPTT_PRIORITY_IMMINENT_PERIL);
        call->priority = MCPTT_PRIORITY_IMMINENT_PERIL;
    } else {
        feed_peril(state, ON_STATUS_ON);
    }
}

/* A failure does not end the call. After glare the request goes out again (RFC 3261 14.1). */
void reinvite_failed(struct step *step, struct client_call *call)
{
    struct group_state *state = group_state_of(step, call);
    uint32_t status = step->sip->status;
    /* These statuses say that the call is ending. The request is then made again without it. */
    bool is_call_lost =
        status == 408 || status == 481 || status == 487 || (status == 480 && !call->leg);
    if (status == 491 || is_call_lost) {
        leg_back_off(step, leg_of_call(step, call));
        merge_requests(step, call);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
    } else if (learn_that_alert_ind_is_needed(step, call)) {
        merge_requests(step, call);
        send_wanted(step, call);
        conclude(step, MCPTT_VERDICT_REINVITE, R_RETRIED);
    } else {
        indicate_call(step, MCPTT_INDICATE_REQUEST_FAILED, call);
        if (is_cancellation(call->sent.kind))
            cancellation_refused(step, call, state);
        take_refusal(step, call);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
    }
    group_state_prune(step, state);
}

void client_reinvite_answered(struct step *step, struct client_call *call)
{
    enter_request_clause(step, (mcptt_call_type)call->type, (enum request_kind)call->sent.kind);
    if (!is_success(step->sip->status)) {
        reinvite_failed(step, call);
        return;
    }
    reinvite_granted(step, call);
    media_negotiated(step, leg_of_call(step, call));
}
