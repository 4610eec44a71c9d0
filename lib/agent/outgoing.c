#include "agent/outgoing.h"

#include "agent/challenge.h"
#include "agent/charging.h"
#include "agent/drop.h"
#include "agent/preloaded_route.h"
#include "agent/session_timer.h"
#include "base/uri.h"

static void begin(struct outgoing *out, struct step *step, struct leg *leg)
{
    memset(out, 0, offsetof(struct outgoing, draft));
    out->step = step;
    out->leg = leg;
    draft_init(&out->draft, step->arena);
}

void begin_request(struct outgoing *out, struct step *step, struct leg *leg, enum method method)
{
    begin(out, step, leg);
    out->method = method;
    out->max_forwards = USUAL_MAX_FORWARDS;
}

void begin_response(struct outgoing *out, struct step *step, struct leg *leg,
                    const struct pending *request, uint32_t status)
{
    begin(out, step, leg);
    out->request = *request;
    out->status = status;
}

const struct pending *current_request(struct step *step)
{
    const struct sip_view *sip = step->sip;
    struct pending *request = &step->request;
    if (!request->echo.size) {
        slice tag = step->leg ? step->leg->dialog.local_tag : new_identifier(step, NO_TEXT, 1);
        request->echo = charged_echo(step, tag, step->leg ? step->leg->icid : NO_TEXT);
    }
    request->id = step->event.request_id;
    request->method = sip->method;
    request->cseq = sip->cseq;
    request->in_dialog = sip->to_tag.size > 0;
    return request;
}

void begin_reply(struct outgoing *out, struct step *step, uint32_t status)
{
    begin_response(out, step, step->leg, current_request(step), status);
}

void begin_answer(struct outgoing *out, struct step *step, struct leg *leg, uint32_t status)
{
    if (!leg_awaits_answer(leg))
        arena_fail(step->arena, MCPTT_ERROR_DAMAGED,
                   "leg %u of the session has no INVITE to answer", id_of(leg));
    begin_response(out, step, leg, &leg->received.request, status);
    out->reliable = status < 200 && leg->received.requires_100rel;
}

static bool sets_target(enum method method)
{
    return method == M_INVITE || method == M_UPDATE || method == M_SUBSCRIBE ||
           method == M_NOTIFY || method == M_REFER;
}

/* RFC 3261 8.1.1.8 and 12.1.1. */
static bool needs_secure_contact(const struct leg *leg)
{
    const struct dialog *dialog = &leg->dialog;
    return leg->is_secure || is_sips(slice_skip(dialog->routes, 1)) ||
           ((leg->we_began || !dialog->routes.size) && is_sips(dialog->target));
}

static void add_contact(struct outgoing *out)
{
    slice uri = slice_or(out->contact, out->leg->contact);
    slice tags = out->step->role->role == MCPTT_ROLE_CLIENT ? S(MCPTT_TAG MCPTT_ICSI_TAG ";audio")
                                                            : S(MCPTT_TAG MCPTT_ICSI_TAG);
    if (needs_secure_contact(out->leg) && slice_starts(uri, S("sip:")))
        uri = join(out->step->arena, S("sips"), slice_skip(uri, S("sip").size), NO_TEXT);
    add_address(&out->draft, H_CONTACT, uri,
                out->leg->is_focus ? S(MCPTT_TAG MCPTT_ICSI_TAG ";isfocus") : tags);
}

static void add_capabilities(struct draft *draft)
{
    add_lines(draft, S("Allow: " ALLOWED_METHODS "\r\nRecv-Info: " MCPTT_INFO_PACKAGE "\r\n"));
}

/* A request without a leg may still belong to the step's leg, as the BYE of a second branch does.
 */
static slice icid_of(struct step *step, struct leg *leg, const struct dialog *dialog)
{
    if (!leg && step->leg && slice_equal(step->leg->dialog.call_id, dialog->call_id))
        leg = step->leg;
    if (!leg)
        return charging_id(step);
    if (!leg->icid.size)
        leg->icid = charging_id(step);
    return leg->icid;
}

