/* The descriptions that a leg has sent and received (RFC 3264). */
#ifndef MCPTT_AGENT_OFFER_ANSWER_H
#define MCPTT_AGENT_OFFER_ANSWER_H

#include "agent/outgoing.h"
#include "body/negotiate.h"

/* R_BAD_MEDIA unless the offer, which may be NULL, has an acceptable speech codec. */
enum reason check_offer(const struct step *step, const struct sdp *offer);

/* Put an offer into a request: one with that content, or the leg's present description. */
void add_offer(struct outgoing *out, const struct sdp *content);
void add_current_offer(struct outgoing *out);

/* The offer that waits for its answer on the leg; NULL if none does. */
const struct sdp *pending_offer(struct step *step, const struct leg *leg);

/* Answers the pending offer with that content. If the INVITE had no offer, the 2xx makes one, from
 * the present description (RFC 3261 14.2); `content` is then not used, and may be NULL. */
void add_answer(struct outgoing *out, const struct sdp *content);

/* What answers the leg's pending offer where the media ends here; NULL if none is pending. It takes
 * `preferred` if that is offered, and else the first acceptable codec. */
const struct sdp *own_answer(struct step *step, const struct leg *leg, struct codec preferred,
                             struct floor_options floor);

/* The same for an offer that changes nothing in the floor control: the codec stays if it can. */
const struct sdp *usual_answer(struct step *step, const struct leg *leg);

/* The answer in force on the leg, whichever side gave it. */
const struct sdp *agreed_media(struct step *step, const struct leg *leg);

/* For the SIP machinery: the received message's SDP is an offer, or the answer to ours. */
void media_take_offer(struct step *step, struct leg *leg);
void media_take_answer(struct step *step, struct leg *leg, bool is_final);
void media_close_offer(struct leg *leg);
void media_withdraw_offer(struct leg *leg);

#endif
