/* RFC 3261 8.2.6. */
#include "serve/server.h"

#include <inttypes.h>
#include <stdlib.h>

static void echo(FILE *stream, const mcptt_message *request, const char *name, bool needs_tag)
{
    const mcptt_header *header = NULL;
    for (size_t i = 0; (header = mcptt_message_header_at(request, i)); i++) {
        if (!text_is(header->name, name))
            continue;
        fprintf(stream, "%s: %.*s", name, TEXT_ARGS(header->value));
        if (needs_tag && !mcptt_header_parameter(header->value, "tag").size)
            fprintf(stream, ";tag=%016" PRIx64, hash_add(HASH_START, value_in(request, "Via")));
        fputs("\r\n", stream);
    }
}

void reply(struct server *server, const mcptt_event *received, int status, const char *phrase,
           const char *headers)
{
    const mcptt_message *request = received->message;
    char *wire = NULL;
    size_t size = 0;
    FILE *stream = need(open_memstream(&wire, &size));
    size_t start = (size_t)fprintf(stream, "SIP/2.0 %d %s\r\n", status, phrase);
    echo(stream, request, "Via", false);
    echo(stream, request, "From", false);
    echo(stream, request, "To", status > 100);
    echo(stream, request, "Call-ID", false);
    echo(stream, request, "CSeq", false);
    fprintf(stream, "%sContent-Length: 0\r\n\r\n", headers);
    need(fclose(stream) ? NULL : wire);

    mcptt_send send = {.request_id = received->request_id,
                       .status = (uint32_t)status,
                       .wire = {wire, size},
                       .start_line = {wire, start}};
    transactions_respond(&server->transactions, &send);
    free(wire);
}
