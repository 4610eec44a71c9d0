/* The focus invites a user: 10.1.1.4.1.1 and 11.1.1.4.1, by 6.3.3.1.2 and 6.3.3.1.7. */
#ifndef MCPTT_CONTROLLING_STEPS_INVITATION_H
#define MCPTT_CONTROLLING_STEPS_INVITATION_H

#include "agent/leg.h"
#include "controlling/records/call.h"
#include "controlling/steps/notification.h"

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
