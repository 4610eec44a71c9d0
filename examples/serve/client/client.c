/* mcptt client: its command line, its sockets and its input. */
#include "serve/client/client.h"

#include "serve/common/journal.h"
#include "serve/common/launch.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum {
    LONGEST_LINE = 65536
};

struct wishes {
    const char *world, *user, *server, *listen, *answer_mode;
    bool over_tcp, is_proxy, without_register;
};

static void on_input(evutil_socket_t input, short what, void *data)
{
    (void)what;
    struct client *client = data;
    char bytes[4096];
    ssize_t count = read(input, bytes, sizeof bytes);
    if (evbuffer_get_length(client->lines) > LONGEST_LINE) {
        complain("line %u is too long", client->line_number + 1);
        client->has_failed = client->is_leaving = true;
    } else if (count > 0) {
        evbuffer_add(client->lines, bytes, (size_t)count);
    } else if (!count || (errno != EINTR && errno != EAGAIN)) {
        evbuffer_add(client->lines, "\n", 1);
        client->input_has_ended = true;
    }
    timer_set(client->turn, 0);
}

/* The first signs off, and the second does not wait for that. */
static void on_signal(evutil_socket_t number, short what, void *data)
{
    (void)number, (void)what;
    struct client *client = data;
    if (client->is_leaving)
        event_base_loopbreak(event_get_base(client->turn));
    client->is_leaving = true;
    timer_set(client->turn, 0);
}

static bool run_loop(struct client *client, const struct peer *local)
{
    struct event_config *needs = need(event_config_new());
    event_config_require_features(needs, EV_FEATURE_FDS); /* the input may be a file */
    struct event_base *loop = need(event_base_new_with_config(needs));
    struct event *signals[] = {need(evsignal_new(loop, SIGINT, on_signal, client)),
                               need(evsignal_new(loop, SIGTERM, on_signal, client))};
    event_config_free(needs);
    client->turn = need(evtimer_new(loop, client_on_turn, client));
    client->input = need(event_new(loop, STDIN_FILENO, EV_READ, on_input, client));
    client->lines = need(evbuffer_new());
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        evsignal_add(signals[i], NULL);
    timer_set(client->turn, 0);
    bool ran = server_open(&client->server, loop, local) &&
               (event_base_dispatch(loop) == 0 || complain("the event loop has failed"));

    for (size_t i = 0; i < COUNT_OF(signals); i++)
        event_free(signals[i]);
    event_free(client->turn);
    event_free(client->input);
    evbuffer_free(client->lines);
    map_clear(&client->awaited);
    server_close(&client->server);
    event_base_free(loop);
    return ran && !client->has_failed;
}

/* The address that this machine reaches the server from. Connecting over UDP sends nothing. */
static bool find_local(const struct peer *server, struct peer *local)
{
    socklen_t size = sizeof local->address;
    int probe = socket(server->address.any.sa_family, SOCK_DGRAM, 0);
    *local = (struct peer){0};
    bool found = (probe >= 0 && !connect(probe, &server->address.any, peer_size(server)) &&
                  !getsockname(probe, &local->address.any, &size)) ||
                 complain("cannot reach %s: %s", peer_name(server).text, strerror(errno));
    if (probe >= 0)
        close(probe);
    peer_set_port(local, 0);
    return found;
}

static bool read_wishes(int argc, char **argv, struct wishes *wishes, struct client *client)
{
    struct host *host = &client->server.host;
    struct peer *proxy = &client->server.proxy;
    const struct flag flags[] = {
        {"world", &wishes->world},
        {"user", &wishes->user},
        {"server", &wishes->server},
        {"listen", &wishes->listen},
        {"tcp", NULL, &wishes->over_tcp},
        {"proxy", NULL, &wishes->is_proxy},
        {"public-id", &host->public_id},
        {"client-id", &host->client_id},
        {"answer-mode", &wishes->answer_mode},
        {"no-register", NULL, &wishes->without_register},
        {"json", NULL, &client->as_json},
        {"verbose", NULL, &client->verbose},
        {0},
    };
    if (!flags_read(argc, argv, flags, NULL))
        return false;
    if (!wishes->world || !wishes->user || !wishes->server || strcmp(wishes->world, "-") == 0)
        return complain("client needs --world FILE, --user MCPTT-ID and --server ADDRESS:PORT");
    if (!peer_read(text_from(wishes->server), proxy) || !peer_port(proxy) ||
        peer_is_wildcard(proxy))
        return complain(
            "--server takes a numeric address and port, such as 127.0.0.1:5060, not \"%s\"",
            wishes->server);
    if (host->public_id && !strchr(host->public_id, ':'))
        return complain("--public-id takes a URI, not \"%s\"", host->public_id);
    if (wishes->over_tcp)
        proxy->protocol = OVER_TCP;
    client->registers = !wishes->without_register;
    if (!wishes->answer_mode)
        return true;
    host->answer_mode =
        strcmp(wishes->answer_mode, "auto") == 0 ? MCPTT_ANSWER_AUTO : MCPTT_ANSWER_MANUAL;
    return host->answer_mode == MCPTT_ANSWER_AUTO || strcmp(wishes->answer_mode, "manual") == 0 ||
           complain("--answer-mode takes auto or manual");
}

