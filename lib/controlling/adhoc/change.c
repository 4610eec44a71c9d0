#include "controlling/adhoc/change.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "base/words.h"
#include "controlling/adhoc/set_up.h"
#include "controlling/leaving.h"
#include "controlling/priority_change.h"
#include "controlling/records/adhoc_member.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/release.h"
#include "controlling/steps/step_number.h"
#include "controlling/transient_call.h"
#include "procedure/callees.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/overload.h"

/* The users are lists of words. */
struct participant_change {
    slice added;
    slice removed;
    slice criteria;
};

/* The method is a parameter of the entry's URI (17.2.6.1.1), or one of its headers (RFC 5368). */
static slice method_of(const char *entry)
{
    slice headers = slice_of(entry);
    slice method = parameter(uri_split(slice_cut(&headers, '?')).parameters, S("method"));
    while (headers.size && !method.size) {
        slice value = slice_cut(&headers, '&');
        method = slice_same(slice_cut(&value, '='), S("method")) ? value : NO_TEXT;
    }
    return method;
}

static bool may_change(const struct step *step, slice user)
{
    return slice_equal(user, step->user_id) && step->user.may & MCPTT_MAY_CHANGE_ADHOC_PARTICIPANTS;
}

/* The re-INVITE repeats the body of the established session (17.2.6.1.1 step 1), indicators and
 * all. Without a method in its list, it may also be a change of priority or a session refresh that
 * repeats the first INVITE. */
bool asks_to_change_participants(struct step *step, const struct focus *call)
{
    const struct list *entries = &step->message->list_entries;
    slice criteria = info_text(step->info, I_CRITERIA);
    if (call->type != MCPTT_CALL_ADHOC)
        return false;
    for (size_t i = 0; i < entries->count; i++)
        if (method_of(entries->items[i]).size)
            return true;
    if (info_priority(step->info) ||
        priority_after(step->info, current_priority(step)) != current_priority(step))
        return false;
    for (size_t i = 0; i < entries->count; i++)
        if (!adhoc_member_find(step, identity_of(step, slice_of(entries->items[i]))))
            return true;
    return criteria.size &&
           (!slice_equal(criteria, call->criteria) || may_change(step, user_on(step->leg)));
}

/* Step 5. An entry without a method is invited, as in RFC 5368. Returns false if an entry is not a
 * URI, or has a method other than INVITE and BYE. */
static bool read_list(struct step *step, struct participant_change *change)
{
    const struct list *entries = &step->message->list_entries;
    struct buffer added = buffer_new(step->arena, 256);
    struct buffer removed = buffer_new(step->arena, 256);
    for (size_t i = 0; i < entries->count; i++) {
        slice method = slice_or(method_of(entries->items[i]), S("INVITE"));
        slice user = identity_of(step, slice_of(entries->items[i]));
        if (!uri_is_valid(user) || i > (size_t)2 * MAX_CALLEES)
            return false;
        if (slice_same(method, S("BYE")))
            add_callee(step, &removed, user, NO_TEXT);
        else if (!slice_same(method, S("INVITE")))
            return false;
        else if (!leg_of_device(step, user))
            add_callee(step, &added, user, NO_TEXT);
    }
    *change = (struct participant_change){buffer_finish(&added), buffer_finish(&removed)};
    return true;
}

/* 17.4.6 of Release 19. New criteria remove only users who were invited by criteria, and do not
 * invite a user again who has left. */
static struct participant_change apply_criteria(struct step *step, slice criteria, slice requester)
{
    slice matching = matching_users(step, NO_TEXT);
    struct buffer added = buffer_new(step->arena, 256);
    struct buffer removed = buffer_new(step->arena, 256);
    EACH_WORD (user, matching)
        if (!adhoc_member_find(step, user))
            add_callee(step, &added, user, NO_TEXT);
    EACH_RECORD (adhoc_member, member, step->store, &adhoc_member_type)
        if (member->by_criteria && !words_have(matching, member->user))
            add_callee(step, &removed, member->user, requester);
    return (struct participant_change){buffer_finish(&added), buffer_finish(&removed), criteria};
}

