/* mcptt serve: starting and stopping. */
#include "mcptt/command.h"
#include "serve/common/journal.h"
#include "serve/common/launch.h"
#include "serve/server.h"

#include <signal.h>
#include <stdlib.h>

static void tell_holdings(const struct server *server, const char *occasion)
{
    const struct transactions *layer = &server->transactions;
    size_t open = transactions_count_open(layer);
    journal_holdings(&server->host, occasion, "transactions=%zu lingering=%zu connections=%zu",
                     open, map_size(&layer->by_key) - open + layer->answered.count,
                     map_size(&layer->transport.connections));
}

static void on_signal(evutil_socket_t number, short what, void *data)
{
    (void)what;
    struct server *server = data;
    if (number == SIGUSR1)
        tell_holdings(server, "holding");
    else
        event_base_loopbreak(server->transactions.transport.loop);
}

static bool run_until_stopped(struct server *server, struct event_base *loop)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGUSR1};
    struct event *signals[COUNT_OF(numbers)];
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        signals[i] = need(evsignal_new(loop, numbers[i], on_signal, server));
        evsignal_add(signals[i], NULL);
    }
    journal_start(server->contact);
    bool ran = event_base_dispatch(loop) == 0 || complain("the event loop has failed");
    tell_holdings(server, "stopped");
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        event_free(signals[i]);
    return ran;
}

static bool serve(struct world *world, const struct peer *local)
{
    struct event_base *loop = need(event_base_new());
    struct server server = {.host = {.world = world, .believes_from = true},
                            .directory.takes_path = true};
    bool ran = server_open(&server, loop, local) && run_until_stopped(&server, loop);
    server_close(&server);
    event_base_free(loop);
    return ran;
}

static int run(int argc, char **argv)
{
    return launch(argc, argv, serve);
}

const struct subcommand serve_command = {"serve",
                                         "run a participating and controlling server for tests",
                                         "Usage: mcptt serve --world FILE [--listen ADDRESS:PORT]\n"
                                         "Runs a participating and a controlling function, and "
                                         "logs a line for each decision.\n\n" LAUNCH_HELP,
                                         run};
