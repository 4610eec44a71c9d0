/* A stream as "tshark -z follow" prints it: each packet after a line with its size, which a tab
 * marks as the second node's, and with a line end added. A TCP segment may end anywhere, and the
 * other node may speak before the rest comes. So it is with ngrep. */
#include <string.h>

#include "capture/pasted.h"

static void pass_on(struct pasted *pasted, struct node *node, size_t size)
{
    struct node *nodes = pasted->followed.nodes;
    size_t position = pasted->source->position;
    pasted->source->position = node->position;
    for (mcptt_text rest = text_head(bytes_text(&node->sent), size); rest.size;) {
        pasted->from = node->end;
        pasted->to = nodes[node == nodes].end;
        line_take(pasted, text_next_line(&rest));
        pasted->source->position++;
    }
    message_end(pasted);
    bytes_drop_front(&node->sent, size);
    pasted->source->position = node->position = position;
}

/* Each line end is taken for two bytes, since an editor may have dropped the CRs. */
static size_t size_as_sent(mcptt_text text)
{
    size_t size = text.size;
    while (text.size) {
        mcptt_text line = text_next_line(&text);
        size += text_ends(line, "\n") && !text_ends(line, "\r\n");
    }
    return size;
}

/* Of the messages at the front that have all come. */
static size_t size_of_whole(mcptt_text sent)
{
    for (mcptt_text rest = sent;;) {
        rest = text_tail(rest, text_span(rest, "\r\n"));
        size_t headers = size_of_headers(rest);
        size_t length = 0;
        declared_length(text_head(rest, headers), &length);
        size_t body = size_without_returns(text_tail(rest, headers), length);
        if (!headers || body == SIZE_MAX)
            return sent.size - rest.size;
        rest = text_tail(rest, headers + body);
    }
}

static void end_packet(struct pasted *pasted)
{
    struct node *node = pasted->followed.sender;
    if (!node)
        return;
    node->sent.size -= text_ends(bytes_text(&node->sent), "\n");
    bool may_go_on = pasted->tool != FOLLOW_UDP && node->sent.size < LARGEST_MESSAGE;
    pass_on(pasted, node, may_go_on ? size_of_whole(bytes_text(&node->sent)) : node->sent.size);
    pasted->followed.sender = NULL;
}

static bool is_size(mcptt_text line, uint32_t *size)
{
    mcptt_text digits = text_trim(line);
    return digits.size <= 6 && text_number(digits, size);
}

static void start_packet(struct pasted *pasted, bool is_of_second)
{
    struct node *sender = pasted->followed.sender = &pasted->followed.nodes[is_of_second];
    if (!sender->sent.size)
        sender->position = pasted->source->position + 1;
}

void followed_line_take(struct pasted *pasted, mcptt_text line)
{
    struct followed *followed = &pasted->followed;
    uint32_t announced = 0;
    if (!followed->owed && is_size(line, &announced)) {
        end_packet(pasted);
        followed->owed = announced;
        start_packet(pasted, text_starts(line, "\t"));
        return;
    }
    if (!followed->owed && text_starts(line, "========"))
        end_packet(pasted);
    if (followed->sender) {
        size_t size = size_as_sent(line);
        followed->owed -= size < followed->owed ? size : followed->owed;
        bytes_add(pasted->source, &followed->sender->sent, line);
        if (followed->sender->sent.size > LARGEST_MESSAGE)
            end_packet(pasted);
        return;
    }
    if (text_starts(line, "Node 0: ") || text_starts(line, "Node 1: "))
        followed->nodes[text_starts(line, "Node 1")].end = address_after(line, ": ");
    line_take(pasted, line);
}

static bool is_named(const struct node *node, const struct capture_end *end)
{
    return !strcmp(node->end.name, end->name);
}

void segment_start(struct pasted *pasted)
{
    struct node *nodes = pasted->followed.nodes;
    struct capture_end from = pasted->from;
    struct capture_end to = pasted->to;
    bool is_second = is_named(&nodes[1], &from) && is_named(&nodes[0], &to);
    if (!is_second && !(is_named(&nodes[0], &from) && is_named(&nodes[1], &to))) {
        followed_end(pasted);
        nodes[0].end = from;
        nodes[1].end = to;
    }
    pasted->followed.last_line = 0;
    start_packet(pasted, is_second);
}

/* A dot at the end of a line is a CR, unless the next segment goes on with anything but LF. */
void segment_line_take(struct pasted *pasted, mcptt_text line)
{
    struct bytes *sent = &pasted->followed.sender->sent;
    if (text_ends(bytes_text(sent), "\r") && !text_starts(line, "\n"))
        sent->data[sent->size - 1] = '.';
    mcptt_text text = without_return(line, ".");
    size_t before = sent->size;
    bytes_add(pasted->source, sent, text);
    if (text.size < line.size)
        bytes_add(pasted->source, sent, text_from("\r\n"));
    bool is_between = text_span(line, "#\r\n") == line.size;
    pasted->followed.last_line = is_between ? sent->size - before : 0;
    if (sent->size > LARGEST_MESSAGE)
        end_packet(pasted);
}

/* The line before a heading is empty, or has a "#" for each packet. */
void segment_end(struct pasted *pasted)
{
    if (pasted->followed.sender)
        pasted->followed.sender->sent.size -= pasted->followed.last_line;
    end_packet(pasted);
}

void followed_end(struct pasted *pasted)
{
    end_packet(pasted);
    for (struct node *node = pasted->followed.nodes; node < pasted->followed.nodes + 2; node++) {
        if (node->sent.size)
            pass_on(pasted, node, node->sent.size);
        bytes_free(&node->sent);
    }
    pasted->followed = (struct followed){0};
}
