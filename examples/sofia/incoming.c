/* Requests that were received, until they are answered and the answer is acknowledged. */
#include "serve/common/journal.h"
#include "sofia/function.h"

#include <sofia-sip/sip_status.h>
#include <stdlib.h>

struct incoming {
    struct function *function;
    uint64_t request_id; /* never used again, so a late response finds nothing */
    nta_incoming_t *nta;
    uint64_t session;
    uint32_t leg;
    uint64_t progress_id, answer_id; /* the sends that await a PRACK and an ACK */
    const nta_reliable_t *progress;
};

static struct incoming *incoming_find(const struct function *function, uint64_t request_id)
{
    return map_get(&function->incoming, key_of(0, request_id).text);
}

static struct key progress_key(const nta_reliable_t *progress)
{
    return key_of(0, (uintptr_t)progress);
}

/* Due ahead of a final response, from within which nta would report the PRACK as missing. */
static void forget_progress(struct incoming *incoming)
{
    map_remove(&incoming->function->awaiting_prack, progress_key(incoming->progress).text);
    incoming->progress = NULL;
}

void incoming_free(struct incoming *incoming)
{
    forget_progress(incoming);
    map_remove(&incoming->function->incoming, key_of(0, incoming->request_id).text);
    nta_incoming_destroy(incoming->nta);
    free(incoming);
}

/* nta has answered a CANCEL, or has stopped repeating the 2xx: without `sip`, for lack of an ACK.
 */
static int on_ack_or_cancel(struct incoming *incoming, nta_incoming_t *request, const sip_t *sip)
{
    struct incoming was = *incoming;
    bool is_cancel = sip && sip->sip_request->rq_method == sip_method_cancel;
    forget_progress(incoming);
    if (is_cancel)
        nta_incoming_treply(request, SIP_487_REQUEST_TERMINATED, TAG_END());
    msg_t *held = sip ? nta_incoming_getrequest_ackcancel(request) : NULL;
    incoming_free(incoming);
    bool taken = (is_cancel || (sip && sip->sip_payload)) && /* an ACK may hold the SDP answer */
                 step_take_message(was.function, was.session, (mcptt_event){.leg = was.leg},
                                   msg_ref_create(held));
    if (!taken && was.answer_id)
        step_take(was.function, was.session,
                  (mcptt_event){.type = sip ? MCPTT_EVENT_ACKNOWLEDGED : MCPTT_EVENT_TIMEOUT,
                                .send_id = was.answer_id});
    msg_destroy(held);
    return 0;
}

static int on_prack(struct function *function, nta_reliable_t *progress, nta_incoming_t *prack,
                    const sip_t *sip)
{
    (void)sip;
    struct incoming *incoming = map_get(&function->awaiting_prack, progress_key(progress).text);
    if (incoming)
        forget_progress(incoming);
    if (prack) {
        nta_reliable_destroy(progress); /* or nta holds the next one back for ever */
        nta_incoming_treply(prack, SIP_200_OK, TAG_END());
        nta_incoming_destroy(prack);
    }
    if (incoming)
        step_take(function, incoming->session,
                  (mcptt_event){.type = prack ? MCPTT_EVENT_ACKNOWLEDGED : MCPTT_EVENT_TIMEOUT,
                                .send_id = incoming->progress_id});
    return 0;
}

static void take_registration(struct function *function, nta_incoming_t *request, const sip_t *sip)
{
    mcptt_message *message = message_from_sofia(sip);
    if (message) {
        struct registration result =
            directory_register(&function->directory, message, NULL, clock_ms());
        journal_registration(message, &result);
        nta_incoming_treply(request, result.status, result.phrase,
                            TAG_IF(*result.headers, SIPTAG_HEADER_STR(result.headers)), TAG_END());
        free(result.headers);
    }
    mcptt_message_free(message);
    nta_incoming_destroy(request);
}

int incoming_take(struct dialog *dialog, nta_leg_t *leg, nta_incoming_t *request, const sip_t *sip)
{
    struct function *function = dialog->function;
    sip_method_t method = sip->sip_request->rq_method;
    if (method == sip_method_ack) { /* a repeat, or a stray */
        nta_incoming_destroy(request);
        return 0;
    }
    if (method == sip_method_register) {
        take_registration(function, request, sip);
        return 0;
    }
    mcptt_event event = {.leg = dialog->leg, .request_id = ++function->last_request_id};
    struct incoming *incoming = need(malloc(sizeof *incoming));
    *incoming = (struct incoming){function, event.request_id, request};
    map_keep(&function->incoming, key_of(0, event.request_id).text, incoming);
    if (method == sip_method_invite) {
        nta_incoming_bind(request, on_ack_or_cancel, incoming);
        nta_incoming_treply(request, SIP_100_TRYING, TAG_END());
    }
    if (dialog->leg && (method == sip_method_invite || method == sip_method_update))
        nta_leg_server_route(leg, NULL, sip->sip_contact);

    bool taken =
        step_take_message(function, dialog->session, event, nta_incoming_getrequest(request));
    incoming = incoming_find(function, event.request_id);
    if (incoming && !taken)
        incoming_free(incoming); /* nta answers it with 500 */
    return 0;
}

void incoming_place(struct function *function, uint64_t request_id, uint64_t session, uint32_t leg)
{
    struct incoming *incoming = incoming_find(function, request_id);
    incoming->session = session;
    incoming->leg = leg;
}

bool incoming_answer(struct function *function, uint64_t session, const mcptt_action *action)
{
    const mcptt_send *send = action->send;
    struct incoming *incoming = incoming_find(function, send->request_id);
    if (!incoming)
        return false;
    if (action->leg && send->status < 300 && !send->in_dialog &&
        !dialog_find(function, session, action->leg))
        dialog_accept(function, session, action->leg, incoming->nta);

    su_home_t home[1] = {SU_HOME_INIT(home)};
    const char *phrase = need(su_sprintf(home, "%.*s", TEXT_ARGS(send->phrase)));
    const tagi_t *content = content_of(home, send);
    int status = (int)send->status;
    bool sent = false;
    if (send->repeat && status < 200) {
        incoming->progress_id = send->id;
        incoming->progress = nta_reliable_treply(incoming->nta, on_prack, function, status, phrase,
                                                 TAG_NEXT(content));
        sent = incoming->progress != NULL;
        if (sent)
            map_keep(&function->awaiting_prack, progress_key(incoming->progress).text, incoming);
    } else {
        if (status >= 200)
            forget_progress(incoming);
        incoming->answer_id = send->id;
        sent = nta_incoming_treply(incoming->nta, status, phrase, TAG_NEXT(content)) == 0;
    }
    su_home_deinit(home);
    if (status >= 200 && !(sent && send->repeat))
        incoming_free(incoming);
    return sent;
}
