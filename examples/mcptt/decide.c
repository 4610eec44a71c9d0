/* mcptt decide: a host that takes one step. */
#include "decide_parts.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct run {
    struct request request;
    struct host host;
    struct state_file state;
    struct host_step step;
    mcptt_message *message;
    char *location;
    mcptt_error error;
};

/* Cantor's pairing: small for small numbers, and it needs no table. */
uint64_t timer_number(const struct host_session *session, const mcptt_timer *timer)
{
    uint64_t sum = (uint64_t)session->number + timer->id;
    return sum * (sum + 1) / 2 + timer->id;
}

/* The session that --session or --user names. */
static struct host_session *named_session(struct run *run)
{
    const struct request *request = &run->request;
    const char *name = request->session ? request->session : request->user;
    if (!is_number(name))
        return host_session(&run->host, request->role, name, &run->error);
    uint64_t number = strtoull(name, NULL, 10);
    struct host_session *session =
        number <= UINT32_MAX ? host_session_numbered(&run->host, (uint32_t)number) : NULL;
    if (!session)
        host_fail(&run->error, "there is no session %s", name);
    return session;
}

static struct host_session *session_of_event(struct run *run)
{
    const struct request *request = &run->request;
    mcptt_event_type type = request->event.type;
    if (request->session || request->user)
        return named_session(run);
    if (type == MCPTT_EVENT_AFFILIATION ||
        (request->event.target && (type == MCPTT_EVENT_JOINED || type == MCPTT_EVENT_LEFT)))
        return host_session(&run->host, request->role, request->event.target, &run->error);
    if (map_size(&run->host.by_number) == 1)
        return host_session_next(&run->host, &(void *){NULL});
    host_fail(&run->error, "there are %zu sessions; name one with --session OWNER",
              map_size(&run->host.by_number));
    return NULL;
}

struct timer_search {
    struct host_session *session;
    size_t matches;
    char running[180];
};

static bool search_timers(struct run *run, struct host_session *session,
                          struct timer_search *search)
{
    const char *wanted = run->request.timer;
    mcptt_decision *resumed = NULL;
    if (mcptt_session_resume(session->session, run->request.now_ms, &resumed, &run->error))
        return false;
    for (size_t i = 0; i < resumed->action_count; i++) {
        const mcptt_timer *timer = resumed->actions[i]->timer;
        if (!timer)
            continue;
        uint64_t number = timer_number(session, timer);
        size_t used = strlen(search->running);
        snprintf(search->running + used, sizeof search->running - used, "%s%" PRIu64 " (%s)",
                 used ? ", " : "", number, timer->name);
        if (is_number(wanted) ? strtoull(wanted, NULL, 10) == number
                              : text_is(text_from(wanted), timer->name)) {
            search->matches++;
            search->session = session;
            run->request.event.timer_id = timer->id;
        }
    }
    mcptt_decision_free(resumed);
    return true;
}

static struct host_session *session_of_timer(struct run *run)
{
    const struct request *request = &run->request;
    struct timer_search search = {0};
    struct host_session *only = NULL;
    if (request->session || request->user) {
        only = named_session(run);
        if (!only)
            return NULL;
    }
    struct host_session *session = NULL;
    for (void *cursor = NULL; (session = host_session_next(&run->host, &cursor));)
        if ((!only || session == only) && !search_timers(run, session, &search))
            return NULL;
    if (search.matches == 1)
        return search.session;
    if (!search.matches && is_number(request->timer)) /* stale, as the library will say */
        return only ? only : host_session_new(&run->host, request->role, "", &run->error);
    host_fail(&run->error, "%s timer \"%s\" runs; running: %s",
              search.matches ? "give an ID, since more than one" : "no", request->timer,
              *search.running ? search.running : "none");
    return NULL;
}

static struct host_session *find_session(struct run *run)
{
    const struct request *request = &run->request;
    if (request->timer)
        return session_of_timer(run);
    if (run->message && !role_is_device(request->role))
        return host_route(&run->host, request->role, run->message, &run->error);
    return session_of_event(run);
}

