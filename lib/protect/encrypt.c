#include "protect/encrypt.h"

#include "protect/base64.h"
#include "protect/sensitive.h"

/* 6.6.2.3.4. Step 2d names the URI-safe alphabet for the IV, and the examples in 4.8 use that
 * alphabet throughout. */
static slice encrypted_uri(struct filtering *filtering, slice plain)
{
    slice sealed = gcm_seal(filtering, plain); /* step 1 */
    slice key_id = base64_read(filtering->arena, key_name_of(filtering->hop.keys[0]));
    struct buffer out = buffer_new(filtering->arena, 2 * sealed.size + 96);
    put(&out, S("sip:")); /* steps 2a and 2b */
    put_base64url(&out, slice_skip(sealed, IV_SIZE));
    put(&out, S(";iv=")); /* steps 2c and 2d */
    put_base64url(&out, (slice){sealed.data, IV_SIZE});
    put(&out, S(";key-id=")); /* steps 2e and 2f */
    put_base64url(&out, key_id);
    put(&out, S(";alg=" URI_ALGORITHM "@" URI_DOMAIN)); /* steps 2g and 2h */
    return buffer_finish(&out);
}

static void mark_encrypted(struct arena *arena, struct xml_node *element)
{
    struct xml_attribute *type = attribute_named(element, S("type"));
    if (!type) {
        struct xml_attribute *all = arena_take(arena, (element->attribute_count + 1) * sizeof *all);
        for (size_t i = 0; i < element->attribute_count; i++)
            all[i] = element->attributes[i];
        element->attributes = all;
        type = &all[element->attribute_count++];
    }
    *type = (struct xml_attribute){NO_TEXT, S("type"), S("Encrypted")};
}

/* 6.6.2.3.3. */
static void encrypt_content(struct filtering *filtering, struct xml_node *element)
{
    struct buffer plain = buffer_new(filtering->arena, 128);
    EACH_CHILD (child, element)
        put_xml_in_place(&plain, child);
    slice sealed = gcm_seal(filtering, buffer_finish(&plain));
    struct buffer out = buffer_new(filtering->arena, 2 * sealed.size + 384);
    put_between(&out,
                S("<EncryptedData xmlns=\"" XMLENC "\" Type=\"" XMLENC "Content\">"
                  "<EncryptionMethod Algorithm=\"" AES_128_GCM "\"/>"
                  "<KeyInfo xmlns=\"" XMLDSIG "\"><KeyName>"),
                key_name_of(filtering->hop.keys[0]),
                S("</KeyName></KeyInfo><CipherData><CipherValue>"));
    put_base64(&out, sealed);
    put(&out, S("</CipherValue></CipherData></EncryptedData>"));
    *element->children =
        (struct xml_node){.text = buffer_finish(&out), .is_markup = true, .parent = element};
}

/* Returns whether it has changed anything. */
static bool encrypt_element(struct filtering *filtering, const struct secret *rules,
                            struct xml_node *element)
{
    bool has_changed = false;
    for (size_t i = 0; i < element->attribute_count; i++) {
        struct xml_attribute *attribute = &element->attributes[i];
        if (is_secret_attribute(rules, element, attribute)) {
            attribute->value = encrypted_uri(filtering, attribute->value);
            has_changed = true;
        }
    }
    enum secrecy secrecy = secrecy_of_element(rules, element);
    if (secrecy == SECRET_CONTENT)
        mark_encrypted(filtering->arena, element);
    if (secrecy != NOT_SECRET)
        encrypt_content(filtering, element);
    return has_changed || secrecy != NOT_SECRET;
}

bool encrypt_part(struct filtering *filtering, mcptt_part *part)
{
    const struct secret *rules = secrets_of(part);
    struct defect defect;
    struct xml_node *root = rules ? part_parse(filtering, part, &defect) : NULL;
    bool has_changed = false;
    for (struct xml_node *node = root; node; node = node_after(node, true))
        if (node->name.size)
            has_changed |= encrypt_element(filtering, rules, node);
    if (has_changed)
        part_rewrite(filtering->arena, part, root);
    return root || !rules;
}
