/* Follows each call through the capture, and shows the rules each message in its place. A call is
 * kept while it has a dialog or an unanswered INVITE, and then for a while, for late messages. */
#include <stdlib.h>
#include <string.h>

#include "check/rules.h"

enum {
    MOST_CLOSED = 4096,
    LONGEST_ID = 256,
    INFO_PENDING = 149
};

static uint64_t hash_of(const mcptt_message *message, const char *header, const char *parameter)
{
    return hash_add(HASH_START, mcptt_header_parameter(value_of(message, header), parameter));
}

/* An ACK has the key of its INVITE. */
static uint64_t key_of(const mcptt_message *message)
{
    mcptt_text sequence = value_of(message, "CSeq");
    size_t digits = 0;
    while (digits < sequence.size && sequence.data[digits] > ' ')
        digits++;
    uint64_t key = hash_add(hash_of(message, "From", "tag"), (mcptt_text){sequence.data, digits});
    return hash_add(
        key, text_from(is_request(message, "ACK") ? "INVITE" : mcptt_message_method(message)));
}

/* The same from either side. */
static uint64_t tags_of(const mcptt_message *message)
{
    return hash_of(message, "From", "tag") + hash_of(message, "To", "tag");
}

static bool was_seen(struct call *call, mcptt_text bytes)
{
    uint64_t hash = hash_add(HASH_START, bytes);
    for (size_t i = 0; i < RECENT_MESSAGES; i++)
        if (call->recent[i] == hash)
            return true;
    call->recent[call->message_count++ % RECENT_MESSAGES] = hash;
    return false;
}

static struct exchange *exchange_of(struct call *call, uint64_t key)
{
    for (size_t i = 0; i < EXCHANGES; i++)
        if (call->exchanges[i].key == key)
            return &call->exchanges[i];
    return NULL;
}

static struct dialog *dialog_of(struct call *call, uint64_t tags)
{
    for (size_t i = 0; i < DIALOGS; i++)
        if (call->dialogs[i].tags == tags)
            return &call->dialogs[i];
    return NULL;
}

static void end_exchange(const struct check *check, struct exchange *exchange)
{
    rules_apply(check, EXCHANGE_END, &(struct subject){.exchange = exchange});
    mcptt_message_free(exchange->request);
}

static void forget_oldest(const struct check *check, struct map *calls)
{
    void *cursor = NULL;
    struct call *call = map_next(calls, &cursor);
    for (size_t i = 0; i < EXCHANGES; i++)
        end_exchange(check, &call->exchanges[(call->exchange_count + i) % EXCHANGES]);
    rules_apply(check, CALL_END, &(struct subject){.call = call});
    map_remove(calls, call->id);
    free(call);
}

static bool is_open(const struct call *call)
{
    for (size_t i = 0; i < DIALOGS; i++)
        if (call->dialogs[i].established_by && !call->dialogs[i].bye)
            return true;
    for (size_t i = 0; i < EXCHANGES; i++)
        if (call->exchanges[i].request)
            return true;
    return false;
}

static struct call *call_of(struct check *check, const mcptt_message *message)
{
    char id[LONGEST_ID];
    snprintf(id, sizeof id, "%.*s", TEXT_ARGS(value_of(message, "Call-ID")));
    struct call *call = map_get(&check->open, id);
    if (call || (call = map_get(&check->closed, id)))
        return call;
    call = calloc(1, sizeof *call + strlen(id) + 1);
    if (call && map_put(&check->closed, id, call)) {
        memcpy(call->id, id, strlen(id) + 1);
        return call;
    }
    free(call);
    return NULL;
}

static bool file_call(struct check *check, struct call *call)
{
    bool goes_on = is_open(call);
    if (!map_put(goes_on ? &check->open : &check->closed, call->id, call))
        return false;
    map_remove(goes_on ? &check->closed : &check->open, call->id);
    if (map_size(&check->closed) > MOST_CLOSED)
        forget_oldest(check, &check->closed);
    return true;
}

