#include "controlling/private/invitation.h"

#include "base/words.h"
#include "controlling/private/pair.h"
#include "controlling/records/in_progress.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/member.h"
#include "procedure/ambient.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/resource_priority.h"

struct info copy_info_for_other_party(const struct step *step, const struct focus *call)
{
    struct info info = *step->info;
    info_remove(&info, I_ACCESS_TOKEN); /* a bearer token is for the server alone (RFC 6750 5.3) */
    remove_stray_indicators(&info);
    if (call->type != MCPTT_CALL_AMBIENT_LISTENING) /* 11.1.1.3.1.1 has not authorised it */
        info_remove(&info, I_AMBIENT_TYPE);
    return info;
}

void set_granted_indicators(const struct step *step, struct info *info, bool has_alert)
{
    info_set_flag(info, I_EMERGENCY, true);  /* a */
    info_set_flag(info, I_ALERT, has_alert); /* b, by 6.3.3.1.12 step 1, and c */
    if (has_alert)                           /* 6.3.3.1.12 steps 2 and 3 */
        info_set(info, I_ORGANIZATION, slice_of(step->user.organization));
}

/* The mcptt-info body, but for the callee's MCPTT ID. */
static struct info_template invitation_info(struct step *step, const struct focus *call,
                                            struct grant grant)
{
    struct info info = copy_info_for_other_party(step, call); /* step 1, by 6.3.3.1.2 step 11 */
    info_set_call_type(&info, (mcptt_call_type)call->type);
    info_set(&info, I_CALLED_PARTY, call->callee); /* deployed clients look for it */
    if (grant.emergency)                           /* step 2 */
        set_granted_indicators(step, &info, grant.alert);
    else if (info_is(&info, I_ALERT, true)) /* the caller is told of a denial by warning 149 */
        info_set_flag(&info, I_ALERT, grant.alert);
    if (info_is(&info, I_CALL_TO_ALIAS, true)) /* 11.1.1.4.2 step 12c */
        info_set(&info, I_CALLED_ALIAS, step->message->requested_id);
    return info_template(step->arena, &info);
}

/* Step 6. The received identity may be that of a participating function, which the focus must not
 * assert. So it is copied only where the host's data shows it to be the caller's. */
static slice asserted_identity(struct step *step, const struct focus *call)
{
    slice received = step->message->asserted_id;
    bool is_callers = slice_equal(received, call->initiator) ||
                      (received.size && slice_equal(call->initiator, step->user_id) &&
                       slice_equal(received, identity_of(step, slice_of(step->user.public_id))));
    return is_callers && !has_option(step, MCPTT_OPTION_ASSERT_OWN_IDENTITY) ? received
                                                                             : focus_address(step);
}

/* Step 7. */
static mcptt_priority priority_for(struct step *step, const struct focus *call, slice callee)
{
    bool is_in_emergency = call->type == MCPTT_CALL_FIRST_TO_ANSWER &&
                           state_of_pair(step, call->initiator, callee).emergency;
    return is_in_emergency ? MCPTT_PRIORITY_EMERGENCY : current_priority(step);
}

static void invite_callee(struct step *step, struct focus *call, slice callee, slice info,
                          struct grant grant)
{
    mcptt_priority priority = priority_for(step, call, callee);
    struct leg *leg = leg_open(step, &call_leg, focus_address(step),
                               terminating_function(step, NULL), call->identity); /* step 5 */
    admit(step, call, leg, NULL, callee, priority);

    struct outgoing invite;
    begin_invite(&invite, step, leg, step->message,
                 mode_of_call_type((mcptt_call_type)call->type)); /* steps 1 and 3 */
    if (call->type == MCPTT_CALL_FIRST_TO_ANSWER && !has_header(step->sip, H_PRIV_ANSWER_MODE))
        copy_header(&invite.draft, step->sip, H_ANSWER_MODE); /* 6.3.3.1.2 step 10 */
    add_body(&invite.draft, BODY_INFO, info);
    /* A position goes only with an emergency or an alert (6.3.3.1.12 step 4). */
    copy_other_parts(&invite, step->message,
                     1U << BODY_RESOURCE_LISTS |
                         (grant.emergency || grant.alert ? 0 : 1U << BODY_LOCATION));
    add_address(&invite.draft, H_P_ASSERTED_IDENTITY, asserted_identity(step, call), NO_TEXT);
    if (priority == MCPTT_PRIORITY_EMERGENCY) /* step 7 */
        add_priority(&invite, priority);
    if (call->type == MCPTT_CALL_AMBIENT_LISTENING) /* 11.1.6.4.1 steps 6 and 7 */
        add_lines(&invite.draft, call->caller_listens ? S(SILENT_ALERT_LINE) : S(MAY_RELEASE_LINE));
    add_focus_offer(&invite, step->message->sdp); /* step 8 */
    send_message(&invite);                        /* step 9 */
}

void invite_callees(struct step *step, struct focus *call, slice callees, struct grant grant)
{
    struct info_template template = invitation_info(step, call, grant);
    struct buffer body = buffer_new(step->arena, 1024);
    EACH_WORD (callee, callees)
        if (has_room_in_call(step, call)) /* step 4 names the callee in the body */
            invite_callee(step, call, callee, info_fill(&body, &template, callee, NO_TEXT), grant);
    start_tng3(step, call); /* step 10: the private call timer */
}
