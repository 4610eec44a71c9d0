/* The calls that change a host: each is a batch, tried again while other hosts are first. */
#include "base/sized.h"
#include "host/adoption.h"
#include "host/commit.h"
#include "host/dispatch.h"
#include "host/received.h"
#include "host/sessions.h"
#include "host/via.h"

enum {
    MOST_ATTEMPTS = 100,
    MOST_STEPS = 16,
    LEASE_MS = 1000, /* until something due falls to another host, if this one dies with it */
    POLL_MS = 50,
    LONGEST_DUE_NAME = 96
};

struct task {
    void (*work)(struct batch *, struct task *);
    mcptt_input input;
    mcptt_event event;
    mcptt_message *received; /* read once for all attempts, and then the batch's */
    slice text;
    uint64_t number;
    uint32_t status;
    const mcptt_session *found;
    struct batch *batch;
    size_t most_steps;
};

static void attempt(void *argument)
{
    struct task *task = argument;
    struct batch *batch = task->batch;
    batch_slot(batch, &batch->messages);
    task->work(batch, task);
    dispatch_mail(batch, task->most_steps);
    batch_commit(batch);
}

static void hand_over(mcptt_host *host, struct task *task)
{
    struct batch *batch = task->batch;
    batch->messages.items[0] = task->received;
    task->received = NULL;
    if (!batch->outputs.count) {
        batch_free(batch);
        return;
    }
    *(host->first_batch ? &host->last_batch->next : &host->first_batch) = batch;
    host->last_batch = batch;
}

static mcptt_result run(mcptt_host *host, struct task *task, mcptt_error *error)
{
    task->most_steps = has_store(host) ? MOST_STEPS : 0;
    for (int attempts = 1;; attempts++) {
        struct batch *batch = task->batch = batch_open(host, attempts > 1);
        if (!batch)
            return error_no_memory(error);
        mcptt_error failure;
        mcptt_result result = arena_run(batch->arena, attempt, task, &failure);
        batch_release_items(batch, !result);
        if (!result) {
            hand_over(host, task);
            return MCPTT_OK;
        }
        /* The fault may be that of a later step, which must not take the first one with it. */
        bool has_mail = batch->mail.count && task->most_steps;
        batch_free(batch);
        if (result == MCPTT_ERROR_STALE ? attempts == MOST_ATTEMPTS
                                        : result == MCPTT_ERROR_STORE || !has_mail)
            return error_set(error, result, "%s", failure.message);
        if (result != MCPTT_ERROR_STALE || attempts > 1)
            task->most_steps = 0;
    }
}

static void take(struct batch *batch, struct task *task)
{
    const mcptt_input *input = &task->input;
    mcptt_error error;
    /* Where the sender is unknown, only the body may tell. */
    bool defers_bodies = has_filter(batch->host) && input->bytes.size && input->sender;
    if (input->bytes.size && !task->received) {
        slice bytes = via_note_source(batch->arena, input->bytes, slice_of(input->source));
        mcptt_read_options options = batch->host->read_options;
        options.flags |= defers_bodies ? MCPTT_READ_SHALLOW : 0;
        batch_need(
            batch,
            mcptt_message_from_bytes(bytes.data, bytes.size, &options, &task->received, &error),
            &error);
        task->event.message = task->received;
    }
    dispatch_input(batch,
                   (struct job){task->event, input->sender, input->asserted_identity,
                                .session = input->session, .owner = input->owner,
                                .role = input->role, .is_from_outside = true,
                                .has_unread_bodies = defers_bodies, .source = input->source});
}

/* With no transaction, since nothing could be stored. */
static void refuse(struct batch *batch, struct task *task)
{
    mcptt_config config;
    shared_context(batch, &config);
    uint32_t retry_after_s = config.retry_after_s ? config.retry_after_s : 5;
    mcptt_send refusal = own_response(batch, task->event.message, 0, task->status,
                                      task->status == 503 ? retry_after_s : 0);
    send_response(batch, &refusal);
}

static mcptt_result read_input(const mcptt_input *given, struct task *task, mcptt_error *error)
{
    const mcptt_input *input = &task->input;
    mcptt_result result = sized_read(&task->input, sizeof task->input, given, "input", error);
    if (!result && input->event)
        result = sized_read(&task->event, sizeof task->event, input->event, "event", error);
    if (result)
        return result;
    bool is_message = task->event.type == MCPTT_EVENT_MESSAGE && !task->event.command;
    if (input->bytes.size && (!input->bytes.data || !is_message || task->event.message))
        return error_argument(error,
                              "input.bytes needs data, and an event without a message of its own");
    if (!input->bytes.size && !input->event)
        return error_argument(error, "the input has neither bytes nor an event");
    if (input->source && !is_source(slice_of(input->source)))
        return error_argument(error, "input.source is not an address and a port");
    if (!is_message)
        task->event.message = NULL;
    return MCPTT_OK;
}

mcptt_result mcptt_host_take(mcptt_host *host, const mcptt_input *input, mcptt_error *error)
{
    struct task task = {take};
    mcptt_result result =
        host ? read_input(input, &task, error) : error_argument(error, "host is NULL");
    if (result)
        return result;
    host->now_ms = task.input.now_ms;
    result = run(host, &task, error);
    const mcptt_message *request = result ? task.event.message : NULL;
    if (request && !caller_does(host, MCPTT_OWN_TRANSACTIONS) && !mcptt_message_status(request) &&
        strcmp(mcptt_message_method(request), "ACK") != 0) {
        task.work = refuse;
        task.status = result == MCPTT_ERROR_STORE || result == MCPTT_ERROR_STALE ? 503 : 500;
        run(host, &task, NULL);
    }
    mcptt_message_free(task.received);
    return result;
}

