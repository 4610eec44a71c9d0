/* The host's loop: an event in, a decision, and its actions out. */
#include "serve/server.h"

#include "mcptt/command.h"
#include "serve/common/journal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static void send_response(struct server *server, uint32_t session, const mcptt_send *send)
{
    struct peer to;
    if (!transactions_respond(&server->transactions, send, &to)) {
        journal("cannot send %u to %s: its transaction has ended", send->status, send->method);
        wait_to_report_failure(server, (struct sender){session, send->id}, 0);
    } else if (send->repeat) {
        start_repeating(server, session, send, &to);
    }
}

/* RFC 3327 5.3: the request goes to the contact, through the proxies that it was registered
 * through. The caller frees the result, which the send then points into; NULL if it is unchanged.
 */
static char *route_by_path(const struct directory *directory, mcptt_send *send)
{
    const char *contact = NULL;
    const char *route =
        send->in_dialog ? NULL : directory_path(directory, send->next_hop, clock_ms(), &contact);
    if (!route)
        return NULL;
    char *head = printed("%s %s SIP/2.0\r\n%s", send->method, contact, route);
    size_t size = strlen(head);
    mcptt_text rest = text_after(send->wire, send->start_line.size);
    char *wire = need(realloc(head, size + rest.size));
    memcpy(wire + size, rest.data, rest.size);
    send->wire = (mcptt_text){wire, size + rest.size};
    send->start_line = (mcptt_text){wire, size - strlen(route)};
    send->dialog_headers =
        (mcptt_text){wire + send->start_line.size, strlen(route) + send->dialog_headers.size};
    send->request_uri = text_from(contact);
    return wire;
}

static void send_request(struct server *server, uint32_t session, const mcptt_send *send)
{
    struct peer to = server->proxy;
    enum hop hop = server->device || send->cancels /* it follows its INVITE */
                       ? HOP_FOUND
                       : directory_next_hop(&server->directory, send->next_hop, clock_ms(), &to);
    mcptt_send routed = *send;
    char *wire = route_by_path(&server->directory, &routed);
    bool is_sent =
        hop == HOP_FOUND && transactions_request(&server->transactions, &routed, to, session);
    free(wire);
    if (is_sent)
        return;
    journal("cannot send %s to %.*s: %s", send->method, TEXT_ARGS(send->next_hop),
            hop_explanation(hop));
    wait_to_report_failure(server, (struct sender){session, send->id}, hop_status(hop));
}

/* Media actions are passed over, and host_decide() has recorded the affiliations. */
static void carry_out(struct server *server, uint32_t session, const mcptt_action *action)
{
    if (action->send && action->send->status)
        send_response(server, session, action->send);
    else if (action->send)
        send_request(server, session, action->send);
    else if (action->kind == MCPTT_ACTION_TIMER)
        wait_for_timer(server, session, action->timer);
    else if (action->kind == MCPTT_ACTION_STOP_REPEATING)
        stop_repeating(server, (struct sender){session, action->stop_repeating});
}

static bool is_request(const mcptt_message *message, const char *method)
{
    return !mcptt_message_status(message) && strcmp(mcptt_message_method(message), method) == 0;
}

/* Whether the session has taken the event up. */
static bool take_step(struct server *server, struct host_session *session, const mcptt_event *event)
{
    struct host_step step;
    mcptt_error error;
    if (!host_decide(&server->host, session, event, clock_ms(), &step, &error)) {
        journal("cannot decide: %s", error.message);
        return false;
    }
    if (server->on_step)
        server->on_step(server, &step, event);
    else
        journal_decision(&step, event);
    bool is_answered = event->message && is_request(event->message, "REGISTER") && !server->device;
    for (size_t i = 0; i < step.decision->action_count; i++)
        if (!is_answered || !step.decision->actions[i]->send ||
            !step.decision->actions[i]->send->status)
            carry_out(server, session->number, step.decision->actions[i]);
    if (step.displaced)
        server_decide(server, step.displaced,
                      &(mcptt_event){.size = sizeof(mcptt_event),
                                     .type = MCPTT_EVENT_IDENTITY_LOST,
                                     .target = step.identity});
    bool taken = step.decision->verdict != MCPTT_VERDICT_IGNORE;
    host_step_end(&server->host, &step);
    return taken;
}

