#include "client/steps/indicators.h"

#include "client/records/call.h"
#include "client/records/machines.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/resource_priority.h"

/* Shows what the received message says, in the name of its calling user. */
static mcptt_indication *indicate_status(struct step *step, mcptt_indication_type type,
                                         const struct group_state *state)
{
    slice target = text_of(state, BY_NAME);
    mcptt_indication *indication =
        indicate(step, type, state->is_private ? NO_TEXT : target,
                 slice_or(step->message->calling_user_id, other_user_of(step, state)));
    indication->call_type = state->is_private ? MCPTT_CALL_PRIVATE : info_call_type(step->info);
    indication->alias = keep(step, info_text(step->info, I_ALIAS));
    indication->alert = info_is(step->info, I_ALERT, true) &&
                        !(state->is_private && info_is(step->info, I_EMERGENCY, false));
    if (indication->alert)
        indication->organization = keep(step, info_text(step->info, I_ORGANIZATION));
    if (indication->alert || info_priority(step->info))
        show_location(step, indication);
    return indication;
}

static bool is_from_own_user(const struct step *step)
{
    return step->user_id.size && slice_equal(step->message->calling_user_id, step->user_id);
}

/* Beside a new emergency or imminent peril, <alert-ind> false only says that there is no alert. */
static bool ends_alert(const struct step *step, const struct group_state *state)
{
    const struct info *info = step->info;
    bool names_originator = info_text(info, I_ORIGINATED_BY).size > 0;
    bool ends_emergency = info_is(info, I_EMERGENCY, false) && !info_priority(info);
    if (state->is_private && !info_has(info, I_ALERT)) /* 11.1.1.2.1.3 step 2a iii */
        return ends_emergency && names_originator;
    return info_is(info, I_ALERT, false) &&
           (names_originator || ends_emergency ||
            (step->sip->method == M_MESSAGE && !info_priority(info)));
}

/* The sender's alert may be newer than a cancellation that is under way. The 2xx to that
 * cancellation must then not be shown as the end of the alert. */
static void outdate_cancellation_of_alert(struct step *step, const struct group_state *state)
{
    EACH_RECORD (client_call, call, step->store, &client_call_type) {
        if (call->sent.alert_of.size && slice_equal(call->target, text_of(state, BY_NAME)) &&
            slice_equal(call->sent.alert_of, step->message->calling_user_id)) {
            call->sent.with_alert = false;
            call->sent.alert_of = NO_TEXT;
        }
    }
}

/* 12.1.1.3 step 1, and 10.1.1.2.1.6 step 1b. */
static void take_alert(struct step *step, struct group_state *state)
{
    if (!is_from_own_user(step)) {
        indicate_status(step, MCPTT_INDICATE_ALERT, state);
        outdate_cancellation_of_alert(step, state);
        return;
    }
    /* A client that is authorised for the service may be one of several devices of its user, and
     * shows the alert that another device has raised. */
    bool is_news = state->machines[MCPTT_MEA] == ALERT_NONE;
    if (step->store->count[KIND_BINDING] && (is_news || location_of(step->message).size))
        indicate_status(step, MCPTT_INDICATE_ALERT, state);
    else if (is_news || state->awaits_alert_receipt)
        indicate_status(step, MCPTT_INDICATE_ALERT_RECEIPT, state);
    state->awaits_alert_receipt = false;
    own_alert_stands(step, state);
}

/* 12.1.1.3 steps 2a and 2b, and 10.1.1.2.1.6 step 3b. */
static void take_end_of_alert(struct step *step, struct group_state *state)
{
    slice named = identity_of(step, info_text(step->info, I_ORIGINATED_BY));
    slice originator = slice_or(named, step->message->calling_user_id);
    bool is_own = originator.size && slice_equal(originator, step->user_id);
    /* The user's own cancellation comes back to each of their devices. It must not end an alert
     * that this device has raised since. */
    if (is_own && !named.size && state->machines[MCPTT_MEA] == ALERT_CONFIRM_PENDING)
        return;
    mcptt_indication *indication = indicate_status(step, MCPTT_INDICATE_ALERT_CANCELLED, state);
    if (originator.size)
        indication->user = keep(step, originator);
    if (is_own)
        own_alert_ended(step, state);
}

void take_alert_indicator(struct step *step, struct group_state *state)
{
    /* By 11.1.1.4.6 step 3c, "true" in a private cancellation only says that no alert has ended. */
    bool is_private_cancellation = state->is_private && info_is(step->info, I_EMERGENCY, false);
    if (info_is(step->info, I_ALERT, true) && !is_private_cancellation)
        take_alert(step, state);
    else if (ends_alert(step, state))
        take_end_of_alert(step, state);
}

/* 6.3.3.1.15 sets <emergency-ind> to false too when it ends an imminent peril. */
static bool is_about_peril_only(const struct step *step, const struct group_state *state)
{
    return info_has(step->info, I_IMMINENT_PERIL) && state->machines[MCPTT_MEG] == STATE_NONE;
}

