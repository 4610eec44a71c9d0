/* Follows one call's transactions and dialogs, through proxies and forks. */
#include "check/call.h"

#include <string.h>

#include "check/rules.h"

static uint64_t hash_of(const mcptt_message *message, const char *header, const char *parameter)
{
    return hash_add(HASH_START, mcptt_header_parameter(value_in(message, header), parameter));
}

bool is_among(uint64_t hash, const uint64_t *hashes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (hashes[i] == hash)
            return true;
    return false;
}

static uint64_t hash_of_end(const struct capture_end *end)
{
    return hash_add(HASH_START, text_from(end->name));
}

static uint64_t key_of(const mcptt_message *message)
{
    mcptt_text sequence = value_in(message, "CSeq");
    uint64_t key =
        hash_add(hash_of(message, "From", "tag"), text_head(sequence, text_span(sequence, DIGITS)));
    return hash_add(
        key, text_from(is_request(message, "ACK") ? "INVITE" : mcptt_message_method(message)));
}

static size_t count_vias(const mcptt_message *message)
{
    size_t count = 0;
    const mcptt_header *field = NULL;
    for (size_t i = 0; (field = mcptt_message_header_at(message, i)); i++)
        count += text_is(field->name, "Via");
    return count;
}

static struct transaction *transaction_with(const struct subject *subject, mcptt_text via)
{
    struct transaction *transactions = subject->call->transactions;
    uint64_t branch = hash_add(HASH_START, mcptt_header_parameter(via, "branch"));
    for (size_t i = 0; i < TRANSACTIONS; i++)
        if (transactions[i].key == subject->key && transactions[i].branch == branch)
            return &transactions[i];
    return NULL;
}

/* A proxy may log only what it receives. An answer then belongs to the hop of a later Via. */
static struct transaction *transaction_of(const struct subject *subject)
{
    uint32_t status = mcptt_message_status(subject->message);
    const mcptt_header *field = NULL;
    for (size_t i = 0; (field = mcptt_message_header_at(subject->message, i)); i++) {
        if (!text_is(field->name, "Via"))
            continue;
        struct transaction *found = transaction_with(subject, field->value);
        if (found || !status || status >= 300)
            return found;
    }
    return NULL;
}

bool was_answered_early(const struct subject *subject)
{
    return subject->transaction && is_among(subject->tags, subject->transaction->answered, FORKS);
}

bool lacks_body(const struct subject *subject)
{
    return subject->captured->missing && !mcptt_message_part_at(subject->message, 0);
}

/* On whichever hop. */
static const struct transaction *any_transaction_of(const struct subject *subject)
{
    for (size_t i = 0; i < TRANSACTIONS; i++)
        if (subject->call->transactions[i].key == subject->key)
            return &subject->call->transactions[i];
    return NULL;
}

static struct acceptance *acceptance_of(const struct subject *subject)
{
    struct acceptance *acceptances = subject->call->acceptances;
    for (size_t i = 0; i < ACCEPTANCES; i++)
        if (acceptances[i].key == subject->key && acceptances[i].tags == subject->tags)
            return &acceptances[i];
    return NULL;
}

static struct dialog *dialog_of(const struct subject *subject)
{
    for (size_t i = 0; i < DIALOGS; i++)
        if (subject->call->dialogs[i].tags == subject->tags)
            return &subject->call->dialogs[i];
    return NULL;
}

static void add_dialog(const struct subject *subject, size_t established_by)
{
    subject->call->dialogs[subject->call->dialog_count++ % DIALOGS] =
        (struct dialog){subject->tags, established_by};
}

/* Where only the caller's side was captured, its 481 to the callee shows that the callee had
 * answered. */
static void infer_dialog(const struct subject *denial)
{
    const struct call *call = denial->call;
    for (size_t i = 0; i < TRANSACTIONS && !call->has_ending && !call->dialog_count; i++) {
        const mcptt_message *invite = call->transactions[i].request;
        if (invite && is_first_invite(invite) &&
            hash_of(invite, "From", "tag") == hash_of(denial->message, "To", "tag"))
            add_dialog(denial, call->transactions[i].number);
    }
}

void subject_place(struct subject *subject)
{
    const mcptt_message *message = subject->message;
    subject->key = key_of(message);
    subject->tags = hash_of(message, "From", "tag") + hash_of(message, "To", "tag");
    if (mcptt_message_status(message) == 481)
        infer_dialog(subject);
    subject->transaction = transaction_of(subject);
    subject->dialog = dialog_of(subject);
    struct acceptance *acceptance = acceptance_of(subject);
    if (acceptance && is_request(message, "ACK") &&
        is_among(hash_of_end(&subject->captured->to), acceptance->relays, RELAYS))
        acceptance->relay_ack = subject->captured->number;
    else
        subject->acceptance = acceptance;
}

/* Where only the caller's side was captured, an ACK with a new branch shows that a 2xx came. */
static bool shows_acceptance(const struct subject *subject)
{
    const struct transaction *invite = any_transaction_of(subject);
    return is_request(subject->message, "ACK") && !subject->transaction && invite &&
           invite->request;
}