mcptt_send *send_draft(struct step *step, struct leg *leg, struct draft *draft,
                       const struct dialog *dialog, const struct request_line *line)
{
    struct dialog routed;
    if (!leg && !dialog->remote_tag.size) {
        routed = *dialog;
        routed.routes = preloaded_route(step, NULL, line->method);
        dialog = &routed;
    }
    if (step->settings.ioi.size)
        add_request_vector(step, draft, icid_of(step, leg, dialog));
    mcptt_send *send = write_request(draft, dialog, line);
    if (leg && line->method != M_ACK) {
        send->id = send_id(leg, code_of_method(line->method), line->cseq);
        keep_request(step, leg, draft, dialog, line);
        leg_await(step, leg, line->method, line->cseq);
    }
    add_send(step, leg, send);
    return send;
}

/* In every request of a priority call, or the network might lower it (RFC 4412 4.2). */
static void add_call_priority(struct step *step, struct draft *draft, mcptt_priority priority)
{
    if (priority != MCPTT_PRIORITY_NORMAL)
        add_header(draft, H_RESOURCE_PRIORITY, step->settings.priority[priority]);
}

void begin_bare(struct draft *draft, struct step *step, const struct leg *leg, enum method method)
{
    draft_init(draft, step->arena);
    if (!leg)
        return;
    /* ACK, CANCEL and PRACK follow their INVITE. */
    add_call_priority(step, draft,
                      method == M_BYE ? leg_priority(step, leg) : (mcptt_priority)leg->priority);
    if (method == M_ACK) /* RFC 3261 13.2.2.4 */
        add_lines(draft, leg->credentials);
    else if ((method == M_BYE || method == M_CANCEL) && step->role->fill_release)
        step->role->fill_release(step, leg, method, draft);
}

mcptt_send *send_bare(struct step *step, struct leg *leg, const struct dialog *dialog,
                      enum method method, uint32_t cseq)
{
    struct draft draft;
    begin_bare(&draft, step, leg, method);
    return send_draft(step, leg, &draft, dialog,
                      &(struct request_line){method, cseq, USUAL_MAX_FORWARDS});
}

static void send_request(struct outgoing *out)
{
    struct leg *leg = out->leg;
    uint32_t cseq = ++leg->dialog.local_cseq;
    /* The leg keeps the route for a CANCEL, until the peer's answer brings the dialog's own. */
    if (leg->we_began && !leg->confirmed && !leg->dialog.remote_tag.size &&
        !leg->dialog.routes.size)
        leg->dialog.routes = preloaded_route(out->step, leg, out->method);
    if (!out->states_priority) {
        out->priority = leg_priority(out->step, leg);
        add_call_priority(out->step, &out->draft, out->priority);
    }
    if (out->method == M_INVITE) {
        leg->priority = out->priority;
        leg->credentials = NO_TEXT;
        leg->sent = (struct sent_invite){.stage = SENT_CALLING,
                                         .cseq = cseq,
                                         .max_forwards = out->max_forwards,
                                         .request_uri = out->request_uri};
        if (!out->can_be_rebuilt)
            leg->sent.draft = draft_save(&out->draft);
        if (!leg->confirmed)
            add_capabilities(&out->draft);
    }
    if (sets_target(out->method))
        add_contact(out);
    if (out->method == M_INVITE || (out->method == M_UPDATE && leg->confirmed))
        session_timer_ask(out->step, leg, &out->draft);
    struct dialog dialog = leg->dialog;
    dialog.target = slice_or(out->request_uri, dialog.target);
    send_draft(out->step, leg, &out->draft, &dialog,
               &(struct request_line){out->method, cseq, out->max_forwards});
}

static mcptt_send *emit_response(struct outgoing *out, slice echo)
{
    struct step *step = out->step;
    enum method method = (enum method)out->request.method;
    echo = move_response_vector(&out->draft, echo);
    mcptt_send *send = write_response(&out->draft, echo, out->status, out->phrase);
    send->method =
        method == M_OTHER ? keep(step, step->sip->method_name) : method_names[method].data;
    send->cseq = out->request.cseq;
    send->request_id = out->request.id;
    send->in_dialog = out->request.in_dialog;
    add_send(step, out->leg, send);
    send->receiver = out->receiver ? out->receiver : send->receiver;

    bool ends_other_invite =
        step->sip->method == M_INVITE && !step->sip->status && out->leg != step->leg;
    if ((method != M_PRACK || out->status >= 300) && !ends_other_invite) {
        const char *warning =
            out->draft.headers.size ? slice_find(send->headers, S("Warning: ")) : NULL;
        slice rest = warning ? slice_between(warning + S("Warning: ").size,
                                             send->headers.data + send->headers.size)
                             : NO_TEXT;
        step->decision->status = out->status;
        step->decision->warning = warning_number(slice_line(&rest));
    }
    return send;
}

