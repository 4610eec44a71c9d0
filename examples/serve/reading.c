#include "serve/reading.h"

#include <mcptt/osip.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_LIST_ITEMS = 2000
};

/* osip2 takes time by the square of a list's length: seconds, for one datagram full of commas. */
static bool suits_osip(mcptt_text bytes)
{
    size_t items = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        char c = bytes.data[i];
        items += c == ',' || c == ';' || c == '&' || c == '\n' || c == '\r';
    }
    return items <= MOST_LIST_ITEMS;
}

static osip_message_t *osip_new(void)
{
    osip_message_t *osip = NULL;
    osip_message_init(&osip);
    return need(osip);
}

/* `osip` if a transaction can be made from it. Otherwise it is freed. */
static osip_message_t *if_complete(osip_message_t *osip)
{
    const osip_via_t *via = osip_list_get(&osip->vias, 0);
    bool has_start = osip->status_code ? osip->status_code >= 100 && osip->status_code <= 699
                                       : osip->sip_method && osip->req_uri;
    if (has_start && via && via->host && via->protocol && osip->from && osip->to && osip->call_id &&
        osip->call_id->number && osip->cseq && osip->cseq->method && osip->cseq->number)
        return osip;
    osip_message_free(osip);
    return NULL;
}

static osip_message_t *parse(mcptt_text bytes)
{
    osip_message_t *osip = osip_new();
    if (suits_osip(bytes) && osip_message_parse(osip, bytes.data, bytes.size) == OSIP_SUCCESS)
        return if_complete(osip);
    osip_message_free(osip);
    return NULL;
}

/* For a Request-URI that osip2 refuses: no transaction is matched by it. */
#define STAND_IN "sip:unreadable@unreadable.invalid"

static osip_message_t *outline_new(const char *method, mcptt_text request_uri, uint32_t status)
{
    osip_message_t *osip = osip_new();
    osip_message_set_version(osip, osip_strdup("SIP/2.0"));
    osip_message_set_status_code(osip, (int)status);
    if (status)
        return osip;
    char *uri = string_of(request_uri);
    osip_message_set_method(osip, need(osip_strdup(method)));
    osip_uri_init(&osip->req_uri);
    if (!suits_osip(request_uri) || osip_uri_parse(need(osip->req_uri), uri) != OSIP_SUCCESS) {
        osip_uri_free(osip->req_uri);
        osip_uri_init(&osip->req_uri);
        osip_uri_parse(need(osip->req_uri), STAND_IN);
    }
    free(uri);
    return osip;
}

static void outline_add(osip_message_t *osip, const mcptt_header *header)
{
    static const struct {
        const char *name;
        int (*set)(osip_message_t *osip, const char *value);
    } fields[] = {
        {"Via", osip_message_set_via},   {"From", osip_message_set_from},
        {"To", osip_message_set_to},     {"Call-ID", osip_message_set_call_id},
        {"CSeq", osip_message_set_cseq}, {"Route", osip_message_set_route},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (!text_is(header->name, fields[i].name) || !suits_osip(header->value))
            continue;
        char *value = string_of(header->value);
        fields[i].set(osip, value);
        free(value);
    }
}

osip_message_t *outline_of_request(const mcptt_send *send, const char *via)
{
    osip_message_t *osip = outline_new(send->method, send->request_uri, 0);
    mcptt_header header = {text_from("Via"), text_from(via)};
    outline_add(osip, &header);
    for (mcptt_text lines = send->dialog_headers; mcptt_header_next(&lines, &header);)
        outline_add(osip, &header);
    return if_complete(osip);
}

osip_message_t *outline_of_response(uint32_t status, const osip_via_t *via)
{
    osip_message_t *osip = outline_new(NULL, (mcptt_text){0}, status);
    osip_via_t *copy = NULL;
    osip_via_clone(via, &copy);
    need(osip_list_add(&osip->vias, need(copy), 0) < 0 ? NULL : osip);
    return osip;
}

static osip_message_t *outline_of_message(const mcptt_message *message)
{
    osip_message_t *osip =
        outline_new(mcptt_message_method(message), text_from(mcptt_message_request_uri(message)),
                    mcptt_message_status(message));
    const mcptt_header *header = NULL;
    for (size_t i = 0; (header = mcptt_message_header_at(message, i)); i++)
        outline_add(osip, header);
    return if_complete(osip);
}

const char *via_parameter(const osip_message_t *osip, const char *name)
{
    osip_via_t *via = osip_list_get(&osip->vias, 0);
    osip_generic_param_t *parameter = NULL;
    osip_via_param_get_byname(via, (char *)name, &parameter);
    if (!parameter)
        return NULL;
    return parameter->gvalue ? parameter->gvalue : "";
}

static void respell(const osip_list_t *addresses, const mcptt_message *exact, const char *name)
{
    const mcptt_header *header = NULL;
    int index = 0;
    for (size_t i = 0; (header = mcptt_message_header_at(exact, i)); i++) {
        const osip_from_t *address =
            text_is(header->name, name) ? osip_list_get(addresses, index++) : NULL;
        mcptt_text uri = mcptt_header_uri(header->value);
        text_until(&uri, ":");
        if (!address || !address->url || address->url->string)
            continue;
        char *string = string_of(text_tail(uri, 1));
        address->url->string = need(osip_strdup(string));
        free(string);
    }
}

/* osip2 undoes the escapes in a URI, but a proxy wants its token back as it wrote it. */
static void keep_escapes(osip_message_t *osip, mcptt_text bytes)
{
    mcptt_message *exact = NULL;
    bool has_escape = false;
    for (mcptt_text rest = bytes; rest.size && !has_escape;) {
        text_until(&rest, "<");
        text_until(&rest, "%>");
        has_escape = rest.size && rest.data[0] == '%';
    }
    if (!has_escape || mcptt_message_from_bytes(bytes.data, bytes.size, NULL, &exact, NULL))
        return;
    if (!mcptt_message_defect(exact)) {
        respell(&osip->record_routes, exact, "Record-Route");
        respell(&osip->contacts, exact, "Contact");
    }
    mcptt_message_free(exact);
}

/* What osip2 refuses may be good SIP, such as a MIME part without headers; and bad SIP is owed a
 * refusal. Both go in as bytes, and the transaction gets an outline. */
bool reading_make(mcptt_text bytes, const struct peer *from, struct reading *reading,
                  mcptt_error *error)
{
    *reading = (struct reading){.osip = parse(bytes)};
    if (reading->osip) {
        if (MSG_IS_REQUEST(reading->osip)) /* RFC 3261 18.2.1 and RFC 3581 */
            osip_message_fix_last_via_header(reading->osip, peer_host(from).text, peer_port(from));
        keep_escapes(reading->osip, bytes);
        if (!mcptt_message_from_osip(reading->osip, NULL, &reading->message, error))
            return true;
        osip_message_free(reading->osip);
        return false;
    }
    if (mcptt_message_from_bytes(bytes.data, bytes.size, NULL, &reading->message, error))
        return false;
    reading->osip = outline_of_message(reading->message);
    if (reading->osip)
        return true;
    mcptt_message_free(reading->message);
    return host_fail(error, "osip2 cannot read its Via, From, To, Call-ID or CSeq");
}
