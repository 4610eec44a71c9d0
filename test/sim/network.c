/* The network and the hosts' transaction layers. A lost request or final response stands for the
 * loss of all its retransmissions, and so becomes a time-out. */
#include "sim.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define VIA "SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK"

enum {
    LATENCY_MS = 5,
    T1_MS = 500,
    T2_MS = 4000
};

static char *copy(const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(must(malloc(size)), text, size);
}

static char *render(const mcptt_send *send, size_t number)
{
    char via[64];
    (void)snprintf(via, sizeof via, VIA "%zu", number);
    size_t size = mcptt_send_write(send, via, NULL, 0);
    char *wire = must(calloc(size + 1, 1));
    mcptt_send_write(send, via, wire, size);
    return wire;
}

static void print_wire(const struct sim *sim, const char *wire)
{
    if (sim->options.print_wire)
        printf("--- at %llu ms\n%s\n", (unsigned long long)sim->now, wire);
}

static void post(struct sim *sim, struct node *from, struct node *to, size_t transaction,
                 const char *wire)
{
    for (int copies = chance(sim, sim->duplication) ? 2 : 1; copies; copies--) {
        struct appointment *packet = schedule(
            sim, DELIVERY, to, LATENCY_MS + (sim->jitter_ms ? choose(sim, sim->jitter_ms) : 0));
        packet->from = from;
        packet->transaction = transaction;
        packet->wire = copy(wire);
    }
}

static void time_out_later(struct sim *sim, size_t transaction)
{
    schedule(sim, TIME_OUT, sim->transactions[transaction].sender, TRANSACTION_MS)->transaction =
        transaction;
}

/* The transaction with that branch and method; a CANCEL has the branch of its INVITE. */
static size_t transaction_of(struct sim *sim, const mcptt_send *response)
{
    const char *via = strstr(response->wire.data, VIA);
    size_t branch = via ? strtoul(via + strlen(VIA), NULL, 10) : 0;
    for (size_t i = branch; i < sim->transaction_count; i++)
        if (sim->transactions[i].branch == branch &&
            !strcmp(sim->transactions[i].method, response->method))
            return i;
    broken(sim, "a %u answers no request", response->status);
    return 0;
}

static size_t begin_transaction(struct sim *sim, struct node *from, const char *method)
{
    size_t number = sim->transaction_count++;
    if (!(number % 256))
        sim->transactions =
            must(realloc(sim->transactions, (number + 256) * sizeof *sim->transactions));
    struct transaction *transaction = &sim->transactions[number];
    *transaction = (struct transaction){.sender = from, .branch = number, .forged = sim->is_forged};
    (void)snprintf(transaction->method, sizeof transaction->method, "%s", method);
    return number;
}

static void transmit_request(struct sim *sim, struct node *from, const mcptt_send *send)
{
    size_t number = begin_transaction(sim, from, send->method);
    struct transaction *transaction = &sim->transactions[number];
    transaction->send_id = send->id;
    transaction->meant_for = send->receiver;
    for (size_t i = 0; send->cancels && i < number; i++)
        if (sim->transactions[i].sender == from && sim->transactions[i].send_id == send->cancels)
            transaction->branch = i;
    char *wire = render(send, transaction->branch);
    if (from->role == MCPTT_ROLE_CONTROLLING && from->group < 0 && !send->in_dialog &&
        !strcmp(send->method, "INVITE"))
        note_private_invitation(sim, wire);
    if (sim->options.stripped)
        wire = strip_message(sim, facts_of_request(sim, transaction, send), wire);
    print_wire(sim, wire);
    if (chance(sim, sim->loss) || from->out_of_coverage) {
        time_out_later(sim, number);
    } else {
        overhear(sim, from, send, wire);
        post(sim, from, NULL, number, wire);
    }
    free(wire);
}

void inject(struct sim *sim, struct node *from, mcptt_role role, const char *method,
            const char *wire)
{
    size_t number = begin_transaction(sim, from, method);
    const char *branch = (const char *)must(strstr(wire, VIA)) + strlen(VIA);
    size_t size = strlen(wire) + 24;
    char *own = must(malloc(size));
    (void)snprintf(own, size, "%.*s%zu%s", (int)(branch - wire), wire, number,
                   strchr(branch, '\r'));
    sim->transactions[number].forged = sim->transactions[number].abandoned = true;
    sim->transactions[number].forged_for = role;
    post(sim, from, NULL, number, own);
    free(own);
}

void abandon_transactions(struct sim *sim, const struct node *device)
{
    for (size_t i = 0; i < sim->transaction_count; i++) {
        struct transaction *transaction = &sim->transactions[i];
        transaction->abandoned |= transaction->sender == device;
        if (transaction->receiver == device && !transaction->completed &&
            strcmp(transaction->method, "ACK") != 0) {
            transaction->finals = 1;
            time_out_later(sim, i);
        }
    }
}

