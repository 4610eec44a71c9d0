#include "serve/transaction.h"

#include "serve/common/journal.h"
#include "serve/reading.h"

#include <stdlib.h>
#include <string.h> /* for the macros of osip2 */

void timer_set(struct event *timer, uint64_t ms)
{
    struct timeval delay = {(time_t)(ms / 1000), (suseconds_t)(ms % 1000 * 1000)};
    evtimer_add(timer, &delay);
}

/* RFC 3261 17.1.3 and 17.2.3. Call-ID and CSeq tell apart the requests of a peer whose branches
 * are not unique. */
char *transaction_key(const osip_message_t *osip, bool is_client, const char *method)
{
    const osip_via_t *via = osip_list_get(&osip->vias, 0);
    const char *branch = via_parameter(osip, "branch");
    return printed("%c %s %s %s:%s %s %lu", is_client ? 'c' : 's', method, branch ? branch : "",
                   via->host, via->port ? via->port : "", osip->call_id->number,
                   strtoul(osip->cseq->number, NULL, 10));
}

struct transaction *transaction_find(const struct transactions *layer, const osip_message_t *osip,
                                     const char *method)
{
    char *key = transaction_key(osip, true, method);
    struct transaction *transaction = map_get(&layer->by_key, key);
    free(key);
    return transaction;
}

struct transaction *transaction_of_request(const struct transactions *layer, uint64_t request_id)
{
    return map_get(&layer->by_request_id, numeral(request_id).text);
}

void transaction_free(struct transaction *transaction)
{
    if (transaction->request_id)
        map_remove(&transaction->layer->by_request_id, numeral(transaction->request_id).text);
    map_remove(&transaction->layer->by_key, transaction->key);
    machine_free(transaction->machine);
    event_free(transaction->timer);
    free(transaction->wire);
    free(transaction->key);
    free(transaction);
}

bool transaction_is_open(const struct transaction *transaction)
{
    return machine_is_open(transaction->machine);
}

void transaction_keep(struct transaction *transaction, const mcptt_send *send, const char *via)
{
    size_t size = transaction->wire_size = mcptt_send_write(send, via, NULL, 0);
    transaction->wire = need(realloc(transaction->wire, size));
    mcptt_send_write(send, via, transaction->wire, size);
}

bool transaction_transmit(const struct transaction *transaction)
{
    return transport_send(&transaction->layer->transport, &transaction->peer,
                          (mcptt_text){transaction->wire, transaction->wire_size});
}

int transaction_on_send(osip_transaction_t *machine, osip_message_t *message,
                        char *host, /* NOLINT(readability-non-const-parameter): osip2's type */
                        int port, int socket)
{
    (void)host, (void)port, (void)socket;
    struct transaction *transaction = osip_transaction_get_your_instance(machine);
    char *ack = NULL;
    size_t size = 0;
    if (!MSG_IS_ACK(message))
        transaction->is_unreachable |= !transaction_transmit(transaction) && transaction->is_client;
    else if (osip_message_to_str(message, &ack, &size) == OSIP_SUCCESS)
        transport_send(&transaction->layer->transport, &transaction->peer, (mcptt_text){ack, size});
    osip_free(ack);
    return OSIP_SUCCESS;
}

void transaction_settle(struct transaction *transaction)
{
    const osip_transaction_t *machine = transaction->machine;
    if (machine_is_idle(machine)) {
        /* osip2 forgets an INVITE at its 2xx, and would take a repeat for a new call. */
        bool accepted = machine->ctx_type == IST && MSG_IS_STATUS_2XX(machine->last_response);
        if (transaction->peer.protocol == OVER_UDP && (accepted || machine->ctx_type == NIST))
            answered_add(&transaction->layer->answered, transaction->key, &transaction->peer,
                         (mcptt_text){transaction->wire, accepted ? 0 : transaction->wire_size});
        transaction_free(transaction);
        return;
    }
    uint64_t now = clock_ms();
    int64_t wait = machine_wait_ms(machine);
    if (transaction->is_unreachable && transaction_is_open(transaction))
        wait = 0;
    else if (wait < 0 && transaction->give_up_ms)
        wait = transaction->give_up_ms > now ? (int64_t)(transaction->give_up_ms - now) : 0;
    if (wait >= 0)
        timer_set(transaction->timer, (uint64_t)wait);
    else
        evtimer_del(transaction->timer);
}

