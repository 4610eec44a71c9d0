/* The messages that are timed. */
#include "bench.h"

#include <stdio.h>
#include <string.h>

const mcptt_user served_user = {.size = sizeof served_user,
                                .mcptt_id = "sip:engine1@mcptt.example.org",
                                .public_id = "sip:ue2@ims.example.org",
                                .answer_mode = MCPTT_ANSWER_AUTO};

/* clang-format off */
#define TAGS ";+g.3gpp.mcptt;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\""
#define SERVICE \
    "Accept-Contact: *;+g.3gpp.mcptt;require;explicit\r\n" \
    "Accept-Contact: *;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\";require;explicit\r\n" \
    "P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\r\n" \
    "Supported: timer\r\nSession-Expires: 1800\r\n"
#define SDP \
    "v=0\r\no=- 2890844526 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n" \
    "m=audio 30000 RTP/AVP 97\r\ni=speech\r\na=rtpmap:97 AMR-WB/16000/1\r\n" \
    "a=fmtp:97 mode-change-capability=2\r\na=ptime:20\r\n" \
    "m=application 30002 udp MCPTT\r\na=fmtp:MCPTT mc_queueing;mc_priority=5\r\n"
#define URI(name, uri) "<" name " type=\"Normal\"><mcpttURI>" uri "</mcpttURI></" name ">\r\n"
#define FLAG(name, value) "<" name " type=\"Normal\"><mcpttBoolean>" value "</mcpttBoolean></" name ">\r\n"
#define MULTIPART(elements) \
    "--part\r\nContent-Type: application/sdp\r\n\r\n" SDP "\r\n" \
    "--part\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n" \
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n" \
    "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\">\r\n<mcptt-Params>\r\n" \
    "<session-type>prearranged</session-type>\r\n" elements "</mcptt-Params>\r\n</mcpttinfo>\r\n"
#define MULTIPART_TYPE "multipart/mixed;boundary=part"
#define GROUP "sip:fireground@mcptt.example.org"
#define CALLER URI("mcptt-request-uri", GROUP) URI("mcptt-calling-user-id", "sip:member0@mcptt.example.org")

static mcptt_text compose(char room[WIRE_ROOM], const char *head, const char *type, const char *body)
{
    int size = snprintf(room, WIRE_ROOM, "%s%s%s%sContent-Length: %zu\r\n\r\n%s", head,
                        *type ? "Content-Type: " : "", type, *type ? "\r\n" : "", strlen(body), body);
    return (mcptt_text){room, (size_t)size};
}

mcptt_text emergency_invite(char room[WIRE_ROOM])
{
    return compose(room,
        "INVITE sip:terminating@mcptt.example.org SIP/2.0\r\n"
        "Via: " OWN_VIA "\r\nMax-Forwards: 70\r\n"
        "From: <sip:controlling@mcptt.example.org>;tag=1928301774\r\n"
        "To: <sip:terminating@mcptt.example.org>\r\n"
        "Call-ID: a84b4c76e66710@mcptt.example.org\r\nCSeq: 1 INVITE\r\n"
        "Contact: <sip:session-7@127.0.0.1:5080>" TAGS ";isfocus\r\n"
        "P-Asserted-Identity: <sip:controlling@mcptt.example.org>\r\n" SERVICE
        "Answer-Mode: Auto\r\nResource-Priority: mcpttp.15\r\n",
        MULTIPART_TYPE,
        MULTIPART(URI("mcptt-request-uri", "sip:engine1@mcptt.example.org")
                  URI("mcptt-calling-user-id", "sip:dispatch@mcptt.example.org")
                  URI("mcptt-calling-group-id", GROUP) FLAG("emergency-ind", "true"))
        "--part\r\nContent-Type: application/vnd.3gpp.mcptt-location-info+xml\r\n\r\n"
        "<location-info xmlns=\"urn:3gpp:ns:mcpttLocationInfo:1.0\">"
        "<Report ReportType=\"Emergency\"><CurrentLocation/></Report></location-info>\r\n"
        "--part--\r\n");
}

mcptt_text pre_establishing_invite(char room[WIRE_ROOM])
{
    return compose(room,
        "INVITE sip:pre-established@mcptt.example.org SIP/2.0\r\n"
        "Via: " OWN_VIA "\r\nMax-Forwards: 70\r\n"
        "From: <sip:ue2@ims.example.org>;tag=9fxced76sl\r\n"
        "To: <sip:pre-established@mcptt.example.org>\r\n"
        "Call-ID: 3848276298220188511@ims.example.org\r\nCSeq: 1 INVITE\r\n"
        "Contact: <sip:ue2@127.0.0.1:5072>" TAGS "\r\n"
        "P-Asserted-Identity: <sip:ue2@ims.example.org>\r\n" SERVICE,
        "application/sdp", SDP);
}

mcptt_text group_invite(char room[WIRE_ROOM])
{
    return compose(room,
        "INVITE sip:controlling@mcptt.example.org SIP/2.0\r\n"
        "Via: " OWN_VIA "\r\nMax-Forwards: 70\r\n"
        "From: <sip:ue0@ims.example.org>;tag=314159\r\n"
        "To: <sip:controlling@mcptt.example.org>\r\n"
        "Call-ID: 843817637684230@mcptt.example.org\r\nCSeq: 1 INVITE\r\n"
        "Contact: <sip:session-1@127.0.0.1:5070>" TAGS "\r\n"
        "P-Asserted-Identity: <sip:ue0@ims.example.org>\r\n" SERVICE,
        MULTIPART_TYPE, MULTIPART(CALLER) "--part--\r\n");
}
/* clang-format on */

