#include "controlling/steps/notifier.h"

#include "agent/drop.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "controlling/records/participant.h"
#include "controlling/records/subscription.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/roster.h"
#include "procedure/subscription.h"

bool is_participant(struct step *step, slice user)
{
    const struct leg *leg = leg_of_user(step, user);
    return leg ? participant_on(leg)->joined : roster_find(step, 0, user) != NULL;
}

bool is_listed(struct step *step, slice user, uint32_t left_out, uint32_t last)
{
    EACH_RECORD (link, link, step->store, &link_type) {
        if (id_of(link) == last)
            break;
        if (id_of(link) != left_out && roster_find(step, id_of(link), user))
            return true;
    }
    return is_participant(step, identity_of(step, user));
}

slice whole_roster(struct step *step, uint32_t source)
{
    struct buffer users = buffer_new(step->arena, 512);
    EACH_RECORD (leg, leg, step->store, &call_leg)
        if (participant_on(leg)->joined && user_on(leg).size &&
            (!client_of(device_on(leg)).size || leg == leg_of_user(step, user_on(leg))))
            put_conference_user(&users, user_on(leg), NO_TEXT, NO_TEXT);
    EACH_RECORD (roster_entry, entry, step->store, &roster_entry_type)
        if (!entry->source ||
            (entry->source != source && !is_listed(step, entry->user, source, entry->source)))
            put_conference_user(&users, entry->user, entry->endpoint, entry->status);
    return buffer_finish(&users);
}

/* The step numbers are those of 6.3.3.4 and 6.3.4.3. */
void notify(struct step *step, struct leg *leg, slice state, slice users, bool partial)
{
    struct outgoing request;
    struct info info = {0};
    begin_notify(&request, step, leg, state);                                         /* step 2 */
    add_address(&request.draft, H_P_ASSERTED_IDENTITY, focus_address(step), NO_TEXT); /* step 1 */
    add_number(&request.draft, H_EXPIRES, USUAL_EXPIRES_S);                           /* step 3 */
    add_header(&request.draft, H_P_PREFERRED_SERVICE, S(MCPTT_ICSI));                 /* step 4 */
    info_set(&info, I_CALLING_GROUP, call_group(step));                               /* step 5a */
    info_set(&info, I_REQUEST_URI, subscription_on(leg)->peer); /* steps 5b and 5c */
    add_info(&request, &info);
    add_body(&request.draft, BODY_CONFERENCE,
             conference_write(step->arena, call_group(step), ++subscription_on(leg)->version,
                              partial, users));
    send_message(&request);
}

void publish(struct step *step, slice changes, uint32_t source, bool overlaps)
{
    bool partial = !overlaps && !has_option(step, MCPTT_OPTION_FULL_CONFERENCE_STATE);
    slice for_users = NO_TEXT;
    if (!changes.size)
        return;
    EACH_RECORD (leg, leg, step->store, &subscription_leg) {
        if (subscription_on(leg)->purpose == FROM_LINK ||
            (source && subscription_on(leg)->link == source))
            continue;
        if (!partial && !for_users.size)
            for_users = whole_roster(step, 0);
        slice users = partial                      ? changes
                      : subscription_on(leg)->link ? whole_roster(step, subscription_on(leg)->link)
                                                   : for_users;
        notify(step, leg, active_state(step, leg), users, partial);
    }
}

/* The roster has not changed for this NOTIFY, so its partial state lists nobody. */
void end_subscription(struct step *step, struct leg *leg, slice state)
{
    bool partial = !has_option(step, MCPTT_OPTION_FULL_CONFERENCE_STATE);
    notify(step, leg, state, partial ? NO_TEXT : whole_roster(step, subscription_on(leg)->link),
           partial);
    leg_drop(step, leg);
}
