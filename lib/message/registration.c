#include "message/registration.h"

#include "base/uri.h"
#include "base/words.h"
#include "sip/reader.h"

enum {
    USUAL_REGISTRATION_S = 3600, /* RFC 3261 10.2.1.1 */
    MAX_IDENTITIES = 16,
    LONGEST_VALUE = 512
};

struct inner {
    struct reader reader;
    mcptt_message *message;
    slice bytes;
};

static void read_inner(void *argument)
{
    struct inner *inner = argument;
    read_bytes(&inner->reader, inner->bytes);
    message_read_bodies(inner->message, &inner->reader.in);
}

/* The message/sip body that starts with that text. NULL if there is none, or it is unreadable. */
static const mcptt_message *inner_message(const mcptt_message *outer, const struct reading *in,
                                          slice start)
{
    struct inner inner = {0};
    for (size_t i = 0; i < outer->sip.parts.count && !inner.bytes.size; i++) {
        const struct part *part = outer->sip.parts.items[i];
        if (part->type == BODY_SIP && slice_starts(slice_trim(part->mime.content), start))
            inner.bytes = part->mime.content;
    }
    if (!inner.bytes.size)
        return NULL;
    mcptt_error error;
    inner.message = ARENA_NEW(in->arena, mcptt_message);
    inner.reader = (struct reader){*in, &inner.message->sip};
    mcptt_result result = arena_run(in->arena, read_inner, &inner, &error);
    if (result == MCPTT_ERROR_MEMORY)
        arena_exhausted(in->arena);
    if (result)
        defect_note(in->defect, 400, "message/sip body: %s", error.message);
    return result ? NULL : inner.message;
}

void message_read_registration(mcptt_message *message, const struct reading *in)
{
    const mcptt_message *request = inner_message(message, in, S("REGISTER "));
    message->registration = request ? &request->sip : &message->sip;
    if (request && request->info.root) {
        message->info = request->info;
        message->info_values = request->info_values;
    }
    /* The response only adds identities, so a defect in it refuses nothing. */
    struct defect ignored = {0};
    const mcptt_message *response =
        inner_message(message, &(struct reading){in->arena, in->limits, &ignored}, S("SIP/2.0 2"));
    message->registration_response = response ? &response->sip : &message->sip;
}

static enum ue_match match_of(slice one, slice other)
{
    if (!one.size || !other.size)
        return UE_UNKNOWN;
    return slice_same(one, other) ? UE_SAME : UE_OTHER;
}

/* An instance ID outlasts a registration, and a token outlasts an address. All the contacts of one
 * UE have the same address and port (7.1). */
enum ue_match ue_compare(const struct ue *one, const struct ue *other)
{
    enum ue_match match = match_of(one->instance, other->instance);
    if (!match)
        match = match_of(one->token, other->token);
    return match ? match : match_of(uri_split(one->contact).host, uri_split(other->contact).host);
}

void ue_update(struct ue *ue, const struct ue *news)
{
    ue->contact = slice_or(news->contact, ue->contact);
    ue->instance = slice_or(news->instance, ue->instance);
    ue->token = slice_or(news->token, ue->token);
}

bool identities_have(struct arena *arena, slice identities, slice identity)
{
    EACH_WORD (known, identities)
        if (uri_same_identity(arena, known, identity))
            return true;
    return false;
}

static slice unless_too_long(slice value)
{
    return value.size <= LONGEST_VALUE ? value : NO_TEXT;
}

static uint32_t expiry_of(const struct sip_view *request, const struct address *contact)
{
    uint32_t expires_s = header_number(request, H_EXPIRES, USUAL_REGISTRATION_S);
    slice_number(parameter(contact->parameters, S("expires")), &expires_s);
    return expires_s;
}

/* The first Contact that registers for MCPTT. It is empty if there is none. */
static struct address mcptt_contact(const struct sip_view *request)
{
    EACH_HEADER (field, request, H_CONTACT) {
        struct address contact = address_split(field->header.value);
        bool has_tag =
            parameter_find(contact.parameters, S("+g.3gpp.mcptt"), NULL) ||
            slice_find(parameter(contact.parameters, S("+g.3gpp.icsi-ref")), S("icsi.mcptt"));
        if (has_tag && expiry_of(request, &contact))
            return contact;
    }
    return (struct address){0};
}

static void take_identities(struct arena *arena, const struct sip_view *response,
                            struct register_facts *facts)
{
    size_t count = 1;
    words_add(arena, &facts->identities, facts->public_id);
    facts->lists_identities = has_header(response, H_P_ASSOCIATED_URI);
    EACH_HEADER (field, response, H_P_ASSOCIATED_URI) {
        slice uri = uri_without_headers(unless_too_long(address_split(field->header.value).uri));
        if (count < MAX_IDENTITIES && uri_is_valid(uri))
            count += words_add(arena, &facts->identities, uri);
    }
}

struct register_facts register_facts_of(struct arena *arena, const mcptt_message *request)
{
    const struct sip_view *outer = &request->sip;
    const struct sip_view *own = request->registration ? request->registration : outer;
    struct register_facts facts = {.public_id = uri_without_headers(outer->to_uri),
                                   .expires_s = expiry_of(outer, &outer->contact)};
    take_identities(arena, request->registration_response ? request->registration_response : outer,
                    &facts);

    /* An S-CSCF writes its own URI into From and Contact. */
    bool is_clients_own = own == outer && uri_same_identity(arena, outer->from_uri, outer->to_uri);
    if (!is_clients_own && uri_split(outer->contact.uri).is_sip) {
        facts.scscf = uri_without_headers(unless_too_long(outer->contact.uri));
        facts.ue.token =
            unless_too_long(parameter(outer->contact.parameters, S("+g.3gpp.registration-token")));
    }
    if (own == outer && !is_clients_own)
        return facts;

    struct address tagged = mcptt_contact(own);
    const struct address *contact = tagged.uri.size ? &tagged : &own->contact;
    facts.names_all = slice_equal(header_value(own, H_CONTACT), S("*"));
    if (facts.names_all)
        return facts;
    facts.shares_resources = header_has(own, H_RESOURCE_SHARE, S("supported"));
    facts.lacks_mcptt = contact->uri.size && !tagged.uri.size;
    facts.ue.contact = unless_too_long(contact->uri);
    facts.ue.instance = unless_too_long(parameter(contact->parameters, S("+sip.instance")));
    if (is_clients_own)
        facts.expires_s = expiry_of(own, contact);
    return facts;
}
