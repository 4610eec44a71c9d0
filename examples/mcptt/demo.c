/* mcptt demo: whole calls through all the roles, as a ladder diagram. */
#include "demo_json.h"
#include "scenarios.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct stage {
    struct network network;
    struct party *actors[ACTOR_COUNT];
    json_t *acts;
};

static bool set_stage(struct stage *stage, const struct scenario *scenario)
{
    const struct casting *demo_cast = demo_casts[scenario->signs_on];
    struct network *network = &stage->network;
    network->world = demo_world(scenario->signs_on, &network->error);
    if (!network->world)
        return false;
    for (size_t i = NOBODY + 1; i < ACTOR_COUNT; i++) {
        const struct casting *cast = &demo_cast[i];
        if (!cast->name)
            continue;
        stage->actors[i] =
            network_add(network, cast->name, cast->user ? cast->name : mcptt_role_name(cast->role),
                        cast->role, cast->user);
        if (!stage->actors[i])
            return false;
        stage->actors[i]->host.public_id = cast->public_id;
    }
    for (size_t i = NOBODY + 1; i < ACTOR_COUNT; i++)
        if (stage->actors[i])
            stage->actors[i]->home = stage->actors[demo_cast[i].home];
    return true;
}

static bool give_cue(struct stage *stage, const struct cue *cue)
{
    struct network *network = &stage->network;
    if (cue->event == MCPTT_EVENT_TIMER)
        return network_fire(network, cue->label);
    mcptt_event event = cue->details ? *cue->details : (mcptt_event){0};
    event.size = sizeof event;
    event.type = cue->command ? MCPTT_EVENT_COMMAND : cue->event;
    event.command = cue->command;
    event.flags = cue->flags;
    event.target = cue->target;
    event.user = cue->user;
    if (cue->peer) {
        const struct party *peer = stage->actors[cue->peer];
        const mcptt_session *session =
            host_session(&peer->host, mcptt_host_session_id(peer->role, cue->target));
        mcptt_group_state call = {.size = sizeof call};
        if (session && mcptt_session_group_state(session, &call, &network->error))
            return false;
        event.session_identity = call.session_identity;
    }
    return network_tell(network, stage->actors[cue->actor],
                        stage->actors[cue->actor]->user ? NULL : cue->group, &event,
                        cue->command ? mcptt_command_name(cue->command) : cue->label);
}

static bool play(struct stage *stage, const struct scenario *scenario)
{
    struct network *network = &stage->network;
    for (const struct cue *cue = scenario->cues; cue->actor; cue++) {
        if (cue->caption && !ladder_add_caption(&network->ladder, cue->caption))
            return host_no_memory(&network->error);
        if (!give_cue(stage, cue) || !network_settle(network))
            return false;
        if ((cue[1].caption || !cue[1].actor) && !tell_act(stage->acts, network))
            return false;
    }
    return true;
}

static void print_ending(const struct network *network, const struct ladder_style *style)
{
    size_t dialogs = 0;
    size_t timers = 0;
    for (size_t i = 0; i < network->party_count; i++) {
        dialogs += host_count(&network->parties[i]->host, MCPTT_COUNT_DIALOGS) +
                   host_count(&network->parties[i]->host, MCPTT_COUNT_SUBSCRIPTIONS);
        timers += host_count(&network->parties[i]->host, MCPTT_COUNT_TIMERS);
    }
    printf("Left at the end: %zu dialogs, %zu timers.", dialogs, timers);
    size_t hidden = ladder_lay_out(&network->ladder, style).hidden;
    if (hidden)
        printf(" --all adds %zu ACKs and routine responses.", hidden);
    puts("\n--list names the other scenarios.");
}

