#include "client/adhoc.h"

#include "agent/media.h"
#include "agent/refusal.h"
#include "base/words.h"
#include "body/resource_lists.h"
#include "client/records/group_state.h"
#include "client/reinvite.h"
#include "client/steps/call_request.h"
#include "client/steps/indication.h"
#include "client/steps/offer.h"
#include "client/steps/refer.h"
#include "client/steps/target.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"

static slice entries_for(struct step *step, slice users, bool adds)
{
    struct buffer entries = buffer_new(step->arena, 2 * users.size);
    EACH_WORD (user, users)
        put_between(&entries, NO_TEXT, user, adds ? S(";method=INVITE ") : S(";method=BYE "));
    return buffer_finish(&entries);
}

/* The ad hoc call that `target` names, or else the only one. */
static struct client_call *adhoc_call_meant(struct step *step)
{
    struct client_call *found = NULL;
    size_t count = 0;
    EACH_RECORD (client_call, call, step->store, &client_call_type) {
        if (call->type != MCPTT_CALL_ADHOC)
            continue;
        if (slice_equal(call->target, identity_of(step, slice_of(step->event.target))))
            return call;
        found = call;
        count++;
    }
    bool names_another = is_adhoc_group(step, identity_of(step, slice_of(step->event.target)));
    refuse(step, !count || names_another ? R_NO_CALL : count > 1 ? R_WHICH_CALL : R_NONE);
    return count == 1 && !names_another ? found : NULL;
}

static enum reason check_can_change(struct step *step, const struct client_call *call)
{
    if (call->stage != ESTABLISHED)
        return R_NO_CALL;
    return leg_is_free(leg_of_call(step, call)) && !call->wanted.kind ? R_NONE : R_REQUEST_PENDING;
}

void change_adhoc_participants(struct step *step)
{
    bool adds = step->event.command == MCPTT_COMMAND_ADD_PARTICIPANTS;
    slice criteria = adds ? slice_of(step->event.criteria) : NO_TEXT;
    enter(step, "17.2.6.1.1");
    struct client_call *call = adhoc_call_meant(step);
    if (!call || refuse(step, check_can_change(step, call)))
        return;
    set_subject(step, call->target);
    slice users = users_of_command(step, call->target);
    require(step, !users.size != !criteria.size,
            "event.targets must name users other than this one; to add, event.criteria may take "
            "their place");
    if (refuse_command(
            step,
            step->user.may & MCPTT_MAY_CHANGE_ADHOC_PARTICIPANTS ? R_NONE : R_NO_PARTICIPANT_CHANGE,
            call->target))
        return;

    struct outgoing reinvite;
    struct info info;
    step->leg = leg_of_call(step, call);
    begin_priority_reinvite(&reinvite, step, call, &info);
    variant_of(step)->identify(&reinvite, &info);
    if (call->broadcast) /* step 1 */
        info_set_flag(&info, I_BROADCAST, true);
    if (call->flags & MCPTT_WITH_END_TO_END_SECURITY)
        info_set_flag(&info, I_END_TO_END_SECURITY, true);
    write_user_choices(step, &info, call->choices);
    info_set(&info, I_CRITERIA, criteria);
    add_info(&reinvite, &info);
    if (users.size)
        add_part(&reinvite.draft,
                 resource_lists_write(step->arena, entries_for(step, users, adds)));
    add_reinvite_offer(&reinvite, call);
    send_message(&reinvite);
    call->is_changing = true;
    conclude(step, MCPTT_VERDICT_REINVITE, R_PARTICIPANTS_CHANGED);
}

void on_participants_response(struct step *step, struct client_call *call)
{
    bool is_taken = is_success(step->sip->status);
    enter(step, "17.2.6.1.1");
    call->is_changing = false;
    if (is_taken)
        media_follow(step, step->leg);
    indicate_call(
        step, is_taken ? MCPTT_INDICATE_PARTICIPANTS_CHANGED : MCPTT_INDICATE_REQUEST_FAILED, call);
    conclude(step, MCPTT_VERDICT_ACCEPT, is_taken ? R_PARTICIPANTS_CHANGED : R_FAILED);
}

void fill_client_release(struct step *step, const struct leg *leg, enum method method,
                         struct draft *draft)
{
    if (method == M_BYE)
        add_release_for_all(step, draft);
    (void)leg;
}
