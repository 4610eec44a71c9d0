/* The focus's responses to an INVITE or re-INVITE (6.3.3.2). */
#ifndef MCPTT_CONTROLLING_STEPS_ANSWER_H
#define MCPTT_CONTROLLING_STEPS_ANSWER_H

#include "agent/outgoing.h"
#include "body/floor.h"
#include "controlling/records/call.h"

/* TS 24.380 clause 14: the floor values for that participant, within their floor priority. */
struct floor_options floor_for(struct step *step, const struct leg *leg,
                               struct floor_options offered);

/* The first acceptable codec of the initiator's offer. */
struct codec codec_of_call(struct step *step, const struct focus *call);

/* 6.3.3.2.1. With `may_request_floor`, mc_implicit_request in the offer is accepted (6.4). */
void add_focus_answer(struct outgoing *out, const struct focus *call, bool may_request_floor);

/* 6.3.3.2.3.1 and 6.3.3.2.3.2. A 200 has warning 149 if an INFO is pending. */
void begin_focus_answer(struct outgoing *out, struct step *step, struct leg *leg, uint32_t status);

/* Sends a 200, and makes its receiver a participant. */
void send_focus_answer(struct outgoing *ok, struct focus *call);

/* Copies the warnings of a callee's response, except 149, which only the focus may give. */
void copy_callee_warnings(struct outgoing *ok);

/* The number in the offer's a=ssrc, or nothing. */
slice offered_ssrc(const struct sdp *offer);

#endif
