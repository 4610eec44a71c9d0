#include "protect/sign.h"

#include "protect/base64.h"

/* RFC 2392. What it leaves needs no escape in XML either. */
static void put_cid_uri(struct buffer *out, slice id)
{
    put(out, S("cid:"));
    for (size_t i = 0; i < id.size; i++) {
        unsigned char c = (unsigned char)id.data[i];
        const char escape[] = {'%', "0123456789ABCDEF"[c >> 4], "0123456789ABCDEF"[c & 15]};
        bool is_plain =
            is_letter((char)c) || is_digit((char)c) || slice_find_char(S("-._@+=$"), (char)c);
        put(out, is_plain ? (slice){&id.data[i], 1} : (slice){escape, sizeof escape});
    }
}

/* It is written in canonical form, which is the same whether inclusive or exclusive. */
static void put_signed_info(struct filtering *filtering, struct buffer *out, const mcptt_part *part)
{
    put(out, S("<SignedInfo xmlns=\"" XMLDSIG "\">"
               "<CanonicalizationMethod Algorithm=\"" EXCLUSIVE_C14N "\"></CanonicalizationMethod>"
               "<SignatureMethod Algorithm=\"" HMAC_SHA_256 "\"></SignatureMethod>"
               "<Reference URI=\""));
    put_cid_uri(out, content_id_of(part));
    put(out, S("\"><DigestMethod Algorithm=\"" SHA_256 "\"></DigestMethod><DigestValue>"));
    put_base64(out, sha256_of(filtering, part->content));
    put(out, S("</DigestValue></Reference></SignedInfo>"));
}

slice signatures_for(struct filtering *filtering, struct parts parts)
{
    const mcptt_key *key = filtering->hop.keys[0];
    struct buffer out = buffer_new(filtering->arena, 768 * parts.count);
    size_t number = 0;
    put(&out, S(XML_DECLARATION "<signatures xmlns=\"urn:3gpp:ns:mcpttSignedDoc:1.0\">"));
    for (size_t i = 0; i < parts.count; i++) {
        if (!part_is_xml(&parts.items[i]))
            continue;
        put_between(&out, S("<Signature xmlns=\"" XMLDSIG "\" Id=\"signature"),
                    number_text(filtering->arena, ++number), S("\">"));
        size_t start = out.size;
        put_signed_info(filtering, &out, &parts.items[i]);
        slice value = signature_of(filtering, key, slice_skip(buffer_text(&out), start));
        put(&out, S("<SignatureValue>"));
        put_base64(&out, value);
        put_between(&out, S("</SignatureValue><KeyInfo><KeyName>"), key_name_of(key),
                    S("</KeyName></KeyInfo></Signature>"));
    }
    put(&out, S("</signatures>"));
    return buffer_finish(&out);
}
