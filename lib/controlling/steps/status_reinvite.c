#include "controlling/steps/status_reinvite.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "body/negotiate.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/current_status.h"
#include "controlling/steps/offer.h"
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

slice alert_to_resend(struct step *step, struct leg *leg, bool was_accepted)
{
    struct participant *participant = participant_on(leg);
    slice alert_of = participant->reinvite.alert_of;
    bool is_current =
        was_accepted && participant->reinvite.alert_digest == alert_digest(step, alert_of);
    note_alert_sent(step, leg, NO_TEXT);
    return is_current ? NO_TEXT : alert_of;
}

/* An ad hoc call has no MESSAGE, so there the next re-INVITE gives the alert. */
static void resend_alert(struct step *step, struct leg *leg, slice alert_of)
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

void resend_alert_if_due(struct step *step, struct leg *leg, bool was_accepted)
{
    slice alert_of = alert_to_resend(step, leg, was_accepted);
    if (alert_of.size)
        resend_alert(step, leg, alert_of);
}

/* The body of a re-INVITE. By 6.3.3.1.15 step 5b, the end of an imminent peril has <emergency-ind>
 * false too. */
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
    if (!group_id(step).size && call_group(step).size) /* an ad hoc emergency has its own element */
        info_set_call_type(&info, MCPTT_CALL_ADHOC);
    return info_write(step->arena, &info);
}

/* 6.3.3.1.9 step 2. An invitation may have offered several codecs, of which the member has chosen
 * one. The other descriptions are reused without being read, because a fan-out makes thousands. */
static void offer_established_media(struct outgoing *reinvite)
{
    struct arena *arena = reinvite->step->arena;
    slice local = reinvite->leg->media.local;
    const char *first = slice_find(local, S("a=rtpmap:"));
    if (!first || !slice_find(slice_between(first + 1, local.data + local.size), S("a=rtpmap:"))) {
        add_current_offer(reinvite);
        return;
    }
    const struct sdp *offered = sdp_recall(arena, local);
    struct codec chosen = sdp_first_codec(agreed_media(reinvite->step, reinvite->leg));
    const struct sdp *established = offer_based_on(reinvite->step, offered, chosen, false);
    add_offer(reinvite, sdp_with_attributes(arena, established, offered, KEY_MANAGEMENT));
}

static void send_reinvite(struct step *step, struct leg *leg, mcptt_priority priority, slice body,
                          const struct notification *notification)
{
    struct outgoing reinvite;
    begin_request(&reinvite, step, leg, M_INVITE);
    reinvite.can_be_rebuilt = true;
    add_priority(&reinvite, priority);
    offer_established_media(&reinvite);
    add_body(&reinvite.draft, BODY_INFO, body);
    add_body(&reinvite.draft, BODY_LOCATION, notification->location);
    send_message(&reinvite);
    update_notified_state(leg, ON_REINVITE_SENT, priority);
    participant_on(leg)->reinvite.overtaken = false;
    participant_on(leg)->reinvite.priority = priority;
    note_alert_sent(step, leg, notification->alert_of);
}

/* For a leg that cannot take a re-INVITE now. The later re-INVITE may have only the state, so an
 * alert is sent separately. */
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
        resend_alert(step, leg, notification->alert_of);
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

/* The clause for a re-INVITE that takes a participant from `notified` to `priority`. */
static void enter_reinvite_clause(struct step *step, mcptt_priority priority,
                                  struct notified_state notified)
{
    if (priority == MCPTT_PRIORITY_EMERGENCY)
        enter(step, "6.3.3.1.6");
    else
        enter(step, !priority && notified.emergency ? "6.3.3.1.10" : "6.3.3.1.15");
}

void send_status_if_due(struct step *step, struct leg *leg)
{
    if (!participant_on(leg)->joined || has_pending_info(leg) || !needs_status(step, leg))
        return;
    struct notified_state notified = participant_on(leg)->notified;
    struct notification notification = status_of_group(step, notified);
    send_reinvite(step, leg, current_priority(step), reinvite_body(step, &notification, notified),
                  &notification);
    enter_reinvite_clause(step, current_priority(step), notified);
    note(step, "", "This participant has not been notified of the latest state yet.");
    conclude(step, MCPTT_VERDICT_REINVITE, R_CAUGHT_UP);
}

static void confirm_notified_state(struct leg *leg, mcptt_priority priority)
{
    update_notified_state(leg, ON_REINVITE_ACCEPTED, priority);
    participant_on(leg)->reinvite.failures = 0;
}

/* A 491 is retried without limit, and a temporary failure a few times. A client that refuses the
 * re-INVITE for good gets the state by MESSAGE. */
static void on_status_failed(struct step *step, struct leg *leg)
{
    uint32_t status = step->sip->status;
    bool is_temporary = status == 422 || status == 480 || status == 487 || status / 100 == 5;
    if (status == 408 || status == 481)
        return; /* the leg ends */
    resend_alert_if_due(step, leg, false);
    if (status == 491 ||
        (is_temporary && ++participant_on(leg)->reinvite.failures < MAX_ATTEMPTS)) {
        leg_back_off(step, leg);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
        return;
    }
    send_current_status(step, device_on(leg), items_to_notify(step, participant_on(leg)->notified));
    confirm_notified_state(leg, current_priority(step));
}

/* 10.1.1.4.8 step 3c ii, and the same step of the other clauses. */
void on_status_response(struct step *step, struct leg *leg)
{
    uint32_t status = step->sip->status;
    enter_reinvite_clause(step, (mcptt_priority)participant_on(leg)->reinvite.priority,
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
        resend_alert_if_due(step, leg, true);
    } else if (status >= 300) {
        on_status_failed(step, leg);
    }
}
