/* A message to send: encrypted first, and signed last (6.6.2.5). */
#include "protect/encrypt.h"
#include "protect/reframe.h"
#include "protect/sign.h"

struct protected_send {
    mcptt_protected public;
    struct arena *arena;
};

struct sending {
    struct filtering filtering;
    const mcptt_send *send;
    struct identifiers identifiers;
    struct protected_send *made;
};

static void check_refer_to(struct sending *sending)
{
    struct arena *arena = sending->filtering.arena;
    slice lines = strcmp(sending->send->method, "REFER") == 0 ? sending->send->headers : NO_TEXT;
    for (mcptt_header header; mcptt_header_next(&lines, &header);)
        if (slice_equal(header.name, S("Refer-To")) && refers_with_body(arena, header.value))
            arena_fail(
                arena, MCPTT_ERROR_ARGUMENT,
                "a body within Refer-To cannot be protected: leave MCPTT_OPTION_INLINE_REFER off");
}

/* One that a part has may be named in a header, so it stays unless another has it too. */
static void give_content_ids(struct sending *sending, struct parts parts)
{
    for (size_t i = 0; i < parts.count; i++) {
        mcptt_part *part = &parts.items[i];
        bool needs_one = !content_id_of(part).size && part_is_xml(part);
        for (size_t earlier = 0; earlier < i && content_id_of(part).size; earlier++)
            needs_one |= slice_equal(content_id_of(part), content_id_of(&parts.items[earlier]));
        if (!needs_one)
            continue;
        struct buffer id = buffer_new(sending->filtering.arena, 32);
        put_char(&id, '<');
        put_identifier(&id, &sending->identifiers, 1);
        put(&id, S("@mcptt.invalid>"));
        part->content_id = buffer_finish(&id);
    }
}

/* 6.6.3.3.3. `parts` has room for the signatures. */
static void add_signatures(struct sending *sending, struct parts *parts)
{
    give_content_ids(sending, *parts);
    slice signatures = signatures_for(&sending->filtering, *parts);
    parts->items[parts->count++] = (mcptt_part){S(SIGNATURES_TYPE), .content = signatures};
}

/* Returns whether the URI has XML bodies, which are now protected. A body that is not well-formed
 * stays, since the whole URI is encrypted next. */
static bool protect_bodies_in_uri(struct sending *sending, slice *uri)
{
    struct filtering *filtering = &sending->filtering;
    struct arena *arena = filtering->arena;
    struct parts parts =
        parts_of_body(arena, percent_decoded(arena, uri_header(*uri, S("Content-Type"))),
                      percent_decoded(arena, uri_header(*uri, S("body"))));
    bool has_xml = false;
    for (size_t i = 0; i < parts.count; i++)
        has_xml |= part_is_xml(&parts.items[i]);
    if (!has_xml)
        return false;
    for (size_t i = 0; i < parts.count && !hop_is_exempt(filtering, MCPTT_NO_CONFIDENTIALITY); i++)
        encrypt_part(filtering, &parts.items[i]);
    if (!hop_is_exempt(filtering, MCPTT_NO_INTEGRITY))
        add_signatures(sending, &parts);
    mcptt_part whole = as_one_part(arena, parts, &sending->identifiers);
    *uri = with_uri_header(arena, *uri, S("Content-Type"), whole.content_type);
    *uri = with_uri_header(arena, *uri, S("body"), whole.content);
    return true;
}

/* 6.6.2.1 and 6.6.3.1: the bodies within an entry of a REFER are protected like those of a message,
 * and have signatures of their own beside them. */
static void protect_entries(struct sending *sending, mcptt_part *list)
{
    struct defect defect;
    struct xml_node *root = part_parse(&sending->filtering, list, &defect);
    bool has_changed = false;
    for (struct xml_node *node = root; node; node = node_after(node, true)) {
        struct xml_attribute *uri = attribute_named(node, S("uri"));
        has_changed |= uri && protect_bodies_in_uri(sending, &uri->value);
    }
    if (has_changed)
        part_rewrite(sending->filtering.arena, list, root);
}

/* Returns whether the parts are other than they were. */
static bool protect_parts(struct sending *sending, struct parts *parts)
{
    struct filtering *filtering = &sending->filtering;
    size_t given = parts->count;
    bool has_xml = false;
    bool has_token = false;
    parts->count = 0;
    for (size_t i = 0; i < given; i++) {
        mcptt_part part = parts->items[i];
        has_token |= filtering->hop.mikey.size && part_has_type(&part, S(INFO_TYPE)) &&
                     slice_find(part.content, S("<mcptt-access-token"));
        if (part_has_type(&part, S(LIST_TYPE)) && strcmp(sending->send->method, "REFER") == 0)
            protect_entries(sending, &part);
        if (!hop_is_exempt(filtering, MCPTT_NO_CONFIDENTIALITY) &&
            !encrypt_part(filtering, &part)) {
            sending->made->public.omitted_parts++;
        } else if (!part_has_type(&part, S(SIGNATURES_TYPE))) {
            parts->items[parts->count++] = part;
            has_xml |= part_is_xml(&part);
        }
    }
    if (has_token) /* 7.2.1 and 7.2.2 */
        parts->items[parts->count++] = (mcptt_part){S(MIKEY_TYPE), .content = filtering->hop.mikey};
    if (has_xml && !hop_is_exempt(filtering, MCPTT_NO_INTEGRITY))
        add_signatures(sending, parts);
    return has_xml || parts->count != given;
}

static void protect(void *argument)
{
    struct sending *sending = argument;
    struct arena *arena = sending->filtering.arena;
    sending->made = ARENA_NEW(arena, struct protected_send);
    sending->made->arena = arena;
    check_refer_to(sending);
    struct parts parts = parts_of_send(arena, sending->send);
    /* A key of its own, since the same bytes may be those of a context. */
    sending->identifiers.key = hash_key_of(sending->filtering.random);
    sending->identifiers.key.half[0] =
        siphash(sending->identifiers.key, sending->send->dialog_headers);
    bool has_changed = protect_parts(sending, &parts);
    sending->made->public.send =
        send_reframed(arena, sending->send, has_changed ? &parts : NULL, &sending->identifiers);
}

mcptt_result mcptt_protect(const mcptt_hop *hop, const mcptt_send *send, const uint8_t random[16],
                           const mcptt_allocator *allocator, mcptt_protected **result,
                           mcptt_error *error)
{
    if (result)
        *result = NULL;
    if (!hop || !send || !random || !result)
        return error_argument(error, "hop, send, random and result must not be NULL");
    struct sending sending = {.send = send};
    /* What has been read or written once is not to fail a limit now. */
    mcptt_read_options options = {sizeof options, allocator, .max_xml_depth = 200,
                                  .max_xml_attributes = 256};
    mcptt_result outcome = filtering_open(&sending.filtering, hop, &options, error);
    if (outcome)
        return outcome;
    sending.filtering.random = random;
    outcome = filtering_run(&sending.filtering, protect, &sending, error);
    if (outcome)
        arena_free(sending.filtering.arena);
    else
        *result = &sending.made->public;
    return outcome;
}

void mcptt_protected_free(mcptt_protected *result)
{
    if (result)
        arena_free(((struct protected_send *)result)->arena);
}

const mcptt_filter *mcptt_protect_filter(void)
{
    static const mcptt_filter filter = {sizeof filter, mcptt_unprotect, mcptt_protect,
                                        mcptt_protected_free};
    return &filter;
}
