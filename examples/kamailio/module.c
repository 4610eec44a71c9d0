/* The module "mcptt": its parameters, and its functions for the configuration. docs/cluster.md
 * describes both. */
#include "host/endpoint.h"
#include "kamailio/worker.h"

#include <core/cfg/cfg_struct.h>
#include <core/lvalue.h>
#include <core/mod_fix.h>
#include <core/parser/parse_uri.h>
#include <core/sr_module.h>
#include <core/timer_proc.h>

MODULE_VERSION

enum {
    TICK_US = 10000
};

static char *world_path;
static struct worker worker = {.store.prefix = "mcptt:"};

/* False if it does not fit. */
static bool read_argument(sip_msg_t *message, char *argument, char text[URI_ROOM])
{
    str value = {0};
    return fixup_get_svalue(message, (gparam_t *)argument, &value) == 0 &&
           snprintf(text, URI_ROOM, "%.*s", value.len, value.len ? value.s : "") < URI_ROOM;
}

static bool is_peer(const char *address)
{
    struct endpoint sender;
    return endpoint_read(address, &sender) && world_has_peer(worker.host.world, &sender);
}

static int script_is_peer(sip_msg_t *message, char *address,
                          char *none) /* NOLINT(readability-non-const-parameter): Kamailio's type */
{
    (void)none;
    char text[URI_ROOM];
    return read_argument(message, address, text) && is_peer(text) ? 1 : -1;
}

static bool set_variable(sip_msg_t *message, pv_spec_t *variable, const char *text)
{
    pv_value_t value = {.rs = {(char *)text, (int)strlen(text)}, .flags = PV_VAL_STR};
    return variable->setf && variable->setf(message, &variable->pvp, EQ_T, &value) == 0;
}

static int script_subscriber(sip_msg_t *message, char *name, char *password, char *identity)
{
    char text[URI_ROOM];
    const struct world_user *found =
        read_argument(message, name, text) ? world_subscriber(worker.host.world, text) : NULL;
    return found && set_variable(message, (pv_spec_t *)password, found->password) &&
                   set_variable(message, (pv_spec_t *)identity,
                                found->user.public_id ? found->user.public_id : found->id)
               ? 1
               : -1;
}

static int prepare_subscriber(void **argument, int place)
{
    return place == 1 ? fixup_spve_null(argument, 1) : fixup_pvar_null(argument, 1);
}

/* From seconds with a fraction. With none given it is now. */
static uint64_t arrival_of(sip_msg_t *message, char *argument)
{
    char text[URI_ROOM];
    double seconds = read_argument(message, argument, text) ? strtod(text, NULL) : 0;
    return seconds > 0 && seconds < 1e12 ? (uint64_t)(seconds * 1000) : wall_clock_ms();
}

static bool is_request_of(const sip_msg_t *message, int methods)
{
    return message->first_line.type == SIP_REQUEST && message->REQ_METHOD & methods;
}

static int script_can_be_refused(sip_msg_t *message, char *time,
                                 char *none) /* NOLINT(readability-non-const-parameter) */
{
    (void)none;
    return message->first_line.type == SIP_REQUEST &&
                   !is_request_of(message, METHOD_ACK | METHOD_BYE | METHOD_CANCEL) &&
                   can_be_refused(arrival_of(message, time))
               ? 1
               : -1;
}

/* NOLINTNEXTLINE(readability-non-const-parameter) */
static int script_has_store(sip_msg_t *message, char *none, char *nor_this)
{
    (void)message, (void)none, (void)nor_this;
    return worker.store.address && redis_store_answers(&worker.store) ? 1 : -1;
}

