/* The host's loop: an event in, a decision, and its actions out. */
#include "serve/common/journal.h"
#include "sofia/function.h"

#include <inttypes.h>
#include <sofia-sip/msg_addr.h>
#include <stdlib.h>
#include <string.h>

struct report {
    struct report *next;
    su_home_t *home; /* holds it, and the event's strings */
    uint32_t session;
    mcptt_event event;
};

struct alarm {
    struct function *function;
    su_timer_t *timer;
    uint32_t session, id;
};

struct key key_of(uint32_t session, uint64_t id)
{
    struct key key;
    snprintf(key.text, sizeof key.text, "%" PRIu32 " %" PRIu64, session, id);
    return key;
}

static void alarm_free(struct alarm *alarm)
{
    if (!alarm)
        return;
    map_remove(&alarm->function->alarms, key_of(alarm->session, alarm->id).text);
    su_timer_destroy(alarm->timer);
    free(alarm);
}

void alarms_clear(struct function *function)
{
    while (map_size(&function->alarms))
        alarm_free(map_first(&function->alarms));
    map_clear(&function->alarms);
}

static void on_alarm(struct function *function, su_timer_t *timer, struct alarm *alarm)
{
    (void)timer;
    struct alarm was = *alarm;
    alarm_free(alarm);
    step_take(function, was.session, (mcptt_event){.type = MCPTT_EVENT_TIMER, .timer_id = was.id});
}

static void set_alarm(struct function *function, uint32_t session, const mcptt_timer *timer)
{
    alarm_free(map_get(&function->alarms, key_of(session, timer->id).text));
    if (!timer->start)
        return;
    su_duration_t ms =
        timer->duration_ms < SU_DURATION_MAX ? (su_duration_t)timer->duration_ms : SU_DURATION_MAX;
    struct alarm *alarm = need(malloc(sizeof *alarm));
    *alarm = (struct alarm){function, need(su_timer_create(su_root_task(function->root), ms)),
                            session, timer->id};
    su_timer_set(alarm->timer, on_alarm, alarm);
    map_keep(&function->alarms, key_of(session, timer->id).text, alarm);
}

/* nta stops its own repeats, and there is no media plane. */
static void carry_out(struct function *function, uint32_t session, const mcptt_action *action)
{
    const mcptt_send *send = action->send;
    if (action->kind == MCPTT_ACTION_TIMER)
        set_alarm(function, session, action->timer);
    if (!send)
        return;
    mcptt_event failure = {.type = MCPTT_EVENT_SEND_FAILED, .send_id = send->id};
    if (!send->status)
        failure.status = outgoing_send(function, session, action);
    bool sent = send->status ? incoming_answer(function, session, action) : !failure.status;
    if (!sent && send->id)
        step_report(function, session, failure);
}

static bool decide(struct function *function, uint32_t number, mcptt_event event)
{
    struct host *host = &function->host;
    struct host_step step;
    mcptt_error error = {0};
    event.size = sizeof event;
    struct host_session *session =
        number ? host_session_numbered(host, number)
               : host_route(host, MCPTT_ROLE_PARTICIPATING, event.message, &error);
    if (!session || !host_decide(host, session, &event, clock_ms(), &step, &error)) {
        if (error.code)
            journal("cannot decide: %s", error.message);
        return false;
    }
    const mcptt_decision *decision = step.decision;
    journal_decision(&step, &event);
    if (event.request_id)
        incoming_place(function, event.request_id, session->number, decision->leg);
    for (size_t i = 0; i < decision->action_count; i++)
        carry_out(function, session->number, decision->actions[i]);
    for (size_t i = 0; i < decision->ended_leg_count; i++)
        dialog_free(dialog_find(function, session->number, decision->ended_legs[i]));
    bool taken = decision->verdict != MCPTT_VERDICT_IGNORE;
    host_step_end(host, &step);
    return taken;
}

void step_report(struct function *function, uint32_t session, mcptt_event event)
{
    su_home_t *home = need(su_home_new(sizeof *home));
    struct report *report = need(su_alloc(home, sizeof *report));
    event.call_id = su_strdup(home, event.call_id);
    event.local_tag = su_strdup(home, event.local_tag);
    *report = (struct report){NULL, home, session, event};
    *(function->reports ? function->last_report : &function->reports) = report;
    function->last_report = &report->next;
}

bool step_take(struct function *function, uint32_t session, mcptt_event event)
{
    bool taken = decide(function, session, event);
    while (function->reports) {
        struct report *report = function->reports;
        function->reports = report->next;
        decide(function, report->session, report->event);
        su_home_unref(report->home);
    }
    return taken;
}

static mcptt_sender sender_of(const struct function *function, msg_t *received)
{
    const su_addrinfo_t *source = msg_addrinfo(received);
    struct peer from = {0};
    if (source && source->ai_addr && source->ai_addrlen <= sizeof from.address)
        memcpy(&from.address, source->ai_addr, source->ai_addrlen);
    return directory_sender(&function->directory, &from);
}

bool step_take_message(struct function *function, uint32_t session, mcptt_event event, msg_t *held)
{
    mcptt_message *message = held ? message_from_sofia(sip_object(held)) : NULL;
    event.message = message;
    if (message)
        function->host.sender = sender_of(function, held);
    bool taken = message && step_take(function, session, event);
    mcptt_message_free(message);
    msg_destroy(held);
    return taken;
}
