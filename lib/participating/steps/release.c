#include "participating/steps/release.h"

#include "agent/media.h"
#include "decision/timer.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/device.h"
#include "participating/steps/fork.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/mcpc.h"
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

/* 6.3.2.2.8.2: the call leaves the pre-established session, which stays. */
static void leave_pre_established(struct step *step, const struct call *call,
                                  struct pre_established *session)
{
    struct leg *leg = pre_established_leg(step, session);
    if (leg->bye_sent || leg->closing)
        return;
    if (leg_awaits_answer(leg))
        answer_plainly(step, leg, 487);
    session->abandoned = leg->sent.stage && !leg->sent.is_refresh;
    if (call->established || call->originating)
        disconnect_client(step, leg);
    else
        leg_cancel(step, leg);
}

static void release_leg(struct step *step, uint32_t id)
{
    abandon_relays(step, id);
    leg_release(step, record_get(step->store, &call_leg, id));
}

void call_release(struct step *step, struct call *call)
{
    struct pre_established *session = pre_established_of(step, call);
    struct leg *client = record_get(step->store, &call_leg, call->client);
    if (session && is_in_pre_established(call))
        leave_pre_established(step, call, session);
    else if (session && client)
        media_hand_over(client,
                        pre_established_leg(step, session)); /* it was not replaced after all */
    if (session) {
        session->call = 0;
        session->replacing_leg = call->client;
    }
    follow_focus(step, call);

    release_spare_branches(step, call);
    const struct leg *focus = record_get(step->store, &call_leg, call->focus);
    if (call->affiliates && !call->established) {
        if (focus)
            use_device_of(step, focus);
        end_implicit_affiliation(step, call->group, false);
    }
    release_leg(step, call->client);
    release_leg(step, call->focus);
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