bool server_decide(struct server *server, uint32_t session, const mcptt_event *event)
{
    struct host_session *living = host_session_numbered(&server->host, session);
    return living && take_step(server, living, event);
}

void server_report(void *data, struct sender sender, mcptt_event_type type)
{
    mcptt_event event = {.size = sizeof event, .type = type, .send_id = sender.send_id};
    if (sender.send_id)
        server_decide(data, sender.session, &event);
}

static void take_registration(struct server *server, const mcptt_event *event)
{
    bool is_refused = map_size(&server->host.world->by_token) &&
                      host_refuses_token(&server->host, event->message);
    struct registration result =
        is_refused
            ? (struct registration){403, "Forbidden",
                                    printed(
                                        "Warning: 399 %s \"101 service authorisation failed\"\r\n",
                                        server->host.world->config.host)}
            : directory_register(&server->directory, event->message, clock_ms());
    journal_registration(event->message, &result);
    reply(server, event, result.status, result.phrase, result.headers);
    free(result.headers);
    if (!result.has_changed || !map_size(&server->host.world->by_token))
        return;

    /* A SIP core would now send a third-party REGISTER (7.3.2). The client's own serves as that. */
    server->host.sender = MCPTT_SENDER_SERVER;
    struct host_session *session =
        host_route(&server->host, MCPTT_ROLE_PARTICIPATING, event->message, &(mcptt_error){0});
    if (session)
        take_step(server, session, event);
}

static struct host_session *session_for(struct server *server, const mcptt_event *event,
                                        const struct peer *from)
{
    mcptt_error error;
    server->host.sender =
        server->device ? MCPTT_SENDER_SERVER : directory_sender(&server->directory, from);
    if (server->device && strcmp(peer_host(from).text, peer_host(&server->proxy).text) == 0)
        return server->device;
    if (server->device) {
        journal("ignored a message from %s, which is not the server", peer_name(from).text);
        if (event->request_id)
            reply(server, event, 403, "Forbidden", "");
        return NULL;
    }
    struct host_session *session =
        host_route(&server->host, MCPTT_ROLE_NONE, event->message, &error);
    if (!session)
        journal("cannot route: %s", error.message);
    return session;
}

bool server_receive(void *data, const mcptt_event *event, const struct peer *from)
{
    struct server *server = data;
    const mcptt_message *message = event->message;
    if (is_request(message, "REGISTER") && !server->device) {
        take_registration(server, event);
        return true;
    }
    if (is_request(message, "INVITE"))
        reply(server, event, 100, "Trying", "");

    struct host_session *session = session_for(server, event, from);
    bool taken = session && take_step(server, session, event);
    /* Repeats do not get this far, so a request that is passed over would never be answered. */
    if (!taken && event->request_id)
        reply(server, event, 500, "Server Internal Error", "");
    return taken;
}

bool server_open(struct server *server, struct event_base *loop, const struct peer *local)
{
    struct world *world = server->host.world;
    server->directory.world = world;
    server->transactions =
        (struct transactions){server, server_receive, server_report, {loop, *local}};
    bool is_open = transactions_open(&server->transactions) ||
                   complain("cannot listen on %s: %s", peer_name(local).text, strerror(errno));
    server->directory.local = server->transactions.transport.local;
    snprintf(server->contact, sizeof server->contact, "%s%s",
             peer_name(&server->directory.local).text,
             server->proxy.protocol == OVER_TCP ? ";transport=tcp" : "");
    server->host.contact = server->contact;
    world->config.stack_duties = 0; /* osip2's transactions take on none */
    return is_open;
}

void server_close(struct server *server)
{
    struct event_base *loop = server->transactions.transport.loop;
    waits_clear(server);
    transactions_close(&server->transactions);
    directory_clear(&server->directory);
    host_clear(&server->host);
    /* A connection lasts until its deferred callbacks have run. */
    event_base_loop(loop, EVLOOP_NONBLOCK);
}
