#include "participating/location.h"

#include "agent/refusal.h"
#include "body/location.h"
#include "participating/records/leg.h"
#include "participating/steps/device.h"
#include "participating/steps/served_user.h"
#include "procedure/bodies.h"
#include "procedure/service.h"

/* 13.2.2 and 13.2.3. */
static void send_to_device(struct step *step, slice document)
{
    struct leg *leg =
        leg_open(step, &standalone_leg, step->settings.originating, step->public_id, NO_TEXT);
    served(leg)->purpose = TO_LOCATED_CLIENT;
    struct outgoing message;
    struct info info = {0};
    begin_request(&message, step, leg, M_MESSAGE);
    add_lines(&message.draft, S(ACCEPT_CONTACT_LINES ASSERTED_SERVICE_LINE));
    add_address(&message.draft, H_P_ASSERTED_IDENTITY, step->settings.originating,
                NO_TEXT); /* where reports go */
    info_set(&info, I_REQUEST_URI, step->user_id);
    add_info(&message, &info);
    add_body(&message.draft, BODY_LOCATION, document);
    send_message(&message);
}

bool run_location_command(struct step *step)
{
    bool configures = step->event.command == MCPTT_COMMAND_CONFIGURE_LOCATION;
    if (!configures && step->event.command != MCPTT_COMMAND_REQUEST_LOCATION)
        return false;
    require(step, step->user_id.size && step->settings.originating.size,
            "context.user and config.originating are required");
    require(step, !configures || step->event.location_config, "event.location_config is required");
    slice document = configures
                         ? location_write_config(step->arena, step->event.location_config)
                         : location_write_request(step->arena, new_identifier(step, NO_TEXT, 1));
    struct list devices = all_devices(step);
    use_device(step, list_at(&devices, 0));
    enter(step, configures ? "13.2.2" : "13.2.3");
    if (refuse(step, step->public_id.size
                         ? check_room(step, &standalone_leg, (uint32_t)devices.count)
                         : R_NO_BINDING))
        return true;
    for (size_t i = 0; i < devices.count; i++) {
        use_device(step, devices.items[i]);
        send_to_device(step, document);
    }
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_LOCATION);
    return true;
}

void on_location_response(struct step *step)
{
    enter(step, "13.2");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(step->sip->status) ? R_NOTED : R_FAILED);
    if (!is_success(step->sip->status))
        indicate(step, MCPTT_INDICATE_REQUEST_FAILED, NO_TEXT, step->user_id)->status =
            step->sip->status;
}

static enum reason check_is_report(const struct location *location, bool is_for_client)
{
    if (location->kind == LOCATION_REQUEST || location->kind == LOCATION_CONFIGURATION)
        return location->kind == LOCATION_REQUEST ? R_NO_LOCATION_REQUEST : R_NO_LOCATION_CONFIG;
    return location->kind == LOCATION_REPORT && !is_for_client ? R_NONE : R_UNSUPPORTED_CALL;
}

/* 13.2.4 step 1: the host uses the report as it needs to. */
static void indicate_report(struct step *step, slice document, const struct location *location)
{
    mcptt_indication *report =
        indicate(step, MCPTT_INDICATE_LOCATION_REPORT, NO_TEXT, step->user_id);
    report->client_id = keep(step, step->client_id);
    report->text = keep(step, location->id);
    report->location = document;
    report->position = location->position;
    report->trigger_ids = location->trigger_ids;
    report->in_emergency = location->is_emergency;
}

void take_enclosed_report(struct step *step)
{
    const mcptt_message *referred = step->message->referred;
    slice document =
        slice_or(location_of(step->message), referred ? location_of(referred) : NO_TEXT);
    if (!document.size || step->sip->status || step->decision->verdict == MCPTT_VERDICT_IGNORE ||
        check_served_user(step))
        return;
    document = arena_copy(step->arena, document);
    struct location location = location_read(step->arena, document, &(struct defect){0});
    if (location.kind == LOCATION_REPORT)
        indicate_report(step, document, &location);
}

void on_location_message(struct step *step, bool is_for_client)
{
    slice document = arena_copy(step->arena, location_of(step->message));
    struct location location = location_read(step->arena, document, &step->found_defect);
    enter(step, "13.2.4");
    if (refuse(step, is_for_client ? R_NONE : check_served_user(step)) ||
        refuse(step,
               step->found_defect.status ? R_MALFORMED : check_is_report(&location, is_for_client)))
        return;
    indicate_report(step, document, &location);
    reply_plainly(step, 200);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_LOCATION);
}
