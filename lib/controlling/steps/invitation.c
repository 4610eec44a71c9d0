#include "controlling/steps/invitation.h"

#include "agent/offer_answer.h"
#include "base/uri.h"
#include "base/words.h"
#include "body/negotiate.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/member.h"
#include "controlling/steps/offer.h"
#include "controlling/steps/redelivery.h"
#include "controlling/steps/status_reinvite.h"
#include "procedure/bodies.h"
#include "procedure/relaying.h"
#include "procedure/resource_priority.h"
#include "procedure/service.h"

struct notification status_for_invitation(struct step *step, const struct focus *call,
                                          slice inviter, const mcptt_message *origin)
{
    mcptt_priority state = current_priority(step);
    if (has_raised_priority(step, inviter) && !origin)
        return status_from(step, inviter, NOTHING_NOTIFIED);
    if (has_raised_priority(step, inviter) && info_priority(&origin->info) == state)
        return status_after_request(step, inviter, MCPTT_PRIORITY_NORMAL); /* step 6b */
    /* 6.3.3.1.7 step 6b always gives the indicator, and an ad hoc call has no MESSAGE to give it
     * in. Clients show the calling user beside it as the user who needs help. */
    if (state && (call->type == MCPTT_CALL_CHAT || call->type == MCPTT_CALL_ADHOC))
        return status_of_group(step, NOTHING_NOTIFIED);
    struct notification status = {0};
    info_set(&status.info, I_CALLING_USER, inviter);
    if (state == MCPTT_PRIORITY_IMMINENT_PERIL)
        info_set_flag(&status.info, I_IMMINENT_PERIL, true); /* step 7b */
    if (origin && info_is(&origin->info, I_ALERT, true) && has_alert(step, inviter))
        info_set_flag(&status.info, I_ALERT, true); /* copied by 6.3.3.1.2 step 11 */
    return status;
}

static bool has_stray_indicator(const struct xml_node *parent)
{
    static const slice names[] = {STATIC_S("emergency-ind"),      STATIC_S("alert-ind"),
                                  STATIC_S("imminentperil-ind"),  STATIC_S("adhoc-emergency-ind"),
                                  STATIC_S("emergency-ind-rcvd"), STATIC_S("alert-ind-rcvd")};
    bool holds_fields = slice_equal(parent->name, S("mcptt-Params"));
    EACH_CHILD (node, parent) {
        if (is_known_extension(node) || (holds_fields && info_field_of(node) != I_COUNT))
            continue;
        for (size_t i = 0; i < COUNT_OF(names); i++)
            if (slice_equal(node->name, names[i]))
                return true;
    }
    return false;
}

void remove_stray_indicators(struct info *info)
{
    info_remove(info, I_ADHOC_EMERGENCY);
    if (!info->root)
        return;
    bool found = has_stray_indicator(info->root);
    EACH_CHILD (part, info->root) { /* <mcptt-Params>, and any <anyExt> beside it or within it */
        found |= has_stray_indicator(part);
        EACH_CHILD (inner, part)
            found |= has_stray_indicator(inner);
    }
    if (found) {
        info->root = NULL;
        info->is_extended = false;
    }
}

/* 6.3.3.1.2 step 11. The caller's credentials and client ID are not for the members. The
 * indicators are those that the focus has granted, whatever the caller has sent. */
static struct info body_of_invitation(struct step *step, const struct focus *call,
                                      const struct notification *status,
                                      const mcptt_message *origin)
{
    static const enum info_field not_for_members[] = {I_ACCESS_TOKEN,  I_CLIENT_ID,
                                                      I_ORIGINATED_BY, I_ALERT_RECEIVED,
                                                      I_CALL_TO_ALIAS, I_BROADCAST};
    static const enum info_field of_the_status[] = {I_CALLING_USER, I_EMERGENCY, I_ALERT,
                                                    I_IMMINENT_PERIL, I_ORGANIZATION};
    struct info info = origin ? origin->info : info_recall(step->arena, call->initiator_info);
    remove_stray_indicators(&info);
    info.is_of_adhoc = false; /* the call's type decides the form of the emergency indicator */
    for (size_t i = 0; i < COUNT_OF(not_for_members); i++)
        info_remove(&info, not_for_members[i]);
    for (size_t i = 0; i < COUNT_OF(of_the_status); i++)
        info.elements[of_the_status[i]] = status->info.elements[of_the_status[i]];
    state_absence_of_alert(&info); /* step 6b ii */
    info_set_call_type(&info, (mcptt_call_type)call->type);
    info_set(&info, I_CALLING_GROUP, call_group(step)); /* step 4b */
    if (call->type == MCPTT_CALL_ADHOC)
        info_remove(&info, I_CALLED_PARTY);
    if (origin && !slice_equal(info_text(&info, I_CALLING_USER), origin->calling_user_id))
        info_remove(&info, I_ALIAS); /* it is the alias of another user */
    info_set(&info, I_PRECONFIGURED_GROUP, call->preconfigured_group); /* 17.4.2.1.1 step 4c */
    if (call->broadcast)
        info_set_flag(&info, I_BROADCAST, true);
    return info;
}

slice info_for_late_entry(struct step *step)
{
    struct info info = *step->info;
    info_remove(&info, I_ACCESS_TOKEN);
    return info_write(step->arena, &info);
}