static bool is_of_kind(const struct node *node, mcptt_sender kind)
{
    return (node->role == MCPTT_ROLE_CLIENT) == (kind == MCPTT_SENDER_CLIENT);
}

static void transmit_response(struct sim *sim, struct node *from, const mcptt_send *send)
{
    size_t number = transaction_of(sim, send);
    struct transaction *transaction = &sim->transactions[number];
    bool lost = chance(sim, sim->loss) || from->out_of_coverage;
    if (sim->failure[0])
        return;
    if (!transaction->forged && strcmp(send->method, "REGISTER") != 0 &&
        (!is_of_kind(transaction->sender, send->receiver) ||
         !is_of_kind(from, transaction->meant_for)))
        broken(sim, "a %s or its %u names the wrong kind of receiver", send->method, send->status);
    if (transaction->finals)
        broken(sim, "a %s gets a %u after its final response", send->method, send->status);
    transaction->finals += send->status >= 200;
    if (lost && send->status >= 200)
        time_out_later(sim, number);
    char *wire = copy(send->wire.data);
    if (sim->options.stripped)
        wire = strip_message(sim, facts_of_response(from, transaction, send), wire);
    print_wire(sim, wire);
    if (!lost)
        post(sim, from, transaction->sender, number, wire);
    if (!send->repeat) {
        free(wire);
        return;
    }
    struct appointment *again = schedule(sim, REPEAT, from, T1_MS);
    again->id = send->id;
    again->transaction = number;
    again->wire = wire;
    again->since = sim->now;
    again->black_holed = lost && chance(sim, 500);
}

void transmit(struct sim *sim, struct node *from, const mcptt_send *send)
{
    if (sim->options.on_send)
        sim->options.on_send(send);
    if (send->status)
        transmit_response(sim, from, send);
    else
        transmit_request(sim, from, send);
}

void repeat_response(struct sim *sim, const struct appointment *due)
{
    uint64_t elapsed = sim->now - due->since;
    struct appointment *again =
        schedule(sim, REPEAT, due->node, elapsed + T1_MS < T2_MS ? elapsed + T1_MS : T2_MS);
    again->id = due->id;
    again->transaction = due->transaction;
    again->wire = copy(due->wire);
    again->since = due->since;
    again->black_holed = due->black_holed;
    if (elapsed >= TRANSACTION_MS) /* the decision must stop the repetition */
        take_event(sim, due->node, NULL,
                   (mcptt_event){.type = MCPTT_EVENT_TIMEOUT, .send_id = due->id},
                   "not acknowledged");
    else if (!due->black_holed && !due->node->out_of_coverage)
        post(sim, due->node, sim->transactions[due->transaction].sender, due->transaction,
             due->wire);
}

void report_time_out(struct sim *sim, const struct appointment *due)
{
    struct transaction *transaction = &sim->transactions[due->transaction];
    char label[32];
    if (transaction->completed || transaction->abandoned || !transaction->send_id)
        return;
    transaction->completed = transaction->timed_out = true;
    (void)snprintf(label, sizeof label, "%s timed out", transaction->method);
    take_event(sim, due->node, NULL,
               (mcptt_event){.type = MCPTT_EVENT_TIMEOUT, .send_id = transaction->send_id}, label);
}

/* Where the SIP core would take a request. */
static struct node *receiver_of(struct sim *sim, const struct transaction *transaction,
                                const mcptt_message *request)
{
    const struct node *from = transaction->sender;
    const char *uri = mcptt_message_request_uri(request);
    if (from->role == MCPTT_ROLE_CLIENT)
        return spare_node(
            sim, transaction->forged_for ? transaction->forged_for : MCPTT_ROLE_PARTICIPATING, "");
    if (!strncmp(uri, "sip:ue", 6))
        return device_of(sim, uri[6] - '0');
    if (!strncmp(uri, "sip:iwf@", 8))
        return device_of(sim, IWF_USER);
    return spare_node(sim,
                      from->role == MCPTT_ROLE_CONTROLLING ? MCPTT_ROLE_PARTICIPATING
                                                           : MCPTT_ROLE_CONTROLLING,
                      "");
}

/* A response of the core or of a transaction layer. `start` has its first lines. */
static void respond(struct sim *sim, size_t number, const mcptt_message *request, const char *start)
{
    char wire[1024];
    int size = snprintf(wire, sizeof wire, "%s", start);
    for (const char *const *name =
             (const char *const[]){"Via", "From", "To", "Call-ID", "CSeq", NULL};
         *name; name++) {
        mcptt_text value = mcptt_message_header(request, *name)->value;
        size += snprintf(wire + size, sizeof wire - (size_t)size, "%s: %.*s\r\n", *name,
                         (int)value.size, value.data);
    }
    post(sim, sim->transactions[number].receiver, sim->transactions[number].sender, number, wire);
}

