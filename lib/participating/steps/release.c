#include "participating/steps/release.h"

#include "agent/release.h"
#include "decision/timer.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/steps/client_leg.h"
#include "participating/steps/device.h"
#include "participating/steps/fork.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/relay.h"

void end_subscription_within(struct step *step, struct leg *subscriber, uint64_t duration_ms)
{
    timer_start(step, &subscriber->session.timer, TIMER_SUBSCRIPTION_EXPIRY, subscriber,
                duration_ms);
}

static void wind_down_subscriptions(struct step *step, slice group)
{
    if (!step->store->count[KIND_SUBSCRIPTION] || has_call(step, group))
        return;
    EACH_RECORD (leg, leg, step->store, &subscription_leg)
        if (purpose_of(leg) == TO_SUBSCRIBER && leg->package == PACKAGE_CONFERENCE &&
            slice_equal(served(leg)->group, group))
            end_subscription_within(step, leg, TRANSACTION_MS);
}

void call_release(struct step *step, struct call *call)
{
    follow_focus(step, call);
    release_spare_branches(step, call);
    release_client_side(step, call);

    struct leg *focus = record_get(step->store, &call_leg, call->focus);
    if (call->affiliates && !call->established) {
        if (focus)
            use_device_of(step, focus);
        end_implicit_affiliation(step, call->group, false);
    }
    abandon_relays(step, call->focus);
    leg_release(step, focus);
    record_drop(step->store, call);
    let_identity_expire(step, call);
    wind_down_subscriptions(step, call->group);
}

void end_listening(struct step *step, slice release_reason)
{
    step->release_reason = release_reason;
    EACH_RECORD (call, call, step->store, &served_call)
        if (call->is_listened_to)
            call_release(step, call);
    step->release_reason = NO_TEXT;
}
