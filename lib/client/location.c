#include "client/location.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "body/location.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/service.h"

enum {
    ALL_ITEMS = (1 << LOCATION_ITEMS) - 1,
    LONGEST_ID = 256,
    LONGEST_TRIGGER_IDS = 4096
};

/* A session has at most one of these records. Each array has the setting for ordinary times, and
 * then the setting for emergencies. */
struct reporting {
    struct record record;
    bool is_configured;
    uint32_t items[2];
    uint32_t interval_s[2];
    slice address;
    uint64_t last_ms;
    bool is_requested;
    slice request_id;
    /* A report that waits for the interval to pass. */
    uint32_t timer;
    slice waiting;
    slice trigger_ids; /* with LF after each */
    bool has_triggers;
};

#define F(member) FIELD_OF(struct reporting, member, 0)
static const struct record_field fields[] = {
    F(is_configured), F(items[0]),    F(items[1]),     F(interval_s[0]), F(interval_s[1]),
    F(address),       F(last_ms),     F(is_requested), F(request_id),    F(timer),
    F(waiting),       F(trigger_ids), F(has_triggers)};
static const struct record_type reporting_type =
    RECORD_TYPE(KIND_LOCATION, struct reporting, fields);

static struct reporting *reporting_entry(struct step *step)
{
    struct reporting *reporting = record_first(step->store, &reporting_type);
    return reporting ? reporting : record_new(step->store, &reporting_type);
}

static void stop_waiting(struct step *step, struct reporting *reporting)
{
    timer_stop(step, &reporting->timer);
    reporting->waiting = reporting->trigger_ids = NO_TEXT;
}

void forget_reporting(struct step *step)
{
    struct reporting *reporting = reporting_entry(step);
    stop_waiting(step, reporting);
    record_drop(step->store, reporting);
}

/* 13.3.2. Without settings of its own, an emergency has the ordinary ones. */
static void configure(struct step *step, struct reporting *reporting, const struct location *given)
{
    const mcptt_location_config *config = &given->config;
    bool replaces = !config->is_update || !reporting->is_configured;
    if (replaces || given->sets_items) {
        reporting->items[0] = config->items;
        reporting->interval_s[0] = config->min_interval_s;
    }
    if (replaces || given->sets_emergency_items) {
        reporting->items[1] = config->emergency_items;
        reporting->interval_s[1] = config->emergency_min_interval_s;
    }
    reporting->has_triggers = config->trigger_count || (!replaces && reporting->has_triggers);
    reporting->is_configured = true;
    reporting->last_ms = step->context.now_ms;
    stop_waiting(step, reporting);
    mcptt_location_config *shown = arena_take(step->arena, sizeof *shown);
    *shown = *config;
    indicate(step, MCPTT_INDICATE_LOCATION_CONFIG, NO_TEXT, NO_TEXT)->location_config = shown;
}

void take_location_message(struct step *step)
{
    struct location given =
        location_read(step->arena, location_of(step->message), &step->found_defect);
    bool configures = given.kind == LOCATION_CONFIGURATION;
    /* A MESSAGE that names a calling user or group has come from beyond the participating function.
     */
    bool is_built = (configures || given.kind == LOCATION_REQUEST) && given.id.size <= LONGEST_ID &&
                    step->role->role == MCPTT_ROLE_CLIENT &&
                    !info_has(step->info, I_CALLING_GROUP) &&
                    (!step->message->calling_user_id.size ||
                     slice_equal(step->message->calling_user_id, step->user_id));
    enter(step, configures ? "13.3.2" : "13.3.3");
    if (refuse(step, step->found_defect.status ? R_MALFORMED
                     : is_built                ? R_NONE
                                               : R_UNSUPPORTED_CALL))
        return;
    struct reporting *reporting = reporting_entry(step);
    reply_plainly(step, 200);
    if (configures) {
        reporting->address =
            uri_is_valid(step->message->asserted_uri) ? step->message->asserted_uri : NO_TEXT;
        configure(step, reporting, &given);
    } else {
        reporting->is_requested = true;
        reporting->request_id = given.id;
        indicate(step, MCPTT_INDICATE_LOCATION_REQUEST, NO_TEXT, NO_TEXT)->text =
            keep(step, given.id);
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, R_LOCATION);
}

/* 13.3.4.2. */
static void send_report(struct step *step, struct reporting *reporting)
{
    slice address = slice_or(reporting->address, server_for(step, MCPTT_CALL_NONE, NO_TEXT));
    struct leg *leg = step->leg =
        leg_open(step, &standalone_leg, own_identity(step), address, NO_TEXT);
    client_leg(leg)->purpose = FOR_LOCATION;
    struct outgoing message;
    begin_request(&message, step, leg, M_MESSAGE);
    add_lines(&message.draft, S(ACCEPT_CONTACT_LINES));
    variant_of(step)->identify(&message, &(struct info){0});
    add_body(&message.draft, BODY_LOCATION, reporting->waiting);
    send_message(&message);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_LOCATION);

    stop_waiting(step, reporting);
    reporting->last_ms = step->context.now_ms;
    reporting->is_requested = false;
    reporting->request_id = NO_TEXT;
    if (!reporting->is_configured)
        record_drop(step->store, reporting);
}

