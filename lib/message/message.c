/* The entrances. */
#include "message/message.h"

#include "base/allocator.h"
#include "base/sized.h"
#include "base/uri.h"
#include "body/resource_lists.h"
#include "message/keys.h"
#include "sip/dialog.h"

#include <mcptt/osip.h>

struct entrance {
    slice bytes;
    const mcptt_fields *fields;
    const struct osip_message *osip;
    const mcptt_message *original;
    const mcptt_filtered *filtered;
    mcptt_read_options options;
    struct arena *arena;
    mcptt_message *message;
};

static void read_body_part(mcptt_message *message, const struct reading *in,
                           const struct part *part)
{
    slice content = part->mime.content;
    bool has_parameters = part->mime.content_type.size > body_type_names[part->type].size;
    slice charset = has_parameters ? parameter(part->mime.content_type, S("charset")) : NO_TEXT;
    if (part->type == BODY_SDP)
        message->sdp = sdp_read(in, content);
    else if (part->type == BODY_INFO)
        info_read(in, content, charset, &message->info, &message->info_values);
    else if (part->type == BODY_RESOURCE_LISTS)
        resource_lists_read(in, content, charset, &message->list_entries);
    else if (part->type == BODY_CONFERENCE)
        message->conference = conference_read(in, content, charset);
    else if (part->type == BODY_PIDF)
        message->pidf = pidf_read(in, content, charset);
    else if (part->type == BODY_SETTINGS)
        poc_settings_read(in, content, charset, &message->client_settings);
    else if (part->type == BODY_FILTER)
        message->filtered_tuple = filter_read(in, content, charset);
    else
        message->affiliation_command = affiliation_command_read(in, content, charset);
}

/* A PIDF body in a call is a location (RFC 4119), and is only carried. */
static bool has_reader(const struct sip_view *sip, const struct part *part)
{
    bool is_carried =
        part->type == BODY_OTHER || part->type == BODY_LOCATION || part->type == BODY_SIP ||
        part->type == BODY_SIGNATURES ||
        (part->type == BODY_PIDF && sip->method != M_PUBLISH && sip->method != M_NOTIFY);
    return !is_carried && slice_trim(part->mime.content).size;
}

void message_read_bodies(mcptt_message *message, const struct reading *in)
{
    const struct part *first[BODY_COUNT] = {0};
    struct defect found;
    struct reading part_in = {in->arena, in->limits, &found};
    message->parts = message->sip.parts;
    message->sip.parts = (struct list){0};
    for (size_t i = 0; i < message->parts.count; i++) {
        const struct part *part = message->parts.items[i];
        found.status = 0;
        bool is_read = has_reader(&message->sip, part);
        if (is_read && !first[part->type]) {
            first[part->type] = part;
            read_body_part(message, &part_in, part);
        } else if (is_read) {
            if (!slice_equal(first[part->type]->mime.content, part->mime.content))
                defect_note(in->defect, 400, "body part %zu: a second, different %s", i + 1,
                            body_type_names[part->type].data);
            continue;
        }
        if (found.status)
            defect_note(in->defect, found.status, "%s", found.error.message);
        else
            list_add(in->arena, &message->sip.parts, part);
    }
}

/* 11.1.1.3.2 step 2: "isfocus" counts as a header or URI parameter. */
static bool names_focus(const struct address *contact)
{
    slice value = NO_TEXT;
    return (parameter_find(contact->parameters, S("isfocus"), &value) ||
            parameter_find(uri_split(contact->uri).parameters, S("isfocus"), &value)) &&
           !slice_same(value, S("false"));
}

/* Of a SIP and a tel URI, the SIP one. */
static slice asserted_uri(const struct sip_view *sip)
{
    slice chosen = NO_TEXT;
    EACH_HEADER (field, sip, H_P_ASSERTED_IDENTITY) {
        slice uri = address_split(field->header.value).uri;
        if (!chosen.size || (uri_split(uri).is_sip && !uri_split(chosen).is_sip))
            chosen = uri;
    }
    return chosen;
}

