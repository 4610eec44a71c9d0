#include "controlling/group_call/set_up.h"

#include "agent/media.h"
#include "agent/refusal.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/redelivery.h"
#include "controlling/steps/release.h"
#include "controlling/steps/status_message.h"
#include "controlling/steps/status_reinvite.h"
#include "procedure/answer_mode.h"
#include "procedure/indicators.h"

enum {
    USUAL_ACKNOWLEDGE_TIMEOUT_S = 30,
    MAX_WARNINGS_SIZE = 1024
};

/* The call does not wait for another device of the caller. Nor does it wait for the unpublished
 * devices of a member who has published some, since there may be none. */
static bool is_awaited(struct step *step, const struct focus *call,
                       const struct device_walk *device)
{
    const struct member *member = device->member;
    return member->flags & MCPTT_MEMBER_REQUIRED && !slice_equal(member->id, call->initiator) &&
           (client_of(device->name).size || !published_clients(step, member->id).size);
}

/* 6.3.5.5. A member for whom there is no room gets a MESSAGE about the caller's call for help. */
static void invite_devices(struct step *step, struct invitation *invitation, bool required)
{
    struct focus *call = invitation->call;
    slice caller = initiator_device(step, call);
    EACH_AFFILIATED_DEVICE (device, step) {
        if (is_awaited(step, call, &device) != required || slice_equal(device.name, caller))
            continue;
        if (has_room_in_call(step, call)) {
            struct leg *leg = invite_user(step, invitation, device.member, device.name);
            participant_on(leg)->required = required;
            call->required_pending += required;
            continue;
        }
        call->some_not_invited = true;
        call->required_absent |= required;
        if (!has_raised_priority(step, call->initiator) || !info_priority(step->info))
            return;
        notify_user(step, &invitation->status, device.name);
    }
}

void invite_members(struct step *step, struct focus *call, mcptt_priority before)
{
    uint32_t timeout_s = step->group->config.acknowledge_timeout_s;
    struct notification status = status_for_invitation(step, call, call->initiator, step->message);
    if (before == MCPTT_PRIORITY_IMMINENT_PERIL && current_priority(step) != before)
        info_set_flag(&status.info, I_IMMINENT_PERIL, false); /* 10.1.1.4.1.1 step 6c */
    struct invitation invitation;
    prepare_invitation_with(step, &invitation, call, &status, step->message);
    invite_devices(step, &invitation, true);
    if (call->required_pending)
        timer_start(step, &call->tng1, TIMER_TNG1, call,
                    seconds(timeout_s ? timeout_s : USUAL_ACKNOWLEDGE_TIMEOUT_S));
    invite_devices(step, &invitation, false);
    note(step, "14g v", "The affiliated members are invited.");
}

