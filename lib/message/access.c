/* The host's view of a message. */
#include "base/uri.h"
#include "message/message.h"

const mcptt_error *mcptt_message_defect(const mcptt_message *message)
{
    return message->defect.status ? &message->defect.error : NULL;
}

uint32_t mcptt_message_defect_warning(const mcptt_message *message)
{
    return message->defect_warning;
}

const char *mcptt_message_method(const mcptt_message *message)
{
    return message->sip.method_name.data;
}

const char *mcptt_message_request_uri(const mcptt_message *message)
{
    return message->sip.request_uri.data;
}

uint32_t mcptt_message_status(const mcptt_message *message)
{
    return message->sip.status;
}

uint32_t mcptt_message_warning(const mcptt_message *message)
{
    return warning_number(view_warning(&message->sip));
}

/* Here and below, the public struct is the first member of what the list holds. */
const mcptt_header *mcptt_message_header_at(const mcptt_message *message, size_t index)
{
    return list_at(&message->sip.fields, index);
}

const mcptt_header *mcptt_message_header(const mcptt_message *message, const char *name)
{
    enum header id = header_by_name(slice_of(name));
    slice wanted = id == H_OTHER ? slice_of(name) : header_kinds[id].name;
    for (size_t i = 0; i < message->sip.fields.count; i++) {
        const mcptt_header *header = message->sip.fields.items[i];
        if (slice_same(header->name, wanted))
            return header;
    }
    return NULL;
}

mcptt_text mcptt_header_uri(mcptt_text value)
{
    return value.size ? address_split(value).uri : NO_TEXT;
}

mcptt_text mcptt_header_parameter(mcptt_text value, const char *name)
{
    value_cut(&value, ';');
    return name && *name ? parameter(value, slice_of(name)) : NO_TEXT;
}

bool mcptt_header_has_parameter(mcptt_text value, const char *name)
{
    value_cut(&value, ';');
    return name && *name && parameter_find(value, slice_of(name), NULL);
}

static slice parameters_of(slice text)
{
    struct uri uri = uri_split(text);
    slice_cut(&uri.user, ';');
    return uri.is_sip ? uri.parameters : uri.user;
}

mcptt_text mcptt_uri_parameter(mcptt_text uri, const char *name)
{
    return name && *name ? parameter(parameters_of(uri), slice_of(name)) : NO_TEXT;
}

bool mcptt_uri_has_parameter(mcptt_text uri, const char *name)
{
    return name && *name && parameter_find(parameters_of(uri), slice_of(name), NULL);
}

const mcptt_part *mcptt_message_part_at(const mcptt_message *message, size_t index)
{
    return list_at(&message->parts, index);
}

const mcptt_value *mcptt_message_info_at(const mcptt_message *message, size_t index)
{
    return list_at(&message->info_values, index);
}

uint32_t mcptt_message_info_departures(const mcptt_message *message, const char *name)
{
    return info_departures(&message->info, slice_of(name));
}

const mcptt_value *mcptt_message_info(const mcptt_message *message, const char *name)
{
    for (size_t i = 0; name && i < message->info_values.count; i++) {
        const mcptt_value *value = message->info_values.items[i];
        if (!strcmp(value->name, name))
            return value;
    }
    return NULL;
}

const mcptt_stream *mcptt_message_stream_at(const mcptt_message *message, size_t index)
{
    return message->sdp ? list_at(&message->sdp->streams, index) : NULL;
}

const char *mcptt_message_list_entry_at(const mcptt_message *message, size_t index)
{
    return list_at(&message->list_entries, index);
}

const mcptt_roster_entry *mcptt_message_roster_at(const mcptt_message *message, size_t index)
{
    return message->conference ? list_at(&message->conference->users, index) : NULL;
}
