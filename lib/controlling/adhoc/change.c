#include "controlling/adhoc/change.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "base/words.h"
#include "controlling/adhoc/set_up.h"
#include "controlling/leaving.h"
#include "controlling/records/adhoc_member.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/release.h"
#include "controlling/transient_call.h"
#include "procedure/callees.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/overload.h"

/* As words. */
struct participant_change {
    slice added;
    slice removed;
    slice criteria;
};

/* RFC 5368 puts it among the URI's headers, and some make it a parameter. */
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

bool asks_to_change_participants(struct step *step, const struct focus *call)
{
    const struct list *entries = &step->message->list_entries;
    slice criteria = info_text(step->info, I_CRITERIA);
    if (call->type != MCPTT_CALL_ADHOC || info_priority(step->info) ||
        priority_after(step->info, current_priority(step)) != current_priority(step))
        return false;
    for (size_t i = 0; i < entries->count; i++)
        if (method_of(entries->items[i]).size ||
            !adhoc_member_find(step, identity_of(step, slice_of(entries->items[i]))))
            return true;
    return criteria.size &&
           (!slice_equal(criteria, call->criteria) || may_change(step, user_on(step->leg)));
}

/* An entry without a method is invited, as in RFC 5368. False if one has another. */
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

/* Criteria remove only those whom criteria have brought, and bring nobody who has left (17.4.6 of
 * Release 19). */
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

static enum reason read_change(struct step *step, const struct focus *call, slice requester,
                               struct participant_change *change)
{
    slice criteria = info_text(step->info, I_CRITERIA);
    if (!may_change(step, requester))
        return R_NO_PARTICIPANT_CHANGE;
    if (criteria.size ? step->message->list_entries.count || !call->criteria.size ||
                            !matching_users(step, NO_TEXT).size
                      : !read_list(step, change))
        return R_NO_PARTICIPANTS;
    if (criteria.size)
        *change = apply_criteria(step, criteria, requester);
    /* Those who are removed are not deducted. */
    size_t added = words_count(change->added);
    if (added && (call->joined + call->joining - 1 + added > most_adhoc_participants(step) ||
                  step->store->count[KIND_PARTY] + added > (size_t)4 * MAX_CALLEES))
        return R_TOO_MANY_PARTICIPANTS;
    return added ? check_room_for_calls(step, (uint32_t)added) : R_NONE;
}

static void add_members(struct step *step, struct focus *call,
                        const struct participant_change *change, slice requester)
{
    EACH_WORD (user, change->added) {
        struct adhoc_member *member = adhoc_member_entry(step, user);
        member->by_criteria = change->criteria.size;
        member->is_removed = false;
    }
    for (size_t i = 0; i < step->message->list_entries.count;
         i++) { /* also one who is in the call */
        struct adhoc_member *named = adhoc_member_find(
            step, identity_of(step, slice_of(step->message->list_entries.items[i])));
        if (named)
            named->by_criteria = false;
    }
    struct invitation invitation;
    prepare_invitation(step, &invitation, call, requester, NULL);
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
    review_call(step, call, true);
}

void change_participants(struct step *step, struct focus *call, const struct sender *sender)
{
    struct participant_change change = {0};
    enter(step, "17.4.5.1.1");
    if (refuse(step, check_load(step, step->info, current_priority(step))) ||
        refuse(step, step->message->sdp ? check_own_offer(step, sender->leg, step->message->sdp)
                                        : R_NONE) ||
        refuse(step, read_change(step, call, sender->id, &change)))
        return;

    struct outgoing ok; /* which does not wait for the members */
    begin_focus_answer(&ok, step, sender->leg, 200);
    add_focus_answer(&ok, call, false);
    send_focus_answer(&ok, call);
    call->criteria = slice_or(change.criteria, call->criteria);
    add_members(step, call, &change, sender->id);
    remove_members(step, call, &change);
    enter(step, "17.4.5.1.1");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_PARTICIPANTS_CHANGED);
}
