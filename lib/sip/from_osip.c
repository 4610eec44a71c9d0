/* The entrance for a message that osip2 has parsed. Only its structs are read: osip2's own
 * functions write to the message, or take quadratic time over its lists. */
#include "base/uri.h"
#include "sip/reader.h"

#include <osipparser2/osip_message.h>

#define EACH_NODE(each, list)                                                                      \
    for (const __node_t *(each) = (list)->nb_elt > 0 ? (list)->node : NULL; (each);                \
         (each) = (each)->next)

/* What osip2 unescaped must be escaped again, but for these. */
#define KEPT_IN_USER S("-_.!~*'()&=+$,;/")
#define KEPT_IN_PARAMETER S("-_.!~*'()[]/:&+$")
#define KEPT_IN_HEADER S("-_.!~*'()[]/?:+$")

static void put_string(struct buffer *out, slice before, const char *string)
{
    if (string)
        put_between(out, before, slice_of(string), NO_TEXT);
}

static void put_host(struct buffer *out, const char *host, const char *port)
{
    bool ipv6 = host && host[0] != '[' && strchr(host, ':');
    put_between(out, ipv6 ? S("[") : NO_TEXT, slice_of(host), ipv6 ? S("]") : NO_TEXT);
    put_string(out, S(":"), port);
}

static void put_parameters(struct buffer *out, const osip_list_t *list)
{
    EACH_NODE (node, list) {
        const osip_generic_param_t *item = node->element;
        put_string(out, S(";"), item->gname);
        put_string(out, S("="), item->gvalue);
    }
}

static void put_uri_items(struct buffer *out, const osip_list_t *list, const char *marks,
                          slice kept)
{
    EACH_NODE (node, list) {
        const osip_uri_param_t *item = node->element;
        put_char(out, marks[node != list->node]);
        put_escaped(out, slice_of(item->gname), kept);
        if (item->gvalue) {
            put_char(out, '=');
            put_escaped(out, slice_of(item->gvalue), kept);
        }
    }
}

static void put_uri(struct buffer *out, const osip_uri_t *uri)
{
    if (!uri)
        return;
    put(out, uri->scheme ? slice_of(uri->scheme) : S("sip"));
    put_char(out, ':');
    if (uri->string) {
        put(out, slice_of(uri->string));
        return;
    }
    if (uri->username) {
        slice user = slice_of(uri->username);
        if (is_all(user, C_HOST))
            put(out, user);
        else
            put_escaped(out, user, KEPT_IN_USER);
        if (uri->password) {
            put_char(out, ':');
            put_escaped(out, slice_of(uri->password), S("-_.!~*'()&=+$,"));
        }
        put_char(out, '@');
    }
    put_host(out, uri->host, uri->port);
    put_uri_items(out, &uri->url_params, ";;", KEPT_IN_PARAMETER);
    put_uri_items(out, &uri->url_headers, "?&", KEPT_IN_HEADER);
}

static void put_address(struct buffer *out, const void *element)
{
    const osip_from_t *address = element;
    if (!address->url) { /* "Contact: *" */
        put(out, slice_of(address->displayname));
        return;
    }
    if (address->displayname)
        put_between(out, NO_TEXT, slice_of(address->displayname), S(" "));
    put_char(out, '<');
    put_uri(out, address->url);
    put_char(out, '>');
    put_parameters(out, &address->gen_params);
}

static void put_via(struct buffer *out, const void *element)
{
    const osip_via_t *via = element;
    put_string(out, S("SIP/"), via->version);
    put_between(out, S("/"), slice_of(via->protocol), S(" "));
    put_host(out, via->host, via->port);
    put_parameters(out, &via->via_params);
}

static void put_call_id(struct buffer *out, const void *element)
{
    const osip_call_id_t *id = element;
    put(out, slice_of(id->number));
    put_string(out, S("@"), id->host);
}

static void put_cseq(struct buffer *out, const void *element)
{
    const osip_cseq_t *cseq = element;
    put_between(out, slice_of(cseq->number), S(" "), slice_of(cseq->method));
}

