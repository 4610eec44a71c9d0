#include "controlling/group_call/entry.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "controlling/group_call/chat.h"
#include "controlling/group_call/set_up.h"
#include "controlling/priority_change.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/release.h"
#include "controlling/steps/status_repeat.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/overload.h"
#include "procedure/resource_priority.h"

/* The members who must be affiliated, and are not. */
static size_t count_missing(struct step *step)
{
    size_t missing = step->group->missing_count;
    EACH_RECORD (affiliated_user, entry, step->store, &affiliated_user_type) {
        const struct member *member = member_of(step, entry->user);
        missing -= member && entry->clients.size && !member_is_affiliated(member) &&
                   member->flags & MCPTT_MEMBER_AFFILIATION_REQUIRED;
    }
    return missing;
}

static enum reason check_new_call(struct step *step, const struct sender *sender)
{
    const mcptt_group *group = step->group;
    bool counted = is_affiliated(step, sender->id);
    size_t affiliated = count_affiliated(step, SIZE_MAX) + !counted;
    size_t missing = count_missing(step) -
                     (!counted && sender->member->flags & MCPTT_MEMBER_AFFILIATION_REQUIRED);
    size_t needed = 1 + (group->config.min_to_start ? (size_t)group->config.min_to_start : 1);
    if (!(sender->allow & MCPTT_ALLOW_INITIATE))
        return R_MAY_NOT_INITIATE;
    return affiliated < needed || affiliated < group->config.min_affiliated || missing
               ? R_MEMBERS_MISSING
               : R_NONE;
}

static bool is_needed(const struct member *member)
{
    return member &&
           (member->flags & MCPTT_MEMBER_REQUIRED ||
            member->allow & (MCPTT_ALLOW_CANCEL_EMERGENCY | MCPTT_ALLOW_CANCEL_IMMINENT_PERIL |
                             MCPTT_ALLOW_CANCEL_ALERT));
}

/* 0 for a user who never gives way: one who is required, may cancel, or has raised something. The
 * others give way by their floor priority, the lowest first, and the initiator last of all. Among
 * equals, one who is only being invited goes first. */
static uint32_t readiness_to_give_way(struct step *step, const struct focus *call,
                                      const struct leg *leg)
{
    const struct member *member = group_member(step->group, user_on(leg));
    if (leg->closing || id_of(leg) == call->caller || cache_find(step, user_on(leg)) ||
        is_needed(member))
        return 0;
    if (slice_equal(user_on(leg), call->initiator))
        return 1;
    return 2 * (UINT8_MAX + 1 - (member ? member->floor_priority : 0)) +
           !participant_on(leg)->joined;
}

/* Who gives way in a full call, the latest of equals; or NULL. */
static struct leg *least_needed(struct step *step, const struct focus *call)
{
    struct leg *chosen = NULL;
    uint32_t most = 1;
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        uint32_t readiness = readiness_to_give_way(step, call, leg);
        if (readiness >= most) {
            chosen = leg;
            most = readiness;
        }
    }
    return chosen;
}

static enum reason check_entry(struct step *step, const struct focus *call,
                               const struct sender *sender, enum requested_change change)
{
    bool chat = step->group->config.type == MCPTT_CALL_CHAT;
    bool rejoins_own_place = leg_of_device(step, sender->device) != NULL;
    if (!sender_is_affiliated(step, sender) && !chat && change == NO_CHANGE)
        return R_NOT_AFFILIATED;
    if (!call && !chat)
        return check_new_call(step, sender);
    if (!(sender->allow & MCPTT_ALLOW_JOIN))
        return R_MAY_NOT_JOIN;
    bool displaces = change != NO_CHANGE || (current_priority(step) && is_needed(sender->member));
    if (call && !rejoins_own_place && is_full(step, call) &&
        !(displaces && least_needed(step, call)))
        return R_CALL_FULL;
    return R_NONE;
}

/* A device has one place in a call. It passes to their new INVITE, which may have crossed ours. */
static void make_place(struct step *step, struct focus *call, slice device)
{
    struct leg *earlier = leg_of_device(step, device);
    if (earlier) {
        release_replaced_leg(step, call, earlier);
    } else if (is_full(step, call)) {
        note(step, "", "The call is full, so another member gives way to the call for help.");
        dismiss(step, call, least_needed(step, call));
    }
}

