/* mcptt-sofia: starting and stopping. */
#include "mcptt/command.h"
#include "serve/common/journal.h"
#include "serve/common/launch.h"
#include "sofia/function.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

static void tell_holdings(const struct function *function, const char *occasion)
{
    journal_holdings(&function->host, occasion, "transactions=%zu legs=%zu",

                     map_size(&function->incoming) + map_size(&function->outgoing),
                     map_size(&function->dialogs));
}

static int on_signal(struct function *function, su_wait_t *wait, void *descriptor)
{
    (void)wait;
    struct signalfd_siginfo received;
    if (read(*(int *)descriptor, &received, sizeof received) != sizeof received)
        return 0;
    if (received.ssi_signo == SIGUSR1)
        tell_holdings(function, "holding");
    else
        su_root_break(function->root);
    return 0;
}

static bool run_until_stopped(struct function *function)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGUSR1);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    int descriptor = signalfd(-1, &signals, SFD_CLOEXEC);
    su_wait_t wait = SU_WAIT_INIT;
    if (descriptor < 0 || su_wait_create(&wait, descriptor, SU_WAIT_IN) < 0)
        return complain("cannot wait for signals: %s", strerror(errno));
    int index = su_root_register(function->root, &wait, on_signal, &descriptor, 0);
    struct dialog none = {function};
    none.nta = need(
        nta_leg_tcreate(function->agent, incoming_take, &none, NTATAG_NO_DIALOG(1), TAG_END()));

    journal_start(function->host.world->config.contact);
    su_root_run(function->root);
    tell_holdings(function, "stopped");

    nta_leg_destroy(none.nta);
    su_root_deregister(function->root, index);
    close(descriptor);
    return true;
}

static nta_agent_t *agent_on(su_root_t *root, struct peer *local)
{
    char *uri = printed("sip:%s", peer_name(local).text);
    if (!peer_port(local))
        uri[strlen(uri) - 1] = '*';
    /* Without the large MTU, nta would try TCP for an INVITE to a UDP contact. */
    nta_agent_t *agent =
        nta_agent_create(root, URL_STRING_MAKE(uri), NULL, NULL, NTATAG_UA(1), NTATAG_MERGE_482(1),
                         NTATAG_UDP_MTU(UINT16_MAX), NTATAG_TIMER_C(RINGING_MS), TAG_END());
    free(uri);
    uint32_t port = SIP_PORT;
    if (agent) {
        text_number(text_from(nta_agent_via(agent)->v_port), &port);
        peer_set_port(local, (uint16_t)port);
    }
    return agent;
}

static void function_clear(struct function *function)
{
    while (map_size(&function->incoming))
        incoming_free(map_first(&function->incoming));
    while (map_size(&function->outgoing))
        outgoing_free(map_first(&function->outgoing));
    while (map_size(&function->dialogs))
        dialog_free(map_first(&function->dialogs));
    map_clear(&function->incoming);
    map_clear(&function->awaiting_prack);
    map_clear(&function->outgoing);
    map_clear(&function->dialogs);
    su_timer_destroy(function->deadline);
    directory_clear(&function->directory);
    host_close(&function->host);
}

static bool serve(struct world *world, const struct peer *local)
{
    struct function function = {.host = {.world = world, .believes_from = true},
                                .directory = {world, *local}};
    su_init();
    function.root = need(su_root_create(&function));
    function.agent = agent_on(function.root, &function.directory.local);
    struct peer_name contact = peer_name(&function.directory.local);
    world->config.contact = contact.text;
    world->config.stack_duties = MCPTT_STACK_SENDS_ACK | MCPTT_STACK_SENDS_PRACK |
                                 MCPTT_STACK_ANSWERS_CANCEL | MCPTT_STACK_HOLDS_CANCEL |
                                 MCPTT_STACK_ENDS_FORKS;
    function.deadline = need(su_timer_create(su_root_task(function.root), 0));
    mcptt_host_config config = {.role = MCPTT_ROLE_PARTICIPATING,
                                .own_duties = MCPTT_OWN_TRANSACTIONS | MCPTT_OWN_REPEATS};
    mcptt_error error;
    bool ran =
        (function.agent || complain("cannot listen on %s", contact.text)) && /* nta says why */
        (host_open(&function.host, config, &error) || complain("%s", error.message)) &&
        run_until_stopped(&function);
    world->config.contact = NULL;
    function_clear(&function);
    nta_agent_destroy(function.agent);
    su_root_destroy(function.root);
    su_deinit();
    return ran;
}

int main(int argc, char **argv)
{
    if (argc != 2 || strcmp(argv[1], "--help") != 0)
        return launch(argc, argv, serve);
    fputs("Usage: mcptt-sofia --world FILE [--listen ADDRESS:PORT]\n"
          "Runs a terminating participating function on Sofia-SIP.\n\n" LAUNCH_HELP,
          stdout);
    return STATUS_DONE;
}
