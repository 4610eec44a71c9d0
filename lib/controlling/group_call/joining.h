/* The steps by which a user enters a group call, which the clauses for a first INVITE share. */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_JOINING_H
#define MCPTT_CONTROLLING_GROUP_CALL_JOINING_H

#include "controlling/records/call.h"
#include "controlling/steps/sender.h"

/* The <session-type> must be readable, and a request from another focus gets 403/128. */
enum reason check_kind_of_request(struct step *step);

/* 403/120, unless the sender is affiliated (6.3.6), or a call for help affiliates them. */
enum reason check_affiliation(struct step *step, const struct sender *sender);

/* 6.3.5.3. */
static inline enum reason check_may_join(const struct sender *sender)
{
    return sender->allow & MCPTT_ALLOW_JOIN ? R_NONE : R_MAY_NOT_JOIN;
}

/* 404 unless the Request-URI is the session identity of `call`, which may be NULL. */
enum reason check_session_identity(struct step *step, const struct focus *call);

/* 486/122 if the call is full, and nobody can be removed for the sender. `call` may be NULL. */
enum reason check_participant_limit(struct step *step, const struct focus *call,
                                    const struct sender *sender);

/* Refuses the call if the session lacks a dialog or ports for the sender. */
bool refuse_without_resources(struct step *step, const struct sender *sender);

/* Releases the device's earlier leg, or in a full call removes another participant. */
void make_room(struct step *step, struct focus *call, slice device);

/* Gives the sender a leg in the call, and grants the priority that they ask for. Without
 * `notify_others`, the members are to learn of that priority from their invitations. */
void enter_call(struct step *step, struct focus *call, struct sender *sender, bool notify_others);

/* The 200 to a user who joins or rejoins a prearranged or ad hoc call. */
void answer_newcomer(struct step *step, struct focus *call, struct leg *leg, bool rejoin);

#endif