void answer_newcomer(struct step *step, struct focus *call, struct leg *leg, bool rejoin)
{
    struct outgoing ok;
    begin_focus_answer(&ok, step, leg, 200);
    if (!rejoin)
        add_warning(&ok, 123, R_NONE);
    if (call->broadcast) {
        struct info info = {0};
        info_set_flag(&info, I_BROADCAST, true);
        add_info(&ok, &info);
    }
    add_focus_answer(&ok, call, info_priority(step->info) != MCPTT_PRIORITY_NORMAL);
    send_focus_answer(&ok, call);
    note(step, "", "The user joins the call that is in progress.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_JOINED);
    if (call->caller)
        review_set_up(step, call);
    else
        timer_stop(step, &call->tng1);
}

static bool refuse_invite(struct step *step, const struct focus *call, const struct sender *sender,
                          bool rejoin)
{
    bool is_this_call = call && call->callee.size == 0 &&
                        slice_equal(text_of(call, BY_KEY), step->message->target_user);
    if (refuse(step, check_load(step, step->info, current_priority(step))) ||
        refuse(step, check_call_type(step, step->info)) ||
        refuse(step, step->message->is_from_focus ? R_FOCUS_ALREADY : R_NONE) ||
        refuse_call(step, sender, !rejoin || is_this_call ? R_NONE : R_NO_SUCH_CALL) ||
        refuse_call(step, sender, check_own_offer(step, NULL, step->message->sdp)) ||
        refuse(step, check_feature_tags(step)) || refuse(step, check_group(step, sender)) ||
        refuse(step, check_combination(step)))
        return true;
    require_media_address(step);
    enum requested_change change = requested_change(step, false);
    return refuse_unauthorised(step, sender, change) ||
           refuse_call(step, sender, check_entry(step, call, sender, change)) ||
           refuse_call(step, sender, check_room_for_calls(step, 1));
}

void enter_call(struct step *step, struct focus *call, struct sender *sender, bool is_under_way)
{
    struct leg *leg = sender->leg = leg_accept(step, call->identity);
    admit(step, call, leg, sender->member, sender->device,
          higher_priority(current_priority(step), info_priority(step->info)));
    update_notified_state(leg, ON_IMPLIED, requested_priority(step));
    apply_change(step, sender, requested_change(step, false), is_under_way);
    if (!has_pending_info(leg)) /* they may have heard of the state as a non-participant */
        update_notified_state(leg, ON_MESSAGE_SENT, current_priority(step));
}

void on_group_invite(struct step *step, bool rejoin)
{
    struct focus *call = current_call(step);
    struct sender sender = sender_named(step, step->message->calling_user_id);
    bool chat = step->group ? step->group->config.type == MCPTT_CALL_CHAT
                            : info_call_type(step->info) == MCPTT_CALL_CHAT;
    const char *clause = chat ? "10.1.2.4.1.1" : rejoin ? "10.1.1.4.5.1" : "10.1.1.4.2";
    enter(step, clause);
    if (refuse_invite(step, call, &sender, rejoin))
        return;
    note(step, "", "The group exists, and the user is a member who may make this call.");

    bool is_new = !call;
    bool calls_again =
        call && call->caller && slice_equal(sender.device, initiator_device(step, call));
    if (call)
        make_place(step, call, sender.device);
    else
        call = focus_new(step, step->group->config.type, sender.device);
    enter_call(step, call, &sender, !is_new);
    affiliate_implicitly(step, &sender);
    if (is_new && chat && requested_change(step, false) != NO_CHANGE)
        invite_to_chat(step, sender.device);
    if (is_new)
        start_tng3(step, call);

    enter(step, clause);
    if (chat)
        join_chat(step, call, sender.leg);
    else if (is_new)
        start_prearranged(step, call);
    else if (calls_again)
        await_members(step, call);
    else
        answer_newcomer(step, call, sender.leg, rejoin);
}