/* Appends the header of that name among the send's dialog headers. */
static size_t copy_header(char *at, const mcptt_send *send, const char *name, const char *suffix)
{
    mcptt_text lines = send->dialog_headers;
    mcptt_header header = {0};
    while (mcptt_header_next(&lines, &header) && strncmp(header.name.data, name, strlen(name)) != 0)
        continue;
    return (size_t)snprintf(at, 512, "%s: %.*s%s\r\n", name, (int)header.value.size,
                            header.value.data, suffix);
}

static size_t begin_head(char *head, const char *start_line, const mcptt_send *send,
                         const char *to_suffix)
{
    size_t size = (size_t)snprintf(head, 512, "%s\r\nVia: " OWN_VIA "\r\n", start_line);
    size += copy_header(head + size, send, "From", "");
    size += copy_header(head + size, send, "To", to_suffix);
    return size + copy_header(head + size, send, "Call-ID", "");
}

mcptt_text peril_reinvite(char room[WIRE_ROOM], const mcptt_send *answer)
{
    char head[WIRE_ROOM / 2];
    size_t size = begin_head(head, "INVITE sip:focus@mcptt.example.org SIP/2.0", answer, "");
    (void)snprintf(head + size, 512,
                   "CSeq: 2 INVITE\r\nResource-Priority: mcpttp.12\r\nSupported: "
                   "timer\r\nSession-Expires: 1800\r\n");
    return compose(room, head, MULTIPART_TYPE,
                   MULTIPART(CALLER FLAG("imminentperil-ind", "true")) "--part--\r\n");
}

mcptt_text ack_of(char room[WIRE_ROOM], const mcptt_send *answer)
{
    char head[WIRE_ROOM / 2];
    size_t size = begin_head(head, "ACK sip:focus@mcptt.example.org SIP/2.0", answer, "");
    (void)snprintf(head + size, 512, "CSeq: %u ACK\r\n", answer->cseq);
    return compose(room, head, "", "");
}

mcptt_text answer_to(char room[WIRE_ROOM], const mcptt_send *invite)
{
    char head[WIRE_ROOM / 2];
    size_t size =
        begin_head(head, "SIP/2.0 200 OK", invite, invite->in_dialog ? "" : ";tag=a6c85cf83djh");
    size += copy_header(head + size, invite, "CSeq", "");
    (void)snprintf(head + size, 512, "%s",
                   "Contact: <sip:session-3c1rk9w0ad5g7m2xq8vb4nte@mcptt.example.org;gr>" TAGS
                   "\r\n"
                   "Require: timer\r\nSession-Expires: 1800;refresher=uas\r\n");
    return compose(room, head, "application/sdp", SDP);
}

static mcptt_text to_owner(char room[WIRE_ROOM], const char *method, size_t member, bool stays,
                           const char *more_parts)
{
    char head[WIRE_ROOM / 4];
    char body[WIRE_ROOM / 2];
    (void)snprintf(head, sizeof head,
                   "%s sip:controlling@mcptt.example.org SIP/2.0\r\nVia: " OWN_VIA
                   "\r\nMax-Forwards: 70\r\n"
                   "From: <sip:originating@mcptt.example.org>;tag=1\r\nTo: "
                   "<sip:controlling@mcptt.example.org>\r\n"
                   "Call-ID: %s-%zu\r\nCSeq: 1 %s\r\nContact: <sip:127.0.0.1:5070>\r\nEvent: "
                   "presence\r\nExpires: %s\r\n",
                   method, method, member, method, stays ? "4294967295" : "0");
    (void)snprintf(
        body, sizeof body,
        "--part\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n"
        "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\"><mcptt-Params>"
        "<mcptt-request-uri "
        "type=\"Normal\"><mcpttURI>sip:fireground@mcptt.example.org</mcpttURI></mcptt-request-uri>"
        "<mcptt-calling-user-id "
        "type=\"Normal\"><mcpttURI>sip:member%zu@mcptt.example.org</mcpttURI></"
        "mcptt-calling-user-id>"
        "</mcptt-Params></mcpttinfo>\r\n%s--part--\r\n",
        member, more_parts);
    return compose(room, head, MULTIPART_TYPE, body);
}

mcptt_text affiliating_publish(char room[WIRE_ROOM], size_t member, bool affiliates)
{
    char part[512];
    (void)snprintf(
        part, sizeof part,
        "--part\r\nContent-Type: application/pidf+xml\r\n\r\n"
        "<presence xmlns=\"urn:ietf:params:xml:ns:pidf\" xmlns:a=\"urn:3gpp:ns:mcpttPresInfo:1.0\" "
        "entity=\"sip:fireground@mcptt.example.org\"><tuple "
        "id=\"sip:member%zu@mcptt.example.org\"><status>"
        "<a:affiliation client=\"urn:uuid:%zu\"/></status></tuple></presence>\r\n",
        member, member);
    return to_owner(room, "PUBLISH", member, affiliates, part);
}

mcptt_text affiliation_subscribe(char room[WIRE_ROOM], size_t member)
{
    return to_owner(room, "SUBSCRIBE", member, true, "");
}
