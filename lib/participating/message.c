#include "participating/message.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "participating/records/binding.h"
#include "participating/records/leg.h"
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

/* The controlling function knows only the devices that are affiliated, but an alert is the user's.
 * What one of them raises or cancels comes back as a receipt. */
static void share_own_alert(struct step *step)
{
    const mcptt_message *status = step->message;
    slice named = info_text(step->info, I_CLIENT_ID);
    slice originator = identity_of(step, info_text(step->info, I_ORIGINATED_BY));
    bool is_own = info_has(step->info, I_ALERT_RECEIVED)
                      ? !originator.size || slice_equal(originator, step->user_id)
                      : slice_equal(originator, step->user_id) &&
                            !slice_equal(status->calling_user_id, step->user_id);
    if (!is_own || !named.size ||
        !(info_is(step->info, I_ALERT, true) || info_is(step->info, I_ALERT, false)))
        return;
    EACH_RECORD (binding, binding, step->store, &binding_type) {
        use_device(step, binding);
        if (slice_same(binding->client_id, named) ||
            !lacks_affiliation(step, status->calling_group_id) ||
            check_room(step, &standalone_leg, 1))
            continue;
        struct leg *leg =
            leg_open(step, &standalone_leg, step->sip->from_uri, step->public_id, NO_TEXT);
        struct outgoing message;
        struct info info = {0};
        served(leg)->purpose = TO_SERVED_RECIPIENT;
        begin_request(&message, step, leg, M_MESSAGE);
        add_lines(&message.draft, S(ACCEPT_CONTACT_LINES ASSERTED_SERVICE_LINE));
        info_set(&info, I_REQUEST_URI, step->user_id);
        info_set(&info, I_CALLING_USER, step->user_id);
        info_set(&info, I_CALLING_GROUP, status->calling_group_id);
        info_set(&info, I_CLIENT_ID, binding->client_id);
        info_set_flag(&info, I_ALERT, info_is(step->info, I_ALERT, true));
        add_info(&message, &info);
        send_message(&message);
    }
}

static void relay_to_client(struct step *step)
{
    struct list devices = called_devices(step, false);
    use_device(step, list_at(&devices, 0));
    enter(step, step->message->affiliation_command       ? "9.2.2.2.8"
                : info_has(step->info, I_ALERT_RECEIVED) ? "12.1.2.3"
                                                         : "12.1.2.2");
    if (refuse(step, check_terminating_sender(step)) || refuse(step, check_called_user(step)))
        return;
    if (!devices.count && is_for_other_clients(step)) {
        reply_plainly(step, 200);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
        return;
    }
    if (refuse(step, step->public_id.size ? R_NONE : R_NO_BINDING) ||
        refuse(step, check_relay(step)))
        return;
    for (size_t i = 0; i < devices.count; i++) {
        use_device(step, devices.items[i]);
        struct leg *leg =
            leg_open(step, &standalone_leg, step->sip->from_uri, step->public_id, NO_TEXT);
        served(leg)->purpose = TO_SERVED_RECIPIENT;
        set_subject(step, step->message->calling_group_id);
        struct outgoing message;
        begin_relay(&message, step, leg);
        add_lines(&message.draft, S(ASSERTED_SERVICE_LINE));
        copy_bodies(&message, step->message, true);
        send_relay(&message, false);
    }
    share_own_alert(step);
}

static bool alert_affiliates(struct step *step, slice group)
{
    return info_is(step->info, I_ALERT, true) && lacks_affiliation(step, group);
}

static enum reason check_alert(struct step *step, slice group, slice controlling)
{
    if (!info_is(step->info, I_ALERT, true) && !asks_to_cancel(step->info))
        return R_UNSUPPORTED_CALL;
    if (alert_affiliates(step, group) && check_affiliation_limit(step, group, true))
        return R_AFFILIATION_LIMIT;
    enum reason reason = check_readable(step, step->info, I_REQUEST_URI);
    return reason || (uri_is_valid(group) && controlling.size) ? reason : R_NO_CONTROLLER;
}

static void relay_to_controlling(struct step *step)
{
    slice group = step->message->requested_id;
    slice target = controlling_function(step, MCPTT_CALL_PREARRANGED, known_group(step, group));
    enter(step, "12.1.2.1");
    if (refuse(step, check_load(step, step->info, MCPTT_PRIORITY_NORMAL)) ||
        refuse(step, check_served_user(step)) || refuse(step, check_alert(step, group, target)) ||
        refuse(step, check_relay(step)))
        return;
    struct leg *leg = leg_open(step, &standalone_leg, step->public_id, target, NO_TEXT);
    served(leg)->purpose = TO_REMOTE_RECIPIENT;
    if (alert_affiliates(step, group))
        affiliate_by_alert(step, leg, group);
    set_subject(step, group);
    struct outgoing message;
    begin_relay(&message, step, leg);
    add_lines(&message.draft, S(ASSERTED_SERVICE_LINE));
    copy_bodies(&message, step->message, false);
    send_relay(&message, false);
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
