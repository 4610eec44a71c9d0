#include "kamailio/worker.h"

#include <core/forward.h>
#include <core/parser/parse_uri.h>
#include <core/resolve.h>
#include <time.h>

enum {
    BEFORE_REPEAT_MS = 400, /* T1 is 500 */
    OLDEST_MS = 30000       /* a transaction is forgotten 32 s after its answer */
};

uint64_t wall_clock_ms(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

bool can_be_refused(uint64_t arrival_ms)
{
    return wall_clock_ms() < arrival_ms + BEFORE_REPEAT_MS;
}

bool worker_open(struct worker *worker)
{
    mcptt_store store = redis_store_interface(&worker->store);
    mcptt_error error;
    if (host_open(&worker->host, (mcptt_host_config){.store = &store}, &error))
        return true;
    LM_ERR("%s\n", error.message);
    return false;
}

static bool transmit(const char *next_hop, mcptt_text wire)
{
    struct sip_uri uri;
    struct dest_info to;
    init_dest_info(&to);
    to.proto = PROTO_UDP;
    if (parse_uri((char *)next_hop, (int)strlen(next_hop), &uri) < 0 ||
        sip_hostport2su(&to.to, &uri.host, uri.port_no, &to.proto) < 0)
        return false;
    to.send_sock = get_send_socket(NULL, &to.to, PROTO_UDP);
    return to.send_sock && udp_send(&to, (char *)wire.data, (unsigned)wire.size) >= 0;
}

static void log_failure(struct worker *worker, const mcptt_error *failure)
{
    if (failure->code != MCPTT_ERROR_STORE || !worker->is_store_away)
        LM_ERR("%s\n", failure->message);
    worker->is_store_away = failure->code == MCPTT_ERROR_STORE;
}

/* A media plane would be given the outputs that have an action. What cannot be sent is repeated,
 * and then times out. */
static void carry_out(struct worker *worker, bool holds_refusal)
{
    for (const mcptt_output *output; (output = mcptt_host_next(worker->host.library));) {
        const mcptt_packet *packet = output->packet;
        const mcptt_decision *decision = output->decision;
        if (packet && holds_refusal)
            continue;
        if (packet &&
            !transmit(packet->is_response ? packet->next_hop : worker->proxy, packet->wire))
            LM_ERR("cannot send %zu bytes for %s\n", packet->wire.size, packet->next_hop);
        else if (output->failure)
            log_failure(worker, output->failure);
        else if (output->kind == MCPTT_OUTPUT_DECISION)
            LM_INFO("%s %s: %s %u/%u [%s] %s\n", mcptt_role_name(output->role), output->owner,
                    mcptt_verdict_name(decision->verdict), decision->status, decision->warning,
                    decision->clause, decision->reason);
    }
}

static bool conclude(struct worker *worker, mcptt_result result, const mcptt_error *error,
                     bool may_refuse)
{
    if (result)
        log_failure(worker, error);
    else if (worker->is_store_away)
        LM_NOTICE("Redis is back\n");
    worker->is_store_away &= result != MCPTT_OK;
    carry_out(worker, !may_refuse && (result == MCPTT_ERROR_STORE || result == MCPTT_ERROR_STALE));
    return !result;
}

bool worker_receive(struct worker *worker, mcptt_input input, uint64_t arrival_ms, bool must_last)
{
    mcptt_error error;
    input.size = sizeof input;
    input.now_ms = wall_clock_ms();
    if (input.now_ms > arrival_ms + OLDEST_MS) {
        LM_WARN("a message is dropped, since it reached the dispatcher %lu s ago by this clock\n",
                (unsigned long)((input.now_ms - arrival_ms) / 1000));
        return false;
    }
    mcptt_result result = mcptt_host_take(worker->host.library, &input, &error);
    return conclude(worker, result, &error, !must_last && can_be_refused(arrival_ms));
}

void worker_tick(struct worker *worker)
{
    mcptt_error error;
    for (uint64_t now_ms; (now_ms = wall_clock_ms()) >= mcptt_host_deadline(worker->host.library);)
        conclude(worker, mcptt_host_tick(worker->host.library, now_ms, &error), &error, true);
}
