/* Finds messages among lines of text, and takes off what stands before each line. */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "capture/pasted.h"

static size_t lines_in(mcptt_text text)
{
    size_t count = 0;
    while (text.size)
        count += text_trim(text_next_line(&text)).size != 0;
    return count;
}

/* Only where the damage shows in a place where SIP or XML could not mean it. */
static void undo_typography(struct pasted *pasted, mcptt_text headers)
{
    static const char *const entities[][2] = {
        {"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&#39;", "'"}, {"&amp;", "&"}};
    struct bytes *message = &pasted->message;
    size_t size = message->size;
    bool is_html = text_has(headers, "&lt;sip:");
    for (size_t i = 0; is_html && i < COUNT_OF(entities); i++)
        bytes_replace(message, entities[i][0], entities[i][1]);
    if (text_has(bytes_text(message), "=“") || text_has(bytes_text(message), "=”")) {
        bytes_replace(message, "“", "\"");
        bytes_replace(message, "”", "\"");
    }
    if (size != message->size)
        source_remark(pasted->source, pasted->found.position,
                      "curly quotes or HTML escapes are read as what they stand for");
}

static mcptt_text gathered_headers(const struct pasted *pasted)
{
    mcptt_text text = bytes_text(&pasted->message);
    return size_of_headers(text) ? text_head(text, size_of_headers(text)) : text;
}

void message_end(struct pasted *pasted)
{
    mcptt_text headers = gathered_headers(pasted);
    mcptt_text rest = bytes_text(&pasted->message);
    size_t first = pasted->found.position;
    /* A start line with neither of these after it is a log's mention of a message. */
    if (header_in(headers, "Call-ID", "i").data || header_in(headers, "Via", "v").data) {
        undo_typography(pasted, headers);
        pasted->found.bytes = bytes_text(&pasted->message);
        rest = deliver_mended(pasted->source, pasted->found,
                              pasted->tree.place ? FROM_RENDERING : FROM_TEXT);
        for (size_t i = 0; i < pasted->message.size - rest.size; i++)
            first += pasted->message.data[i] == '\n';
    }
    source_skip(pasted->source, SKIPPED_LINES, first, lines_in(rest));
    pasted->message.size = 0;
    pasted->place = SEEKING;
    pasted->tree = (struct tree){0};
}

/* The size of what `line` has in the place of `margin`, in which numbers may differ. SIZE_MAX if it
 * has no such thing. */
static size_t size_of_margin(mcptt_text line, mcptt_text margin)
{
    size_t at = 0;
    while (margin.size) {
        size_t digits = text_span(margin, "0123456789");
        size_t found = digits ? text_span(text_tail(line, at), "0123456789")
                              : at < line.size && line.data[at] == margin.data[0];
        if (!found)
            return text_trim(margin).size ? SIZE_MAX : at;
        at += found;
        margin = text_tail(margin, digits ? digits : 1);
    }
    return at;
}

/* The first header shows whether the start line's margin is every line's. */
static void choose_margin(struct pasted *pasted, mcptt_text line)
{
    size_t size = size_of_margin(line, bytes_text(&pasted->margin));
    if (size != SIZE_MAX && is_header_line(text_tail(line, size)))
        return;
    size = text_span(line, " \t>|");
    if (!is_header_line(text_tail(line, size)))
        size = text_has(line, "Via:") ? text_find(line, "Via:") : 0;
    pasted->margin.size = 0;
    bytes_add(pasted->source, &pasted->margin, text_head(line, size));
}

static mcptt_text without_margin(const struct pasted *pasted, mcptt_text line)
{
    size_t size = size_of_margin(line, bytes_text(&pasted->margin));
    return size == SIZE_MAX ? line : text_tail(line, size);
}

/* What stands for CR after a start line: ngrep's dot, or what a pager or a logger shows. */
static const char *shown_return_of(const struct pasted *pasted, mcptt_text line)
{
    static const char *const marks[] = {"^M", "^M$", "\\r", "\\r\\n", "#015"};
    mcptt_text text = text_trim_end(line);
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (text_ends(text, marks[i]))
            return marks[i];
    return text_ends(text, pasted->tool == NGREP ? "." : " SIP/2.0.") ? "." : NULL;
}

