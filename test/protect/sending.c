/* 6.6.2.3 and 6.6.3.3. */
#include "hops.h"

#include <stdlib.h>

#define LOCATION(content)                                                                          \
    "<l:location-info xmlns:l='urn:3gpp:ns:mcpttLocationInfo:1.0'><l:Report "                      \
    "ReportType='Emergency'>"                                                                      \
    "<l:CurrentLocation>" content "</l:CurrentLocation></l:Report></l:location-info>"

static const char *location_in(const mcptt_message *message)
{
    const mcptt_part *part = NULL;
    for (size_t i = 0; (part = mcptt_message_part_at(message, i)); i++)
        if (memmem(part->content_type.data, part->content_type.size, "location", 8))
            return text("%.*s", (int)part->content.size, part->content.data);
    return NULL;
}

TEST(a_position_is_hidden_and_comes_back_with_its_prefixes)
{
    const mcptt_hop *hop = VECTOR_HOP(0);
    const mcptt_send *alert = sent_by_client(
        MCPTT_COMMAND_ALERT,
        LOCATION(
            "<l:CurrentServingEcgi><l:Ecgi>262-01</l:Ecgi></"
            "l:CurrentServingEcgi><l:CurrentCoordinate>"
            "<l:longitude "
            "type='Normal'><l:threebytes>6234567</l:threebytes></l:longitude></l:CurrentCoordinate>"
            "<l:anyExt><l:FunctionalAlias>sip:chief@a&amp;b</l:FunctionalAlias></l:anyExt>"));
    const char *wire = wire_of(protected_send(hop, alert, 1)->send);
    const char *body = strstr(wire, "\r\n\r\n");
    for (const char *const *secret =
             (const char *const[]){"262-01", "6234567", "chief@", "fireground", ">true<", NULL};
         *secret; secret++)
        assert_lacks(body, *secret);
    const mcptt_message *plain = unprotected(hop, wire);
    assert_text(readings_of(plain), readings_of(message_of(wire_of(alert))));
    assert_contains(
        location_in(plain),
        "<l:longitude type=\"Normal\"><l:threebytes>6234567</l:threebytes></l:longitude>");
    assert_contains(location_in(plain), ">sip:chief@a&amp;b<");
}

TEST(extensions_of_a_position_are_hidden_too)
{
    const mcptt_hop *hop = VECTOR_HOP(0);
    const mcptt_send *alert = sent_by_client(
        MCPTT_COMMAND_ALERT,
        LOCATION("<l:anyExt><l:Future type='Normal'><l:Cell>9-9</l:Cell></l:Future></l:anyExt>"
                 "<v:pos xmlns:v='urn:vendor' of='sip:chief@a'>51.5 0.1</v:pos>"));
    const char *wire = wire_of(protected_send(hop, alert, 1)->send);
    const char *plain = location_in(unprotected(hop, wire));
    for (const char *const *secret = (const char *const[]){">9-9<", "chief@", "51.5 0.1", NULL};
         *secret; secret++) {
        assert_lacks(wire, *secret);
        assert_contains(plain, *secret);
    }
}

TEST(an_alert_goes_without_a_position_that_cannot_be_encrypted)
{
    const mcptt_hop *hop = VECTOR_HOP(0);
    const mcptt_protected *made =
        protected_send(hop, sent_by_client(MCPTT_COMMAND_ALERT, "<a>52.5 N"), 1);
    const mcptt_message *plain = unprotected(hop, wire_of(made->send));
    assert_number(made->omitted_parts, 1);
    assert_text(location_in(plain), NULL);
    assert_contains(readings_of(plain), "alert-ind=true");
}

/* A request of ours with that one body. */
static const mcptt_send *carrying(const char *method, const char *type, const char *body)
{
    mcptt_send *send = zeroed(sizeof *send);
    *send = *sent_by_client(MCPTT_COMMAND_ALERT, NULL);
    send->method = method;
    send->wire.size += strlen(body) - send->body.size;
    send->content_type = (mcptt_text){type, strlen(type)};
    send->body = (mcptt_text){body, strlen(body)};
    return send;
}

static const char *first_part(const mcptt_message *message)
{
    mcptt_text content = mcptt_message_part_at(message, 0)->content;
    return text("%.*s", (int)content.size, content.data);
}

