/* The simulated users, groups and sessions. */
#include "sim.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const user_ids[USERS] = {"sip:dispatch@mcptt.test", "sip:engine1@mcptt.test",
                                     "sip:engine2@mcptt.test",  "sip:ladder1@mcptt.test",
                                     "sip:rogue@mcptt.test",    "sip:radio@mcptt.test"};
const char *const public_ids[USERS] = {"sip:ue0@ims.test", "sip:ue1@ims.test", "sip:ue2@ims.test",
                                       "sip:ue3@ims.test", "sip:ue4@ims.test", "sip:ue5@ims.test"};
const char *const group_ids[GROUPS] = {"sip:fireground@mcptt.test", "sip:station@mcptt.test"};
const char alias_id[] = "sip:commander@mcptt.test";

enum {
    CALLS = MCPTT_ALLOW_PREARRANGED_CALL | MCPTT_ALLOW_CHAT_CALL | MCPTT_ALLOW_PRIVATE_CALL |
            MCPTT_ALLOW_AUTOMATIC_COMMENCEMENT | MCPTT_ALLOW_MANUAL_COMMENCEMENT |
            MCPTT_ALLOW_INITIATE | MCPTT_ALLOW_JOIN,
    RAISE =
        MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_IMMINENT_PERIL_CALL | MCPTT_ALLOW_EMERGENCY_ALERT,
    CANCEL =
        MCPTT_ALLOW_CANCEL_EMERGENCY | MCPTT_ALLOW_CANCEL_IMMINENT_PERIL | MCPTT_ALLOW_CANCEL_ALERT,
    EVERYTHING = CALLS | RAISE | CANCEL | MCPTT_ALLOW_FORCE_AUTO_ANSWER
};

/* What the servers allow. Every device allows everything, so it is the servers that are tried. */
static const uint64_t permissions[USERS] = {
    EVERYTHING,
    CALLS | RAISE,
    (CALLS | RAISE | CANCEL) & ~(uint64_t)(MCPTT_ALLOW_EMERGENCY_ALERT | MCPTT_ALLOW_CANCEL_ALERT),
    CALLS | MCPTT_ALLOW_IMMINENT_PERIL_CALL | MCPTT_ALLOW_CANCEL_IMMINENT_PERIL,
    CALLS,
    CALLS | RAISE | CANCEL};

void *must(void *memory)
{
    if (!memory)
        abort();
    return memory;
}

void broken(struct sim *sim, const char *format, ...)
{
    if (sim->failure[0])
        return;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(sim->failure, sizeof sim->failure, format, arguments);
    va_end(arguments);
}

uint32_t choose(struct sim *sim, uint32_t count)
{
    uint64_t mixed = sim->random += 0x9e3779b97f4a7c15U;
    if (sim->script_at < sim->options.script_size)
        return (uint32_t)((uint64_t)sim->options.script[sim->script_at++] * count / 256);
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9U;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111ebU;
    return (uint32_t)((mixed ^ mixed >> 31) % count);
}

bool chance(struct sim *sim, uint32_t in_a_thousand)
{
    return in_a_thousand && choose(sim, 1000) >= 1000 - in_a_thousand;
}

int index_of(const char *const *names, int count, const char *name)
{
    for (int i = 0; name && i < count; i++)
        if (!strcmp(names[i], name))
            return i;
    return -1;
}

static void *counted_allocate(void *user, size_t bytes)
{
    struct sim *sim = user;
    if (sim->fail_after >= 0 && sim->fail_after-- == 0)
        return NULL;
    sim->allocations_live++;
    return must(malloc(bytes));
}

static void counted_release(void *user, void *memory)
{
    ((struct sim *)user)->allocations_live--;
    free(memory);
}

static void open_node(struct sim *sim, struct node *node, mcptt_role role, const char *owner)
{
    size_t site = role == MCPTT_ROLE_PARTICIPATING ? USERS : USERS + 1;
    mcptt_session_free(node->blank);
    *node = (struct node){.role = role, .user = -1, .group = -1};
    node->site = &sim->sites[node - sim->nodes < USERS ? (size_t)(node - sim->nodes) : site];
    if (mcptt_session_new(role, owner, &sim->allocator, &node->blank, NULL))
        abort();
    node->session = node->blank;
}

void reopen_node(struct sim *sim, struct node *node)
{
    struct node before = *node;
    open_node(sim, node, before.role, sim->own[before.user].mcptt_id);
    node->user = before.user;
    open_site(sim, node->site, node->role, (uint16_t)(40000 + sim->restarts++ % 64 * DEVICE_PORTS));
    node->out_of_coverage = before.out_of_coverage;
    node->media_free_at = before.media_free_at;
}

