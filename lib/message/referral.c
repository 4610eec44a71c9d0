/* What a REFER asks for: a URI whose headers describe the INVITE to send (RFC 3515, RFC 5368). */
#include "base/uri.h"
#include "message/message.h"

/* A "body" without a Content-Type beside it shows its type by how it starts. */
static slice evident_type(struct arena *arena, slice body)
{
    body = slice_trim(body);
    if (slice_starts(body, S("--")))
        return join(arena, S("multipart/mixed;boundary=\""),
                    slice_trim(slice_skip(slice_line(&body), 2)), S("\""));
    return body_type_names[slice_starts(body, S("v=")) ? BODY_SDP : BODY_INFO];
}

void message_read_referral(mcptt_message *message, const struct reading *in)
{
    struct arena *arena = in->arena;
    slice uri = address_split(header_value(&message->sip, H_REFER_TO)).uri;
    if (slice_same(uri_split(uri).scheme, S("cid")))
        uri = slice_of(list_at(&message->list_entries, 0));
    if (!uri.size)
        return;

    mcptt_message *referred = ARENA_NEW(arena, mcptt_message);
    struct reader reader = {*in, &referred->sip};
    slice body = NO_TEXT;
    for (slice headers = uri_split(uri).headers; headers.size;) {
        slice value = slice_cut(&headers, '&');
        slice name = uri_unescape(arena, slice_cut(&value, '='));
        if (slice_same(name, S("body")))
            body = uri_unescape(arena, value);
        else if (name.size)
            read_header(&reader, name, uri_unescape(arena, value));
    }
    if (!has_header(&referred->sip, H_CONTENT_TYPE))
        read_known_header(&reader, H_CONTENT_TYPE, evident_type(arena, body));
    read_body(&reader, body);
    message_read_bodies(referred, in);
    message->referred_uri = arena_copy(arena, uri_without_headers(uri));
    message->referred = referred;
}
