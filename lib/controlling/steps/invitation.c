#include "controlling/steps/invitation.h"

#include "agent/offer_answer.h"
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
#include "controlling/steps/status_reinvite.h"
#include "procedure/bodies.h"
#include "procedure/relaying.h"
#include "procedure/resource_priority.h"
#include "procedure/service.h"

/* 6.3.3.1.1. A group's members are offered the one codec that the call uses. */
static const struct sdp *media_of_call(struct step *step, const struct focus *call)
{
    const struct sdp *offer = sdp_recall(step->arena, call->offer);
    if (call_is_private(call->type) || !offer->speech)
        return offer;
    struct codec codec =
        codec_for_answer(step->arena, codec_of_call(step, call), (struct codec){0});
    return sdp_with_attributes(step->arena, sdp_offer_with(step->arena, offer, codec), offer,
                               KEY_MANAGEMENT);
}

void prepare_invitation(struct step *step, struct invitation *invitation, struct focus *call,
                        slice inviter, const mcptt_message *origin)
{
    static const enum info_field not_for_members[] = {I_ACCESS_TOKEN, I_CLIENT_ID, I_ORIGINATED_BY,
                                                      I_ALERT_RECEIVED, I_CALL_TO_ALIAS};
    static const enum info_field of_the_state[] = {I_EMERGENCY, I_ALERT, I_IMMINENT_PERIL,
                                                   I_ORGANIZATION};
    bool names_caller = !current_priority(step) || has_raised_priority(step, inviter);
    struct notification notification = names_caller ? status_from(step, inviter, NOTHING_NOTIFIED)
                                                    : status_of_group(step, NOTHING_NOTIFIED);
    struct info info = origin ? origin->info : (struct info){0};
    for (size_t i = 0; i < COUNT_OF(not_for_members); i++)
        info_remove(&info, not_for_members[i]);
    for (size_t i = 0; i < COUNT_OF(of_the_state); i++) /* never the caller's word for it */
        info.elements[of_the_state[i]] = notification.info.elements[of_the_state[i]];
    info_set_call_type(&info, (mcptt_call_type)call->type);
    info_set(&info, I_CALLING_GROUP, call_group(step));
    if (call_is_transient(call->type))
        info_set(&info, I_CALLED_PARTY, call->callee);
    if (origin && info_is(&origin->info, I_CALL_TO_ALIAS, true))
        info_set(&info, I_CALLED_ALIAS, origin->requested_id);
    info.elements[I_CALLING_USER] = notification.info.elements[I_CALLING_USER];
    if (!names_caller)
        info_remove(&info, I_ALIAS);
    info_remove(&info, I_BROADCAST);
    if (call->broadcast)
        info_set_flag(&info, I_BROADCAST, true);
    *invitation = (struct invitation){
        .call = call,
        .media = media_of_call(step, call),
        .info = info_template(step->arena, &info),
        .body = buffer_new(step->arena, 1024),
        .status = notification,
        .names_caller = names_caller,
        .origin = origin,
    };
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
    if (!origin)
        return;
    const struct focus *call = current_call(step);
    if (forced_mode == MCPTT_ANSWER_UNKNOWN && call->type != MCPTT_CALL_ADHOC) /* steps 9, 10 */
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

static void copy_callers_parts(struct outgoing *invite, const struct invitation *invitation)
{
    unsigned left_out =
        1U << BODY_RESOURCE_LISTS |
        (invitation->status.location.size || !invitation->names_caller ? 1U << BODY_LOCATION : 0);
    copy_other_parts(invite, invitation->origin, left_out);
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
    begin_invite(&invite, step, leg, invitation->origin,
                 call->type == MCPTT_CALL_FIRST_TO_ANSWER     ? MCPTT_ANSWER_MANUAL
                 : call->type == MCPTT_CALL_AMBIENT_LISTENING ? MCPTT_ANSWER_AUTO
                                                              : MCPTT_ANSWER_UNKNOWN);
    if (call->type == MCPTT_CALL_AMBIENT_LISTENING) {
        slice_line(&invitation->lines);
        add_lines(&invite.draft, invitation->lines);
    }
    add_address(&invite.draft, H_P_ASSERTED_IDENTITY,
                call_is_private(call->type) ? slice_or(call->referrer, address) : address, NO_TEXT);
    if (!call->privacy)
        add_address(&invite.draft, H_REFERRED_BY, call->referrer, NO_TEXT);
    if (priority != MCPTT_PRIORITY_NORMAL)
        add_priority(&invite, priority);
    add_body(&invite.draft, BODY_INFO,
             info_fill(&invitation->body, &invitation->info, user_of(user),
                       addressed_client(step, user)));
    add_body(&invite.draft, BODY_LOCATION, invitation->status.location);
    if (invitation->origin)
        copy_callers_parts(&invite, invitation);
    add_focus_offer(&invite, invitation->media);
    send_message(&invite);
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
