/* What a log, a terminal or a chat window puts before and after each line of a message. */
#include <ctype.h>
#include <string.h>

#include "capture/pasted.h"

/* With the spaces that align it. 0 if the text starts with none. */
static size_t size_of_number(mcptt_text text)
{
    size_t spaces = text_span(text, " ");
    size_t digits = text_span(text_tail(text, spaces), DIGITS);
    return digits ? spaces + digits : 0;
}

/* The size of what `line` has in the place of `margin`, in which numbers may differ. SIZE_MAX if it
 * has no such thing. */
static size_t size_of_margin(mcptt_text line, mcptt_text margin)
{
    size_t at = 0;
    while (margin.size) {
        size_t number = size_of_number(margin);
        size_t found = number ? size_of_number(text_tail(line, at))
                              : at < line.size && line.data[at] == margin.data[0];
        if (!found)
            return text_trim(margin).size ? SIZE_MAX : at;
        at += found;
        margin = text_tail(margin, number ? number : 1);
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

mcptt_text without_margin(const struct pasted *pasted, mcptt_text line)
{
    size_t size = size_of_margin(line, bytes_text(&pasted->margin));
    return size == SIZE_MAX ? line : text_tail(line, size);
}

const char *shown_return_of(const struct pasted *pasted, mcptt_text line)
{
    static const char *const marks[] = {"^M", "^M$", "\\r", "\\r\\n", "#015"};
    mcptt_text text = text_trim_end(line);
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (text_ends(text, marks[i]))
            return marks[i];
    return text_ends(text, pasted->tool == NGREP ? "." : " SIP/2.0.") ? "." : NULL;
}

mcptt_text without_return(mcptt_text line, const char *shown)
{
    mcptt_text text = text_trim_end(line);
    return shown && text_ends(text, shown) ? text_head(text, text.size - strlen(shown)) : line;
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

void note_first_header(struct pasted *pasted, mcptt_text line)
{
    choose_margin(pasted, line);
    note_padding(pasted, line);
}

void add_line(struct pasted *pasted, mcptt_text line)
{
    mcptt_text text = without_return(line, pasted->shown_return);
    bool has_return = text.size < line.size || text_ends(line, "\r\n");
    if (pasted->is_padded)
        text = text_trim_end(text);
    bytes_add(pasted->source, &pasted->message, text);
    if (text.size < line.size)
        bytes_add(pasted->source, &pasted->message, text_from(has_return ? "\r\n" : "\n"));
}

bool starts_body(mcptt_text line)
{
    return text_starts(line, "v=0") || text_starts(line, "--") || text_starts(line, "<?");
}

/* It starts with the date or the time, and goes on after that. */
static bool is_stamped(mcptt_text line)
{
    enum {
        LATEST = 24
    };
    if (is_header_line(line) || text_span(line, " \t<") || text_starts(text_tail(line, 1), "="))
        return false;
    for (size_t at = 0; at <= LATEST && at < line.size; at++) {
        mcptt_text time = text_tail(line, at);
        if (text_span(time, DIGITS) == 2 && text_starts(text_tail(time, 2), ":") &&
            text_span(time, DIGITS ":") >= strlen("00:00:00") &&
            !text_has(text_head(line, at), "<"))
            return text_has(text_trim(time), " ");
    }
    return false;
}

static bool is_header_of_message(const struct pasted *pasted, mcptt_text own)
{
    static const char *const levels[] = {"DEBUG:", "INFO:", "NOTICE:", "WARNING:", "ERROR:"};
    for (size_t i = 0; i < COUNT_OF(levels); i++)
        if (text_starts(own, levels[i]))
            return false;
    return is_header_line(own) || text_span(own, " \t") || starts_body(own) ||
           !text_trim(without_return(own, pasted->shown_return)).size;
}

/* Where each line has the time before it, such a line starts as the others do, but goes on
 * otherwise or is no header. Elsewhere its own time gives it away. */
bool is_foreign(const struct pasted *pasted, mcptt_text line)
{
    mcptt_text margin = bytes_text(&pasted->margin);
    mcptt_text own = without_margin(pasted, line);
    size_t time = 0;
    while (time < margin.size && !isdigit((unsigned char)margin.data[time]))
        time++;
    if (time == margin.size)
        return is_stamped(own);
    return size_of_margin(line, text_head(margin, time + 1)) != SIZE_MAX &&
           (own.size == line.size ||
            (pasted->place == IN_HEADERS && !is_header_of_message(pasted, own)));
}
