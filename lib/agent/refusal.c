#include "agent/refusal.h"

void add_warning_text(struct outgoing *out, slice text)
{
    struct buffer *headers = &out->draft.headers;
    put_between(headers, S("Warning: 399 "), out->step->settings.host, S(" \""));
    put_quoted(headers, text);
    put(headers, S("\"\r\n"));
}

void add_warning(struct outgoing *out, uint32_t number, enum reason reason)
{
    struct arena *arena = out->step->arena;
    add_warning_text(
        out, join(arena, number_text(arena, number), S(" "), warning_wording(number, reason)));
}

/* RFC 3261 8.2.3. */
static void add_accepted_bodies(struct outgoing *out)
{
    add_header(&out->draft, H_ACCEPT,
               S("application/sdp, application/vnd.3gpp.mcptt-info+xml, multipart/mixed"));
    add_header(&out->draft, H_ACCEPT_ENCODING, S("identity"));
}

static void add_accepted_priorities(struct outgoing *out)
{
    for (size_t i = 0; i < COUNT_OF(out->step->settings.priority); i++)
        add_header(&out->draft, H_ACCEPT_RESOURCE_PRIORITY, out->step->settings.priority[i]);
}

static void add_remedy(struct outgoing *out, enum reason reason)
{
    struct step *step = out->step;
    switch (reason) {
    case R_BAD_METHOD:
        add_header(&out->draft, H_ALLOW, S(ALLOWED_METHODS));
        break;
    case R_BAD_BODY:
        add_accepted_bodies(out);
        break;
    case R_BAD_PRIORITY:
        add_accepted_priorities(out);
        break;
    case R_NOT_ENDLESS:
        add_number(&out->draft, H_MIN_EXPIRES, UINT32_MAX);
        break;
    case R_BAD_PACKAGE:
        add_header(&out->draft, H_RECV_INFO, S(MCPTT_INFO_PACKAGE));
        break;
    case R_BAD_EVENT:
        add_header(&out->draft, H_ALLOW_EVENTS, step->role->events);
        break;
    case R_INTERVAL_TOO_SMALL:
        add_number(&out->draft, H_MIN_SE, step->config.min_session_expires_s);
        break;
    case R_STILL_ANSWERING: /* RFC 3261 14.2 */
        add_number(&out->draft, H_RETRY_AFTER, identifier_number(&step->identifiers) % 11);
        break;
    case R_NO_PORTS:
    case R_DIALOG_LIMIT:
    case R_SUBSCRIPTION_LIMIT:
        add_warning_text(out, slice_of(reasons[reason].sentence));
        /* fall through */
    case R_OVERLOADED:
        add_number(&out->draft, H_RETRY_AFTER, step->config.retry_after_s);
        break;
    default:
        break;
    }
}

void begin_refusal(struct outgoing *out, struct step *step, enum reason reason)
{
    begin_reply(out, step, reasons[reason].status);
    if (reasons[reason].warning)
        add_warning(out, reasons[reason].warning, reason);
    add_remedy(out, reason);
    note(step, "", reasons[reason].sentence);
    conclude(step, MCPTT_VERDICT_REJECT, reason);
}

void refuse_for(struct step *step, enum reason reason)
{
    if (step->event.type != MCPTT_EVENT_MESSAGE) {
        conclude(step, MCPTT_VERDICT_REJECT, reason);
    } else if (reason == R_MALFORMED) {
        refuse_defect(step, &step->found_defect);
    } else {
        struct outgoing refusal;
        begin_refusal(&refusal, step, reason);
        send_message(&refusal);
    }
}

void refuse_defect(struct step *step, const struct defect *defect)
{
    slice sentence = slice_of(defect->error.message);
    struct outgoing refusal;
    begin_reply(&refusal, step, defect->status);
    add_warning_text(&refusal, sentence);
    if (defect->status == 415)
        add_accepted_bodies(&refusal);
    send_message(&refusal);
    conclude(step, MCPTT_VERDICT_REJECT, defect->status == 413 ? R_TOO_LARGE : R_MALFORMED);
    step->decision->explanation = keep(step, sentence);
}
