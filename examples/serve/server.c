/* The host's loop: an event in, a decision, and its actions out. */
#include "serve/server.h"

#include "mcptt/command.h"
#include "serve/common/journal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Its outputs come after the rest of those at hand. */
static void report_failure(struct server *server, uint64_t session, const mcptt_send *send,
                           uint32_t status)
{
    mcptt_event failure = {.type = MCPTT_EVENT_SEND_FAILED, .status = status, .send_id = send->id};
    mcptt_error error;
    if (send->id && session &&
        !host_take(&server->host,
                   (mcptt_input){.now_ms = clock_ms(), .event = &failure, .session = session},
                   &error))
        journal("cannot decide: %s", error.message);
}

static void send_response(struct server *server, uint64_t session, const mcptt_send *send)
{
    if (transactions_respond(&server->transactions, send))
        return;
    journal("cannot send %u to %s: its transaction has ended", send->status, send->method);
    report_failure(server, session, send, 0);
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
    mcptt_text rest = text_tail(send->wire, send->start_line.size);
    char *wire = need(realloc(head, size + rest.size));
    memcpy(wire + size, rest.data, rest.size);
    send->wire = (mcptt_text){wire, size + rest.size};
    send->start_line = (mcptt_text){wire, size - strlen(route)};
    send->dialog_headers =
        (mcptt_text){wire + send->start_line.size, strlen(route) + send->dialog_headers.size};
    send->request_uri = text_from(contact);
    return wire;
}

static void send_request(struct server *server, uint64_t session, const mcptt_send *send)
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
    report_failure(server, session, send, hop_status(hop));
}

static bool is_request(const mcptt_message *message, const char *method)
{
    return !mcptt_message_status(message) && strcmp(mcptt_message_method(message), method) == 0;
}

/* Media actions are passed over. The registrar has answered a REGISTER already. */
static void carry_out(struct server *server, const mcptt_output *output)
{
    const mcptt_send *send = output->action ? output->action->send : NULL;
    const mcptt_message *cause = send ? output->event->message : NULL;
    if (output->kind == MCPTT_OUTPUT_DECISION && server->on_step)
        server->on_step(server, output);
    else
        journal_output(server->host.world, output);
    if (output->packet)
        transactions_repeat(&server->transactions, output->packet);
    else if (send && !send->status)
        send_request(server, output->session, send);
    else if (send && (server->device || !cause || !is_request(cause, "REGISTER")))
        send_response(server, output->session, send);
}

/* Returns whether the first decision has taken its event up. */
static bool carry_out_all(struct server *server)
{
    const mcptt_output *output = host_next(&server->host);
    bool taken = output && output->decision && output->decision->verdict != MCPTT_VERDICT_IGNORE;
    for (; output; output = host_next(&server->host))
        carry_out(server, output);
    uint64_t due_ms = mcptt_host_deadline(server->host.library);
    uint64_t now_ms = clock_ms();
    if (due_ms != UINT64_MAX)
        timer_set(server->deadline, due_ms > now_ms ? due_ms - now_ms : 0);
    return taken;
}

bool server_take(struct server *server, mcptt_input input)
{
    mcptt_error error;
    input.now_ms = clock_ms();
    if (!host_take(&server->host, input, &error))
        journal("cannot decide: %s", error.message);
    return carry_out_all(server);
}

static void on_deadline(evutil_socket_t none, short what, void *data)
{
    (void)none, (void)what;
    struct server *server = data;
    mcptt_error error;
    if (mcptt_host_tick(server->host.library, clock_ms(), &error))
        journal("cannot decide: %s", error.message);
    carry_out_all(server);
}

void server_report(void *data, struct sender sender, mcptt_event_type type)
{
    mcptt_event event = {.size = sizeof event, .type = type, .send_id = sender.send_id};
    if (sender.send_id && sender.session)
        server_take(data, (mcptt_input){.event = &event, .session = sender.session});
}

static void take_registration(struct server *server, const mcptt_event *event)
{
    const struct world *world = server->host.world;
    mcptt_error cause = {0};
    const char *refusal = map_size(&world->by_token)
                              ? host_refuses_sign_on(&server->host, event->message, &cause)
                              : NULL;
    struct registration result =
        refusal ? (struct registration){403, "Forbidden",
                                        printed("Warning: 399 %s \"%s\"\r\n", world->config.host,
                                                refusal)}
                : directory_register(&server->directory, event->message, clock_ms());
    journal_registration(event->message, &result);
    if (refusal)
        journal("  %s", cause.code ? cause.message : refusal);
    reply(server, event, result.status, result.phrase, result.headers);
    free(result.headers);
    if (!result.has_changed || !map_size(&world->by_token))
        return;

    /* A SIP core would now send a third-party REGISTER (7.3.2). The client's own serves as that. */
    server_take(server, (mcptt_input){.event = event,
                                      .role = MCPTT_ROLE_PARTICIPATING,
                                      .sender = MCPTT_SENDER_SERVER});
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

    if (server->device && strcmp(peer_host(from).text, peer_host(&server->proxy).text) != 0) {
        journal("ignored a message from %s, which is not the server", peer_name(from).text);
        if (event->request_id)
            reply(server, event, 403, "Forbidden", "");
        return false;
    }

    mcptt_sender sender =
        server->device ? MCPTT_SENDER_SERVER : directory_sender(&server->directory, from);
    bool taken = server_take(server, (mcptt_input){.event = event, .sender = sender});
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
    server->deadline = need(evtimer_new(loop, on_deadline, server));
    mcptt_host_config config = {.owner = server->device,
                                .role = server->device ? MCPTT_ROLE_CLIENT : MCPTT_ROLE_NONE,
                                .own_duties = MCPTT_OWN_TRANSACTIONS};
    mcptt_error error;
    return is_open && (host_open(&server->host, config, &error) || complain("%s", error.message));
}

void server_close(struct server *server)
{
    struct event_base *loop = server->transactions.transport.loop;
    event_free(server->deadline);
    transactions_close(&server->transactions);
    directory_clear(&server->directory);
    host_close(&server->host);
    /* A connection lasts until its deferred callbacks have run. */
    event_base_loop(loop, EVLOOP_NONBLOCK);
}
