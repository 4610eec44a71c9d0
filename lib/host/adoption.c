#include "host/adoption.h"

#include "host/mail.h"
#include "host/protection.h"
#include "host/sessions.h"
#include "host/step.h"
#include "host/transaction.h"

static mcptt_decision *resume(struct batch *batch, const mcptt_session *session)
{
    void **slot = batch_slot(batch, &batch->decisions);
    mcptt_decision *resumed = NULL;
    mcptt_error error;
    batch_need(batch, mcptt_session_resume(session, batch->now_ms, &resumed, &error), &error);
    return *slot = resumed;
}

/* Of two sessions that keep the state of one pair of users, the one with a call has the later word.
 * Otherwise an emergency is the safer state to go on with. */
static unsigned rank_of_keeper(struct batch *batch, const mcptt_session *session)
{
    mcptt_group_state state = {.size = sizeof state};
    mcptt_error error;
    batch_need(batch, mcptt_session_group_state(session, &state, &error), &error);
    return state.pair ? 1U + (state.session_identity ? 2U : 0U) + state.emergency : 0;
}

/* A session may have been saved before it heard that it had lost its pair's key. Returns the
 * session that is to keep `key`, and tells the other. */
static uint64_t choose_keeper(struct batch *batch, const mcptt_session *loaded, const char *key)
{
    uint64_t own = id_of_session(loaded);
    uint64_t other = last_word(batch_read(batch, key_name(batch, key), LIKELY_ABSENT)->write.bytes);
    const mcptt_session *rival =
        other && other != own ? session_read(batch, other, CHANGES_OFTEN)->item->session : NULL;
    if (!rival)
        return own;
    bool wins = rank_of_keeper(batch, loaded) > rank_of_keeper(batch, rival);
    mail_post(batch,
              (struct mail){MCPTT_EVENT_IDENTITY_LOST, wins ? other : own, .text = slice_of(key)});
    return wins ? own : other;
}

/* The pair's key among those that a controlling function's session binds; or NULL. */
static const char *pair_key_in(const mcptt_output *about)
{
    for (size_t i = 0; about->role == MCPTT_ROLE_CONTROLLING && i < about->decision->bind_count;
         i++)
        if (key_can_pass(about->role, about->decision->bind[i]))
            return about->decision->bind[i];
    return NULL;
}

void adopt(struct batch *batch, slice saved)
{
    size_t place = batch->strangers.count;
    void **slot = batch_slot(batch, &batch->strangers);
    mcptt_session *loaded = NULL;
    mcptt_error error;
    batch_need(batch,
               mcptt_session_load(saved.data, saved.size, &batch->host->allocator, &loaded, &error),
               &error);
    *slot = loaded;
    uint64_t id = id_of_session(loaded);
    struct touch *touch = session_read(batch, id, CHANGES_OFTEN);
    const mcptt_session *held = touch->item->session;
    if (held && mcptt_session_count(held, MCPTT_COUNT_RECORDS) &&
        mcptt_session_version(held) != mcptt_session_version(loaded))
        arena_fail(batch->arena, MCPTT_ERROR_ARGUMENT, "the host holds another state of %s",
                   mcptt_session_owner(loaded));
    mcptt_decision *resumed = resume(batch, loaded);
    mcptt_config config;
    mcptt_context context = shared_context(batch, &config);
    mcptt_output about = {.role = mcptt_session_role(loaded),
                          .session = id,
                          .owner =
                              arena_copy(batch->arena, slice_of(mcptt_session_owner(loaded))).data,
                          .decision = resumed};
    if (has_filter(batch->host))
        protect_sends(batch, &config, &about, resumed);
    const char *pair_key = pair_key_in(&about);
    uint64_t keeper = pair_key ? choose_keeper(batch, loaded, pair_key) : 0;
    carry_out(batch, &context, about);
    if (keeper)
        touch_put(batch_touch(batch, key_name(batch, pair_key)), word_text(batch->arena, keeper), 0,
                  0);

    struct buffer awaited = buffer_new(batch->arena, 64);
    for (size_t i = 0; i < resumed->action_count; i++)
        if (resumed->actions[i]->awaited && !caller_does(batch->host, MCPTT_OWN_TRANSACTIONS))
            put(&awaited, word_text(batch->arena, resumed->actions[i]->awaited));
    if (awaited.size)
        touch_put(batch_touch(batch, item_name(batch, ITEM_ADOPTED, id, NO_TEXT)),
                  buffer_text(&awaited), batch->now_ms + TRANSACTION_MS, 0);
    batch->strangers.items[place] = NULL;
    session_replace(batch, touch, loaded);
}

bool is_awaited_since_adoption(struct batch *batch, struct job job)
{
    locate(batch, &job);
    uint64_t id = job.touch ? id_of_session(job.touch->item->session) : 0;
    return id && batch_read(batch, item_name(batch, ITEM_ADOPTED, id, NO_TEXT), LIKELY_ABSENT)
                     ->write.bytes.size;
}

void end_adoption(struct batch *batch, struct touch *waits, uint64_t session)
{
    slice earlier = waits->write.bytes;
    const mcptt_session *held = session_read(batch, session, CHANGES_OFTEN)->item->session;
    const mcptt_decision *resumed = held ? resume(batch, held) : NULL;
    touch_remove(waits);
    for (size_t i = 0; resumed && i < resumed->action_count; i++) {
        uint64_t awaited = resumed->actions[i]->awaited;
        for (size_t end = VERSION_SIZE; awaited && end <= earlier.size; end += VERSION_SIZE)
            if (last_word((slice){earlier.data, end}) == awaited)
                mail_post(batch, (struct mail){MCPTT_EVENT_TIMEOUT, session, awaited});
    }
}
