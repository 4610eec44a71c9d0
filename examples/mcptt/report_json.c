/* A step as JSON. docs/command.md lists the keys. */
#include "decide_parts.h"

#include <stdlib.h>
#include <string.h>

static void put_string(json_t *object, const char *key, const char *string)
{
    json_object_set_new(object, key, json_c_string(string));
}

static void put_number(json_t *object, const char *key, uint64_t number)
{
    json_object_set_new(object, key, json_integer((json_int_t)number));
}

static void put_boolean(json_t *object, const char *key, bool value)
{
    json_object_set_new(object, key, json_boolean(value));
}

static const char *call_type_name(mcptt_call_type type)
{
    return type ? mcptt_call_type_name(type) : NULL;
}

static bool put_send(json_t *object, const mcptt_send *send, const char *contact)
{
    size_t size = 0;
    char *wire = host_write(send, contact, &size);
    if (!wire)
        return false;
    put_number(object, "id", send->id);
    put_string(object, "method", send->method);
    if (send->status)
        put_number(object, "status", send->status);
    else
        json_object_set_new(object, "next-hop", json_text(send->next_hop));
    if (send->cancels)
        put_number(object, "cancels", send->cancels);
    put_boolean(object, "repeat", send->repeat);
    json_set_bytes(object, "message", (mcptt_text){wire, size});
    free(wire);
    return true;
}

static void put_media(json_t *object, const mcptt_media *media)
{
    put_string(object, "op", mcptt_media_op_name(media->op));
    put_number(object, "peer-leg", media->peer_leg);
    put_string(object, "local-address", media->local_address);
    put_number(object, "local-speech-port", media->local_speech_port);
    put_number(object, "local-floor-port", media->local_floor_port);
    put_string(object, "remote-address", media->remote_address);
    put_number(object, "remote-speech-port", media->remote_speech_port);
    put_string(object, "remote-floor-address", media->remote_floor_address);
    put_number(object, "remote-floor-port", media->remote_floor_port);
    put_string(object, "codec", media->codec);
    put_string(object, "codec-parameters", media->codec_parameters);
    put_number(object, "payload-type", media->payload_type);
    put_string(object, "floor-parameters", media->floor_parameters);
    put_boolean(object, "codec-changed", media->codec_changed);
    put_boolean(object, "receive-only", media->receive_only);
    put_boolean(object, "unconfirmed", media->unconfirmed);
    put_string(object, "priority", mcptt_priority_name(media->priority));
    put_string(object, "call-type", call_type_name(media->call_type));
    put_string(object, "session-identity", media->session_identity);
    put_string(object, "group", media->group);
    put_string(object, "user", media->user);
    put_string(object, "warning-text", media->warning_text);
    put_string(object, "transport", media->transport);
    put_string(object, "direction", mcptt_direction_name(media->direction));
    put_string(object, "remote-rtcp-address", media->remote_rtcp_address);
    put_number(object, "remote-rtcp-port", media->remote_rtcp_port);
    put_string(object, "key-management", media->key_management);
}

static json_t *json_position(const mcptt_position *position)
{
    json_t *object = position ? json_object() : json_null();
    if (position && !position->lacks_coordinates) {
        json_object_set_new(object, "latitude", json_real(position->latitude));
        json_object_set_new(object, "longitude", json_real(position->longitude));
    }
    if (position && *position->cell)
        put_string(object, "cell", position->cell);
    return object;
}

static json_t *json_items(uint32_t items)
{
    json_t *list = json_array();
    for (unsigned bit = 0; location_item_words[bit]; bit++)
        if (items & 1U << bit)
            json_array_append_new(list, json_string(location_item_words[bit]));
    return list;
}

static json_t *json_trigger(const mcptt_trigger *trigger)
{
    json_t *points = json_array();
    for (size_t i = 0; i < trigger->point_count; i++)
        json_array_append_new(points, json_position(trigger->points[i]));
    return json_pack("{so so so so sb}", "id", json_c_string(trigger->id), "kind",
                     json_c_string(trigger->kind), "value", json_c_string(trigger->value), "points",
                     points, "for-emergencies", trigger->is_for_emergencies);
}

static json_t *json_location_config(const mcptt_location_config *config)
{
    if (!config)
        return json_null();
    json_t *triggers = json_array();
    for (size_t i = 0; i < config->trigger_count; i++)
        json_array_append_new(triggers, json_trigger(config->triggers[i]));
    return json_pack("{so so sI sI so sb}", "items", json_items(config->items), "emergency-items",
                     json_items(config->emergency_items), "min-interval-s",
                     (json_int_t)config->min_interval_s, "emergency-min-interval-s",
                     (json_int_t)config->emergency_min_interval_s, "triggers", triggers, "update",
                     config->is_update);
}

