/* Offer and answer on a leg (RFC 3264). Every role's descriptions are checked and made here. */
#ifndef MCPTT_AGENT_OFFER_ANSWER_H
#define MCPTT_AGENT_OFFER_ANSWER_H

#include "agent/outgoing.h"
#include "body/floor.h"

/* Checks that an offer which is relayed has an acceptable codec, and an address family that the
 * host has. `offer` may be NULL. */
enum reason check_offer(const struct step *step, const struct sdp *offer);
/* As check_offer(), for an offer that is answered here, whose transport is checked too. `leg` is
 * NULL for a new dialog. */
enum reason check_own_offer(struct step *step, const struct leg *leg, const struct sdp *offer);

/* These put an offer into a request. The first offers `content`. The second offers the leg's
 * present description, without any hold or floor request. The third is for a session refresh, and
 * keeps the hold and the version. */
void add_offer(struct outgoing *out, const struct sdp *content);
void add_current_offer(struct outgoing *out);
void add_refreshing_offer(struct outgoing *out);
/* What is agreed on the leg, as the content of a new offer: one codec, with no key and no hold. */
const struct sdp *media_in_use(struct step *step, const struct leg *leg);
/* As media_in_use(), adapted to `received`, which is an offer on another leg. The result has that
 * offer's key and floor request. If `received` lacks the codec in use, the result has another
 * codec, under a new payload number. */
const struct sdp *offer_in_keeping(struct step *step, const struct leg *leg,
                                   const struct sdp *received);

/* The offer that waits for its answer on the leg; NULL if none does. */
const struct sdp *pending_offer(struct step *step, const struct leg *leg);

/* Answers the pending offer with that content. If the INVITE had no offer, the 2xx makes one, from
 * the present description (RFC 3261 14.2); `content` is then not used, and may be NULL. */
void add_answer(struct outgoing *out, const struct sdp *content);

/* The answer to the leg's pending offer where the media ends here, or NULL if no offer is pending.
 * The answer has `preferred` if that is offered, and otherwise the first acceptable codec. */
const struct sdp *own_answer(struct step *step, const struct leg *leg, struct codec preferred,
                             struct floor_options floor);

/* As own_answer(), for an offer that changes nothing in the floor control. The codec in use is
 * preferred. */
const struct sdp *usual_answer(struct step *step, const struct leg *leg);

/* The answer in force on the leg, whichever side gave it. */
const struct sdp *agreed_media(struct step *step, const struct leg *leg);

/* For the SIP machinery: the received message's SDP is an offer, or the answer to ours. The step's
 * message then has that answer as sdp_settle_answer() leaves it. */
void media_take_offer(struct step *step, struct leg *leg);
void media_take_answer(struct step *step, struct leg *leg, bool is_final);
void media_withdraw_offer(struct step *step, struct leg *leg);

#endif
