/* Undoes what tools do to whole messages: escapes, and ngrep's dots. */
#include <string.h>

#include "capture/pasted.h"

#define ADDRESS_CHARACTERS "0123456789abcdefABCDEF.:[]"
#define HARD_SPACE "\xc2\xa0"

static struct capture_end end_named(mcptt_text name)
{
    struct capture_end end;
    snprintf(end.name, sizeof end.name, "%.*s", TEXT_ARGS(name));
    return end;
}

static struct capture_end address_at(mcptt_text text)
{
    mcptt_text address = text_head(text, text_span(text, ADDRESS_CHARACTERS));
    address.size -= text_ends(address, ":");
    bool is_address = address.size > 4 && (text_has(address, ".") || text_has(address, ":"));
    return end_named(text_head(address, is_address ? address.size : 0));
}

struct capture_end address_after(mcptt_text line, const char *label)
{
    return address_at(text_tail(line, text_find(line, label) + strlen(label)));
}

static void add_port(struct capture_end *end, mcptt_text line, const char *label)
{
    mcptt_text port = text_tail(line, text_find(line, label) + strlen(label));
    struct capture_end address = *end;
    if (*address.name)
        snprintf(end->name, sizeof end->name,
                 strchr(address.name, ':') ? "[%.46s]:%.*s" : "%.46s:%.*s", address.name,
                 TEXT_ARGS(text_head(text_head(port, 5), text_span(port, DIGITS))));
}

static bool takes_arrow(struct pasted *pasted, mcptt_text line, const char *arrow)
{
    size_t start = text_find(line, arrow);
    if (start == line.size)
        return false;
    while (start && line.data[start - 1] != ' ')
        start--;
    struct capture_end from = address_at(text_tail(line, start));
    struct capture_end to = address_after(line, arrow);
    if (!*from.name || !*to.name)
        return false;
    pasted->from = from;
    pasted->to = to;
    return true;
}

/* "Received SIP request (1480 bytes) from UDP:192.0.2.1:5060", and the like of other servers. */
static bool takes_peer(struct pasted *pasted, mcptt_text line)
{
    bool is_received = text_has(line, " from ");
    mcptt_text rest = text_tail(line, text_find(line, is_received ? " from " : " to ") + 1);
    text_cut(&rest, " ");
    rest = text_tail(rest, text_span(rest, "["));
    if (text_span(rest, "UDPTCLSudptcls") == strlen("UDP"))
        rest = text_tail(rest, strlen("UDP") + text_span(text_tail(rest, strlen("UDP")), " :/"));
    struct capture_end peer = address_at(rest);
    if (!*peer.name)
        return false;
    size_t last = strlen(peer.name) - 1;
    if (peer.name[last] == ']' && peer.name[0] != '[')
        peer.name[last] = '\0';
    pasted->from = is_received ? peer : end_named(text_from("this host"));
    pasted->to = is_received ? end_named(text_from("this host")) : peer;
    return true;
}

bool ends_take(struct pasted *pasted, mcptt_text line)
{
    bool is_sent = text_has(line, "P message sent");
    if (is_sent || text_has(line, "P message received")) {
        pasted->from = end_named(text_from(is_sent ? "SIPp" : "peer"));
        pasted->to = end_named(text_from(is_sent ? "peer" : "SIPp"));
    } else if (text_starts(line, "Internet Protocol")) {
        pasted->from = address_after(line, "Src: ");
        pasted->to = address_after(line, "Dst: ");
    } else if (text_has(line, "Protocol, Src Port: ")) {
        add_port(&pasted->from, line, "Src Port: ");
        add_port(&pasted->to, line, "Dst Port: ");
    } else {
        return takes_arrow(pasted, line, " -> ") || takes_arrow(pasted, line, " > ") ||
               (text_has(line, " bytes") && takes_peer(pasted, line));
    }
    return true;
}