/* Beside a list, the call's own criteria are only repeated. */
static enum reason read_change(struct step *step, const struct focus *call, slice requester,
                               struct participant_change *change)
{
    slice criteria = info_text(step->info, I_CRITERIA);
    if (!criteria.size ||
        (step->message->list_entries.count && slice_equal(criteria, call->criteria)))
        return read_list(step, change) ? R_NONE : R_NO_PARTICIPANTS;
    if (step->message->list_entries.count || !call->criteria.size ||
        !matching_users(step, NO_TEXT).size)
        return R_NO_PARTICIPANTS;
    *change = apply_criteria(step, criteria, requester);
    return R_NONE;
}

/* Step 4. The users who are removed are not deducted, and a request that only removes is allowed.
 */
static enum reason check_limit(struct step *step, const struct focus *call,
                               const struct participant_change *change)
{
    size_t added = words_count(change->added);
    if (!added)
        return R_NONE;
    if (call->joined + call->joining + added > most_adhoc_participants(step) ||
        step->store->count[KIND_PARTY] + added > (size_t)4 * MAX_CALLEES)
        return R_TOO_MANY_PARTICIPANTS;
    return check_room_for_calls(step, (uint32_t)added);
}

static void add_members(struct step *step, struct focus *call,
                        const struct participant_change *change, slice requester)
{
    EACH_WORD (user, change->added) {
        struct adhoc_member *member = adhoc_member_entry(step, user);
        member->by_criteria = change->criteria.size;
        member->is_removed = false;
    }
    /* A user who is named no longer depends on the criteria, even if they are in the call already.
     */
    for (size_t i = 0; i < step->message->list_entries.count; i++) {
        struct adhoc_member *named = adhoc_member_find(
            step, identity_of(step, slice_of(step->message->list_entries.items[i])));
        if (named)
            named->by_criteria = false;
    }
    struct invitation invitation;
    prepare_invitation(step, &invitation, call, requester, step->message);
    invite_each(step, &invitation, change->added);
}

static void remove_members(struct step *step, struct focus *call,
                           const struct participant_change *change)
{
    EACH_WORD (user, change->removed) {
        struct adhoc_member *member = adhoc_member_find(step, user);
        struct leg *leg = leg_of_device(step, user);
        if (member && change->criteria.size)
            record_drop(step->store, member);
        else if (member)
            member->is_removed = true;
        if (leg)
            dismiss(step, call, leg);
    }
    review_call(step, call, false);
}

static bool refuse_request(struct step *step, const struct focus *call, const struct sender *sender,
                           struct participant_change *change)
{
    const struct sdp *offer = step->message->sdp;
    enum reason of_right = may_change(step, sender->id) ? R_NONE : R_NO_PARTICIPANT_CHANGE;
    return refused_in(step, "1",
                      refuse(step, check_load(step, step->info, current_priority(step)))) ||
           refused_in(step, "2",
                      refuse(step, offer ? check_own_offer(step, sender->leg, offer) : R_NONE)) ||
           refused_in(step, "3", refuse(step, of_right)) ||
           refuse(step, read_change(step, call, sender->id, change)) ||
           refused_in(step, "4", refuse(step, check_limit(step, call, change)));
}

/* A higher priority in the same request is a call for help, and is granted too. */
void change_participants(struct step *step, struct focus *call, const struct sender *sender)
{
    struct participant_change change = {0};
    bool upgrades = info_priority(step->info) > current_priority(step);
    enter(step, "17.4.5.1.1");
    if (refuse_request(step, call, sender, &change) ||
        (upgrades && (refuse(step, check_combination(step)) ||
                      refuse_change(step, sender, requested_change(step, true)))))
        return;
    if (upgrades)
        apply_change(step, sender, requested_change(step, true), true);

    /* Steps 9 to 15 come first, since the sender may be among those who are removed. */
    struct outgoing ok;
    begin_focus_answer(&ok, step, sender->leg, 200);
    add_focus_answer(&ok, call, upgrades);
    send_focus_answer(&ok, call);
    call->criteria = slice_or(change.criteria, call->criteria);
    add_members(step, call, &change, sender->id); /* steps 6 and 8 */
    remove_members(step, call, &change);          /* steps 7 and 8 */
    enter(step, "17.4.5.1.1");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_PARTICIPANTS_CHANGED);
}
