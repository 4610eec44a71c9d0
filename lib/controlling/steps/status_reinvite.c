#include "controlling/steps/status_reinvite.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/status_repeat.h"
#include "procedure/resource_priority.h"

enum {
    MAX_ATTEMPTS = 3
};

bool needs_status(struct step *step, const struct leg *leg)
{
    const struct participant *participant = participant_on(leg);
    return !notified_state_matches(participant->notified, current_priority(step)) &&
           !participant->pending_info.peril;
}

struct status_items items_to_notify(struct step *step, struct notified_state notified)
{
    struct info indicators = {0};
    set_indicators(&indicators, current_priority(step), notified);
    return (struct status_items){info_has(&indicators, I_EMERGENCY),
                                 info_has(&indicators, I_IMMINENT_PERIL)};
}

void note_alert_sent(struct step *step, struct leg *leg, slice alert_of)
{
    participant_on(leg)->reinvite.alert_of = alert_of;
    participant_on(leg)->reinvite.alert_digest = alert_digest(step, alert_of);
}

slice alert_to_repeat(struct step *step, struct leg *leg, bool was_taken)
{
    struct participant *participant = participant_on(leg);
    slice alert_of = participant->reinvite.alert_of;
    bool holds = was_taken && participant->reinvite.alert_digest == alert_digest(step, alert_of);
    note_alert_sent(step, leg, NO_TEXT);
    return holds ? NO_TEXT : alert_of;
}

/* A private call has no MESSAGE, so there the next re-INVITE says it. */
static void repeat_alert(struct step *step, struct leg *leg, slice alert_of)
{
    if (group_id(step).size) {
        send_current_status(step, device_on(leg), (struct status_items){.alerts = alert_of});
        return;
    }
    update_notified_state(leg, ON_REINVITE_NEEDED, current_priority(step));
    participant_on(leg)->reinvite.overtaken = true;
    participant_on(leg)->reinvite.alert_of = alert_of;
    participant_on(leg)->reinvite.alert_digest = ~alert_digest(step, alert_of);
}

void repeat_alert_if_due(struct step *step, struct leg *leg, bool was_taken)
{
    slice alert_of = alert_to_repeat(step, leg, was_taken);
    if (alert_of.size)
        repeat_alert(step, leg, alert_of);
}

/* The body of a re-INVITE. 6.3.3.1.15 has one that ends an imminent peril deny an emergency too. */
static slice reinvite_body(struct step *step, const struct notification *notification,
                           struct notified_state notified)
{
    struct info info = notification->info;
    mcptt_priority priority = current_priority(step);
    set_indicators(&info, priority, notified);
    if (priority == MCPTT_PRIORITY_NORMAL)
        info_set_flag(&info, I_EMERGENCY, false);
    state_absence_of_alert(&info); /* 6.3.3.1.6 step 3c */
    info_set(&info, I_CALLING_GROUP, call_group(step));
    if (!group_id(step).size &&
        call_group(step).size) /* whose emergency has an element of its own */
        info_set_call_type(&info, MCPTT_CALL_ADHOC);
    return info_write(step->arena, &info);
}

static void send_reinvite(struct step *step, struct leg *leg, mcptt_priority priority, slice body,
                          const struct notification *notification)
{
    struct outgoing reinvite;
    begin_request(&reinvite, step, leg, M_INVITE);
    reinvite.can_be_rebuilt = true;
    add_priority(&reinvite, priority);
    add_current_offer(&reinvite);
    add_body(&reinvite.draft, BODY_INFO, body);
    add_body(&reinvite.draft, BODY_LOCATION, notification->location);
    send_message(&reinvite);
    update_notified_state(leg, ON_REINVITE_SENT, priority);
    participant_on(leg)->reinvite.overtaken = false;
    participant_on(leg)->reinvite.priority = priority;
    note_alert_sent(step, leg, notification->alert_of);
}

/* For a leg that cannot take a re-INVITE now. Its later one may carry the state alone. */
static void defer_reinvite(struct step *step, struct leg *leg,
                           const struct notification *notification)
{
    mcptt_priority priority = current_priority(step);
    bool gets_message = !participant_on(leg)->joined && group_id(step).size;
    if (!participant_on(leg)->joined) {
        update_notified_state(leg, ON_REINVITE_SENT, priority);
    } else if (priority != MCPTT_PRIORITY_NORMAL) {
        update_notified_state(leg, ON_REINVITE_NEEDED, priority);
        participant_on(leg)->reinvite.overtaken = true;
    }
    if (notification->alert_of.size && !gets_message)
        repeat_alert(step, leg, notification->alert_of);
}

