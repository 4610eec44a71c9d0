/* The focus invites a user: 10.1.1.4.1.1 and 11.1.1.4.1, by 6.3.3.1.2 and 6.3.3.1.7. */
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

struct invitation {
    struct focus *call;
    const struct sdp *media;
    struct info_template info;
    struct buffer body;
    struct notification status;
    slice lines;       /* further headers, in place of the caller's answer mode */
    bool names_caller; /* and not another user, whose emergency or imminent peril is in progress */
    const mcptt_message *origin; /* the INVITE that it passes on, or NULL */
};

/* In the name of `inviter`, and with no alert but theirs. Clients show that name as the one in an
 * emergency or imminent peril, so if the inviter has not raised it, the user who has stands there.
 */
void prepare_invitation(struct step *step, struct invitation *invitation, struct focus *call,
                        slice inviter, const mcptt_message *origin);

/* `member` is NULL in a call without a group document. */
struct leg *invite_user(struct step *step, struct invitation *invitation,
                        const struct member *member, slice user);

/* Each of these words, for as long as there is room. */
void invite_each(struct step *step, struct invitation *invitation, slice users);

#endif
