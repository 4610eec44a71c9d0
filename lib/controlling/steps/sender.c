#include "controlling/steps/sender.h"

#include "base/words.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "procedure/call_type.h"

enum {
    ALSO_NEEDED_OF_THE_GROUP =
        MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_IMMINENT_PERIL_CALL | MCPTT_ALLOW_EMERGENCY_ALERT
};

/* A device is named after its client only if that client is published, or if this request will
 * affiliate it. */
static slice sending_device(struct step *step, const struct member *member)
{
    slice named = info_text(step->info, I_CLIENT_ID);
    slice clients = published_clients(step, member->id);
    slice client = words_find(clients, named);
    if (step->leg && leg_is(step->leg, &call_leg))
        return device_on(step->leg);
    if (!named.size && words_count(clients) == 1)
        client = slice_word(&clients);
    else if (!client.size && member->flags & MCPTT_MEMBER_PUBLISHES &&
             !member_is_affiliated(member) && is_client_id(named) &&
             words_count(clients) < MAX_CLIENTS)
        client = named;
    return device_name(step, member->id, client);
}

/* 6.3.3.1.13. The member's permissions are those of their user profile, as they apply to this
 * group. */
struct sender sender_named(struct step *step, slice id)
{
    const struct focus *call = current_call(step);
    struct sender sender = {id, .device = id};
    if (group_id(step).size) {
        sender.member = group_member(step->group, id);
        sender.device = sender.member ? sending_device(step, sender.member) : id;
        sender.allow = sender.member ? sender.member->allow & (step->group->config.allow |
                                                               ~(uint64_t)ALSO_NEEDED_OF_THE_GROUP)
                                     : 0;
    } else if (slice_equal(id, step->user_id) && (!call || call_is_transient(call->type))) {
        sender.allow = rights_in_call(step, call ? (mcptt_call_type)call->type
                                                 : offered_call_type(step->info));
    }
    return sender;
}

struct participant *as_participant(struct step *step, const struct sender *sender)
{
    return sender->leg ? participant_on(sender->leg) : ARENA_NEW(step->arena, struct participant);
}

slice device_to_skip(struct step *step, const struct sender *sender)
{
    return sender->leg || !leg_of_device(step, sender->device) ? sender->device : NO_TEXT;
}

bool is_joining_prearranged_call(const struct step *step, const struct sender *sender)
{
    return sender->member && sender->leg && !sender->leg->confirmed &&
           step->group->config.type == MCPTT_CALL_PREARRANGED;
}

bool sender_is_affiliated(struct step *step, const struct sender *sender)
{
    return client_of(sender->device).size
               ? is_affiliated(step, sender->device)
               : client_is_affiliated(sender->member, info_text(step->info, I_CLIENT_ID));
}
