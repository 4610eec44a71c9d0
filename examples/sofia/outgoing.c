/* Requests that were sent, until their final response. */
#include "serve/common/journal.h"
#include "sofia/function.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

struct outgoing {
    struct function *function;
    nta_outgoing_t *nta;
    uint64_t session;
    uint32_t leg;
    uint64_t send_id;
    uint32_t rseq; /* of the last reliable response */
};

void outgoing_free(struct outgoing *outgoing)
{
    map_remove(&outgoing->function->outgoing, key_of(outgoing->session, outgoing->send_id).text);
    nta_outgoing_destroy(outgoing->nta);
    free(outgoing);
}

/* A numeric URI for nta to send to, so that it resolves no name. NULL after a line in the log. */
static url_string_t *way_to(const struct function *function, su_home_t *home, const char *method,
                            mcptt_text next_hop, enum hop *found)
{
    struct peer to;
    enum hop hop = *found = directory_next_hop(&function->directory, next_hop, clock_ms(), &to);
    if (hop == HOP_FOUND && to.protocol != IN_PROCESS)
        return need(su_sprintf(home, "sip:%s;transport=%s", peer_name(&to).text,
                               to.protocol == OVER_TCP ? "tcp" : "udp"));
    journal("cannot send %s to %.*s: %s", method, TEXT_ARGS(next_hop),
            hop == HOP_FOUND ? "there is no controlling function here" : hop_explanation(hop));
    return NULL;
}

/* The ACK or PRACK for `response`. nta repeats either as needed. */
static void acknowledge(const struct dialog *dialog, const sip_t *response)
{
    su_home_t home[1] = {SU_HOME_INIT(home)};
    const sip_route_t *route = NULL;
    const sip_contact_t *target = NULL;
    nta_leg_get_route(dialog->nta, &route, &target);
    bool is_final = response->sip_status->st_status >= 200;
    const char *method = is_final ? "ACK" : "PRACK";
    const url_t *hop = target ? target->m_url : response->sip_to->a_url;
    url_string_t *way =
        way_to(dialog->function, home, method,
               text_from(url_as_string(home, route ? route->r_url : hop)), &(enum hop){0});
    uint32_t cseq = response->sip_cseq->cs_seq;
    const char *number = is_final ? su_sprintf(home, "%" PRIu32 " ACK", cseq)
                                  : su_sprintf(home, "%lu %" PRIu32 " INVITE",
                                               response->sip_rseq->rs_response, cseq);
    if (way)
        nta_outgoing_destroy(nta_outgoing_tcreate(
            dialog->nta, NULL, NULL, way, is_final ? sip_method_ack : sip_method_prack, method,
            NULL, SIPTAG_TO(response->sip_to), TAG_IF(is_final, SIPTAG_CSEQ_STR(number)),
            TAG_IF(!is_final, SIPTAG_RACK_STR(number)), TAG_END()));
    su_home_deinit(home);
}

/* RFC 3261 12.1.2 and 12.2.1.2. */
static void follow_response(struct outgoing *outgoing, const struct dialog *dialog,
                            const sip_t *sip)
{
    int status = sip->sip_status->st_status;
    sip_method_t method = sip->sip_cseq->cs_method;
    bool is_reliable = status < 200 && sip->sip_rseq && sip->sip_rseq->rs_response > outgoing->rseq;
    if (status >= 300 || !sip->sip_to->a_tag || (status < 200 && !is_reliable) ||
        (method != sip_method_invite && method != sip_method_subscribe &&
         method != sip_method_update))
        return;
    nta_leg_client_reroute(dialog->nta, sip->sip_record_route, sip->sip_contact,
                           !nta_leg_get_rtag(dialog->nta));
    if (is_reliable)
        outgoing->rseq = (uint32_t)sip->sip_rseq->rs_response;
    else if (!nta_leg_get_rtag(dialog->nta))
        nta_leg_rtag(dialog->nta, sip->sip_to->a_tag);
    if (method == sip_method_invite)
        acknowledge(dialog, sip);
}

static int on_response(struct outgoing *outgoing, nta_outgoing_t *request, const sip_t *sip)
{
    struct outgoing was = *outgoing;
    int status = nta_outgoing_status(request);
    const struct dialog *dialog = dialog_find(was.function, was.session, was.leg);
    mcptt_event event = {.send_id = was.send_id};
    bool was_received = sip && !nta_sip_is_internal(sip);
    if (was_received && dialog)
        follow_response(outgoing, dialog, sip);
    bool taken = was_received && step_take_message(was.function, was.session, event,
                                                   nta_outgoing_getresponse(request));
    if (status < 200)
        return 0;
    if (!taken) { /* an unreadable response ends the request too */
        event.type = status == 408 ? MCPTT_EVENT_TIMEOUT : MCPTT_EVENT_SEND_FAILED;
        step_take(was.function, was.session, event);
    }
    outgoing_free(outgoing);
    return 0;
}

uint32_t outgoing_send(struct function *function, uint64_t session, const mcptt_action *action)
{
    const mcptt_send *send = action->send;
    if (send->cancels) {
        const struct outgoing *invite =
            map_get(&function->outgoing, key_of(session, send->cancels).text);
        return invite && nta_outgoing_cancel(invite->nta) == 0 ? 0 : 503;
    }
    su_home_t home[1] = {SU_HOME_INIT(home)};
    enum hop hop = HOP_FOUND;
    url_string_t *way = way_to(function, home, send->method, send->next_hop, &hop);
    const struct dialog *dialog = dialog_find(function, session, action->leg);
    if (way && !dialog)
        dialog = dialog_open(function, session, action->leg, send);
    struct outgoing *outgoing = need(malloc(sizeof *outgoing));
    *outgoing = (struct outgoing){function, NULL, session, action->leg, send->id};
    if (way && dialog)
        outgoing->nta = nta_outgoing_tcreate(
            dialog->nta, on_response, outgoing, way, sip_method_code(send->method), send->method,
            need(su_sprintf(home, "%.*s", TEXT_ARGS(send->request_uri))),
            TAG_NEXT(content_of(home, send)));
    su_home_deinit(home);
    if (!outgoing->nta) {
        free(outgoing);
        return hop_status(hop);
    }
    map_keep(&function->outgoing, key_of(session, send->id).text, outgoing);
    return 0;
}
