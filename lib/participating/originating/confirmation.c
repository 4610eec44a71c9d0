#include "participating/originating/confirmation.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "base/words.h"
#include "body/negotiate.h"
#include "participating/originating/call_request.h"
#include "participating/steps/call_priority.h"
#include "participating/steps/mcpc.h"
#include "participating/steps/resource_share.h"
#include "participating/steps/served_user.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"
#include "procedure/resource_priority.h"

static void enter_confirmation_clause(struct step *step, const struct call *call)
{
    if (!call_is_private(call->type))
        enter(step, "6.3.2.1.8.5");
    else
        enter(step, call->priority ? "6.3.2.1.8.6" : "6.3.2.1.8.7");
}

/* Step 4 after an INFO. A private call passes <alert-ind> on, and a group call all three. */
static void keep_indicators(struct step *step, struct call *call)
{
    const struct info *received = step->info;
    struct info info = {0};
    info.elements[I_ALERT] = received->elements[I_ALERT];
    if (!call_is_private(call->type)) {
        info.elements[I_EMERGENCY] = received->elements[I_EMERGENCY];
        info.elements[I_IMMINENT_PERIL] = received->elements[I_IMMINENT_PERIL];
    }
    if (call->type == MCPTT_CALL_FIRST_TO_ANSWER)
        info_set(&info, I_CALLED_PARTY, call->other_user);
    call->confirmation.indicators = info_write(step->arena, &info);
}

static void send_confirmation(struct step *step, struct call *call)
{
    struct confirmation *confirmation = &call->confirmation;
    if (!confirmation->is_due || !call->established || !leg_is_free(client_leg(step, call)))
        return;
    struct leg *session = client_leg(step, call);
    struct outgoing reinvite;
    begin_request(&reinvite, step, session, M_INVITE); /* step 1 */
    add_header(&reinvite.draft, H_SUPPORTED, S("tdialog"));
    add_service_identity(step, &reinvite.draft, true);
    add_offer(&reinvite,
              sdp_with_key(step->arena, media_in_use(step, session), /* step 2 */
                           call->type == MCPTT_CALL_FIRST_TO_ANSWER ? call->key : NO_TEXT));
    add_resource_share(&reinvite, call->shares_with, S("session-initiator"));
    EACH_WORD (value, confirmation->priority) /* step 3 */
        add_header(&reinvite.draft, H_RESOURCE_PRIORITY, value);
    state_priority(&reinvite, (mcptt_priority)call->priority);
    add_body(&reinvite.draft, BODY_INFO, confirmation->indicators); /* step 4 */
    send_message(&reinvite);
    confirmation->is_due = false;
    confirmation->is_sent = true;

    const char *clause = step->clause;
    enter_confirmation_clause(step, call);
    note(step, "1", "A re-INVITE in the pre-established session confirms the call.");
    enter(step, clause);
}

void on_free_for_confirmation(struct step *step, struct call *call, struct leg *leg)
{
    /* The client would take a session refresh for the confirmation (6.2.8.1.16), so it waits. */
    if (purpose_of(leg) == TO_PRE_ESTABLISHED && leg->session.refresh_due &&
        call->confirmation.follows_info && !call->established)
        leg_back_off(step, leg);
    send_confirmation(step, call);
}

/* The steps for a 200 in 10.1.1.3.1.2, 10.1.2.3.2.1 and 11.1.1.3.1.2. */
void connect_referred_call(struct step *step, struct call *call)
{
    struct confirmation *confirmation = &call->confirmation;
    call->key = sdp_keys(step->arena, agreed_media(step, focus_leg(step, call)));
    /* The caller of a first-to-answer call needs the callee's key before the call starts. */
    confirmation->delays_connect = call->type == MCPTT_CALL_FIRST_TO_ANSWER && call->key.size;
    if (!confirmation->delays_connect)
        connect_client(step, call, is_unconfirmed(step->sip));

    if (call->type == MCPTT_CALL_FIRST_TO_ANSWER && call->other_user.size) {
        struct info answerer = {0}; /* a Connect has no field for the user who has answered */
        info_set(&answerer, I_CALLED_PARTY, call->other_user);
        confirmation->indicators = info_write(step->arena, &answerer);
    }
    if (confirmation->follows_info && view_has_warning(step->sip, INFO_PENDING))
        note(step, "", "Warning 149 announces an INFO, which the confirming re-INVITE waits for.");
    else if (confirmation->follows_info || confirmation->delays_connect)
        confirmation->is_due = true;
    send_confirmation(step, call);
}

bool is_confirming_info(const struct step *step, const struct call *call, const struct leg *leg)
{
    return step->sip->method == M_INFO && purpose_of(leg) == TO_FOCUS &&
           call->confirmation.follows_info;
}

/* The steps for an INFO in the same three clauses. */
void on_confirming_info(struct step *step, struct call *call)
{
    enter_originating_clause(step, (mcptt_call_type)call->type, true);
    reply_plainly(step, 200); /* step 1 */
    note(step, "1", "The INFO is answered here.");
    change_priority(step, call,
                    higher_priority((mcptt_priority)call->priority, info_priority(step->info)));
    keep_indicators(step, call);
    call->confirmation.is_due = true;
    send_confirmation(step, call); /* steps 2 and 3 */
    conclude(step, MCPTT_VERDICT_ACCEPT, call->confirmation.is_due ? R_DEFERRED : R_ANSWERED);
}

void on_confirmation_response(struct step *step, struct call *call, struct leg *session)
{
    struct confirmation *confirmation = &call->confirmation;
    uint32_t status = step->sip->status;
    enter_confirmation_clause(step, call);
    if (session->sent.stage) /* the transaction is still open */
        return;
    confirmation->is_sent = false;
    if (status == 491) { /* RFC 3261 14.1 */
        confirmation->is_due = true;
        leg_back_off(step, session);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
        return;
    }
    /* The call goes on after any failure that leaves the pre-established session alive. */
    media_follow(step, session);
    if (confirmation->delays_connect && status != 408 && status != 481)
        connect_client(step, call, false); /* 11.1.1.3.1.2, 200 steps 2c and 3c */
    confirmation->delays_connect = false;
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(status) ? R_ESTABLISHED : R_FAILED);
}

void before_relayed_reinvite(struct step *step, struct call *call, bool to_client)
{
    struct confirmation *confirmation = &call->confirmation;
    /* A confirmation after these would contradict the newer state. */
    bool is_superseded = to_client ? priority_if_granted(step, call, true) < call->priority
                                   : has_indicator(step->info) || info_has(step->info, I_ALERT);
    confirmation->follows_info &= !is_superseded;
    if (confirmation->delays_connect)
        confirmation->is_due |= !confirmation->is_sent;
    else if (is_superseded && !to_client)
        confirmation->is_due = false;
    send_confirmation(step, call);
}
