#include "controlling/group_call/entry.h"

#include "controlling/group_call/chat.h"
#include "controlling/group_call/prearranged.h"
#include "controlling/steps/sender.h"

void on_group_invite(struct step *step, bool rejoin)
{
    struct sender sender = sender_named(step, step->message->calling_user_id);
    mcptt_call_type type = step->group ? step->group->config.type : info_call_type(step->info);
    if (type == MCPTT_CALL_CHAT)
        on_chat_invite(step, &sender, rejoin);
    else if (rejoin)
        on_prearranged_rejoin(step, &sender);
    else
        on_prearranged_invite(step, &sender);
}
