#include "participating/release.h"

#include "participating/records/call.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/fork.h"
#include "participating/steps/owner.h"
#include "participating/steps/relay.h"
#include "participating/steps/release.h"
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
        return;
    abandon_relays(step, id_of(leg));
    if (leg_is(leg, &subscription_leg))
        subscription_drop(step, leg);
    if (purpose_of(leg) == TO_PRE_ESTABLISHED) {
        pre_established_drop(
            step, record_need(step->store, &pre_established_session, served(leg)->owner));
        enter(step, "8.4");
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
    if (by_peer)
        conclude(step, stays_here ? MCPTT_VERDICT_ACCEPT : MCPTT_VERDICT_FORWARD,
                 step->sip->method == M_BYE ? R_RELEASED : R_CANCELLED);
}

/* 6.3.2.1.6 towards the focus, and 6.3.2.2.8.1 towards the client. */
void fill_served_release(struct step *step, const struct leg *leg, enum method method,
                         struct draft *draft)
{
    bool is_passed_on = !step->sip->status && step->sip->method == M_BYE;
    copy_cause_of_release(step, draft);
    if (method == M_BYE)
        add_release_reason(step, draft,
                           slice_or(step->release_reason, leads_to_client(leg)
                                                              ? received_release_reason(step)
                                                              : NO_TEXT));
    if (method == M_BYE && purpose_of(leg) == TO_FOCUS)
        add_address(draft, H_P_ASSERTED_IDENTITY,
                    leg->we_began ? step->settings.originating : step->settings.terminating,
                    NO_TEXT);
    else if (method == M_BYE && is_passed_on)
        copy_header(draft, step->sip, H_P_ASSERTED_IDENTITY);
}
