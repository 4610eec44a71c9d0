#include "protect/decrypt.h"

#include "protect/base64.h"
#include "protect/reframe.h"
#include "protect/verify.h"

struct ciphertext {
    slice where; /* an element's name */
    slice key_name;
    slice iv;
    slice with_tag;
};

static bool open_with_named_key(struct filtering *filtering, struct ciphertext text, slice *plain)
{
    slice where = join(filtering->arena, S("<"), text.where, S(">"));
    struct list keys = keys_named(filtering, text.key_name, UNDECRYPTABLE, where);
    for (size_t i = 0; i < keys.count; i++)
        if (gcm_open(filtering, keys.items[i], text.iv, text.with_tag, plain))
            return true;
    defect_note(&filtering->fault, UNDECRYPTABLE,
                "%.*s: the ciphertext is incomplete, altered, or made with another key",
                SHOW(where));
    return false;
}

static bool is_algorithm(struct filtering *filtering, slice where, slice named, slice known)
{
    if (named.size && !slice_same(named, known))
        defect_note(&filtering->fault, UNDECRYPTABLE,
                    "<%.*s>: the algorithm \"%.*s\" is not supported", SHOW(where), SHOW(named));
    return !filtering->fault.status;
}

/* 6.6.2.4.3. Returns whether `piece`, within `text`, was such a URI, and is now replaced.
 * Parameters and headers after its host stay. */
static bool decrypt_uri(struct filtering *filtering, slice where, slice *text, slice piece)
{
    if (!slice_starts(piece, S("sip:")))
        return false;
    slice host = slice_skip(piece, S("sip:").size);
    slice parameters = slice_cut(&host, '@');
    slice with_parameters = slice_cut(&host, '?');
    host = slice_cut(&with_parameters, ';');
    struct ciphertext found = {where, .with_tag = slice_cut(&parameters, ';')};
    slice algorithm = NO_TEXT;
    while (parameters.size) {
        slice value = percent_decoded(filtering->arena, slice_cut(&parameters, ';'));
        slice name = slice_cut(&value, '=');
        found.iv = slice_same(name, S("iv")) ? value : found.iv;
        found.key_name = slice_same(name, S("key-id")) ? value : found.key_name;
        algorithm = slice_same(name, S("alg")) ? value : algorithm;
    }
    if (!slice_same(host, S(URI_DOMAIN)) && (!found.iv.size || !found.key_name.size))
        return false;
    found.iv = base64_read(filtering->arena, found.iv);
    found.with_tag =
        base64_read(filtering->arena, percent_decoded(filtering->arena, found.with_tag));
    slice plain = NO_TEXT;
    if (!is_algorithm(filtering, where, algorithm, S(URI_ALGORITHM)) ||
        !open_with_named_key(filtering, found, &plain))
        return false;
    if (host.size)
        piece = slice_between(piece.data, host.data + host.size);
    *text = with_replaced(filtering->arena, *text, piece, plain);
    return true;
}

static bool is_encrypted_data(const struct xml_node *node)
{
    return slice_equal(node->name, S("EncryptedData"));
}

/* 6.6.2.4.2 steps 2 to 4: the plain text takes the element's place. */
static bool decrypt_data(struct filtering *filtering, struct xml_node *data)
{
    slice where = (data->parent ? data->parent : data)->name;
    const struct xml_node *method = xml_any_child(data, S("EncryptionMethod"));
    slice sealed = base64_read(
        filtering->arena,
        xml_text(xml_any_child(xml_any_child(data, S("CipherData")), S("CipherValue"))));
    struct ciphertext found = {
        where,
        xml_text(xml_any_child(xml_any_child(data, S("KeyInfo")), S("KeyName"))),
        {sealed.data, sealed.size < IV_SIZE ? 0 : IV_SIZE},
        slice_skip(sealed, IV_SIZE)};
    slice plain = NO_TEXT;
    if (!is_algorithm(filtering, where, method ? xml_attribute(method, S("Algorithm")) : NO_TEXT,
                      S(AES_128_GCM)) ||
        !open_with_named_key(filtering, found, &plain))
        return false;
    *data = (struct xml_node){
        .text = plain, .is_markup = true, .parent = data->parent, .next = data->next};
    return true;
}

static bool decrypt_attributes(struct filtering *filtering, struct xml_node *element)
{
    bool has_changed = false;
    for (size_t i = 0; i < element->attribute_count; i++) {
        slice *value = &element->attributes[i].value;
        has_changed |= decrypt_uri(filtering, element->name, value, slice_trim(*value));
    }
    struct xml_attribute *type = attribute_named(element, S("type"));
    if (!type || !slice_same(slice_trim(type->value), S("Encrypted")))
        return has_changed;
    type->value = S("Normal");
    if (!xml_any_child(element, S("EncryptedData"))) /* 6.6.2.4.2 step 1 */
        defect_note(&filtering->fault, UNDECRYPTABLE,
                    "<%.*s> is of type Encrypted, but has no EncryptedData", SHOW(element->name));
    return true;
}