static void label_message(const mcptt_message *message, char *label, size_t room)
{
    static const char *const shown[][2] = {
        {"emergency-ind", "emergency"}, {"imminentperil-ind", "peril"}, {"alert-ind", "alert"}};
    uint32_t status = mcptt_message_status(message);
    const mcptt_header *to = mcptt_message_header(message, "To");
    bool again = !status && !strcmp(mcptt_message_method(message), "INVITE") &&
                 to->value.data[to->value.size - 1] != '>';
    int size =
        status ? snprintf(label, room, "%u %s", status, mcptt_message_method(message))
               : snprintf(label, room, "%s%s", again ? "re-" : "", mcptt_message_method(message));
    for (size_t i = 0; i < sizeof shown / sizeof *shown; i++) {
        const mcptt_value *value = mcptt_message_info(message, shown[i][0]);
        if (value)
            size += snprintf(label + size, room - (size_t)size, " %c%s", value->is_true ? '+' : '-',
                             shown[i][1]);
    }
}

/* What a transaction layer passes up: everything once, a 2xx to an INVITE each time, and, as some
 * do, a repeat of an INVITE that has no final response yet. */
static bool passes_up(struct transaction *transaction, uint32_t status)
{
    bool is_invite = !strcmp(transaction->method, "INVITE");
    if (!status)
        return !transaction->delivered || !strcmp(transaction->method, "ACK") ||
               (is_invite && !transaction->finals);
    bool passes =
        !transaction->abandoned && (!transaction->completed || (is_invite && status / 100 == 2));
    transaction->completed |= status >= 200;
    return passes;
}

static void pass_up(struct sim *sim, const struct appointment *packet, struct node *to,
                    const mcptt_message *message)
{
    struct transaction *transaction = &sim->transactions[packet->transaction];
    bool is_new_invite =
        !packet->node && !transaction->delivered && !strcmp(transaction->method, "INVITE");
    char label[64];
    label_message(message, label, sizeof label);
    if (!packet->node && to->role == MCPTT_ROLE_CLIENT) {
        const mcptt_header *priority = mcptt_message_header(message, "Resource-Priority");
        const char *normal = sim->config.normal_priority;
        to->priority_reinvites += !strncmp(label, "re-", 3) && priority &&
                                  strncmp(priority->value.data, normal, strlen(normal)) != 0;
        check_position_allowed(sim, message);
    }
    transaction->delivered |= !packet->node;
    sim->is_forged = transaction->forged && !packet->node;
    sim->step.from = packet->from;
    sim->step.received = packet->wire;
    to = take_event(sim, to, packet->from, (mcptt_event){.message = message}, label);
    sim->step.from = NULL;
    sim->step.received = NULL;
    if (!packet->node)
        sim->transactions[packet->transaction].receiver = to;
    sim->is_forged = false;
    if (is_new_invite && !sim->transactions[packet->transaction].finals)
        respond(sim, packet->transaction, message, "SIP/2.0 100 Trying\r\n");
}

/* True if the request goes no further. */
static bool core_challenges(struct sim *sim, size_t number, const mcptt_message *request)
{
    struct transaction *transaction = &sim->transactions[number];
    if (transaction->challenged)
        return true;
    if (transaction->sender->role != MCPTT_ROLE_CLIENT || !transaction->send_id ||
        transaction->delivered || transaction->branch != number ||
        mcptt_message_header(request, "Proxy-Authorization") || !sim->challenges ||
        !chance(sim, sim->challenges))
        return false;
    transaction->challenged = true;
    respond(sim, number, request,
            "SIP/2.0 407 Proxy Authentication Required\r\nProxy-Authenticate: Digest "
            "realm=\"core\", nonce=\"1\"\r\n");
    return true;
}

void deliver(struct sim *sim, const struct appointment *packet)
{
    mcptt_message *message = read_wire(sim, packet->wire);
    struct transaction *transaction = &sim->transactions[packet->transaction];
    if (!message)
        return;
    uint32_t status = mcptt_message_status(message);
    if (!status && core_challenges(sim, packet->transaction, message)) {
        mcptt_message_free(message);
        return;
    }
    struct node *to = packet->node ? packet->node : receiver_of(sim, transaction, message);
    if (to->out_of_coverage && (status ? status >= 200 : !transaction->delivered))
        time_out_later(sim, packet->transaction);
    else if (!to->out_of_coverage && passes_up(transaction, status))
        pass_up(sim, packet, to, message);
    mcptt_message_free(message);
}