static void follow_dialog(struct call *call, const struct subject *subject)
{
    const mcptt_message *message = subject->message;
    struct dialog *dialog = subject->dialog;
    /* Where only the caller's side was captured. The ACK of a failure has the INVITE's branch. */
    bool confirms = is_request(message, "ACK") && subject->exchange &&
                    !subject->exchange->is_acknowledged &&
                    subject->exchange->branch != hash_of(message, "Via", "branch");
    if (!dialog && (is_success(message, "INVITE") || confirms))
        call->dialogs[call->dialog_count++ % DIALOGS] =
            (struct dialog){tags_of(message), subject->captured->number};
    if (!dialog)
        return;
    if (is_request(message, "BYE")) {
        dialog->is_ending |= dialog->bye && dialog->bye != subject->key;
        dialog->bye = subject->key;
    }
    uint32_t status = mcptt_message_status(message);
    if ((status == 401 || status == 407) && dialog->bye == subject->key)
        dialog->bye = 0;
    if (is_success(message, "BYE") || denies_live_dialog(subject, &(struct finding){0}))
        dialog->established_by = 0;
}

/* True if it keeps the message. */
static bool follow_exchange(const struct check *check, struct call *call,
                            const struct subject *subject, mcptt_message *message)
{
    struct exchange *exchange = subject->exchange;
    uint32_t status = mcptt_message_status(message);
    if (!exchange && (is_request(message, "INVITE") || is_request(message, "UPDATE"))) {
        exchange = &call->exchanges[call->exchange_count++ % EXCHANGES];
        end_exchange(check, exchange);
        *exchange = (struct exchange){subject->key, hash_of(message, "Via", "branch"),
                                      subject->captured->number, message};
        return true;
    }
    if (!exchange || (status < 200 && !is_request(message, "ACK")))
        return false;
    mcptt_message_free(exchange->request);
    exchange->request = NULL;
    exchange->is_acknowledged |=
        !status || status >= 300; /* a failure needs none from end to end */
    if (exchange->is_acknowledged)
        exchange->unacknowledged = 0;
    else if (is_success(message, "INVITE") && !exchange->unacknowledged)
        exchange->unacknowledged = subject->captured->number;
    return false;
}

/* Where only the caller's side was captured, its 481 to the callee shows that the callee had
 * answered. */
static void infer_dialog(struct call *call, const mcptt_message *denial)
{
    for (size_t i = 0; i < EXCHANGES && !call->has_ending && !call->dialog_count; i++) {
        const mcptt_message *invite = call->exchanges[i].request;
        if (invite && is_first_invite(invite) &&
            hash_of(invite, "From", "tag") == hash_of(denial, "To", "tag"))
            call->dialogs[call->dialog_count++] =
                (struct dialog){tags_of(denial), call->exchanges[i].number};
    }
}

static bool shows_mcptt(const mcptt_message *message)
{
    return mcptt_message_info_at(message, 0) || has_floor_control(message) ||
           has_tag(message, "Contact", "+g.3gpp.mcptt") ||
           has_tag(message, "Accept-Contact", "+g.3gpp.mcptt");
}

/* True if it keeps the message. */
static bool judge(const struct check *check, struct call *call, struct subject *subject,
                  mcptt_message *message)
{
    call->is_mcptt = call->is_mcptt || shows_mcptt(message);
    call->has_ending |=
        is_request(message, "BYE") || is_request(message, "CANCEL") || is_success(message, "BYE");
    if (mcptt_message_status(message) == 481)
        infer_dialog(call, message);
    subject->key = key_of(message);
    subject->call = call;
    subject->exchange = exchange_of(call, subject->key);
    subject->dialog = dialog_of(call, tags_of(message));
    rules_apply(check, ANY_MESSAGE, subject);
    if (call->is_mcptt)
        rules_apply(check, MCPTT_MESSAGE, subject);
    if (is_success(message, "INVITE") && mcptt_message_warning(message) == INFO_PENDING &&
        !(subject->exchange && subject->exchange->is_acknowledged))
        call->promised_info = subject->captured->number;
    if (!strcmp(mcptt_message_method(message), "INFO"))
        call->promised_info = 0;
    follow_dialog(call, subject);
    return follow_exchange(check, call, subject, message);
}

bool check_take(struct check *check, const struct captured *captured, mcptt_message *message,
                const char *unreadable, bool *is_repeat)
{
    struct subject subject = {captured, message, unreadable};
    struct call *call = message ? call_of(check, message) : NULL;
    *is_repeat = call && was_seen(call, captured->bytes);
    if (!message) {
        rules_apply(check, ANY_MESSAGE, &subject);
        return true;
    }
    if (!call || *is_repeat || !judge(check, call, &subject, message))
        mcptt_message_free(message);
    return call && file_call(check, call);
}

void check_end(struct check *check)
{
    while (map_size(&check->closed))
        forget_oldest(check, &check->closed);
    while (map_size(&check->open))
        forget_oldest(check, &check->open);
    map_clear(&check->closed);
    map_clear(&check->open);
}
