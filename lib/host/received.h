/* Others' requests, and our responses to them (RFC 3261 17.2, RFC 6026). */
#ifndef MCPTT_HOST_RECEIVED_H
#define MCPTT_HOST_RECEIVED_H

#include "host/transaction.h"

/* False for a repeat, and for the ACK of a failure: the session hears of neither. An ACK gets no
 * `request_id`. */
bool take_request(struct batch *batch, const mcptt_message *request, uint64_t *request_id);
uint64_t request_id_of(const mcptt_message *request);

void send_response(struct batch *batch, const mcptt_send *send);

/* A response of the host's own: 100, 500 or 503. */
mcptt_send own_response(struct batch *batch, const mcptt_message *request, uint64_t request_id,
                        uint32_t status, uint32_t retry_after_s);

/* RFC 3261 13.3.1.4 and RFC 3262 3. */
void start_repeating(struct batch *batch, uint64_t session, const mcptt_send *send);
void stop_repeating(struct batch *batch, uint64_t session, uint64_t send_id);

#endif
