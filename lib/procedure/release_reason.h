/* The <release-reason> in a BYE (annex F.1). */
#ifndef MCPTT_PROCEDURE_RELEASE_REASON_H
#define MCPTT_PROCEDURE_RELEASE_REASON_H

#include "decision/step.h"
#include "sip/writer.h"

#define NOT_SELECTED S("not selected for call")
#define PRIVATE_CALL_EXPIRY S("private-call-expiry")
#define ADMINISTRATOR_ACTION S("administrator-action")
#define CALL_FOR_LISTENED_TO S("call-request-for-listened-to-client")
#define CALL_BY_LISTENED_TO S("call-request-initiated-by-listened-to-client")

/* 17.2.3.1.1: the Reason with which a BYE ends an ad hoc call for all. */
#define RELEASE_FOR_ALL_TEXT "User requested release"

/* The reason in the received BYE. It is empty unless it is one of the schema's values. */
slice received_release_reason(const struct step *step);
/* Adds an mcptt-info body with that reason, unless the reason is empty. */
void add_release_reason(struct step *step, struct draft *bye, slice reason);

#endif