static bool is_in_need(struct step *step)
{
    EACH_RECORD (group_state, state, step->store, &group_state_type)
        if (state->machines[MCPTT_MIGC] != CALL_CAPABLE || state->machines[MCPTT_MEA] != ALERT_NONE)
            return true;
    return user_in_emergency(step->store);
}

/* A report names every trigger that has fired since the last. */
static slice all_trigger_ids(struct step *step, slice earlier)
{
    slice all = join(step->arena, S("\n"), earlier, NO_TEXT);
    for (const char *const *id = step->event.trigger_ids; id && *id; id++) {
        require(step, **id && strlen(*id) <= LONGEST_ID && !slice_has_control(slice_of(*id)),
                "event.trigger_ids: each must be one line of at most 256 bytes");
        slice line = join(step->arena, S("\n"), slice_of(*id), S("\n"));
        if (!slice_find(all, line) && all.size < LONGEST_TRIGGER_IDS)
            all = join(step->arena, all, slice_skip(line, 1), NO_TEXT);
    }
    return slice_skip(all, 1);
}

void report_location(struct step *step)
{
    struct reporting *held = record_first(step->store, &reporting_type);
    bool has_position = step->event.position || step->event.location.size;
    enter(step, "13.3.4.1");
    if (!has_position && held && held->timer) {
        stop_waiting(step, held);
        note(step, "1", "No trigger holds any longer, so the report that has waited is dropped.");
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
        return;
    }
    require(step, has_position, "event.position or event.location is required");
    if (refuse(step, step->role->role == MCPTT_ROLE_CLIENT ? check_room(step, &standalone_leg, 1)
                                                           : R_UNSUPPORTED_CALL))
        return;
    struct reporting *reporting = reporting_entry(step);
    bool is_emergency = is_in_need(step);
    size_t mode = is_emergency && reporting->items[1];
    bool is_limited = reporting->is_configured && !reporting->is_requested;
    if (refuse(step, is_limited && !reporting->items[mode] && !reporting->has_triggers
                         ? R_REPORTS_STOPPED
                         : R_NONE))
        return;

    reporting->trigger_ids = all_trigger_ids(step, reporting->trigger_ids);
    reporting->waiting =
        step->event.position
            ? location_write_report(step->arena, step->event.position,
                                    reporting->items[mode] ? reporting->items[mode] : ALL_ITEMS,
                                    is_emergency, reporting->request_id, reporting->trigger_ids)
            : step->event.location;
    uint64_t interval_ms = seconds(reporting->interval_s[mode]);
    uint64_t passed_ms =
        step->context.now_ms - reporting->last_ms; /* very large if the clock has gone back */
    if (!is_limited || passed_ms >= interval_ms) {
        send_report(step, reporting);
        return;
    }
    timer_start(step, &reporting->timer, TIMER_LOCATION, reporting, interval_ms - passed_ms);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
}

void hasten_waiting_report(struct step *step)
{
    struct reporting *reporting = record_first(step->store, &reporting_type);
    if (!reporting || !reporting->timer || !reporting->items[1] || !is_in_need(step))
        return;
    uint64_t interval_ms = seconds(reporting->interval_s[1]);
    uint64_t passed_ms = step->context.now_ms - reporting->last_ms;
    timer_start(step, &reporting->timer, TIMER_LOCATION, reporting,
                passed_ms < interval_ms ? interval_ms - passed_ms : 1);
}

void on_report_due(struct step *step, const struct timer *timer)
{
    struct reporting *reporting = record_need(step->store, &reporting_type, timer->owner);
    reporting->timer = 0;
    enter(step, "13.3.4.1");
    if (check_room(step, &standalone_leg, 1))
        timer_start(step, &reporting->timer, TIMER_LOCATION, reporting,
                    seconds(step->config.retry_after_s));
    else
        send_report(step, reporting);
}

void on_report_response(struct step *step)
{
    enter(step, "13.3.4.2");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(step->sip->status) ? R_NOTED : R_FAILED);
    if (!is_success(step->sip->status))
        show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, NO_TEXT, NO_TEXT));
}

slice location_of_command(struct step *step, bool is_for_help)
{
    if (!step->event.position)
        return step->event.location;
    /* Step 2c has the configured items. Without a configuration, step 2d has the coordinates, and
     * its note allows the rest. */
    const struct reporting *reporting = record_first(step->store, &reporting_type);
    uint32_t items = reporting ? reporting->items[is_for_help] : 0;
    items &= MCPTT_REPORT_SERVING_CELL | MCPTT_REPORT_COORDINATES; /* the rest is not built */
    return location_write_report(step->arena, step->event.position, items ? items : ALL_ITEMS,
                                 is_for_help, NO_TEXT, NO_TEXT); /* steps 2a and 2b */
}
