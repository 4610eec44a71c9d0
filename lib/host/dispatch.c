#include "host/dispatch.h"

#include "host/adoption.h"
#include "host/mail.h"
#include "host/received.h"
#include "host/sent.h"
#include "host/sessions.h"
#include "host/step.h"

/* Nobody is there to be told of an error but the log. */
static const mcptt_decision *step_or_log(struct batch *batch, struct job *job)
{
    mcptt_error error = {0};
    const mcptt_decision *decision = take_step(batch, job, &error);
    if (error.code)
        add_failure(batch, &error);
    return decision;
}

static bool is_taken(const mcptt_decision *decision)
{
    return decision && decision->verdict != MCPTT_VERDICT_IGNORE;
}

static bool answers(const mcptt_decision *decision, const mcptt_message *request,
                    uint64_t request_id)
{
    for (size_t i = 0; decision && i < decision->action_count; i++) {
        const mcptt_send *send = decision->actions[i]->send;
        if (send && send->status && send->request_id == request_id &&
            strcmp(send->method, mcptt_message_method(request)) == 0)
            return true;
    }
    return false;
}

static void on_request(struct batch *batch, struct job *job, bool is_mailed)
{
    const mcptt_message *request = job->event.message;
    slice method = slice_of(mcptt_message_method(request));
    job->event.request_id = is_mailed && !slice_equal(method, S("ACK")) ? MAILED_REQUEST : 0;
    if (!is_mailed && !take_request(batch, request, &job->event.request_id))
        return;
    const mcptt_decision *decision = step_or_log(batch, job);
    uint64_t id = job->event.request_id;
    /* Repeats do not get this far, so a request that is passed over would never be answered. */
    if (id && !answers(decision, request, id) &&
        (!is_taken(decision) || slice_equal(method, S("INVITE")))) {
        mcptt_send response = own_response(batch, request, id, is_taken(decision) ? 100 : 500, 0);
        send_response(batch, &response);
    }
}

static void on_response(struct batch *batch, struct job *job)
{
    struct transaction ended = {0};
    enum response_news news = take_response(batch, job->event.message, &ended);
    if (news == RESPONSE_ABSORBED ||
        (news == RESPONSE_UNMATCHED && !is_awaited_since_adoption(batch, *job)))
        return;
    /* With a wrong From tag, say, it reaches no session, and no time-out is left to tell one. */
    if (!is_taken(step_or_log(batch, job)) && ended.send_id)
        mail_post(batch, (struct mail){MCPTT_EVENT_SEND_FAILED, ended.session, ended.send_id});
}

static void on_message(struct batch *batch, struct job *job, bool is_mailed)
{
    if (!mcptt_message_status(job->event.message)) {
        on_request(batch, job, is_mailed);
    } else if (is_mailed) {
        take_mailed_response(batch, job->event.message);
        step_or_log(batch, job);
    } else {
        on_response(batch, job);
    }
}

void dispatch_input(struct batch *batch, struct job job)
{
    mcptt_error error = {0};
    if (job.event.message && !caller_does(batch->host, MCPTT_OWN_TRANSACTIONS))
        on_message(batch, &job, false);
    else if (!take_step(batch, &job, &error))
        batch_need(batch, error.code, &error);
}

static const mcptt_message *read_mailed(struct batch *batch, slice wire)
{
    /* The limits are for others' messages, and ours may have grown past them on the way. */
    mcptt_read_options options = {sizeof options, &batch->host->allocator,
                                  .reader = batch->host->read_options.reader};
    void **slot = batch_slot(batch, &batch->messages);
    mcptt_message *message = NULL;
    mcptt_error error;
    batch_need(batch, mcptt_message_from_bytes(wire.data, wire.size, &options, &message, &error),
               &error);
    return *slot = message;
}

/* A session may bind a key again before it hears that it had lost the key. */
static bool has_key_again(struct batch *batch, const struct mail *mail)
{
    if (mail->type != MCPTT_EVENT_IDENTITY_LOST)
        return false;
    slice name = key_name(batch, arena_copy(batch->arena, mail->text).data);
    return last_word(batch_read(batch, name, CHANGES_RARELY)->write.bytes) == mail->session;
}

