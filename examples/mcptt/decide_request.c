/* The command line of mcptt decide. */
#include "decide_parts.h"

#include <string.h>
#include <time.h>

enum need {
    NEEDS_SEND = 1 << 0,
    NEEDS_LEG = 1 << 1,
    NEEDS_MEMBER = 1 << 2,
    NEEDS_TARGET = 1 << 3
};

static const struct named_event {
    const char *name;
    mcptt_event_type type;
    unsigned needs;
} events[] = {
    {"timeout", MCPTT_EVENT_TIMEOUT, NEEDS_SEND},
    {"send-failed", MCPTT_EVENT_SEND_FAILED, NEEDS_SEND},
    {"acknowledged", MCPTT_EVENT_ACKNOWLEDGED, NEEDS_SEND},
    {"dialog-ended", MCPTT_EVENT_DIALOG_ENDED, NEEDS_LEG},
    {"dialog-identified", MCPTT_EVENT_DIALOG_IDENTIFIED, NEEDS_LEG},
    {"media-connect", MCPTT_EVENT_MEDIA_CONNECT, NEEDS_LEG},
    {"media-disconnect", MCPTT_EVENT_MEDIA_DISCONNECT, NEEDS_LEG},
    {"media-unacknowledged", MCPTT_EVENT_MEDIA_UNACKNOWLEDGED, NEEDS_LEG},
    {"media-lost", MCPTT_EVENT_MEDIA_LOST, 0},
    {"affiliate", MCPTT_EVENT_AFFILIATION, NEEDS_MEMBER | NEEDS_TARGET},
    {"deaffiliate", MCPTT_EVENT_AFFILIATION, NEEDS_MEMBER | NEEDS_TARGET},
    {"identity-lost", MCPTT_EVENT_IDENTITY_LOST, NEEDS_TARGET},
    {"link", MCPTT_EVENT_LINKED, NEEDS_TARGET},
    {"unlink", MCPTT_EVENT_UNLINKED, NEEDS_TARGET},
    {"join", MCPTT_EVENT_JOINED, NEEDS_MEMBER},
    {"leave", MCPTT_EVENT_LEFT, NEEDS_MEMBER},
};

/* The flags that need more reading. */
struct words {
    const char *role, *seed, *now, *wire, *command, *event, *send, *leg, *call_type;
    const char *originated_by, *member, *sender, *other_user;
    bool with[COMMAND_FLAGS]; /* by bit of enum mcptt_command_flag */
};

static const char *role_at(unsigned index)
{
    return mcptt_role_name((mcptt_role)index);
}

static const char *sender_at(unsigned index)
{
    return mcptt_sender_name((mcptt_sender)index);
}

static const char *command_at(unsigned index)
{
    return mcptt_command_name((mcptt_command)index);
}

static const char *call_type_at(unsigned index)
{
    return mcptt_call_type_name((mcptt_call_type)index);
}

static const char *event_at(unsigned index)
{
    return index <= COUNT_OF(events) ? events[index - 1].name : NULL;
}

/* The index, from 1, of `word` among the names; or 0 after a complaint that lists them. */
static unsigned choose(const char *flag, const char *word, const char *(*name_at)(unsigned))
{
    char names[1024] = "";
    for (unsigned i = 1; name_at(i); i++) {
        if (strcmp(word, name_at(i)) == 0)
            return i;
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", name_at(i));
    }
    complain("--%s \"%s\" is not one of: %s", flag, word, names);
    return 0;
}

static bool read_flags(int argc, char **argv, struct request *request, struct words *words)
{
    mcptt_event *event = &request->event;
    const struct flag named[] = {
        {"world", &request->world},
        {"as", &words->role},
        {"user", &request->user},
        {"state", &request->state},
        {"from", &words->sender},
        {"via", &request->choice.via},
        {"message", &request->choice.number_text},
        {"exact", NULL, &request->choice.is_exact},
        {"seed", &words->seed},
        {"now", &words->now},
        {"json", NULL, &request->as_json},
        {"wire", &words->wire},
        {"timer", &request->timer},
        {"do", &words->command},

        {"for", &words->other_user},
        {"alias", &event->alias},
        {"public-id", &request->public_id},
        {"client-id", &request->client_id},
        {"key-management", &event->key_management},
        {"originated-by", &words->originated_by},
        {"location", &request->location},
        {"call-type", &words->call_type},
        {"session-identity", &event->session_identity},
        {"event", &words->event},
        {"session", &request->session},
        {"send", &words->send},
        {"leg", &words->leg},
        {"member", &words->member},
        {"call-id", &event->call_id},
        {"local-tag", &event->local_tag},
        {"remote-tag", &event->remote_tag},
        {"warning-text", &event->warning_text},
    };
    struct flag flags[COUNT_OF(named) + COMMAND_FLAGS + DETAIL_OPTIONS + 1] = {{0}};
    memcpy(flags, named, sizeof named);
    for (size_t bit = 0; bit < COMMAND_FLAGS; bit++)
        flags[COUNT_OF(named) + bit] =
            (struct flag){command_flag_names[bit], NULL, &words->with[bit]};
    for (size_t i = 0; i < DETAIL_OPTIONS; i++)
        flags[COUNT_OF(named) + COMMAND_FLAGS + i] =
            (struct flag){detail_names[i], .details = &request->details};
    return flags_read(argc, argv, flags, &request->message);
}