static void put_media_type(struct buffer *out, const void *element)
{
    const osip_content_type_t *type = element;
    put(out, slice_of(type->type));
    put_string(out, S("/"), type->subtype);
    put_parameters(out, &type->gen_params);
}

static void put_token(struct buffer *out, const void *element)
{
    put(out, slice_of(((const osip_content_length_t *)element)->value));
}

static void put_link(struct buffer *out, const void *element)
{
    const osip_call_info_t *link = element;
    put(out, slice_of(link->element));
    put_parameters(out, &link->gen_params);
}

static void put_challenge(struct buffer *out, const void *element)
{
    const osip_www_authenticate_t *challenge = element;
    put(out, slice_of(challenge->auth_type));
    put_between(out, S(" realm="), slice_or(slice_of(challenge->realm), S("\"\"")), NO_TEXT);
    put_string(out, S(", domain="), challenge->domain);
    put_string(out, S(", nonce="), challenge->nonce);
    put_string(out, S(", opaque="), challenge->opaque);
    put_string(out, S(", stale="), challenge->stale);
    put_string(out, S(", algorithm="), challenge->algorithm);
    put_string(out, S(", qop="), challenge->qop_options);
}

static void put_credentials(struct buffer *out, const void *element)
{
    const osip_authorization_t *given = element;
    put(out, slice_of(given->auth_type));
    put_between(out, S(" username="), slice_or(slice_of(given->username), S("\"\"")), NO_TEXT);
    put_string(out, S(", realm="), given->realm);
    put_string(out, S(", nonce="), given->nonce);
    put_string(out, S(", uri="), given->uri);
    put_string(out, S(", response="), given->response);
    put_string(out, S(", algorithm="), given->algorithm);
    put_string(out, S(", opaque="), given->opaque);
    put_string(out, S(", qop="), given->message_qop);
    put_string(out, S(", nc="), given->nonce_count);
    put_string(out, S(", cnonce="), given->cnonce);
}

typedef void renderer(struct buffer *out, const void *element);

static slice render(struct reader *reader, renderer *write, const void *element)
{
    struct buffer out = buffer_new(reader->in.arena, 160);
    if (element)
        write(&out, element);
    return buffer_finish(&out);
}

/* These return the bytes that they stand for on the wire. */
static inline size_t read_one(struct reader *reader, slice name, renderer *write,
                              const void *element)
{
    if (!element)
        return 0;
    slice value = render(reader, write, element);
    read_header(reader, name, value);
    return name.size + value.size + sizeof ": \r";
}

static inline size_t read_list(struct reader *reader, slice name, renderer *write,
                               const osip_list_t *list)
{
    size_t bytes = 0;
    EACH_NODE (node, list)
        bytes += read_one(reader, name, write, node->element);
    return bytes;
}

static slice own(struct reader *reader, const char *string)
{
    return arena_copy(reader->in.arena, slice_of(string));
}

static size_t read_headers(struct reader *reader, const osip_message_t *osip)
{
    size_t bytes = read_list(reader, S("Via"), put_via, &osip->vias);
    bytes += read_list(reader, S("Record-Route"), put_address, &osip->record_routes);
    bytes += read_list(reader, S("Route"), put_address, &osip->routes);
    bytes += read_one(reader, S("From"), put_address, osip->from);
    bytes += read_one(reader, S("To"), put_address, osip->to);
    bytes += read_one(reader, S("Call-ID"), put_call_id, osip->call_id);
    bytes += read_one(reader, S("CSeq"), put_cseq, osip->cseq);
    bytes += read_list(reader, S("Contact"), put_address, &osip->contacts);
    bytes += read_one(reader, S("Content-Type"), put_media_type, osip->content_type);
    bytes += read_one(reader, S("MIME-Version"), put_token, osip->mime_version);
    bytes += read_list(reader, S("Call-Info"), put_link, &osip->call_infos);
    bytes += read_list(reader, S("Accept"), put_media_type, &osip->accepts);
    bytes += read_list(reader, S("Alert-Info"), put_link, &osip->alert_infos);
    bytes += read_list(reader, S("Allow"), put_token, &osip->allows);
    bytes += read_list(reader, S("Content-Encoding"), put_token, &osip->content_encodings);
    bytes += read_list(reader, S("Error-Info"), put_link, &osip->error_infos);
    bytes += read_list(reader, S("Accept-Encoding"), put_link, &osip->accept_encodings);
    bytes += read_list(reader, S("WWW-Authenticate"), put_challenge, &osip->www_authenticates);
    bytes += read_list(reader, S("Proxy-Authenticate"), put_challenge, &osip->proxy_authenticates);
    bytes += read_list(reader, S("Authorization"), put_credentials, &osip->authorizations);
    bytes +=
        read_list(reader, S("Proxy-Authorization"), put_credentials, &osip->proxy_authorizations);
    EACH_NODE (node, &osip->headers) {
        const osip_header_t *header = node->element;
        slice name = own(reader, header->hname);
        slice value = own(reader, header->hvalue);
        read_header(reader, name, value);
        bytes += name.size + value.size + sizeof ": \r";
    }
    return bytes;
}

