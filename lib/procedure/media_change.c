#include "procedure/media_change.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"

void accept_media_change(struct step *step, struct leg *leg)
{
    if (step->message->sdp && refuse(step, check_own_offer(step, leg, step->message->sdp)))
        return;
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_answer(&ok, usual_answer(step, leg));
    media_follow(step, leg);
    send_message(&ok);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
}
