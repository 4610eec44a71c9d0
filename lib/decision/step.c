#include "decision/step.h"

void step_set_message(struct step *step, const mcptt_message *message)
{
    step->message = message;
    step->sip = &message->sip;
    step->info = &message->info;
}

void note(struct step *step, const char *number, const char *text)
{
    mcptt_trace *trace = arena_take(step->arena, sizeof *trace);
    *trace = (mcptt_trace){step->clause, number, text};
    list_add(step->arena, &step->trace, trace);
}

void conclude(struct step *step, mcptt_verdict verdict, enum reason reason)
{
    step->decision->verdict = verdict;
    step->decision->clause = step->clause;
    step->decision->reason = reasons[reason].code;
    step->decision->explanation = reasons[reason].sentence;
}

void set_subject(struct step *step, slice subject)
{
    if (subject.size && !slice_equal(subject, slice_of(step->decision->subject)))
        step->decision->subject = keep(step, subject);
}

mcptt_action *add_action(struct step *step, mcptt_action_kind kind, uint32_t leg)
{
    mcptt_action *action = arena_take(step->arena, sizeof *action);
    *action = (mcptt_action){.kind = kind, .leg = leg};
    list_add(step->arena, &step->actions, action);
    return action;
}

mcptt_indication *indicate(struct step *step, mcptt_indication_type type, slice group, slice user)
{
    mcptt_indication *indication = ARENA_NEW(step->arena, mcptt_indication);
    indication->type = type;
    indication->group = keep(step, group);
    indication->user = keep(step, user);
    if (!step->is_silent)
        add_action(step, MCPTT_ACTION_INDICATE, id_of(step->leg))->indication = indication;
    return indication;
}

slice new_identifier(struct step *step, slice prefix, unsigned words)
{
    struct buffer text = buffer_new(step->arena, prefix.size + (size_t)words * IDENTIFIER_WORD);
    put(&text, prefix);
    put_identifier(&text, &step->identifiers, words);
    return buffer_finish(&text);
}