/* 10.1.1.2.1.6 steps 1 and 3, 11.1.1.2.1.3 steps 1 and 2, and 12.1.1.3 steps 3 and 4. */
static void take_emergency_indicator(struct step *step, struct group_state *state)
{
    if (info_is(step->info, I_EMERGENCY, true)) {
        indicate_status(step, MCPTT_INDICATE_EMERGENCY, state);
        feed_emergency(state, ON_STATUS_ON); /* MEG 2, MIG 1 and MIGC 1 */
        state->raised_by_others &= !is_from_own_user(step);
    } else if (info_is(step->info, I_EMERGENCY, false)) {
        if (!is_about_peril_only(step, state))
            indicate_status(step, MCPTT_INDICATE_EMERGENCY_CANCELLED, state);
        feed_emergency(state, ON_STATUS_OFF); /* MEG 1 and MEGC 1 */
    }
}

/* 10.1.1.2.1.6 steps 2 and 4, and 12.1.1.3 steps 5 and 6. */
void take_peril_indicator(struct step *step, struct group_state *state)
{
    /* Beside an emergency, only 10.1.1.2.1.2 skips the step that raises an imminent peril. */
    bool is_invitation = step->sip->method == M_INVITE && !step->sip->to_tag.size;
    bool raises = info_is(step->info, I_IMMINENT_PERIL, true) && !is_invitation;
    if (state->is_private || (info_is(step->info, I_EMERGENCY, true) && !raises))
        return;
    if (info_is(step->info, I_IMMINENT_PERIL, true)) {
        indicate_status(step, MCPTT_INDICATE_IMMINENT_PERIL, state);
        feed_peril(state, ON_STATUS_ON); /* MIG 2 */
    } else if (info_is(step->info, I_IMMINENT_PERIL, false)) {
        indicate_status(step, MCPTT_INDICATE_IMMINENT_PERIL_CANCELLED, state);
        feed_peril(state, ON_STATUS_OFF); /* MIG 1 and MIGC 1 */
    }
}

void take_priority_indicators(struct step *step, struct group_state *state)
{
    /* A server that ends an emergency may add that there is no imminent peril. That is no news. */
    bool denies_unknown_peril =
        info_is(step->info, I_IMMINENT_PERIL, false) && state->machines[MCPTT_MIG] == STATE_NONE &&
        state->machines[MCPTT_MIGC] == CALL_CAPABLE && !is_about_peril_only(step, state);
    /* An imminent peril that an emergency replaces is shown to end first. */
    if (info_is(step->info, I_EMERGENCY, true) && info_is(step->info, I_IMMINENT_PERIL, false) &&
        state->machines[MCPTT_MIG] != STATE_NONE)
        indicate_status(step, MCPTT_INDICATE_IMMINENT_PERIL_CANCELLED, state);
    take_emergency_indicator(step, state);
    if (!denies_unknown_peril)
        take_peril_indicator(step, state);
}

enum reason reason_of_indicators(const struct info *info)
{
    if (info_priority(info) != MCPTT_PRIORITY_NORMAL)
        return info_priority(info) == MCPTT_PRIORITY_EMERGENCY ? R_EMERGENCY : R_IMMINENT_PERIL;
    if (info_has(info, I_IMMINENT_PERIL))
        return R_IMMINENT_PERIL_ENDED;
    if (info_has(info, I_EMERGENCY))
        return R_EMERGENCY_ENDED;
    return info_is(info, I_ALERT, true) ? R_ALERT : R_ALERT_ENDED;
}

void show_resource_priority(struct step *step, slice group)
{
    EACH_HEADER (field, step->sip, H_RESOURCE_PRIORITY)
        indicate(step, MCPTT_INDICATE_RESOURCE_PRIORITY, group, NO_TEXT)->text =
            keep(step, field->header.value);
}

/* An ordinary call during an emergency has the emergency Resource-Priority, and no indicator
 * (10.1.1.4.1.1 step 6, 11.1.1.4.1 step 7b). */
mcptt_priority offered_priority(const struct step *step, bool is_private)
{
    mcptt_priority priority =
        info_priority(step->info) ? info_priority(step->info) : requested_priority(step);
    return is_private && priority != MCPTT_PRIORITY_EMERGENCY ? MCPTT_PRIORITY_NORMAL : priority;
}

/* 10.1.1.2.1.2 steps 4 and 5, 10.1.2.2.1.6 steps 3 and 4, and 11.1.1.2.1.2 step 3. */
void take_state_of_invitation(struct step *step, slice target, bool is_private)
{
    struct group_state *state = group_state_for(step, target, is_private);
    mcptt_priority offered = offered_priority(step, is_private);
    if (info_priority(step->info)) {
        take_priority_indicators(step, state);
        take_alert_indicator(step, state);
    } else if (offered > group_state_priority(state)) {
        change_group_priority(step, state, offered);
    }
    group_state_prune(step, state);
}
