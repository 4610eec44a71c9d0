#include "message/user_request.h"

#include "base/buffer.h"

/* Each is followed by "-request" or "-response". */
static const slice stems[] = {
    [MCPTT_REQUEST_PRIVATE_CALL] = STATIC_S("remotely-initiated-private-call"),
    [MCPTT_REQUEST_GROUP_CALL] = STATIC_S("remotely-initiated-group-call"),
    [MCPTT_REQUEST_CALL_BACK] = STATIC_S("private-call-call-back"),
    [MCPTT_REQUEST_CALL_BACK_CANCEL] = STATIC_S("private-call-call-back-cancel"),
    [MCPTT_REQUEST_GROUP_SELECTION] = STATIC_S("group-selection-change"),
};

struct request_name request_named_in(const struct info *info)
{
    struct request_name name = {MCPTT_REQUEST_NONE, !info_has(info, I_REQUEST_TYPE)};
    slice type = info_text(info, name.is_response ? I_RESPONSE_TYPE : I_REQUEST_TYPE);
    if (info_priority(info) || info_is(info, I_ALERT, true)) /* a call for help comes first */
        return name;
    for (size_t i = 1; type.size && i < COUNT_OF(stems); i++)
        if (slice_starts(type, stems[i]) &&
            slice_equal(slice_skip(type, stems[i].size),
                        name.is_response ? S("-response") : S("-request")))
            name.request = (mcptt_user_request)i;
    return name;
}

void name_request(struct arena *arena, struct info *info, struct request_name name)
{
    info_set(info, name.is_response ? I_RESPONSE_TYPE : I_REQUEST_TYPE,
             join(arena, stems[name.request], name.is_response ? S("-response") : S("-request"),
                  NO_TEXT));
}
