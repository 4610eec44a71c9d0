/* A SIP message, read once: start line, headers, MIME parts, SDP and the XML bodies.
 *
 * A message is immutable and holds a copy of all it needs. Whatever an accessor returns lasts
 * until mcptt_message_free(). mcptt/osip.h has a third way to make one. */
#ifndef MCPTT_MESSAGE_H
#define MCPTT_MESSAGE_H

#include <mcptt/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mcptt_message mcptt_message;

/* Keeps the XML parser and its memory from one message to the next, which makes reading quicker and
 * changes no result. It is for one thread at a time. Messages do not depend on it once read. */
typedef struct mcptt_reader mcptt_reader;

/* `allocator` may be NULL; the parser's own memory is libxml2's. Errors: _ARGUMENT, _MEMORY. */
mcptt_result mcptt_reader_new(const mcptt_allocator *allocator, mcptt_reader **reader,
                              mcptt_error *error);
/* Accepts NULL. */
void mcptt_reader_free(mcptt_reader *reader);

enum mcptt_read_flag {
    /* Headers and MIME parts only, for a message that is yet to go through mcptt/protect.h. It is
     * not fit to be decided on. */
    MCPTT_READ_SHALLOW = 1 << 0
};

/* How to read. NULL in its place, or 0 in a field, selects the default in brackets. */
typedef struct mcptt_read_options {
    size_t size;
    const mcptt_allocator *allocator;
    uint32_t max_bytes;          /* of the whole message [1048576] */
    uint32_t max_header_values;  /* each member of a comma list counts [512] */
    uint32_t max_parts;          /* MIME parts [32] */
    uint32_t max_nesting;        /* multiparts within multiparts [4]; at most 32 */
    uint32_t max_xml_depth;      /* [32]; at most 200 */
    uint32_t max_xml_attributes; /* of one element, with namespace declarations [64] */
    uint64_t flags;              /* enum mcptt_read_flag */
    mcptt_reader *reader;        /* [none: a parser is made for each body] */
} mcptt_read_options;

/* One header field. This struct never grows. */
typedef struct mcptt_header {
    mcptt_text name;
    mcptt_text value;
} mcptt_header;

/* A message as another SIP stack has parsed it. */
typedef struct mcptt_fields {
    size_t size;
    mcptt_text method; /* a request has these two, */
    mcptt_text request_uri;
    mcptt_text phrase; /* a response this and `status` */
    uint32_t status;
    const mcptt_header *headers;
    size_t header_count;
    mcptt_text body; /* all of it: Content-Length is not consulted */
} mcptt_fields;

/* These make a message, which the caller frees. They fail with MCPTT_ERROR_SYNTAX or
 * MCPTT_ERROR_LIMIT only if the start line, Via, From, To, Call-ID or CSeq is unreadable, so that
 * no answer could be sent; any other fault becomes the message's defect. Also _ARGUMENT and
 * _MEMORY. On failure *message is NULL. */
mcptt_result mcptt_message_from_bytes(const void *bytes, size_t size,
                                      const mcptt_read_options *options, mcptt_message **message,
                                      mcptt_error *error);
mcptt_result mcptt_message_from_fields(const mcptt_fields *fields,
                                       const mcptt_read_options *options, mcptt_message **message,
                                       mcptt_error *error);

/* Accepts NULL. */
void mcptt_message_free(mcptt_message *message);

/* The first fault found, or NULL. Decide on the message all the same: a request with a defect is
 * refused with the right status, and a response is used as far as it was readable. */
const mcptt_error *mcptt_message_defect(const mcptt_message *message);

/* 139 or 140 if that is a failed check of mcptt/protect.h, and else 0. */
uint32_t mcptt_message_defect_warning(const mcptt_message *message);

/* The method of a request; for a response, the method in its CSeq. */
const char *mcptt_message_method(const mcptt_message *message);
/* NULL for a response. */
const char *mcptt_message_request_uri(const mcptt_message *message);
/* 0 for a request. */
uint32_t mcptt_message_status(const mcptt_message *message);
/* The first MCPTT warning number in a Warning field (4.4), or 0. */
uint32_t mcptt_message_warning(const mcptt_message *message);

/* Each `*_at` function returns NULL once `index` is past the end. */

/* Header fields, unfolded, with compact names spelt out, and one for each member of a comma
 * list. Order is kept among fields of one name. Content-Length is left out. */
const mcptt_header *mcptt_message_header_at(const mcptt_message *message, size_t index);
/* The first field of that name, in any letter case, or NULL. */
const mcptt_header *mcptt_message_header(const mcptt_message *message, const char *name);

/* The URI in a value such as that of From or Contact, and a parameter of any value, without its
 * quotes. Each lies within `value`, and is empty if there is none. */
