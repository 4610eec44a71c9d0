#include "host/protection.h"

#include "base/role.h"
#include "host/sent.h"
#include "host/sessions.h"

static slice party_to(const mcptt_neighbour *neighbour, const char *name)
{
    if (!neighbour->send) {
        const mcptt_header *header = mcptt_message_header(neighbour->message, name);
        return header ? mcptt_header_uri(header->value) : NO_TEXT;
    }
    slice lines = neighbour->send->dialog_headers;
    for (mcptt_header header; mcptt_header_next(&lines, &header);)
        if (slice_equal(header.name, slice_of(name)))
            return mcptt_header_uri(header.value);
    return NO_TEXT;
}

/* The device is in From of the requests that it sends, and of their responses. */
static const char *device_at(struct batch *batch, const mcptt_neighbour *neighbour)
{
    const mcptt_message *message = neighbour->message;
    bool is_our_request =
        neighbour->send ? !neighbour->send->status : mcptt_message_status(message) != 0;
    bool is_in_from = is_our_request == (neighbour->role == MCPTT_ROLE_CLIENT) &&
                      !(message && strcmp(mcptt_message_method(message), "REGISTER") == 0);
    return spelt_by(batch, mcptt_identity_normalise,
                    arena_string(batch->arena, party_to(neighbour, is_in_from ? "From" : "To")));
}

static const mcptt_hop *find_hop(struct batch *batch, mcptt_neighbour neighbour)
{
    const mcptt_directory *directory = &batch->host->directory;
    if (!neighbour.has_csk || (neighbour.user && !*neighbour.user))
        neighbour.user = NULL;
    neighbour.public_id = neighbour.has_csk ? device_at(batch, &neighbour) : NULL;
    return directory->find_hop(directory->user, &neighbour);
}

static bool hop_has_csk(mcptt_role role, mcptt_sender peer, const char *method)
{
    return role == MCPTT_ROLE_CLIENT || peer == MCPTT_SENDER_CLIENT ||
           strcmp(method, "REGISTER") == 0;
}

/* Within a dialog only the session knows. Deciding changes nothing, so it is asked that way. */
static mcptt_sender presumed_sender(struct batch *batch, const struct job *job)
{
    if (job->role != MCPTT_ROLE_PARTICIPATING)
        return MCPTT_SENDER_SERVER;
    if (job->route.by != MCPTT_ROUTE_BY_KEY || !job->touch)
        return job->route.by == MCPTT_ROUTE_BY_MCPTT_ID ? MCPTT_SENDER_SERVER : MCPTT_SENDER_CLIENT;
    mcptt_config config;
    mcptt_context context = shared_context(batch, &config);
    add_user_and_group(batch, job, session_now(batch, job->touch), &context);
    mcptt_event event = job->event;
    event.size = sizeof event;
    mcptt_decision *decision = NULL;
    mcptt_error error;
    batch_need(batch,
               mcptt_decide(session_now(batch, job->touch), &context, &event, &decision, &error),
               &error);
    mcptt_sender sender = decision->sender;
    mcptt_decision_free(decision);
    return sender;
}

static const char *user_of_job(struct batch *batch, const struct job *job)
{
    bool has_user =
        job->touch && (job->role == MCPTT_ROLE_PARTICIPATING || acts_as_client(job->role));
    return has_user ? arena_string(batch->arena,
                                   slice_of(mcptt_session_owner(job->touch->item->session)))
                    : NULL;
}

static const mcptt_message *with_bodies_read(struct batch *batch, const mcptt_message *received)
{
    mcptt_filtered same = {.size = sizeof same};
    while (mcptt_message_part_at(received, same.part_count))
        same.part_count++;
    mcptt_part *parts = arena_take(batch->arena, same.part_count * sizeof *parts);
    for (size_t i = 0; i < same.part_count; i++)
        parts[i] = *mcptt_message_part_at(received, i);
    same.parts = parts;
    void **slot = batch_slot(batch, &batch->messages);
    mcptt_message *read = NULL;
    mcptt_error error;
    batch_need(batch,
               mcptt_message_with_parts(received, &same, &batch->host->read_options, &read, &error),
               &error);
    return *slot = read;
}

