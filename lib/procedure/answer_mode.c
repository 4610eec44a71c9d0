#include "procedure/answer_mode.h"

mcptt_answer_mode requested_mode(const struct sip_view *request, enum header id)
{
    for (mcptt_answer_mode mode = MCPTT_ANSWER_AUTO; mode <= MCPTT_ANSWER_MANUAL; mode++)
        if (header_has(request, id, answer_mode_name(mode)))
            return mode;
    return MCPTT_ANSWER_UNKNOWN;
}

slice answer_mode_name(mcptt_answer_mode mode)
{
    return mode == MCPTT_ANSWER_AUTO ? S("Auto") : S("Manual");
}

bool is_unconfirmed(const struct sip_view *response)
{
    return header_has(response, H_P_ANSWER_STATE, S("Unconfirmed"));
}
