/* Which request by MESSAGE a body is, or answers (annex F.1). */
#ifndef MCPTT_MESSAGE_USER_REQUEST_H
#define MCPTT_MESSAGE_USER_REQUEST_H

#include "body/info.h"

#include <mcptt/action.h>

struct request_name {
    mcptt_user_request request; /* NONE if it is none that is built */
    bool is_response;
};

struct request_name request_named_in(const struct info *info);
void name_request(struct arena *arena, struct info *info, struct request_name name);

static inline bool is_about_group(mcptt_user_request request)
{
    return request == MCPTT_REQUEST_GROUP_CALL || request == MCPTT_REQUEST_GROUP_SELECTION;
}

static inline bool is_about_call_back(mcptt_user_request request)
{
    return request == MCPTT_REQUEST_CALL_BACK || request == MCPTT_REQUEST_CALL_BACK_CANCEL;
}

#endif