/* False if it is left for a batch of its own. */
static bool deliver(struct batch *batch, struct touch *touch)
{
    struct mail mail = mail_unpack(touch->write.bytes);
    struct job job = {
        {.type = mail.type, .send_id = mail.send_id}, MCPTT_SENDER_SERVER, .session = mail.session};
    if (mail.type == MCPTT_EVENT_MESSAGE)
        job.event.message = read_mailed(batch, mail.text);
    else
        job.event.target = arena_string(batch->arena, mail.text);
    locate(batch, &job);
    if (batch->steps && job.touch && is_large(job.touch->item->session) &&
        (job.touch->item->contention || job.touch->uncommitted)) {
        job.touch->write.is_checked = job.touch->write.op || job.touch->uncommitted;
        return false;
    }
    touch_remove(touch);
    if (job.event.message)
        on_message(batch, &job, true);
    else if (!has_key_again(batch, &mail))
        step_or_log(batch, &job);
    return true;
}

void dispatch_mail(struct batch *batch, size_t most_steps)
{
    enum {
        MOST_WAITING = 8 /* more is a fan-out, which must not wait for each member's session */
    };
    for (size_t next = 0; next < batch->mail.count && batch->steps < most_steps &&
                          !batch->is_full && batch->mail.count - next <= MOST_WAITING;
         next++)
        if (!deliver(batch, batch->mail.items[next]))
            return;
}

void dispatch_return_mail(struct batch *batch, slice name)
{
    struct touch *touch = batch_read(batch, name, CHANGES_RARELY);
    struct mail mail = mail_unpack(touch->write.bytes);
    const mcptt_message *message =
        mail.type == MCPTT_EVENT_MESSAGE ? read_mailed(batch, mail.text) : NULL;
    touch_remove(touch);
    if (!message || mcptt_message_status(message) ||
        strcmp(mcptt_message_method(message), "ACK") == 0)
        return;
    mcptt_send refusal = own_response(batch, message, MAILED_REQUEST, 500, 0);
    send_response(batch, &refusal);
}

static void on_timer(struct batch *batch, uint64_t session, slice rest)
{
    struct job job = {{.type = MCPTT_EVENT_TIMER}, .session = session};
    slice_cut(&rest, ':');
    slice_number(slice_cut(&rest, ':'), &job.event.timer_id);
    job.timer = arena_string(batch->arena, rest);
    step_or_log(batch, &job);
}

static void report(struct batch *batch, const struct transaction *transaction,
                   mcptt_event_type type, uint32_t status)
{
    struct job job = {{.type = type, .status = status, .send_id = transaction->send_id},
                      .session = transaction->session};
    if (transaction->send_id)
        step_or_log(batch, &job);
}

void dispatch_due(struct batch *batch, slice name)
{
    enum item_kind kind = (enum item_kind)name.data[0];
    slice rest = slice_skip(name, 2);
    uint64_t number = take_hex(&rest);
    if (kind == ITEM_TIMER || kind == ITEM_TIDY) {
        touch_remove(batch_touch(batch, name));
        if (kind == ITEM_TIMER)
            on_timer(batch, number, rest);
        else
            step_or_log(batch, &(struct job){{.type = MCPTT_EVENT_TIDY}, .session = number});
        return;
    }
    struct touch *touch =
        batch_read(batch, name, kind == ITEM_MAIL ? CHANGES_RARELY : CHANGES_OFTEN);
    struct transaction transaction = transaction_in(touch);
    if (!touch->write.bytes.size)
        touch_remove(touch);
    else if (kind == ITEM_MAIL)
        deliver(batch, touch);
    else if (kind == ITEM_ADOPTED)
        end_adoption(batch, touch, number);
    else if (kind != ITEM_SENT && kind != ITEM_RECEIVED && kind != ITEM_REPEAT)
        arena_fail(batch->arena, MCPTT_ERROR_VERSION, "the store's item %.*s is of a newer release",
                   SHOW(name));
    else if (transaction_times_out(batch, touch, transaction))
        report(batch, &transaction, MCPTT_EVENT_TIMEOUT, 0);
}

void dispatch_undeliverable(struct batch *batch, uint64_t transaction, uint32_t status)
{
    struct touch *touch =
        batch_read(batch, item_name(batch, ITEM_SENT, transaction, NO_TEXT), CHANGES_OFTEN);
    struct transaction request = transaction_in(touch);
    if (request.stage != STAGE_CALLING && request.stage != STAGE_REPEATING)
        return;
    touch_remove(touch);
    report(batch, &request, MCPTT_EVENT_SEND_FAILED, status);
}
