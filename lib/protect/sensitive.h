/* What is encrypted in each kind of body (4.8). */
#ifndef MCPTT_PROTECT_SENSITIVE_H
#define MCPTT_PROTECT_SENSITIVE_H

#include "protect/parts.h"

enum secrecy {
    NOT_SECRET,
    SECRET_CONTENT,         /* an element's, which the attribute `type` then marks */
    SECRET_UNMARKED_CONTENT /* that of an element whose schema has no such attribute */
};

struct secret;

/* The rules for a part, or NULL if nothing in it is encrypted. */
const struct secret *secrets_of(const mcptt_part *part);
enum secrecy secrecy_of_element(const struct secret *rules, const struct xml_node *element);
bool is_secret_attribute(const struct secret *rules, const struct xml_node *element,
                         const struct xml_attribute *attribute);

#endif
