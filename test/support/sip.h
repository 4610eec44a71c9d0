/* A message as osip2 parses it. Each accessor gives NULL for what is absent. */
#ifndef TEST_SIP_H
#define TEST_SIP_H

#include <mcptt/mcptt.h>

struct sip {
    const char *wire; /* with a Via, so that another party can receive it */
    const char *name; /* "INVITE", or "200" */
    const char *method;
    const char *uri; /* the Request-URI */
    int status;
    unsigned cseq;
    struct osip_message *osip;
    /* Of a message that a party sent. */
    const mcptt_send *send;
    uint32_t leg;
    const struct sip *next_message; /* in party.messages */
};

/* Fails the test if osip2 refuses it. */
struct sip *parsed(const char *wire);
/* NULL if osip2 refuses it. */
struct osip_message *osip_of(const char *wire, size_t size);

/* All values of that name, joined by ", ". */
const char *header(const struct sip *message, const char *name);
/* The URI within <> of the first value. */
const char *header_uri(const struct sip *message, const char *name);
/* The tag of "From" or "To". */
const char *tag(const struct sip *message, const char *name);

/* The body or MIME part whose subtype is, say, "sdp" or "resource-lists+xml". */
const char *part(const struct sip *message, const char *subtype);
#define INFO_PART "vnd.3gpp.mcptt-info+xml"
/* The first SDP line that starts so, without its line end. */
const char *sdp_line(const struct sip *message, const char *start);
/* The text of an mcptt-info element. */
const char *info(const struct sip *message, const char *element);
/* The string value of an XPath expression, in which names have no namespace. */
const char *xpath(const char *xml, const char *expression);

/* Whether 3GPP's schema, which is not part of the project, is at hand. */
bool has_info_schema(void);
/* True without the schema. */
bool is_valid_info(const char *xml);

#endif