/* A whole message on one line of a log, or in a JSON string. */
static bool takes_escaped(struct pasted *pasted, mcptt_text line)
{
    static const char *const escapes[][2] = {
        {"\\\\", "\x01"}, {"\\r", "\r"},    {"\\n", "\n"},    {"\\t", "\t"},    {"\\\"", "\""},
        {"\\/", "/"},     {"\\u003c", "<"}, {"\\u003e", ">"}, {"\\u0026", "&"}, {"#015", "\r"},
        {"#012", "\n"},   {"#011", "\t"},   {"^M", "\r"},     {"\x01", "\\"}};
    if (!text_has(line, "/2.0") || !(text_has(line, "\\nCSeq") || text_has(line, "#012CSeq")))
        return false;
    struct bytes lines = {0};
    bytes_add(pasted->source, &lines, text_trim_end(line));
    for (size_t i = 0; i < COUNT_OF(escapes); i++)
        bytes_replace(&lines, escapes[i][0], escapes[i][1]);
    message_end(pasted);
    lines_take(pasted, bytes_text(&lines));
    message_end(pasted);
    bytes_free(&lines);
    return true;
}

/* Without -W byline, ngrep prints a packet as one wrapped text, with a dot for each CR and LF. */
static void take_dotted(struct pasted *pasted)
{
    struct bytes *held = &pasted->held;
    bytes_replace(held, ">.<", ">\n<");
    bytes_replace(held, ">. ", ">\n ");
    bytes_replace(held, "..", "\r\n");
    bytes_replace(held, "\r\n.", ".\r\n");
    bytes_replace(held, ">.\r\n", ">\n\r\n");
    lines_take(pasted, bytes_text(held));
    if (pasted->place != SEEKING)
        source_remark(pasted->source, pasted->found.position,
                      "its line ends are guessed from dots; ngrep -W byline shows them");
    message_end(pasted);
}

static void release_held(struct pasted *pasted)
{
    if (pasted->held.size)
        take_dotted(pasted);
    pasted->held.size = 0;
}

static bool takes_ngrep(struct pasted *pasted, mcptt_text line)
{
    bool is_in_segment = pasted->followed.sender && pasted->followed.sender->sent.size;
    if (pasted->tool == NGREP && pasted->place == SEEKING && !is_in_segment &&
        text_starts(line, "  ") && pasted->held.size < LARGEST_MESSAGE) {
        size_t size = text_find(line, text_has(line, "\r") ? "\r" : "\n");
        bytes_add(pasted->source, &pasted->held, text_tail(text_head(line, size), 2));
        pasted->followed.sender = NULL;
        return true;
    }
    release_held(pasted);
    bool is_heading =
        (text_starts(line, "U ") || text_starts(line, "T ")) && ends_take(pasted, line);
    if (!is_heading && pasted->followed.sender)
        segment_line_take(pasted, line);
    if (!is_heading)
        return pasted->followed.sender != NULL;
    segment_end(pasted);
    message_end(pasted);
    ends_take(pasted, line); /* which the end of the last segment has overwritten */
    pasted->tool = NGREP;
    if (text_starts(line, "T "))
        segment_start(pasted);
    return true;
}

void rendered_line_take(struct pasted *pasted, mcptt_text line)
{
    struct bytes plain = {0};
    pasted->has_hard_spaces |= text_has(line, HARD_SPACE "SIP/2.0") ||
                               text_has(line, "SIP/2.0" HARD_SPACE) ||
                               text_starts(line, HARD_SPACE) || text_has(line, "Via:" HARD_SPACE);
    if (pasted->has_hard_spaces) {
        bytes_add(pasted->source, &plain, line);
        bytes_replace(&plain, HARD_SPACE, " ");
        line = bytes_text(&plain);
    }
    if (text_starts(line, "Follow: ")) {
        renderings_end(pasted);
        message_end(pasted);
        pasted->tool = text_starts(line, "Follow: udp") ? FOLLOW_UDP : FOLLOW_TCP;
    }
    if (pasted->tool == FOLLOW_UDP || pasted->tool == FOLLOW_TCP)
        followed_line_take(pasted, line);
    else if (!takes_ngrep(pasted, line) && !takes_escaped(pasted, line))
        written_line_take(pasted, line);
    bytes_free(&plain);
}

void renderings_end(struct pasted *pasted)
{
    release_held(pasted);
    bytes_free(&pasted->held);
    followed_end(pasted);
    writers_end(pasted);
}
