/* 6.6.2.4 and 6.6.3.4. The vectors were made with xmlsec1, and with another implementation's keys.
 */
#include "hops.h"

#include <stdio.h>
#include <stdlib.h>

#define FIRE "session-type=prearranged mcptt-request-uri=sip:fire@example.org "
#define ENCRYPTED_BOB                                                                              \
    "sip:iWaM/1FNL3zGBO1gg7Zf5021+2H1KRN3nqAsxvDteXBtJds=;iv=sLGys7S1tre4ubq7;key-id=IAAAAQ==;"    \
    "alg=128-aes-gcm@mc1-encryption.3gppnetwork.org"

static const char *vector(const char *name)
{
    char *content = zeroed(4096);
    FILE *file = fopen(text(VECTORS "/%s", name), "rb");
    assert_non_null(file);
    assert_true(fread(content, 1, 4095, file) > 0);
    (void)fclose(file);
    return content;
}

static const char *mime_part(const char *type, const char *id, const char *content)
{
    return text("--b\r\nContent-Type: %s\r\n%s\r\n%s\r\n", type,
                id ? text("Content-ID: <%s>\r\n", id) : "", content);
}

static const char *request_with(const char *method, const char *parts)
{
    return text("%s " ORIGINATING " SIP/2.0\r\nVia: SIP/2.0/UDP a.example.org;branch=z9hG4bK1\r\n"
                "From: <" ALICE ">;tag=1\r\nTo: <" ORIGINATING ">\r\nCall-ID: 1\r\nCSeq: 1 %s\r\n"
                "Content-Type: multipart/mixed;boundary=b\r\n\r\n%s--b--\r\n",
                method, method, parts);
}

static const char *signed_vector(const char *signatures)
{
    return request_with("INVITE",
                        text("%s%s",
                             mime_part(INFO_TYPE, "info@example.org", vector("info-encrypted.xml")),
                             mime_part(SIGNED_TYPE, NULL, vector(signatures))));
}

static const char *unsigned_info(const char *content)
{
    return request_with("INVITE", mime_part(INFO_TYPE, NULL, content));
}

static const char *list_of(const char *uri)
{
    return request_with(
        "INVITE",
        mime_part("application/resource-lists+xml", NULL,
                  text("<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'><list><entry "
                       "uri='%s'/></list></resource-lists>",
                       uri)));
}

TEST(the_vectors_hold)
{
    const mcptt_hop *unsigned_hop = VECTOR_HOP(MCPTT_NO_INTEGRITY);
    assert_text(readings_of(unprotected(unsigned_hop, unsigned_info(vector("info-encrypted.xml")))),
                FIRE);
    assert_text(readings_of(unprotected(unsigned_hop,
                                        unsigned_info(vector("info-encrypted-by-xmlsec1.xml")))),
                FIRE);
    assert_text(readings_of(unprotected(unsigned_hop, list_of(ENCRYPTED_BOB))),
                "sip:bob@example.org ");
    assert_text(readings_of(unprotected(VECTOR_HOP(0), signed_vector("signed-exclusive.xml"))),
                FIRE);
    assert_text(readings_of(unprotected(VECTOR_HOP(0), signed_vector("signed-inclusive.xml"))),
                FIRE);
}

TEST(a_uri_may_be_in_either_alphabet_without_padding_or_escaped)
{
    const mcptt_hop *hop = VECTOR_HOP(MCPTT_NO_INTEGRITY);
    const char *safe = replaced(replaced(replaced(ENCRYPTED_BOB, "/", "_"), "+", "-"), "ds=", "ds");
    assert_text(readings_of(unprotected(hop, list_of(safe))), "sip:bob@example.org ");
    assert_text(readings_of(unprotected(hop, list_of(replaced(ENCRYPTED_BOB, "+", "%2B")))),
                "sip:bob@example.org ");
}

static const char *list_after_filter(const char *uri)
{
    mcptt_text list =
        mcptt_message_part_at(unprotected(VECTOR_HOP(MCPTT_NO_INTEGRITY), list_of(uri)), 0)
            ->content;
    return text("%.*s", (int)list.size, list.data);
}