static void put_request_and_location(json_t *object, const mcptt_indication *indication)
{
    put_string(object, "request",
               indication->request ? mcptt_user_request_name(indication->request) : NULL);
    put_string(object, "urgency",
               indication->urgency ? mcptt_urgency_name(indication->urgency) : NULL);
    put_string(object, "target", indication->target);
    put_boolean(object, "succeeded", indication->succeeded);
    put_boolean(object, "failed",
                indication->type == MCPTT_INDICATE_USER_RESPONSE && !indication->succeeded);
    put_boolean(object, "in-emergency", indication->in_emergency);
    json_object_set_new(object, "position", json_position(indication->position));
    json_object_set_new(object, "location-config",
                        json_location_config(indication->location_config));
    json_t *ids = json_array();
    for (const char *const *id = indication->trigger_ids; id && *id; id++)
        json_array_append_new(ids, json_c_string(*id));
    json_object_set_new(object, "trigger-ids", ids);
}

void put_indication(json_t *object, const mcptt_indication *indication)
{
    put_string(object, "type", mcptt_indication_type_name(indication->type));
    put_string(object, "call-type", call_type_name(indication->call_type));
    put_string(object, "group", indication->group);
    put_string(object, "user", indication->user);
    put_string(object, "organization", indication->organization);
    put_string(object, "preconfigured_group", indication->preconfigured_group);
    put_string(object, "text", indication->text);
    json_set_bytes(object, "location",
                   indication->location.size ? indication->location : (mcptt_text){0});
    put_number(object, "status", indication->status);
    put_number(object, "warning", indication->warning);
    put_number(object, "retry-after-s", indication->retry_after_s);
    put_boolean(object, "alert", indication->alert);
    put_boolean(object, "broadcast", indication->broadcast);
    put_boolean(object, "unconfirmed", indication->unconfirmed);
    put_string(object, "affiliation",
               indication->type >= MCPTT_INDICATE_AFFILIATION &&
                       indication->type <= MCPTT_INDICATE_AFFILIATION_REQUEST
                   ? mcptt_affiliation_status_name(indication->affiliation)
                   : NULL);
    put_string(object, "client-id", indication->client_id);
    put_string(object, "alias", indication->alias);
    put_number(object, "profile-index", indication->profile_index);
    put_boolean(object, "multiple-devices", indication->multiple_devices);
    put_request_and_location(object, indication);
    json_t *roster = json_array();
    for (size_t i = 0; i < indication->roster_count; i++)
        json_array_append_new(roster, json_roster_entry(indication->roster[i]));
    json_object_set_new(object, "roster", roster);
}

static bool put_actions(json_t *report, const struct step *step)
{
    json_t *actions = json_array();
    json_object_set_new(report, "actions", actions);
    for (size_t i = 0; i < step->output->decision->action_count; i++) {
        const mcptt_action *action = step->output->decision->actions[i];
        json_t *object = json_object();
        json_array_append_new(actions, object);
        put_string(object, "kind", mcptt_action_kind_name(action->kind));
        put_number(object, "leg", action->leg);
        if (action->send && !put_send(object, action->send, step->contact))
            return false;
        if (action->media)
            put_media(object, action->media);
        if (action->indication)
            put_indication(object, action->indication);
        if (action->kind == MCPTT_ACTION_STOP_REPEATING)
            put_number(object, "id", action->stop_repeating);
        if (action->timer) {
            put_number(object, "id", timer_number(step->number, action->timer));
            put_string(object, "name", action->timer->name);
            put_boolean(object, "start", action->timer->start);
            put_number(object, "duration-ms", action->timer->duration_ms);
        }
    }
    return true;
}

const char *count_name(mcptt_count what)
{
    static const char *const names[] = {"records",      "dialogs", "subscriptions",
                                        "transactions", "timers",  "pre-established"};
    return what < COUNT_OF(names) ? names[what] : NULL;
}

uint32_t machine_state(const mcptt_client_state *held, mcptt_machine machine)
{
    const uint32_t states[] = {
        [MCPTT_MEG] = held->meg,   [MCPTT_MEGC] = held->megc, [MCPTT_MEA] = held->mea,
        [MCPTT_MIG] = held->mig,   [MCPTT_MIGC] = held->migc, [MCPTT_MEPP] = held->mepp,
        [MCPTT_MEPC] = held->mepc, [MCPTT_MPEA] = held->mpea};
    return states[machine];
}

/* The world need not know the group of a call that comes in. */
static bool is_group(const struct world *world, const char *subject, const mcptt_event *event)
{
    if (world_group(world, subject) || strncmp(subject, "sip:adhoc", strlen("sip:adhoc")) == 0)
        return true;
    if (event->message)
        return mcptt_message_info(event->message, "mcptt-calling-group-id");
    return event->call_type == MCPTT_CALL_PREARRANGED || event->call_type == MCPTT_CALL_CHAT;
}