static bool read_values(const struct words *words, struct request *request)
{
    mcptt_event *event = &request->event;
    struct timespec clock;
    uint64_t leg = 0;
    clock_gettime(CLOCK_REALTIME, &clock);
    request->now_ms = (uint64_t)clock.tv_sec * 1000 + (uint64_t)clock.tv_nsec / 1000000;
    request->seeded = words->seed != NULL;
    if (!choice_read(&request->choice) ||
        !flag_number("seed", words->seed, UINT64_MAX, &request->seed) ||
        !flag_number("now", words->now, INT64_MAX / 2, &request->now_ms) ||
        !flag_number("wire", words->wire, UINT32_MAX, &request->wire) ||
        !flag_number("send", words->send, UINT64_MAX, &event->send_id) ||
        !flag_number("leg", words->leg, UINT32_MAX, &leg))
        return false;
    if (words->wire && (!request->wire || request->as_json))
        return complain("--wire counts from 1, and does not go with --json");
    event->leg = (uint32_t)leg;
    event->user = words->member       ? words->member
                  : words->other_user ? words->other_user
                                      : words->originated_by;
    for (unsigned bit = 0; bit < COUNT_OF(words->with); bit++)
        event->flags |= (uint32_t)words->with[bit] << bit;
    request->sender = words->sender ? choose("from", words->sender, sender_at) : 0;
    if (words->sender && !request->sender)
        return false;
    if (words->call_type)
        event->call_type = choose("call-type", words->call_type, call_type_at);
    return !words->call_type || event->call_type;
}

static bool read_event(const struct words *words, struct request *request)
{
    unsigned index = choose("event", words->event, event_at);
    if (!index)
        return false;
    const struct named_event *named = &events[index - 1];
    const char *const given[] = {words->send, words->leg, words->member,
                                 request->details.targets[0]};
    const char *const flags[] = {"send ID", "leg N", "member MCPTT-ID", "target URI"};
    for (unsigned bit = 0; bit < COUNT_OF(flags); bit++)
        if (named->needs & 1U << bit && !given[bit])
            return complain("--event %s needs --%s", named->name, flags[bit]);
    request->event.type = named->type;
    request->affiliated = strcmp(named->name, "affiliate") == 0;
    return true;
}

/* A flag that would do nothing is a mistake worth knowing of. */
static bool check_stray_flags(const struct words *words, const struct request *request)
{
    const mcptt_event *event = &request->event;
    if (words->sender && !request->message)
        return complain("--from needs a message FILE");
    if (!words->command && (event->flags || event->key_management || words->originated_by ||
                            words->other_user || event->alias || request->location))
        return complain("--with-alert, --location and the other flags of a command need --do");
    if (event->flags & MCPTT_WITH_REQUIRED_MODE &&
        !(event->flags &
          (MCPTT_WITH_AUTO_ANSWER | MCPTT_WITH_MANUAL_ANSWER | MCPTT_WITH_FORCED_ANSWER)))
        return complain("--require-mode needs --auto-answer, --manual-answer or --forced-answer");
    if (!words->event && (words->send || words->leg || words->member || event->call_id ||
                          event->local_tag || event->remote_tag || event->warning_text))
        return complain("--send, --leg, --member and the other flags of an event need --event");
    if (!words->command && !words->event && (event->call_type || event->session_identity))
        return complain("--call-type and --session-identity need --do or --event");
    return !request->session || words->event || request->timer ||
           (words->command && !role_is_device(request->role)) ||
           complain("--session needs --event or --timer");
}

static bool is_command_of_server(mcptt_role role, const char *command)
{
    if (role == MCPTT_ROLE_CONTROLLING)
        return strcmp(command, "hangup") == 0;
    return role == MCPTT_ROLE_PARTICIPATING && (strcmp(command, "configure-location") == 0 ||
                                                strcmp(command, "request-location") == 0 ||
                                                strcmp(command, "modify-pre-established") == 0 ||
                                                strcmp(command, "release-pre-established") == 0);
}

static bool read_stimulus(const struct words *words, struct request *request)
{
    bool is_device = role_is_device(request->role);
    if (!!request->message + !!words->command + !!request->timer + !!words->event != 1)
        return complain("decide needs exactly one of: a message FILE, --do, --timer, --event");
    if (((words->command && !is_command_of_server(request->role, words->command)) ||
         request->public_id || request->client_id) &&
        !is_device)
        return complain("%s is for --as client and --as iwf",
                        words->command ? "--do" : "a device's own identity");
    if (is_device && !request->user && (request->message || words->command))
        return complain("--as %s needs --user MCPTT-ID", words->role);
    if (request->timer && !request->state)
        return complain("--timer needs --state FILE");
    if (request->timer)
        request->event.type = MCPTT_EVENT_TIMER;
    if (!words->command)
        return !words->event || read_event(words, request);
    request->event.type = MCPTT_EVENT_COMMAND;
    request->event.command = choose("do", words->command, command_at);
    return request->event.command;
}

bool request_read(int argc, char **argv, struct request *request)
{
    struct words words = {0};
    *request = (struct request){.event.size = sizeof request->event};
    if (!read_flags(argc, argv, request, &words))
        return false;
    if (!request->world || !words.role)
        return complain("decide needs %s", request->world ? "--as ROLE" : "--world FILE");
    if (request->state && (!*request->state || strcmp(request->state, "-") == 0))
        return complain("--state needs the name of a file");
    request->role = choose("as", words.role, role_at);
    return request->role && read_values(&words, request) && read_stimulus(&words, request) &&
           check_stray_flags(&words, request) &&
           details_apply(&request->details, request->now_ms, &request->event);
}
