/* A document as it is held, and what the readers of the three kinds share. Elements are matched by
 * their local name, since real documents differ in their namespaces. */
#ifndef MCPTT_DOCUMENT_DOCUMENT_H
#define MCPTT_DOCUMENT_DOCUMENT_H

#include "body/xml.h"

#include <mcptt/document.h>

struct listed_group {
    mcptt_group_config config;
    struct list members; /* mcptt_member */
};

struct mcptt_document {
    struct arena *arena;
    mcptt_document_kind kind;
    uint32_t options;
    struct list notes;
    struct list groups;
    mcptt_user user;
    mcptt_config config;
    uint64_t exemptions;
    uint64_t server_exemptions;
};

/* Each of these marks what it finds as used. `parent` may be NULL. */
const struct xml_node *take_child(const struct xml_node *parent, const char *name);
const struct xml_node *take_next(const struct xml_node *node); /* of the same name */
/* By names with slashes between. Any step may repeat; the first that leads to the end counts. */
const struct xml_node *take_path(const struct xml_node *parent, const char *path);
/* With all that is within it. */
const struct xml_node *take_whole(const struct xml_node *node);

#define EACH_NAMED(each, parent, name)                                                             \
    for (const struct xml_node *(each) = take_child(parent, name); (each); (each) = take_next(each))

/* These give `otherwise` or 0 for NULL, and fail on a value that is not of their type. */
bool boolean_in(mcptt_document *document, const struct xml_node *node, bool otherwise);
uint32_t number_in(mcptt_document *document, const struct xml_node *node, uint32_t highest);
uint32_t seconds_in(mcptt_document *document, const struct xml_node *node);
/* A copy. NULL, with a warning, if it is not a URI. */
const char *checked_uri(mcptt_document *document, const struct xml_node *node, slice text);
/* Of an element's <uri-entry>. */
const char *entry_uri(mcptt_document *document, const struct xml_node *entry);

_Noreturn void reject_at(mcptt_document *document, const struct xml_node *node, const char *fault);
void warn_at(mcptt_document *document, const struct xml_node *node, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Adds a note for each name of an element that no reader has taken. */
void note_unused(mcptt_document *document, const struct xml_node *root);

/* Fails if a group document has an unknown element that its reader must understand. */
void check_must_understand(mcptt_document *document, const struct xml_node *node);

void read_group_document(mcptt_document *document, const struct xml_node *root);
void read_user_profile(mcptt_document *document, const struct xml_node *root);
void read_service_configuration(mcptt_document *document, const struct xml_node *root);

#endif