static struct node *add_node(struct sim *sim, mcptt_role role, const char *owner)
{
    open_node(sim, &sim->nodes[sim->node_count], role, owner);
    return &sim->nodes[sim->node_count++];
}

int user_at(const struct sim *sim, int device)
{
    return sim->options.signs_on && (device == 3 || device == 4) ? device - 2 : device;
}

struct node *device_of(struct sim *sim, int user)
{
    return &sim->nodes[user];
}

struct node *server_of(struct sim *sim, int user)
{
    return &sim->nodes[USERS + user];
}

struct node *focus_of(struct sim *sim, int group)
{
    return &sim->nodes[2 * USERS + group];
}

struct node *spare_node(struct sim *sim, mcptt_role role, const char *owner)
{
    for (size_t i = 2 * USERS + GROUPS; i < sim->node_count; i++)
        if (sim->nodes[i].role == role && !strcmp(mcptt_session_owner(sim->nodes[i].blank), owner))
            return &sim->nodes[i];
    return must(sim->node_count < MAX_NODES ? add_node(sim, role, owner) : NULL);
}

static void make_group(struct sim *sim, int group)
{
    mcptt_group_config config = {
        .size = sizeof config,
        .id = group_ids[group],
        .type = group ? MCPTT_CALL_CHAT : MCPTT_CALL_PREARRANGED,
        .allow = RAISE | MCPTT_ALLOW_CONFERENCE_STATE,
        .acknowledge_timeout_s = 5,
    };
    config.policy = chance(sim, 100) ? MCPTT_GROUP_ABANDON_WITHOUT_REQUIRED : 0;
    config.policy |= chance(sim, 150) ? MCPTT_GROUP_END_WITH_INITIATOR : 0;
    config.max_participants = chance(sim, 200) ? 3 + choose(sim, 2) : 0;
    sim->limits_participants[group] = config.max_participants;
    config.min_affiliated = chance(sim, 100) ? USERS - choose(sim, 2) : 0;
    config.max_duration_s = chance(sim, 100) ? 20 : 0;
    if (mcptt_group_new(&config, &sim->allocator, &sim->groups[group], NULL))
        abort();
    for (int user = 0; user < USERS; user++) {
        mcptt_member member = {.size = sizeof member,
                               .mcptt_id = user_ids[user],
                               .allow = sim->served[user].allow,
                               .terminating = user == IWF_USER ? "sip:iwf@iwf.test" : NULL,
                               .flags = sim->options.signs_on ? MCPTT_MEMBER_PUBLISHES
                                                              : MCPTT_MEMBER_AFFILIATED};
        member.flags |= chance(sim, 60) ? MCPTT_MEMBER_REQUIRED : 0;
        sim->affiliated[group][user] = true;
        if (mcptt_group_set_member(sim->groups[group], &member, NULL))
            abort();
    }
}

static void configure(struct sim *sim)
{
    static const uint64_t optional[] = {
        MCPTT_OPTION_RESOURCE_SHARING,   MCPTT_OPTION_RELIABLE_PROGRESS,
        MCPTT_OPTION_MEDIA_BUFFERING,    MCPTT_OPTION_FULL_CONFERENCE_STATE,
        MCPTT_OPTION_INLINE_REFER,       MCPTT_OPTION_EXEMPT_PRIORITY_CALLS,
        MCPTT_OPTION_ASSERT_OWN_IDENTITY};
    sim->config = (mcptt_config){
        .size = sizeof sim->config,
        .host = "mcptt.test",
        .originating = "sip:originating@mcptt.test",
        .terminating = "sip:terminating@mcptt.test",
        .pre_established = "sip:pre-established@mcptt.test",
        .controlling = "sip:controlling@mcptt.test",
        .normal_priority = "mcpttp.4",
        .imminent_peril_priority = "mcpttp.12",
        .emergency_priority = "mcpttp.15",

        .session_expires_s = 90,
    };
    bool has_options = chance(sim, 500);
    for (size_t i = 0; has_options && i < sizeof optional / sizeof *optional; i++)
        sim->config.options |= chance(sim, 500) ? optional[i] : 0;
    if (chance(sim, 200))
        sim->config.terminating = sim->config.originating;
    sim->config.emergency_time_limit_s = chance(sim, 200) ? 10 : 0;

    sim->was_orderly = chance(sim, 250);
    sim->jitter_ms = sim->was_orderly ? 0 : (uint32_t[]){0, 20, 200, 2000}[choose(sim, 4)];
    sim->duplication = sim->was_orderly ? 0 : 50;
    sim->loss = sim->was_orderly ? 0 : (uint32_t[]){0, 10, 50}[choose(sim, 3)];
    sim->was_lossy = sim->loss > 0;
    sim->challenges = sim->was_orderly ? 0 : (uint32_t[]){0, 0, 300, 1000}[choose(sim, 4)];
    sim->was_reordered = sim->jitter_ms || sim->challenges;
}