TEST(an_element_s_text_is_hidden_as_encrypted_data)
{
    static const char *const cases[][3] = {
        {"application/simple-filter+xml",
         "<filter-set><filter><what><include>//tuple[@id='sip:bob@a']</include></what></filter></"
         "filter-set>",
         "<include><EncryptedData "},
        {"application/vnd.3gpp.mcptt-affiliation-command+xml",
         "<command-list><affiliate><group>sip:bob@a</group></affiliate></command-list>",
         "<group><EncryptedData "},
    };
    const mcptt_hop *hop = VECTOR_HOP(0);
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const char *wire =
            wire_of(protected_send(hop, carrying("MESSAGE", cases[i][0], cases[i][1]), 1)->send);
        assert_contains(wire, cases[i][2]);
        assert_lacks(wire, "bob@a");
        assert_contains(first_part(unprotected(hop, wire)), "sip:bob@a");
    }
}

TEST(the_emergency_indicator_of_an_ad_hoc_call_is_hidden)
{
    const mcptt_send *send = carrying("MESSAGE", INFO_TYPE,
                                      "<mcpttinfo><mcptt-Params><anyExt><adhoc-emergency-ind>true</"
                                      "adhoc-emergency-ind></anyExt></mcptt-Params></mcpttinfo>");
    const char *wire = wire_of(protected_send(VECTOR_HOP(0), send, 1)->send);
    assert_lacks(wire, ">true<");
    assert_contains(first_part(unprotected(VECTOR_HOP(0), wire)), "<adhoc-emergency-ind>true<");
}

static const mcptt_send *refer_with_info(void)
{
    return carrying(
        "REFER", "application/resource-lists+xml",
        "<resource-lists><list><entry uri='sip:bob@a?Content-Type=application%2Fvnd.3gpp.mcptt-info"
        "%2Bxml&amp;body=%3Cmcpttinfo%3E%3Cmcptt-Params%3E%3Csession-type%3Echat%3C/session-type%3E"
        "%3Cmcptt-client-id%3Ehandset%3C/mcptt-client-id%3E%3C/mcptt-Params%3E%3C/mcpttinfo%3E'/>"
        "</list></resource-lists>");
}

TEST(the_bodies_within_a_refer_s_entry_have_signatures_of_their_own)
{
    const mcptt_hop *hop = VECTOR_HOP(MCPTT_NO_CONFIDENTIALITY);
    const char *wire = wire_of(protected_send(hop, refer_with_info(), 1)->send);
    const char *list = first_part(message_of(wire));
    assert_contains(list, "?Content-Type=multipart%2Fmixed");
    assert_contains(list, "mcptt-signed%2Bxml");
    assert_text(fault_of(hop, wire), "");

    /* The list gets a new signature, so that only the signature within it is wrong. */
    const mcptt_send *altered =
        carrying("MESSAGE", "application/resource-lists+xml", replaced(list, "chat", "chut"));
    assert_contains(fault_of(hop, wire_of(protected_send(hop, altered, 1)->send)),
                    "139 the " INFO_TYPE " body is not the one that was signed");
}

TEST(the_bodies_within_a_refer_s_entry_are_encrypted_and_come_back)
{
    const mcptt_hop *hop = VECTOR_HOP(0);
    const char *wire = wire_of(protected_send(hop, refer_with_info(), 1)->send);
    const char *list = first_part(unprotected(hop, wire));
    assert_lacks(wire, "handset");
    assert_contains(list, "%3Cmcptt-client-id%20type%3D%22Normal%22%3Ehandset");
    assert_lacks(list, "EncryptedData");
}

TEST(an_encrypted_uri_is_in_the_alphabet_for_uris)
{
    const mcptt_hop *hop = hop_with(key_of(0xfbffffff, 0, ALICE), 0);
    const char *wire = wire_of(protected_send(hop, refer_with_info(), 1)->send);
    const char *uri = strstr(wire, "uri=\"sip:");
    assert_contains(uri, ";key-id=-____w==;");
    assert_true(strcspn(uri, "+/") > strcspn(uri, "@"));
    assert_text(fault_of(hop, wire), "");
}

