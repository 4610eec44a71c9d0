/* The host's loop: an event in, a decision, and its actions out. */
#include "serve/server.h"

#include "mcptt/command.h"
#include "serve/common/journal.h"
#include "serve/third_party.h"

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
static char *route_by_path(const struct contact *contact, mcptt_send *send)
{
    const char *route = contact->route;
    if (!route)
        return NULL;
    char *head = printed("%s %s SIP/2.0\r\n%s", send->method, contact->uri, route);
    size_t size = strlen(head);
    mcptt_text rest = text_tail(send->wire, send->start_line.size);
    char *wire = need(realloc(head, size + rest.size));
    memcpy(wire + size, rest.data, rest.size);
    send->wire = (mcptt_text){wire, size + rest.size};
    send->start_line = (mcptt_text){wire, size - strlen(route)};
    send->dialog_headers =
        (mcptt_text){wire + send->start_line.size, strlen(route) + send->dialog_headers.size};
    send->request_uri = text_from(contact->uri);
    return wire;
}

/* RFC 5626 7: a client is reached on its own connection for as long as that is open. */
static struct peer prefer_flow(const struct server *server, const struct peer *flow,
                               struct peer otherwise)
{
    return flow && transport_is_connected(&server->transactions.transport, flow) ? *flow
                                                                                 : otherwise;
}

static bool send_to_contacts(struct server *server, uint64_t session, const mcptt_send *send,
                             const struct contact *const *contacts, unsigned count)
{
    bool is_sent = false;
    for (unsigned i = 0; i < count; i++) {
        const struct contact *contact = contacts[i];
        struct peer to =
            prefer_flow(server, contact->has_flow ? &contact->flow : NULL, contact->peer);
        mcptt_send routed = *send;
        char *wire = route_by_path(contact, &routed);
        is_sent |= count == 1 ? transactions_request(&server->transactions, &routed, to, session)
                              : fork_add_branch(&server->forks, &routed, to, session, i + 1);
        free(wire);
    }
    return is_sent;
}

/* A request from one of this server's functions to the other needs no outbound proxy. */
static enum hop find_hop(const struct server *server, const mcptt_send *send, struct peer *to)
{
    const struct directory *directory = &server->directory;
    if (!send->in_dialog && server->host.config.outbound_proxy &&
        directory_next_hop(directory, send->request_uri, clock_ms(), to) == HOP_FOUND &&
        to->protocol == IN_PROCESS)
        return HOP_FOUND;
    const struct peer *flow = directory_flow(directory, send->next_hop);
    enum hop hop = directory_next_hop(directory, send->next_hop, clock_ms(), to);
    if (!flow || !transport_is_connected(&server->transactions.transport, flow))
        return hop;
    *to = *flow;
    return HOP_FOUND;
}

static void send_request(struct server *server, uint64_t session, const mcptt_send *send)
{
    if (send->cancels && fork_cancel(&server->forks, send, session))
        return;
    const struct contact *contacts[MOST_CONTACTS];
    size_t count =
        server->device || send->in_dialog
            ? 0
            : directory_contacts(&server->directory, send->next_hop, clock_ms(), contacts);
    struct peer to = server->proxy;
    /* A CANCEL follows its INVITE. */
    enum hop hop = server->device || send->cancels ? HOP_FOUND : find_hop(server, send, &to);
    if (hop == HOP_FOUND && (count && to.protocol != IN_PROCESS
                                 ? send_to_contacts(server, session, send, contacts,
                                                    send->cancels ? 1 : (unsigned)count)
                                 : transactions_request(&server->transactions, send, to, session)))
        return;
    journal("cannot send %s to %.*s: %s", send->method, TEXT_ARGS(send->next_hop),
            hop_explanation(hop));
    report_failure(server, session, send, hop_status(hop));
}

static bool is_request(const mcptt_message *message, const char *method)
{
    return !mcptt_message_status(message) && strcmp(mcptt_message_method(message), method) == 0;
}

/* Media actions are passed over. */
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
    else if (send && !(server->is_registrar && cause && is_request(cause, "REGISTER")))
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

/* Whether the session is to hear of this response or failure. It may get another branch's. */
static bool passes_fork(struct server *server, struct sender sender, uint32_t status,
                        mcptt_text bytes)
{
    struct fork_outcome outcome = fork_take(&server->forks, sender, status, bytes);
    mcptt_event best = {.size = sizeof best, .message = outcome.best};
    mcptt_event failure = {.type = MCPTT_EVENT_SEND_FAILED, .send_id = sender.send_id};
    if (outcome.best && !server_take(server, (mcptt_input){.event = &best}))
        server_take(server, (mcptt_input){.event = &failure, .session = sender.session});
    mcptt_message_free(outcome.best);
    return outcome.is_passed_on;
}

void server_report(void *data, struct sender sender, mcptt_event_type type)
{
    mcptt_event event = {.size = sizeof event, .type = type, .send_id = sender.send_id};
    if (sender.send_id && sender.session && passes_fork(data, sender, 0, (mcptt_text){0}))
        server_take(data, (mcptt_input){.event = &event, .session = sender.session});
}

static void take_registration(struct server *server, const mcptt_event *event,
                              const struct peer *from)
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
                : directory_register(&server->directory, event->message, from, clock_ms());
    journal_registration(event->message, &result);
    if (refusal)
        journal("  %s", cause.code ? cause.message : refusal);
    reply(server, event, result.status, result.phrase, result.headers);
    free(result.headers);
    if (!result.has_changed || !map_size(&world->by_token))
        return;

    /* A SIP core would now send a third-party REGISTER (7.3.2). The client's own serves as that. */
    server->is_registrar = true;
    server_take(server, (mcptt_input){.event = event,
                                      .role = MCPTT_ROLE_PARTICIPATING,
                                      .sender = MCPTT_SENDER_SERVER});
    server->is_registrar = false;
}

bool server_receive(void *data, const mcptt_event *event, const struct arrival *arrival)
{
    struct server *server = data;
    const struct world *world = server->host.world;
    const struct peer *from = arrival->from;
    const mcptt_message *message = event->message;
    mcptt_input input = {.event = event,
                         .sender = server->device ? MCPTT_SENDER_SERVER
                                                  : directory_sender(&server->directory, from)};
    if (!passes_fork(server, arrival->sender, mcptt_message_status(message), arrival->bytes))
        return true;
    if (is_request(message, "REGISTER") && !server->device) {
        if (input.sender != MCPTT_SENDER_SERVER || !is_third_party(message)) {
            take_registration(server, event, from);
            return true;
        }
        third_party_keep(&server->third_party_registers, world, message, arrival->bytes,
                         clock_ms());
    }
    if (is_request(message, "INVITE"))
        reply(server, event, 100, "Trying", "");

    if (server->device && strcmp(peer_host(from).text, peer_host(&server->proxy).text) != 0) {
        journal("ignored a message from %s, which is not the server", peer_name(from).text);
        if (event->request_id)
            reply(server, event, 403, "Forbidden", "");
        return false;
    }

    if (is_request(message, "PUBLISH"))
        server->host.shared.registration =
            third_party_for(&server->third_party_registers, world, message, clock_ms());
    bool taken = server_take(server, input);
    server->host.shared.registration = NULL;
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
    server->forks.layer = &server->transactions;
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
    forks_clear(&server->forks);
    third_party_clear(&server->third_party_registers);
    directory_clear(&server->directory);
    host_close(&server->host);
    /* A connection lasts until its deferred callbacks have run. */
    event_base_loop(loop, EVLOOP_NONBLOCK);
}
