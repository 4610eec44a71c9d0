#include "participating/steps/client_leg.h"

#include "agent/media.h"
#include "agent/release.h"
#include "participating/records/leg.h"
#include "participating/steps/mcpc.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/refer_response.h"
#include "participating/steps/relay.h"

slice invited_identity(const struct step *step)
{
    return has_option(step, MCPTT_OPTION_LITERAL_ADDRESSING) ? step->user_id : step->public_id;
}

struct leg *open_client_leg(struct step *step, struct call *call, slice to)
{
    struct leg *leg =
        leg_open(step, &call_leg, focus_leg(step, call)->dialog.remote_uri, to, call->identity);
    call_attach(step, call, leg, TO_CLIENT);
    return leg;
}

/* 11.1.6.3.2.3 step 1. The Disconnect follows the response. */
static void send_release_reason(struct step *step, const struct call *call,
                                struct pre_established *session)
{
    struct outgoing info;
    begin_request(&info, step, pre_established_leg(step, session), M_INFO);
    add_header(&info.draft, H_INFO_PACKAGE, S(MCPTT_INFO_PACKAGE));
    add_header(&info.draft, H_CONTENT_DISPOSITION, S("Info-Package"));
    copy_info_of_bye(step, &info.draft, true);
    send_message(&info);
    session->ending_call = call->identity;
    session->ending_cseq = info.leg->dialog.local_cseq;
    enter(step, "11.1.6.3.2.3");
    note(step, "1", "An INFO takes the body of the BYE to the client.");
}

/* 6.3.2.2.8.2 steps 3 and 4. */
static void leave_pre_established(struct step *step, const struct call *call,
                                  struct pre_established *session)
{
    struct leg *leg = pre_established_leg(step, session);
    if (leg->bye_sent || leg->closing)
        return;
    if (leg_awaits_answer(leg))
        answer_plainly(step, leg, 487);
    session->abandoned = leg->sent.stage && !leg->sent.is_refresh;
    /* A Disconnect after a 300 could end the call that the client places next. An ad hoc call whose
     * REFER is refused has no step for the media plane. */
    if (has_held_refer(call) && (step->sip->status == 300 || call->type == MCPTT_CALL_ADHOC))
        return;
    if (call->type == MCPTT_CALL_AMBIENT_LISTENING && step->sip->method == M_BYE &&
        !step->sip->status && step->info->root)
        send_release_reason(step, call, session);
    else if (call->established || call->originating)
        disconnect_client(step, leg);
    else
        leg_cancel(step, leg);
}

void release_client_side(struct step *step, struct call *call)
{
    struct pre_established *session = pre_established_of(step, call);
    struct leg *client = record_get(step->store, &call_leg, call->client);
    if (session && is_in_pre_established(call))
        leave_pre_established(step, call, session);
    else if (session && client) /* the session is not replaced after all, and gets its ports back */
        media_hand_over(client, pre_established_leg(step, session));
    if (has_held_refer(call))
        refuse_held_refer(step, call);
    if (session) {
        session->call = 0;
        session->replacing_leg = call->client;
    }
    abandon_relays(step, call->client);
    leg_release(step, client);
}
