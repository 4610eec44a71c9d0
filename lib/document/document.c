#include "document/document.h"

#include "base/allocator.h"
#include "base/sized.h"
#include "directory/group.h"
#include "document/code_pages.h"

enum {
    MAX_BYTES = 16 << 20
};

static const struct {
    const char *name;
    slice root;
    void (*read)(mcptt_document *, const struct xml_node *);
} kinds[] = {
    [MCPTT_DOCUMENT_NONE] = {"none"},
    [MCPTT_DOCUMENT_GROUP] = {"group", STATIC_S("group"), read_group_document},
    [MCPTT_DOCUMENT_USER_PROFILE] = {"user-profile", STATIC_S("mcptt-user-profile"),
                                     read_user_profile},
    [MCPTT_DOCUMENT_SERVICE_CONFIGURATION] = {"service-configuration",
                                              STATIC_S("service-configuration-info"),
                                              read_service_configuration},
};

struct source {
    mcptt_document read;
    slice bytes;
    mcptt_document *made;
};

static void read_document(void *argument)
{
    static const struct xml_kind any = {"document", STATIC_S(""), STATIC_S("")};
    static const mcptt_read_options limits = {
        .max_bytes = MAX_BYTES, .max_xml_depth = 32, .max_xml_attributes = 64};
    struct source *source = argument;
    mcptt_document *document = &source->read;
    struct defect defect = {0};
    slice converted = from_code_page(document->arena, source->bytes);
    const struct xml_node *root =
        xml_parse(&(struct reading){document->arena, &limits, &defect}, &any,
                  slice_or(converted, source->bytes), converted.size ? S("UTF-8") : NO_TEXT);
    if (!root)
        arena_fail(document->arena, defect.status == 413 ? MCPTT_ERROR_LIMIT : MCPTT_ERROR_SYNTAX,
                   "%s", defect.error.message);
    for (size_t kind = 1; kind < COUNT_OF(kinds); kind++)
        if (slice_equal(root->name, kinds[kind].root))
            document->kind = (mcptt_document_kind)kind;
    if (!document->kind)
        reject_at(document, root,
                  "is not the root of a group document, user profile or service configuration");
    kinds[document->kind].read(document, root);
    note_unused(document, root);
    source->made = ARENA_NEW(document->arena, mcptt_document);
    *source->made = *document;
}

mcptt_result mcptt_document_read(const void *bytes, size_t size, uint32_t options,
                                 const mcptt_allocator *allocator, mcptt_document **document,
                                 mcptt_error *error)
{
    mcptt_allocator chosen;
    if (document)
        *document = NULL;
    if (!document || (!bytes && size) || options & ~(uint32_t)MCPTT_DOCUMENT_LENIENT)
        return error_argument(error,
                              "bytes and document must not be NULL, and options must be known");
    if (size > MAX_BYTES)
        return error_set(error, MCPTT_ERROR_LIMIT, "the document is over %d bytes", MAX_BYTES);
    mcptt_result result = allocator_choose(&chosen, allocator, error);
    if (result)
        return result;
    struct source source = {{arena_new(&chosen, 4096), .options = options},
                            size ? (slice){bytes, size} : NO_TEXT};
    if (!source.read.arena)
        return error_no_memory(error);
    result = arena_run(source.read.arena, read_document, &source, error);
    if (result)
        arena_free(source.read.arena);
    *document = source.made;
    return result;
}

void mcptt_document_free(mcptt_document *document)
{
    if (document)
        arena_free(document->arena);
}

mcptt_document_kind mcptt_document_kind_of(const mcptt_document *document)
{
    return document ? document->kind : MCPTT_DOCUMENT_NONE;
}

const char *mcptt_document_kind_name(mcptt_document_kind kind)
{
    return (size_t)kind < COUNT_OF(kinds) ? kinds[kind].name : NULL;
}

const mcptt_document_note *mcptt_document_note_at(const mcptt_document *document, size_t index)
{
    return document ? list_at(&document->notes, index) : NULL;
}

const char *mcptt_document_organization(const mcptt_document *document)
{
    return document ? document->user.organization : NULL;
}

uint64_t mcptt_document_exemptions(const mcptt_document *document)
{
    return document ? document->exemptions : 0;
}

uint64_t mcptt_document_server_exemptions(const mcptt_document *document)
{
    return document ? document->server_exemptions : 0;
}

mcptt_result mcptt_document_user(const mcptt_document *document, mcptt_user *user,
                                 mcptt_error *error)
{
    mcptt_user given;
    if (mcptt_document_kind_of(document) != MCPTT_DOCUMENT_USER_PROFILE)
        return error_argument(error, "the document is not a user profile");
    mcptt_result result = sized_read(&given, sizeof given, user, "user", error);
    if (result)
        return result;
    mcptt_user filled = document->user;
    filled.public_id = given.public_id;
    filled.client_id = given.client_id;
    filled.access_token = given.access_token;
    filled.answer_mode = given.answer_mode;
    filled.max_private_calls = given.max_private_calls;
    filled.floor_priority = given.floor_priority;
    filled.allow |=
        given.allow & (MCPTT_ALLOW_AUTO_ANSWER_OVERRIDE | MCPTT_ALLOW_MANUAL_ANSWER_OVERRIDE);
    return sized_write(&filled, sizeof filled, user, "user", error);
}

