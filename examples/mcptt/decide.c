/* mcptt decide: a host that takes one step. */
#include "decide_parts.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct run {
    struct host host; /* first, since its callback gives that */
    struct request request;
    struct state_file state;
    struct step step;
    mcptt_input input;
    mcptt_session *blank; /* stands for one that the step has left empty */
    mcptt_message *message;
    char *location;
    mcptt_error error;
};

/* Cantor's pairing: small for small numbers, and it needs no table. */
uint64_t timer_number(uint32_t session, const mcptt_timer *timer)
{
    uint64_t sum = (uint64_t)session + timer->id;
    return sum * (sum + 1) / 2 + timer->id;
}

static bool choose_owner(struct run *run, const char *name)
{
    run->input.owner = host_owner(&run->host, run->request.role, name, &run->error);
    return run->input.owner;
}

/* The session that --session or --user names. */
static bool choose_named(struct run *run)
{
    const char *name = run->request.session ? run->request.session : run->request.user;
    if (!is_number(name))
        return choose_owner(run, name);
    for (size_t i = 0; i < run->state.session_count; i++)
        if (run->state.sessions[i].number == strtoull(name, NULL, 10))
            run->input.session = run->state.sessions[i].id;
    return run->input.session || host_fail(&run->error, "there is no session %s", name);
}

static bool choose_for_event(struct run *run)
{
    const struct request *request = &run->request;
    mcptt_event_type type = request->event.type;
    if (request->session || request->user)
        return choose_named(run);
    if (type == MCPTT_EVENT_AFFILIATION ||
        (request->event.target && (type == MCPTT_EVENT_JOINED || type == MCPTT_EVENT_LEFT)))
        return choose_owner(run, request->event.target);
    if (run->state.session_count != 1)
        return host_fail(&run->error, "there are %zu sessions; name one with --session OWNER",
                         run->state.session_count);
    run->input.session = run->state.sessions[0].id;
    return true;
}

struct timer_search {
    uint64_t session;
    size_t matches;
    char running[180];
};

static bool search_timers(struct run *run, struct numbered session, struct timer_search *search)
{
    const char *wanted = run->request.timer;
    mcptt_decision *resumed = NULL;
    if (mcptt_session_resume(host_session(&run->host, session.id), run->request.now_ms, &resumed,
                             &run->error))
        return false;
    for (size_t i = 0; i < resumed->action_count; i++) {
        const mcptt_timer *timer = resumed->actions[i]->timer;
        if (!timer)
            continue;
        uint64_t number = timer_number(session.number, timer);
        size_t used = strlen(search->running);
        snprintf(search->running + used, sizeof search->running - used, "%s%" PRIu64 " (%s)",
                 used ? ", " : "", number, timer->name);
        if (is_number(wanted) ? strtoull(wanted, NULL, 10) == number
                              : text_is(text_from(wanted), timer->name)) {
            search->matches++;
            search->session = session.id;
            run->request.event.timer_id = timer->id;
        }
    }
    mcptt_decision_free(resumed);
    return true;
}

static bool choose_for_timer(struct run *run)
{
    const struct request *request = &run->request;
    mcptt_input *input = &run->input;
    struct timer_search search = {0};
    if ((request->session || request->user) && !choose_named(run))
        return false;
    uint64_t only =
        input->owner ? mcptt_host_session_id(request->role, input->owner) : input->session;
    for (size_t i = 0; i < run->state.session_count; i++)
        if ((!only || run->state.sessions[i].id == only) &&
            !search_timers(run, run->state.sessions[i], &search))
            return false;
    if (search.matches == 1)
        input->session = search.session;
    else if (!only)
        input->owner = "";
    /* A number that no timer has is stale, as the library will say. */
    return search.matches == 1 || (!search.matches && is_number(request->timer)) ||
           host_fail(&run->error, "%s timer \"%s\" runs; running: %s",
                     search.matches ? "give an ID, since more than one" : "no", request->timer,
                     *search.running ? search.running : "none");
}

