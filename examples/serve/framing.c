#include "serve/framing.h"

#include <string.h>

/* The size up to and with the empty line, or 0. Some senders end their lines with LF alone. */
static size_t head_size(struct frame *frame, mcptt_text stream)
{
    const char *bytes = stream.data;
    for (size_t i = frame->searched; i < stream.size; i++)
        if (bytes[i] == '\n' && i >= 2 &&
            (bytes[i - 1] == '\n' || (bytes[i - 1] == '\r' && bytes[i - 2] == '\n')))
            return i + 1;
    frame->searched = stream.size;
    return 0;
}

/* A header with its continuation lines. */
static mcptt_text next_field(mcptt_text *head)
{
    mcptt_text field = *head;
    do {
        text_until(head, "\n");
        *head = text_tail(*head, 1);
    } while (head->size && (head->data[0] == ' ' || head->data[0] == '\t'));
    field.size -= head->size;
    return field;
}

static const char *read_length(mcptt_text head, uint32_t *length)
{
    bool found = false;
    while (head.size) {
        mcptt_text field = next_field(&head);
        mcptt_text name = text_trim(text_until(&field, ":"));
        uint32_t earlier = *length;
        if (!text_is(name, "Content-Length") && !text_is(name, "l"))
            continue;
        if (!text_number(text_trim(text_tail(field, 1)), length))
            return "Content-Length is not a number";
        if (found && earlier != *length)
            return "two Content-Length fields differ";
        found = true;
    }
    return found ? NULL : "Content-Length is missing";
}

bool frame_is_whole(struct frame *frame, mcptt_text stream)
{
    size_t head = frame->size ? 0 : head_size(frame, stream);
    if (head) {
        uint32_t length = 0;
        frame->fault = read_length((mcptt_text){stream.data, head}, &length);
        frame->size = head + (length < LARGEST_MESSAGE ? length : LARGEST_MESSAGE);
    }
    if (!frame->fault && (frame->size ? frame->size : stream.size) > LARGEST_MESSAGE)
        frame->fault = "the message is larger than 256 KiB";
    return !frame->fault && frame->size && stream.size >= frame->size;
}
