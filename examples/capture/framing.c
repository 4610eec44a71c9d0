/* Where a message starts and ends. */
#include <ctype.h>
#include <string.h>

#include <mcptt/message.h>

#include "capture/parts.h"

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

static size_t request_line_in(mcptt_text line)
{
    if (!text_ends(line, " SIP/2.0"))
        return line.size;
    mcptt_text before = text_trim_end(text_head(line, line.size - strlen("SIP/2.0")));
    size_t uri = before.size;
    while (uri && before.data[uri - 1] != ' ')
        uri--;
    size_t end = text_trim_end(text_head(before, uri)).size;
    size_t method = end;
    while (method && isupper((unsigned char)line.data[method - 1]))
        method--;
    return end - method >= strlen("ACK") ? method : line.size;
}

/* One with a fault in its URI or version, which is for the library to name. */
static bool is_faulty_start_line(mcptt_text line)
{
    size_t method = text_span(line, CAPITALS);
    mcptt_text version = text_tail(line, line.size - strlen(" SIP/2.0"));
    if (line.size < strlen("ACK SIP/2.0"))
        return false;
    if (text_is(text_head(line, strlen("SIP/")), "SIP/"))
        return text_span(text_tail(line, strlen("SIP/")), DIGITS ".") == strlen("2.0") &&
               line.data[strlen("SIP/2.0")] != '/';
    return method >= strlen("ACK") && text_starts(text_tail(line, method), " ") &&
           text_is(text_head(version, strlen(" SIP/")), " SIP/");
}

size_t start_line_in(mcptt_text line)
{
    mcptt_text trimmed = text_trim_end(line);
    size_t at = text_find(trimmed, "SIP/2.0 ");
    if (text_span(text_tail(trimmed, at + strlen("SIP/2.0 ")), DIGITS) != 3)
        at = request_line_in(trimmed);
    return at < trimmed.size ? at : is_faulty_start_line(trimmed) ? 0 : line.size;
}

bool starts_with_start_line(mcptt_text text)
{
    return text.size && !start_line_in(text_next_line(&text));
}

bool is_header_line(mcptt_text line)
{
    size_t name = 0;
    while (name < line.size && (isalnum((unsigned char)line.data[name]) || line.data[name] == '-'))
        name++;
    return name && isalpha((unsigned char)line.data[0]) &&
           text_starts(text_trim(text_tail(line, name)), ":");
}

size_t size_of_headers(mcptt_text message)
{
    for (mcptt_text rest = message; rest.size;) {
        mcptt_text line = text_next_line(&rest);
        if (text_is(line, "\r\n") || text_is(line, "\n"))
            return message.size - rest.size;
    }
    return 0;
}

mcptt_text headers_of(mcptt_text message)
{
    size_t size = size_of_headers(message);
    return size ? text_head(message, size) : message;
}

mcptt_text header_in(mcptt_text headers, const char *name, const char *compact)
{
    while (headers.size) {
        mcptt_text line = text_next_line(&headers);
        size_t colon = text_find(line, ":");
        mcptt_text found = text_trim_end(text_head(line, colon));
        if (colon == line.size || !(text_is(found, name) || text_is(found, compact)))
            continue;
        while (text_span(headers, " \t"))
            line.size += text_next_line(&headers).size;
        mcptt_text value = text_tail(line, colon + 1);
        return text_trim(value).size ? text_trim(value) : text_head(value, 0);
    }
    return (mcptt_text){0};
}

bool declared_length(mcptt_text headers, size_t *length)
{
    uint32_t number = 0;
    bool is_number = text_number(header_in(headers, "Content-Length", "l"), &number);
    *length = number;
    return is_number;
}

/* Each of these three gives the end of the last line of such a body, or 0. */

static size_t end_of_line_with(mcptt_text body, const char *before, mcptt_text name,
                               const char *after)
{
    char closing[128];
    snprintf(closing, sizeof closing, "%s%.*s%s", before, TEXT_ARGS(text_head(name, 100)), after);
    mcptt_text rest = text_tail(body, text_find(body, closing));
    if (!name.size || !rest.size)
        return 0;
    rest = text_tail(rest, strlen(closing));
    mcptt_text line_end = text_head(rest, text_find(rest, "\n") + 1);
    return body.size - rest.size + (text_trim(line_end).size ? 0 : line_end.size);
}

static size_t end_of_xml(mcptt_text body)
{
    mcptt_text root = text_trim(body);
    while (text_starts(root, "<?") || text_starts(root, "<!"))
        root = text_trim(text_tail(root, text_find(root, ">") + 1));
    size_t size = 1;
    while (size < root.size && !isspace((unsigned char)root.data[size]) && root.data[size] != '>')
        size++;
    return end_of_line_with(body, "</", text_tail(text_head(root, size), 1), ">");
}

