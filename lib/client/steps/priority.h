/* The user's requests to raise or cancel an emergency or an imminent peril: 6.2.8.1 for a group,
 * and 6.2.8.3 for a private call. */
#ifndef MCPTT_CLIENT_STEPS_PRIORITY_H
#define MCPTT_CLIENT_STEPS_PRIORITY_H

#include "agent/outgoing.h"
#include "client/records/call.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"

/* Whether the states allow the request. `call` may be NULL. */
enum reason check_request_applies(const struct group_state *state, const struct client_call *call,
                                  enum request_kind kind);
bool is_about_own_alert(const struct priority_request *request);
enum reason reason_for(const struct priority_request *request);

/* The changes of state when the user makes the request. */
void request_begins(struct step *step, struct group_state *state,
                    const struct priority_request *request);

/* The indicators that any request of that kind has. */
void write_indicators(struct info *info, const struct priority_request *request);
/* These write the indicators, the location and the Resource-Priority of call->sent. */
void write_request_indicators(struct step *step, struct info *info, struct client_call *call);
void add_request_location(struct outgoing *out, const struct client_call *call);
void add_call_priority(struct outgoing *out, const struct client_call *call);

/* The priority that an ordinary new call has from the state of its group or pair of users. */
mcptt_priority priority_for_new_call(struct step *step, const struct client_call *call);

/* The changes of state after a 2xx to call->sent. `info_pending` stands for warning 149. */
void request_granted(struct step *step, struct client_call *call, bool info_pending);
/* The changes of state after a failure. The request is cleared. */
void request_failed(struct group_state *state, struct priority_request *request);
/* As request_failed(), for call->sent and the step's response. Unless that response is a 403, the
 * request's alert is still sent, by MESSAGE. */
void take_refusal(struct step *step, struct client_call *call);
/* 6.2.8.1.17 and 6.2.8.1.18. */
void requests_end_with_call(struct group_state *state, struct client_call *call);

/* Whether the step's response refuses call->sent only for lack of <alert-ind>. If so, the call's
 * later emergency requests have the element. */
bool learn_that_alert_ind_is_needed(struct step *step, struct client_call *call);

#endif
