#include "protect/decrypt.h"

#include "protect/base64.h"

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

/* 6.6.2.3.4. Returns whether `piece`, within `text`, was such a URI, and is now replaced.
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

/* XML Encryption 4.4: the plain text takes the element's place. */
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
    if (!xml_any_child(element, S("EncryptedData")))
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
    slice where = node->parent->name;
    return decrypt_uri(filtering, where, &node->text,
                       slice_equal(where, S("include")) ? xpath_id(node->text)
                                                        : slice_trim(node->text));
}

static bool is_encrypted_parameter(const struct xml_node *element)
{
    return xml_any_child(element, S("EncryptedData")) != NULL;
}

/* 7.3.2 and 7.3.3. */
static void check_identities_agree(struct filtering *filtering, const struct xml_node *root)
{
    const struct xml_node *parameters = xml_any_child(root, S("mcptt-Params"));
    const struct xml_node *token = xml_any_child(parameters, S("mcptt-access-token"));
    const struct xml_node *client = xml_any_child(parameters, S("mcptt-client-id"));
    if (token && client && is_encrypted_parameter(token) != is_encrypted_parameter(client))
        defect_note(&filtering->fault, UNDECRYPTABLE,
                    "only one of <mcptt-access-token> and <mcptt-client-id> is encrypted");
}

/* Returns the tree, in plain, or NULL if the part has none. */
static struct xml_node *decrypt_tree(struct filtering *filtering, const mcptt_part *part,
                                     bool *has_changed)
{
    struct defect defect;
    struct xml_node *root = part_parse(filtering, part, &defect);
    check_identities_agree(filtering, root);
    for (struct xml_node *node = root; node && !filtering->fault.status;
         node = node_after(node, true))
        *has_changed |= decrypt_node(filtering, node);
    return root;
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
        bool has_changed = false;
        const struct xml_node *root = slice_starts(slice_trim(part.content), S("<"))
                                          ? decrypt_tree(filtering, &part, &has_changed)
                                          : NULL;
        if (has_changed)
            part_rewrite(filtering->arena, &part, root);
        put_between(&out, head, part.content, NO_TEXT);
        has_any_changed |= has_changed;
        rest = slice_skip(rest, piece.size);
    }
    *body = buffer_finish(&out);
    return has_any_changed;
}

/* 10.1.1.2.2.1: a REFER's entry carries the bodies of the call in its URI. */
static bool decrypt_embedded_body(struct filtering *filtering, struct xml_node *entry)
{
    struct xml_attribute *uri = attribute_named(entry, S("uri"));
    slice headers = uri ? uri->value : NO_TEXT;
    slice_cut(&headers, '?');
    while (headers.size) {
        slice escaped = slice_cut(&headers, '&');
        if (!slice_same(slice_cut(&escaped, '='), S("body")))
            continue;
        slice body = percent_decoded(filtering->arena, escaped);
        if (!decrypt_documents(filtering, &body))
            return false;
        struct buffer out = buffer_new(filtering->arena, 2 * body.size);
        put_escaped(&out, body, NO_TEXT);
        uri->value = with_replaced(filtering->arena, uri->value, escaped, buffer_finish(&out));
        return true;
    }
    return false;
}

void decrypt_part(struct filtering *filtering, mcptt_part *part)
{
    bool has_changed = false;
    struct xml_node *root = decrypt_tree(filtering, part, &has_changed);
    bool is_list = root && slice_equal(root->name, S("resource-lists"));
    for (struct xml_node *node = root; is_list && node && !filtering->fault.status;
         node = node_after(node, true))
        has_changed |= decrypt_embedded_body(filtering, node);
    if (has_changed)
        part_rewrite(filtering->arena, part, root);
}
