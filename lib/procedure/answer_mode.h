/* Answer modes (RFC 5373) and answer states (RFC 4964). */
#ifndef MCPTT_PROCEDURE_ANSWER_MODE_H
#define MCPTT_PROCEDURE_ANSWER_MODE_H

#include "sip/view.h"

#include <mcptt/context.h>

/* What Answer-Mode or Priv-Answer-Mode says (RFC 5373). */
mcptt_answer_mode requested_mode(const struct sip_view *request, enum header id);

slice answer_mode_name(mcptt_answer_mode mode);

/* Whether P-Answer-State says "Unconfirmed" (RFC 4964). */
bool is_unconfirmed(const struct sip_view *response);

/* The mode that a kind of call has whatever the settings say; or MCPTT_ANSWER_UNKNOWN. */
static inline mcptt_answer_mode mode_of_call_type(mcptt_call_type type)
{
    if (type == MCPTT_CALL_AMBIENT_LISTENING)
        return MCPTT_ANSWER_AUTO;
    return type == MCPTT_CALL_FIRST_TO_ANSWER ? MCPTT_ANSWER_MANUAL : MCPTT_ANSWER_UNKNOWN;
}

#endif
