#include "controlling/private/first_to_answer.h"

#include "base/words.h"
#include "controlling/private/callee_response.h"
#include "controlling/private/pair.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/release.h"

enum {
    WAIT_FOR_487_S = 8
};

/* What is kept of a callee until somebody answers. The record's name is made from the id of the
 * callee's leg. */
struct early_dialog {
    struct record record;
    uint32_t leg;
    /* The dialog of a provisional response, in which a BYE can be sent. */
    slice remote_tag;
    slice target;
    slice routes;
    uint32_t timer;
    slice alerts; /* of the callee and the caller from earlier calls, as words */
};

#define F(member) FIELD_OF(struct early_dialog, member, 0)
static const struct record_field fields[] = {F(leg),    F(remote_tag), F(target),
                                             F(routes), F(timer),      F(alerts)};
static const struct record_type early_dialog_type =
    RECORD_TYPE(KIND_EARLY_DIALOG, struct early_dialog, fields);

static struct early_dialog *early_dialog_of(struct step *step, const struct leg *callee)
{
    slice name = join(step->arena, S("early "), number_text(step->arena, id_of(callee)), NO_TEXT);
    struct early_dialog *early = record_find(step->store, &early_dialog_type, BY_NAME, name);
    if (!early) {
        early = record_new(step->store, &early_dialog_type);
        record_index(step->store, early, BY_NAME, name);
        early->leg = id_of(callee);
    }
    return early;
}

void remember_earlier_alerts(struct step *step, const struct focus *call)
{
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        slice alerts = state_of_pair(step, call->initiator, user_on(leg)).alerts;
        if (alerts.size)
            early_dialog_of(step, leg)->alerts = alerts;
    }
}

static void remember_early_dialog(struct step *step, const struct leg *callee)
{
    struct early_dialog *early = step->sip->to_tag.size ? early_dialog_of(step, callee) : NULL;
    if (!early || early->remote_tag.size)
        return;
    struct dialog dialog = callee->dialog;
    dialog_learn_peer(step->arena, &dialog, step->sip);
    early->remote_tag = dialog.remote_tag;
    early->target = dialog.target;
    early->routes = dialog.routes;
}

void forget_early_dialogs(struct step *step)
{
    EACH_RECORD (early_dialog, early, step->store, &early_dialog_type) {
        timer_stop(step, &early->timer);
        record_drop(step->store, early);
    }
}

/* Step 2 for a 180. */
static void send_session_progress(struct step *step, struct focus *call)
{
    struct outgoing progress;
    begin_focus_answer(&progress, step, record_need(step->store, &call_leg, call->caller), 183);
    send_message(&progress);
    call->has_rung = true;
    note(step, "2", "The first callee rings, so the caller gets a 183.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

/* Step 3 for a 200. */
static void cache_emergency_of_pair(struct step *step, const struct focus *call,
                                    const struct leg *callee)
{
    struct cached_user *granted = cache_find(step, call->initiator);
    if (granted && granted->emergency) {
        struct pair_state state = {true, early_dialog_of(step, callee)->alerts};
        if (granted->alert)
            words_add(step->arena, &state.alerts, call->initiator);
        granted->alert = false; /* the pair's state has it from now on */
        keep_pair_state(step, call, state);
        note(step, "3", "The two users are in the in-progress emergency private call state.");
    } else if (callee->priority == MCPTT_PRIORITY_EMERGENCY) { /* by 11.1.1.4.1 step 7b */
        set_priority(step, MCPTT_PRIORITY_EMERGENCY, call->initiator);
    }
}

/* Step 8 for a 200. Each callee gets a CANCEL (8b), or a BYE if their 200 crosses it (8a). */
static void release_other_callees(struct step *step, struct focus *call)
{
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        if (leg->closing || participant_on(leg)->joined)
            continue;
        participant_on(leg)->is_not_selected = true;
        dismiss(step, call, leg);
    }
    EACH_RECORD (early_dialog, early, step->store, &early_dialog_type) { /* step 8c */
        const struct leg *leg = record_get(step->store, &call_leg, early->leg);
        if (leg && !leg->confirmed && early->remote_tag.size)
            timer_start(step, &early->timer, TIMER_NOT_SELECTED, early, seconds(WAIT_FOR_487_S));
        else
            record_drop(step->store, early);
    }
    note(step, "8", "The other callees are released.");
}

/* Step 8d for a 200. The leg stays, since its INVITE may yet get a final response. */
void on_not_selected_timer(struct step *step, const struct timer *timer)
{
    struct early_dialog *early = record_need(step->store, &early_dialog_type, timer->owner);
    struct leg *leg = record_get(step->store, &call_leg, early->leg);
    record_drop(step->store, early);
    enter(step, "11.1.1.4.2");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    if (!leg || leg->confirmed)
        return;
    struct dialog dialog = leg->dialog;
    dialog.remote_tag = early->remote_tag;
    dialog.target = early->target;
    dialog.routes = early->routes;
    send_bare(step, leg, &dialog, M_BYE, ++leg->dialog.local_cseq);
    note(step, "8d", "A callee who was not selected has sent no 487, and gets a BYE.");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
}

/* An INVITE has one final response, and another callee may yet answer. So only the last callee's
 * failure is forwarded. */
static void on_callee_failure(struct step *step, const struct focus *call)
{
    conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
    if (call->joining == 2) /* this callee and the caller */
        forward_to_caller(step, call);
}

bool give_up_callee(struct step *step, struct focus *call, struct leg *callee)
{
    struct leg *caller = record_need(step->store, &call_leg, call->caller);
    dismiss(step, call, callee);
    if (call->joining > 1)
        return true;
    if (leg_awaits_answer(caller)) {
        struct outgoing failure;
        begin_answer(&failure, step, caller, 480);
        failure.keeps_leg = true;
        send_message(&failure);
        enter(step, "11.1.1.4.2");
        conclude(step, MCPTT_VERDICT_REJECT, R_NOBODY_ANSWERED);
    }
    return false;
}

void on_first_to_answer_response(struct step *step, struct focus *call, struct leg *callee)
{
    uint32_t status = step->sip->status;
    enter(step, "11.1.1.4.2");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    if (status >= 300) {
        on_callee_failure(step, call);
    } else if (status >= 200) {
        call->callee = user_on(callee);
        set_subject(step, call->callee);
        cache_emergency_of_pair(step, call, callee); /* step 3 */
        on_callee_response(step, call, callee);      /* steps 1, 2 and 4 to 7 */
        release_other_callees(step, call);           /* step 8 */
    } else {
        remember_early_dialog(step, callee);
        if (status != 180)
            forward_to_caller(step, call);
        else if (!call->has_rung)
            send_session_progress(step, call);
    }
}
