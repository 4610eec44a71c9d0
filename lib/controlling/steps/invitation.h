/* The focus invites a member: 10.1.1.4.1.1 for a prearranged call, and 6.3.3.1.7 for a priority
 * call in a chat group. Step numbers without a clause are those of 10.1.1.4.1.1. */
#ifndef MCPTT_CONTROLLING_STEPS_INVITATION_H
#define MCPTT_CONTROLLING_STEPS_INVITATION_H

#include "agent/outgoing.h"
#include "controlling/records/call.h"
#include "controlling/steps/notification.h"

/* 6.3.3.1.2 steps 1 to 10, on a leg that is admitted. `origin` is the received INVITE, or NULL. A
 * `forced_mode` other than MCPTT_ANSWER_UNKNOWN is sent as Priv-Answer-Mode, in place of the
 * caller's modes. It adds no P-Asserted-Identity, Resource-Priority or body. */
void begin_invite(struct outgoing *invite, struct step *step, struct leg *leg,
                  const mcptt_message *origin, mcptt_answer_mode forced_mode);

/* 6.3.3.1.1: offers `media`, with the focus's addresses and the invited user's floor values. */
void add_focus_offer(struct outgoing *invite, const struct sdp *media);

/* For a user's body that the focus passes on. If its extensions hold an element that a peer could
 * take for an indicator or a receipt, all extensions that have no field are dropped. */
void remove_stray_indicators(struct info *info);

/* What is the same in the INVITE to each member. */
struct invitation {
    struct focus *call;
    const struct sdp *media;
    struct info_template info;
    struct buffer body;
    struct notification status;
    const mcptt_message *origin; /* the received INVITE that causes the invitations, or NULL */
};

/* Steps 6 and 7: the calling user, the indicators and the alert of an invitation by `inviter`. */
struct notification status_for_invitation(struct step *step, const struct focus *call,
                                          slice inviter, const mcptt_message *origin);

/* The received mcptt-info body, for the call to keep. Later invitations copy it (6.3.3.1.2). */
slice info_for_late_entry(struct step *step);

void prepare_invitation_with(struct step *step, struct invitation *invitation, struct focus *call,
                             const struct notification *status, const mcptt_message *origin);
/* The same, with the status of status_for_invitation(). */
void prepare_invitation(struct step *step, struct invitation *invitation, struct focus *call,
                        slice inviter, const mcptt_message *origin);

/* `member` is NULL in a call without a group document. */
struct leg *invite_user(struct step *step, struct invitation *invitation,
                        const struct member *member, slice user);

/* Invites each user in a list of words, for as long as the call has room. */
void invite_each(struct step *step, struct invitation *invitation, slice users);

#endif
