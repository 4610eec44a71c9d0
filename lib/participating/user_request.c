#include "participating/user_request.h"

#include "agent/refusal.h"
#include "participating/records/leg.h"
#include "participating/steps/called_devices.h"
#include "participating/steps/checklist.h"
#include "participating/steps/device.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/relay.h"
#include "participating/steps/served_user.h"
#include "procedure/callees.h"
#include "procedure/identity.h"
#include "procedure/overload.h"
#include "procedure/service.h"
#include "procedure/user_request.h"

static void pass_on(struct step *step, struct request_name name, slice from, slice to,
                    enum purpose purpose)
{
    struct leg *leg = leg_open(step, &standalone_leg, from, to, NO_TEXT);
    served(leg)->purpose = purpose;
    served(leg)->user_request = name.request;
    struct outgoing message;
    begin_relay(&message, step, leg);
    if (!leads_to_client(leg))
        write_accept_contact(&message);
    add_lines(&message.draft, S(ASSERTED_SERVICE_LINE));
    copy_bodies(&message, step->message, leads_to_client(leg));
    send_relay(&message, false);
}

/* 10.1.4.3.1, 10.1.5.3.1, 11.1.5.3.1 and 11.1.7.3.1. */
static void pass_to_controlling(struct step *step, struct request_name name)
{
    slice group = is_about_group(name.request) ? step->message->requested_id : NO_TEXT;
    slice recipient = only_callee(step, step->message);
    slice focus =
        controlling_function(step, service_of_request(name.request), known_group(step, group));
    enter_user_request_clause(step, name.request, ORIGINATING_FUNCTION);
    set_subject(step, slice_or(group, recipient));
    const struct check checks[] = {
        {"1", check_load(step, step->info, MCPTT_PRIORITY_NORMAL)},
        {"2a", check_served_user(step)},
        {name.request == MCPTT_REQUEST_CALL_BACK_CANCEL ? "4" : "3",
         name.is_response ? R_NONE : check_may_ask(step, name.request, recipient)},
        {"", unless(focus.size, R_NO_CONTROLLER)},
        {"", check_relay(step)},
    };
    if (refuse(step, first_refusal(step, checks, COUNT_OF(checks))))
        return;
    pass_on(step, name, step->public_id, focus, TO_REMOTE_RECIPIENT);
}

/* The terminating twins of those clauses. Each device is told of a call-back or a result, but only
 * one device is asked to act. */
static void pass_to_client(struct step *step, struct request_name name)
{
    struct list devices = notified_devices(step);
    bool is_for_all = name.is_response || is_about_call_back(name.request);
    use_device(step, list_at(&devices, 0));
    enter_user_request_clause(step, name.request, TERMINATING_FUNCTION);
    set_subject(step, slice_or(step->message->calling_group_id, step->message->calling_user_id));
    const struct check checks[] = {
        {"", check_terminating_sender(step)},
        {"3", check_called_user(step)},
        {"3", unless(step->public_id.size, R_NO_BINDING)},
        {"", check_relay(step)},
    };
    if (refuse(step, first_refusal(step, checks, COUNT_OF(checks))))
        return;
    for (size_t i = 0; i < (is_for_all ? devices.count : 1); i++) {
        use_device(step, devices.items[i]);
        pass_on(step, name, step->sip->from_uri, step->public_id, TO_SERVED_RECIPIENT);
    }
}

void relay_user_request(struct step *step, bool to_client)
{
    (to_client ? pass_to_client : pass_to_controlling)(step, request_named_in(step->info));
}