mcptt_text mcptt_header_uri(mcptt_text value);
mcptt_text mcptt_header_parameter(mcptt_text value, const char *name);
/* Whether it has that parameter at all, as ";isfocus" has no value to show. */
bool mcptt_header_has_parameter(mcptt_text value, const char *name);
/* The same two for the parameters within a URI, such as ";lr" and ";transport=tcp". */
mcptt_text mcptt_uri_parameter(mcptt_text uri, const char *name);
bool mcptt_uri_has_parameter(mcptt_text uri, const char *name);

/* A body, or one part of a multipart body. Nested multiparts are flattened. This struct never
 * grows. */
typedef struct mcptt_part {
    mcptt_text content_type; /* with its parameters */
    mcptt_text content_id;
    mcptt_text disposition;
    mcptt_text transfer_encoding;
    mcptt_text content;
} mcptt_part;

const mcptt_part *mcptt_message_part_at(const mcptt_message *message, size_t index);

/* What a filter such as mcptt/protect.h has made of a message's parts. */
typedef struct mcptt_filtered {
    size_t size;
    /* 139 if a signature is wrong or missing, 140 if something cannot be decrypted; or 0. */
    uint32_t warning;
    const char *fault; /* with a warning: the sentence of the message's defect */
    const mcptt_part *parts;
    size_t part_count;
} mcptt_filtered;

/* Makes a message, which the caller frees, from the start line and headers of `original` and from
 * those parts. A fault outside the original's bodies stays its defect. Errors: _ARGUMENT, _MEMORY;
 * _LIMIT if the headers are past the limits of `options`. */
mcptt_result mcptt_message_with_parts(const mcptt_message *original, const mcptt_filtered *filtered,
                                      const mcptt_read_options *options, mcptt_message **message,
                                      mcptt_error *error);

typedef enum mcptt_value_kind {
    MCPTT_VALUE_TEXT = 1,
    MCPTT_VALUE_BOOLEAN = 2,
    MCPTT_VALUE_ENCRYPTED = 3,
    MCPTT_VALUE_UNREADABLE = 4 /* present, but not a value of its type */
} mcptt_value_kind;

/* An element of the mcptt-info body (annex F.1), with its wrapper taken off. */
typedef struct mcptt_value {
    const char *name; /* such as "emergency-ind" */
    const char *text; /* UTF-8, trimmed; "true" or "false" for a boolean; never NULL */
    mcptt_value_kind kind;
    bool is_true;
} mcptt_value;

/* The elements present, in schema order, and then the extensions. */
const mcptt_value *mcptt_message_info_at(const mcptt_message *message, size_t index);
/* NULL if that element is absent. */
const mcptt_value *mcptt_message_info(const mcptt_message *message, const char *name);

/* How an element was written otherwise than the schema (F.1.2) has it, though it may be read. */
enum mcptt_departure {
    MCPTT_DEPARTS_IN_ORDER = 1 << 0,   /* after one that it should precede */
    MCPTT_DEPARTS_IN_WRAPPER = 1 << 1, /* the wrong one, none, or one where none belongs */
    MCPTT_DEPARTS_IN_VALUE = 1 << 2,   /* not of its type */
    MCPTT_DEPARTS_IN_PLACE = 1 << 3,   /* repeated, or on the wrong side of <anyExt> */
    MCPTT_DEPARTS_IN_NAME = 1 << 4     /* in another letter case or namespace */
};

/* Bits of enum mcptt_departure. 0 also for an element that the library does not act on. */
uint32_t mcptt_message_info_departures(const mcptt_message *message, const char *name);

/* A media section of the SDP body. */
typedef struct mcptt_stream {
    mcptt_text type;       /* "audio", "application" */
    mcptt_text address;    /* its own or the session's */
    mcptt_text transport;  /* "RTP/AVP", "udp" */
    mcptt_text formats;    /* "97 101", "MCPTT" */
    mcptt_text codec;      /* of the first format, such as "AMR-WB/16000/1" */
    mcptt_text parameters; /* the fmtp value of the first format */
    uint16_t port;
} mcptt_stream;

const mcptt_stream *mcptt_message_stream_at(const mcptt_message *message, size_t index);

/* The URIs in the resource-lists body (RFC 4826). */
const char *mcptt_message_list_entry_at(const mcptt_message *message, size_t index);

/* A user in a conference-info body (RFC 4575), or in a roster. */
typedef struct mcptt_roster_entry {
    const char *user;     /* MCPTT ID */
    const char *endpoint; /* of several, one that is connected; "" if none is given */
    const char *status;   /* "connected", "disconnected"...; "" if none is given */
    bool deleted;         /* partial state takes this user off the roster */
} mcptt_roster_entry;

const mcptt_roster_entry *mcptt_message_roster_at(const mcptt_message *message, size_t index);

#ifdef __cplusplus
}
#endif

#endif
