/* The focus's responses to an INVITE or re-INVITE (6.3.3.2). */
#ifndef MCPTT_CONTROLLING_STEPS_ANSWER_H
#define MCPTT_CONTROLLING_STEPS_ANSWER_H

#include "agent/outgoing.h"
#include "body/floor.h"
#include "controlling/records/call.h"

struct floor_options floor_for(struct step *step, const struct leg *leg,
                               struct floor_options offered);

struct codec codec_of_call(struct step *step, const struct focus *call);
void add_focus_answer(struct outgoing *out, const struct focus *call, bool may_request_floor);
void begin_focus_answer(struct outgoing *out, struct step *step, struct leg *leg, uint32_t status);
void send_focus_answer(struct outgoing *ok, struct focus *call);

/* From a callee's response, but for the one that only the focus may give. */
void copy_callee_warnings(struct outgoing *ok);

#endif