size_t reinvite_participants(struct step *step, const struct notification *notification)
{
    mcptt_priority priority = current_priority(step);
    slice bodies[2][2] = {0};
    size_t reinvited = 0;
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        if (leg->closing || slice_equal(device_on(leg), notification->source))
            continue;
        participant_on(leg)->reinvite.failures = 0;
        if (!leg_is_free(leg) || has_pending_info(leg)) {
            defer_reinvite(step, leg, notification);
            continue;
        }
        struct notified_state notified = participant_on(leg)->notified;
        notified.is_uncertain = false;
        slice *body = &bodies[notified.emergency][notified.peril];
        *body = body->size ? *body : reinvite_body(step, notification, notified);
        send_reinvite(step, leg, priority, *body, notification);
        reinvited++;
    }
    return reinvited;
}

/* In a private call it is the other user that they must hear of, and of any alert that has ended.
 */
static struct notification status_for(struct step *step, const struct leg *leg)
{
    const struct focus *call = current_call(step);
    const struct participant *participant = participant_on(leg);
    if (!call || !call_is_private(call->type))
        return status_of_group(step, participant->notified);
    slice other = slice_equal(user_on(leg), call->callee) ? call->initiator : call->callee;
    slice alert_of = participant->reinvite.alert_of;
    struct notification notification = has_raised_priority(step, other)
                                           ? status_from(step, other, participant->notified)
                                           : status_of_group(step, participant->notified);
    if (alert_of.size && !notification.alert_of.size && !alert_digest(step, alert_of)) {
        notification.alert_of = alert_of;
        info_set_flag(&notification.info, I_ALERT, false);
        info_set(&notification.info, I_ORIGINATED_BY, alert_of);
    }
    return notification;
}

/* Of a re-INVITE that takes a participant from that belief to that priority. */
static void enter_clause_of(struct step *step, mcptt_priority priority,
                            struct notified_state notified)
{
    bool is_private = !call_group(step).size;
    if (priority == MCPTT_PRIORITY_EMERGENCY)
        enter(step, is_private ? "11.1.1.4.5" : "6.3.3.1.6");
    else if (is_private)
        enter(step, "11.1.1.4.6");
    else
        enter(step, priority == MCPTT_PRIORITY_NORMAL && notified.emergency ? "6.3.3.1.10"
                                                                            : "6.3.3.1.15");
}

void send_status_if_due(struct step *step, struct leg *leg)
{
    if (!participant_on(leg)->joined || has_pending_info(leg) || !needs_status(step, leg))
        return;
    struct notification notification = status_for(step, leg);
    struct notified_state notified = participant_on(leg)->notified;
    send_reinvite(step, leg, current_priority(step), reinvite_body(step, &notification, notified),
                  &notification);
    enter_clause_of(step, current_priority(step), notified);
    note(step, "", "This participant has not heard the latest state yet.");
    conclude(step, MCPTT_VERDICT_REINVITE, R_CAUGHT_UP);
}

static void confirm_notified_state(struct leg *leg, mcptt_priority priority)
{
    update_notified_state(leg, ON_REINVITE_ACCEPTED, priority);
    participant_on(leg)->reinvite.failures = 0;
}

/* Glare is tried again for as long as it takes, and a passing fault a few times. A client that
 * refuses the re-INVITE outright gets the state by MESSAGE. */
static void on_status_failed(struct step *step, struct leg *leg)
{
    uint32_t status = step->sip->status;
    bool passing = status == 422 || status == 480 || status == 487 || status / 100 == 5;
    if (status == 408 || status == 481)
        return; /* the leg ends */
    repeat_alert_if_due(step, leg, false);
    if (status == 491 || (passing && ++participant_on(leg)->reinvite.failures < MAX_ATTEMPTS)) {
        leg_back_off(step, leg);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
        return;
    }
    send_current_status(step, device_on(leg), items_to_notify(step, participant_on(leg)->notified));
    confirm_notified_state(leg, current_priority(step));
}

/* 10.1.1.4.8 step 3c ii, and its twins. */
void on_status_response(struct step *step, struct leg *leg)
{
    uint32_t status = step->sip->status;
    enter_clause_of(step, (mcptt_priority)participant_on(leg)->reinvite.priority,
                    participant_on(leg)->notified);
    conclude(step, MCPTT_VERDICT_ACCEPT, status < 300 ? R_NOTED : R_FAILED);
    if (step->sip->method != M_INVITE) {
        participant_on(leg)->info_under_way = false;
        if (status >= 300) /* the INFO has not got through */
            update_notified_state(leg, ON_REINVITE_NEEDED, MCPTT_PRIORITY_NORMAL);
    } else if (is_success(status)) {
        /* A MESSAGE about a later state may have reached the client after this re-INVITE. */
        if (participant_on(leg)->reinvite.overtaken)
            participant_on(leg)->reinvite.failures = 0;
        else
            confirm_notified_state(leg, (mcptt_priority)participant_on(leg)->reinvite.priority);
        media_negotiated(step, leg);
        repeat_alert_if_due(step, leg, true);
    } else if (status >= 300) {
        on_status_failed(step, leg);
    }
}