json_t *json_affiliations(const mcptt_session *session)
{
    json_t *list = json_array();
    mcptt_affiliation held = {.size = sizeof held};
    for (size_t i = 0; !mcptt_session_affiliation_at(session, i, &held, NULL) && held.target; i++) {
        json_t *object = json_object();
        put_string(object, held.is_alias ? "alias" : "group", held.target);
        put_string(object, "user", held.user);
        put_string(object, "client-id", held.client_id);
        put_string(object, "affiliation", mcptt_affiliation_status_name(held.status));
        json_array_append_new(list, object);
    }
    return list;
}

static bool put_client_state(json_t *report, const struct world *world, const struct step *step,
                             mcptt_error *error)
{
    const mcptt_event *event = step->output->event;
    const char *subject =
        step->output->decision->subject ? step->output->decision->subject : event->target;
    mcptt_client_state held = {.size = sizeof held};
    if (mcptt_session_client_state(step->session, subject, &held, error))
        return false;
    bool is_private = subject && !is_group(world, subject, event);
    json_t *state = json_object();
    for (unsigned machine = 0; machine <= (is_private ? MCPTT_MPEA : MCPTT_MIGC); machine++)
        put_number(state, mcptt_machine_name(machine), machine_state(&held, machine));
    if (is_private)
        put_boolean(state, "MES", held.user_in_emergency);
    json_object_set_new(report, "state", state);
    json_t *session = json_object_get(report, "session");
    put_boolean(session, "in-call", held.in_call);
    put_boolean(session, "ringing", held.ringing);
    put_boolean(session, "subscribed", held.subscribed);
    put_boolean(session, "registered", held.registered);
    put_boolean(session, "signed-on", held.signed_on);
    json_object_set_new(session, "affiliations", json_affiliations(step->session));
    put_string(session, "call-back", mcptt_call_back_name(held.call_back));
    put_string(session, "call-back-owed", mcptt_urgency_name(held.call_back_owed));
    put_boolean(session, "user-in-emergency", held.user_in_emergency);
    put_string(session, "session-identity", held.session_identity);
    return true;
}

static bool put_group_state(json_t *report, const mcptt_session *held_by, mcptt_error *error)
{
    mcptt_group_state held = {.size = sizeof held};
    if (mcptt_session_group_state(held_by, &held, error))
        return false;
    if (mcptt_session_role(held_by) == MCPTT_ROLE_CONTROLLING)
        json_object_set_new(report, "state",
                            json_pack("{sb sb}", "emergency", held.emergency, "imminent-peril",
                                      held.imminent_peril));
    json_t *session = json_object_get(report, "session");
    put_number(session, "participants", held.participants);
    put_number(session, "alerts", held.alerts);
    put_boolean(session, "broadcast", held.broadcast);
    put_string(session, "session-identity", held.session_identity);
    return true;
}

static bool put_session(json_t *report, const struct world *world, const struct step *step,
                        mcptt_error *error)
{
    const mcptt_session *session = step->session;
    json_t *object = json_object();
    json_object_set_new(report, "session", object);
    put_number(object, "number", step->number);
    put_string(object, "owner", mcptt_session_owner(session));
    for (unsigned what = MCPTT_COUNT_DIALOGS; count_name(what); what++)
        put_number(object, count_name(what), mcptt_session_count(session, what));
    if (role_is_device(mcptt_session_role(session)))
        return put_client_state(report, world, step, error);
    return mcptt_session_role(session) == MCPTT_ROLE_PARTICIPATING ||
           put_group_state(report, session, error);
}

json_t *report_make(const struct world *world, const struct step *step, mcptt_error *error)
{
    const mcptt_decision *decision = step->output->decision;
    json_t *report = json_object();
    put_string(report, "verdict", mcptt_verdict_name(decision->verdict));
    put_string(report, "clause", decision->clause);
    put_string(report, "code", decision->reason);
    put_string(report, "reason", decision->explanation);
    if (decision->status)
        put_number(report, "status", decision->status);
    if (decision->warning)
        put_number(report, "warning", decision->warning);
    put_number(report, "leg", decision->leg);
    if (decision->subject)
        put_string(report, "subject", decision->subject);
    json_t *steps = json_array();
    for (size_t i = 0; i < decision->trace_count; i++) {
        const mcptt_trace *trace = decision->trace[i];
        json_array_append_new(steps, json_pack("{so so so}", "clause", json_c_string(trace->clause),
                                               "step", json_c_string(trace->step), "text",
                                               json_c_string(trace->text)));
    }
    json_object_set_new(report, "steps", steps);
    if ((put_actions(report, step) || host_no_memory(error)) &&
        put_session(report, world, step, error))
        return report;
    json_decref(report);
    return NULL;
}
