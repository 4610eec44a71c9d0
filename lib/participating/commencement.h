/* Automatic (6.3.2.2.5) and manual (6.3.2.2.6) commencement: how a call reaches the client. */
#ifndef MCPTT_PARTICIPATING_COMMENCEMENT_H
#define MCPTT_PARTICIPATING_COMMENCEMENT_H

#include "decision/step.h"

void commence(struct step *step, mcptt_call_type type, mcptt_answer_mode mode);
/* On demand at each of those devices, in its own mode, unless the caller has asked for `mode`. */
void commence_at_each(struct step *step, mcptt_call_type type, mcptt_answer_mode mode,
                      const struct list *devices);

#endif
