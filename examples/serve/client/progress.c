/* Each thing that the client does waits for the outcome of the one before, so that a script needs
 * no pauses. */
#include "serve/client/client.h"
#include "serve/common/journal.h"

#include <stdlib.h>
#include <string.h>

/* A command's outcome is not waited for longer: the next may be a call for help. */
enum {
    PATIENCE_MS = 3000
};

const mcptt_session *client_session(const struct client *client)
{
    return host_session(&client->server.host,
                        mcptt_host_session_id(MCPTT_ROLE_CLIENT, client->server.device));
}

static mcptt_client_state state_of(const struct client *client)
{
    mcptt_client_state state = {.size = sizeof state};
    mcptt_session_client_state(client_session(client), NULL, &state, NULL);
    return state;
}

static bool is_busy(const struct client *client)
{
    const mcptt_session *session = client_session(client);
    mcptt_affiliation held = {.size = sizeof held};
    for (size_t i = 0; !mcptt_session_affiliation_at(session, i, &held, NULL) && held.target; i++)
        if (held.status == MCPTT_AFFILIATION_PENDING || held.status == MCPTT_AFFILIATION_ENDING)
            return true;
    return map_size(&client->awaited) || host_count(&client->server.host, MCPTT_COUNT_TRANSACTIONS);
}

/* The outcome of a SUBSCRIBE is its NOTIFY, and a call has one once it rings. */
static void note_outcome(struct client *client, const mcptt_event *event)
{
    if (event->type == MCPTT_EVENT_TIMEOUT || event->type == MCPTT_EVENT_SEND_FAILED)
        map_clear(&client->awaited);
    if (event->type != MCPTT_EVENT_MESSAGE)
        return;
    const char *method = mcptt_message_method(event->message);
    uint32_t status = mcptt_message_status(event->message);
    if (!status && strcmp(method, "NOTIFY") == 0)
        map_remove(&client->awaited, "SUBSCRIBE");
    else if (status >= 300 || (status >= 200 && strcmp(method, "SUBSCRIBE") != 0))
        map_remove(&client->awaited, method);
}

void client_on_step(struct server *server, const mcptt_output *decided)
{
    struct client *client = (struct client *)server;
    if (client->verbose)
        journal_output(server->host.world, decided);
    client_show_step(client, decided->decision, decided->event);
    note_outcome(client, decided->event);
    for (size_t i = 0; i < decided->decision->action_count; i++) {
        const mcptt_action *action = decided->decision->actions[i];
        if (action->send && !action->send->status && strcmp(action->send->method, "ACK") != 0)
            map_keep(&client->awaited, action->send->method, client);
        if (action->indication && action->indication->type == MCPTT_INDICATE_RINGING)
            map_remove(&client->awaited, "INVITE");
        if (action->indication)
            client->unclaimed[action->indication->type % INDICATION_TYPES]++;
    }
    timer_set(client->turn, 0);
}

void client_give(struct client *client, mcptt_event event)
{
    event.size = sizeof event;
    event.type = MCPTT_EVENT_COMMAND;
    client->due_ms = clock_ms() + PATIENCE_MS;
    if (server_take(&client->server, (mcptt_input){.event = &event}))
        return;
    client->has_failed = true;
    if (client->stage == SERVING)
        complain("line %u: %s cannot be done", client->line_number,
                 mcptt_command_name(event.command));
}

static void enter_stage(struct client *client, enum stage stage, mcptt_command command,
                        bool is_needed)
{
    client->stage = stage;
    if (is_needed)
        client_give(client, (mcptt_event){.command = command});
    if (stage < SERVING)
        client->due_ms = clock_ms() + TRANSACTION_MS + PATIENCE_MS;
}

static void give_up(struct client *client, const char *deed)
{
    complain("cannot %s at %s", deed, peer_name(&client->server.proxy).text);
    client->has_failed = client->is_leaving = true;
    client->stage = SERVING;
}

static bool must_wait(struct client *client)
{
    bool is_due = clock_ms() >= client->due_ms;
    if (client->is_leaving && (client->wanted || client->is_sleeping || client->stage < SERVING)) {
        client->wanted = 0;
        client->is_sleeping = false;
        return false;
    }
    if (client->wanted && client->unclaimed[client->wanted]) {
        client->unclaimed[client->wanted]--;
        client->wanted = 0;
        return false;
    }
    if (!is_due)
        return client->wanted || client->is_sleeping || is_busy(client);
    if (client->wanted) {
        complain("line %u: no %s has come", client->line_number,
                 mcptt_indication_type_name(client->wanted));
        client->has_failed = true;
    }
    client->wanted = 0;
    client->is_sleeping = false;
    map_clear(&client->awaited);
    return false;
}

/* False if there is none yet. */
static bool take_line(struct client *client)
{
    char *line = evbuffer_readln(client->lines, NULL, EVBUFFER_EOL_LF);
    if (!line && !client->input_has_ended) {
        event_add(client->input, NULL);
        return false;
    }
    client->line_number++;
    client->is_leaving = !line;
    if (line &&
        !client_obey(client, line + (strlen(line) - text_without_mark(text_from(line)).size)))
        client->has_failed = true;
    free(line);
    return true;
}

/* False if nothing more can be done now. */
static bool proceed(struct client *client)
{
    mcptt_client_state state = state_of(client);
    if (client->stage <= SERVING && client->is_leaving)
        enter_stage(client, SIGNING_OFF, MCPTT_COMMAND_SIGN_OFF,
                    state.signed_on || client->stage == SIGNING_ON);
    else if (client->stage == STARTING)
        enter_stage(client, REGISTERING, MCPTT_COMMAND_REGISTER, client->registers);
    else if (client->stage == REGISTERING && client->registers && !state.registered)
        give_up(client, "register");
    else if (client->stage == REGISTERING)
        enter_stage(client, SIGNING_ON, MCPTT_COMMAND_SIGN_ON, true);
    else if (client->stage == SIGNING_ON && !state.signed_on)
        give_up(client, "sign on");
    else if (client->stage == SIGNING_ON)
        client->stage = SERVING;
    else if (client->stage == SERVING)
        return take_line(client);
    else if (client->stage == SIGNING_OFF)
        enter_stage(client, UNREGISTERING, MCPTT_COMMAND_UNREGISTER, state.registered);
    else
        return event_base_loopbreak(event_get_base(client->turn)) != 0;
    return true;
}

void client_on_turn(evutil_socket_t none, short what, void *data)
{
    (void)none, (void)what;
    struct client *client = data;
    while (!must_wait(client))
        if (!proceed(client))
            return;
    uint64_t now_ms = clock_ms();
    timer_set(client->turn, client->due_ms > now_ms ? client->due_ms - now_ms : 0);
}
