#include "controlling/group_call/correction.h"

#include "agent/offer_answer.h"
#include "body/negotiate.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/offer.h"
#include "procedure/resource_priority.h"

bool start_correction(struct step *step, struct focus *call, struct leg *leg,
                      bool may_request_floor)
{
    if (!leg->received.supports_100rel || !pending_offer(step, leg)) {
        update_notified_state(leg, ON_REINVITE_NEEDED, current_priority(step));
        return false;
    }
    struct outgoing progress;
    begin_focus_answer(&progress, step, leg, 183);        /* step 1 */
    progress.reliable = true;                             /* step 2 */
    add_focus_answer(&progress, call, may_request_floor); /* step 3 */
    send_message(&progress);
    participant_on(leg)->correcting = true;
    enter(step, "6.3.3.1.8");
    note(step, "4", "The Resource-Priority does not match the group's state, so a 183 is sent.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_CORRECTING);
    return true;
}

/* The offer leaves out the user's own a=key-mgmt, which they would take for a new key exchange
 * (RFC 4567 4.1). */
static void send_update(struct step *step, struct leg *leg)
{
    const struct sdp *received = sdp_recall(step->arena, leg->media.remote);
    struct codec answered = sdp_first_codec(agreed_media(step, leg));
    struct codec codec;
    if (!sdp_find_codec(received, answered, &codec))
        codec = answered;
    struct outgoing update;
    begin_request(&update, step, leg, M_UPDATE);                           /* step 2 */
    add_focus_offer(&update, offer_based_on(step, received, codec, true)); /* step 3 */
    if (slice_equal(update.draft.sdp, leg->media.local)) /* it still needs the next version */
        add_current_offer(&update);
    add_priority(&update, current_priority(step)); /* steps 4 and 5 */
    send_message(&update);
    enter(step, "6.3.3.1.8");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_CORRECTING);
}

/* The 200 has no SDP, since the 183 has carried the answer. It is sent even if the UPDATE has
 * failed, and a re-INVITE then corrects the priority. */
static void accept_request(struct step *step, struct focus *call, struct leg *leg)
{
    bool is_reinvite = leg->confirmed;
    if (!is_success(step->sip->status))
        update_notified_state(leg, ON_REINVITE_NEEDED, current_priority(step));
    struct outgoing ok;
    begin_focus_answer(&ok, step, leg, 200);
    send_focus_answer(&ok, call);
    enter(step, is_reinvite ? "10.1.2.4.1.2" : "10.1.2.4.1.1");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_reinvite ? R_ANSWERED : R_JOINED);
}

void continue_correction(struct step *step, struct leg *leg)
{
    struct focus *call = current_call(step);
    if (!call || !leg_awaits_answer(leg))
        return;
    if (participant_on(leg)->correcting) {
        participant_on(leg)->correcting = false;
        send_update(step, leg);
    } else {
        accept_request(step, call, leg);
    }
}

void on_correction_cancelled(struct step *step, struct leg *leg)
{
    struct participant *participant = participant_on(leg);
    participant->correcting = false;
    participant->pending_info = (struct pending_info){0};
    update_notified_state(leg, ON_REINVITE_NEEDED, current_priority(step));
}