TEST(what_follows_an_encrypted_uri_stays)
{
    assert_contains(list_after_filter(ENCRYPTED_BOB ";method=BYE?Priority=urgent"),
                    "\"sip:bob@example.org;method=BYE?Priority=urgent\"");
    assert_contains(list_after_filter(ENCRYPTED_BOB "?Priority=urgent"),
                    "\"sip:bob@example.org?Priority=urgent\"");
}

static const char *entry_with_body(const char *body)
{
    const char *uri = "sip:bob@example.org?a=b&amp;body=";
    for (; *body; body++)
        uri = text("%s%%%02X", uri, (unsigned char)*body);
    return text("%s&amp;c=d", uri);
}

TEST(a_body_within_an_entry_is_decrypted)
{
    const char *info = vector("info-encrypted.xml");
    const char *alone = list_after_filter(entry_with_body(info));
    assert_contains(alone, "sip%3Afire%40example.org");
    assert_contains(alone, "&amp;c=d");
    const char *parts = list_after_filter(entry_with_body(
        text("--c\r\nContent-Type: a/sdp\r\n\r\nv=0\r\n--c\r\nContent-ID: <i>\r\n\r\n%s\r\n--c--",
             info)));
    assert_contains(parts, "v%3D0%0D%0A--c%0D%0AContent-ID%3A%20%3Ci%3E%0D%0A%0D%0A%3C%3Fxml");
    assert_contains(parts, "sip%3Afire%40example.org");
    assert_contains(parts, "%0D%0A--c--&amp;c=d");
    assert_contains(fault_of(VECTOR_HOP(MCPTT_NO_INTEGRITY),
                             list_of(entry_with_body(replaced(info, "oKGio6", "oKGio7")))),
                    "140 <mcptt-request-uri>");
}

