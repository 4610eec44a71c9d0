#include "controlling/user_request.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/member.h"
#include "controlling/steps/sender.h"
#include "procedure/bodies.h"
#include "procedure/callees.h"
#include "procedure/identity.h"
#include "procedure/overload.h"
#include "procedure/relaying.h"
#include "procedure/service.h"
#include "procedure/user_request.h"

/* Its name tells a retransmission of the request. */
struct passed_request {
    struct record record;
    struct pending request;
    uint32_t leg;
    uint32_t kind; /* mcptt_user_request */
};

#define F(member) FIELD_OF(struct passed_request, member, 0)
static const struct record_field fields[] = {
    PENDING_FIELDS(struct passed_request, request),
    F(leg),
    FIELD_OF(struct passed_request, kind, MCPTT_REQUEST_GROUP_SELECTION + 1),
};
static const struct record_type passed_type =
    RECORD_TYPE(KIND_RELAY, struct passed_request, fields);

/* Steps 1 to 3 of the four clauses. The participating function has checked the permission. */
static enum reason check_request(struct step *step, struct request_name name, slice recipient)
{
    struct sender sender = sender_named(step, step->message->calling_user_id);
    enum reason reason = check_load(step, step->info, MCPTT_PRIORITY_NORMAL); /* step 1 */
    if (reason || (reason = check_readable(step, step->info, I_CALLING_USER)))
        return reason;
    if (!asks_for_mcptt(step)) /* step 2 */
        return R_NO_FEATURE_TAGS;
    if (!uri_is_valid(sender.id))
        return R_UNKNOWN_USER;
    if (!uri_is_valid(recipient) || slice_equal(recipient, sender.id))
        return R_NO_CALLEE;
    if (!is_about_group(name.request))
        return R_NONE;
    reason = check_group(step, &sender); /* step 2A; who asks need not be a member */
    if (reason || name.is_response)
        return reason;
    bool is_eligible = name.request == MCPTT_REQUEST_GROUP_SELECTION && member_of(step, recipient);
    return is_eligible || is_affiliated(step, recipient) ? R_NONE : R_NOT_AFFILIATED; /* step 3 */
}

/* Step 7. With an indicator, the copy would also be a notification of the controlling function's
 * (6.3.1.3), and could end an emergency or an alert without the permission for that. */
static struct info info_for(struct step *step, struct request_name name, slice recipient)
{
    static const enum info_field left_out[] = {I_ACCESS_TOKEN, I_EMERGENCY, I_IMMINENT_PERIL,
                                               I_ALERT, I_ALERT_RECEIVED};
    struct info info = *step->info;
    for (size_t i = 0; i < COUNT_OF(left_out); i++)
        info_remove(&info, left_out[i]);
    remove_stray_indicators(&info);
    info_set(&info, I_REQUEST_URI, recipient);
    if (!is_about_group(name.request))
        return info;
    info_set(&info, I_CALLING_GROUP, group_id(step)); /* step 7a */
    if (name.is_response)
        return info;
    slice clients = published_clients(step, recipient);
    info_set(&info, I_CLIENT_ID, slice_word(&clients)); /* a device that is affiliated */
    info_set_call_type(&info, step->group->config.type);
    if (!is_affiliated(step, recipient) && /* 10.1.4.4 step 8a */
        !slice_equal(extension_of(step->message, "affiliation-required"), S("true")))
        info_add(step->arena, &info, S("affiliation-required"), S("true"));
    return info;
}

void on_user_request(struct step *step)
{
    struct request_name name = request_named_in(step->info);
    slice recipient = only_callee(step, step->message);
    slice transaction = transaction_name(step);
    enter_user_request_clause(step, name.request, CONTROLLING_FUNCTION);
    if (!is_about_group(name.request))
        step->group = NULL;
    set_subject(step, slice_or(group_id(step), recipient));
    if (record_find(step->store, &passed_type, BY_NAME, transaction)) {
        conclude(step, MCPTT_VERDICT_IGNORE, R_REPEATED);
        return;
    }
    if (refuse(step, check_request(step, name, recipient)) ||
        refuse(step, check_room(step, &standalone_leg, 1)))
        return;

    slice address = controlling_function(step, service_of_request(name.request), step->group);
    struct leg *leg = leg_open(step, &standalone_leg, address,
                               terminating_function(step, member_of(step, recipient)), NO_TEXT);
    struct passed_request *passed = record_new(step->store, &passed_type);
    record_index(step->store, passed, BY_NAME, transaction);
    passed->request = *current_request(step);
    passed->leg = id_of(leg);
    passed->kind = name.request;

    struct outgoing message;
    struct info info = info_for(step, name, recipient);
    begin_request(&message, step, leg, M_MESSAGE);
    message.max_forwards = hops_left(step);
    state_priority(&message, MCPTT_PRIORITY_NORMAL);
    add_lines(&message.draft, S(ACCEPT_CONTACT_LINES ASSERTED_SERVICE_LINE));
    add_address(&message.draft, H_P_ASSERTED_IDENTITY, address, NO_TEXT);
    copy_end_to_end(&message.draft, step->sip);
    add_info(&message, &info);
    send_message(&message);
    conclude(step, MCPTT_VERDICT_FORWARD, name.is_response ? R_USER_RESPONSE : R_USER_REQUEST);
}

void on_user_request_ended(struct step *step, const struct leg *leg)
{
    EACH_RECORD (passed_request, passed, step->store, &passed_type) {
        if (passed->leg != id_of(leg))
            continue;
        struct outgoing response;
        if (step->sip->status)
            begin_relayed(&response, step, NULL, &passed->request);
        else
            begin_response(&response, step, NULL, &passed->request, 480);
        if (step->sip->status >= 300 && step->info->root)
            add_info(&response, step->info);
        send_message(&response);
        record_drop(step->store, passed);
        enter_user_request_clause(step, (mcptt_user_request)passed->kind, CONTROLLING_FUNCTION);
        conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
    }
}
