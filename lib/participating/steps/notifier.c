#include "participating/steps/notifier.h"

#include "base/words.h"
#include "participating/records/affiliation.h"
#include "participating/records/binding.h"
#include "participating/records/leg.h"
#include "procedure/subscription.h"

static void put_client(struct step *step, struct buffer *tuples, slice id, slice client,
                       bool of_aliases)
{
    put_tuple_start(tuples, id);
    EACH_RECORD (affiliation, affiliation, step->store, &affiliation_type) {
        mcptt_affiliation_status status = affiliation->is_alias == of_aliases
                                              ? status_of(affiliation, client)
                                              : MCPTT_AFFILIATION_NONE;
        if (status)
            put_pidf_item(tuples, (struct pidf_item){of_aliases ? PIDF_ALIASES : PIDF_GROUPS,
                                                     affiliation->target, status});
    }
    put_tuple_end(tuples, false);
}

/* Clients without a group are included, so that a dispatcher can affiliate them. */
static slice known_clients(struct step *step)
{
    slice clients = NO_TEXT;
    EACH_RECORD (binding, binding, step->store, &binding_type)
        words_add(step->arena, &clients, binding->client_id);
    EACH_RECORD (affiliation, affiliation, step->store, &affiliation_type)
        EACH_WORD (client, affiliation->is_alias ? NO_TEXT
                                                 : join(step->arena, affiliation->active,
                                                        affiliation->pending, affiliation->ending))
            words_add(step->arena, &clients, client);
    return clients;
}

/* 9A.3.1.2 wants a client ID as the id of the tuple, although aliases belong to the user. */
static slice any_client(struct step *step)
{
    const struct binding *binding = record_first(step->store, &binding_type);
    if (binding)
        return binding->client_id;
    const struct publication *publication = record_first(step->store, &publication_type);
    return publication ? publication->client_id : step->user_id;
}

/* 9.2.2.2.5 step 3 and 9A.2.2.2.5 step 2. */
static slice affiliations_for(struct step *step, const struct leg *leg, slice p_id)
{
    bool of_aliases = watches_aliases(leg);
    slice filter = served(leg)->group;
    struct buffer tuples = buffer_new(step->arena, 512);
    if (of_aliases)
        put_client(step, &tuples, slice_or(filter, any_client(step)), WHOLE_USER, true);
    EACH_WORD (client, of_aliases ? NO_TEXT : slice_or(filter, known_clients(step)))
        put_client(step, &tuples, client, client, false);
    return pidf_write(step->arena, step->user_id, of_aliases, buffer_text(&tuples), p_id);
}

static slice all_settings(struct step *step)
{
    struct buffer entities = buffer_new(step->arena, 512);
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (binding->etag.size)
            put_client_settings(&entities,
                                (struct client_settings){binding->client_id,
                                                         (mcptt_answer_mode)binding->answer_mode,
                                                         binding->profile_index});
    return poc_settings_write(step->arena, buffer_text(&entities));
}

void notify_subscriber(struct step *step, struct leg *leg, slice state, slice p_id)
{
    struct outgoing notify;
    require(step, step->user_id.size, "context.user is required");
    begin_notify(&notify, step, leg, state);
    if (leg->package == PACKAGE_SETTINGS)
        add_body(&notify.draft, BODY_SETTINGS, all_settings(step));
    else
        add_body(&notify.draft, BODY_PIDF, affiliations_for(step, leg, p_id));
    send_message(&notify);
}

static void notify_all(struct step *step, bool of_aliases, enum event_package package, slice p_id)
{
    EACH_RECORD (leg, leg, step->store, &presence_leg)
        if (is_watcher(leg) && watches_aliases(leg) == of_aliases && leg->package == package)
            notify_subscriber(step, leg, active_state(step, leg), p_id);
}

void notify_subscribers(struct step *step, bool of_aliases, slice p_id)
{
    notify_all(step, of_aliases, PACKAGE_PRESENCE, p_id);
}

void notify_of_settings(struct step *step)
{
    notify_all(step, false, PACKAGE_SETTINGS, NO_TEXT);
}