/* A server's message needs none, since it is routed. */
static bool choose_session(struct run *run)
{
    if (run->request.timer)
        return choose_for_timer(run);
    return (run->message && !role_is_device(run->request.role)) || choose_for_event(run);
}

/* One --seed must serve a whole call, so each party and each state draws other tags from it. Each
 * party also has a place of its own among the ports, since its peers have other state files. */
static void complete(struct host *host, const mcptt_session *session, mcptt_context *context)
{
    const struct run *run = (const struct run *)host;
    uint64_t party = hash_add(HASH_START, text_from(mcptt_role_name(run->request.role)));
    party = hash_add(party, text_from(mcptt_session_owner(session)));
    uint64_t seed = run->request.seed;
    seed = seeded_next(&seed) ^ party ^ run->state.checksum;
    for (size_t i = 0; run->request.seeded && i < sizeof context->random; i++)
        context->random[i] = (uint8_t)seeded_next(&seed);
    context->next_port_set = (size_t)(seeded_next(&party) >> 48);
}

static bool read_inputs(struct run *run)
{
    struct request *request = &run->request;
    run->host.world = world_load(request->world, &run->error);
    if (!run->host.world)
        return complain_of_file(request->world, run->error.message);
    world_warn(run->host.world, stderr);
    run->host.complete = complete;
    run->host.public_id = request->public_id;
    run->host.client_id = request->client_id;
    /* With no transaction layer, each INVITE is taken to have had its 100. */
    run->host.world->config.stack_duties |= MCPTT_STACK_HOLDS_CANCEL;
    mcptt_host_config config = {.role = request->role,
                                .own_duties =
                                    MCPTT_OWN_TRANSACTIONS | MCPTT_OWN_REPEATS | MCPTT_OWN_TIMERS};
    if (!host_open(&run->host, config, &run->error))
        return complain("%s", run->error.message);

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

static bool take_step(struct run *run)
{
    const struct request *request = &run->request;
    mcptt_event *event = &run->request.event;
    const struct world_group *group = world_group(run->host.world, event->target);
    if (event->type == MCPTT_EVENT_MEDIA_CONNECT && !event->call_type)
        event->call_type = group ? group->config.type : MCPTT_CALL_PRIVATE;
    if (event->type == MCPTT_EVENT_AFFILIATION &&
        !host_affiliate(&run->host, event->target, event->user, request->affiliated, &run->error))
        return false;
    run->input.now_ms = request->now_ms;
    run->input.sender = request->sender;
    run->input.event = event;
    if (!host_take(&run->host, run->input, &run->error))
        return false;
    const mcptt_output *decided = host_next(&run->host);
    if (mcptt_session_new(decided->role, decided->owner, NULL, &run->blank, &run->error))
        return false;
    const mcptt_session *session = host_session(&run->host, decided->session);
    run->step = (struct step){decided, session ? session : run->blank,
                              state_number(&run->state, decided->session),
                              host_contact(&run->host, decided->role, decided->owner)};
    return run->step.number || host_no_memory(&run->error);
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
    const mcptt_decision *decision = run->step.output->decision;
    const char *contact = run->step.contact;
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
    const mcptt_decision *decision = run->step.output->decision;
    if (request->wire && !send_numbered(decision, request->wire))
        return complain("there is no message %" PRIu64 " to write, so nothing was changed: %s, %s",
                        request->wire, mcptt_verdict_name(decision->verdict),
                        decision->explanation);
    json_t *report = report_make(run->host.world, &run->step, &run->error);
    if (!report)
        return complain("%s", run->error.message);
    bool ok = !request->state || state_save(&run->state, request->role, &run->host, &run->error) ||
              complain_of_file(request->state, run->error.message);
    state_close(&run->state);
    ok = ok && (print_step(run, report) || complain("out of memory"));
    json_decref(report);
    return ok;
}

/* One run is one step. What the host would do next is not saved, but left to the user. */
static void tell_of_the_rest(struct run *run)
{
    for (const mcptt_output *output; (output = host_next(&run->host));) {
        if (output->failure)
            complain("%s", output->failure->message);
        else if (output->kind == MCPTT_OUTPUT_DECISION && output->role == MCPTT_ROLE_PARTICIPATING)
            complain("session %" PRIu32
                     " had that identity, and is due --event identity-lost --target %s",
                     state_number(&run->state, output->session), output->event->target);
    }
}

static int run_once(struct run *run)
{
    struct request *request = &run->request;
    if (!read_inputs(run))
        return STATUS_INPUT;
    int status = request->message ? message_load(request->message, &request->choice, &run->message)
                                  : STATUS_DONE;
    if (status)
        return status;
    request->event.message = run->message;
    bool has_session = choose_session(run);
    if (!has_session || !take_step(run)) {
        complain("%s", run->error.message);
        /* The library names the field at fault, and the event's fields are the command line's. */
        bool is_usage =
            !has_session || strncmp(run->error.message, "event.", strlen("event.")) == 0;
        return is_usage && run->error.code == MCPTT_ERROR_ARGUMENT ? STATUS_USAGE : STATUS_INPUT;
    }
    if (!save_and_print(run))
        return STATUS_INPUT;
    tell_of_the_rest(run);
    return STATUS_DONE;
}

static int decide(int argc, char **argv)
{
    struct run run = {.state.directory = -1};
    if (!request_read(argc, argv, &run.request))
        return STATUS_USAGE;
    int status = run_once(&run);
    state_close(&run.state);
    free(run.state.sessions);
    mcptt_session_free(run.blank);
    host_close(&run.host);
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
    "  --message N       which of the messages in a capture or log, from 1\n"
    "  --exact           FILE is one message, byte for byte: repair nothing\n"
    "  --seed N          make tags and Call-IDs repeatable\n"
    "  --now MS          the time, in place of the clock's\n"
    "  --json            write JSON\n"
    "  --wire N          write only the Nth message sent, to pipe it to the next role\n\n"
    "Commands, whose --target is a group or user:\n"
    "  call  rejoin  answer  decline  hangup  emergency  imminent-peril  cancel-emergency\n"
    "  cancel-imminent-peril  alert  cancel-alert  pre-establish  release-pre-established\n"
    "  subscribe  fetch-roster  unsubscribe  register  unregister  sign-on  sign-off\n"
    "  publish-settings  follow-settings  affiliate  deaffiliate  follow-affiliations\n"
    "  unfollow-affiliations  activate-alias  deactivate-alias  add-participants\n"
    "  remove-participants  request-private-call  request-group-call  request-call-back\n"
    "  cancel-call-back  change-selected-group  report-location  modify-pre-established\n"
    "with  --with-alert  --broadcast  --floor-request  --own-dialog  --auto-answer\n"
    "      --manual-answer  --forced-answer  --require-mode  --full-duplex\n"
    "      --originated-by MCPTT-ID  --key-management VALUE\n"
    "      --for MCPTT-ID  --negotiate  --alias URI  --take-over  --to-alias\n"
    "      --user-priority N  --aliases\n"
    "      --location FILE  --position LAT,LON  --cell ECGI  --session-identity URI\n"
    "      --call-type prearranged|chat|private|first-to-answer|adhoc|ambient-listening\n"
    "      --criteria TEXT  --for-all  --local-listening  --no-notice  --urgency LEVEL  --time "
    "UTC\n"
    "      --end-to-end-security\n"
    "A controlling function takes hangup, and a participating function takes\n"
    "  modify-pre-established  release-pre-established  request-location\n"
    "  configure-location  --report ITEM,...  --interval S  --emergency-interval S\n"
    "                      --trigger ID=KIND[:VALUE]\n\n"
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
