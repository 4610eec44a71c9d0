#include "serve/transactions.h"

#include "serve/common/journal.h"
#include "serve/common/launch.h"
#include "serve/reading.h"
#include "serve/transaction.h"

#include <stdlib.h>
#include <string.h>

enum {
    LARGEST_DATAGRAM = 1300,
    LONGEST_VIA = 100
};

/* RFC 3261 18.2.2 and RFC 3581, but always to the address that the request came from. */
static struct peer way_back(const osip_message_t *request, struct peer from)
{
    const osip_via_t *via = osip_list_get(&request->vias, 0);
    uint32_t port = SIP_PORT;
    if (via->port && (!text_number(text_from(via->port), &port) || port > UINT16_MAX))
        return from;
    from.listening_port = (uint16_t)port;
    if (from.protocol == OVER_UDP && !via_parameter(request, "rport"))
        peer_set_port(&from, (uint16_t)port);
    return from;
}

/* These two take the message over, and say whether it is news to the server. */
static bool take_request(struct transactions *layer, osip_message_t *request,
                         const struct peer *from, uint64_t *request_id)
{
    bool is_ack = MSG_IS_ACK(request);
    char *key = transaction_key(request, false, is_ack ? "INVITE" : request->cseq->method);
    struct transaction *transaction = map_get(&layer->by_key, key);
    const struct answered *answered = answered_find(&layer->answered, key);
    free(key);
    bool is_new = !transaction && !answered && !is_ack;
    if (is_new) {
        struct peer back = way_back(request, *from);
        transaction = transaction_new(layer, request, false, &back);
        if (transaction && !MSG_IS_INVITE(request)) /* by then the sender has long given up */
            transaction->give_up_ms = clock_ms() + 2 * TRANSACTION_MS;
    }
    if (transaction) {
        *request_id = transaction->request_id;
        machine_receive(transaction->machine, request);
        transaction_settle(transaction);
        return is_new;
    }
    if (answered && answered->response.size && !is_ack)
        transport_send(&layer->transport, &answered->peer, answered->response);
    osip_message_free(request);
    return is_ack;
}

/* If the request's transaction is open, *sender says whose it is. */
static bool take_response(struct transactions *layer, osip_message_t *response,
                          struct sender *sender)
{
    struct transaction *transaction = transaction_find(layer, response, response->cseq->method);
    bool accepts = MSG_IS_STATUS_2XX(response) && MSG_IS_RESPONSE_FOR(response, "INVITE");
    if (!transaction) {
        osip_message_free(response);
        return accepts;
    }
    /* A send without an id is one whose outcome no session waits for. */
    bool is_awaited = transaction->sender.send_id || MSG_IS_RESPONSE_FOR(response, "INVITE");
    bool is_news = accepts || (transaction_is_open(transaction) && is_awaited);
    if (transaction_is_open(transaction))
        *sender = transaction->sender;
    if (!transaction->is_cancelled)
        transaction->give_up_ms = clock_ms() + RINGING_MS;
    machine_receive(transaction->machine, response);
    transaction_settle(transaction);
    return is_news;
}

static void on_bytes(void *data, mcptt_text bytes, const struct peer *from)
{
    struct transactions *layer = data;
    struct reading reading;
    mcptt_error error;
    if (!reading_make(bytes, from, &reading, &error)) {
        journal("dropped a message from %s: %s", peer_name(from).text, error.message);
        return;
    }
    struct arrival arrival = {from, bytes};
    mcptt_event event = {.size = sizeof event, .message = reading.message};
    bool is_news = MSG_IS_RESPONSE(reading.osip)
                       ? take_response(layer, reading.osip, &arrival.sender)
                       : take_request(layer, reading.osip, from, &event.request_id);
    /* With a wrong From tag, say, it reaches no session, and no time-out is left to tell one. */
    if (is_news && !layer->received(layer->user, &event, &arrival) && arrival.sender.send_id &&
        mcptt_message_status(reading.message) >= 200)
        layer->failed(layer->user, arrival.sender, MCPTT_EVENT_SEND_FAILED);
    mcptt_message_free(reading.message);
}

static void on_unreachable(void *data, const struct peer *peer)
{
    struct transactions *layer = data;
    struct transaction *transaction = NULL;
    for (void *cursor = NULL; (transaction = map_next(&layer->by_key, &cursor));) {
        if (transaction->is_client && transaction->peer.protocol == peer->protocol &&
            peer_same_address(&transaction->peer, peer) && !transaction->machine->last_response) {
            transaction->is_unreachable = true;
            timer_set(transaction->timer, 0);
        }
    }
}

