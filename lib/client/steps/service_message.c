#include "client/steps/service_message.h"

#include "body/resource_lists.h"
#include "client/records/leg.h"
#include "client/steps/own_identity.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/service.h"
#include "procedure/user_request.h"

struct leg *send_service_message(struct step *step, struct request_name name, slice recipient,
                                 slice target, struct info *info)
{
    slice server = server_for(step, service_of_request(name.request),
                              is_about_group(name.request) ? target : NO_TEXT);
    struct leg *leg = leg_open(step, &standalone_leg, own_identity(step), server, NO_TEXT);
    *client_leg(leg) = (struct client_leg){name.is_response ? FOR_USER_RESPONSE : FOR_USER_REQUEST,
                                           name.request, recipient};

    struct outgoing message;
    begin_request(&message, step, leg, M_MESSAGE);
    add_lines(&message.draft, S(ACCEPT_CONTACT_LINES));
    variant_of(step)->identify(&message, info);
    name_request(step->arena, info, name);
    info_set(info, is_about_group(name.request) ? I_REQUEST_URI : I_CALLED_PARTY, target);
    add_info(&message, info);
    add_part(&message.draft, resource_lists_write(step->arena, recipient));
    send_message(&message);
    return leg;
}

void report_outcome(struct step *step, mcptt_user_request request, slice requester, slice target,
                    bool has_succeeded)
{
    struct info info = {0};
    if (outcome_element(request))
        info_add(step->arena, &info, slice_of(outcome_element(request)),
                 has_succeeded ? S("success") : S("fail"));
    if (!check_room(step, &standalone_leg, 1))
        send_service_message(step, (struct request_name){request, true}, requester, target, &info);
}

/* 11.1.7.2.2: a requester who is also the callee needs no report of success. */
void report_call_outcome(struct step *step, struct client_call *call)
{
    bool has_succeeded = call->stage == ESTABLISHED;
    if (call->requester.size && !(has_succeeded && slice_equal(call->requester, call->target)))
        report_outcome(step,
                       call_is_private(call->type) ? MCPTT_REQUEST_PRIVATE_CALL
                                                   : MCPTT_REQUEST_GROUP_CALL,
                       call->requester, call->target, has_succeeded);
    call->requester = NO_TEXT;
}
