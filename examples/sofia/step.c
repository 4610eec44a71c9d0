/* The host's loop: an event in, a decision, and its actions out. */
#include "serve/common/journal.h"
#include "sofia/function.h"

#include <inttypes.h>
#include <sofia-sip/msg_addr.h>
#include <stdlib.h>
#include <string.h>

struct key key_of(uint64_t session, uint64_t id)
{
    struct key key;
    snprintf(key.text, sizeof key.text, "%" PRIu64 " %" PRIu64, session, id);
    return key;
}

static void give(struct function *function, mcptt_input input)
{
    mcptt_error error;
    input.now_ms = clock_ms();
    if (!host_take(&function->host, input, &error))
        journal("cannot decide: %s", error.message);
}

void step_report(struct function *function, uint64_t session, mcptt_event event)
{
    if (session)
        give(function, (mcptt_input){.event = &event, .session = session});
}

/* nta stops its own repeats, and there is no media plane. */
static void carry_out(struct function *function, uint64_t session, const mcptt_action *action)
{
    const mcptt_send *send = action->send;

    if (!send)
        return;
    mcptt_event failure = {.type = MCPTT_EVENT_SEND_FAILED, .send_id = send->id};
    if (!send->status)
        failure.status = outgoing_send(function, session, action);
    bool sent = send->status ? incoming_answer(function, session, action) : !failure.status;
    if (!sent && send->id)
        step_report(function, session, failure);
}

static void carry_out_decision(struct function *function, const mcptt_output *decided)
{
    const mcptt_decision *decision = decided->decision;
    if (decided->event->request_id)
        incoming_place(function, decided->event->request_id, decided->session, decision->leg);
    for (size_t i = 0; i < decision->action_count; i++)
        carry_out(function, decided->session, decision->actions[i]);
    for (size_t i = 0; i < decision->ended_leg_count; i++)
        dialog_free(dialog_find(function, decided->session, decision->ended_legs[i]));
}

static void on_deadline(struct function *function, su_timer_t *timer, void *none);

/* Returns whether the first decision has taken its event up. nta may call back from within. */
static bool carry_out_all(struct function *function)
{
    if (function->is_carrying_out)
        return true;
    function->is_carrying_out = true;
    const mcptt_output *output = host_next(&function->host);
    bool taken = output && output->kind == MCPTT_OUTPUT_DECISION &&
                 output->decision->verdict != MCPTT_VERDICT_IGNORE;
    for (; output; output = host_next(&function->host)) {
        journal_output(function->host.world, output);
        if (output->kind == MCPTT_OUTPUT_DECISION)
            carry_out_decision(function, output);
    }
    function->is_carrying_out = false;
    uint64_t due_ms = mcptt_host_deadline(function->host.library);
    uint64_t now_ms = clock_ms();
    uint64_t wait_ms = due_ms > now_ms ? due_ms - now_ms : 0;
    su_timer_set_interval(function->deadline, on_deadline, NULL,
                          wait_ms < SU_DURATION_MAX ? (su_duration_t)wait_ms : SU_DURATION_MAX);
    return taken;
}

static void on_deadline(struct function *function, su_timer_t *timer, void *none)
{
    (void)timer, (void)none;
    mcptt_error error;
    if (mcptt_host_tick(function->host.library, clock_ms(), &error))
        journal("cannot decide: %s", error.message);
    carry_out_all(function);
}

bool step_take(struct function *function, uint64_t session, mcptt_event event)
{
    step_report(function, session, event);
    return carry_out_all(function);
}

static mcptt_sender sender_of(const struct function *function, msg_t *received)
{
    const su_addrinfo_t *source = msg_addrinfo(received);
    struct peer from = {0};
    if (source && source->ai_addr && source->ai_addrlen <= sizeof from.address)
        memcpy(&from.address, source->ai_addr, source->ai_addrlen);
    return directory_sender(&function->directory, &from);
}

bool step_take_message(struct function *function, uint64_t session, mcptt_event event, msg_t *held)
{
    mcptt_message *message = held ? message_from_sofia(sip_object(held)) : NULL;
    event.message = message;
    if (message)
        give(function, (mcptt_input){.event = &event,
                                     .session = session,
                                     .sender = sender_of(function, held)});
    bool taken = message && carry_out_all(function);
    mcptt_message_free(message);
    msg_destroy(held);
    return taken;
}
