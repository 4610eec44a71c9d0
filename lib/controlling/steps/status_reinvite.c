#include "controlling/steps/status_reinvite.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "controlling/records/belief.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/status_message.h"
#include "procedure/resource_priority.h"

enum {
    MAX_ATTEMPTS = 3
};

bool needs_status(struct step *step, const struct leg *leg)
{
    const struct participant *participant = participant_on(leg);
    return !belief_is_right(participant->belief, current_priority(step)) &&
           !participant->owed.peril;
}

/* The body of a re-INVITE. 6.3.3.1.15 has one that ends an imminent peril deny an emergency too. */
static slice reinvite_body(struct step *step, const struct notification *notification,
                           struct belief belief)
{
    struct info info = notification->info;
    mcptt_priority priority = current_priority(step);
    set_indicators(&info, priority, belief);
    if (priority == MCPTT_PRIORITY_NORMAL)
        info_set_flag(&info, I_EMERGENCY, false);
    info_set(&info, I_CALLING_GROUP, group_id(step));
    return info_write(step->arena, &info);
}

static void send_reinvite(struct step *step, struct leg *leg, mcptt_priority priority, slice body,
                          slice location)
{
    struct outgoing reinvite;
    begin_request(&reinvite, step, leg, M_INVITE);
    reinvite.can_be_rebuilt = true;
    add_priority(&reinvite, priority);
    add_current_offer(&reinvite);
    add_body(&reinvite.draft, BODY_INFO, body);
    add_body(&reinvite.draft, BODY_LOCATION, location);
    send_message(&reinvite);
    note_belief(leg, ON_NOTIFICATION_SENT, priority);
    participant_on(leg)->reinvite.overtaken = false;
    participant_on(leg)->reinvite.priority = priority;
    participant_on(leg)->reinvite.ended_alert = NO_TEXT;
}

/* For a leg that cannot take a re-INVITE now. Its later one will carry the state alone. */
static void put_off(struct step *step, struct leg *leg, const struct notification *notification)
{
    mcptt_priority priority = current_priority(step);
    if (!participant_on(leg)->joined) { /* they are about to get the MESSAGE */
        note_belief(leg, ON_NOTIFICATION_SENT, priority);
    } else if (priority != MCPTT_PRIORITY_NORMAL) {
        note_belief(leg, ON_NOTIFICATION_MISSED, priority);
        participant_on(leg)->reinvite.overtaken = true;
    } else if (notification->ended_alert.size) {
        notify_alert_ended(step, notification->ended_alert, user_on(leg));
    }
}

size_t reinvite_participants(struct step *step, const struct notification *notification)
{
    mcptt_priority priority = current_priority(step);
    slice bodies[2][2] = {0};
    size_t reinvited = 0;
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        if (leg->closing || slice_equal(user_on(leg), notification->source))
            continue;
        participant_on(leg)->reinvite.failures = 0;
        if (!leg_is_free(leg) || is_owed_info(leg)) {
            put_off(step, leg, notification);
            continue;
        }
        struct belief belief = participant_on(leg)->belief;
        belief.in_doubt = false;
        slice *body = &bodies[belief.emergency][belief.peril];
        *body = body->size ? *body : reinvite_body(step, notification, belief);
        send_reinvite(step, leg, priority, *body, notification->location);
        participant_on(leg)->reinvite.ended_alert = notification->ended_alert;
        reinvited++;
    }
    return reinvited;
}

void send_status_if_due(struct step *step, struct leg *leg)
{
    if (!participant_on(leg)->joined || is_owed_info(leg) || !needs_status(step, leg))
        return;
    struct notification notification = status_of_group(step, participant_on(leg)->belief);
    bool of_peril = current_priority(step) != MCPTT_PRIORITY_EMERGENCY &&
                    info_has(&notification.info, I_IMMINENT_PERIL);
    send_reinvite(step, leg, current_priority(step),
                  reinvite_body(step, &notification, participant_on(leg)->belief),
                  notification.location);
    enter(step, of_peril ? "6.3.3.1.15" : "6.3.3.1.6");
    note(step, "", "This participant has not heard the latest state yet.");
    conclude(step, MCPTT_VERDICT_REINVITE, R_CAUGHT_UP);
}

static void set_belief(struct leg *leg, mcptt_priority priority)
{
    note_belief(leg, ON_NOTIFICATION_TAKEN, priority);
    participant_on(leg)->reinvite.failures = 0;
}

/* Glare is tried again for as long as it takes, and a passing fault a few times. A client that
 * refuses the re-INVITE outright gets the state by MESSAGE. */
static void on_status_failed(struct step *step, struct leg *leg)
{
    uint32_t status = step->sip->status;
    bool passing = status == 422 || status == 480 || status == 487 || status / 100 == 5;
    if (participant_on(leg)->reinvite.ended_alert.size)
        notify_alert_ended(step, participant_on(leg)->reinvite.ended_alert, user_on(leg));
    if (status == 408 || status == 481)
        return; /* the leg ends */
    if (status == 491 || (passing && ++participant_on(leg)->reinvite.failures < MAX_ATTEMPTS)) {
        leg_back_off(step, leg);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
        return;
    }
    struct notification notification = status_of_group(step, participant_on(leg)->belief);
    if (group_id(step).size)
        notify_user(step, &notification, user_on(leg));
    set_belief(leg, current_priority(step));
}

/* 10.1.1.4.8 step 3c ii, and its twins. */
void on_status_response(struct step *step, struct leg *leg)
{
    uint32_t status = step->sip->status;
    enter(step, participant_on(leg)->reinvite.priority == MCPTT_PRIORITY_EMERGENCY ? "6.3.3.1.6"
                                                                                   : "6.3.3.1.15");
    conclude(step, MCPTT_VERDICT_ACCEPT, status < 300 ? R_NOTED : R_FAILED);
    if (step->sip->method != M_INVITE) {
        if (status >= 300) /* the INFO has not got through */
            note_belief(leg, ON_NOTIFICATION_MISSED, MCPTT_PRIORITY_NORMAL);
    } else if (is_success(status)) {
        /* A MESSAGE about a later state may have reached the client after this re-INVITE. */
        if (participant_on(leg)->reinvite.overtaken)
            participant_on(leg)->reinvite.failures = 0;
        else
            set_belief(leg, (mcptt_priority)participant_on(leg)->reinvite.priority);
        media_negotiated(step, leg);
    } else if (status >= 300) {
        on_status_failed(step, leg);
    }
}