static void send_progress(struct outgoing *out)
{
    struct received_invite *received = &out->leg->received;
    if (!out->reliable) {
        emit_response(out, out->request.echo);
        return;
    }
    if (received->awaits_prack) { /* RFC 3262 3: one at a time */
        received->next_status = out->status;
        received->next_progress = draft_save(&out->draft);
        return;
    }
    struct step *step = out->step;
    received->rseq = received->rseq
                         ? received->rseq + 1
                         : 1 + (uint32_t)(identifier_number(&step->identifiers) % 0xffffff);
    received->awaits_prack = true;
    if (out->draft.sdp.size)
        media_close_offer(out->leg);

    slice rseq = join(step->arena, S("Require: 100rel\r\nRSeq: "),
                      number_text(step->arena, received->rseq), S("\r\n"));
    mcptt_send *send = emit_response(out, join(step->arena, out->request.echo, rseq, NO_TEXT));
    send->id = send_id(out->leg, SENT_PROGRESS, received->rseq);
    send->repeat = true;
    received->repeated = response_save(step->arena, send);
}

void send_next_progress(struct step *step, struct leg *leg)
{
    struct received_invite *received = &leg->received;
    if (!received->next_status || received->awaits_prack)
        return;
    struct outgoing progress;
    begin_answer(&progress, step, leg, received->next_status);
    draft_restore(&progress.draft, received->next_progress);
    progress.reliable = true;
    received->next_status = 0;
    received->next_progress = NO_TEXT;
    send_progress(&progress);
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

static void send_final_answer(struct outgoing *out)
{
    struct step *step = out->step;
    struct leg *leg = out->leg;
    bool accepted = is_success(out->status);
    leg_stop_repeating_progress(step, leg);
    if (accepted && !leg->confirmed)
        add_capabilities(&out->draft);
    if (accepted)
        session_timer_grant(leg, &out->draft, out->requires_timer);
    mcptt_send *send = emit_response(out, out->request.echo);
    media_close_offer(leg);
    leg->received.stage = accepted ? RECEIVED_AWAITS_ACK : RECEIVED_NONE;
    leg->received.request.echo = leg->received.held = leg->received.next_progress = NO_TEXT;
    leg->received.next_status = 0;
    leg->received.request.id = 0;
    if (accepted) {
        send->id = send_id(leg, SENT_ANSWER, out->request.cseq);
        send->repeat = true;
        leg->received.repeated = response_save(step->arena, send);
        leg->confirmed = true;
        session_timer_restart(step, leg);
    } else if (!leg->confirmed && !out->keeps_leg) {
        leg_drop(step, leg);
    }
}

static void send_response(struct outgoing *out)
{
    struct leg *leg = out->leg;
    enum method method = (enum method)out->request.method;
    if (leg && out->status < 300 && sets_target(method))
        add_contact(out);
    if (leg && method == M_INVITE && leg_awaits_answer(leg) &&
        leg->received.request.cseq == out->request.cseq) {
        if (out->status < 200)
            send_progress(out);
        else
            send_final_answer(out);
        return;
    }
    bool refreshes = leg && leg->confirmed && method == M_UPDATE && is_success(out->status);
    if (refreshes)
        session_timer_grant(leg, &out->draft, out->requires_timer);
    emit_response(out, out->request.echo);
    if (leg && out->request.has_offer)
        media_close_offer(leg);
    if (refreshes)
        session_timer_restart(out->step, leg);
}

void send_message(struct outgoing *out)
{
    if (out->status)
        send_response(out);
    else
        send_request(out);
}

void reply_plainly(struct step *step, uint32_t status)
{
    struct outgoing reply;
    begin_reply(&reply, step, status);
    send_message(&reply);
}

void answer_plainly(struct step *step, struct leg *leg, uint32_t status)
{
    struct outgoing answer;
    begin_answer(&answer, step, leg, status);
    send_message(&answer);
}