/* The servers know a user's devices only from their signing on. */
static void leave_unbound(struct sim *sim, int device)
{
    static const char *const client_ids[USERS] = {"urn:uuid:0", "urn:uuid:1", "urn:uuid:2",
                                                  "urn:uuid:3", "urn:uuid:4", "urn:uuid:5"};
    static const char *const configured[] = {"sip:fireground@mcptt.test", NULL};
    int user = user_at(sim, device);
    sim->served[device].public_id = NULL;
    sim->served[device].answer_mode = MCPTT_ANSWER_UNKNOWN;
    sim->served[device].allow = EVERYTHING;
    sim->served[device].max_group_calls = 0;
    sim->served[device].implicit_groups = chance(sim, 300) ? configured : NULL;
    sim->own[device].mcptt_id = sim->own[device].access_token = user_ids[user];
    sim->own[device].client_id = client_ids[device];
    sim->own[device].implicit_groups = sim->served[user].implicit_groups;
}

void sim_open(struct sim *sim, struct sim_options options)
{
    *sim = (struct sim){.options = options,
                        .random = options.seed * 0x2545f4914f6cdd1dU,
                        .entropy = options.seed,
                        .fail_after = -1};
    sim->allocator =
        (mcptt_allocator){sizeof sim->allocator, counted_allocate, counted_release, sim};
    configure(sim);
    for (int user = 0; user < USERS; user++) {
        sim->served[user] =
            (mcptt_user){.size = sizeof(mcptt_user),
                         .mcptt_id = user_ids[user],
                         .public_id = public_ids[user],
                         .allow = permissions[user],
                         .answer_mode = chance(sim, 300) ? MCPTT_ANSWER_MANUAL : MCPTT_ANSWER_AUTO};
        sim->served[user].max_group_calls = chance(sim, 150);
        sim->served[user].may = chance(sim, 500) ? MCPTT_MAY_SEND_LOCATION_WHEN_TALKING : 0;
        sim->own[user] = sim->served[user];
        sim->own[user].allow = EVERYTHING;
        if (options.signs_on)
            leave_unbound(sim, user);
        add_node(sim, user == IWF_USER ? MCPTT_ROLE_IWF : MCPTT_ROLE_CLIENT,
                 sim->own[user].mcptt_id)
            ->user = user;
        open_site(sim, &sim->sites[user], device_of(sim, user)->role,
                  (uint16_t)(10000 + user * DEVICE_PORTS));
    }
    open_site(sim, &sim->sites[USERS], MCPTT_ROLE_PARTICIPATING, 20000);
    open_site(sim, &sim->sites[USERS + 1], MCPTT_ROLE_CONTROLLING, 30000);
    for (int user = 0; user < USERS; user++)
        add_node(sim, MCPTT_ROLE_PARTICIPATING, user_ids[user])->user = user;
    for (int group = 0; group < GROUPS; group++) {
        make_group(sim, group);
        add_node(sim, MCPTT_ROLE_CONTROLLING, group_ids[group])->group = group;
    }
}

void sim_close(struct sim *sim)
{
    for (struct appointment *due = sim->agenda, *next; due; due = next) {
        next = due->next;
        free(due->wire);
        free(due);
    }
    for (size_t i = 0; i < sim->node_count; i++)
        mcptt_session_free(sim->nodes[i].blank);
    for (size_t i = 0; i < USERS + 2; i++)
        mcptt_host_free(sim->sites[i].host);
    for (int group = 0; group < GROUPS; group++)
        mcptt_group_free(sim->groups[group]);
    mcptt_group_free(sim->alias);
    for (size_t i = 0; i < sizeof sim->overheard / sizeof *sim->overheard; i++)
        free(sim->overheard[i]);
    free(sim->transactions);
    free(sim->hops);
    if (sim->allocations_live)
        broken(sim, "%ld allocations were never released", sim->allocations_live);
}
