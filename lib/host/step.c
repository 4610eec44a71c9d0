#include "host/step.h"

#include "base/role.h"
#include "host/mail.h"
#include "host/ports.h"
#include "host/protection.h"
#include "host/received.h"
#include "host/sent.h"
#include "host/sessions.h"

static void bind_keys(struct batch *batch, const mcptt_output *about)
{
    const mcptt_decision *decision = about->decision;
    slice own = word_text(batch->arena, about->session);
    for (size_t i = 0; i < decision->unbind_count; i++) {
        slice name = key_name(batch, decision->unbind[i]);
        if (!key_can_pass(about->role, decision->unbind[i]) ||
            slice_equal(batch_read(batch, name, CHANGES_RARELY)->write.bytes, own))
            touch_remove(batch_touch(batch, name));
    }
    for (size_t i = 0; i < decision->bind_count; i++) {
        slice name = key_name(batch, decision->bind[i]);
        bool may_displace = key_can_pass(about->role, decision->bind[i]);
        struct touch *key =
            may_displace ? batch_read(batch, name, CHANGES_RARELY) : batch_touch(batch, name);
        if (may_displace && key->write.bytes.size && !slice_equal(key->write.bytes, own) &&
            about->event)
            mail_post(batch, (struct mail){MCPTT_EVENT_IDENTITY_LOST, last_word(key->write.bytes),
                                           .text = slice_of(decision->bind[i])});
        touch_put(key, own, 0, 0);
    }
}

/* A timer is an item without bytes, whose name says it all. */
static void set_timer(struct batch *batch, uint64_t session, const mcptt_timer *timer)
{
    slice rest =
        join(batch->arena, join(batch->arena, S(":"), number_text(batch->arena, timer->id), S(":")),
             slice_of(timer->name), NO_TEXT);
    slice name = item_name(batch, ITEM_TIMER, session, rest);
    uint64_t due_ms = batch->now_ms + timer->duration_ms;
    if (timer->start)
        touch_put(batch_create(batch, name), NO_TEXT, due_ms ? due_ms : 1, 0);
    else
        touch_remove(batch_touch(batch, name));
}

/* False if it is the caller's to do. */
static bool do_action(struct batch *batch, const mcptt_config *config, uint64_t session,
                      const mcptt_action *action)
{
    const mcptt_host *host = batch->host;
    const mcptt_send *send = action->send;
    if (action->timer && !caller_does(host, MCPTT_OWN_TIMERS)) {
        set_timer(batch, session, action->timer);
        return true;
    }
    if (action->stop_repeating && !caller_does(host, MCPTT_OWN_REPEATS)) {
        stop_repeating(batch, session, action->stop_repeating);
        return true;
    }
    if (send && send->repeat && !caller_does(host, MCPTT_OWN_REPEATS))
        start_repeating(batch, session, send);
    if (caller_does(host, MCPTT_OWN_TRANSACTIONS))
        return false;
    if (send && send->status)
        send_response(batch, send);
    else if (send)
        send_request(batch, config, session, send);
    return send || action->awaited;
}

void carry_out(struct batch *batch, const mcptt_context *context, mcptt_output about)
{
    const mcptt_decision *decision = about.decision;
    /* Devices are not routed to, and their keys must not hide a server's in the same store. */
    if (about.session && !acts_as_client(about.role))
        bind_keys(batch, &about);
    ports_note(batch, context, decision);
    if (decision->tidy_at_ms && !caller_does(batch->host, MCPTT_OWN_TIMERS))
        touch_put(batch_touch(batch, item_name(batch, ITEM_TIDY, about.session, NO_TEXT)), NO_TEXT,
                  decision->tidy_at_ms, 0);
    about.kind = MCPTT_OUTPUT_ACTION;
    for (size_t i = 0; i < decision->action_count; i++)
        if (!do_action(batch, context->config, about.session, decision->actions[i]))
            add_output(batch, about)->action = decision->actions[i];
}

/* NULL with `error` written. The batch frees the decision. */
static mcptt_decision *decide(struct batch *batch, const mcptt_session *session,
                              const mcptt_event *event, const mcptt_context *prepared,
                              mcptt_context *context, mcptt_error *error)
{
    mcptt_host *host = batch->host;
    bool is_rationed = false;
    for (;;) {
        mcptt_decision *decision = NULL;
        *context = *prepared;
        draw_random(&host->random, context->random);
        context->next_port_set = host->next_port_set;
        if (is_rationed)
            context->ports_in_use = ports_rationed(batch, context);
        if (host->directory.complete)
            host->directory.complete(host->directory.user, session, event, context);
        void **slot = batch_slot(batch, &batch->decisions);
        mcptt_result result = mcptt_decide(session, context, event, &decision, error);
        *slot = decision;
        batch_need(batch, result == MCPTT_ERROR_MEMORY ? result : MCPTT_OK, error);
        if (decision && !is_rationed && ports_are_overdrawn(host, context, decision))
            is_rationed = true;
        else if (!decision || ports_confirm(batch, context, decision))
            return decision;
    }
}

static const mcptt_session *stranger(struct batch *batch, mcptt_role role)
{
    void **slot = batch_slot(batch, &batch->strangers);
    mcptt_session *session = NULL;
    mcptt_error error;
    batch_need(batch, mcptt_session_new(role, "", &batch->host->allocator, &session, &error),
               &error);
    return *slot = session;
}

const mcptt_decision *take_step(struct batch *batch, struct job *job, mcptt_error *error)
{
    if (job->event.message && job->is_from_outside && has_filter(batch->host))
        unprotect_job(batch, job);
    locate(batch, job);
    batch->steps++;
    if (!job->touch && !job->event.message)
        return NULL;
    const mcptt_session *session =
        job->touch ? session_now(batch, job->touch) : stranger(batch, job->role);
    mcptt_event *event = arena_take(batch->arena, sizeof *event);
    *event = job->event;
    event->size = sizeof *event;
    mcptt_config config;
    mcptt_context context;
    mcptt_context prepared = shared_context(batch, &config);
    add_user_and_group(batch, job, session, &prepared);
    mcptt_decision *decision = decide(batch, session, event, &prepared, &context, error);
    /* An alert goes by its group's settings, and only the session knows the group of the call that
     * is up. Deciding changes nothing, so ask again. */
    if (decision && !event->target && event->command >= MCPTT_COMMAND_EMERGENCY &&
        event->command <= MCPTT_COMMAND_CANCEL_ALERT) {
        prepared.group = find_group(batch, decision->subject);
        decision = decide(batch, session, event, &prepared, &context, error);
    }
    if (!decision)
        return NULL;
    mcptt_output about = {MCPTT_OUTPUT_DECISION,
                          job->role,
                          job->touch ? id_of_session(session) : 0,
                          arena_copy(batch->arena, slice_of(mcptt_session_owner(session))).data,
                          decision,
                          event,
                          job->timer};
    add_output(batch, about);
    if (has_filter(batch->host))
        protect_sends(batch, context.config, &about, decision);
    if (job->touch)
        session_note(batch, job->touch, decision);
    carry_out(batch, &context, about);
    return decision;
}
