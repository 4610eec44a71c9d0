#include "participating/release.h"
#include "agent/session_refresh.h"
#include "participating/steps/implicit_affiliation.h"

#include "participating/records/call.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/fork.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/owner.h"
#include "participating/steps/relay.h"
#include "participating/steps/release.h"
#include "participating/steps/served_user.h"
#include "participating/subscription.h"
#include "procedure/relaying.h"
#include "procedure/release_reason.h"

void on_served_leg_ended(struct step *step, struct leg *leg)
{
    struct call *call = call_of(step, leg);
    bool by_peer = step->sip->method == M_BYE || step->sip->method == M_CANCEL;
    if (purpose_of(leg) == TO_OWNER)
        on_owner_leg_ended(step, leg);
    if (call && give_branch_up(step, call, leg))
        call = NULL; /* it goes on at the user's other devices */
    abandon_relays(step, id_of(leg));
    if (leg_is(leg, &subscription_leg))
        subscription_drop(step, leg);
    if (purpose_of(leg) == TO_PRE_ESTABLISHED) {
        pre_established_drop(
            step, record_need(step->store, &pre_established_session, served(leg)->owner));
        enter(step, by_peer ? "8.4.2.1" : "8.4.2.2");
        if (by_peer)
            conclude(step, MCPTT_VERDICT_ACCEPT, R_RELEASED);
    }
    if (!call)
        return;
    bool stays_here =
        is_in_pre_established(call) && purpose_of(leg) == TO_FOCUS && call->established;
    if (purpose_of(leg) != TO_PRE_ESTABLISHED)
        enter(step, purpose_of(leg) == TO_CLIENT  ? "6.3.2.1.6"
                    : is_in_pre_established(call) ? "6.3.2.2.8.2"
                                                  : "6.3.2.2.8.1");
    note(step, "",
         stays_here ? "The call ends, and the pre-established session stays."
                    : "The other leg of the call is ended too.");
    call_release(step, call);
    if (has_failed_probe(step, leg)) /* the client has restarted, and is to be invited again */
        publish_affiliation_afresh(step, served(leg)->device, call->group);
    if (by_peer)
        conclude(step, stays_here ? MCPTT_VERDICT_ACCEPT : MCPTT_VERDICT_FORWARD,
                 step->sip->method == M_BYE ? R_RELEASED : R_CANCELLED);
}

/* 6.3.2.1.6 steps 4 and 5 towards the focus, and 6.3.2.2.8.1 steps 3 and 4 towards the client. */
void fill_served_release(struct step *step, const struct leg *leg, enum method method,
                         struct draft *draft)
{
    copy_cause_of_release(step, draft);
    if (method != M_BYE)
        return;
    bool to_client = leads_to_client(leg);
    bool is_passed_on = !step->sip->status && step->sip->method == M_BYE;
    bool is_originating = leg->we_began != to_client;
    if (to_client && is_passed_on && has_header(step->sip, H_P_ASSERTED_IDENTITY) &&
        !has_option(step, MCPTT_OPTION_ASSERT_OWN_IDENTITY))
        copy_header(draft, step->sip, H_P_ASSERTED_IDENTITY);
    else
        add_service_identity(step, draft, is_originating);
    if (is_passed_on)
        copy_info_of_bye(step, draft, to_client);
    else
        add_release_reason(step, draft, step->release_reason);
}
