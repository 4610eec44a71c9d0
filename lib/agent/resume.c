/* What a host that takes a session over has to set up. */
#include "agent/leg.h"
#include "agent/ports.h"
#include "base/pack.h"
#include "decision/run.h"
#include "decision/timer.h"
#include "sip/writer.h"

static void list_keys(struct step *step)
{
    struct list keys = {0};
    for (int kind = 0; kind < KIND_COUNT; kind++)
        for (const struct node *node = step->store->session->first[kind]; node; node = node->next)
            for (enum record_index index = BY_KEY; index <= BY_ALIAS; index++)
                if (node->hash[index])
                    list_add(step->arena, &keys, keep(step, node_text(node, index)));
    step->decision->bind = (const char *const *)keys.items;
    step->decision->bind_count = keys.count;
}

static void await(struct step *step, uint32_t leg, uint64_t id)
{
    add_action(step, MCPTT_ACTION_AWAIT, leg)->awaited = id;
}

static void repeat_response(struct step *step, const struct leg *leg)
{
    const struct received_invite *received = &leg->received;
    if (!received->repeated.size)
        return;
    mcptt_send *send = response_restore(step->arena, received->repeated);
    send->id = received->awaits_prack ? send_id(leg, SENT_PROGRESS, received->rseq)
                                      : send_id(leg, SENT_ANSWER, received->request.cseq);
    send->request_id = received->request.id;
    send->method = method_names[M_INVITE].data;
    send->cseq = received->request.cseq;
    send->in_dialog = received->request.in_dialog;
    send->repeat = true;
    add_action(step, MCPTT_ACTION_SEND, id_of(leg))->send = send;
}

static void resume_leg(struct step *step, const struct leg *leg)
{
    if (leg->media.owns_ports)
        ports_list(step, &step->taken_ports, leg->media.first_port);
    repeat_response(step, leg);
    if (leg->sent.stage)
        await(step, id_of(leg), send_id(leg, M_INVITE, leg->sent.cseq));
    for (struct unpacker in = unpacker_of(leg->awaited); in.at != in.end && !in.damaged;)
        await(step, id_of(leg), send_id(leg, 0, 0) | (uint32_t)unpack_number(&in));
    if (leg->bye_sent && !leg->awaited.size) /* format 1 has no such list */
        await(step, id_of(leg), send_id(leg, M_BYE, leg->dialog.local_cseq));
}

static void resume(struct step *step)
{
    const mcptt_session *session = step->store->session;
    list_keys(step);
    timers_resume(step);
    for (int kind = 0; kind < KIND_COUNT; kind++)
        for (const struct node *node = session->first[kind]; node && is_leg_kind(kind);
             node = node->next)
            resume_leg(step, leg_get(step, node_id(node)));
    for (const struct node *node = session->first[KIND_DELIVERY]; node; node = node->next)
        if (node->hash[BY_KEY])
            await(step, 0, (uint64_t)node_id(node) << 32 | (uint32_t)M_MESSAGE << 28 | 1);
    if (session->role == MCPTT_ROLE_PARTICIPATING && session->count[KIND_LASTING])
        step->tidy_at_ms = step->context.now_ms + 1;
    enter(step, "");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_RESUMED);
}

mcptt_result mcptt_session_resume(const mcptt_session *session, uint64_t now_ms,
                                  mcptt_decision **decision, mcptt_error *error)
{
    static const struct record_field skipped[] = {UNUSED_NUMBER, UNUSED_NUMBER, UNUSED_NUMBER,
                                                  UNUSED_NUMBER, UNUSED_TEXT};
    static const struct role_part of_any_role = {
        0, {FIELD_TABLE(skipped), FIELD_TABLE(skipped), FIELD_TABLE(skipped)}};
    return step_report(resume, &of_any_role, session, now_ms, decision, error);
}