static void take_due(struct batch *batch, struct task *task)
{
    dispatch_due(batch, task->text);
}

static void give_up(struct batch *batch, struct task *task)
{
    touch_remove(batch_touch(batch, task->text));
}

static void return_mail(struct batch *batch, struct task *task)
{
    dispatch_return_mail(batch, task->text);
}

/* What is damaged would be due for ever. After any other failure it is tried again. */
static mcptt_result run_due(mcptt_host *host, slice name, mcptt_error *error)
{
    mcptt_result result = run(host, &(struct task){take_due, .text = name}, error);
    bool is_hopeless = result == MCPTT_ERROR_DAMAGED || result == MCPTT_ERROR_SYNTAX ||
                       result == MCPTT_ERROR_LIMIT;
    if (is_hopeless &&
        (name.data[0] != ITEM_MAIL || run(host, &(struct task){return_mail, .text = name}, NULL)))
        run(host, &(struct task){give_up, .text = name}, NULL);
    return result;
}

static const char *due_in_memory(mcptt_host *host)
{
    for (struct item *item; (item = agenda_first(&host->agenda)) && item->due_ms <= host->now_ms;) {
        agenda_set(&host->agenda, item, item->lapses ? 0 : host->now_ms + LEASE_MS);
        if (!item->lapses)
            return item->name;
        cache_remove(&host->cache, item);
    }
    return NULL;
}

static mcptt_result due_in_store(mcptt_host *host, const char **name, mcptt_error *error)
{
    mcptt_error failure = {MCPTT_ERROR_STORE, "the store cannot be read"};
    uint64_t next_ms = 0;
    mcptt_result result = host->store.take_due(host->store.user, host->now_ms,
                                               host->now_ms + LEASE_MS, name, &next_ms, &failure);
    host->poll_ms = host->now_ms + POLL_MS;
    if (result)
        return error_set(error, result, "%s", failure.message);
    if (*name || (next_ms && next_ms < host->poll_ms))
        host->poll_ms = *name ? host->now_ms : next_ms;
    return MCPTT_OK;
}

mcptt_result mcptt_host_tick(mcptt_host *host, uint64_t now_ms, mcptt_error *error)
{
    if (!host)
        return error_argument(error, "host is NULL");
    host->now_ms = now_ms;
    const char *due = has_store(host) ? NULL : due_in_memory(host);
    mcptt_result result = has_store(host) ? due_in_store(host, &due, error) : MCPTT_OK;
    if (result || !due)
        return result;
    char name[LONGEST_DUE_NAME];
    slice given = slice_of(due);
    if (!given.size || given.size > sizeof name)
        return error_set(error, MCPTT_ERROR_DAMAGED, "the store's item %.*s cannot be due",
                         SHOW(given));
    return run_due(host, slice_between(name, copy_to(name, given)), error);
}

uint64_t mcptt_host_deadline(const mcptt_host *host)
{
    if (!host)
        return UINT64_MAX;
    const struct item *first = agenda_first(&host->agenda);
    if (has_store(host))
        return host->poll_ms;
    return first ? first->due_ms : UINT64_MAX;
}

static void take_mail(struct batch *batch, struct task *task)
{
    dispatch_due(batch, item_name(batch, ITEM_MAIL, task->number, NO_TEXT));
}

const mcptt_output *mcptt_host_next(mcptt_host *host)
{
    if (!host)
        return NULL;
    struct mail_queue *mail = &host->mail;
    for (;;) {
        struct batch *batch = host->first_batch;
        if (batch && batch->outputs_given < batch->outputs.count)
            return batch->outputs.items[batch->outputs_given++];
        if (batch) {
            host->first_batch = batch->next;
            batch_free(batch);
            continue;
        }
        if (mail->first == mail->end)
            return NULL;
        /* What fails here stays an item, and comes again when it is due. */
        mcptt_result result = run(
            host, &(struct task){take_mail, .number = mail->numbers[mail->first++]}, &host->error);
        if (result == MCPTT_ERROR_STORE)
            mail->first = mail->end;
        if (result) {
            host->failure = (mcptt_output){MCPTT_OUTPUT_FAILURE, .failure = &host->error};
            return &host->failure;
        }
    }
}

static void take_undeliverable(struct batch *batch, struct task *task)
{
    dispatch_undeliverable(batch, task->number, task->status);
}

mcptt_result mcptt_host_undeliverable(mcptt_host *host, uint64_t transaction, uint32_t status,
                                      mcptt_error *error)
{
    if (!host || (status && (status < 400 || status > 699)))
        return error_argument(error, host ? "status must be from 400 to 699" : "host is NULL");
    return transaction
               ? run(host,
                     &(struct task){take_undeliverable, .number = transaction, .status = status},
                     error)
               : MCPTT_OK;
}

static void take_over(struct batch *batch, struct task *task)
{
    batch->is_retry = true;
    adopt(batch, task->text);
}

mcptt_result mcptt_host_adopt(mcptt_host *host, const void *saved, size_t size, uint64_t now_ms,
                              mcptt_error *error)
{
    if (!host)
        return error_argument(error, "host is NULL");
    host->now_ms = now_ms;
    return run(host, &(struct task){take_over, .text = {saved, size}}, error);
}

static void look_up(struct batch *batch, struct task *task)
{
    batch->is_retry = true;
    task->found = session_read(batch, task->number, CHANGES_OFTEN)->item->session;
}

mcptt_result mcptt_host_session(mcptt_host *host, uint64_t id, const mcptt_session **session,
                                mcptt_error *error)
{
    if (!host || !session)
        return error_argument(error, "host and session must not be NULL");
    struct task task = {look_up, .number = id};
    mcptt_result result = run(host, &task, error);
    *session = result ? NULL : task.found;
    return result;
}
