#include "controlling/steps/sender.h"

#include "controlling/records/call.h"

enum {
    NEED_THE_GROUPS_LEAVE =
        MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_IMMINENT_PERIL_CALL | MCPTT_ALLOW_EMERGENCY_ALERT
};

/* 6.3.3.1.13. */
struct sender sender_named(struct step *step, slice id)
{
    const struct focus *call = current_call(step);
    struct sender sender = {id, 0, NULL};
    if (group_id(step).size) {
        sender.member = group_member(step->group, id);
        sender.allow = sender.member ? sender.member->allow & (step->group->config.allow |
                                                               ~(uint64_t)NEED_THE_GROUPS_LEAVE)
                                     : 0;
    } else if (slice_equal(id, step->user_id) && (!call || call->type == MCPTT_CALL_PRIVATE)) {
        sender.allow = step->user.allow & ~(uint64_t)MCPTT_ALLOW_IMMINENT_PERIL_CALL;
    }
    return sender;
}

struct participant *as_participant(struct step *step, const struct sender *sender)
{
    return sender->leg ? participant_on(sender->leg) : ARENA_NEW(step->arena, struct participant);
}

slice needs_no_status(struct step *step, const struct sender *sender)
{
    return sender->leg || !leg_of_user(step, sender->id) ? sender->id : NO_TEXT;
}

bool sender_is_affiliated(struct step *step, const struct sender *sender)
{
    return client_is_affiliated(sender->member, info_text(step->info, I_CLIENT_ID));
}
