#include "participating/message.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "participating/records/binding.h"
#include "participating/records/leg.h"
#include "participating/steps/called_devices.h"
#include "participating/steps/checklist.h"
#include "participating/steps/device.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/relay.h"
#include "participating/steps/served_user.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/overload.h"
#include "procedure/service.h"

/* The group of the user's own alert that the received MESSAGE is about, or nothing. A receipt need
 * not name the group or the alert's originator, so both come from the request that it answers. */
static slice group_of_own_alert(struct step *step, struct binding *named)
{
    const mcptt_message *status = step->message;
    slice originator = identity_of(step, info_text(step->info, I_ORIGINATED_BY));
    bool is_own = slice_equal(originator, step->user_id);
    if (!message_is_receipt(status))
        return is_own && !slice_equal(status->calling_user_id, step->user_id)
                   ? status->calling_group_id
                   : NO_TEXT;
    slice group = slice_or(status->calling_group_id, named ? named->alerted_group : NO_TEXT);
    if (named)
        named->alerted_group = NO_TEXT;
    return is_own || !originator.size ? group : NO_TEXT;
}

/* The controlling function knows only the devices that are affiliated, but an alert is the user's.
 * So the user's other devices are told here when the alert is raised or cancelled. */
static void share_own_alert(struct step *step)
{
    slice named = info_text(step->info, I_CLIENT_ID);
    if (!names_own_client(step))
        return;
    slice group = group_of_own_alert(step, binding_of_client(step, named));
    if (!group.size || !(info_is(step->info, I_ALERT, true) || info_is(step->info, I_ALERT, false)))
        return;
    EACH_RECORD (binding, binding, step->store, &binding_type) {
        use_device(step, binding);
        if (slice_same(binding->client_id, named) || !lacks_affiliation(step, group) ||
            check_room(step, &standalone_leg, 1))
            continue;
        struct leg *leg =
            leg_open(step, &standalone_leg, step->sip->from_uri, step->public_id, NO_TEXT);
        struct outgoing message;
        struct info info = {0};
        served(leg)->purpose = TO_SERVED_RECIPIENT;
        begin_request(&message, step, leg, M_MESSAGE);
        add_lines(&message.draft, S(ACCEPT_CONTACT_LINES ASSERTED_SERVICE_LINE));
        add_identity_for_client(&message);
        info_set(&info, I_REQUEST_URI, step->user_id);
        info_set(&info, I_CALLING_USER, step->user_id);
        info_set(&info, I_CALLING_GROUP, group);
        info_set(&info, I_CLIENT_ID, binding->client_id);
        info_set_flag(&info, I_ALERT, info_is(step->info, I_ALERT, true));
        add_info(&message, &info);
        send_message(&message);
    }
}

/* 12.1.2.2 and 12.1.2.3, whose steps have the same numbers. Step 1 allows a refusal under load,
 * which is not used. */
static void relay_to_client(struct step *step)
{
    struct list devices = notified_devices(step);
    use_device(step, list_at(&devices, 0));
    enter(step, step->message->affiliation_command  ? "9.2.2.2.8"
                : message_is_receipt(step->message) ? "12.1.2.3"
                                                    : "12.1.2.2");
    const struct check checks[] = {
        {"", check_terminating_sender(step)},
        {"3", check_called_user(step)},
        {"3", unless(step->public_id.size, R_NO_BINDING)},
        {"", check_relay(step)},
    };
    if (refuse(step, first_refusal(step, checks, COUNT_OF(checks))))
        return;
    for (size_t i = 0; i < devices.count; i++) { /* steps 4 and 5, with 6.3.2.2.11 */
        use_device(step, devices.items[i]);
        struct leg *leg =
            leg_open(step, &standalone_leg, step->sip->from_uri, step->public_id, NO_TEXT);
        served(leg)->purpose = TO_SERVED_RECIPIENT;
        set_subject(step, step->message->calling_group_id);
        struct outgoing message;
        begin_relay(&message, step, leg);
        if (step->message->affiliation_command) /* 9.2.2.2.8 step 5 */
            write_accept_contact(&message);
        add_lines(&message.draft, S(ASSERTED_SERVICE_LINE));
        copy_bodies(&message, step->message, true);
        send_relay(&message, false);
    }
    share_own_alert(step);
}

/* 12.1.2.1. */
static void relay_to_controlling(struct step *step)
{
    slice group = step->message->requested_id;
    slice target = controlling_function(step, MCPTT_CALL_PREARRANGED, known_group(step, group));
    bool raises = info_is(step->info, I_ALERT, true) || info_priority(step->info);
    bool affiliates = lacks_affiliation(step, group); /* step 3 */
    /* As note 4 allows, a cancellation at the limit goes on without affiliating its sender. */
    enum reason limit = affiliates ? check_affiliation_limit(step, group, raises) : R_NONE;
    enter(step, "12.1.2.1");
    const struct check checks[] = {
        {"1", check_load(step, step->info, MCPTT_PRIORITY_NORMAL)},
        {"2a", check_served_user(step)},
        {"", unless(raises || asks_to_cancel(step->info), R_UNSUPPORTED_CALL)},
        {"4", raises ? limit : R_NONE},
        {"5", check_readable(step, step->info, I_REQUEST_URI)},
        {"5", unless(uri_is_valid(group) && target.size, R_NO_CONTROLLER)},
        {"", check_relay(step)},
    };
    if (refuse(step, first_refusal(step, checks, COUNT_OF(checks))))
        return;
    struct leg *leg =
        leg_open(step, &standalone_leg, step->public_id, target, NO_TEXT); /* step 7 */
    served(leg)->purpose = TO_REMOTE_RECIPIENT;
    if (affiliates && !limit)
        affiliate_by_alert(step, leg, group);
    slice originator = identity_of(step, info_text(step->info, I_ORIGINATED_BY));
    bool is_own = !originator.size || slice_equal(originator, step->user_id);
    expect_receipt(step, is_own && info_has(step->info, I_ALERT) ? group : NO_TEXT);
    set_subject(step, group);

    struct outgoing message;
    begin_relay(&message, step, leg); /* steps 6 and 11 */
    add_lines(&message.draft, S(ASSERTED_SERVICE_LINE));
    copy_bodies(&message, step->message, false); /* steps 8 to 10 */
    send_relay(&message, false);                 /* step 12 */
}

void relay_message(struct step *step, bool to_client)
{
    if (to_client)
        relay_to_client(step);
    else
        relay_to_controlling(step);
}

void on_relayed_message_response(struct step *step, struct leg *leg)
{
    enter_relay_clause(step, leg);
    if (purpose_of(leg) == TO_ALERTED_FOCUS)
        conclude(step, MCPTT_VERDICT_ACCEPT, is_success(step->sip->status) ? R_NOTED : R_FAILED);
    else if (!relay_response(step, leg))
        return;
    slice client = served(leg)->group;
    slice group = slice_word(&client);
    if (!group.size)
        return;
    step->client_id = client;
    end_implicit_affiliation(step, group, is_success(step->sip->status));
}
