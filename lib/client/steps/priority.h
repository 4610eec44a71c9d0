/* Emergency and imminent-peril requests, in an INVITE or a re-INVITE: 6.2.8.1, and its private
 * twin 6.2.8.3. */
#ifndef MCPTT_CLIENT_STEPS_PRIORITY_H
#define MCPTT_CLIENT_STEPS_PRIORITY_H

#include "agent/outgoing.h"
#include "client/records/call.h"
#include "client/records/group_state.h"

enum reason check_request_applies(const struct group_state *state,
                                  const struct priority_request *request);
bool is_about_own_alert(const struct priority_request *request);
void request_begins(struct step *step, struct group_state *state,
                    const struct priority_request *request);

void write_indicators(struct info *info, const struct group_state *state,
                      const struct priority_request *request);

void add_alert_location(struct outgoing *out, const struct priority_request *request);
void request_granted(struct step *step, struct client_call *call, bool info_pending);
void request_failed(struct group_state *state, struct priority_request *request);

void add_call_priority(struct outgoing *out, const struct group_state *state,
                       const struct priority_request *request);

enum reason reason_for(const struct priority_request *request);

/* As request_failed(), for call->sent, which a response has refused. Its alert still goes to the
 * group, unless that is what the user may not do. */
void take_refusal(struct step *step, struct client_call *call);

#endif
