#include "client/receipt.h"

#include "client/records/group_state.h"
#include "client/steps/confirmation.h"
#include "client/steps/indicators.h"
#include "decision/timer.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"

/* The receipt of an alert has <alert-ind> true, and says nothing about an emergency. */
static bool could_be_of_alert(const struct step *step)
{
    return info_is(step->info, I_ALERT, true) && !info_has(step->info, I_EMERGENCY) &&
           !extension_is(step->message, "emergency-ind-rcvd", true);
}

/* How well the receipt fits what is pending on that group. 0 means that it does not fit. */
static unsigned fit_of_receipt(const struct step *step, const struct group_state *state)
{
    bool cancels_alert = state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING;
    bool cancels_emergency = state->machines[MCPTT_MEG] == STATE_CANCEL_PENDING;
    if (state->is_private)
        return 0;
    if (could_be_of_alert(step) && !state->awaits_alert_receipt)
        return cancels_alert;
    if (could_be_of_alert(step)) /* an alert that has had its 2xx is certain to get a receipt */
        return cancels_alert ? 2 : state->machines[MCPTT_MEA] == ALERT_INITIATED ? 4 : 3;
    unsigned fit = 0;
    if (cancels_alert && info_has(step->info, I_ALERT))
        fit += 2U + state->cancel_accepted;
    if (cancels_emergency && info_has(step->info, I_EMERGENCY))
        fit += 2U + state->awaits_emergency_receipt;
    return fit;
}

static uint64_t wait_left_ms(struct step *step, const struct group_state *state)
{
    return state->timer ? timer_left_ms(step, state->timer) : UINT64_MAX;
}

/* The group of the MESSAGE that the receipt answers, or NULL. Of two that fit equally well, it is
 * the group that has waited longer. */
static struct group_state *group_of_receipt(struct step *step)
{
    struct group_state *best = NULL;
    unsigned best_fit = 0;
    unsigned unconfirmed = 0;
    EACH_RECORD (group_state, state, step->store, &group_state_type) {
        unsigned fit = fit_of_receipt(step, state);
        if (fit > best_fit ||
            (fit && fit == best_fit && wait_left_ms(step, state) < wait_left_ms(step, best))) {
            best = state;
            best_fit = fit;
        }
        unconfirmed +=
            state->awaits_alert_receipt && state->machines[MCPTT_MEA] == ALERT_CONFIRM_PENDING;
    }
    /* Of several alerts that have had no response, any may be lost, so the receipt confirms none.
     */
    bool is_uncertain = best && could_be_of_alert(step) && unconfirmed > 1 &&
                        best->machines[MCPTT_MEA] == ALERT_CONFIRM_PENDING;
    return is_uncertain ? NULL : best;
}

/* 12.1.1.2 receipt steps 1 and 2; 12.1.1.5 receipt steps 2 and 3. */
static void take_alert_of_receipt(struct step *step, struct group_state *state)
{
    slice group = text_of(state, BY_NAME);
    slice named = identity_of(step, info_text(step->info, I_ORIGINATED_BY));
    bool stands = info_is(step->info, I_ALERT, true);
    bool is_cancelling = state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING;
    indicate(step, MCPTT_INDICATE_ALERT_RECEIPT, group, step->user_id)->alert = stands;

    if (named.size && !slice_equal(named, step->user_id)) { /* about another user's alert */
        if (!stands)
            indicate(step, MCPTT_INDICATE_ALERT_CANCELLED, group, named);
    } else if (!stands && is_cancelling) {
        note(step, "1", "The alert is cancelled (MEA 1), and the user's emergency state cleared.");
        own_alert_ended(step, state);
    } else if (is_cancelling && (state->cancel_accepted || !could_be_of_alert(step) ||
                                 !state->awaits_alert_receipt)) {
        note(step, "2", "The cancellation is refused, and the alert goes on (MEA 3).");
        feed_alert(state, ON_STATUS_ON);
    } else if (could_be_of_alert(step) && state->awaits_alert_receipt) {
        own_alert_stands(step, state); /* this leaves MEA 4 as it is */
    }
    state->awaits_alert_receipt &= !could_be_of_alert(step);
}

/* 12.1.1.2 receipt step 3; 12.1.1.5 receipt step 1. */
static void take_emergency_of_receipt(struct step *step, struct group_state *state)
{
    if (state->machines[MCPTT_MEG] != STATE_CANCEL_PENDING)
        return;
    if (info_is(step->info, I_EMERGENCY, false)) {
        cancellation_confirmed(step, state, ASK_CANCEL_EMERGENCY);
    } else if (info_is(step->info, I_EMERGENCY, true)) {
        indicate(step, MCPTT_INDICATE_REQUEST_FAILED, text_of(state, BY_NAME), NO_TEXT)->status =
            403;
        feed_emergency(state, ON_CANCEL_REFUSED);
    }
}

/* A participating function may pass a receipt to each device of the user. */
static bool is_for_other_client(const struct step *step)
{
    slice client = info_text(step->info, I_CLIENT_ID);
    return client.size && step->user.client_id &&
           !slice_same(client, slice_of(step->user.client_id));
}

void take_receipt(struct step *step, slice group)
{
    enter(step, !info_has(step->info, I_ALERT_RECEIVED) ? "12.1.1.5"
                : could_be_of_alert(step)               ? "12.1.1.1"
                                                        : "12.1.1.2");
    reply_plainly(step, 200);
    if (is_for_other_client(step)) {
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
        return;
    }
    struct group_state *state =
        group.size ? group_state_for(step, group, false) : group_of_receipt(step);
    if (state) {
        set_subject(step, text_of(state, BY_NAME));
        if (state->cancel_accepted && info_has(step->info, I_ALERT_RECEIVED))
            enter(step, "12.1.1.2");
        take_emergency_of_receipt(step, state);
        if (info_has(step->info, I_ALERT))
            take_alert_of_receipt(step, state);
        group_state_prune(step, state);
    } else if (info_has(step->info, I_ALERT)) {
        /* The MESSAGE may have been about another user's alert, or be settled already. */
        indicate(step, MCPTT_INDICATE_ALERT_RECEIPT, NO_TEXT, step->user_id)->alert =
            info_is(step->info, I_ALERT, true);
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, state ? reason_of_indicators(step->info) : R_NOTED);
}
