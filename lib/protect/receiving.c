/* A received message: what it claims, and its plain form. */
#include "base/sized.h"
#include "protect/decrypt.h"
#include "protect/verify.h"

struct reception {
    struct filtering filtering;
    const mcptt_message *received;
    /* The client's REGISTER within a third-party one (7.3.2), and its text there. */
    mcptt_message *inner;
    slice inner_text;
    mcptt_claim claim;
    mcptt_message **plain;
};

static void reception_needs(struct reception *reception, mcptt_result result,
                            const mcptt_error *error)
{
    if (result)
        arena_fail(reception->filtering.arena, result, "%s", error->message);
}

/* The message/sip body that starts with that text, or NULL. */
static const mcptt_part *enclosed_message(const mcptt_message *outer, slice start)
{
    const mcptt_part *part = NULL;
    for (size_t i = 0; (part = mcptt_message_part_at(outer, i)); i++)
        if (part_has_type(part, S("message/sip")) && slice_starts(slice_trim(part->content), start))
            break;
    return part;
}

static void read_inner_register(struct reception *reception)
{
    const mcptt_message *outer = reception->received;
    if (mcptt_message_status(outer) || strcmp(mcptt_message_method(outer), "REGISTER") != 0)
        return;
    const mcptt_part *part = enclosed_message(outer, S("REGISTER "));
    if (!part)
        return;
    mcptt_read_options options = reception->filtering.limits;
    options.flags |= MCPTT_READ_SHALLOW;
    mcptt_error error;
    mcptt_result result = mcptt_message_from_bytes(part->content.data, part->content.size, &options,
                                                   &reception->inner, &error);
    reception_needs(reception, result == MCPTT_ERROR_MEMORY ? result : MCPTT_OK, &error);
    reception->inner_text = part->content;
}

/* With room for two more. A message that a client has enclosed in its own REGISTER is left out,
 * since it would pass for one that the IMS core had enclosed. */
static struct parts received_parts(struct reception *reception)
{
    read_inner_register(reception);
    const mcptt_message *message = reception->inner ? reception->inner : reception->received;
    size_t count = 0;
    while (mcptt_message_part_at(message, count))
        count++;
    struct parts parts = {
        arena_take(reception->filtering.arena, (count + 2) * sizeof *parts.items)};
    for (size_t i = 0; i < count; i++) {
        const mcptt_part *part = mcptt_message_part_at(message, i);
        if (!reception->inner || !part_has_type(part, S("message/sip")))
            parts.items[parts.count++] = *part;
    }
    return parts;
}

/* The client's REGISTER without its body, whose parts stand beside it now. One with a defect stays
 * whole, and is refused for that. */
static mcptt_part inner_head(struct reception *reception)
{
    struct buffer head = buffer_new(reception->filtering.arena, reception->inner_text.size);
    slice rest = slice_trim(reception->inner_text);
    const mcptt_header *header = NULL;
    put_between(&head, NO_TEXT, slice_line(&rest), S("\r\n"));
    for (size_t i = 0; (header = mcptt_message_header_at(reception->inner, i)); i++) {
        put_between(&head, header->name, S(": "), header->value);
        put(&head, S("\r\n"));
    }
    put(&head, S("\r\n"));
    return (mcptt_part){S("message/sip"), .content = mcptt_message_defect(reception->inner)
                                                         ? reception->inner_text
                                                         : buffer_finish(&head)};
}

static void check_referral(struct reception *reception)
{
    struct filtering *filtering = &reception->filtering;
    if (strcmp(mcptt_message_method(reception->received), "REFER") != 0)
        return;
    const mcptt_header *refer_to = mcptt_message_header(reception->received, "Refer-To");
    if (refer_to && !hop_is_exempt(filtering, MCPTT_NO_INTEGRITY) &&
        refers_with_body(filtering->arena, refer_to->value))
        defect_note(&filtering->fault, BAD_SIGNATURE,
                    "the body within the Refer-To header is not signed");
}