TEST(what_cannot_be_decrypted_is_named)
{
    const mcptt_hop *hop = VECTOR_HOP(MCPTT_NO_INTEGRITY);
    const char *info = vector("info-encrypted.xml");
    static const char *const cases[][3] = {
        {"oKGio6", "oKGio7", "140 <mcptt-request-uri>: the ciphertext is"},
        {"zNyy<", "<", "140 <mcptt-request-uri>: the ciphertext is"},
        {"oKGio6", "oKGi*6", "140 <mcptt-request-uri>: the ciphertext is"},
        {"IAAAAQ==", "IAAAAg==",
         "140 <mcptt-request-uri>: this hop has no key with the ID 20000002"},
        {"IAAAAQ==", "what", "\"what\" is not a key ID"},
        {"aes128-gcm", "aes128-cbc", "140 <mcptt-request-uri>: the algorithm"},
        {"<session-type>", "<session-type type='Encrypted'>",
         "140 <session-type> is of type Encrypted"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_contains(fault_of(hop, unsigned_info(replaced(info, cases[i][0], cases[i][1]))),
                        cases[i][2]);
    assert_contains(fault_of(hop, list_of(replaced(ENCRYPTED_BOB, "iv=s", "iv=t"))), "140 <entry>");
    assert_contains(fault_of(hop, list_of("sip:x@mc1-encryption.3gppnetwork.org")), "140 <entry>");
    assert_contains(
        fault_of(hop_with(key_of(VECTOR_ID, 0, ENGINE1), MCPTT_NO_INTEGRITY), unsigned_info(info)),
        "140");
}

TEST(a_missing_method_or_key_name_is_no_fault)
{
    const char *info = replaced(replaced(vector("info-encrypted.xml"), "IAAAAQ==", ""),
                                "<EncryptionMethod", "<Other");
    assert_text(readings_of(unprotected(VECTOR_HOP(MCPTT_NO_INTEGRITY), unsigned_info(info))),
                FIRE);
}

TEST(a_token_and_its_client_id_are_both_encrypted_or_neither)
{
    const char *info = replaced(replaced(vector("info-encrypted.xml"), "<mcptt-request-uri",
                                         "<mcptt-client-id>c</mcptt-client-id><mcptt-access-token"),
                                "/mcptt-request-uri", "/mcptt-access-token");
    assert_contains(fault_of(VECTOR_HOP(MCPTT_NO_INTEGRITY), unsigned_info(info)),
                    "140 only one of");
}

TEST(settings_have_the_user_and_the_client_id_both_encrypted_or_neither)
{
    const mcptt_hop *hop = VECTOR_HOP(MCPTT_NO_INTEGRITY);
    const char *info =
        mime_part(INFO_TYPE, NULL,
                  replaced(vector("info-encrypted.xml"), "<mcptt-request-uri",
                           "<mcptt-client-id>c</mcptt-client-id><mcptt-request-uri"));
    const char *settings = mime_part("application/poc-settings+xml", NULL, "<a/>");
    assert_contains(fault_of(hop, request_with("PUBLISH", text("%s%s", info, settings))),
                    "140 only one of <mcptt-request-uri>");
    assert_text(fault_of(hop, request_with("PUBLISH", info)), "");
}

static const char *types_in(const mcptt_message *message)
{
    const char *types = "";
    const mcptt_part *part = NULL;
    for (size_t i = 0; (part = mcptt_message_part_at(message, i)); i++)
        types = text("%s%.*s ", types, (int)part->content_type.size, part->content_type.data);
    return types;
}

TEST(an_unsigned_body_of_a_type_that_is_not_listed_is_set_aside)
{
    const char *wire =
        replaced(signed_vector("signed-exclusive.xml"), "--b--",
                 text("%s%s--b--", mime_part("application/simple-filter+xml", NULL, "<unread"),
                      mime_part("application/vnd.example+xml", NULL, "<a><EncryptedData/></a>")));
    assert_text(fault_of(VECTOR_HOP(0), wire), "");
    assert_text(types_in(unprotected(VECTOR_HOP(0), wire)), INFO_TYPE " ");
}

TEST(another_service_s_body_and_its_signature_are_passed_over)
{
    const char *wire = replaced(signed_vector("signed-exclusive.xml"), "--b--",
                                text("%s--b--", mime_part("application/vnd.3gpp.mcdata-info+xml",
                                                          "data@a", "<a><EncryptedData/></a>")));
    wire = replaced(wire, "</signatures>",
                    "<Signature xmlns='http://www.w3.org/2000/09/xmldsig#'><SignedInfo><Reference "
                    "URI='cid:data@a'/></SignedInfo><SignatureValue/></Signature></signatures>");
    assert_text(fault_of(VECTOR_HOP(0), wire), "");
    assert_text(fault_of(VECTOR_HOP(MCPTT_NO_INTEGRITY), wire), "");
    assert_text(types_in(unprotected(VECTOR_HOP(0), wire)), INFO_TYPE " ");
    assert_contains(fault_of(VECTOR_HOP(0), replaced(wire, "cid:data@a", "cid:info@example.org")),
                    "139 a signature is altered");
}

TEST(extensions_among_the_signatures_are_passed_over)
{
    const char *wire = replaced(signed_vector("signed-inclusive.xml"), "<ds:Signature",
                                "<v:first xmlns:v='urn:vendor'/><ds:Signature");
    wire = replaced(wire, "</signatures>", "<anyExt><later/></anyExt></signatures>");
    assert_text(readings_of(unprotected(VECTOR_HOP(0), wire)), FIRE);
}

TEST(a_signature_may_leave_out_its_methods)
{
    assert_text(readings_of(unprotected(VECTOR_HOP(0), signed_vector("signed-bare.xml"))), FIRE);
}

TEST(an_element_s_text_is_still_read_in_the_form_of_an_attribute)
{
    const char *command = mime_part("application/vnd.3gpp.mcptt-affiliation-command+xml", NULL,
                                    "<command-list><affiliate><group>" ENCRYPTED_BOB
                                    "</group></affiliate></command-list>");
    const char *filter = mime_part("application/simple-filter+xml", NULL,
                                   "<filter-set><filter><what><include>//tuple[@id=\"" ENCRYPTED_BOB
                                   "\"]</include></what></filter></filter-set>");
    const mcptt_message *plain = unprotected(
        VECTOR_HOP(MCPTT_NO_INTEGRITY), request_with("MESSAGE", text("%s%s", command, filter)));
    for (size_t i = 0; i < 2; i++) {
        mcptt_text content = mcptt_message_part_at(plain, i)->content;
        assert_contains(text("%.*s", (int)content.size, content.data), "sip:bob@example.org");
    }
}

TEST(a_signature_that_is_not_plainly_right_is_refused)
{
    const char *wire = signed_vector("signed-exclusive.xml");
    static const char *const cases[][3] = {
        {"prearranged", "chat", "139 the application/vnd.3gpp.mcptt-info+xml body is not the one"},
        {"<info@example.org>", "<other@example.org>",
         "139 the signed body <info@example.org> is missing"},
        {INFO_TYPE, "text/plain", "139 the signed body <info@example.org> is not labelled as XML"},
        {SIGNED_TYPE, "text/plain",
         "139 the application/vnd.3gpp.mcptt-info+xml body is not signed"},
        {"SINS8=", "SINS9=", "139 a signature is altered"},
        {"oweMzSINS8=", "", "139 a signature is altered"},
        {"cid:info", "cid:%69nfo", "139 a signature is altered"},
        {"#hmac-sha256\"/>",
         "#hmac-sha256\"><ds:HMACOutputLength>8</ds:HMACOutputLength></ds:SignatureMethod>",
         "139 a signature's method"},
        {"xml-exc-c14n#", "xml-exc-c14n#Otherwise", "139 a signature's canonicalisation"},
        {"IAAAAQ==</ds:KeyName></ds:KeyInfo></ds:Sig", "MAAABw==</ds:KeyName></ds:KeyInfo></ds:Sig",
         "139 signature: this hop has no key with the ID 30000007 (MAAABw==)"},
        {"<signatures ", "<!DOCTYPE a><signatures ", "139 the signatures' XML body: a DOCTYPE"},
        {"<ds:SignedInfo>", "<ds:Object/><ds:SignedInfo>", "139 a Signature lacks"},
        {"--b--", "--b\r\nContent-Type: application/pidf+xml\r\n\r\n<a/>\r\n--b--",
         "139 the application/pidf+xml body is not signed"},
        {"--b--", "--b\r\nContent-ID: <info@example.org>\r\n\r\nx\r\n--b--",
         "139 two bodies have the Content-ID"},
        {"--b--", "--b\r\nContent-Type: " SIGNED_TYPE "\r\n\r\nx\r\n--b--",
         "139 there are two bodies of signatures"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_contains(fault_of(VECTOR_HOP(0), replaced(wire, cases[i][0], cases[i][1])),
                        cases[i][2]);
    assert_contains(fault_of(VECTOR_HOP(MCPTT_NO_INTEGRITY), replaced(wire, "prearranged", "chat")),
                    "139");
    assert_contains(fault_of(VECTOR_HOP(0), unsigned_info(vector("info-plain.xml"))),
                    "is not signed");
    assert_contains(
        fault_of(VECTOR_HOP(0), replaced(signed_vector("signed-inclusive.xml"), "<signatures ",
                                         "<signatures xmlns:r='relative' ")),
        "139 a signature is altered");
}

static const char *own_alert(const mcptt_hop *hop)
{
    return wire_of(
        protected_send(hop,
                       sent_by_client(MCPTT_COMMAND_ALERT,
                                      "<location-info><latitude>77</latitude></location-info>"),
                       1)
            ->send);
}

TEST(no_byte_of_a_signed_part_or_of_its_signature_can_change)
{
    const mcptt_hop *hop = VECTOR_HOP(0);
    char *wire = text("%s", own_alert(hop));
    static const char *const spans[][2] = {{"<mcpttinfo", "</mcpttinfo>"},
                                           {"<location-info", "</location-info>"},
                                           {"<SignedInfo", "</SignatureValue>"}};
    assert_text(fault_of(hop, wire), "");
    for (size_t i = 0; i < LENGTH(spans); i++) {
        char *end = strstr(wire, spans[i][1]) + strlen(spans[i][1]);
        for (char *at = strstr(wire, spans[i][0]); at < end; at++) {
            *at ^= 1;
            const mcptt_message *plain = unprotected(hop, wire);
            assert_number(mcptt_message_defect_warning(plain), 139);
            assert_null(mcptt_message_part_at(plain, 0));
            *at ^= 1;
        }
    }
}

static const char *piece_of(const char *wire, const char *start, const char *end)
{
    const char *at = strstr(wire, start);
    return text("%.*s", (int)(strstr(at, end) + strlen(end) - at), at);
}

TEST(a_signature_cannot_be_removed_or_swapped)
{
    const mcptt_hop *hop = VECTOR_HOP(0);
    const char *wire = replaced(own_alert(hop), "Content-Length", "X-Length");
    const char *first = piece_of(wire, "<Signature ", "</Signature>");
    const char *other =
        wire_of(protected_send(hop, sent_by_client(MCPTT_COMMAND_CALL, NULL), 1)->send);
    const char *one = piece_of(wire, "Content-ID", ">");
    const char *two = piece_of(strstr(wire, one) + 1, "Content-ID", ">");
    assert_contains(fault_of(hop, replaced(wire, first, "")),
                    "139 the " INFO_TYPE " body is not signed");
    assert_contains(
        fault_of(hop, replaced(wire, first, piece_of(other, "<Signature ", "</Signature>"))),
        "139");
    assert_contains(fault_of(hop, replaced(replaced(wire, two, one), one, two)), "139");
    assert_text(fault_of(hop, replaced(wire, "Id=\"signature1\"", "")), "");
}

TEST(old_and_new_keys_overlap)
{
    const mcptt_key *newer = key_of(VECTOR_ID + 1, 9, ALICE);
    mcptt_hop *both = hop_with(newer, 0);
    ((const mcptt_key **)both->keys)[both->key_count++] = key_of(VECTOR_ID, 0, ALICE);
    assert_text(fault_of(both, own_alert(VECTOR_HOP(0))), "");
    assert_text(fault_of(both, signed_vector("signed-inclusive.xml")), "");
    assert_text(fault_of(hop_with(newer, 0), own_alert(both)), "");
    assert_contains(fault_of(VECTOR_HOP(0), own_alert(both)), "no key with the ID 20000002");
}

TEST(a_body_in_a_refer_to_header_is_not_signed)
{
    const char *refer =
        REQUEST("REFER", ORIGINATING, .headers = "Refer-To: <sip:a@b?x=y&%42ody=%3Ca/%3E>\n");
    assert_contains(fault_of(VECTOR_HOP(0), refer), "139 the body within the Refer-To");
    assert_text(fault_of(VECTOR_HOP(0), replaced(refer, "%42ody", "nobody")), "");
}

TEST(a_fault_of_the_headers_outranks_one_of_protection)
{
    const char *wire =
        replaced(unsigned_info(vector("info-plain.xml")), "CSeq: 1 INVITE", "CSeq: 1 BYE");
    assert_contains(fault_of(VECTOR_HOP(0), wire), "0 CSeq header");
}

TEST(a_third_party_register_is_judged_by_the_client_s_own_within_it)
{
    mcptt_hop *hop = VECTOR_HOP(0);
    hop->mikey = (mcptt_text){"I_MESSAGE", 9};
    const char *inner =
        wire_of(protected_send(hop, sent_by_client(MCPTT_COMMAND_SIGN_ON, NULL), 1)->send);
    inner = replaced(replaced(inner, "PUBLISH", "REGISTER"), "PUBLISH", "REGISTER");
    const char *wire =
        request_with("REGISTER", text("%s%s", mime_part("application/3gpp-ims+xml", NULL, "<a/>"),
                                      mime_part("message/sip", NULL, inner)));
    mcptt_claim claim = {.size = sizeof claim};
    assert_int_equal(mcptt_message_claim(message_of(wire), NULL, &claim, NULL), MCPTT_OK);
    assert_true(claim.has_key_id && claim.key_id == VECTOR_ID && claim.is_signed &&
                claim.is_encrypted);
    assert_text(text("%.*s", (int)claim.mikey.size, claim.mikey.data), "I_MESSAGE");
    assert_text(fault_of(hop, wire), "");
    assert_contains(readings_of(unprotected(hop, wire)), "mcptt-access-token=a-token");
    assert_contains(fault_of(hop, replaced(wire, "Encrypted", "Encryptee")), "139");
}

TEST(only_the_registrar_s_response_stays_beside_a_client_s_register)
{
    const char *forged = "SIP/2.0 200 OK\r\nP-Associated-URI: <sip:chief@a>\r\n\r\n";
    const char *genuine = replaced(forged, "chief", "alice");
    const char *inner =
        replaced(replaced(replaced(request_with("REGISTER", mime_part("message/sip", NULL, forged)),
                                   "boundary=b", "boundary=c"),
                          "--b\r", "--c\r"),
                 "--b--", "--c--");
    const mcptt_message *plain = unprotected(
        VECTOR_HOP(0), request_with("REGISTER", text("%s%s", mime_part("message/sip", NULL, inner),
                                                     mime_part("message/sip", NULL, genuine))));
    assert_text(types_in(plain), "message/sip message/sip ");
    mcptt_text response = mcptt_message_part_at(plain, 1)->content;
    assert_text(text("%.*s", (int)response.size, response.data), genuine);
}

TEST(a_plain_message_claims_nothing)
{
    mcptt_claim claim = {.size = sizeof claim};
    assert_int_equal(mcptt_message_claim(message_of(unsigned_info(vector("info-plain.xml"))), NULL,
                                         &claim, NULL),
                     MCPTT_OK);
    assert_false(claim.has_key_id || claim.is_signed || claim.is_encrypted || claim.mikey.size);
}

static long allocations_left;

static void *allocate(void *user, size_t size)
{
    (void)user;
    return allocations_left-- == 0 ? NULL : malloc(size);
}

static void release(void *user, void *memory)
{
    (void)user;
    free(memory);
}

static const mcptt_allocator scarce = {sizeof scarce, allocate, release};

/* Whether no allocation has failed. */
static bool unprotect_in_want(const mcptt_hop *hop, const mcptt_message *received, long allocation)
{
    mcptt_read_options options = {sizeof options, &scarce};
    mcptt_message *plain = NULL;
    allocations_left = allocation;
    mcptt_result result = mcptt_unprotect(hop, received, &options, &plain, NULL);
    bool had_enough = allocations_left >= 0;
    allocations_left = -1;
    assert_true(result == MCPTT_OK || (result == MCPTT_ERROR_MEMORY && !had_enough && !plain));
    if (plain)
        assert_text(readings_of(plain), FIRE);
    mcptt_message_free(plain);
    return had_enough;
}

TEST(each_allocation_may_fail)
{
    const mcptt_hop *hop = VECTOR_HOP(0);
    const mcptt_message *received = message_of(signed_vector("signed-inclusive.xml"));
    long allocation = 0;
    while (!unprotect_in_want(hop, received, allocation))
        allocation++;
    assert_true(allocation >= 2);
    const mcptt_send *send = sent_by_client(MCPTT_COMMAND_CALL, NULL);
    mcptt_protected *made = NULL;
    for (allocation = 0; !made; allocation++) {
        allocations_left = allocation;
        mcptt_result result = mcptt_protect(hop, send, (uint8_t[16]){1}, &scarce, &made, NULL);
        assert_int_equal(result, made ? MCPTT_OK : MCPTT_ERROR_MEMORY);
    }
    mcptt_protected_free(made);
    assert_true(allocation > 1);
    mcptt_key *key = NULL;
    allocations_left = 0;
    assert_int_equal(mcptt_key_new(
                         &(mcptt_key_config){
                             sizeof(mcptt_key_config), 1, {"0123456789abcdef", 16}, ALICE, &scarce},
                         &key, NULL),
                     MCPTT_ERROR_MEMORY);
}
