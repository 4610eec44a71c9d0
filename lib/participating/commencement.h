/* Automatic (6.3.2.2.5) and manual (6.3.2.2.6) commencement: how a call reaches the client. */
#ifndef MCPTT_PARTICIPATING_COMMENCEMENT_H
#define MCPTT_PARTICIPATING_COMMENCEMENT_H

#include "participating/records/call.h"

void commence(struct step *step, mcptt_call_type type, mcptt_answer_mode mode);

/* Invites the client on demand, if the response on `failed` says that the pre-established session
 * is gone (481) or busy (491). Returns whether it did. */
bool invite_afresh(struct step *step, struct call *call, struct leg *failed);

#endif
