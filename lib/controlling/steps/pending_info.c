#include "controlling/steps/pending_info.h"

#include "agent/outgoing.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"

void send_pending_info(struct step *step, struct leg *leg)
{
    struct pending_info pending = participant_on(leg)->pending_info;
    struct info info = {0};
    if (!has_pending_info(leg))
        return;
    participant_on(leg)->pending_info = (struct pending_info){0};
    participant_on(leg)->info_under_way = pending.peril;
    if (pending.alert) { /* step 3a */
        if (current_priority(step) == MCPTT_PRIORITY_EMERGENCY)
            info_set_flag(&info, I_EMERGENCY, true);
        info_set_flag(&info, I_ALERT, false);
    } else if (pending.alert_cancellation) { /* step 3b */
        info_set_flag(&info, I_ALERT, true);
    }
    if (pending.peril) { /* step 3c */
        info_set_flag(&info, I_IMMINENT_PERIL, false);
        info_set_flag(&info, I_EMERGENCY, true);
        /* A later re-INVITE may overtake the INFO, so the client may still have the peril. */
        update_notified_state(leg, ON_IMPLIED, MCPTT_PRIORITY_EMERGENCY);
    }
    struct outgoing request;
    begin_request(&request, step, leg, M_INFO);
    add_header(&request.draft, H_INFO_PACKAGE, S(MCPTT_INFO_PACKAGE));
    add_part(&request.draft, (mcptt_part){.content_type = body_type_names[BODY_INFO],
                                          .disposition = S("Info-Package"),
                                          .content = info_write(step->arena, &info)});
    send_message(&request);
    enter(step, "6.3.3.1.18");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_INFO_SENT);
}
