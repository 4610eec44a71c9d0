#include "participating/steps/client_leg.h"

#include "agent/media.h"
#include "participating/records/leg.h"
#include "participating/steps/mcpc.h"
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
    /* A Disconnect after a refused REFER could end the call that the client places next. */
    if (has_held_refer(call))
        return;
    if (call->established || call->originating)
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
