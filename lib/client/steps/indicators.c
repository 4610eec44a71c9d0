#include "client/steps/indicators.h"

#include "client/records/call.h"
#include "client/records/machines.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"

mcptt_indication *indicate_status(struct step *step, mcptt_indication_type type,
                                  const struct group_state *state)
{
    slice target = text_of(state, BY_NAME);
    mcptt_indication *indication =
        indicate(step, type, state->is_private ? NO_TEXT : target,
                 slice_or(step->message->calling_user_id, state->is_private ? target : NO_TEXT));
    indication->call_type = state->is_private ? MCPTT_CALL_PRIVATE : info_call_type(step->info);
    indication->alert = info_is(step->info, I_ALERT, true);
    if (indication->alert)
        indication->organization = keep(step, info_text(step->info, I_ORGANIZATION));
    if (indication->alert || info_priority(step->info))
        show_location(step, indication);
    return indication;
}

static bool ends_alert(const struct step *step)
{
    const struct info *info = step->info;
    /* Beside a new emergency or imminent peril, and in any INVITE of some clients, "false" only
     * says that there is none. */
    return info_is(info, I_ALERT, false) &&
           (info_text(info, I_ORIGINATED_BY).size ||
            (info_is(info, I_EMERGENCY, false) && !info_is(info, I_IMMINENT_PERIL, true)) ||
            (step->sip->method == M_MESSAGE && !has_indicator(info)));
}

slice alert_named(struct step *step)
{
    slice sender = step->message->calling_user_id;
    if (ends_alert(step))
        return slice_or(identity_of(step, info_text(step->info, I_ORIGINATED_BY)), sender);
    return info_is(step->info, I_ALERT, true) ? sender : NO_TEXT;
}

void take_alert_indicator(struct step *step, struct group_state *state)
{
    slice originator = alert_named(step);
    bool is_own = originator.size && slice_equal(originator, step->user_id);
    if (info_is(step->info, I_ALERT, true) && is_own) {
        /* A client that has signed on may be one of several, and shows what another has raised. */
        bool is_news = state->machines[MCPTT_MEA] == ALERT_NONE;
        if (step->store->count[KIND_BINDING] && (is_news || location_of(step->message).size))
            indicate_status(step, MCPTT_INDICATE_ALERT, state);
        else if (is_news)
            indicate_status(step, MCPTT_INDICATE_ALERT_RECEIPT, state);
        own_alert_stands(step, state);
    } else if (info_is(step->info, I_ALERT, true)) {
        indicate_status(step, MCPTT_INDICATE_ALERT, state);
    } else if (ends_alert(step)) {
        mcptt_indication *indication = indicate_status(step, MCPTT_INDICATE_ALERT_CANCELLED, state);
        if (originator.size)
            indication->user = keep(step, originator);
        if (is_own)
            own_alert_ended(step, state);
    }
}

/* 10.1.1.2.1.2 steps 4 and 5, 10.1.2.2.1.6 steps 3 and 4, and 10.1.1.2.1.6. */
void take_priority_indicators(struct step *step, struct group_state *state)
{
    const struct info *info = step->info;
    bool of_peril_only =
        info_has(info, I_IMMINENT_PERIL) && state->machines[MCPTT_MEG] == STATE_NONE;
    if (info_is(info, I_EMERGENCY, true)) {
        indicate_status(step, MCPTT_INDICATE_EMERGENCY, state);
        feed_emergency(state, ON_STATUS_ON); /* MEG 2, MIG 1, MIGC 1 */
    } else if (info_is(info, I_EMERGENCY, false)) {
        if (!of_peril_only) /* 6.3.3.1.15 sets it to false too */
            indicate_status(step, MCPTT_INDICATE_EMERGENCY_CANCELLED, state);
        feed_emergency(state, ON_STATUS_OFF);
        if (!info_has(info, I_IMMINENT_PERIL) && state->machines[MCPTT_MIG] == STATE_IN_PROGRESS &&
            step->sip->method == M_MESSAGE)
            feed_peril(state, ON_STATUS_OFF); /* the emergency had ended it */
    }
    if (!info_is(info, I_EMERGENCY, true) && !state->is_private) {
        if (info_is(info, I_IMMINENT_PERIL, true)) {
            indicate_status(step, MCPTT_INDICATE_IMMINENT_PERIL, state);
            feed_peril(state, ON_STATUS_ON); /* MIG 2 */
        } else if (info_is(info, I_IMMINENT_PERIL, false)) {
            if (of_peril_only || state->machines[MCPTT_MIG] != STATE_NONE)
                indicate_status(step, MCPTT_INDICATE_IMMINENT_PERIL_CANCELLED, state);
            feed_peril(state, ON_STATUS_OFF);
        }
    }
}

void take_indicators(struct step *step, struct group_state *state)
{
    take_priority_indicators(step, state);
    take_alert_indicator(step, state);
}

void show_resource_priority(struct step *step, slice group)
{
    EACH_HEADER (field, step->sip, H_RESOURCE_PRIORITY)
        indicate(step, MCPTT_INDICATE_RESOURCE_PRIORITY, group, NO_TEXT)->text =
            keep(step, field->header.value);
}

/* A call that is offered says the group's whole state: what it does not name is over, even if word
 * of that was lost. */
void take_start_of_call(struct step *step, slice target, bool is_private)
{
    struct group_state *state = group_state_for(step, target, is_private);
    mcptt_priority priority = info_priority(step->info);
    if (!call_with(step->store, target) && group_state_priority(state) > priority)
        change_group_priority(step, state, priority);
    if (priority != MCPTT_PRIORITY_NORMAL)
        take_indicators(step, state);
    group_state_tidy(step, state);
}