static bool decrypt_node(struct filtering *filtering, struct xml_node *node)
{
    if (is_encrypted_data(node))
        return decrypt_data(filtering, node);
    if (node->name.size)
        return decrypt_attributes(filtering, node);
    /* Earlier releases of this library hide an element's text in the form of an attribute. */
    slice where = node->parent->name;
    return decrypt_uri(filtering, where, &node->text,
                       slice_equal(where, S("include")) ? xpath_id(node->text)
                                                        : slice_trim(node->text));
}

static bool is_encrypted_parameter(const struct xml_node *element)
{
    return xml_any_child(element, S("EncryptedData")) != NULL;
}

/* 7.3.1A, step 3 of its second and third lists: the client ID is encrypted if and only if the
 * element that names the user is. */
static void check_identities_agree(struct filtering *filtering, const struct xml_node *root,
                                   bool is_with_settings)
{
    const struct xml_node *parameters = xml_any_child(root, S("mcptt-Params"));
    const struct xml_node *user = xml_any_child(parameters, S("mcptt-access-token"));
    const struct xml_node *client = xml_any_child(parameters, S("mcptt-client-id"));
    if (!user && is_with_settings)
        user = xml_any_child(parameters, S("mcptt-request-uri"));
    if (user && client && is_encrypted_parameter(user) != is_encrypted_parameter(client))
        defect_note(&filtering->fault, UNDECRYPTABLE,
                    "only one of <%.*s> and <mcptt-client-id> is encrypted", SHOW(user->name));
}

/* Returns whether it has changed anything. `root` may be NULL. */
static bool decrypt_tree(struct filtering *filtering, struct xml_node *root)
{
    bool has_changed = false;
    for (struct xml_node *node = root; node && !filtering->fault.status;
         node = node_after(node, true))
        has_changed |= decrypt_node(filtering, node);
    return has_changed;
}

/* One document, or a multipart of which some are documents. */
static bool decrypt_documents(struct filtering *filtering, slice *body)
{
    struct buffer out = buffer_new(filtering->arena, body->size);
    bool has_any_changed = false;
    for (slice rest = *body; rest.size;) {
        const char *boundary = slice_find(slice_skip(rest, 1), S("\r\n--"));
        slice piece = boundary ? slice_between(rest.data, boundary) : rest;
        const char *gap =
            slice_starts(slice_trim(piece), S("--")) ? slice_find(piece, S("\r\n\r\n")) : NULL;
        slice head = gap ? slice_between(piece.data, gap + S("\r\n\r\n").size) : NO_TEXT;
        mcptt_part part = {.content = slice_skip(piece, head.size)};
        struct defect defect;
        struct xml_node *root = slice_starts(slice_trim(part.content), S("<"))
                                    ? part_parse(filtering, &part, &defect)
                                    : NULL;
        bool has_changed = decrypt_tree(filtering, root);
        if (has_changed)
            part_rewrite(filtering->arena, &part, root);
        put_between(&out, head, part.content, NO_TEXT);
        has_any_changed |= has_changed;
        rest = slice_skip(rest, piece.size);
    }
    *body = buffer_finish(&out);
    return has_any_changed;
}

/* 6.6.2.1 and 6.6.3.1: a REFER's entry carries the bodies of the call in its URI. Any signatures
 * among these bodies must hold. None is needed, since the list's own signature covers the URI. */
static bool open_bodies_in_entry(struct filtering *filtering, struct xml_node *entry)
{
    struct arena *arena = filtering->arena;
    struct xml_attribute *uri = attribute_named(entry, S("uri"));
    slice body = uri ? percent_decoded(arena, uri_header(uri->value, S("body"))) : NO_TEXT;
    if (!body.size)
        return false;
    slice type = percent_decoded(arena, uri_header(uri->value, S("Content-Type")));
    struct parts parts = parts_of_body(arena, type, body);
    if (parts.count > filtering->limits.max_parts)
        return false; /* whoever reads these bodies refuses them */
    verify_signatures(filtering, parts);
    if (!decrypt_documents(filtering, &body))
        return false;
    uri->value = with_uri_header(arena, uri->value, S("body"), body);
    return true;
}

static void decrypt_part(struct filtering *filtering, mcptt_part *part, bool is_with_settings)
{
    struct defect defect;
    struct xml_node *root = part_parse(filtering, part, &defect);
    check_identities_agree(filtering, root, is_with_settings);
    bool has_changed = decrypt_tree(filtering, root);
    bool is_list = root && slice_equal(root->name, S("resource-lists"));
    for (struct xml_node *node = root; is_list && node && !filtering->fault.status;
         node = node_after(node, true))
        has_changed |= open_bodies_in_entry(filtering, node);
    if (has_changed)
        part_rewrite(filtering->arena, part, root);
}

void decrypt_parts(struct filtering *filtering, struct parts parts)
{
    bool has_settings = false;
    for (size_t i = 0; i < parts.count; i++)
        has_settings |= part_has_type(&parts.items[i], S(SETTINGS_TYPE));
    for (size_t i = 0; i < parts.count && !filtering->fault.status; i++)
        if (part_is_xml(&parts.items[i]) && !part_is_of_other_service(&parts.items[i]))
            decrypt_part(filtering, &parts.items[i], has_settings);
}
