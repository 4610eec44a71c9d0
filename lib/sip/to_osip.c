/* A message to send, as an osip2 message. */
#include "base/allocator.h"
#include "base/buffer.h"
#include "base/error.h"
#include "sip/reader.h"
#include "sip/value.h"

#include <mcptt/osip.h>

#include <osipparser2/osip_parser.h>
#include <stdlib.h> /* osip_malloc and osip_free are macros that need it */

/* osip2 undoes a URI's escapes, and writes others. Given a string, it writes that instead. */
static int keep_spelling(osip_uri_t *uri, slice text)
{
    if (!uri || uri->string || !slice_find_char(text, '%'))
        return OSIP_SUCCESS;
    slice_cut(&text, ':');
    uri->string = osip_malloc(text.size + 1);
    if (!uri->string)
        return OSIP_NOMEM;
    *copy_to(uri->string, text) = '\0';
    return OSIP_SUCCESS;
}

/* We write one address on a line, so the lines are in the order of osip2's lists. */
static int keep_spellings(osip_message_t *osip, const mcptt_send *send)
{
    int seen[H_COUNT] = {0};
    int code = keep_spelling(osip->req_uri, send->request_uri);
    slice lines = slice_between(send->dialog_headers.data, send->headers.data + send->headers.size);
    for (mcptt_header header; !code && mcptt_header_next(&lines, &header);) {
        enum header id = header_by_name(header.name);
        const osip_from_t *address = id == H_FROM ? osip->from : id == H_TO ? osip->to : NULL;
        if (id == H_ROUTE || id == H_RECORD_ROUTE)
            address =
                osip_list_get(id == H_ROUTE ? &osip->routes : &osip->record_routes, seen[id]++);
        else if (id == H_CONTACT)
            address = osip_list_get(&osip->contacts, seen[id]++);
        if (address)
            code = keep_spelling(address->url, address_split(header.value).uri);
    }
    return code;
}

struct attempt {
    int code;
    osip_message_t *osip;
    struct arena *arena;
    struct buffer content; /* all that `osip` holds */
};

/* osip2's own writer crashes on a message that lacks a piece. */
static void list_content(void *argument)
{
    static const mcptt_read_options no_limits = {.max_bytes = UINT32_MAX,
                                                 .max_header_values = UINT32_MAX,
                                                 .max_parts = UINT32_MAX,
                                                 .max_nesting = 32};
    struct attempt *made = argument;
    struct defect defect = {0};
    struct sip_view view = {0};
    struct buffer *out = &made->content;
    *out = buffer_new(made->arena, 2048);
    struct reader reader = {{made->arena, &no_limits, &defect}, &view};
    read_known_header(&reader, H_VIA,
                      S("SIP/2.0/UDP host")); /* a request may lack its own as yet */
    read_osip(&reader, made->osip);
    put_between(out, view.request_uri, view.phrase, slice_of(made->osip->sip_version));
    put(out, slice_of(made->osip->content_length ? made->osip->content_length->value : NULL));
    for (size_t i = 0; i < view.fields.count; i++) {
        const mcptt_header *header = view.fields.items[i];
        put_between(out, header->name, S(":"), header->value);
    }
    for (size_t i = 0; i < view.parts.count; i++) {
        const mcptt_part *part = view.parts.items[i];
        put_between(out, part->content_type, part->content_id, part->disposition);
        put_between(out, part->transfer_encoding, S(":"), part->content);
    }
}

/* From text, since osip2's setters damage multiparts and lists. */
static struct attempt parse(struct arena *arena, const mcptt_send *send, const char *via)
{
    struct attempt made = {.arena = arena};
    size_t size = mcptt_send_write(send, via, NULL, 0);
    char *wire = arena_try(arena, size + 1);
    made.code = wire ? osip_message_init(&made.osip) : OSIP_NOMEM;
    if (!made.code) {
        wire[mcptt_send_write(send, via, wire, size)] = '\0';
        made.code = osip_message_parse(made.osip, wire, size);
    }
    if (!made.code)
        made.code = keep_spellings(made.osip, send);
    mcptt_result result = made.code ? MCPTT_OK : arena_run(arena, list_content, &made, NULL);
    if (result)
        made.code = result == MCPTT_ERROR_MEMORY ? OSIP_NOMEM : OSIP_SYNTAXERROR;
    return made;
}

mcptt_result mcptt_send_to_osip(const mcptt_send *send, const char *via, struct osip_message **osip,
                                mcptt_error *error)
{
    if (osip)
        *osip = NULL;
    if (!send || !osip)
        return error_argument(error, "send and osip must not be NULL");
    if (!mcptt_send_write(send, via, NULL, 0))
        return error_argument(error, "via holds a line end");
    mcptt_allocator allocator;
    allocator_choose(&allocator, NULL, NULL);
    struct arena *arena = arena_new(&allocator, 8 * send->wire.size);
    if (!arena)
        return error_no_memory(error);
    /* osip2 drops in silence what it has no memory for. A second attempt then differs, or fails. */
    struct attempt first = parse(arena, send, via);
    struct attempt second = parse(arena, send, via);
    bool agree = first.code == second.code &&
                 slice_equal(buffer_text(&first.content), buffer_text(&second.content));
    osip_message_free(second.osip);
    arena_free(arena);
    if (agree && !first.code) {
        *osip = first.osip;
        return MCPTT_OK;
    }
    osip_message_free(first.osip);
    if (!agree || first.code == OSIP_NOMEM)
        return error_no_memory(error);
    return error_set(error, MCPTT_ERROR_SYNTAX, "osip2 refuses the message (code %d)", first.code);
}
