/* Dialogs, with identifiers of Sofia's choosing. The library is told them, since it writes
 * Replaces and reads Target-Dialog. */
#include "sofia/function.h"

#include <stdlib.h>

struct dialog *dialog_find(const struct function *function, uint64_t session, uint32_t leg)
{
    return map_get(&function->dialogs, key_of(session, leg).text);
}

static struct dialog *dialog_new(struct dialog known, const sip_call_id_t *call_id,
                                 const sip_from_t *local, const sip_to_t *remote, uint32_t cseq)
{
    struct dialog *dialog = need(malloc(sizeof *dialog));
    *dialog = known;
    dialog->nta =
        nta_leg_tcreate(known.function->agent, incoming_take, dialog, SIPTAG_CALL_ID(call_id),
                        SIPTAG_FROM(local), SIPTAG_TO(remote), NTATAG_REMOTE_CSEQ(cseq), TAG_END());
    if (!dialog->nta) {
        free(dialog);
        return NULL;
    }
    map_keep(&known.function->dialogs, key_of(known.session, known.leg).text, dialog);
    step_report(known.function, known.session,
                (mcptt_event){.type = MCPTT_EVENT_DIALOG_IDENTIFIED,
                              .leg = known.leg,
                              .call_id = call_id->i_id,
                              .local_tag = need((char *)nta_leg_tag(dialog->nta, NULL))});
    return dialog;
}

struct dialog *dialog_accept(struct function *function, uint64_t session, uint32_t leg,
                             nta_incoming_t *request)
{
    msg_t *message = nta_incoming_getrequest(request);
    const sip_t *sip = sip_object(message);
    struct dialog *dialog = dialog_new((struct dialog){function, session, leg}, sip->sip_call_id,
                                       sip->sip_to, sip->sip_from, sip->sip_cseq->cs_seq);
    if (dialog) {
        nta_leg_server_route(dialog->nta, sip->sip_record_route, sip->sip_contact);
        nta_incoming_tag(request, nta_leg_get_tag(dialog->nta));
    }
    msg_destroy(message);
    return dialog;
}

struct dialog *dialog_open(struct function *function, uint64_t session, uint32_t leg,
                           const mcptt_send *send)
{
    su_home_t home[1] = {SU_HOME_INIT(home)};
    const sip_from_t *from = sip_from_format(home, "<%.*s>", TEXT_ARGS(send->from_uri));
    const sip_to_t *to = sip_to_format(home, "<%.*s>", TEXT_ARGS(send->to_uri));
    struct dialog *dialog = from && to
                                ? dialog_new((struct dialog){function, session, leg},
                                             need(sip_call_id_create(home, NULL)), from, to, 0)
                                : NULL;
    su_home_deinit(home);
    return dialog;
}

void dialog_free(struct dialog *dialog)
{
    if (!dialog)
        return;
    map_remove(&dialog->function->dialogs, key_of(dialog->session, dialog->leg).text);
    nta_leg_destroy(dialog->nta);
    free(dialog);
}
