/* Finds messages among lines of text, and takes off what stands before each line. */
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

bool message_is_whole(const struct pasted *pasted)
{
    mcptt_text headers = headers_of(bytes_text(&pasted->message));
    mcptt_text body = text_tail(bytes_text(&pasted->message), headers.size);
    size_t length = 0;
    declared_length(headers, &length);
    return pasted->place == IN_BODY && size_without_returns(body, length) != SIZE_MAX &&
           (length || !header_in(headers, "Content-Type", "c").size);
}

void message_end(struct pasted *pasted)
{
    mcptt_text headers = headers_of(bytes_text(&pasted->message));
    mcptt_text rest = bytes_text(&pasted->message);
    size_t first = pasted->found.position;
    /* A start line with neither of these after it is a log's mention of a message. */
    if (header_in(headers, "Call-ID", "i").data || header_in(headers, "Via", "v").data) {
        if (pasted->place == IN_HEADERS && !header_in(headers, "Content-Length", "l").data &&
            !pasted->tree.place)
            source_remark(pasted->source, first,
                          "it has no Content-Length and no blank line, so it may be cut short");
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

static void gather(struct pasted *pasted, mcptt_text line)
{
    if (pasted->place == AFTER_START && text_trim(without_margin(pasted, line)).size) {
        note_first_header(pasted, line);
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

/* A fence, the log's next line, or its rule where the blank line at the end has been trimmed. */
static bool follows_message(const struct pasted *pasted, mcptt_text line)
{
    mcptt_text own = without_margin(pasted, line);
    mcptt_text gathered = text_trim_end(bytes_text(&pasted->message));
    return text_starts(text_trim(own), "```") ||
           (pasted->place == IN_BODY && is_foreign(pasted, line) && message_is_whole(pasted)) ||
           (pasted->place == IN_HEADERS && text_ends(gathered, "Length: 0") &&
            text_span(own, "<-=*") && !text_starts(own, "<?") &&
            !header_in(gathered, "Content-Type", "c").size);
}

void line_take(struct pasted *pasted, mcptt_text line)
{
    if (tree_take(pasted, line) || takes_start_line(pasted, line))
        return;
    if (pasted->place != IN_HEADERS)
        ends_take(pasted, line);
    if (pasted->place != SEEKING && follows_message(pasted, line))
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