static char *via_for(const struct transactions *layer, const char *branch, const struct peer *to)
{
    return printed("SIP/2.0/%s %s;branch=%s", to->protocol == OVER_UDP ? "UDP" : "TCP",
                   peer_name(&layer->transport.local).text, branch);
}

/* False if the INVITE's transaction has ended. */
static bool follow_invite(struct transactions *layer, const char *branch, const mcptt_send *cancel,
                          struct peer *to)
{
    char *via = via_for(layer, branch, to);
    osip_message_t *outline = outline_of_request(cancel, via);
    struct transaction *invite = outline ? transaction_find(layer, outline, "INVITE") : NULL;
    if (invite) {
        *to = invite->peer;
        transaction_expect_end(invite);
    }
    osip_message_free(outline);
    free(via);
    return invite != NULL;
}

bool transactions_request(struct transactions *layer, const mcptt_send *send, struct peer to,
                          uint64_t session)
{
    char branch[BRANCH_SIZE];
    host_branch(send, branch);
    return transactions_request_in(layer, branch, send, to, (struct sender){session, send->id});
}

bool transactions_request_in(struct transactions *layer, const char *branch, const mcptt_send *send,
                             struct peer to, struct sender sender)
{
    if (send->cancels && !follow_invite(layer, branch, send, &to))
        return false;
    /* RFC 3261 18.1.1. */
    bool is_ack = strcmp(send->method, "ACK") == 0;
    if (to.protocol == OVER_UDP && !is_ack && !send->cancels &&
        send->wire.size + LONGEST_VIA > LARGEST_DATAGRAM) {
        to.protocol = OVER_TCP;
        to.may_lack_tcp = true;
    }
    char *via = via_for(layer, branch, &to);
    bool sent = false;
    if (is_ack) {
        struct transaction none = {.layer = layer, .peer = to};
        transaction_keep(&none, send, via);
        sent = transaction_transmit(&none);
        free(none.wire);
    } else {
        osip_message_t *outline = outline_of_request(send, via);
        struct transaction *transaction =
            outline ? transaction_new(layer, outline, true, &to) : NULL;
        sent = transaction != NULL;
        if (transaction) {
            transaction->sender = sender;
            transaction_keep(transaction, send, via);
            machine_send(transaction->machine, outline);
            transaction_settle(transaction);
        } else {
            osip_message_free(outline);
        }
    }
    free(via);
    return sent;
}

bool transactions_respond(struct transactions *layer, const mcptt_send *send)
{
    struct transaction *transaction = transaction_of_request(layer, send->request_id);
    if (!transaction || !transaction_is_open(transaction))
        return false;
    if (send->repeat)
        answered_add(&layer->answered, numeral(send->request_id).text, &transaction->peer,
                     text_from(""));
    transaction_keep(transaction, send, NULL);
    machine_send(transaction->machine,
                 outline_of_response(send->status, transaction->machine->topvia));
    transaction_settle(transaction);
    return true;
}

void transactions_repeat(struct transactions *layer, const mcptt_packet *response)
{
    const struct answered *answered =
        answered_find(&layer->answered, numeral(response->request_id).text);
    if (answered)
        transport_send(&layer->transport, &answered->peer, response->wire);
}

size_t transactions_count_open(const struct transactions *layer)
{
    size_t count = 0;
    const struct transaction *transaction = NULL;
    for (void *cursor = NULL; (transaction = map_next(&layer->by_key, &cursor));)
        count += transaction_is_open(transaction);
    return count;
}

bool transactions_open(struct transactions *layer)
{
    osip_trace_initialize(TRACE_LEVEL0, NULL); /* or it writes to standard output */
    osip_init(&layer->osip);                   /* with parser_init() */
    osip_set_cb_send_message(need(layer->osip), transaction_on_send);
    answered_open(&layer->answered, layer->transport.loop);
    layer->transport.user = layer;
    layer->transport.received = on_bytes;
    layer->transport.unreachable = on_unreachable;
    return transport_open(&layer->transport);
}

void transactions_close(struct transactions *layer)
{
    while (map_size(&layer->by_key))
        transaction_free(map_first(&layer->by_key));
    map_clear(&layer->by_key);
    map_clear(&layer->by_request_id);
    answered_close(&layer->answered);
    transport_close(&layer->transport);
    osip_release(layer->osip);
}
