#include "procedure/answer_mode.h"

mcptt_answer_mode requested_mode(const struct sip_view *request, enum header id)
{
    for (mcptt_answer_mode mode = MCPTT_ANSWER_AUTO; mode <= MCPTT_ANSWER_MANUAL; mode++)
        if (header_has(request, id, answer_mode_name(mode)))
            return mode;
    /* 11.1.1.2.2.1 has a client write this word, which RFC 5373 does not know. */
    return header_has(request, id, S("Automatic")) ? MCPTT_ANSWER_AUTO : MCPTT_ANSWER_UNKNOWN;
}

slice answer_mode_name(mcptt_answer_mode mode)
{
    return mode == MCPTT_ANSWER_AUTO ? S("Auto") : S("Manual");
}

bool is_unconfirmed(const struct sip_view *response)
{
    return header_has(response, H_P_ANSWER_STATE, S("Unconfirmed"));
}
