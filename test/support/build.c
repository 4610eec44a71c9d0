#include "support/build.h"

#include "support/runner.h"
#include "support/world.h"

#include <stdlib.h>

static const char *or_else(const char *given, const char *usual)
{
    return given ? given : usual;
}

static const char *with_crlf(const char *lines)
{
    char *result = zeroed(2 * strlen(lines));
    char *at = result;
    for (; *lines; lines++) {
        if (*lines == '\n' && (at == result || at[-1] != '\r'))
            *at++ = '\r';
        *at++ = *lines;
    }
    return result;
}

const char *sdp_speech_only(unsigned port)
{
    return text("v=0\no=- 1 1 IN IP4 " PEER_ADDRESS "\ns=-\nc=IN IP4 " PEER_ADDRESS "\nt=0 0\n"
                "m=audio %u RTP/AVP 97\ni=speech\na=rtpmap:97 AMR-WB/16000/1\n",
                port);
}

const char *sdp_with_floor(unsigned port)
{
    return text("%sm=application %u udp MCPTT\na=fmtp:MCPTT mc_queueing;mc_priority=5\n",
                sdp_speech_only(port), port + 2);
}

/* In the schema's order, each with its wrapper. Other names are extensions. */
static const char *const elements[][2] = {
    {"mcptt-access-token", "mcpttString"},
    {"session-type"},
    {"mcptt-request-uri", "mcpttURI"},
    {"mcptt-calling-user-id", "mcpttURI"},
    {"mcptt-called-party-id", "mcpttURI"},
    {"mcptt-calling-group-id", "mcpttURI"},
    {"required", "mcpttBoolean"},
    {"emergency-ind", "mcpttBoolean"},
    {"alert-ind", "mcpttBoolean"},
    {"imminentperil-ind", "mcpttBoolean"},
    {"broadcast-ind"},
    {"mc-org"},
    {"floor-state"},
    {"associated-group-id"},
    {"originated-by", "mcpttURI"},
    {"mcptt-client-id", "mcpttString"},
    {"alert-ind-rcvd", "mcpttBoolean"},
};

static const char *element(const char *name, const char *wrapper, const char *value)
{
    if (strcmp(value, "ENCRYPTED") == 0)
        return text("<%s type=\"Encrypted\"><EncryptedData xmlns=\"http://www.w3.org/2001/04/"
                    "xmlenc#\"><CipherData><CipherValue>c2VjcmV0</CipherValue></CipherData>"
                    "</EncryptedData></%s>",
                    name, name);
    if (!wrapper)
        return text("<%s>%s</%s>", name, value, name);
    return text("<%s type=\"Normal\"><%s>%s</%s></%s>", name, wrapper, value, wrapper, name);
}

const char *info_document(const char *values)
{
    if (*values == '<')
        return values;
    const char *slots[LENGTH(elements) + 1] = {0};
    char *rest = text("%s", values);
    for (char *value; (value = strsep(&rest, " "));) {
        const char *name = strsep(&value, "=");
        size_t i = 0;
        while (i < LENGTH(elements) && strcmp(elements[i][0], name) != 0)
            i++;
        if (value)
            slots[i] = text("%s%s", or_else(slots[i], ""),
                            element(name, i < LENGTH(elements) ? elements[i][1] : NULL, value));
    }
    const char *all = "";
    for (size_t i = 0; i < LENGTH(slots); i++)
        if (slots[i])
            all = text("%s%s\n", all,
                       i < LENGTH(elements) ? slots[i] : element("anyExt", NULL, slots[i]));
    return text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<mcpttinfo xmlns=\"urn:3gpp:ns:"
                "mcpttInfo:1.0\"><mcptt-Params>\n%s</mcptt-Params></mcpttinfo>",
                all);
}

static const char *list_document(const char *entries)
{
    const char *all = "";
    char *rest = text("%s", entries);
    for (const char *entry; (entry = strsep(&rest, "|"));)
        all = text("%s<entry uri=\"%s\"/>", all, entry);
    return text("<resource-lists "
                "xmlns=\"urn:ietf:params:xml:ns:resource-lists\"><list>%s</list></resource-lists>",
                all);
}

