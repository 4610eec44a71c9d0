/* Holds what a host would, and checks it against the session. */
#include "support/party.h"
#include "support/runner.h"

/* The link to the entry with that id, or with that name if the id is 0. */
static struct held **find(struct held **list, uint64_t id, const char *name)
{
    while (*list && (id ? (*list)->id != id : strcmp((*list)->name, name) != 0))
        list = &(*list)->next;
    return list;
}

static void take(struct held **list, struct held entry)
{
    if (*find(list, entry.id, entry.name))
        FAIL("%s %llu is held already", entry.name, (unsigned long long)entry.id);
    entry.next = *list;
    *list = memcpy(zeroed(sizeof entry), &entry, sizeof entry);
}

static bool forget(struct held **list, uint64_t id, const char *name)
{
    struct held **link = find(list, id, name);
    if (!*link)
        return false;
    *link = (*link)->next;
    return true;
}

static void give_back(struct held **list, uint64_t id, const char *name)
{
    if (!forget(list, id, name))
        FAIL("%s %llu is not held", name, (unsigned long long)id);
}

static size_t count(const struct held *list)
{
    size_t entries = 0;
    for (; list; list = list->next)
        entries++;
    return entries;
}

#define PIECE(text) (int)(text).size, (text).data

static const char *pieces_of(const mcptt_send *response)
{
    return text("%u %u %d|%.*s|%.*s|%.*s|%.*s|%.*s|%.*s|%.*s", response->status, response->cseq,
                response->in_dialog, PIECE(response->wire), PIECE(response->start_line),
                PIECE(response->phrase), PIECE(response->dialog_headers), PIECE(response->headers),
                PIECE(response->content_type), PIECE(response->body));
}

static void enter_action(struct party *party, const mcptt_action *action)
{
    const mcptt_timer *timer = action->timer;
    const mcptt_media *media = action->media;
    uint16_t port = media && party->context.port_count && party->context.media_address
                        ? media->local_speech_port
                        : 0;
    if (timer && timer->start)
        take(&party->timers,
             (struct held){NULL, timer->name, timer->id, party->context.now_ms + timer->duration_ms,
                           action->leg});
    else if (timer)
        give_back(&party->timers, timer->id, timer->name);
    else if (port && media->op == MCPTT_MEDIA_RESERVE)
        take(&party->ports, (struct held){NULL, "port", port, 0, action->leg});
    else if (port && media->op == MCPTT_MEDIA_RELEASE)
        give_back(&party->ports, port, "port");
    else if (action->send && action->send->repeat)
        take(&party->repeats,
             (struct held){NULL, pieces_of(action->send), action->send->id, 0, action->leg});
    else if (action->stop_repeating)
        give_back(&party->repeats, action->stop_repeating, "repeat");
}

static void compare_with_session(struct party *party)
{
    mcptt_decision *resumed = NULL;
    assert_int_equal(mcptt_session_resume(party->session, party->context.now_ms, &resumed, NULL),
                     MCPTT_OK);
    bool same_keys = resumed->bind_count == count(party->keys);
    for (size_t i = 0; i < resumed->bind_count; i++)
        same_keys = same_keys && *find(&party->keys, 0, resumed->bind[i]);
    size_t timers = 0;
    size_t repeats = 0;
    bool same_repeats = true;
    for (size_t i = 0; i < resumed->action_count; i++) {
        const mcptt_send *send = resumed->actions[i]->send;
        const struct held *repeat = send ? *find(&party->repeats, send->id, "") : NULL;
        timers += resumed->actions[i]->timer != NULL;
        repeats += send != NULL;
        same_repeats =
            same_repeats && (!send || (repeat && strcmp(repeat->name, pieces_of(send)) == 0));
    }
    mcptt_decision_free(resumed);
    if (!same_repeats || repeats != count(party->repeats))
        FAIL("a host that took over would repeat other responses");
    if (!same_keys)
        FAIL("the keys bound are not the session's");
    if (timers != count(party->timers))
        FAIL("%zu timers run, but the session has %zu", count(party->timers), timers);
}

void keep_books(struct party *party, const mcptt_event *event)
{
    const mcptt_decision *decision = party->decision;
    if (event->timer_id)
        forget(&party->timers, event->timer_id, "");
    for (size_t i = 0; i < decision->action_count; i++)
        enter_action(party, decision->actions[i]);
    if (event->send_id && event->type != MCPTT_EVENT_MESSAGE)
        forget(&party->repeats, event->send_id, "");
    for (size_t i = 0; i < decision->unbind_count; i++)
        give_back(&party->keys, 0, decision->unbind[i]);
    for (size_t i = 0; i < decision->bind_count; i++)
        take(&party->keys, (struct held){.name = decision->bind[i]});
    compare_with_session(party);
}