static mcptt_text without_return(mcptt_text line, const char *shown)
{
    mcptt_text text = text_trim_end(line);
    return shown && text_ends(text, shown) ? text_head(text, text.size - strlen(shown)) : line;
}

static void add_line(struct pasted *pasted, mcptt_text line)
{
    mcptt_text text = without_return(line, pasted->shown_return);
    bool has_return = text.size < line.size || text_ends(line, "\r\n");
    if (pasted->is_padded)
        text = text_trim_end(text);
    bytes_add(pasted->source, &pasted->message, text);
    if (text.size < line.size)
        bytes_add(pasted->source, &pasted->message, text_from(has_return ? "\r\n" : "\n"));
}

static void start_message(struct pasted *pasted, mcptt_text line, size_t at,
                          const char *shown_return)
{
    message_end(pasted);
    pasted->found = (struct captured){
        .from = pasted->from, .to = pasted->to, .position = pasted->source->position};
    pasted->from = pasted->to = (struct capture_end){""};
    pasted->place = AFTER_START;
    pasted->is_double_spaced = pasted->expects_spacing = false;
    pasted->shown_return = shown_return;
    pasted->is_padded = false;
    pasted->embeds_until = pasted->margin.size = 0;
    mcptt_text margin = text_head(line, at);
    bytes_add(pasted->source, &pasted->margin, margin);
    if (text_ends(margin, "Request-Line: ") || text_ends(margin, "Status-Line: "))
        pasted->tree = (struct tree){TREE_START, text_span(line, " ")};
    add_line(pasted, text_tail(line, at));
}

static bool takes_start_line(struct pasted *pasted, mcptt_text line)
{
    const char *shown_return = shown_return_of(pasted, line);
    mcptt_text text = without_return(line, shown_return);
    size_t at = start_line_in(text);
    if (at == text.size)
        return false;
    /* A header or a body may quote one. */
    mcptt_text own = without_margin(pasted, line);
    size_t margin = line.size - own.size;
    if (pasted->place == IN_HEADERS && at > margin && !pasted->tree.place &&
        (is_header_line(own) || text_span(own, " \t")) && !text_starts(text_trim(own), "SIP/2.0"))
        return false;
    if (pasted->place == IN_BODY && pasted->message.size < pasted->embeds_until &&
        (text_has(bytes_text(&pasted->message), "message/sip") ||
         (at > margin && text_starts(text_trim(own), "<"))))
        return false;
    start_message(pasted, line, at, shown_return);
    return true;
}

static void end_headers(struct pasted *pasted)
{
    size_t length = 0;
    bool is_declared = declared_length(bytes_text(&pasted->message), &length);
    bool has_body = header_in(bytes_text(&pasted->message), "Content-Type", "c").size;
    pasted->embeds_until = !is_declared && has_body ? SIZE_MAX : pasted->message.size + length;
    pasted->place = IN_BODY;
}

static bool ends_with_space(mcptt_text line)
{
    mcptt_text end = text_tail(line, text_trim_end(line).size);
    return text_starts(end, " ") || text_starts(end, "\t");
}

/* A terminal fills every line, which the start line and the first header show. */
static void note_padding(struct pasted *pasted, mcptt_text first_header)
{
    mcptt_text start = bytes_text(&pasted->message);
    pasted->is_padded = ends_with_space(start) && ends_with_space(first_header);
    if (!pasted->is_padded)
        return;
    bool has_return = text_ends(start, "\r\n");
    pasted->message.size = text_trim_end(start).size;
    bytes_add(pasted->source, &pasted->message, text_from(has_return ? "\r\n" : "\n"));
}

static bool starts_body(mcptt_text line)
{
    return text_starts(line, "v=0") || text_starts(line, "--") || text_starts(line, "<?");
}

/* A log whose every line has a prefix, with the time in it, may have another writer's line among a
 * message's. That starts as the others do, but goes on otherwise or is no header. */
static bool is_foreign(const struct pasted *pasted, mcptt_text line)
{
    mcptt_text margin = bytes_text(&pasted->margin);
    mcptt_text own = without_margin(pasted, line);
    size_t time = 0;
    while (time < margin.size && !isdigit((unsigned char)margin.data[time]))
        time++;
    if (time == margin.size || size_of_margin(line, text_head(margin, time + 1)) == SIZE_MAX)
        return false;
    return own.size == line.size ||
           (pasted->place == IN_HEADERS &&
            text_trim(without_return(own, pasted->shown_return)).size && !is_header_line(own) &&
            !text_span(own, " \t") && !starts_body(own));
}

