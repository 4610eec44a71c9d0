/* The entrance for a message whose parts have been verified and decrypted (6.6). */
#include "message/message.h"

static void copy_head(struct reader *reader, const struct sip_view *from)
{
    struct arena *arena = reader->in.arena;
    if (from->status)
        read_status_line(reader, from->status, arena_copy(arena, from->phrase));
    else
        read_request_line(reader, from->method_name, from->request_uri);
    for (size_t i = 0; i < from->fields.count; i++) {
        const mcptt_header *header = from->fields.items[i];
        read_header(reader, arena_copy(arena, header->name), arena_copy(arena, header->value));
    }
    read_end_of_headers(reader);
}

static void copy_part(struct reader *reader, mcptt_part part)
{
    read_part(
        reader,
        (mcptt_part){keep_given(reader, part.content_type), keep_given(reader, part.content_id),
                     keep_given(reader, part.disposition),
                     keep_given(reader, part.transfer_encoding), keep_given(reader, part.content)},
        0);
}

void message_read_filtered(mcptt_message *message, struct reader *reader,
                           const mcptt_message *original, const mcptt_filtered *filtered)
{
    uint32_t warning = filtered->warning;
    if (warning && ((warning != 139 && warning != 140) || !filtered->fault))
        arena_fail(message->arena, MCPTT_ERROR_ARGUMENT,
                   "filtered.warning must be 0, or 139 or 140 with a fault");
    if (filtered->part_count && !filtered->parts)
        arena_fail(message->arena, MCPTT_ERROR_ARGUMENT, "filtered.parts is NULL");
    if (original->defect.status && !original->is_defect_in_body) {
        message->defect = original->defect;
        message->defect_warning = original->defect_warning;
    } else if (warning) {
        defect_note(&message->defect, 403, "%s", filtered->fault);
        message->defect_warning = warning;
    }
    copy_head(reader, &original->sip);
    for (size_t i = 0; i < filtered->part_count; i++)
        copy_part(reader, filtered->parts[i]);
}
