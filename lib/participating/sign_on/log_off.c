#include "participating/sign_on/log_off.h"

#include "agent/drop.h"
#include "agent/release.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/notifier.h"

mcptt_indication *indicate_client(struct step *step, mcptt_indication_type type,
                                  const struct binding *binding)
{
    mcptt_indication *indication = indicate(step, type, NO_TEXT, step->user_id);
    indication->client_id = keep(step, binding->client_id);
    indication->profile_index = binding->profile_index;
    indication->multiple_devices =
        step->store->count[KIND_BINDING] > (type == MCPTT_INDICATE_SIGNED_ON);
    return indication;
}

static void release_calls_of(struct step *step, const struct binding *binding)
{
    EACH_RECORD (leg, leg, step->store, &call_leg)
        if (!leg->closing && leads_to_client(leg) &&
            slice_same(served(leg)->device, binding->client_id))
            leg_lose(step, leg);
}

/* A subscription does not name its client, so it lasts while any client has that identity. */
static void end_subscriptions_of(struct step *step, const struct binding *binding)
{
    if (binding_at(step, binding->public_id, NO_TEXT))
        return;
    EACH_RECORD (leg, leg, step->store, &presence_leg) {
        if (!leads_to_client(leg) ||
            !are_associated(step, leg->dialog.remote_uri, binding->public_id))
            continue;
        notify_subscriber(step, leg, S("terminated;reason=rejected"), NO_TEXT);
        leg_drop(step, leg);
    }
}

void log_off(struct step *step, struct binding *binding)
{
    const char *clause = step->clause;
    binding_drop(step, binding); /* 7.3.5 steps 3 and 4 */
    bool was_last = !step->store->count[KIND_BINDING];
    end_affiliations_of(step, binding, was_last);
    release_calls_of(step, binding);
    end_subscriptions_of(step, binding);
    EACH_RECORD (mapping, mapping, step->store, &identity_mapping)
        if (was_last && !step->user.public_id)
            record_drop(step->store, mapping);
    notify_of_settings(step);
    indicate_client(step, MCPTT_INDICATE_SIGNED_OFF, binding);
    enter(step, clause);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_SIGNED_OFF);
}
