#include "iwf/affiliation.h"

#include "agent/refusal.h"
#include "client/records/affiliation.h"
#include "client/records/leg.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/variant.h"
#include "decision/timer.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/publication.h"
#include "procedure/service.h"
#include "procedure/subscription.h"

/* 9.2.2.2.6. The group's owner replaces its list with each PUBLISH, so no entity tag is needed. */
static void publish_to_owner(struct step *step, struct listed *listed, bool to_have)
{
    struct owner_update update = {listed->target, false,
                                  to_have ? slice_of(step->user.client_id) : NO_TEXT,
                                  new_identifier(step, NO_TEXT, 2)}; /* step 7 */
    struct leg *leg =
        leg_open(step, &standalone_leg, own_identity(step),
                 server_for(step, MCPTT_CALL_PREARRANGED, listed->target), NO_TEXT); /* step 1 */
    *client_leg(leg) = (struct client_leg){FOR_AFFILIATIONS, id_of(listed)};
    listed->wish = to_have ? TO_HAVE : TO_LEAVE;

    struct outgoing request;
    struct info info = {0};
    begin_publish(&request, step, leg, PACKAGE_PRESENCE, to_have ? ENDLESS : 0, NO_TEXT);
    info_set(&info, I_REQUEST_URI, listed->target); /* step 2 */
    info_set(&info, I_CALLING_USER, step->user_id);
    add_lines(&request.draft, S(ASSERTED_SERVICE_LINE)); /* step 3 */
    add_address(&request.draft, H_P_ASSERTED_IDENTITY,
                slice_or(step->settings.originating, own_identity(step)), NO_TEXT); /* step 6 */
    add_info(&request, &info);
    add_body(&request.draft, BODY_PIDF, owner_update_write(step, &update)); /* step 10 */
    send_message(&request);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_PUBLISHED);
}

void run_iwf_affiliation_command(struct step *step)
{
    mcptt_command command = step->event.command;
    bool to_have = command == MCPTT_COMMAND_AFFILIATE;
    slice target = identity_of(step, slice_of(step->event.target));
    enter(step, "9.2.2.2.6");
    if (refuse(step, (to_have || command == MCPTT_COMMAND_DEAFFILIATE) && !step->event.user
                         ? check_room(step, &standalone_leg, 1)
                         : R_UNSUPPORTED_CALL))
        return;
    require(step, target.size, "event.target is required");
    struct listing *listing =
        listing_entry(step, step->user_id, slice_of(step->user.client_id), false);
    struct listed *listed = listed_entry(step, listing, target);
    if (refuse(step, listed->wish ? R_REQUEST_PENDING : R_NONE)) /* RFC 3903 4: one at a time */
        return;
    publish_to_owner(step, listed, to_have);
    set_status(step, listing, listed,
               to_have ? MCPTT_AFFILIATION_PENDING : MCPTT_AFFILIATION_ENDING);
    set_subject(step, target);
}

void renew_iwf_affiliations(struct step *step)
{
    enter(step, "9.2.2.2.6");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    EACH_RECORD (listed, listed, step->store, &listed_type)
        if (!listed->wish)
            publish_to_owner(step, listed, true);
}

bool on_iwf_affiliation_response(struct step *step, struct leg *leg)
{
    if (client_leg(leg)->purpose != FOR_AFFILIATIONS)
        return false;
    struct listed *listed = record_need(step->store, &listed_type, client_leg(leg)->owner);
    struct listing *listing = record_need(step->store, &listing_type, listed->listing);
    bool is_granted = is_success(step->sip->status);
    bool is_renewal = listed->status == MCPTT_AFFILIATION_ACTIVE;
    if (is_granted) {
        listed->was_notified = listed->wish == TO_HAVE;
        plan_republication(step, &listing->renewal_timer, listing,
                           header_number(step->sip, H_EXPIRES, ENDLESS));
    } else if (is_renewal && is_passing_failure(step->sip)) {
        plan_republication(step, &listing->renewal_timer, listing, 2 * TRANSACTION_MS / 1000);
    } else {
        listed->was_notified &= is_passing_failure(step->sip);
        show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, listed->target, NO_TEXT));
    }
    listed->wish = NO_WISH;
    set_status(step, listing, listed,
               listed->was_notified ? MCPTT_AFFILIATION_ACTIVE : MCPTT_AFFILIATION_NONE);
    if (!step->store->count[KIND_AFFILIATION])
        listing_drop(step, listing);
    enter(step, "9.2.2.2.6");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_granted ? R_AFFILIATIONS : R_FAILED);
    return true;
}
