/* A request that gets 401 or 407 is sent again, with credentials (RFC 3261 22.2 and 22.3). The role
 * hears only of the last response. */
#ifndef MCPTT_AGENT_CHALLENGE_H
#define MCPTT_AGENT_CHALLENGE_H

#include "agent/leg.h"
#include "sip/writer.h"

/* Keeps a request that is being sent, if the host has given credentials. */
void keep_request(struct step *step, struct leg *leg, const struct draft *draft,
                  const struct dialog *dialog, const struct request_line *line);
void forget_requests(struct step *step, struct leg *leg);
/* Looks at a response. Returns true if it was a challenge that has been answered, or its
 * retransmission. Otherwise `cseq` becomes the number by which the role knows the request. */
bool take_challenge(struct step *step, struct leg *leg, uint32_t *cseq);

#endif