static void unprotect(void *argument)
{
    struct reception *reception = argument;
    struct filtering *filtering = &reception->filtering;
    struct parts parts = received_parts(reception);
    check_referral(reception);
    verify_parts(filtering, &parts); /* 6.6.1.4 step 1 */
    decrypt_parts(filtering, parts); /* step 2 */

    mcptt_filtered filtered = {sizeof filtered, filtering->fault.status,
                               filtering->fault.error.message, parts.items};
    for (size_t i = 0; i < parts.count; i++)
        if (filtered.warning ? part_has_type(&parts.items[i], S("application/sdp"))
                             : !part_has_type(&parts.items[i], S(SIGNATURES_TYPE)))
            parts.items[filtered.part_count++] = parts.items[i];
    if (reception->inner && !filtered.warning) {
        const mcptt_part *response = enclosed_message(reception->received, S("SIP/2.0 "));
        parts.items[filtered.part_count++] = inner_head(reception);
        if (response) /* the registrar's, which names the associated identities */
            parts.items[filtered.part_count++] = *response;
    }
    mcptt_error error;
    reception_needs(reception,
                    mcptt_message_with_parts(reception->received, &filtered, &filtering->limits,
                                             reception->plain, &error),
                    &error);
}

static mcptt_result run_reception(struct reception *reception, void (*work)(void *),
                                  const mcptt_hop *hop, const mcptt_read_options *options,
                                  mcptt_error *error)
{
    mcptt_result result = filtering_open(&reception->filtering, hop, options, error);
    if (result)
        return result;
    result = filtering_run(&reception->filtering, work, reception, error);
    mcptt_message_free(reception->inner);
    arena_free(reception->filtering.arena);
    return result;
}

mcptt_result mcptt_unprotect(const mcptt_hop *hop, const mcptt_message *received,
                             const mcptt_read_options *options, mcptt_message **plain,
                             mcptt_error *error)
{
    if (plain)
        *plain = NULL;
    if (!hop || !received || !plain)
        return error_argument(error, "hop, received and plain must not be NULL");
    return run_reception(&(struct reception){.received = received, .plain = plain}, unprotect, hop,
                         options, error);
}

/* What follows `start`, up to one of `ends`. */
static slice text_following(slice text, slice start, slice ends)
{
    const char *at = slice_find(text, start);
    slice rest = at ? slice_between(at + start.size, text.data + text.size) : NO_TEXT;
    slice found = {rest.data, 0};
    while (found.size < rest.size && !slice_find_char(ends, rest.data[found.size]))
        found.size++;
    return found;
}

static void note_claims(struct reception *reception, const mcptt_part *part)
{
    mcptt_claim *claim = &reception->claim;
    bool is_signatures = part_has_type(part, S(SIGNATURES_TYPE));
    if (part_has_type(part, S(MIKEY_TYPE)) && !claim->mikey.size && part->content.size) {
        claim->mikey = part->content;
        claim->is_mikey_in_base64 = slice_same(part->transfer_encoding, S("base64"));
        if (reception->inner) /* that is a copy, and is freed */
            claim->mikey.data = slice_find(reception->inner_text, part->content);
    }
    if ((!is_signatures && !part_is_xml(part)) || part_is_of_other_service(part))
        return;
    slice in_uri = text_following(part->content, S(";key-id="), S(";@"));
    slice name = slice_or(text_following(part->content, S("KeyName>"), S("<")), in_uri);
    claim->is_signed |= is_signatures;
    claim->is_encrypted |= in_uri.size || slice_find(part->content, S("EncryptedData"));
    uint32_t id = 0;
    if (!claim->has_key_id && key_id_named(reception->filtering.arena, name, &id)) {
        claim->has_key_id = true;
        claim->key_id = id;
    }
}

static void read_claims(void *argument)
{
    struct reception *reception = argument;
    struct parts parts = received_parts(reception);
    for (size_t i = 0; i < parts.count; i++)
        note_claims(reception, &parts.items[i]);
}

mcptt_result mcptt_message_claim(const mcptt_message *message, const mcptt_read_options *options,
                                 mcptt_claim *claim, mcptt_error *error)
{
    if (!message)
        return error_argument(error, "message is NULL");
    struct reception reception = {.received = message};
    mcptt_result result = run_reception(&reception, read_claims, NULL, options, error);
    return result ? result
                  : sized_write(&reception.claim, sizeof reception.claim, claim, "claim", error);
}
