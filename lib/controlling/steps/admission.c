#include "controlling/steps/admission.h"

#include "agent/media.h"
#include "base/words.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/notifier.h"
#include "controlling/steps/roster.h"
#include "procedure/indicators.h"

void admit(struct step *step, struct focus *call, struct leg *leg, const struct member *member,
           slice user, mcptt_priority priority)
{
    bool is_caller = slice_equal(user_of(user), call->initiator);
    bool listens =
        (member && member->flags & MCPTT_MEMBER_RECEIVE_ONLY) || (call->broadcast && !is_caller) ||
        (call->type == MCPTT_CALL_AMBIENT_LISTENING && is_caller == call->caller_listens);
    record_index(step->store, leg, BY_NAME, user);
    leg->is_focus = true;
    participant_on(leg)->receive_only = listens;
    call->joining++;
    media_reserve(step, leg, priority);
}

static void stop_waiting_for(struct focus *call, struct leg *leg)
{
    call->joining--;
    call->required_pending -= participant_on(leg)->required;
    participant_on(leg)->required = false;
}

void mark_joined(struct step *step, struct focus *call, struct leg *leg)
{
    stop_waiting_for(call, leg);
    /* One device's answer counts for a required member. */
    EACH_WORD (client, published_clients(step, user_on(leg))) {
        struct leg *other = leg_of_device(step, device_name(step, user_on(leg), client));
        if (!other)
            continue;
        call->required_pending -= participant_on(other)->required;
        participant_on(other)->required = false;
    }
    call->joined++;
    participant_on(leg)->joined = true;
    publish_joined(step, user_on(leg));
}

void withdraw(struct step *step, struct focus *call, struct leg *leg)
{
    slice user = user_on(leg);
    if (!user.size)
        return;
    record_index(step->store, leg, BY_NAME, NO_TEXT);
    if (call->caller == id_of(leg))
        call->caller = 0;
    if (participant_on(leg)->joined) {
        call->joined--;
        if (is_participant(step, user)) /* on another device */
            publish_joined(step, user);
        else
            publish_left(step, user);
    } else {
        stop_waiting_for(call, leg);
    }
}

mcptt_priority participant_priority(struct step *step, const struct leg *leg)
{
    (void)leg;
    return current_priority(step);
}

bool is_receive_only(struct step *step, const struct leg *leg)
{
    if (!participant_on(leg)->receive_only || has_raised_priority(step, user_on(leg)))
        return false;
    const struct member *member =
        current_priority(step) ? group_member(step->group, user_on(leg)) : NULL;
    return !member || member->flags & MCPTT_MEMBER_RECEIVE_ONLY ||
           !(member->allow & permission_to_end(current_priority(step)));
}

void describe_participant(struct step *step, const struct leg *leg, mcptt_media *media)
{
    const struct focus *call = current_call(step);

    media->user = keep(step, user_on(leg));
    media->group = keep(step, call_group(step));
    media->receive_only = is_receive_only(step, leg);
    if (call) {
        media->call_type = (mcptt_call_type)call->type;
        media->session_identity = keep(step, call->identity);
    }
}