static int run(int argc, char **argv)
{
    struct wishes wishes = {0};
    struct client client = {.server.on_step = client_on_step};
    struct host *host = &client.server.host;
    struct peer local;
    mcptt_error error;
    if (!read_wishes(argc, argv, &wishes, &client) ||
        (wishes.listen && !read_local(wishes.listen, &local)))
        return STATUS_USAGE;
    if (wishes.listen ? !peer_may_be_reached(&client.server.proxy, &local) &&
                            !complain("the server is out of reach of --listen %s", wishes.listen)
                      : !find_local(&client.server.proxy, &local))
        return STATUS_INPUT;
    host->world = world_load(wishes.world, &error);
    if (!host->world) {
        complain_of_file(wishes.world, error.message);
        return STATUS_INPUT;
    }
    char proxy[sizeof "sip:" + sizeof(struct peer_name) + sizeof ";transport=tcp"];
    snprintf(proxy, sizeof proxy, "sip:%s%s", peer_name(&client.server.proxy).text,
             client.server.proxy.protocol == OVER_TCP ? ";transport=tcp" : "");
    /* The world file's outbound proxy is the servers'. */
    host->world->config.outbound_proxy = wishes.is_proxy ? proxy : NULL;
    world_warn(host->world, stderr);
    journal_to(stderr);
    signal(SIGPIPE, SIG_IGN);
    int status = STATUS_USAGE;
    client.server.device = host_owner(host, MCPTT_ROLE_CLIENT, wishes.user, &error);
    if (client.server.device) {
        const mcptt_user *user = &world_user(host->world, wishes.user)->user;
        if (!host->public_id && !user->client_id) /* which makes the host derive a client ID */
            host->public_id = user->public_id ? user->public_id : user->mcptt_id;
        status = run_loop(&client, &local) ? STATUS_DONE : STATUS_INPUT;
    } else {
        complain("%s", error.message);
    }

    world_free(host->world);
    return status;
}

const struct subcommand client_command = {
    "client", "sign a user on to a server, and call from a terminal or a script",
    "Usage: mcptt client --world FILE --user MCPTT-ID --server ADDRESS:PORT [OPTION...]\n"
    "Register and sign on, obey a command a line, print each indication, and sign off at the end\n"
    "of the input. It carries no media.\n\n"
    "  --listen ADDRESS:PORT      [a free port, on the address that reaches the server]\n"
    "  --tcp                      send over TCP, and not UDP\n"
    "  --proxy                    the server is a P-CSCF, and is the first Route of each request\n"
    "  --public-id URI            this device's identity; devices that share one need --client-id\n"
    "  --client-id ID             [the world's, or one that follows from the identity]\n"
    "  --answer-mode auto|manual  in place of the world's\n"
    "  --no-register              for a server without a registrar\n"
    "  --json                     write a JSON object a line\n"
    "  --verbose                  log each decision to standard error\n\n"
    "A line is a command of mcptt decide --do with its target and options, such as\n"
    "  affiliate sip:fireground@mcptt.example.org\n"
    "  emergency sip:fireground@mcptt.example.org --with-alert\n"
    "or one of\n"
    "  wait INDICATION [SECONDS]  until one has been shown that no earlier wait has taken [30]\n"
    "  sleep SECONDS\n"
    "  affiliations               show the groups and aliases, with their status\n"
    "  answer-mode auto|manual\n"
    "  quit\n\n"
    "The exit status is 1 if it cannot sign on, a line is wrong, or a wait runs out.\n",
    run};
