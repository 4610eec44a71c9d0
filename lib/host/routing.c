#include "host/routing.h"

#include "base/role.h"
#include "base/sized.h"
#include "host/sessions.h"

mcptt_context shared_context(struct batch *batch, mcptt_config *config)
{
    mcptt_host *host = batch->host;
    mcptt_context context;
    mcptt_error error;
    batch_need(batch, sized_read(&context, sizeof context, host->context, "context", &error),
               &error);
    batch_need(batch, sized_read(config, sizeof *config, context.config, "config", &error), &error);
    context.size = sizeof context;
    config->size = sizeof *config;
    if (!caller_does(host, MCPTT_OWN_TRANSACTIONS))
        config->stack_duties = 0;
    if (has_filter(host))
        config->options &= ~(uint64_t)MCPTT_OPTION_INLINE_REFER;
    context.config = config;
    context.now_ms = batch->now_ms;
    context.ports_in_use = host->ports_in_use;
    return context;
}

slice key_name(struct batch *batch, const char *key)
{
    char prefix[] = {ITEM_KEY, ':'};
    return join(batch->arena, (slice){prefix, sizeof prefix}, slice_of(key), NO_TEXT);
}

bool key_can_pass(mcptt_role role, const char *key)
{
    slice text = slice_of(key);
    bool is_identity = slice_find_char(text, ':') && !slice_find_char(text, ' ');
    return role == MCPTT_ROLE_CONTROLLING ? slice_starts(text, S(MCPTT_PAIR_KEY_PREFIX))
                                          : is_identity;
}

/* NULL if it comes out empty. */
const char *spelt_by(struct batch *batch, size_t (*spell)(const char *, char *, size_t),
                     const char *uri)
{
    size_t size = uri ? spell(uri, NULL, 0) : 0;
    char *text = size ? arena_take(batch->arena, size + 1) : NULL;
    if (text)
        spell(uri, text, size + 1);
    return text;
}

const mcptt_group *find_group(struct batch *batch, const char *id)
{
    const mcptt_directory *directory = &batch->host->directory;
    id = directory->find_group ? spelt_by(batch, mcptt_identity_normalise, id) : NULL;
    return id ? directory->find_group(directory->user, id) : NULL;
}

static const mcptt_user *find_user(struct batch *batch, const char *id)
{
    const mcptt_directory *directory = &batch->host->directory;
    id = directory->find_user ? spelt_by(batch, mcptt_identity_normalise, id) : NULL;
    return id ? directory->find_user(directory->user, id) : NULL;
}

static struct touch *session_of_key(struct batch *batch, const char *key, mcptt_role role)
{
    bool can_pass = key_can_pass(role, key);
    struct touch *bound =
        batch_read(batch, key_name(batch, key), can_pass ? LIKELY_ABSENT : CHANGES_RARELY);
    uint64_t id = last_word(bound->write.bytes);
    if (id && !can_pass) /* if it has gone since, the session knows that too */
        bound->write.is_checked = false;
    struct touch *touch = id ? session_read(batch, id, CHANGES_OFTEN) : NULL;
    const mcptt_session *session = touch ? touch->item->session : NULL;
    return session && (!role || mcptt_session_role(session) == role) ? touch : NULL;
}

static struct touch *session_of_user(struct batch *batch, const mcptt_user *user)
{
    const char *id = user ? spelt_by(batch, mcptt_identity_normalise, user->mcptt_id) : NULL;
    return id ? session_open(batch, MCPTT_ROLE_PARTICIPATING, id, CHANGES_OFTEN) : NULL;
}

/* Signing on binds an identity as a key, and that comes before the directory. */
static struct touch *session_of_identity(struct batch *batch, const char *uri)
{
    const mcptt_directory *directory = &batch->host->directory;
    const char *spellings[] = {spelt_by(batch, mcptt_identity_normalise, uri),
                               spelt_by(batch, mcptt_identity_number, uri)};
    struct touch *found = NULL;
    for (size_t i = 0; i < COUNT_OF(spellings) && !found; i++)
        found = spellings[i] ? session_of_key(batch, spellings[i], MCPTT_ROLE_PARTICIPATING) : NULL;
    for (size_t i = 0; i < COUNT_OF(spellings) && !found && directory->find_caller; i++)
        found = spellings[i]
                    ? session_of_user(batch, directory->find_caller(directory->user, spellings[i]))
                    : NULL;
    return found;
}

static struct touch *session_of_caller(struct batch *batch, struct job *job)
{
    const mcptt_directory *directory = &batch->host->directory;
    const mcptt_route *route = &job->route;
    bool is_third_party = strcmp(mcptt_message_method(job->event.message), "REGISTER") == 0;
    const char *identity = job->asserted_identity && !is_third_party
                               ? spelt_by(batch, mcptt_identity_normalise, job->asserted_identity)
                               : route->id;
    const mcptt_user *holder =
        route->access_token && directory->check_token
            ? directory->check_token(directory->user, route->access_token, identity ? identity : "")
            : NULL;
    job->checked_token = holder ? route->access_token : NULL;
    struct touch *found =
        holder ? session_of_user(batch, holder) : session_of_identity(batch, identity);
    /* The route has the SIP URI, but the user may be known by the tel URI beside it. */
    return found || job->asserted_identity ? found : session_of_identity(batch, route->number);
}

