#include "controlling/steps/roster.h"

#include "controlling/records/subscription.h"
#include "controlling/steps/link_subscription.h"
#include "controlling/steps/notifier.h"

void publish_joined(struct step *step, slice user)
{
    if (!step->store->count[KIND_SUBSCRIPTION])
        return;
    struct buffer change = buffer_new(step->arena, 256);
    put_conference_user(&change, user, NO_TEXT, NO_TEXT);
    publish(step, buffer_finish(&change), 0, false);
}

void publish_left(struct step *step, slice user)
{
    if (!step->store->count[KIND_SUBSCRIPTION])
        return;
    EACH_RECORD (leg, leg, step->store, &subscription_leg)
        if (subscription_on(leg)->purpose == FOR_USER &&
            slice_equal(subscription_on(leg)->peer, user))
            end_subscription(step, leg, S("terminated;reason=rejected"));
    struct buffer change = buffer_new(step->arena, 256);
    put_deleted_user(&change, user);
    publish(step, buffer_finish(&change), 0, is_listed(step, user, 0, 0));
    review_links(step);
}

void end_subscriptions(struct step *step)
{
    EACH_RECORD (leg, leg, step->store, &subscription_leg)
        if (subscription_on(leg)->purpose != FROM_LINK)
            end_subscription(step, leg, S("terminated;reason=noresource"));
    EACH_RECORD (link, link, step->store, &link_type)
        link_drop(step, link);
}
