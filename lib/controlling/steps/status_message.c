#include "controlling/steps/status_message.h"

#include "controlling/records/belief.h"
#include "controlling/records/call.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/member.h"
#include "procedure/service.h"

void prepare_status_message(struct step *step, struct status_message *message,
                            const struct notification *notification)
{
    struct info info = notification->info;
    info_set(&info, I_CALLING_GROUP, group_id(step));
    message->info = info_template(step->arena, &info);
    message->body = buffer_new(step->arena, 1024);
    message->from = focus_address(step);
    struct draft *draft = &message->request.draft;
    begin_request(&message->request, step, NULL, M_MESSAGE);
    add_lines(draft, S(ACCEPT_CONTACT_LINES ASSERTED_SERVICE_LINE));
    add_address(draft, H_P_ASSERTED_IDENTITY, message->from, NO_TEXT);
    add_body(draft, BODY_INFO, message->info.before); /* filled in for each */
    add_body(draft, BODY_LOCATION, notification->location);
}

/* Its response is not waited for: nothing depends on it. */
void send_status_message(struct step *step, struct status_message *message,
                         const struct member *member, slice user)
{
    struct draft *draft = &message->request.draft;
    struct dialog dialog = dialog_new(step, message->from, terminating_function(step, member));
    draft->parts[0].content = info_fill(&message->body, &message->info, user);
    send_draft(step, NULL, draft, &dialog,
               &(struct request_line){M_MESSAGE, 1, USUAL_MAX_FORWARDS});
}

void notify_user(struct step *step, const struct notification *notification, slice user)
{
    struct status_message message;
    prepare_status_message(step, &message, notification);
    send_status_message(step, &message, group_member(step->group, user), user);
}

void notify_members(struct step *step, const struct notification *notification)
{
    struct status_message message;
    if (!group_id(step).size)
        return;
    prepare_status_message(step, &message, notification);
    mcptt_priority told = info_priority(&notification->info);
    EACH_AFFILIATED (member, step->group) {
        if (slice_equal(member->id, notification->source))
            continue;
        send_status_message(step, &message, member, member->id);
        /* A participant who has not had the re-INVITE yet may take the state from this. */
        struct leg *leg = told ? leg_of_user(step, member->id) : NULL;
        if (leg)
            note_belief(leg, ON_MESSAGE_SENT, told);
    }
}

void notify_alert_ended(struct step *step, slice originator, slice user)
{
    const struct cached_user *cached = cache_find(step, originator);
    if (!group_id(step).size || (cached && cached->alert))
        return;
    struct notification notification = {0};
    info_set_flag(&notification.info, I_ALERT, false);
    info_set(&notification.info, I_CALLING_USER, originator);
    info_set(&notification.info, I_ORIGINATED_BY, originator);
    notify_user(step, &notification, user);
}
