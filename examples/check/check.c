/* Sorts the messages into calls, and shows the rules each message in its place. A call is
 * kept while it has a dialog or an unanswered INVITE, and then for a while, for late messages. */
#include <stdlib.h>
#include <string.h>

#include "check/rules.h"

enum {
    MOST_CLOSED = 4096,
    LONGEST_ID = 256
};

static bool was_seen(struct call *call, const struct captured *captured)
{
    uint64_t hash = hash_add(hash_add(HASH_START, captured->bytes), text_from(captured->to.name));
    if (is_among(hash, call->recent, RECENT_MESSAGES))
        return true;
    call->recent[call->message_count++ % RECENT_MESSAGES] = hash;
    return false;
}

static void forget_oldest(const struct check *check, struct map *calls)
{
    struct call *call = map_first(calls);
    call_end(check, call);
    map_remove(calls, call->id);
    free(call);
}

static struct call *call_of(struct check *check, const mcptt_message *message)
{
    char id[LONGEST_ID];
    snprintf(id, sizeof id, "%.*s", TEXT_ARGS(value_in(message, "Call-ID")));
    struct call *call = map_get(&check->open, id);
    if (call || (call = map_get(&check->closed, id)))
        return call;
    call = calloc(1, sizeof *call + strlen(id) + 1);
    if (call && map_put(&check->closed, id, call)) {
        memcpy(call->id, id, strlen(id) + 1);
        return call;
    }
    free(call);
    return NULL;
}

static bool file_call(struct check *check, struct call *call)
{
    bool goes_on = call_is_open(call);
    if (!map_put(goes_on ? &check->open : &check->closed, call->id, call))
        return false;
    map_remove(goes_on ? &check->closed : &check->open, call->id);
    if (map_size(&check->closed) > MOST_CLOSED)
        forget_oldest(check, &check->closed);
    return true;
}

/* A handset may have the tags in the Contact of its other calls too. */
static bool shows_mcptt(const mcptt_message *message)
{
    return mcptt_message_info_at(message, 0) || floor_control_of(message) ||
           has_tag(message, "Accept-Contact", "+g.3gpp.mcptt");
}

/* True if it keeps the message. What cannot be read whole would seem to lack much. */
static bool judge(struct subject *subject, mcptt_message *message)
{
    subject->call->is_mcptt = subject->call->is_mcptt || shows_mcptt(message);
    subject_place(subject);
    rules_apply(ANY_MESSAGE, subject);
    bool is_judged = subject->call->is_mcptt && !mcptt_message_defect(message);
    if (is_judged)
        rules_apply(MCPTT_MESSAGE, subject);
    if (is_judged && !lacks_body(subject))
        rules_apply(MCPTT_BODY, subject);
    return subject_follow(subject, message);
}

bool check_take(struct check *check, const struct captured *captured, mcptt_message *message,
                const char *unreadable, bool *is_repeat)
{
    struct call *call = message ? call_of(check, message) : NULL;
    struct subject subject = {check, captured, message, unreadable, .call = call};
    *is_repeat = call && was_seen(call, captured);
    if (!message) {
        rules_apply(ANY_MESSAGE, &subject);
        return true;
    }
    if (!call || *is_repeat || !judge(&subject, message))
        mcptt_message_free(message);
    return call && file_call(check, call);
}

void check_end(struct check *check)
{
    while (map_size(&check->closed))
        forget_oldest(check, &check->closed);
    while (map_size(&check->open))
        forget_oldest(check, &check->open);
    map_clear(&check->closed);
    map_clear(&check->open);
}