void prepare_invitation_with(struct step *step, struct invitation *invitation, struct focus *call,
                             const struct notification *status, const mcptt_message *origin)
{
    struct info info = body_of_invitation(step, call, status, origin);
    bool is_new_session = origin && origin->sdp && origin->sdp->text.data == call->offer.data;
    *invitation = (struct invitation){
        .call = call,
        .media = media_for_members(step, call, is_new_session),
        .info = info_template(step->arena, &info),
        .body = buffer_new(step->arena, 1024),
        .status = *status,
        .origin = origin,
    };
}

void prepare_invitation(struct step *step, struct invitation *invitation, struct focus *call,
                        slice inviter, const mcptt_message *origin)
{
    struct notification status = status_for_invitation(step, call, inviter, origin);
    prepare_invitation_with(step, invitation, call, &status, origin);
}

void begin_invite(struct outgoing *invite, struct step *step, struct leg *leg,
                  const mcptt_message *origin, mcptt_answer_mode forced_mode)
{
    /* Steps 1 to 7. The Contact and the session timer are added when the request is sent. */
    begin_request(invite, step, leg, M_INVITE);
    add_lines(&invite->draft,
              S(ACCEPT_CONTACT_LINES ASSERTED_SERVICE_LINE "Supported: 100rel\r\n"));
    if (forced_mode != MCPTT_ANSWER_UNKNOWN) /* step 8 */
        add_header(&invite->draft, H_PRIV_ANSWER_MODE,
                   forced_mode == MCPTT_ANSWER_AUTO ? S("Auto") : S("Manual"));
    const struct focus *call = current_call(step);
    if (!origin) { /* late entry, for which the call has kept the values of steps 9 and 10 */
        add_header(&invite->draft, call->priv_answer_mode.size ? H_PRIV_ANSWER_MODE : H_ANSWER_MODE,
                   slice_or(call->priv_answer_mode, call->answer_mode));
        return;
    }
    if (forced_mode == MCPTT_ANSWER_UNKNOWN) /* steps 9, 10 */
        copy_header(&invite->draft, &origin->sip,
                    has_header(&origin->sip, H_PRIV_ANSWER_MODE) ? H_PRIV_ANSWER_MODE
                                                                 : H_ANSWER_MODE);
    invite->max_forwards = hops_left(step);
    copy_end_to_end(&invite->draft, &origin->sip);
}

void add_focus_offer(struct outgoing *invite, const struct sdp *media)
{
    struct floor_options floor =
        floor_for(invite->step, invite->leg, floor_options_of(media->floor));
    floor.implicit_request = false;
    add_offer(invite, sdp_with_floor(invite->step->arena, media, floor));
}

/* In a group's call a location goes to the members only with a call for help, and the status then
 * has it. */
static void copy_callers_parts(struct outgoing *invite, const struct invitation *invitation)
{
    bool copies_location = !group_id(invite->step).size && !invitation->status.location.size;
    copy_other_parts(invite, invitation->origin,
                     1U << BODY_RESOURCE_LISTS | (copies_location ? 0 : 1U << BODY_LOCATION));
}

/* Before V18.3.0 the caller's P-Asserted-Identity reached the focus, and went on in Referred-By.
 * Since then that header field names the participating function, and is of no use to a member. */
static void add_referrer(struct outgoing *invite, const struct focus *call)
{
    struct step *step = invite->step;
    if (!call->privacy && !has_option(step, MCPTT_OPTION_ASSERT_OWN_IDENTITY) &&
        !uri_same_identity(step->arena, call->referrer, step->settings.originating))
        add_address(&invite->draft, H_REFERRED_BY, call->referrer, NO_TEXT);
}

struct leg *invite_user(struct step *step, struct invitation *invitation,
                        const struct member *member, slice user)
{
    struct focus *call = invitation->call;
    mcptt_priority priority = current_priority(step);
    slice address = focus_address(step);
    struct leg *leg =
        leg_open(step, &call_leg, address, terminating_function(step, member), call->identity);
    admit(step, call, leg, member, user, priority);
    note_alert_sent(step, leg, invitation->status.alert_of);
    update_notified_state(leg, ON_IMPLIED, priority);

    struct outgoing invite;
    begin_invite(&invite, step, leg, invitation->origin, MCPTT_ANSWER_UNKNOWN); /* step 1 */
    add_address(&invite.draft, H_P_ASSERTED_IDENTITY, address, NO_TEXT);        /* step 3 */
    add_referrer(&invite, call);
    if (priority != MCPTT_PRIORITY_NORMAL) /* steps 6a and 7a */
        add_priority(&invite, priority);
    add_body(&invite.draft, BODY_INFO,
             info_fill(&invitation->body, &invitation->info, user_of(user), client_of(user)));
    add_body(&invite.draft, BODY_LOCATION, invitation->status.location);
    if (invitation->origin)
        copy_callers_parts(&invite, invitation);
    add_focus_offer(&invite, invitation->media); /* step 5 */
    send_message(&invite);
    /* The INVITE does not give the emergency, so a member who lacks its notification gets that. */
    if (priority == MCPTT_PRIORITY_EMERGENCY && !info_has(&invitation->status.info, I_EMERGENCY))
        send_undelivered(step, user);
    return leg;
}

void invite_each(struct step *step, struct invitation *invitation, slice users)
{
    EACH_WORD (user, users) {
        if (has_room_in_call(step, invitation->call))
            invite_user(step, invitation, NULL, user);
        else
            invitation->call->some_not_invited = true;
    }
}
