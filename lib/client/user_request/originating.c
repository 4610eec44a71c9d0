#include "client/user_request/originating.h"

#include "agent/refusal.h"
#include "client/records/call_back.h"
#include "client/records/leg.h"
#include "client/steps/authorisation.h"
#include "client/steps/indication.h"
#include "client/steps/service_message.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/user_request.h"

static mcptt_user_request request_of(mcptt_command command)
{
    switch (command) {
    case MCPTT_COMMAND_REQUEST_PRIVATE_CALL:
        return MCPTT_REQUEST_PRIVATE_CALL;
    case MCPTT_COMMAND_REQUEST_GROUP_CALL:
        return MCPTT_REQUEST_GROUP_CALL;
    case MCPTT_COMMAND_REQUEST_CALL_BACK:
        return MCPTT_REQUEST_CALL_BACK;
    case MCPTT_COMMAND_CANCEL_CALL_BACK:
        return MCPTT_REQUEST_CALL_BACK_CANCEL;
    default:
        return MCPTT_REQUEST_GROUP_SELECTION;
    }
}

static struct info details_of(struct step *step, mcptt_user_request request)
{
    const mcptt_event *event = &step->event;
    struct info info = {0};
    if (request == MCPTT_REQUEST_CALL_BACK) {
        info_add(
            step->arena, &info, S("urgency-ind"),
            slice_of(mcptt_urgency_name(event->urgency ? event->urgency : MCPTT_URGENCY_NORMAL)));
        info_add(step->arena, &info, S("time-of-request"), slice_of(event->time));
    } else if (request == MCPTT_REQUEST_PRIVATE_CALL || request == MCPTT_REQUEST_GROUP_CALL) {
        info_add(step->arena, &info, S("notify-remote-user"),
                 event->flags & MCPTT_WITH_NO_NOTICE ? S("false") : S("true"));
    }
    return info;
}

void ask_user(struct step *step)
{
    mcptt_user_request request = request_of(step->event.command);
    slice target = identity_of(step, slice_of(step->event.target));
    slice recipient = identity_of(step, slice_of(step->event.user));
    if (is_about_call_back(request)) {
        recipient = slice_or(recipient, target);
        target = NO_TEXT;
    }
    require(step, recipient.size && !slice_equal(recipient, step->user_id),
            "event.user must name another user");
    require(step, target.size || !is_about_group(request), "event.target is required");
    enter_user_request_clause(step, request, REQUESTER);
    set_subject(step, recipient);
    if (refuse_command(step, check_may_ask(step, request, recipient),
                       is_about_group(request) ? target : NO_TEXT) ||
        refuse_command(step, is_about_group(request) ? check_group_usable(step, target) : R_NONE,
                       target) ||
        refuse(step, check_room(step, &standalone_leg, 1)))
        return;
    struct call_back *entry = is_about_call_back(request) ? call_back_entry(step, recipient) : NULL;
    if (entry)
        entry->asked = request == MCPTT_REQUEST_CALL_BACK ? MCPTT_CALL_BACK_CONFIRM_PENDING
                                                          : MCPTT_CALL_BACK_CANCEL_PENDING;
    else if (refuse(step, request == MCPTT_REQUEST_CALL_BACK ? R_CLIENT_BUSY : R_NONE))
        return;

    struct info info = details_of(step, request);
    step->leg = send_service_message(
        step, (struct request_name){request}, recipient,
        request == MCPTT_REQUEST_PRIVATE_CALL ? slice_or(target, step->user_id) : target, &info);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_USER_REQUEST);
}

/* The last three paragraphs of 11.1.5.2.1. */
static void settle_request(struct step *step, slice user, mcptt_user_request request,
                           bool has_arrived)
{
    struct call_back *entry =
        is_about_call_back(request) ? call_back_find(step->store, user) : NULL;
    bool asks = request == MCPTT_REQUEST_CALL_BACK;
    if (entry && !has_arrived)
        entry->asked = MCPTT_CALL_BACK_NONE;
    else if (entry && entry->asked ==
                          (asks ? MCPTT_CALL_BACK_CONFIRM_PENDING : MCPTT_CALL_BACK_CANCEL_PENDING))
        entry->asked = asks ? MCPTT_CALL_BACK_CONFIRMED : MCPTT_CALL_BACK_NONE;
    call_back_tidy(step, entry);
}

void on_user_request_response(struct step *step, const struct leg *leg)
{
    const struct client_leg *asked = client_leg(leg);
    mcptt_user_request request = (mcptt_user_request)asked->owner;
    if (!request || !mcptt_user_request_name(request))
        arena_fail(step->arena, MCPTT_ERROR_DAMAGED, "a MESSAGE's request is unknown");
    enter_user_request_clause(step, request,
                              asked->purpose == FOR_USER_REQUEST ? REQUESTER : RECIPIENT);
    set_subject(step, asked->group);
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(step->sip->status) ? R_NOTED : R_FAILED);
    if (is_success(step->sip->status) || asked->purpose != FOR_USER_REQUEST)
        return;
    settle_request(step, asked->group, request, false);
    mcptt_indication *failure =
        indicate(step, MCPTT_INDICATE_REQUEST_FAILED, NO_TEXT, asked->group);
    failure->request = request;
    show_outcome(step, failure);
}

void take_user_response(struct step *step, mcptt_user_request request)
{
    const mcptt_message *message = step->message;
    const char *outcome = outcome_element(request);
    enter_user_request_clause(step, request, REQUESTER);
    set_subject(step, message->calling_user_id);
    settle_request(step, message->calling_user_id, request, true);
    mcptt_indication *result = indicate(step, MCPTT_INDICATE_USER_RESPONSE,
                                        message->calling_group_id, message->calling_user_id);
    result->request = request;
    result->succeeded = !outcome || slice_equal(extension_of(message, outcome), S("success"));
    result->target = keep(step, identity_of(step, info_text(step->info, I_CALLED_PARTY)));
    reply_plainly(step, 200);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_USER_RESPONSE);
}