void await_members(struct step *step, struct focus *call)
{
    call->caller = id_of(step->leg);
    note(step, "", "The caller waits for the members' answers.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_CALL_STARTED);
    review_set_up(step, call);
}

/* The 200 after an unconfirmed 183 warns of this, whether all those members are affiliated or not.
 */
static bool has_more_members_than_room(const struct step *step)
{
    uint32_t limit = step->group ? step->group->config.max_participants : 0;
    return limit && step->group->member_count > limit;
}

static void answer_caller(struct step *step, struct focus *call)
{
    struct outgoing ok;
    begin_focus_answer(&ok, step, record_need(step->store, &call_leg, call->caller), 200);
    call->caller = 0;
    timer_stop(step, &call->tng1);
    if (call->required_absent)
        add_warning(&ok, 111, R_NONE);
    bool is_early = step->sip->status == 183;
    if (call->some_not_invited || (is_early && has_more_members_than_room(step)))
        add_warning(&ok, 122, R_NONE);
    while (call->member_warnings.size) /* 6.3.3.2.3.2 step 7 */
        add_header(&ok.draft, H_WARNING, slice_cut(&call->member_warnings, '\n'));
    if (step->sip->status && step->sip->status < 300 && is_unconfirmed(step->sip))
        add_header(&ok.draft, H_P_ANSWER_STATE, S("Unconfirmed"));
    add_focus_answer(&ok, call, true);
    send_focus_answer(&ok, call);
    enter(step, call->required_absent ? "6.3.3.3" : set_up_clause(call));
    note(step, "", "The caller is answered.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ESTABLISHED);
}

static void abandon_call(struct step *step, struct focus *call, uint32_t status, enum reason reason)
{
    if (has_priority_originator(step, 0)) { /* the call goes on for that user's call for help */
        answer_caller(step, call);
        return;
    }
    struct leg *caller = record_need(step->store, &call_leg, call->caller);
    struct outgoing failure;
    begin_answer(&failure, step, caller, status);
    failure.keeps_leg = true;
    if (reason == R_MEMBERS_MISSING && call->tng1) /* a required member has refused */
        add_warning_text(&failure, S("112 group call abandoned due to required group member not "
                                     "part of the group session"));
    else if (reasons[reason].warning)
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
    bool falls_short = call->answers + still_invited < needed;
    /* 6.3.3.3: after a required member's failure, TNG1 runs on until all others have responded. */
    bool awaits_others = call->required_absent && still_invited && !abandons_without_required(step);
    if (!call->required_pending && !awaits_others)
        timer_stop(step, &call->tng1);
    bool is_due = call->answers >= needed && call->joined && !call->tng1;
    bool had_no_room = call->some_not_invited && !call->failure;
    if ((falls_short && (call->joined || had_no_room) && !still_invited) ||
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

/* A member's final response is forwarded, unless SIP gives it a meaning for one hop alone: the
 * caller would then retry with credentials or other headers, or take its own server for failed. */
static uint32_t failure_for_caller(const struct focus *call, uint32_t status)
{
    static const uint16_t of_one_hop[] = {401, 407, 420, 421, 422, 423, 481, 487, 491, 494};
    if (call->type == MCPTT_CALL_ADHOC)
        return status == 403 || status == 486 || status == 488 || status >= 600 ? status : 480;
    for (size_t i = 0; i < COUNT_OF(of_one_hop); i++)
        if (status == of_one_hop[i])
            return 480;
    return status < 400 ? 480 : status == 503 ? 500 : status;
}

/* Keeps each distinct Warning for the caller's 200. Only the focus itself can announce an INFO. */
static void collect_warnings(struct step *step, struct focus *call)
{
    EACH_HEADER (field, step->sip, H_WARNING) {
        slice warning = field->header.value;
        if (warning.size && warning_number(warning) != INFO_PENDING &&
            call->member_warnings.size + warning.size < MAX_WARNINGS_SIZE &&
            !slice_find(call->member_warnings, warning))
            call->member_warnings = join(step->arena, call->member_warnings, warning, S("\n"));
    }
}

/* As in RFC 3261 16.7, the caller gets the first 6xx, or else the first failure. */
static void note_failure(struct step *step, struct focus *call, const struct leg *leg)
{
    uint32_t status = failure_for_caller(call, step->sip->status);
    if (!call->caller)
        return;
    if (call->tng1 && participant_on(leg)->required && abandons_without_required(step) &&
        !has_other_device(step, leg)) {
        abandon_call(step, call, status, R_MEMBERS_MISSING);
    } else if (!call->failure || (status >= 600 && call->failure < 600)) {
        call->failure = status;
        call->failure_warning = view_warning(step->sip);
    }
}

/* After a failure the leg ends, which removes the member from the call. */
void on_member_response(struct step *step, struct focus *call, struct leg *leg)
{
    uint32_t status = step->sip->status;
    enter(step, call->type == MCPTT_CALL_ADHOC ? "17.4.2.1.1" : "10.1.1.4.1.1");
    conclude(step, MCPTT_VERDICT_ACCEPT,
             status >= 300   ? R_FAILED
             : status >= 200 ? R_JOINED
                             : R_NOTED);
    participant_on(leg)->has_rung |= status == 180; /* a 183 may be the participating function's */
    if (call->caller)
        collect_warnings(step, call);
    if (status >= 300) {
        /* A client that refuses an invitation has not read its indicators (10.1.1.2.1.2 step 2). */
        participant_on(leg)->has_rung = false;
        note_failure(step, call, leg);
    } else if (status >= 200) {
        media_negotiated(step, leg)->unconfirmed = is_unconfirmed(step->sip);
        call->answers++;
        mark_joined(step, call, leg);
        resend_alert_if_due(step, leg, true);
        send_undelivered(step, device_on(leg));
        if (call->caller)
            review_set_up(step, call);
    } else if (status == 183 && call->caller && !call->tng1 && !call->required_absent &&
               is_unconfirmed(step->sip) && has_option(step, MCPTT_OPTION_MEDIA_BUFFERING)) {
        answer_caller(step, call);
    }
}