static int script_receive(sip_msg_t *message, char *origin, char *identity, char *time)
{
    char address[URI_ROOM];
    char asserted[URI_ROOM];
    char source[URI_ROOM];
    if (!worker.host.library) {
        LM_ERR("mcptt_receive() needs the parameter \"redis\"\n");
        return -1;
    }
    mcptt_input input = {
        .bytes = {message->buf, message->len}, .sender = MCPTT_SENDER_CLIENT, .source = source};
    snprintf(source, sizeof source, "%s:%u", ip_addr2strz(&message->rcv.src_ip),
             message->rcv.src_port);
    bool follows_invite = is_request_of(message, METHOD_ACK | METHOD_CANCEL);
    bool can_be_challenged = message->first_line.type == SIP_REQUEST && !follows_invite;
    if (read_argument(message, origin, address) && is_peer(address))
        input.sender = MCPTT_SENDER_SERVER;
    else if (read_argument(message, identity, asserted) && strchr(asserted, ':'))
        input.asserted_identity = asserted;
    else if (can_be_challenged) /* or its own P-Asserted-Identity would be believed */
        input.asserted_identity = "sip:anonymous@anonymous.invalid";
    /* tm copies the time from the INVITE into those. */
    uint64_t arrival_ms = follows_invite ? wall_clock_ms() : arrival_of(message, time);
    return worker_receive(&worker, input, arrival_ms,
                          is_request_of(message, METHOD_BYE | METHOD_CANCEL))
               ? 1
               : -1;
}

static bool check_node_parameters(void)
{
    struct sip_uri uri;
    mcptt_error error;
    bool has_host = host_open(&worker.host, (mcptt_host_config){0}, &error);
    host_close(&worker.host);
    if (!has_host)
        LM_ERR("the parameter \"contact\": %s\n", error.message);
    else if (parse_uri((char *)worker.proxy, (int)strlen(worker.proxy), &uri) < 0)
        LM_ERR("the parameter \"proxy\" must be a SIP URI\n");
    else if (!redis_store_has_address(&worker.store))
        LM_ERR("the parameter \"redis\" must be host:port, or the absolute path of a socket\n");
    else
        return true;
    return false;
}

static int start(void)
{
    mcptt_error error;
    if (!world_path || (worker.store.address && (!worker.proxy || !worker.host.contact))) {
        LM_ERR(
            "the parameter \"world\" is required, and \"redis\" needs \"contact\" and \"proxy\"\n");
        return -1;
    }
    mcptt_init();
    worker.host.world = world_load_shared(world_path, &error);
    if (!worker.host.world) {
        LM_ERR("%s: %s\n", world_path, error.message);
        return -1;
    }
    world_warn(worker.host.world, stderr);
    if (!worker.store.address)
        return 0;
    return check_node_parameters() ? register_basic_timers(1) : -1;
}

static void on_tick(unsigned ticks, void *none)
{
    (void)ticks, (void)none;
    worker_tick(&worker);
}

static int start_process(int rank)
{
    if (!worker.store.address || rank == PROC_INIT || rank == PROC_POSTCHILDINIT ||
        rank == PROC_TCP_MAIN)
        return 0;
    if (rank == PROC_MAIN)
        return fork_basic_utimer(PROC_TIMER, "MCPTT timers", 1, on_tick, NULL, TICK_US) < 0 ? -1
                                                                                            : 0;
    return worker_open(&worker) ? 0 : -1;
}

static cmd_export_t functions[] = {
    {"mcptt_receive", (cmd_function)(void (*)(void))script_receive, 3, fixup_spve_all, NULL,
     ANY_ROUTE},
    {"mcptt_can_be_refused", script_can_be_refused, 1, fixup_spve_null, NULL, ANY_ROUTE},
    {"mcptt_has_store", script_has_store, 0, NULL, NULL, ANY_ROUTE},
    {"mcptt_is_peer", script_is_peer, 1, fixup_spve_null, NULL, ANY_ROUTE},
    {"mcptt_subscriber", (cmd_function)(void (*)(void))script_subscriber, 3, prepare_subscriber,
     NULL, ANY_ROUTE},
    {0}};

static param_export_t parameters[] = {{"world", PARAM_STRING, &world_path},
                                      {"redis", PARAM_STRING, &worker.store.address},
                                      {"redis_password", PARAM_STRING, &worker.store.password},
                                      {"redis_prefix", PARAM_STRING, &worker.store.prefix},
                                      {"contact", PARAM_STRING, &worker.host.contact},
                                      {"proxy", PARAM_STRING, &worker.proxy},
                                      {0}};

struct module_exports exports = {"mcptt",    DEFAULT_DLFLAGS,     functions,
                                 parameters, .init_mod_f = start, .init_child_f = start_process};
