#include "sip/view.h"

const slice body_type_names[BODY_COUNT] = {
    [BODY_OTHER] = STATIC_S("text/plain"),
    [BODY_SDP] = STATIC_S("application/sdp"),
    [BODY_INFO] = STATIC_S("application/vnd.3gpp.mcptt-info+xml"),
    [BODY_LOCATION] = STATIC_S("application/vnd.3gpp.mcptt-location-info+xml"),
    [BODY_RESOURCE_LISTS] = STATIC_S("application/resource-lists+xml"),
    [BODY_CONFERENCE] = STATIC_S("application/conference-info+xml"),
    [BODY_PIDF] = STATIC_S("application/pidf+xml"),
    [BODY_SETTINGS] = STATIC_S("application/poc-settings+xml"),
    [BODY_FILTER] = STATIC_S("application/simple-filter+xml"),
    [BODY_AFFILIATION_COMMAND] = STATIC_S("application/vnd.3gpp.mcptt-affiliation-command+xml"),
    [BODY_SIP] = STATIC_S("message/sip"),
    [BODY_SIGNATURES] = STATIC_S("application/vnd.3gpp.mcptt-signed+xml"),
    [BODY_MULTIPART] = STATIC_S("multipart/mixed"),
};

bool header_has(const struct sip_view *view, enum header id, slice token)
{
    EACH_HEADER (field, view, id)
        if (slice_same(value_main(field->header.value), token))
            return true;
    return false;
}

bool header_has_parameter(const struct sip_view *view, enum header id, slice name)
{
    EACH_HEADER (field, view, id)
        if (parameter_find(field->header.value, name, NULL))
            return true;
    return false;
}

uint32_t header_number(const struct sip_view *view, enum header id, uint32_t absent)
{
    slice value = header_value(view, id);
    slice digits = {value.data, 0};
    while (digits.size < value.size && is_digit(value.data[digits.size]))
        digits.size++;
    uint32_t number = digits.size ? UINT32_MAX : absent;
    slice_number(digits, &number);
    return number;
}

uint64_t retry_after_ms(const struct sip_view *view, uint64_t usual_ms, uint64_t longest_ms)
{
    uint64_t asked = view->status ? header_number(view, H_RETRY_AFTER, 0) * UINT64_C(1000) : 0;
    if (!asked)
        return usual_ms;
    return asked < longest_ms ? asked : longest_ms;
}

bool view_supports(const struct sip_view *view, slice option)
{
    return header_has(view, H_SUPPORTED, option) || header_has(view, H_REQUIRE, option);
}

slice view_warning(const struct sip_view *view)
{
    EACH_HEADER (field, view, H_WARNING)
        if (warning_number(field->header.value))
            return field->header.value;
    return NO_TEXT;
}

bool view_has_warning(const struct sip_view *view, uint32_t number)
{
    EACH_HEADER (field, view, H_WARNING)
        if (warning_number(field->header.value) == number)
            return true;
    return false;
}

const struct part *view_part(const struct sip_view *view, enum body_type type)
{
    for (size_t i = 0; i < view->parts.count; i++) {
        const struct part *part = view->parts.items[i];
        if (part->type == type)
            return part;
    }
    return NULL;
}

bool has_required_part(const struct sip_view *view)
{
    for (size_t i = 0; i < view->parts.count; i++) {
        const struct part *part = view->parts.items[i];
        if (!slice_same(parameter(part->mime.disposition, S("handling")), S("optional")))
            return true;
    }
    return false;
}