/* In the terminating session case the header names the request's target, and not its sender. */
static void take_served_user(mcptt_message *request)
{
    const struct sip_view *sip = &request->sip;
    struct address served = address_split(header_value(sip, H_P_SERVED_USER));
    if (sip->method == M_REGISTER || !uri_is_valid(served.uri) ||
        slice_same(parameter(served.parameters, S("sescase")), S("term")) ||
        uri_same_identity(request->arena, served.uri, sip->request_uri))
        return;
    request->served_uri = served.uri;
    request->served_id = arena_copy(request->arena, uri_identity(request->arena, served.uri));
    request->served_number = uri_number(request->arena, served.uri);
}

/* Whether it may be the INVITE that brings a private or first-to-answer call to its focus. */
static bool starts_private_call(const mcptt_message *request)
{
    if (request->sip.method != M_INVITE || !request->list_entries.count ||
        request->sip.to_tag.size || info_is(&request->info, I_CALL_TO_ALIAS, true))
        return false;
    mcptt_call_type type = info_call_type(&request->info);
    return !type || type == MCPTT_CALL_PRIVATE || type == MCPTT_CALL_FIRST_TO_ANSWER;
}

static void prepare_routing(mcptt_message *message)
{
    struct arena *arena = message->arena;
    const struct sip_view *sip = &message->sip;
    const struct info *info = message->referred ? &message->referred->info : &message->info;
    if (sip->status)
        message->key = dialog_key(arena, sip->call_id, sip->from_tag);
    else if (sip->to_tag.size)
        message->key = dialog_key(arena, sip->call_id, sip->to_tag);
    else
        message->key = caller_key(arena, sip->call_id, sip->from_tag);
    if (sip->status)
        return;
    message->is_from_focus = names_focus(&sip->contact);
    message->target_id = uri_identity(arena, sip->request_uri);
    message->target_user = arena_copy(arena, uri_split(message->target_id).user);
    message->asserted_uri = sip->method == M_REGISTER ? sip->to_uri : asserted_uri(sip);
    message->asserted_id = arena_copy(arena, uri_identity(arena, message->asserted_uri));
    message->asserted_number = uri_number(arena, message->asserted_uri);
    EACH_HEADER (field, sip, H_P_ASSERTED_IDENTITY)
        if (!message->asserted_number.size)
            message->asserted_number = uri_number(arena, address_split(field->header.value).uri);
    if (has_header(sip, H_P_SERVED_USER))
        take_served_user(message);
    message->requested_id =
        uri_identity(arena, slice_or(info_text(info, I_REQUEST_URI), message->referred_uri));
    if (info_is(info, I_CALL_TO_ALIAS, true) && message->list_entries.count == 1)
        message->requested_id = uri_identity(arena, slice_of(message->list_entries.items[0]));
    bool names_callees = message->list_entries.count || info_has(info, I_CRITERIA);
    if (!names_callees && key_of_adhoc_group(message->requested_id).size)
        message->adhoc_key = arena_copy(arena, key_of_adhoc_group(message->requested_id));
    message->calling_user_id = uri_identity(arena, info_text(info, I_CALLING_USER));
    message->calling_group_id = uri_identity(arena, info_text(info, I_CALLING_GROUP));
    if (starts_private_call(message))
        message->pair_keys = pair_keys(arena, message->calling_user_id, &message->list_entries);
}

static void read_contents(mcptt_message *message, const struct reading *in)
{
    bool was_sound = !message->defect.status;
    if (in->limits->flags & MCPTT_READ_SHALLOW) {
        message->parts = message->sip.parts;
        message->sip.parts = (struct list){0};
        return;
    }
    message_read_bodies(message, in);
    if (message->sip.method == M_REFER && !message->sip.status)
        message_read_referral(message, in);
    if (message->sip.method == M_REGISTER && !message->sip.status)
        message_read_registration(message, in);
    message->is_defect_in_body = was_sound && message->defect.status;
}

