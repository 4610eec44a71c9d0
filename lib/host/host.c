/* Making and freeing a host, and looking at what it holds. */
#include "base/allocator.h"
#include "base/role.h"
#include "base/sized.h"
#include "host/sessions.h"

#include <inttypes.h>
#include <stdio.h>

/* A decision checks all of it, so a wrong setting shows now and not with the first call. */
static mcptt_result try_context(const mcptt_context *context, const mcptt_allocator *allocator,
                                mcptt_error *error)
{
    const mcptt_event nothing = {sizeof nothing, MCPTT_EVENT_TIDY};
    mcptt_session *session = NULL;
    mcptt_decision *decision = NULL;
    mcptt_result result =
        mcptt_session_new(MCPTT_ROLE_PARTICIPATING, "", allocator, &session, error);
    if (!result)
        result = mcptt_decide(session, context, &nothing, &decision, error);
    mcptt_decision_free(decision);
    mcptt_session_free(session);
    return result;
}

static mcptt_result read_parts(const mcptt_host_config *config, mcptt_host *host,
                               mcptt_error *error)
{
    mcptt_context context;
    mcptt_result result =
        sized_read(&context, sizeof context, config->context, "config.context", error);
    if (!result)
        result = sized_read(&host->directory, sizeof host->directory, config->directory,
                            "config.directory", error);
    if (!result && config->store)
        result = sized_read(&host->store, sizeof host->store, config->store, "config.store", error);
    if (!result && config->read_options)
        result = sized_read(&host->read_options, sizeof host->read_options, config->read_options,
                            "config.read_options", error);
    if (!result && config->filter)
        result =
            sized_read(&host->filter, sizeof host->filter, config->filter, "config.filter", error);
    if (!result)
        result = allocator_choose(&host->allocator, host->read_options.allocator, error);
    if (result)
        return result;
    host->random.key = hash_key_of(context.random);
    host->next_port_set = context.next_port_set;
    if (!host->random.key.half[0] && !host->random.key.half[1])
        return error_argument(
            error,
            "context.random is required: without it tags and session identities could be guessed");
    if (config->store && (!host->store.read || !host->store.write || !host->store.take_due))
        return error_argument(error, "config.store needs all three functions");
    host->iv_random.key = hash_key_of(config->iv_seed);
    if (config->filter && (!host->filter.unprotect || !host->filter.protect ||
                           !host->filter.protected_free || !host->directory.find_hop))
        return error_argument(error,
                              "config.filter needs all three functions, and directory.find_hop");
    if (!config->filter && host->directory.find_hop)
        return error_argument(error, "directory.find_hop protects nothing without config.filter");
    if (config->filter && !host->iv_random.key.half[0] && !host->iv_random.key.half[1])
        return error_argument(error, "config.iv_seed is required with a filter");
    if (host->read_options.flags & MCPTT_READ_SHALLOW)
        return error_argument(error, "config.read_options must not have MCPTT_READ_SHALLOW");
    if (!mcptt_role_name(config->role))
        return error_argument(error, "config.role is unknown");
    if (config->owner && !acts_as_client(config->role))
        return error_argument(error, "config.owner is for a client or an IWF");
    if (config->own_duties & MCPTT_OWN_REPEATS && !(config->own_duties & MCPTT_OWN_TRANSACTIONS))
        return error_argument(error, "MCPTT_OWN_REPEATS needs MCPTT_OWN_TRANSACTIONS");
    if (config->own_duties > (MCPTT_OWN_TRANSACTIONS | MCPTT_OWN_REPEATS | MCPTT_OWN_TIMERS))
        return error_argument(error, "config.own_duties has one that this release does not know");
    return try_context(config->context, &host->allocator, error);
}

mcptt_result mcptt_host_new(const mcptt_host_config *config, mcptt_host **host, mcptt_error *error)
{
    enum {
        USUAL_CACHE_BYTES = 32 << 20
    };
    if (!host)
        return error_argument(error, "host is NULL");
    *host = NULL;
    mcptt_host_config given;
    mcptt_host parts = {0};
    mcptt_result result = sized_read(&given, sizeof given, config, "config", error);
    if (result || (result = read_parts(&given, &parts, error)))
        return result;
    slice owner = slice_of(given.owner);
    mcptt_host *made = allocate(&parts.allocator, sizeof *made + owner.size + 1);
    if (!made)
        return error_no_memory(error);
    *made = parts;
    *copy_to(made->owner, owner) = '\0';
    made->allocator.size = sizeof made->allocator;
    made->read_options.size = sizeof made->read_options;
    made->read_options.allocator = made->cache.allocator = &made->allocator;
    if (!made->read_options.reader &&
        (result = mcptt_reader_new(&made->allocator, &made->own_reader, error))) {
        release(&made->allocator, made);
        return result;
    }
    if (made->own_reader)
        made->read_options.reader = made->own_reader;
    made->context = given.context;
    made->role = given.role;
    made->own_duties = given.own_duties;
    made->cache_bytes = given.cache_bytes ? given.cache_bytes : USUAL_CACHE_BYTES;
    made->cache.key =
        (struct hash_key){{identifier_number(&made->random), identifier_number(&made->random)}};
    made->last_mail = identifier_number(&made->random) >> 1;
    if (has_store(made)) /* so that hosts seldom want the same item */
        made->next_port_set = (size_t)(identifier_number(&made->random) % MOST_PORT_SETS);
    *host = made;
    return MCPTT_OK;
}

void mcptt_host_free(mcptt_host *host)
{
    if (!host)
        return;
    while (host->first_batch) {
        struct batch *batch = host->first_batch;
        host->first_batch = batch->next;
        batch_free(batch);
    }
    cache_clear(&host->cache);
    mcptt_reader_free(host->own_reader);
    release(&host->allocator, host->agenda.heap);
    release(&host->allocator, host->mail.numbers);
    release(&host->allocator, host);
}

const mcptt_session *mcptt_host_session_after(const mcptt_host *host, const mcptt_session *previous)
{
    const struct item *item = host ? host->cache.oldest : NULL;
    if (item && previous) {
        char name[sizeof "s:0123456789abcdef"];
        (void)snprintf(name, sizeof name, "%c:%016" PRIx64, ITEM_SESSION, id_of_session(previous));
        item = cache_look_up(&host->cache, slice_of(name));
        item = item ? item->newer : NULL;
    }
    while (item && !item->session)
        item = item->newer;
    return item ? item->session : NULL;
}

size_t mcptt_host_count(const mcptt_host *host, mcptt_holding what)
{
    size_t count = 0;
    for (const struct item *item = host ? host->cache.oldest : NULL; item; item = item->newer)
        count += what == MCPTT_HOLDING_KEYS ? item->name[0] == ITEM_KEY
                                            : what == MCPTT_HOLDING_WAITS && item->place &&
                                                  !item->lapses && item->name[0] != ITEM_TIDY;
    return count;
}
