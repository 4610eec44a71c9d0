#include "body/info.h"

const char *info_field_name(enum info_field field)
{
    return info_schema[field].name.data;
}

static const slice call_types[] = {
    [MCPTT_CALL_NONE] = STATIC_S("none"),
    [MCPTT_CALL_PREARRANGED] = STATIC_S("prearranged"),
    [MCPTT_CALL_CHAT] = STATIC_S("chat"),
    [MCPTT_CALL_PRIVATE] = STATIC_S("private"),
    [MCPTT_CALL_FIRST_TO_ANSWER] = STATIC_S("first-to-answer"),
    [MCPTT_CALL_ADHOC] = STATIC_S("adhoc"),
    [MCPTT_CALL_AMBIENT_LISTENING] = STATIC_S("ambient-listening"),
};

const char *mcptt_call_type_name(mcptt_call_type type)
{
    return (size_t)type < COUNT_OF(call_types) ? call_types[type].data : NULL;
}

mcptt_call_type info_call_type(const struct info *info)
{
    for (size_t type = 1; type < COUNT_OF(call_types); type++)
        if (slice_same(info_text(info, I_SESSION_TYPE), call_types[type]))
            return (mcptt_call_type)type;
    return MCPTT_CALL_NONE;
}

bool info_has_unknown_call_type(const struct info *info)
{
    const struct info_element *element = &info->elements[I_SESSION_TYPE];
    return element->kind && (element->kind != MCPTT_VALUE_TEXT || element->text.size) &&
           !info_call_type(info);
}

void info_set_call_type(struct info *info, mcptt_call_type type)
{
    info_set(info, I_SESSION_TYPE, type ? call_types[type] : NO_TEXT);
}

mcptt_priority info_priority(const struct info *info)
{
    if (info_is(info, I_EMERGENCY, true))
        return MCPTT_PRIORITY_EMERGENCY;
    return info_is(info, I_IMMINENT_PERIL, true) ? MCPTT_PRIORITY_IMMINENT_PERIL
                                                 : MCPTT_PRIORITY_NORMAL;
}