void transaction_expect_end(struct transaction *invite)
{
    invite->is_cancelled = true;
    invite->give_up_ms = clock_ms() + TRANSACTION_MS;
    transaction_settle(invite);
}

/* RFC 3261 16.8. The session writes the CANCEL, and the transaction stays to acknowledge the 487.
 */
static void stop_ringing(struct transaction *invite)
{
    struct transactions *layer = invite->layer;
    struct sender sender = invite->sender;
    invite->sender = (struct sender){0};
    transaction_expect_end(invite);
    layer->failed(layer->user, sender, MCPTT_EVENT_TIMEOUT);
}

/* RFC 3261 18.1.1. osip2 takes its timers from the Via, so the transaction starts afresh. */
static void fall_back_to_udp(struct transaction *transaction)
{
    osip_message_t *request = NULL;
    osip_message_clone(transaction->machine->orig_request, &request);
    osip_via_t *via = osip_list_get(&((osip_message_t *)need(request))->vias, 0);
    char *written =
        (char *)memchr(transaction->wire, '\n', transaction->wire_size) + strlen("\nVia: SIP/2.0/");
    for (size_t i = 0; i < strlen("UDP"); i++)
        written[i] = via->protocol[i] = "UDP"[i];
    transaction->peer.protocol = OVER_UDP;
    transaction->peer.may_lack_tcp = transaction->is_unreachable = false;
    machine_free(transaction->machine);
    transaction->machine = need(machine_new(transaction->layer->osip, request, true, transaction));
    machine_send(transaction->machine, request);
    transaction_settle(transaction);
}

static void on_timer(evutil_socket_t none, short what, void *data)
{
    (void)none, (void)what;
    struct transaction *transaction = data;
    osip_transaction_t *machine = transaction->machine;
    bool awaited = transaction->is_client && transaction_is_open(transaction);
    if (awaited && transaction->is_unreachable && transaction->peer.may_lack_tcp) {
        fall_back_to_udp(transaction);
        return;
    }
    if (machine->state == ICT_PROCEEDING && !transaction->is_cancelled) {
        stop_ringing(transaction);
        return;
    }
    if (machine_wait_ms(machine) >= 0 && !(awaited && transaction->is_unreachable)) {
        machine_tick(machine);
        if (!machine_has_ended(machine)) {
            transaction_settle(transaction);
            return;
        }
    }
    struct transactions *layer = transaction->layer;
    struct sender sender = transaction->sender;
    mcptt_event_type type =
        transaction->is_unreachable ? MCPTT_EVENT_SEND_FAILED : MCPTT_EVENT_TIMEOUT;
    transaction_free(transaction);
    if (awaited)
        layer->failed(layer->user, sender, type);
}

struct transaction *transaction_new(struct transactions *layer, osip_message_t *request,
                                    bool is_client, const struct peer *peer)
{
    struct transaction *transaction = need(malloc(sizeof *transaction));
    *transaction = (struct transaction){.layer = layer, .peer = *peer, .is_client = is_client};
    transaction->key = transaction_key(request, is_client, request->cseq->method);
    if (!map_get(&layer->by_key, transaction->key))
        transaction->machine = machine_new(layer->osip, request, is_client, transaction);
    if (!transaction->machine) {
        free(transaction->key);
        free(transaction);
        return NULL;
    }
    transaction->timer = need(evtimer_new(layer->transport.loop, on_timer, transaction));
    map_keep(&layer->by_key, transaction->key, transaction);
    if (!is_client) {
        transaction->request_id = ++layer->last_request_id;
        map_keep(&layer->by_request_id, numeral(transaction->request_id).text, transaction);
    }
    return transaction;
}
