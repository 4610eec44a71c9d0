/* The interworking function in the participating role. For a user of another radio system, the IWF
 * is both the client and the participating function. So it runs the client's procedures, and sends
 * to the controlling function directly. The clause numbers are those of TR 24.883. */
#include "agent/dispatch.h"
#include "agent/media.h"
#include "client/client.h"
#include "client/records/call.h"
#include "client/records/leg.h"
#include "client/reinvite.h"
#include "client/steps/indication.h"
#include "client/steps/offer.h"
#include "client/steps/own_identity.h"
#include "client/steps/priority.h"
#include "client/steps/variant.h"
#include "iwf/affiliation.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/service.h"

#define CLAUSE "110.1.1.3.1.3"

static slice controlling(struct step *step, mcptt_call_type type, const mcptt_group *group)
{
    return controlling_function(step, type, group);
}

static void identify_user(struct outgoing *request, struct info *info)
{
    struct step *step = request->step;
    add_lines(&request->draft, S(ASSERTED_SERVICE_LINE));
    add_address(&request->draft, H_P_ASSERTED_IDENTITY, own_identity(step), NO_TEXT);
    info_set(info, I_CLIENT_ID, slice_of(step->user.client_id));
    info_set(info, I_CALLING_USER, step->user_id);
}

static void enter_iwf_clause(struct step *step, mcptt_call_type type, enum request_kind kind)
{
    (void)type;
    (void)kind;
    enter(step, CLAUSE);
}

/* 110.1.1.3.1.3: a re-INVITE towards the controlling function. */
static void send_reinvite(struct step *step, struct client_call *call)
{
    static const char *const steps[ASK_KINDS] = {"", "1", "1", "2", "3"};
    struct outgoing reinvite;
    struct info info;
    enter(step, CLAUSE);
    begin_priority_reinvite(&reinvite, step, call, &info); /* steps 1 to 3 */
    note(step, steps[call->sent.kind],
         "The request is built as a client builds it (110.1.1.2.1.3 to .5).");
    identify_user(&reinvite, &info); /* step 4 */
    add_info(&reinvite, &info);
    add_request_location(&reinvite, call);
    add_reinvite_offer(&reinvite, call); /* step 5 */
    add_call_priority(&reinvite, call);  /* step 6 */
    send_message(&reinvite);             /* step 7 */
    note(step, "4-7",
         "The re-INVITE is sent with the user's MCPTT ID, an SDP offer and Resource-Priority.");
}

/* The clause's steps for an INFO are the same as the client's. */
static void take_response(struct step *step, struct client_call *call)
{
    struct leg *leg = leg_of_call(step, call);
    enter(step, CLAUSE);
    if (is_success(step->sip->status)) {
        mcptt_media *media = media_negotiated(step, leg); /* 2xx step 1 */
        reinvite_granted(step, call);                     /* 2xx steps 2 to 4 */
        client_describe(step, leg, media);                /* with the priority that holds now */
        return;
    }
    if (step->sip->status == 403)
        media_action(step, leg, MCPTT_MEDIA_REFUSED);
    reinvite_failed(step, call); /* 4xx to 6xx, steps 1 to 3 */
}

static const struct client_variant iwf = {
    .role = CLIENT_PROCEDURES(MCPTT_ROLE_IWF, NULL),
    .server = controlling,
    .server_is_required = "config.controlling is required",
    .identify = identify_user,
    .sign_on_command = run_iwf_affiliation_command,
    .sign_on_response = on_iwf_affiliation_response,
    .renew_affiliations = renew_iwf_affiliations,
    .enter_request = enter_iwf_clause,
    .reinvite = send_reinvite,
    .reinvite_answered = take_response,
};

mcptt_result mcptt_iwf_decide(const mcptt_session *session, const mcptt_context *context,
                              const mcptt_event *event, mcptt_decision **decision,
                              mcptt_error *error)
{
    return agent_decide(&iwf.role, session, context, event, decision, error);
}
