/* The entrance for hosts that parse with another stack. */
#include "sip/reader.h"

slice keep_given(struct reader *reader, slice text)
{
    if (text.size && !text.data)
        arena_fail(reader->in.arena, MCPTT_ERROR_ARGUMENT, "a text has a size but no data");
    return arena_copy(reader->in.arena, text);
}

/* Some stacks hand over a folded value as it came. */
static slice unfolded(slice value)
{
    char *text = (char *)value.data;
    for (size_t i = value.size; i-- > 1;) {
        if (text[i - 1] != '\n' || (text[i] != ' ' && text[i] != '\t'))
            continue;
        text[i - 1] = ' ';
        if (i > 1 && text[i - 2] == '\r')
            text[i - 2] = ' ';
    }
    return value;
}

void read_fields(struct reader *reader, const mcptt_fields *fields)
{
    if (fields->header_count && !fields->headers)
        arena_fail(reader->in.arena, MCPTT_ERROR_ARGUMENT, "fields.headers is NULL");
    if (fields->status)
        read_status_line(reader, fields->status, keep_given(reader, fields->phrase));
    else
        read_request_line(reader, keep_given(reader, fields->method),
                          keep_given(reader, fields->request_uri));

    size_t bytes = fields->request_uri.size + fields->body.size;
    for (size_t i = 0; i < fields->header_count; i++) {
        mcptt_header header = fields->headers[i];
        bytes += header.name.size + header.value.size + sizeof ": \r";
        read_header(reader, keep_given(reader, header.name),
                    unfolded(keep_given(reader, header.value)));
    }
    read_end_of_headers(reader);
    if (read_size_fits(reader, bytes))
        read_body(reader, keep_given(reader, fields->body));
}
