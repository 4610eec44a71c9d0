#include "protect/verify.h"

#include "protect/base64.h"
#include "protect/canonical.h"
#include "protect/sign.h"

enum {
    LARGEST_SIGNATURES = 65536
};

struct verification {
    struct filtering *filtering;
    struct parts parts;
    const mcptt_part *signatures;
    bool *is_covered; /* for each part */
};

#define FAULT(check, ...)                                                                          \
    (defect_note(&(check)->filtering->fault, BAD_SIGNATURE, __VA_ARGS__), false)

static bool is_dsig(const struct xml_node *node, slice name)
{
    return node && slice_equal(node->name, name) && slice_equal(node->namespace_uri, S(XMLDSIG));
}

static bool names_method(const struct xml_node *node, slice name, slice algorithm)
{
    return is_dsig(node, name) && slice_equal(xml_attribute(node, S("Algorithm")), algorithm);
}

static bool is_full_hmac(const struct xml_node *method)
{
    return names_method(method, S("SignatureMethod"), S(HMAC_SHA_256)) &&
           (xml_is_leaf(method) ||
            slice_equal(xml_text(xml_any_child(method, S("HMACOutputLength"))), S("256")));
}

/* The Content-ID that a Reference names, or nothing if its URI is of another scheme. */
static slice referenced_id(struct arena *arena, const struct xml_node *reference)
{
    slice id = xml_attribute(reference, S("URI"));
    return slice_same(slice_cut(&id, ':'), S("cid")) ? percent_decoded(arena, id) : NO_TEXT;
}

static const mcptt_part *part_with_id(struct parts parts, slice id)
{
    for (size_t i = 0; id.size && i < parts.count; i++)
        if (slice_equal(content_id_of(&parts.items[i]), id))
            return &parts.items[i];
    return NULL;
}

/* 6.6.3.4.2 steps 2 and 3. Without a DigestMethod, the digest is SHA-256 (F.6.3). */
static bool check_reference(struct verification *check, const struct xml_node *reference)
{
    struct arena *arena = check->filtering->arena;
    const struct xml_node *value = is_dsig(reference, S("Reference")) ? reference->children : NULL;
    if (names_method(value, S("DigestMethod"), S(SHA_256)))
        value = value->next;
    if (!is_dsig(value, S("DigestValue")))
        return FAULT(check, "a signature's Reference must be a SHA-256 digest without transforms");
    slice id = referenced_id(arena, reference);
    if (!id.size)
        return FAULT(check, "a signature refers to \"%.*s\", which is no cid: URI",
                     SHOW(xml_attribute(reference, S("URI"))));
    const mcptt_part *part = part_with_id(check->parts, id);
    if (!part)
        return FAULT(check, "the signed body <%.*s> is missing", SHOW(id));
    if (!part_is_xml(part))
        return FAULT(check, "the signed body <%.*s> is not labelled as XML", SHOW(id));
    if (!secrets_equal(base64_read(arena, xml_text(value)),
                       sha256_of(check->filtering, part->content)))
        return FAULT(check, "the %.*s body is not the one that was signed",
                     SHOW(media_type_of(part)));
    check->is_covered[part - check->parts.items] = true;
    return true;
}

/* Such a signature is made with that service's key, and covers nothing that is read here. */
static bool is_for_other_service(struct verification *check, const struct xml_node *info)
{
    const struct xml_node *reference = xml_any_child(info, S("Reference"));
    const mcptt_part *part =
        reference && !reference->next
            ? part_with_id(check->parts, referenced_id(check->filtering->arena, reference))
            : NULL;
    return part && part_is_of_other_service(part);
}

/* What the exclusive form most often comes to. If the signature holds for this, it is right. */
static slice likely_form(struct arena *arena, const struct xml_node *info)
{
    for (size_t i = 0; i < info->attribute_count; i++)
        if (!slice_equal(info->attributes[i].prefix, S("xmlns")))
            return NO_TEXT;
    struct xml_attribute declaration = {S("xmlns"), info->prefix, S(XMLDSIG)};
    struct xml_node alone = *info;
    alone.parent = NULL;
    alone.attributes = &declaration;
    alone.attribute_count = info->prefix.size > 0;
    struct buffer out = buffer_new(arena, 640);
    put_xml_in_place(&out, &alone);
    return buffer_finish(&out);
}

static bool is_signature_of(struct filtering *filtering, struct list keys, slice claimed,
                            slice form)
{
    for (size_t i = 0; i < keys.count && form.size; i++)
        if (secrets_equal(claimed, signature_of(filtering, keys.items[i], form)))
            return true;
    return false;
}

