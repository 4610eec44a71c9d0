/* The documents that an operator has already: a group document (TS 24.481), a user profile and a
 * service configuration (TS 24.484). docs/documents.md says which element fills which field.
 *
 * The strings in the structs that these functions fill last as long as the document. A document
 * never changes, so threads may share it. */
#ifndef MCPTT_DOCUMENT_H
#define MCPTT_DOCUMENT_H

#include <mcptt/context.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mcptt_document mcptt_document;

typedef enum mcptt_document_kind {
    MCPTT_DOCUMENT_NONE = 0,
    MCPTT_DOCUMENT_GROUP = 1,
    MCPTT_DOCUMENT_USER_PROFILE = 2,
    MCPTT_DOCUMENT_SERVICE_CONFIGURATION = 3
} mcptt_document_kind;

enum mcptt_document_option {
    /* A group's members may start and join its call unless a rule says that they may not. */
    MCPTT_DOCUMENT_LENIENT = 1 << 0
};

/* Something that an operator should know of how the document was read. */
typedef struct mcptt_document_note {
    const char *text;
    uint32_t line;
    bool is_warning; /* it may not work as meant; otherwise an element is merely not used */
} mcptt_document_note;

/* Reads any of the three kinds, of up to 16 MiB, in UTF-8 or UTF-16; or in ISO-8859-1,
 * Windows-1252, GBK or Shift_JIS if its XML declaration says so. The caller frees the document.
 * `allocator` may be NULL.
 * Errors: _ARGUMENT, _MEMORY, _LIMIT, and _SYNTAX with a sentence that names the line. */
mcptt_result mcptt_document_read(const void *bytes, size_t size, uint32_t options,
                                 const mcptt_allocator *allocator, mcptt_document **document,
                                 mcptt_error *error);

/* Accepts NULL. */
void mcptt_document_free(mcptt_document *document);

mcptt_document_kind mcptt_document_kind_of(const mcptt_document *document);
const char *mcptt_document_kind_name(mcptt_document_kind kind);
/* Warnings come first. NULL past the last. */
const mcptt_document_note *mcptt_document_note_at(const mcptt_document *document, size_t index);

/* These set the fields that a user profile or a service configuration has, and leave the others.
 * They fail with _ARGUMENT for another kind of document. */
mcptt_result mcptt_document_user(const mcptt_document *document, mcptt_user *user,
                                 mcptt_error *error);
mcptt_result mcptt_document_config(const mcptt_document *document, mcptt_config *config,
                                   mcptt_error *error);
/* Of a user profile, for mcptt_member.organization; or NULL. */
const char *mcptt_document_organization(const mcptt_document *document);
/* Of a service configuration: the protection that it turns off between a client and its
 * participating function, as enum mcptt_exemption of mcptt/protect.h. */
uint64_t mcptt_document_exemptions(const mcptt_document *document);
/* The same between servers. <allow-signalling-protection> turns both protections off together. */
uint64_t mcptt_document_server_exemptions(const mcptt_document *document);

/* A group document holds one group, and a service configuration one for each functional alias.
 * This makes such a group with its members, which the caller frees; nobody is affiliated.
 * `profiles` ends in NULL, and may be NULL. A member who has one there gets its organization, and
 * the rights of mcptt_member_rights(). `member_flags` is added to each member's.
 * Errors: _ARGUMENT, _MEMORY. */
mcptt_result mcptt_document_make_group(const mcptt_document *document, size_t index,
                                       const mcptt_document *const *profiles, uint32_t member_flags,
                                       mcptt_group **group, mcptt_error *error);

/* The same piece by piece, for a host that has more to add. Past the last, `id` or `mcptt_id` is
 * NULL. A member's `allow` is what the group's rules give them. */
mcptt_result mcptt_document_group_at(const mcptt_document *document, size_t index,
                                     mcptt_group_config *config, mcptt_error *error);
mcptt_result mcptt_document_member_at(const mcptt_document *document, size_t group, size_t index,
                                      mcptt_member *member, mcptt_error *error);

/* A member's `allow`, from what the rules of that group give them and from their profile. Raising
 * an emergency, an imminent peril or an alert takes both, and no other dedicated group. */
uint64_t mcptt_member_rights(uint64_t by_rules, const char *group_id, const mcptt_user *user);

#ifdef __cplusplus
}
#endif

#endif