static void follow_dialog(const struct subject *subject)
{
    const mcptt_message *message = subject->message;
    struct dialog *dialog = subject->dialog;
    subject->call->has_ending |=
        is_request(message, "BYE") || is_request(message, "CANCEL") || is_success(message, "BYE");
    if (!dialog && (is_success(message, "INVITE") || shows_acceptance(subject)))
        add_dialog(subject, subject->captured->number);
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

static void end_acceptance(const struct check *check, struct acceptance *acceptance)
{
    rules_apply(ACCEPTANCE_END, &(struct subject){check, .acceptance = acceptance});
    mcptt_message_free(acceptance->offer);
}

static bool add_acceptance(const struct subject *subject, mcptt_message *message)
{
    const struct transaction *own = subject->transaction;
    const struct transaction *invite = own ? own : any_transaction_of(subject);
    if (!invite)
        return false;
    struct call *call = subject->call;
    struct acceptance *acceptance = &call->acceptances[call->acceptance_count++ % ACCEPTANCES];
    const mcptt_message *request = request_of(subject);
    bool makes_offer = own && request && !has_sdp(request) && !own->lacks_body &&
                       !was_answered_early(subject) && has_sdp(message);
    acceptance->is_acknowledged |= acceptance->key == subject->key; /* too many forks to tell */
    end_acceptance(subject->check, acceptance);
    *acceptance = (struct acceptance){subject->key,
                                      subject->tags,
                                      subject->captured->number,
                                      invite->number,
                                      count_vias(message),
                                      hash_of_end(&subject->captured->from),
                                      .offer = makes_offer ? message : NULL};
    acceptance->is_acknowledged = is_among(subject->key + subject->tags, call->early_acks, FORKS);
    return makes_offer;
}

static bool promises_info(const mcptt_message *message)
{
    const mcptt_header *field = NULL;
    for (size_t i = 0; (field = mcptt_message_header_at(message, i)); i++)
        if (text_is(field->name, "Warning") && text_starts(field->value, "399") &&
            text_has(field->value, "\"149 "))
            return true;
    return false;
}

/* Where only one side was captured, a response stands for its INFO. */
static void follow_info(const struct subject *subject)
{
    const mcptt_message *message = subject->message;
    struct call *call = subject->call;
    if (mcptt_message_status(message) ? !call->has_other_info
                                      : mcptt_message_info_at(message, 0) ||
                                            text_has(value_in(message, "Info-Package"), "mcptt"))
        call->promised_info = 0;
    else
        call->has_other_info = true;
}

/* True if it keeps the message. */
static bool follow_acceptance(const struct subject *subject, mcptt_message *message)
{
    struct acceptance *acceptance = subject->acceptance;
    const struct captured *captured = subject->captured;
    struct call *call = subject->call;
    if (acceptance && is_request(message, "ACK")) {
        acceptance->is_acknowledged = true;
        mcptt_message_free(acceptance->offer);
        acceptance->offer = NULL;
    }
    if (is_request(message, "ACK") && !acceptance_of(subject))
        call->early_acks[call->early_ack_count++ % FORKS] = subject->key + subject->tags;
    if (!is_success(message, "INVITE"))
        return false;
    if (!acceptance && promises_info(message))
        call->promised_info = captured->number;
    if (!acceptance)
        return add_acceptance(subject, message);
    if (count_vias(message) < acceptance->via_count && *captured->from.name &&
        hash_of_end(&captured->from) != acceptance->author)
        acceptance->relays[acceptance->relay_count++ % RELAYS] = hash_of_end(&captured->from);
    return false;
}

static void drop_request(struct transaction *transaction)
{
    mcptt_message_free(transaction->request);
    transaction->request = NULL;
}

/* True if it keeps the message. */
static bool follow_transaction(const struct subject *subject, mcptt_message *message)
{
    struct call *call = subject->call;
    struct transaction *transaction = subject->transaction;
    uint32_t status = mcptt_message_status(message);
    if (!transaction && (is_request(message, "INVITE") || is_request(message, "UPDATE"))) {
        transaction = &call->transactions[call->transaction_count++ % TRANSACTIONS];
        drop_request(transaction);
        *transaction =
            (struct transaction){subject->key, hash_of(message, "Via", "branch"),
                                 subject->captured->number, message, lacks_body(subject)};
        return true;
    }
    if (transaction && status / 100 == 1 && (has_sdp(message) || lacks_body(subject)) &&
        !was_answered_early(subject))
        transaction->answered[transaction->answered_count++ % FORKS] = subject->tags;
    if (transaction && (status >= 200 || is_request(message, "ACK")))
        drop_request(transaction);
    /* The ACK of a 2xx ends the wait of the forks that never answered, too. */
    for (size_t i = 0; i < TRANSACTIONS && !transaction && is_request(message, "ACK"); i++)
        if (call->transactions[i].key == subject->key)
            drop_request(&call->transactions[i]);
    return false;
}

bool subject_follow(const struct subject *subject, mcptt_message *message)
{
    if (!strcmp(mcptt_message_method(message), "INFO"))
        follow_info(subject);
    follow_dialog(subject);
    bool is_offer = follow_acceptance(subject, message);
    return follow_transaction(subject, message) || is_offer;
}

bool call_is_open(const struct call *call)
{
    for (size_t i = 0; i < DIALOGS; i++)
        if (call->dialogs[i].established_by && !call->dialogs[i].bye)
            return true;
    for (size_t i = 0; i < TRANSACTIONS; i++)
        if (call->transactions[i].request)
            return true;
    return false;
}

void call_end(const struct check *check, struct call *call)
{
    for (size_t i = 0; i < TRANSACTIONS; i++)
        drop_request(&call->transactions[i]);
    for (size_t i = 0; i < ACCEPTANCES; i++)
        end_acceptance(check, &call->acceptances[(call->acceptance_count + i) % ACCEPTANCES]);
    rules_apply(CALL_END, &(struct subject){check, .call = call});
}