static bool read_inputs(struct run *run)
{
    struct request *request = &run->request;
    run->host.world = world_load(request->world, &run->error);
    if (!run->host.world)
        return complain_of_file(request->world, run->error.message);
    world_warn(run->host.world, stderr);
    run->host.sender = request->sender;
    run->host.public_id = request->public_id;
    run->host.client_id = request->client_id;
    /* With no transaction layer, each INVITE is taken to have had its 100. */
    run->host.world->config.stack_duties |= MCPTT_STACK_HOLDS_CANCEL;
    if (request->message) {
        request->event.message = run->message =
            message_load(request->message, request->through_osip);
        if (!run->message)
            return false;
    }
    if (request->location) {
        run->location = file_read(request->location, &request->event.location.size, &run->error);
        request->event.location.data = run->location;
        if (!run->location)
            return complain_of_file(request->location, run->error.message);
    }
    return !request->state ||
           state_load(request->state, request->role, &run->host, &run->state, &run->error) ||
           complain_of_file(request->state, run->error.message);
}

/* One --seed must serve a whole call, so each party and each state draws other tags from it. */
static void seed_host(struct run *run, const struct host_session *session)
{
    uint64_t party = hash_add(HASH_START, text_from(mcptt_role_name(run->request.role)));
    party = hash_add(party, text_from(mcptt_session_owner(session->session)));
    run->host.seeded = run->request.seeded;
    run->host.seed = seeded_next(&run->request.seed) ^ party ^ run->state.checksum;
}

static bool take_step(struct run *run, struct host_session *session)
{
    const struct request *request = &run->request;
    mcptt_event *event = &run->request.event;
    const struct world_group *group = world_group(run->host.world, event->target);
    if (event->type == MCPTT_EVENT_MEDIA_CONNECT && !event->call_type)
        event->call_type = group ? group->config.type : MCPTT_CALL_PRIVATE;
    if (event->type == MCPTT_EVENT_AFFILIATION &&
        !host_affiliate(&run->host, event->target, event->user, request->affiliated, &run->error))
        return false;
    seed_host(run, session);
    return host_decide(&run->host, session, event, request->now_ms, &run->step, &run->error);
}

static const mcptt_send *send_numbered(const mcptt_decision *decision, uint64_t number)
{
    for (size_t i = 0; i < decision->action_count; i++)
        if (decision->actions[i]->send && !--number)
            return decision->actions[i]->send;
    return NULL;
}

static bool print_step(struct run *run, json_t *report)
{
    const mcptt_decision *decision = run->step.decision;
    const char *contact = host_contact(&run->host, run->step.session);
    if (run->request.as_json) {
        print_json(report);
        return true;
    }
    if (!run->request.wire)
        return report_print(report, decision, contact);
    size_t size = 0;
    char *wire = host_write(send_numbered(decision, run->request.wire), contact, &size);
    bool written = wire != NULL;
    if (written)
        fwrite(wire, 1, size, stdout);
    free(wire);
    return written;
}

/* Nothing is printed unless the state is saved, and nothing is saved that cannot be printed. */
static bool save_and_print(struct run *run)
{
    const struct request *request = &run->request;
    const mcptt_decision *decision = run->step.decision;
    if (request->wire && !send_numbered(decision, request->wire))
        return complain("there is no message %" PRIu64 " to write, so nothing was changed: %s, %s",
                        request->wire, mcptt_verdict_name(decision->verdict),
                        decision->explanation);
    json_t *report = report_make(&run->host, &run->step, &request->event, &run->error);
    if (!report)
        return complain("%s", run->error.message);
    bool ok = !request->state || state_save(&run->state, request->role, &run->host, &run->error) ||
              complain_of_file(request->state, run->error.message);
    state_close(&run->state);
    ok = ok && (print_step(run, report) || complain("out of memory"));
    json_decref(report);
    return ok;
}

