#include "controlling/group_call/set_up.h"

#include "agent/media.h"
#include "agent/refusal.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/release.h"
#include "controlling/steps/status_message.h"
#include "controlling/steps/status_reinvite.h"
#include "controlling/steps/status_repeat.h"
#include "procedure/answer_mode.h"
#include "procedure/publication.h"

enum {
    USUAL_ACKNOWLEDGE_TIMEOUT_S = 30
};

static void invite_members(struct step *step, struct invitation *invitation, bool required)
{
    struct focus *call = invitation->call;
    slice caller = initiator_device(step, call);
    EACH_AFFILIATED_DEVICE (device, step) {
        const struct member *member = device.member;
        /* Another device of the caller's is invited, but not waited for. */
        bool is_required = member->flags & MCPTT_MEMBER_REQUIRED &&
                           !slice_equal(member->id, call->initiator) &&
                           !slice_equal(addressed_client(step, device.name), OTHER_CLIENTS);
        if (is_required != required || slice_equal(device.name, caller))
            continue;
        if (has_room_in_call(step, call)) {
            participant_on(invite_user(step, invitation, member, device.name))->required = required;
            call->required_pending += required;
            continue;
        }
        call->some_not_invited = true;
        call->required_absent |= required;
        if (current_priority(step) == MCPTT_PRIORITY_NORMAL)
            return;
        notify_user(step, &invitation->status, device.name); /* they have no place, but must know */
    }
}

void start_prearranged(struct step *step, struct focus *call)
{
    uint32_t timeout_s = step->group->config.acknowledge_timeout_s;
    struct invitation invitation;
    prepare_invitation(step, &invitation, call, call->initiator, step->message);
    invite_members(step, &invitation, true);
    if (call->required_pending)
        timer_start(step, &call->tng1, TIMER_TNG1, call,
                    seconds(timeout_s ? timeout_s : USUAL_ACKNOWLEDGE_TIMEOUT_S));
    invite_members(step, &invitation, false);
    await_members(step, call);
}