TEST(each_protection_can_be_off_alone)
{
    const mcptt_send *alert = sent_by_client(MCPTT_COMMAND_ALERT, NULL);
    for (uint64_t off = 0; off < 4; off++) {
        const char *wire = wire_of(protected_send(VECTOR_HOP(off), alert, 1)->send);
        assert_number(!strstr(wire, "EncryptedData"), off & MCPTT_NO_CONFIDENTIALITY);
        assert_number(!strstr(wire, SIGNED_TYPE), off / MCPTT_NO_INTEGRITY);
        assert_text(fault_of(VECTOR_HOP(off), wire), "");
    }
}

TEST(the_pieces_of_a_protected_send_make_up_its_wire)
{
    const mcptt_send *plain = sent_by_client(MCPTT_COMMAND_CALL, NULL);
    const mcptt_send *send = protected_send(VECTOR_HOP(0), plain, 1)->send;
    assert_text(text("%.*s%.*s%.*sContent-Type: %.*s\r\nContent-Length: %zu\r\n\r\n%.*s",
                     (int)send->start_line.size, send->start_line.data,
                     (int)send->dialog_headers.size, send->dialog_headers.data,
                     (int)send->headers.size, send->headers.data, (int)send->content_type.size,
                     send->content_type.data, send->body.size, (int)send->body.size,
                     send->body.data),
                text("%.*s", (int)send->wire.size, send->wire.data));
    assert_true(send->id == plain->id && send->receiver == MCPTT_SENDER_SERVER);
    assert_text(text("%.*s", (int)send->next_hop.size, send->next_hop.data), ORIGINATING);
}

static const char *add_ivs(const char *known, const char *wire)
{
    for (const char *at = wire; (at = strstr(at, "<CipherValue>")); at++) {
        const char *iv = text("%.16s ", at + strlen("<CipherValue>"));
        assert_lacks(known, iv);
        known = text("%s%s", known, iv);
    }
    return known;
}

TEST(no_iv_repeats_with_fresh_random_bytes)
{
    const mcptt_hop *hop = VECTOR_HOP(0);
    const mcptt_send *alert = sent_by_client(
        MCPTT_COMMAND_ALERT, "<a><latitude>1</latitude><longitude>1</longitude></a>");
    const char *known = "";
    for (uint8_t random = 0; random < 50; random++)
        known = add_ivs(known, wire_of(protected_send(hop, alert, random)->send));
    assert_true(strlen(known) >= (size_t)50 * 4 * 17);
}

TEST(even_with_stale_random_bytes_two_texts_do_not_share_an_iv)
{
    const mcptt_hop *hop = VECTOR_HOP(0);
    const char *known = "";
    for (int position = 0; position < 20; position++) {
        const mcptt_send *alert =
            sent_by_client(MCPTT_COMMAND_ALERT, text("<a><latitude>%d</latitude></a>", position));
        known = add_ivs(known, strstr(wire_of(protected_send(hop, alert, 1)->send), "<latitude"));
    }
    assert_number(strlen(known), 20 * 17);
}

TEST(wrong_arguments_are_named)
{
    mcptt_error error;
    mcptt_key *key = NULL;
    mcptt_protected *made = NULL;
    const uint8_t random[16] = {1};
    const mcptt_send *call = sent_by_client(MCPTT_COMMAND_CALL, NULL);
    mcptt_key_new(&(mcptt_key_config){sizeof(mcptt_key_config), 1, {"short", 5}, ALICE}, &key,
                  &error);
    assert_contains(error.message, "config.secret");
    mcptt_key_new(&(mcptt_key_config){sizeof(mcptt_key_config), 1, {"0123456789abcdef", 16}}, &key,
                  &error);
    assert_contains(error.message, "config.identity");
    mcptt_protect(&(mcptt_hop){.size = sizeof(mcptt_hop)}, call, random, NULL, &made, &error);
    assert_contains(error.message, "hop.keys");
    mcptt_protect(VECTOR_HOP(4), call, random, NULL, &made, &error);
    assert_contains(error.message, "hop.exemptions");
    mcptt_send refer = *call;
    refer.method = "REFER";
    refer.headers = (mcptt_text){"Refer-To: <sip:a@b?body=x>\r\n", 28};
    mcptt_protect(VECTOR_HOP(0), &refer, random, NULL, &made, &error);
    assert_contains(error.message, "MCPTT_OPTION_INLINE_REFER");
    assert_true(!key && !made);
}
