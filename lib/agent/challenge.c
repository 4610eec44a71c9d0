#include "agent/challenge.h"

#include "sip/digest.h"

/* A proxy and a server may each challenge, and then find their nonce stale. */
enum {
    MAX_CHALLENGES = 4
};

struct open_request {
    struct record record;
    uint32_t next; /* of the same leg */
    uint32_t method;
    uint32_t first_cseq;
    uint32_t cseq;
    uint32_t max_forwards;
    slice target; /* these three are those of its branch, and of its time */
    slice remote_tag;
    slice routes;
    slice more_dialog_headers;
    slice draft;
    uint32_t challenges;
    slice answered; /* for each line of `credentials`, a line with its header name and realm */
    slice credentials;
};

#define F(member) FIELD_OF(struct open_request, member, 0)
static const struct record_field fields[] = {
    F(next),
    FIELD_OF(struct open_request, method, M_COUNT),
    F(first_cseq),
    F(cseq),
    F(max_forwards),
    F(target),
    F(remote_tag),
    F(routes),
    F(more_dialog_headers),
    F(draft),
    F(challenges),
    F(answered),
    F(credentials),
};
static const struct record_type open_request_type =
    RECORD_TYPE(KIND_OPEN_REQUEST, struct open_request, fields);

/* An access token is never saved. No XML can hold what stands in for it. */
#define TOKEN_LEFT_OUT "\x01"

static slice written_token(struct step *step)
{
    struct buffer token = buffer_new(step->arena, 256);
    put(&token, S("<mcpttString>"));
    put_xml_text(&token, slice_of(step->user.access_token));
    put(&token, S("</mcpttString>"));
    return buffer_finish(&token);
}

static void replace_in_parts(struct draft *draft, slice old, slice replacement)
{
    for (mcptt_part *part = draft->parts; part < draft->parts + draft->part_count; part++) {
        slice text = part->content;
        const char *at = slice_equal(part->content_type, body_type_names[BODY_INFO])
                             ? slice_find(text, old)
                             : NULL;
        if (at)
            part->content = join(draft->headers.arena, slice_between(text.data, at), replacement,
                                 slice_between(at + old.size, text.data + text.size));
    }
}

static slice save_without_token(struct step *step, const struct draft *draft)
{
    struct draft copy;
    draft_init(&copy, step->arena);
    draft_restore(&copy, draft_save(draft));
    replace_in_parts(&copy, written_token(step), S(TOKEN_LEFT_OUT));
    return draft_save(&copy);
}

void keep_request(struct step *step, struct leg *leg, const struct draft *draft,
                  const struct dialog *dialog, const struct request_line *line)
{
    if (!step->context.credentials || line->method == M_ACK || line->method == M_CANCEL)
        return;
    struct open_request *request = record_new(step->store, &open_request_type);
    *request = (struct open_request){
        .record = request->record,
        .next = leg->open_requests,
        .method = line->method,
        .first_cseq = line->cseq,
        .cseq = line->cseq,
        .max_forwards = line->max_forwards,
        .target = dialog->target,
        .remote_tag = dialog->remote_tag,
        .routes = dialog->routes,
        .more_dialog_headers = line->more_dialog_headers,
        .draft = save_without_token(step, draft),
    };
    leg->open_requests = id_of(request);
}

/* `link` is the field that holds its id. Each is older than the one before it. */
static struct open_request *request_at(struct step *step, const uint32_t *link)
{
    struct open_request *request = record_get(step->store, &open_request_type, *link);
    return request && request->next < *link ? request : NULL;
}

void forget_requests(struct step *step, struct leg *leg)
{
    while (leg->open_requests) {
        struct open_request *request = request_at(step, &leg->open_requests);
        leg->open_requests = request ? request->next : 0;
        if (request)
            record_drop(step->store, request);
    }
}

static bool is_still_wanted(const struct leg *leg, const struct open_request *request)
{
    if (leg->closing)
        return request->method == M_BYE;
    return request->method != M_INVITE || (leg->sent.cseq == request->cseq && leg->sent.stage &&
                                           leg->sent.stage < SENT_CANCEL_DUE);
}

static slice credentials_header(const struct sip_view *response)
{
    return response->status == 407 ? S("Proxy-Authorization: ") : S("Authorization: ");
}

/* The topmost challenge that can be answered (RFC 8760 2.4). */
static bool choose_challenge(struct step *step, struct challenge *challenge)
{
    const mcptt_credentials *given = &step->credentials;
    EACH_HEADER (field, step->sip,
                 step->sip->status == 407 ? H_PROXY_AUTHENTICATE : H_WWW_AUTHENTICATE) {
        *challenge = challenge_read(step->arena, field->header.value);
        if ((!given->realm || slice_equal(slice_of(given->realm), challenge->realm)) &&
            (given->value || (given->username && challenge->is_answerable)))
            return true;
    }
    return false;
}