/* The job as it is once its message has come over that hop, which may be NULL. */
static struct job after_hop(struct batch *batch, struct job job, const mcptt_hop *hop)
{
    const mcptt_host *host = batch->host;
    if (hop) {
        void **slot = batch_slot(batch, &batch->messages);
        mcptt_message *plain = NULL;
        mcptt_error error;
        batch_need(
            batch,
            host->filter.unprotect(hop, job.event.message, &host->read_options, &plain, &error),
            &error);
        job.event.message = *slot = plain;
    } else if (job.has_unread_bodies) {
        job.event.message = with_bodies_read(batch, job.event.message);
    }
    locate(batch, &job);
    return job;
}

void unprotect_job(struct batch *batch, struct job *job)
{
    const mcptt_message *received = job->event.message;
    const char *method = mcptt_message_method(received);
    mcptt_role role = job->role ? job->role : batch->host->role;
    if (!mcptt_message_part_at(received, 0) && strcmp(method, "REFER") != 0) {
        *job = after_hop(batch, *job, NULL);
        return;
    }
    mcptt_neighbour from = {hop_has_csk(role, job->sender, method), role, .message = received,
                            .source = job->source};
    if (from.has_csk || !job->sender) {
        struct job outwardly = *job;
        locate(batch, &outwardly);
        if (outwardly.touch) /* the plain message may lead elsewhere */
            outwardly.touch->is_transient = true;
        from.role = outwardly.role;
        from.user = user_of_job(batch, &outwardly);
        from.has_csk =
            from.has_csk || hop_has_csk(from.role, presumed_sender(batch, &outwardly), method);
    }
    struct job plain = after_hop(batch, *job, find_hop(batch, from));
    /* One user's key must not vouch for another's token, and nor must a plain hop. */
    const char *user = from.has_csk ? user_of_job(batch, &plain) : NULL;
    if (user && !slice_equal(slice_of(user), slice_of(from.user))) {
        from.user = user;
        plain = after_hop(batch, *job, find_hop(batch, from));
    }
    *job = plain;
}

static const mcptt_send *protected_send(struct batch *batch, const mcptt_hop *hop,
                                        const mcptt_send *send)
{
    mcptt_host *host = batch->host;
    uint8_t random[16];
    draw_random(&host->iv_random, random);
    void **slot = batch_slot(batch, &batch->protected_sends);
    mcptt_protected *made = NULL;
    mcptt_error error;
    batch_need(batch, host->filter.protect(hop, send, random, &host->allocator, &made, &error),
               &error);
    *slot = made;
    if (made->omitted_parts) {
        error_set(
            &error, MCPTT_ERROR_SYNTAX,
            "a %s goes without a body that cannot be encrypted, since it is not well-formed XML",
            send->method);
        add_failure(batch, &error);
    }
    return made->send;
}

void protect_sends(struct batch *batch, const mcptt_config *config, const mcptt_output *about,
                   mcptt_decision *decision)
{
    const mcptt_action **actions =
        arena_take(batch->arena, decision->action_count * sizeof(const mcptt_action *));
    for (size_t i = 0; i < decision->action_count; i++) {
        const mcptt_send *send = (actions[i] = decision->actions[i])->send;
        if (!send || !send->body.size || is_for_own_role(batch, config, send))
            continue;
        const mcptt_hop *hop = find_hop(
            batch, (mcptt_neighbour){hop_has_csk(about->role, send->receiver, send->method),
                                     about->role, about->owner, .send = send});
        if (!hop)
            continue;
        mcptt_action *action = arena_take(batch->arena, sizeof *action);
        *action = *actions[i];
        action->send = protected_send(batch, hop, send);
        actions[i] = action;
    }
    decision->actions = actions;
}