static struct touch *session_of_route(struct batch *batch, struct job *job)
{
    const mcptt_route *route = &job->route;
    switch (route->by) {
    case MCPTT_ROUTE_BY_MCPTT_ID:
        return session_of_user(batch, find_user(batch, route->id));
    case MCPTT_ROUTE_BY_PUBLIC_ID:
        return session_of_caller(batch, job);
    case MCPTT_ROUTE_BY_GROUP:
        return find_group(batch, route->id)
                   ? session_open(batch, route->role, route->id, CHANGES_OFTEN)
                   : NULL;
    case MCPTT_ROUTE_BY_PRIVATE_CALL:
        return session_open(batch, route->role, route->id, LIKELY_ABSENT);
    default:
        return session_of_key(batch, route->id, job->role);
    }
}

void locate(struct batch *batch, struct job *job)
{
    if (job->is_located)
        return;
    job->is_located = true;
    job->role = job->role ? job->role : batch->host->role;
    if (!job->session && !job->owner && acts_as_client(job->role) && *batch->host->owner)
        job->owner = batch->host->owner;
    if (job->session) {
        struct touch *touch = session_read(batch, job->session, CHANGES_OFTEN);
        job->touch = touch->item->session ? touch : NULL;
    } else if (job->owner && job->role) {
        job->touch = session_open(batch, job->role, job->owner, CHANGES_OFTEN);
    } else if (!job->event.message || acts_as_client(job->role)) {
        arena_fail(batch->arena, MCPTT_ERROR_ARGUMENT,
                   "the input needs a session, or an owner and a role");
    }
    if (job->touch)
        job->role = mcptt_session_role(job->touch->item->session);
    if (!job->event.message || acts_as_client(job->role))
        return;

    mcptt_config config;
    mcptt_error error;
    shared_context(batch, &config);
    job->route.size = sizeof job->route;
    batch_need(batch,
               mcptt_route_message_from(&config, job->role, job->sender, job->event.message,
                                        &job->route, &error),
               &error);
    batch->is_initial |= !batch->steps && job->route.by != MCPTT_ROUTE_BY_KEY;
    if (!job->session && !job->owner)
        job->touch = session_of_route(batch, job);
    job->role = job->touch ? mcptt_session_role(job->touch->item->session) : job->route.role;
}

/* Where a command without a target goes while there is no call. */
static const char *group_in_profile(struct batch *batch, const mcptt_user *given,
                                    mcptt_command command)
{
    mcptt_user user;
    mcptt_error error;
    batch_need(batch, sized_read(&user, sizeof user, given, "user", &error), &error);
    bool is_separate = user.flags & MCPTT_USER_SEPARATE_RIGHTS;
    const char *dedicated = user.emergency_group;
    const char *by_default = user.default_emergency_group;
    if (command == MCPTT_COMMAND_IMMINENT_PERIL || command == MCPTT_COMMAND_CANCEL_IMMINENT_PERIL) {
        dedicated = is_separate ? user.imminent_peril_group : dedicated;
        by_default = user.default_imminent_peril_group;
    } else if (command == MCPTT_COMMAND_ALERT || command == MCPTT_COMMAND_CANCEL_ALERT) {
        dedicated = is_separate ? user.alert_group : dedicated;
        by_default = user.default_alert_group;
    }
    return dedicated ? dedicated : by_default;
}

/* They are in the session of the alias, which is only read. */
static const char *const *holders_of(struct batch *batch, const char *alias)
{
    enum {
        MOST = 1025
    }; /* one more than a call takes, which it then refuses */
    struct touch *touch =
        session_read(batch, mcptt_host_session_id(MCPTT_ROLE_CONTROLLING, alias), CHANGES_OFTEN);
    const char **holders = arena_zeroed(batch->arena, (MOST + 1) * sizeof *holders);
    mcptt_error error;
    for (size_t i = 0; touch->item->session && i < MOST && (!i || holders[i - 1]); i++)
        batch_need(batch, mcptt_session_publisher_at(touch->item->session, i, &holders[i], &error),
                   &error);
    return holders;
}

/* The criteria of the ad hoc call that an INVITE is sent to, or NULL. A rejoin needs them. */
static const char *criteria_of_call(struct batch *batch, const struct job *job,
                                    const mcptt_session *session)
{
    const mcptt_message *message = job->event.message;
    if (!message || job->route.by != MCPTT_ROUTE_BY_KEY || job->role != MCPTT_ROLE_CONTROLLING ||
        mcptt_message_status(message) || strcmp(mcptt_message_method(message), "INVITE") != 0)
        return NULL;
    mcptt_group_state state = {.size = sizeof state};
    mcptt_error error;
    batch_need(batch, mcptt_session_group_state(session, &state, &error), &error);
    return state.criteria;
}

