/* What the reader and the writer of mcptt-info both know of its schema. */
#ifndef MCPTT_BODY_INFO_SCHEMA_H
#define MCPTT_BODY_INFO_SCHEMA_H

#include "body/info.h"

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
