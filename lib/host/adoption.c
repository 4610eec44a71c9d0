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
    carry_out(batch, &context, about);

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