static bool write_file(const char *path, const struct ladder *ladder,
                       const struct ladder_style *svg_style)
{
    if (!path)
        return true;
    FILE *stream = strcmp(path, "-") == 0 ? stdout : fopen(path, "wb");
    if (!stream)
        return complain_of_file(path, strerror(errno));
    if (svg_style)
        ladder_write_svg(ladder, svg_style, stream);
    else
        ladder_write_pcap(ladder, stream);
    bool failed = ferror(stream);
    return stream == stdout || (fclose(stream) == 0 && !failed) ||
           complain_of_file(path, strerror(errno));
}

struct wishes {
    const char *name, *svg, *pcap;
    bool list, all, as_json, protect;
};

static bool is_output(const char *path)
{
    return path && strcmp(path, "-") == 0;
}

static bool show(const struct scenario *scenario, const struct wishes *wishes)
{
    const char *no_colour = getenv("NO_COLOR");
    struct ladder_style style = {scenario->title, wishes->all,
                                 isatty(STDOUT_FILENO) && !(no_colour && *no_colour)};
    struct stage stage = {.network.is_protected = wishes->protect, .acts = json_array()};
    const struct ladder *ladder = &stage.network.ladder;
    bool played = set_stage(&stage, scenario) && play(&stage, scenario);
    bool ok =
        played && write_file(wishes->svg, ladder, &style) && write_file(wishes->pcap, ladder, NULL);
    if (!played) {
        ladder_write_text(ladder, &(struct ladder_style){.all = true}, stderr);
        complain("%s: %s", scenario->name, stage.network.error.message);
    } else if (ok && wishes->as_json) {
        json_t *report = json_pack("{ss ss sO}", "scenario", scenario->name, "title",
                                   scenario->title, "acts", stage.acts);
        print_json(report);
        json_decref(report);
    } else if (ok && !is_output(wishes->svg) && !is_output(wishes->pcap)) {
        ladder_write_text(ladder, &style, stdout);
        print_ending(&stage.network, &style);
    }
    json_decref(stage.acts);
    network_clear(&stage.network);
    world_free(stage.network.world);
    return ok;
}

static bool read_wishes(int argc, char **argv, struct wishes *wishes)
{
    const struct flag flags[] = {
        {"list", NULL, &wishes->list},
        {"all", NULL, &wishes->all},
        {"json", NULL, &wishes->as_json},
        {"svg", &wishes->svg},
        {"pcap", &wishes->pcap},
        {"protect", NULL, &wishes->protect},
        {0},
    };
    if (!flags_read(argc, argv, flags, &wishes->name))
        return false;
    if (wishes->list && argc > 2)
        return complain("--list goes with nothing else");
    return is_output(wishes->svg) + is_output(wishes->pcap) + wishes->as_json < 2 ||
           complain("only one of --svg, --pcap and --json can have standard output");
}

static int demo(int argc, char **argv)
{
    struct wishes wishes = {0};
    if (!read_wishes(argc, argv, &wishes))
        return STATUS_USAGE;
    for (const struct scenario *scenario = scenarios; scenario->name; scenario++) {
        if (wishes.list)
            printf("%-31s %s\n", scenario->name, scenario->title);
        else if (!wishes.name || strcmp(wishes.name, scenario->name) == 0)
            return show(scenario, &wishes) ? STATUS_DONE : STATUS_INPUT;
    }
    if (wishes.list)
        return STATUS_DONE;
    complain("there is no scenario \"%s\"; --list names them", wishes.name);
    return STATUS_USAGE;
}

const struct subcommand demo_command = {
    "demo", "run a whole call through all the roles, and draw it",
    "Usage: mcptt demo [SCENARIO | --list] [--all] [--protect] [--json] [--svg FILE] [--pcap "
    "FILE]\n"
    "Wire the roles together in memory, and draw a call with the verdict and clause at each "
    "hop.\n\n"
    "  --list       name the scenarios; the first is the default\n"
    "  --all        draw ACKs and routine responses too\n"
    "  --protect    encrypt and sign the XML bodies, with another key on each hop\n"
    "  --json       write every hop, and each party's state after each act\n"
    "  --svg FILE   write the picture\n"
    "  --pcap FILE  write the SIP messages as a capture\n",
    demo};
