/* A log in which several processes write messages at once, a line at a time. While one's message is
 * not whole, the others' lines wait. */
#include <ctype.h>
#include <string.h>

#include "capture/pasted.h"

enum {
    MOST_WAITING = 65536,
    LONGEST_PREFIX = 100
};

/* Stands before each line that waits. */
struct place {
    size_t position, size;
};

/* The process ID in "kamailio[102]:" or " 3(102) ", or nothing. */
static mcptt_text writer_of(mcptt_text line)
{
    for (size_t at = 1; at < line.size && at < LONGEST_PREFIX; at++) {
        if (line.data[at] != '[' && line.data[at] != '(')
            continue;
        mcptt_text id = text_tail(line, at + 1);
        size_t digits = text_span(id, DIGITS);
        unsigned char before = (unsigned char)line.data[at - 1];
        if (digits &&
            (line.data[at] == '[' ? isalnum(before) && text_starts(text_tail(id, digits), "]:")
                                  : isdigit(before) && text_starts(text_tail(id, digits), ") ")))
            return text_head(id, digits);
    }
    return (mcptt_text){0};
}

static bool is_of_another(const struct pasted *pasted, mcptt_text line)
{
    mcptt_text own = writer_of(bytes_text(&pasted->margin));
    mcptt_text other = pasted->place != SEEKING && own.size ? writer_of(line) : (mcptt_text){0};
    return other.size && !text_same(own, other);
}

/* Takes the first line from `*at` on that may go now. False if there is none. */
static bool take_next(struct pasted *pasted, size_t *at)
{
    struct bytes *waiting = &pasted->waiting;
    for (struct place place; *at < waiting->size; *at += sizeof place + place.size) {
        memcpy(&place, waiting->data + *at, sizeof place);
        mcptt_text line = {waiting->data + *at + sizeof place, place.size};
        if (is_of_another(pasted, line))
            continue;
        /* The writer's next message comes after those that others have begun meanwhile. */
        if (*at && start_line_in(line) < line.size &&
            !text_has(bytes_text(&pasted->message), "message/sip")) {
            message_end(pasted);
            return true;
        }
        size_t position = pasted->source->position;
        pasted->source->position = place.position;
        line_take(pasted, line);
        pasted->source->position = position;
        waiting->size -= sizeof place + place.size;
        memmove(waiting->data + *at, line.data + line.size, waiting->size - *at);
        return true;
    }
    return false;
}

/* The lines before `at` are known to be others'. */
static void take_waiting(struct pasted *pasted, size_t at, bool is_end)
{
    while (pasted->waiting.size) {
        if (pasted->place == SEEKING)
            at = 0;
        if (take_next(pasted, &at))
            continue;
        if (!is_end && pasted->waiting.size < MOST_WAITING && !message_is_whole(pasted))
            return;
        message_end(pasted);
    }
}

void written_line_take(struct pasted *pasted, mcptt_text line)
{
    struct place place = {pasted->source->position, line.size};
    size_t before = pasted->waiting.size;
    if (!before && !is_of_another(pasted, line)) {
        line_take(pasted, line);
        return;
    }
    bytes_add(pasted->source, &pasted->waiting, (mcptt_text){(const char *)&place, sizeof place});
    bytes_add(pasted->source, &pasted->waiting, line);
    if (pasted->source->is_exhausted)
        pasted->waiting.size = 0;
    take_waiting(pasted, before, false);
}

void writers_end(struct pasted *pasted)
{
    take_waiting(pasted, 0, true);
    bytes_free(&pasted->waiting);
}