static void read_message(void *argument)
{
    struct entrance *entrance = argument;
    mcptt_message *message = ARENA_NEW(entrance->arena, mcptt_message);
    message->arena = entrance->arena;
    struct reader reader = {{message->arena, &entrance->options, &message->defect}, &message->sip};
    if (entrance->original)
        message_read_filtered(message, &reader, entrance->original, entrance->filtered);
    else if (entrance->osip)
        read_osip(&reader, entrance->osip);
    else if (entrance->fields)
        read_fields(&reader, entrance->fields);
    else
        read_bytes(&reader, entrance->bytes);
    read_contents(message, &reader.in);
    prepare_routing(message);
    entrance->message = message;
}

static mcptt_result enter(struct entrance *entrance, const mcptt_read_options *given,
                          mcptt_message **message, mcptt_error *error)
{
    enum {
        USUAL_BYTES = 10240
    };
    mcptt_read_options *options = &entrance->options;
    mcptt_allocator allocator;
    mcptt_result result = read_options_take(options, given, error);
    if (result || (result = allocator_choose(&allocator, options->allocator, error)))
        return result;
    entrance->arena = arena_new(&allocator, USUAL_BYTES);
    if (!entrance->arena)
        return error_no_memory(error);
    result = arena_run(entrance->arena, read_message, entrance, error);
    if (result)
        arena_free(entrance->arena);
    else
        *message = entrance->message;
    return result;
}

static mcptt_result check_arguments(bool has_input, mcptt_message **message, mcptt_error *error)
{
    if (message)
        *message = NULL;
    return has_input && message ? MCPTT_OK
                                : error_argument(error, "the input and message must not be NULL");
}

mcptt_result mcptt_message_from_bytes(const void *bytes, size_t size,
                                      const mcptt_read_options *options, mcptt_message **message,
                                      mcptt_error *error)
{
    mcptt_result result = check_arguments(bytes || !size, message, error);
    return result ? result
                  : enter(&(struct entrance){.bytes = {bytes, size}}, options, message, error);
}

mcptt_result mcptt_message_from_fields(const mcptt_fields *fields,
                                       const mcptt_read_options *options, mcptt_message **message,
                                       mcptt_error *error)
{
    mcptt_fields known;
    mcptt_result result = check_arguments(fields, message, error);
    if (!result)
        result = sized_read(&known, sizeof known, fields, "fields", error);
    return result ? result : enter(&(struct entrance){.fields = &known}, options, message, error);
}

mcptt_result mcptt_message_from_osip(const struct osip_message *osip,
                                     const mcptt_read_options *options, mcptt_message **message,
                                     mcptt_error *error)
{
    mcptt_result result = check_arguments(osip, message, error);
    return result ? result : enter(&(struct entrance){.osip = osip}, options, message, error);
}

mcptt_result mcptt_message_with_parts(const mcptt_message *original, const mcptt_filtered *filtered,
                                      const mcptt_read_options *options, mcptt_message **message,
                                      mcptt_error *error)
{
    mcptt_filtered known;
    mcptt_result result = check_arguments(original, message, error);
    if (!result)
        result = sized_read(&known, sizeof known, filtered, "filtered", error);
    return result ? result
                  : enter(&(struct entrance){.original = original, .filtered = &known}, options,
                          message, error);
}

void mcptt_message_free(mcptt_message *message)
{
    if (message)
        arena_free(message->arena);
}

mcptt_result mcptt_reader_new(const mcptt_allocator *allocator, mcptt_reader **reader,
                              mcptt_error *error)
{
    mcptt_allocator chosen;
    if (!reader)
        return error_argument(error, "reader must not be NULL");
    *reader = NULL;
    mcptt_result result = allocator_choose(&chosen, allocator, error);
    return result || (*reader = xml_reader_new(&chosen)) ? result : error_no_memory(error);
}

void mcptt_reader_free(mcptt_reader *reader)
{
    if (reader)
        xml_reader_free(reader);
}

bool message_is_receipt(const mcptt_message *message)
{
    return info_has(&message->info, I_ALERT_RECEIVED) ||
           mcptt_message_info(message, "emergency-ind-rcvd") != NULL;
}