/* From Content-Type to the end. */
static const char *content(struct fields fields)
{
    const char *parts[][2] = {
        {"application/sdp", fields.sdp},
        {"application/" INFO_PART, fields.info ? info_document(fields.info) : NULL},
        {"application/resource-lists+xml\nContent-Disposition: recipient-list",
         fields.list ? list_document(fields.list) : NULL},
        {fields.part_type, fields.part},
    };
    const char *type = NULL;
    const char *body = "";
    const char *multipart = "";
    for (size_t i = 0; i < LENGTH(parts); i++) {
        if (!parts[i][1])
            continue;
        multipart = text("%s--part\nContent-Type: %s\n\n%s\n", multipart, parts[i][0], parts[i][1]);
        body = type ? text("%s--part--\n", multipart) : parts[i][1];
        type = type ? "multipart/mixed;boundary=part" : parts[i][0];
    }
    return text("%sContent-Length: %zu\n\n%s", type ? text("Content-Type: %s\n", type) : "",
                strlen(with_crlf(body)), body);
}

static const char *finish(const char *head, struct fields fields)
{
    const char *contact = or_else(fields.contact, PEER);
    const char *headers = or_else(fields.headers, "");
    bool is_open = *headers && headers[strlen(headers) - 1] != '\n';
    return with_crlf(text("%s%s%s%s%s", head, *contact ? text("Contact: %s\n", contact) : "",
                          headers, is_open ? "\n" : "", content(fields)));
}

static const char *request_head(const char *method, const char *uri, const char *from,
                                const char *to, const char *call_id, unsigned cseq)
{
    return text("%s %s SIP/2.0\nVia: SIP/2.0/UDP peer.example.org;branch=z9hG4bK-%u\n"
                "Max-Forwards: 70\nFrom: %s\nTo: %s\nCall-ID: %s\nCSeq: %u %s\n",
                method, uri, next_number(), from, to, call_id, cseq, method);
}

const char *build_request(const char *method, const char *uri, struct fields fields)
{
    const char *from = or_else(fields.from, PEER_URI);
    const char *head = request_head(
        method, uri, text("<%s>;tag=%s", from, or_else(fields.tag, "peer")), text("<%s>", uri),
        text("call-%u@peer.example.org", next_number()), fields.cseq ? fields.cseq : 1);
    return finish(fields.unasserted ? head : text("%sP-Asserted-Identity: <%s>\n", head, from),
                  fields);
}

static const char *tagged_to(const struct sip *request, struct fields fields)
{
    const char *to = header(request, "To");
    return tag(request, "To") ? to : text("%s;tag=%s", to, or_else(fields.tag, "peer"));
}

const char *build_response(const struct sip *request, int status, struct fields fields)
{
    return finish(text("SIP/2.0 %d Phrase\nVia: %s\nFrom: %s\nTo: %s\nCall-ID: %s\nCSeq: %u %s\n",
                       status, header(request, "Via"), header(request, "From"),
                       tagged_to(request, fields), header(request, "Call-ID"), request->cseq,
                       request->method),
                  fields);
}

const char *build_within(const struct sip *message, const char *method, struct fields fields)
{
    const char *peer = message->status ? header(message, "From") : tagged_to(message, fields);
    const char *own = message->status ? "To" : "From";
    const char *target = or_else(header_uri(message, "Contact"), header_uri(message, own));
    return finish(request_head(method, target, peer, header(message, own),
                               header(message, "Call-ID"),
                               fields.cseq ? fields.cseq : 100 + next_number()),
                  fields);
}

const char *ack_of(const struct sip *response)
{
    return WITHIN(response, "ACK", .contact = "", .cseq = response->cseq);
}

const char *prack_of(const struct sip *response)
{
    return WITHIN(response, "PRACK", .contact = "",
                  .headers = text("RAck: %s %u INVITE", header(response, "RSeq"), response->cseq));
}

const char *cancel_of(const char *invite)
{
    const struct sip *request = parsed(invite);
    return finish(text("CANCEL %s SIP/2.0\nVia: %s\nMax-Forwards: 70\nFrom: %s\nTo: %s\n"
                       "Call-ID: %s\nCSeq: %u CANCEL\n",
                       request->uri, header(request, "Via"), header(request, "From"),
                       header(request, "To"), header(request, "Call-ID"), request->cseq),
                  FIELDS(.contact = ""));
}

const char *next_version_of(const struct sip *message)
{
    const char *origin = sdp_line(message, "o=");
    const char *version = strchr(strchr(origin, ' ') + 1, ' ') + 1;
    char *rest = NULL;
    unsigned long number = strtoul(version, &rest, 10);
    return replaced(part(message, "sdp"), origin,
                    text("%.*s%lu%s", (int)(version - origin), origin, number + 1, rest));
}