static void gather(struct pasted *pasted, mcptt_text line)
{
    if (pasted->place == AFTER_START && text_trim(without_margin(pasted, line)).size) {
        choose_margin(pasted, line);
        note_padding(pasted, line);
        pasted->place = IN_HEADERS;
    }
    line = without_margin(pasted, line);
    bool is_blank = !text_trim(without_return(line, pasted->shown_return)).size;
    pasted->is_double_spaced |= pasted->place == AFTER_START;
    if (is_blank && (pasted->expects_spacing || pasted->place == AFTER_START)) {
        pasted->expects_spacing = false;
        return;
    }
    pasted->expects_spacing = pasted->is_double_spaced;
    /* A specification leaves out the blank line, or an editor fills it with spaces. */
    if (pasted->place == IN_HEADERS && (is_blank || starts_body(line))) {
        bool has_returns = text_ends(bytes_text(&pasted->message), "\r\n");
        bytes_add(pasted->source, &pasted->message, text_from(has_returns ? "\r\n" : "\n"));
        end_headers(pasted);
        if (is_blank)
            return;
    }
    add_line(pasted, line);
    if (pasted->message.size > LARGEST_MESSAGE)
        message_end(pasted);
}

void line_take(struct pasted *pasted, mcptt_text line)
{
    if (tree_take(pasted, line) || takes_start_line(pasted, line))
        return;
    if (pasted->place != IN_HEADERS)
        ends_take(pasted, line);
    if (pasted->place != SEEKING && text_starts(text_trim(without_margin(pasted, line)), "```"))
        message_end(pasted);
    if (pasted->place == AFTER_START || (pasted->place != SEEKING && !is_foreign(pasted, line)))
        gather(pasted, line);
    else if (text_trim(line).size)
        source_skip(pasted->source, SKIPPED_LINES, pasted->source->position, 1);
}

void lines_take(struct pasted *pasted, mcptt_text lines)
{
    while (lines.size)
        line_take(pasted, text_next_line(&lines));
}

/* Takes the whole lines in `unread`, or at the end all of it. */
static void take_lines(struct pasted *pasted, struct bytes *unread, bool is_end)
{
    mcptt_text rest = bytes_text(unread);
    while (rest.size && (is_end || text_has(rest, "\n") || rest.size > LARGEST_MESSAGE)) {
        mcptt_text line = text_next_line(&rest);
        rendered_line_take(pasted, pasted->source->position++ ? line : text_without_mark(line));
    }
    bytes_drop_front(unread, unread->size - rest.size);
}

bool read_pasted(struct source *source, FILE *file, mcptt_text first, mcptt_error *error)
{
    enum {
        LARGEST_WHOLE = 128 << 20
    }; /* it may be a 3GPP document */
    struct pasted pasted = {source};
    struct bytes unread = {0};
    struct bytes whole = {0};
    size_t count_before = source->capture->count;
    char block[16384];
    for (mcptt_text text = first; text.size && !source->is_stopped;
         text = (mcptt_text){block, fread(block, 1, sizeof block, file)}) {
        if (source->capture->count == count_before && whole.size <= LARGEST_WHOLE)
            bytes_add(source, &whole, text);
        bytes_add(source, &unread, text);
        take_lines(&pasted, &unread, false);
    }
    bool ok = !ferror(file) || host_fail(error, "%s", strerror(errno));
    take_lines(&pasted, &unread, true);
    renderings_end(&pasted);
    message_end(&pasted);
    if (ok && source->capture->count == count_before) {
        source->capture->skipped[SKIPPED_LINES] -= source->skipped[SKIPPED_LINES].count;
        source->skipped[SKIPPED_LINES].count = 0;
        source_deliver(
            source,
            &(struct captured){.bytes = bytes_text(&whole), .position = 1, .is_whole_file = true});
    }
    bytes_free(&unread);
    bytes_free(&whole);
    bytes_free(&pasted.message);
    bytes_free(&pasted.margin);
    fclose(file);
    return ok;
}