static size_t end_of_sdp(mcptt_text body)
{
    size_t end = 0;
    for (mcptt_text rest = body; rest.size;) {
        mcptt_text line = text_next_line(&rest);
        if (line.size > 1 && islower((unsigned char)line.data[0]) && line.data[1] == '=')
            end = body.size - rest.size;
        else if (text_trim(line).size)
            break;
    }
    return end;
}

static size_t end_by_structure(mcptt_text type, mcptt_text body)
{
    if (text_is(text_head(type, strlen("multipart/")), "multipart/"))
        return end_of_line_with(body, "--", mcptt_header_parameter(type, "boundary"), "--");
    if (text_is(text_trim(text_head(type, text_find(type, ";"))), "application/sdp"))
        return end_of_sdp(body);
    return text_starts(text_trim(body), "<") ? end_of_xml(body) : 0;
}

size_t size_without_returns(mcptt_text body, size_t length)
{
    size_t size = 0;
    size_t counted = 0;
    for (; size < body.size && counted < length; size++)
        counted += body.data[size] == '\n' && (!size || body.data[size - 1] != '\r') ? 2 : 1;
    return counted >= length ? size : SIZE_MAX;
}

static bool ends_well(mcptt_text body, size_t size, size_t structural_end)
{
    if (size > body.size)
        return false;
    size_t content = text_trim_end(text_head(body, size)).size;
    return content == text_trim_end(body).size ||
           (structural_end && content == text_trim_end(text_head(body, structural_end)).size);
}

/* Where the body ends. *is_right says whether its Content-Length agrees. */
static size_t end_of_body(mcptt_text headers, mcptt_text body, enum origin origin, bool *is_right)
{
    size_t length = 0;
    bool is_declared = declared_length(headers, &length);
    mcptt_text type = header_in(headers, "Content-Type", "c");
    size_t structural = end_by_structure(type, body);
    *is_right = is_declared;
    if (is_declared && ends_well(body, length, structural))
        return length;
    size_t edited = origin == FROM_TEXT ? size_without_returns(body, length) : SIZE_MAX;
    if (is_declared && ends_well(body, edited, structural) &&
        !text_has(text_head(body, edited), "\r"))
        return edited;
    /* What follows a body of no known structure, or none, may be the log's own. */
    if (is_declared && !structural && length <= body.size &&
        (!type.size || !length || text_ends(text_head(body, length), "\n") ||
         text_span(text_tail(body, length), "\r\n")))
        return length;
    *is_right = false;
    return structural ? structural : type.size ? body.size : 0;
}

static bool has_start_line(mcptt_text text)
{
    while (text.size) {
        mcptt_text line = text_next_line(&text);
        if (start_line_in(line) < line.size)
            return true;
    }
    return false;
}

size_t size_in_stream(mcptt_text headers, mcptt_text body, size_t length)
{
    mcptt_text type = header_in(headers, "Content-Type", "c");
    size_t end = end_by_structure(type, body);
    mcptt_text rest = text_tail(body, end);
    rest = text_tail(rest, text_span(rest, "\r\n"));
    if ((type.size && !end) || ends_well(body, length, end))
        return length;
    if (end > length)
        return has_start_line(text_tail(text_head(body, end), length)) ? length : end;
    /* An SDP body that the data ends with may go on. */
    bool is_closed = end && !end_of_sdp(body) && length - end > strlen("\r\n\r\n");
    return (rest.size ? starts_with_start_line(rest) : is_closed) ? end : length;
}

mcptt_text deliver_mended(struct source *source, struct captured message, enum origin origin)
{
    mcptt_text headers = headers_of(message.bytes);
    mcptt_text body = text_tail(message.bytes, headers.size);
    mcptt_text declared = header_in(headers, "Content-Length", "l");
    bool is_right = false;
    size_t size =
        origin == FROM_RENDERING ? body.size : end_of_body(headers, body, origin, &is_right);
    struct bytes mended = {0};
    message.bytes.size = headers.size + size;
    if (declared.data && !is_right) {
        size_t before = (size_t)(declared.data - headers.data);
        bytes_add(source, &mended, text_head(headers, before));
        bytes_add(source, &mended, text_from(numeral(size).text));
        bytes_add(source, &mended, text_tail(message.bytes, before + declared.size));
        message.bytes = bytes_text(&mended);
        size_t length = 0;
        if (origin == FROM_TEXT && declared_length(headers, &length) && length > size)
            message.missing = length - size;
        if (origin == FROM_PACKET)
            message.framing = FRAMED_BY_WRONG_LENGTH;
        if (origin != FROM_RENDERING)
            source_remark(source, message.position,
                          "Content-Length is \"%.*s\", but the body has %zu bytes, which are read",
                          TEXT_ARGS(text_head(declared, 20)), size);
    }
    source_deliver(source, &message);
    bytes_free(&mended);
    return text_tail(body, size);
}
