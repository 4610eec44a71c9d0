/* A third-party REGISTER carries the client's own as a body (7.3.2, TS 24.229 5.4.1.7). */
#include "message/message.h"
#include "sip/reader.h"

struct inner {
    struct reader reader;
    mcptt_message *message;
    slice bytes;
};

static void read_inner(void *argument)
{
    struct inner *inner = argument;
    read_bytes(&inner->reader, inner->bytes);
    message_read_bodies(inner->message, &inner->reader.in);
}

void message_read_registration(mcptt_message *message, const struct reading *in)
{
    struct inner inner = {.message = ARENA_NEW(in->arena, mcptt_message)};
    message->registration = &message->sip;
    for (size_t i = 0; i < message->sip.parts.count && !inner.bytes.size; i++) {
        const struct part *part = message->sip.parts.items[i];
        if (part->type == BODY_SIP && slice_starts(slice_trim(part->mime.content), S("REGISTER ")))
            inner.bytes = part->mime.content;
    }
    if (!inner.bytes.size)
        return;
    mcptt_error error;
    inner.reader = (struct reader){*in, &inner.message->sip};
    mcptt_result result = arena_run(in->arena, read_inner, &inner, &error);
    if (result == MCPTT_ERROR_MEMORY)
        arena_exhausted(in->arena);
    if (result) {
        defect_note(in->defect, 400, "message/sip body: %s", error.message);
        return;
    }
    message->registration = &inner.message->sip;
    if (inner.message->info.root) {
        message->info = inner.message->info;
        message->info_values = inner.message->info_values;
    }
}