mcptt_result mcptt_document_config(const mcptt_document *document, mcptt_config *config,
                                   mcptt_error *error)
{
    mcptt_config filled;
    if (mcptt_document_kind_of(document) != MCPTT_DOCUMENT_SERVICE_CONFIGURATION)
        return error_argument(error, "the document is not a service configuration");
    mcptt_result result = sized_read(&filled, sizeof filled, config, "config", error);
    if (result)
        return result;
    filled.normal_priority = document->config.normal_priority;
    filled.imminent_peril_priority = document->config.imminent_peril_priority;
    filled.emergency_priority = document->config.emergency_priority;
    filled.emergency_time_limit_s = document->config.emergency_time_limit_s;
    filled.max_authorisations = document->config.max_authorisations;
    filled.private_time_limit_s = document->config.private_time_limit_s;
    filled.duplex_time_limit_s = document->config.duplex_time_limit_s;
    filled.adhoc_time_limit_s = document->config.adhoc_time_limit_s;
    filled.max_adhoc_participants = document->config.max_adhoc_participants;
    filled.options =
        (filled.options & ~(uint64_t)MCPTT_OPTION_ADHOC_CALLS) | document->config.options;
    return sized_write(&filled, sizeof filled, config, "config", error);
}

static const struct listed_group *group_at(const mcptt_document *document, size_t index)
{
    return document ? list_at(&document->groups, index) : NULL;
}

mcptt_result mcptt_document_group_at(const mcptt_document *document, size_t index,
                                     mcptt_group_config *config, mcptt_error *error)
{
    const struct listed_group *group = group_at(document, index);
    if (!document)
        return error_argument(error, "document is NULL");
    return sized_write(group ? &group->config : &(mcptt_group_config){0},
                       sizeof(mcptt_group_config), config, "config", error);
}

mcptt_result mcptt_document_member_at(const mcptt_document *document, size_t group, size_t index,
                                      mcptt_member *member, mcptt_error *error)
{
    if (!group_at(document, group))
        return error_argument(error, "the document has no such group");
    const mcptt_member *found = list_at(&group_at(document, group)->members, index);
    return sized_write(found ? found : &(mcptt_member){0}, sizeof(mcptt_member), member, "member",
                       error);
}

static bool is_elsewhere(const char *dedicated, const char *group_id)
{
    char one[1024];
    char other[sizeof one];
    return dedicated && (mcptt_identity_normalise(dedicated, one, sizeof one) >= sizeof one ||
                         mcptt_identity_normalise(group_id, other, sizeof other) >= sizeof other ||
                         strcmp(one, other) != 0);
}

uint64_t mcptt_member_rights(uint64_t by_rules, const char *group_id, const mcptt_user *user)
{
    const uint64_t raising =
        MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_IMMINENT_PERIL_CALL | MCPTT_ALLOW_EMERGENCY_ALERT;
    const uint64_t by_profile_alone = MCPTT_ALLOW_CANCEL_EMERGENCY |
                                      MCPTT_ALLOW_CANCEL_IMMINENT_PERIL | MCPTT_ALLOW_CANCEL_ALERT |
                                      MCPTT_ALLOW_TAKE_OVER;
    mcptt_user known;
    if (sized_read(&known, sizeof known, user, "user", NULL))
        return by_rules;
    if (!(known.flags & MCPTT_USER_SEPARATE_RIGHTS))
        known.imminent_peril_group = known.alert_group = known.emergency_group;
    uint64_t barred =
        (raising & ~known.allow) |
        (is_elsewhere(known.emergency_group, group_id) ? MCPTT_ALLOW_EMERGENCY_CALL : 0U) |
        (is_elsewhere(known.imminent_peril_group, group_id) ? MCPTT_ALLOW_IMMINENT_PERIL_CALL
                                                            : 0U) |
        (is_elsewhere(known.alert_group, group_id) ? MCPTT_ALLOW_EMERGENCY_ALERT : 0U);
    return (by_rules & ~barred) | (known.allow & by_profile_alone);
}

static mcptt_result add_profile(mcptt_group *group, const mcptt_document *profile,
                                mcptt_error *error)
{
    if (profile->kind != MCPTT_DOCUMENT_USER_PROFILE)
        return error_argument(error, "profiles holds a document that is not a user profile");
    mcptt_user user = profile->user;
    const struct member *listed = group_member(group, slice_of(user.mcptt_id));
    if (!listed)
        return MCPTT_OK;
    user.size = sizeof user;
    mcptt_member member = {.size = sizeof member,
                           .mcptt_id = user.mcptt_id,
                           .organization = user.organization,
                           .allow = mcptt_member_rights(listed->allow, group->id.data, &user),
                           .flags = listed->flags,
                           .floor_priority = listed->floor_priority};
    return mcptt_group_set_member(group, &member, error);
}

mcptt_result mcptt_document_make_group(const mcptt_document *document, size_t index,
                                       const mcptt_document *const *profiles, uint32_t member_flags,
                                       mcptt_group **group, mcptt_error *error)
{
    const struct listed_group *listed = group_at(document, index);
    if (group)
        *group = NULL;
    if (!listed || !group)
        return error_argument(error,
                              listed ? "group must not be NULL" : "the document has no such group");
    mcptt_result result =
        mcptt_group_new(&listed->config, &document->arena->allocator, group, error);
    for (size_t i = 0; !result && i < listed->members.count; i++) {
        mcptt_member member = *(const mcptt_member *)listed->members.items[i];
        member.flags |= member_flags;
        result = mcptt_group_set_member(*group, &member, error);
    }
    for (; !result && profiles && *profiles; profiles++)
        result = add_profile(*group, *profiles, error);
    if (result) {
        mcptt_group_free(*group);
        *group = NULL;
    }
    return result;
}