/* Where a part's headers end in a bare LF, osip2 drops the last character of each. */
static slice mended_type(struct arena *arena, slice type)
{
    for (int known = BODY_SDP; known < BODY_MULTIPART; known++) {
        slice name = body_type_names[known];
        if (slice_same(type, (slice){name.data, name.size - 1}))
            return name;
    }
    bool is_xml = type.size > 3 && slice_same(slice_skip(type, type.size - 3), S("+xm"));
    return is_xml ? join(arena, type, S("l"), NO_TEXT) : type;
}

static void read_osip_part(struct reader *reader, const osip_body_t *body, slice content)
{
    mcptt_part mime = {.content_type = body_type_names[BODY_OTHER], .content = content};
    if (body->content_type)
        mime.content_type =
            mended_type(reader->in.arena, render(reader, put_media_type, body->content_type));
    if (body->headers) {
        EACH_NODE (node, body->headers) {
            const osip_header_t *header = node->element;
            part_set_header(&mime, slice_of(header->hname), own(reader, header->hvalue));
        }
    }
    read_part(reader, mime, 1);
}

/* osip2 drops a body without a Content-Type, and cuts one whose length is no number, in silence. */
static bool has_whole_body(struct reader *reader, const osip_message_t *osip)
{
    slice value = slice_trim(slice_of(osip->content_length ? osip->content_length->value : NULL));
    uint32_t length = 0;
    if (value.size && !read_length(reader, value, &length))
        return false;
    if (length && !osip->content_type)
        defect_note(reader->in.defect, 400, "Content-Type header: missing, but there is a body");
    return true;
}

static void read_bodies(struct reader *reader, const osip_message_t *osip, size_t bytes)
{
    bool multipart =
        osip->content_type && slice_same(slice_of(osip->content_type->type), S("multipart"));
    EACH_NODE (node, &osip->bodies) {
        const osip_body_t *body = node->element;
        bytes += body->length;
    }
    if (!read_size_fits(reader, bytes) || !has_whole_body(reader, osip) ||
        (osip->bodies.nb_elt > 0 && !read_encoding(reader)))
        return;
    EACH_NODE (node, &osip->bodies) {
        const osip_body_t *body = node->element;
        slice content =
            arena_copy(reader->in.arena, (slice){body->body, body->body ? body->length : 0});
        if (multipart && (body->content_type || osip->bodies.nb_elt > 1 ||
                          !slice_starts(slice_trim(content), S("--"))))
            read_osip_part(reader, body, content);
        else
            read_body(reader, content);
    }
}

void read_osip(struct reader *reader, const struct osip_message *osip)
{
    if (osip->status_code) {
        read_status_line(reader, (uint32_t)osip->status_code, own(reader, osip->reason_phrase));
    } else {
        struct buffer uri = buffer_new(reader->in.arena, 80);
        put_uri(&uri, osip->req_uri);
        read_request_line(reader, slice_of(osip->sip_method), buffer_finish(&uri));
    }
    if (osip->sip_version)
        read_version(reader, slice_of(osip->sip_version));
    size_t bytes = read_headers(reader, osip);
    read_end_of_headers(reader);
    read_bodies(reader, osip, bytes);
}