void await_members(struct step *step, struct focus *call)
{
    call->caller = id_of(step->leg);
    note(step, "", "The members are invited, and the caller waits for their answers.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_CALL_STARTED);
    review_set_up(step, call);
}

static void answer_caller(struct step *step, struct focus *call)
{
    struct outgoing ok;
    begin_focus_answer(&ok, step, record_need(step->store, &call_leg, call->caller), 200);
    call->caller = 0;
    timer_stop(step, &call->tng1);
    if (call->required_absent)
        add_warning(&ok, 111, R_NONE);
    if (call->some_not_invited)
        add_warning(&ok, 122, R_NONE);
    if (step->sip->status && step->sip->status < 300) {
        copy_callee_warnings(&ok);
        add_header(&ok.draft, H_P_ANSWER_STATE,
                   is_unconfirmed(step->sip) ? S("Unconfirmed") : NO_TEXT);
    }
    add_focus_answer(&ok, call, true);
    send_focus_answer(&ok, call);
    enter(step, call->required_absent ? "6.3.3.3" : set_up_clause(call));
    note(step, "", "The caller is answered.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ESTABLISHED);
}

static void abandon_call(struct step *step, struct focus *call, uint32_t status, enum reason reason)
{
    if (has_priority_originator(step, 0)) { /* it has become their call */
        answer_caller(step, call);
        return;
    }
    struct leg *caller = record_need(step->store, &call_leg, call->caller);
    struct outgoing failure;
    begin_answer(&failure, step, caller, status);
    failure.keeps_leg = true;
    if (reasons[reason].warning)
        add_warning(&failure, reasons[reason].warning, reason);
    else
        add_header(&failure.draft, H_WARNING, call->failure_warning);
    send_message(&failure);
    enter(step, reason == R_MEMBERS_MISSING ? "6.3.3.3" : set_up_clause(call));
    conclude(step, MCPTT_VERDICT_REJECT, reason);
    release_call(step, call);
}

static bool abandons_without_required(const struct step *step)
{
    return step->group && step->group->config.policy & MCPTT_GROUP_ABANDON_WITHOUT_REQUIRED;
}

void review_set_up(struct step *step, struct focus *call)
{
    uint32_t needed =
        step->group && step->group->config.min_to_start ? step->group->config.min_to_start : 1;
    uint32_t still_invited = call->joining - 1;
    bool falls_short = call->joined + still_invited < needed;
    if (!call->required_pending)
        timer_stop(step, &call->tng1);
    bool is_due = call->joined >= needed && !call->tng1;
    if (falls_short && call->some_not_invited && !call->failure)
        abandon_call(step, call, 486, R_CALL_FULL);
    else if ((falls_short && call->joined) ||
             (is_due && call->required_absent && abandons_without_required(step)))
        abandon_call(step, call, 480, R_MEMBERS_MISSING);
    else if (!call->joined && !still_invited)
        abandon_call(step, call, call->failure ? call->failure : 480, R_NOBODY_ANSWERED);
    else if (is_due)
        answer_caller(step, call);
}

void on_tng1(struct step *step, struct focus *call)
{
    call->tng1 = 0;
    call->required_absent = true;
    enter(step, "6.3.3.3");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    if (call->caller)
        review_set_up(step, call);
}

/* A member's status that says something of the call, and not of the way to that member. */
static uint32_t failure_for_caller(uint32_t status)
{
    return status == 403 || status == 486 || status == 488 || status >= 600 ? status : 480;
}

/* RFC 3261 16.7: a 6xx is best, and otherwise the first. */
static void note_failure(struct step *step, struct focus *call, const struct leg *leg)
{
    uint32_t status = failure_for_caller(step->sip->status);
    /* Where any callee will do, that one of them is barred says nothing of the call. */
    bool others_may_answer = call->type == MCPTT_CALL_FIRST_TO_ANSWER && call->joining > 2;
    if (!call->caller || (status == 403 && others_may_answer))
        return;
    if (participant_on(leg)->required && abandons_without_required(step) &&
        !has_other_device(step, leg)) {
        abandon_call(step, call, status, R_MEMBERS_MISSING);
    } else if (!call->failure || (status >= 600 && call->failure < 600)) {
        call->failure = status;
        call->failure_warning = view_warning(step->sip);
    }
}

/* 10.1.1.4.1.1. After a failure the leg ends, which takes the member out of the call. */
void on_member_response(struct step *step, struct focus *call, struct leg *leg)
{
    uint32_t status = step->sip->status;
    enter(step, call->type == MCPTT_CALL_ADHOC ? "17.4.2.1.1"
                : call_is_private(call->type)  ? "11.1.1.4.1"
                                               : "10.1.1.4.1.1");
    conclude(step, MCPTT_VERDICT_ACCEPT,
             status >= 300   ? R_FAILED
             : status >= 200 ? R_JOINED
                             : R_NOTED);
    participant_on(leg)->has_rung |= status < 200 && !is_unconfirmed(step->sip);
    if (status >= 300) {
        /* A client that refuses an invitation does not read its indicators (10.1.1.2.1.2 step 2).
         */
        participant_on(leg)->has_rung = false;
        note_failure(step, call, leg);
    } else if (status >= 200) {
        media_negotiated(step, leg)->unconfirmed = is_unconfirmed(step->sip);
        mark_joined(step, call, leg);
        repeat_alert_if_due(step, leg, true);
        send_undelivered(step, device_on(leg));
        if (call->caller)
            review_set_up(step, call);
    } else if (call->caller && !call->tng1 && !call->required_absent && is_unconfirmed(step->sip) &&
               has_option(step, MCPTT_OPTION_MEDIA_BUFFERING)) {
        answer_caller(step, call);
    }
}
