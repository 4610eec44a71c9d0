/* Automatic (6.3.2.2.5) and manual (6.3.2.2.6) commencement: how a call reaches the client. */
#ifndef MCPTT_PARTICIPATING_COMMENCEMENT_H
#define MCPTT_PARTICIPATING_COMMENCEMENT_H

#include "decision/step.h"

void commence(struct step *step, mcptt_call_type type, mcptt_answer_mode mode);

#endif