static void add_matching_users(struct batch *batch, const struct job *job,
                               const mcptt_session *session, mcptt_context *context)
{
    static const char *const nobody[] = {NULL};
    const mcptt_directory *directory = &batch->host->directory;
    const mcptt_route *route = &job->route;
    if (route->alias && (context->group = find_group(batch, route->alias))) {
        context->matching_users = holders_of(batch, route->alias);
    } else if (directory->find_matching) {
        const char *criteria =
            route->criteria ? route->criteria : criteria_of_call(batch, job, session);
        const char *const *found =
            criteria ? directory->find_matching(directory->user, criteria) : NULL;
        context->matching_users = criteria && !found ? nobody : found;
    }
}

/* A user of another server has a profile with no permissions. */
static const mcptt_user *profile_of_calling_user(struct batch *batch, const char *id)
{
    const mcptt_user *known = id ? find_user(batch, id) : NULL;
    if (!id || known)
        return known;
    mcptt_user *unknown = arena_zeroed(batch->arena, sizeof *unknown);
    *unknown = (mcptt_user){.size = sizeof *unknown, .mcptt_id = id};
    return unknown;
}

/* G.9: the state of each pair is in the session that has bound its key, which is only read. */
static const char *const *states_of_pairs(struct batch *batch, const char *const *keys)
{
    size_t count = 0;
    while (keys[count])
        count++;
    const char **states = arena_zeroed(batch->arena, (count + 1) * sizeof *states);
    for (size_t i = 0, found = 0; i < count; i++) {
        struct touch *keeper = session_of_key(batch, keys[i], MCPTT_ROLE_CONTROLLING);
        mcptt_group_state state = {.size = sizeof state};
        mcptt_error error;
        if (keeper)
            batch_need(batch, mcptt_session_group_state(session_now(batch, keeper), &state, &error),
                       &error);
        if (state.pair)
            states[found++] = arena_string(batch->arena, slice_of(state.pair));
    }
    return states;
}

/* The route cannot name the pairs that a caller forms with the holders of an alias. */
static const char *const *keys_with_holders(struct batch *batch, const mcptt_route *route)
{
    const char *const *holders = holders_of(batch, route->alias);
    size_t count = 0;
    while (holders[count])
        count++;
    const char **keys = arena_zeroed(batch->arena, (count + 1) * sizeof *keys);
    for (size_t i = 0; i < count; i++) {
        bool is_first = strcmp(route->user, holders[i]) < 0;
        slice start = join(batch->arena, S(MCPTT_PAIR_KEY_PREFIX),
                           slice_of(is_first ? route->user : holders[i]), S(" "));
        slice key =
            join(batch->arena, start, slice_of(is_first ? holders[i] : route->user), NO_TEXT);
        keys[i] = arena_string(batch->arena, key);
    }
    return keys;
}

void add_user_and_group(struct batch *batch, const struct job *job, const mcptt_session *session,
                        mcptt_context *context)
{
    const char *owner = mcptt_session_owner(session);
    const mcptt_event *event = &job->event;
    bool is_known;
    if (job->role == MCPTT_ROLE_PARTICIPATING || acts_as_client(job->role)) {
        context->user = find_user(batch, owner);
        const char *group = event->message ? job->route.group : event->target;
        if (!group && event->type == MCPTT_EVENT_COMMAND && context->user)
            group = group_in_profile(batch, context->user, event->command);
        context->group = context->user ? find_group(batch, group) : NULL;
        context->calling_user = profile_of_calling_user(batch, job->route.calling_user);
        is_known = context->user;
    } else {
        context->group = find_group(batch, owner);
        /* A group has its members' permissions. But a user who is no member may send a MESSAGE
         * that cancels an alert, or call an alias. */
        bool is_message =
            event->message && strcmp(mcptt_message_method(event->message), "MESSAGE") == 0;
        context->user = !context->group || job->route.alias || is_message
                            ? find_user(batch, job->route.user)
                            : NULL;
        is_known = context->group;
        if (!is_known)
            add_matching_users(batch, job, session, context);
        if (job->route.alias && job->route.user && context->group)
            context->pairs = states_of_pairs(batch, keys_with_holders(batch, &job->route));
        else if (job->route.pair_keys)
            context->pairs = states_of_pairs(batch, job->route.pair_keys);
    }
    if (job->touch)
        job->touch->is_transient = !is_known;
    context->sender = event->message ? job->sender : MCPTT_SENDER_UNKNOWN;
    context->asserted_identity = job->asserted_identity;
    context->checked_token = job->checked_token;
}
