/* What the reader and the writer of mcptt-info both know of its schema. */
#ifndef MCPTT_BODY_INFO_SCHEMA_H
#define MCPTT_BODY_INFO_SCHEMA_H

#include "body/xml.h"

/* The children of <mcptt-Params>, in schema order. */
enum info_field {
    I_ACCESS_TOKEN,
    I_SESSION_TYPE,
    I_REQUEST_URI,
    I_CALLING_USER,
    I_CALLED_PARTY,
    I_CALLING_GROUP,
    I_REQUIRED,
    I_EMERGENCY,
    I_ALERT,
    I_IMMINENT_PERIL,
    I_BROADCAST,
    I_ORGANIZATION,
    I_FLOOR_STATE,
    I_ASSOCIATED_GROUP,
    I_ORIGINATED_BY,
    I_GROUP_KEYS,
    I_CLIENT_ID,
    I_ALERT_RECEIVED,
    I_GATEWAY_USAGE,
    /* These stand within <anyExt>. */
    I_FIRST_EXTENSION,
    I_MULTIPLE_DEVICES = I_FIRST_EXTENSION,
    I_REQUEST_TYPE,
    I_ALIAS,
    I_CALL_TO_ALIAS,
    I_CALLED_ALIAS,
    I_RESPONSE_TYPE,
    I_AMBIENT_TYPE,
    I_RELEASE_REASON,
    I_END_TO_END_SECURITY,
    I_CRITERIA,
    I_PRECONFIGURED_GROUP,
    I_ADHOC_EMERGENCY, /* only on the wire: procedures see it as I_EMERGENCY */
    I_COUNT
};

enum info_form {
    AS_URI,
    AS_STRING,
    AS_BOOLEAN,
    AS_BARE_STRING,
    AS_BARE_BOOLEAN,
    AS_OPAQUE
};

struct info_definition {
    slice name;
    enum info_form form;
};

extern const struct info_definition info_schema[I_COUNT];
extern const struct xml_kind info_document;

/* I_COUNT if the node is none of them. */
enum info_field info_field_of(const struct xml_node *node);

static inline bool is_known_extension(const struct xml_node *node)
{
    enum info_field field = info_field_of(node);
    return field >= I_FIRST_EXTENSION && field < I_COUNT;
}

#endif
