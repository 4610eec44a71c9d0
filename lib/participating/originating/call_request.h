/* A call that a served user asks for, by INVITE or by REFER, and the INVITE to its controlling
 * function. */
#ifndef MCPTT_PARTICIPATING_ORIGINATING_CALL_REQUEST_H
#define MCPTT_PARTICIPATING_ORIGINATING_CALL_REQUEST_H

#include "participating/originating/checks.h"
#include "participating/records/call.h"

/* Works out the kind of call, and enters its clause. */
void complete_request(struct step *step, struct call_request *request);

void enter_originating_clause(struct step *step, mcptt_call_type type, bool by_refer);
struct call *call_for_request(struct step *step, const struct call_request *request);

void invite_controlling(struct step *step, struct call *call, const struct call_request *request,
                        const struct sdp *offer);

/* Whether an ad hoc call is for the group of an earlier alert (17.3.2.2.1 step 12a). */
bool follows_adhoc_alert(const struct call_request *request);

/* As refuse(). An alert that came with the request still goes to the group. */
bool refuse_call_request(struct step *step, const struct call_request *request, enum reason reason);

#endif
