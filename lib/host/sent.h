/* Our requests, and the responses to them (RFC 3261 17.1). */
#ifndef MCPTT_HOST_SENT_H
#define MCPTT_HOST_SENT_H

#include "host/transaction.h"

/* By mail, if it is for one of the host's own roles. */
void send_request(struct batch *batch, const mcptt_config *config, uint64_t session,
                  const mcptt_send *send);

enum response_news {
    RESPONSE_ABSORBED,
    RESPONSE_UNMATCHED, /* no transaction has it */
    RESPONSE_FOR_SESSION
};

/* If the response ends a request that a session waits for, `ended` is that. */
enum response_news take_response(struct batch *batch, const mcptt_message *response,
                                 struct transaction *ended);

/* Each of these comes once, and is for its session. */
void take_mailed_response(struct batch *batch, const mcptt_message *response);

/* Whether the message goes by mail, and so never leaves the hosts. */
bool is_for_own_role(struct batch *batch, const mcptt_config *config, const mcptt_send *send);

#endif