/* Takes back what the request has said to that challenger. False if it has said nothing. */
static bool withdraw_credentials(struct step *step, struct open_request *request, slice challenger)
{
    slice challengers = request->answered;
    slice lines = request->credentials;
    bool found = false;
    request->answered = request->credentials = NO_TEXT;
    while (challengers.size) {
        slice one = slice_cut(&challengers, '\n');
        slice line = slice_cut(&lines, '\n');
        found |= slice_equal(one, challenger);
        if (slice_equal(one, challenger))
            continue;
        request->answered = join(step->arena, request->answered, one, S("\n"));
        request->credentials = join(step->arena, request->credentials, line, S("\n"));
    }
    return found;
}

static slice answer_to(struct step *step, const struct challenge *challenge,
                       const struct open_request *request, const mcptt_send *sent)
{
    struct digested_request digested = {method_names[request->method], sent->request_uri,
                                        sent->body, new_identifier(step, NO_TEXT, 1)};
    return step->credentials.value
               ? slice_of(step->credentials.value)
               : digest_answer(step->arena, challenge, &step->credentials, &digested);
}

static mcptt_send *write_again(struct step *step, const struct leg *leg,
                               const struct open_request *request)
{
    struct dialog dialog = leg->dialog;
    struct draft draft;
    dialog.target = request->target;
    dialog.remote_tag = request->remote_tag;
    dialog.routes = request->routes;
    draft_init(&draft, step->arena);
    draft_restore(&draft, request->draft);
    replace_in_parts(&draft, S(TOKEN_LEFT_OUT), written_token(step));
    add_lines(&draft, request->credentials);
    return write_request(&draft, &dialog,
                         &(struct request_line){(enum method)request->method, request->cseq,
                                                request->max_forwards,
                                                request->more_dialog_headers});
}

static void send_again(struct step *step, struct leg *leg, struct open_request *request)
{
    request->cseq = ++leg->dialog.local_cseq;
    mcptt_send *send = write_again(step, leg, request);
    send->id = send_id(leg, code_of_method((enum method)request->method), request->cseq);
    add_send(step, leg, send);
    leg_await(step, leg, (enum method)request->method, request->cseq);
    if (request->method == M_INVITE) {
        leg->sent.stage = SENT_CALLING;
        leg->sent.cseq = request->cseq;
        leg->branches = NO_TEXT;
        leg->credentials = request->credentials;
    }
    enter(step, step->sip->status == 407 ? "RFC 3261 22.3" : "RFC 3261 22.2");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_AUTHENTICATED);
}

static bool answer_challenge(struct step *step, struct leg *leg, struct open_request *request)
{
    struct challenge challenge;
    if (!is_still_wanted(leg, request) || ++request->challenges > MAX_CHALLENGES ||
        !choose_challenge(step, &challenge))
        return false;
    slice header = credentials_header(step->sip);
    slice challenger = join(step->arena, header, challenge.realm, NO_TEXT);
    /* RFC 3261 22.1: credentials that have just been rejected are not tried again. */
    if (withdraw_credentials(step, request, challenger) && !challenge.is_stale &&
        !step->credentials.value)
        return false;
    slice answer = answer_to(step, &challenge, request, write_again(step, leg, request));
    request->answered = join(step->arena, request->answered, challenger, S("\n"));
    request->credentials = join(step->arena, request->credentials,
                                join(step->arena, header, answer, S("\r\n")), NO_TEXT);
    send_again(step, leg, request);
    return true;
}

bool take_challenge(struct step *step, struct leg *leg, uint32_t *cseq)
{
    bool is_challenge = step->sip->status == 401 || step->sip->status == 407;
    bool is_repeated = false;
    struct open_request *request;
    for (uint32_t *link = &leg->open_requests;
         step->sip->status >= 200 && (request = request_at(step, link)); link = &request->next) {
        if (request->method != step->sip->method)
            continue;
        if (request->cseq != *cseq) {
            is_repeated |= is_challenge && request->first_cseq <= *cseq && *cseq < request->cseq;
            continue;
        }
        if (is_challenge && answer_challenge(step, leg, request))
            return true;
        *cseq = request->method == M_INVITE ? request->cseq : request->first_cseq;
        *link = request->next;
        record_drop(step->store, request);
        return false;
    }
    if (is_repeated)
        conclude(step, MCPTT_VERDICT_IGNORE, R_REPEATED);
    return is_repeated;
}
