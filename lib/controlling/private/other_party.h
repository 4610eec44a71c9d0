/* An upgrade or a cancellation goes to the other party by re-INVITE (11.1.1.4.5, 11.1.1.4.6), and
 * that party's response goes back to the sender (11.1.1.4.3, 11.1.1.4.4).
 *
 * The other party's dialog may be busy, or may still be ringing. So each change waits in a queue
 * until that dialog is free, and its sender waits for a limited time only. */
#ifndef MCPTT_CONTROLLING_PRIVATE_OTHER_PARTY_H
#define MCPTT_CONTROLLING_PRIVATE_OTHER_PARTY_H

#include "agent/leg.h"
#include "controlling/records/call.h"
#include "decision/timer.h"

struct change_request {
    bool is_upgrade;       /* otherwise it is a cancellation */
    bool is_alert_denied;  /* the sender may not raise, or cancel, the alert that they ask for */
    slice cancelled_alert; /* the user whose alert a cancellation ends */
    slice info;            /* the bodies of the re-INVITE */
    slice location;
};

/* The leg of the other user; NULL if there is none. */
struct leg *leg_of_other_party(struct step *step, const struct focus *call, const struct leg *leg);

/* Sends the change, or queues it. The sender's re-INVITE waits for its response. */
void pass_to_other_party(struct step *step, struct leg *sender, struct leg *receiver,
                         struct change_request request);

/* Whether the party on that leg has yet to hear of an upgrade. */
bool is_upgrade_queued_for(struct step *step, const struct leg *leg);

/* The party on that leg asks for a change, although changes are queued for them. Neither sender can
 * wait for the other, so the earlier senders get a failure now. */
void settle_crossed_changes(struct step *step, const struct leg *leg, bool is_upgrade);

void send_queued_change(struct step *step, const struct focus *call, struct leg *receiver);
void on_other_party_response(struct step *step, struct focus *call, struct leg *receiver);
void on_other_party_timer(struct step *step, const struct timer *timer);
/* The sender has cancelled their re-INVITE, and has had the 487. */
void on_change_withdrawn(struct step *step, struct leg *sender);
void forget_queued_changes(struct step *step);

#endif