/* 6.6.3.4.2 steps 4 and 5. */
static bool check_value(struct verification *check, const struct xml_node *info, size_t place,
                        const struct canonical_method *method)
{
    struct filtering *filtering = check->filtering;
    slice name = xml_text(xml_any_child(xml_any_child(info->parent, S("KeyInfo")), S("KeyName")));
    slice claimed = base64_read(filtering->arena, xml_text(info->next));
    struct list keys = keys_named(filtering, name, BAD_SIGNATURE, S("signature"));
    return (method->is_exclusive &&
            is_signature_of(filtering, keys, claimed, likely_form(filtering->arena, info))) ||
           (keys.count &&
            is_signature_of(filtering, keys, claimed,
                            canonical_signed_info(filtering, check->signatures, place, method))) ||
           FAULT(check, "a signature is altered, or made with another key or for another identity");
}

/* 6.6.3.4.2. F.6.3 lets the methods be left out: they are then C14N 1.0 and HMAC-SHA-256. The
 * value is checked before the references, so that a stranger cannot have bodies hashed. */
static bool check_signature(struct verification *check, const struct xml_node *signature,
                            size_t place)
{
    const struct xml_node *info = signature->children;
    if (!is_dsig(info, S("SignedInfo")) || !is_dsig(info->next, S("SignatureValue"))) /* step 1 */
        return FAULT(check, "a Signature lacks its SignedInfo or its SignatureValue");
    if (is_for_other_service(check, info))
        return true;
    const struct xml_node *node = info->children;
    struct canonical_method method = {0};
    if (is_dsig(node, S("CanonicalizationMethod"))) {
        if (!canonical_method_named(node, &method))
            return FAULT(check,
                         "a signature's canonicalisation is not C14N 1.0, 1.1 or exclusive C14N");
        node = node->next;
    }
    if (is_full_hmac(node))
        node = node->next;
    else if (is_dsig(node, S("SignatureMethod")))
        return FAULT(check, "a signature's method is not HMAC-SHA-256 in full");
    if (!check_value(check, info, place, &method))
        return false;
    while (check_reference(check, node) && node->next)
        node = node->next;
    return !check->filtering->fault.status;
}

static bool check_signatures(struct verification *check)
{
    struct defect defect;
    if (check->signatures->content.size > LARGEST_SIGNATURES)
        return FAULT(check, "the signatures are over %d bytes", LARGEST_SIGNATURES);
    const struct xml_node *root = part_parse(check->filtering, check->signatures, &defect);
    if (!root)
        return FAULT(check, "the signatures' %s", defect.error.message);
    if (!slice_equal(root->name, S("signatures")) || !root->children)
        return FAULT(check, "the body of signatures has none");
    size_t place = 0; /* among the root's elements */
    size_t count = 0;
    EACH_CHILD (node, root) { /* F.6.2 allows extensions beside the signatures */
        if (is_dsig(node, S("Signature"))) {
            if (count++ == check->parts.count)
                return FAULT(check, "there are more signatures than bodies");
            if (!check_signature(check, node, place))
                return false;
        }
        place += node->name.size > 0;
    }
    return true;
}

static bool find_signatures(struct verification *check)
{
    const mcptt_part *parts = check->parts.items;
    for (size_t i = 0; i < check->parts.count; i++) {
        if (part_has_type(&parts[i], S(SIGNATURES_TYPE)) && check->signatures)
            return FAULT(check, "there are two bodies of signatures");
        if (part_has_type(&parts[i], S(SIGNATURES_TYPE)))
            check->signatures = &parts[i];
    }
    for (size_t i = 0; check->signatures && i < check->parts.count; i++) {
        slice id = content_id_of(&parts[i]);
        for (size_t earlier = 0; id.size && earlier < i; earlier++)
            if (slice_equal(id, content_id_of(&parts[earlier])))
                return FAULT(check, "two bodies have the Content-ID <%.*s>", SHOW(id));
    }
    return true;
}

const bool *verify_signatures(struct filtering *filtering, struct parts parts)
{
    struct verification check = {filtering, parts,
                                 .is_covered = arena_zeroed(filtering->arena, parts.count + 1)};
    if (find_signatures(&check) && check.signatures)
        check_signatures(&check);
    return check.is_covered;
}

void verify_parts(struct filtering *filtering, struct parts *parts)
{
    const bool *is_covered = verify_signatures(filtering, *parts);
    if (filtering->fault.status || hop_is_exempt(filtering, MCPTT_NO_INTEGRITY))
        return;
    size_t kept = 0;
    for (size_t i = 0; i < parts->count; i++) {
        const mcptt_part *part = &parts->items[i];
        if (is_covered[i] || !part_is_xml(part))
            parts->items[kept++] = *part;
        else if (part_needs_signature(part))
            defect_note(&filtering->fault, BAD_SIGNATURE, "the %.*s body is not signed",
                        SHOW(media_type_of(part)));
    }
    parts->count = kept;
}
