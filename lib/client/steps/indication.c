#include "client/steps/indication.h"

#include "agent/refusal.h"
#include "client/records/group_state.h"

void client_describe(struct step *step, const struct leg *leg, mcptt_media *media)
{
    const struct client_call *call = find_call(step, leg);
    if (!call)
        return;
    media->priority =
        group_state_priority(record_find(step->store, &group_state_type, BY_NAME, call->target));
    media->call_type = (mcptt_call_type)call->type;
    media->session_identity = keep(step, call->identity);
    media->group = keep(step, group_of(call));
    media->user = keep(step, call->inviter);
    media->receive_only = call->broadcast && !call->originated;
}

mcptt_indication *indicate_call(struct step *step, mcptt_indication_type type,
                                const struct client_call *call)
{
    mcptt_indication *indication =
        indicate(step, type, group_of(call),
                 call->type == MCPTT_CALL_PRIVATE ? call->target : call->inviter);

    indication->call_type = (mcptt_call_type)call->type;
    indication->broadcast = call->broadcast;
    show_outcome(step, indication);
    return indication;
}

void show_outcome(struct step *step, mcptt_indication *indication)
{
    slice from_media = slice_of(step->event.warning_text);
    slice text = slice_or(warning_text(view_warning(step->sip)), from_media);
    indication->status = step->sip->status;
    indication->text = keep(step, text);
    slice_number(slice_word(&text), &indication->warning);
}

bool refuse_command(struct step *step, enum reason reason, slice target)
{
    if (reason)
        indicate(step, MCPTT_INDICATE_NOT_AUTHORISED, target, step->user_id)->text =
            reasons[reason].sentence;
    return refuse(step, reason);
}