static int run_once(struct run *run)
{
    if (!read_inputs(run))
        return STATUS_INPUT;
    struct host_session *session = find_session(run);
    if (!session || !take_step(run, session)) {
        complain("%s", run->error.message);
        /* The library names the field at fault, and the event's fields are the command line's. */
        bool is_usage = !session || strncmp(run->error.message, "event.", strlen("event.")) == 0;
        return is_usage && run->error.code == MCPTT_ERROR_ARGUMENT ? STATUS_USAGE : STATUS_INPUT;
    }
    if (run->step.displaced)
        complain("session %" PRIu32
                 " had that identity, and is due --event identity-lost --target %s",
                 run->step.displaced, run->step.identity);
    return save_and_print(run) ? STATUS_DONE : STATUS_INPUT;
}

static int decide(int argc, char **argv)
{
    struct run run = {.state.directory = -1};
    if (!request_read(argc, argv, &run.request))
        return STATUS_USAGE;
    int status = run_once(&run);
    state_close(&run.state);
    host_step_end(&run.host, &run.step);
    host_clear(&run.host);
    world_free(run.host.world);
    mcptt_message_free(run.message);
    free(run.location);
    return status;
}

const struct subcommand decide_command = {
    "decide", "take one step as a role: a message, command or timer in, a decision out",
    "Usage: mcptt decide --world FILE --as ROLE [OPTION...]\n"
    "                    (FILE | --do COMMAND [--target URI] | --timer ID|NAME | --event EVENT)\n"
    "Take one step as a host would, and show the decision. FILE may be - for standard input.\n\n"
    "  --world FILE      the configuration, users and groups\n"
    "  --as ROLE         participating, controlling, non-controlling, client or iwf\n"
    "  --user MCPTT-ID   the client's or the IWF's user\n"
    "  --public-id URI, --client-id ID\n"
    "                    those of this device, where the user has several\n"
    "  --state FILE      keep this role's sessions between runs\n"
    "  --from SENDER     the message is from a client, or from a trusted server\n"
    "  --via osip|bytes  the entrance: parsed by osip2 first, or raw (the default)\n"
    "  --seed N          make tags and Call-IDs repeatable\n"
    "  --now MS          the time, in place of the clock's\n"
    "  --json            write JSON\n"
    "  --wire N          write only the Nth message sent, to pipe it to the next role\n\n"
    "Commands, whose --target is a group or user:\n"
    "  call  rejoin  answer  decline  hangup  emergency  imminent-peril  cancel-emergency\n"
    "  cancel-imminent-peril  alert  cancel-alert  pre-establish  release-pre-established\n"
    "  subscribe  fetch-roster  unsubscribe  register  unregister  sign-on  sign-off\n"
    "  publish-settings  follow-settings  affiliate  deaffiliate  follow-affiliations\n"
    "  unfollow-affiliations  activate-alias  deactivate-alias\n"
    "with  --with-alert  --broadcast  --floor-request  --own-dialog  --auto-answer\n"
    "      --manual-answer  --forced-answer  --require-mode  --full-duplex\n"
    "      --originated-by MCPTT-ID  --key-management VALUE\n"
    "      --for MCPTT-ID  --negotiate  --alias URI  --take-over  --to-alias\n"
    "      --location FILE  --call-type prearranged|chat|private  --session-identity URI\n\n"
    "Events, for the session that --user or --session OWNER|NUMBER names, or the only one:\n"
    "  timeout, send-failed, acknowledged  --send ID\n"
    "  dialog-ended, media-lost            --leg N\n"
    "  dialog-identified                   --leg N [--call-id, --local-tag, --remote-tag TEXT]\n"
    "  media-connect                       --leg N --session-identity URI [--target GROUP]\n"
    "                                      [--member INVITER] [--warning-text TEXT]\n"
    "  media-disconnect                    --leg N [--warning-text TEXT]\n"
    "  media-unacknowledged                --leg N\n"
    "  affiliate, deaffiliate              --target GROUP --member MCPTT-ID\n"
    "  identity-lost                       --target PUBLIC-ID\n"
    "  link, unlink                        --target OTHER-GROUP --session-identity URI\n"
    "  join, leave                         --member MCPTT-ID\n",
    decide};
