/* A SIP message as far as SIP and MIME go: start line, headers and parts. */
#ifndef MCPTT_SIP_VIEW_H
#define MCPTT_SIP_VIEW_H

#include "base/arena.h"
#include "sip/header.h"
#include "sip/value.h"

#include <mcptt/message.h>

struct field {
    mcptt_header header;
    const struct field *next; /* of the same known name */
};

enum body_type {
    BODY_OTHER,
    BODY_SDP,
    BODY_INFO,
    BODY_LOCATION,
    BODY_RESOURCE_LISTS,
    BODY_CONFERENCE,
    BODY_PIDF,
    BODY_SETTINGS,
    BODY_FILTER,
    BODY_AFFILIATION_COMMAND,
    BODY_SIP,
    BODY_SIGNATURES,
    BODY_MULTIPART,
    BODY_COUNT
};

extern const slice body_type_names[BODY_COUNT];

struct part {
    mcptt_part mime;
    enum body_type type;
};

struct sip_view {
    enum method method; /* of a response, that in its CSeq */
    uint32_t status;
    slice method_name; /* these two end in NUL */
    slice request_uri;
    slice phrase;
    slice call_id;
    uint32_t cseq;
    slice from_uri, from_tag;
    slice to_uri, to_tag;
    struct address contact;
    struct list fields;
    struct field *first[H_COUNT];
    struct list parts;
};

#define EACH_HEADER(each, view, id)                                                                \
    for (const struct field *(each) = (view)->first[id]; (each); (each) = (each)->next)

static inline bool has_header(const struct sip_view *view, enum header id)
{
    return view->first[id] != NULL;
}

/* The first value, or nothing. */
static inline slice header_value(const struct sip_view *view, enum header id)
{
    return view->first[id] ? view->first[id]->header.value : NO_TEXT;
}

/* Whether one of the values, without its parameters, is `token` in any letter case. */
bool header_has(const struct sip_view *view, enum header id, slice token);

/* Whether one of the values has that parameter. */
bool header_has_parameter(const struct sip_view *view, enum header id, slice name);

/* The number that the value starts with, capped at UINT32_MAX; `absent` if there is none. */
uint32_t header_number(const struct sip_view *view, enum header id, uint32_t absent);

/* What a failure's Retry-After asks for, but at most `longest_ms`; or else `usual_ms`. */
uint64_t retry_after_ms(const struct sip_view *view, uint64_t usual_ms, uint64_t longest_ms);
/* Whether the sender supports or requires that option tag. */
bool view_supports(const struct sip_view *view, slice option);

/* The first Warning value that has an MCPTT number, or nothing. */
slice view_warning(const struct sip_view *view);
bool view_has_warning(const struct sip_view *view, uint32_t number);

/* The first part of that type, or NULL. */
const struct part *view_part(const struct sip_view *view, enum body_type type);

/* Whether there is a part that does not say "handling=optional" (RFC 5621 8.2). */
bool has_required_part(const struct sip_view *view);

#endif
