#include "participating/originating/on_demand.h"

#include "agent/accept.h"
#include "agent/media.h"
#include "message/route.h"
#include "participating/originating/call_request.h"
#include "participating/originating/checks.h"
#include "participating/records/call.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "procedure/callees.h"
#include "procedure/identity.h"

void originate_call(struct step *step)
{
    const mcptt_message *invite = step->message;
    bool to_session = service_of(&step->config, MCPTT_ROLE_PARTICIPATING, step->context.sender,
                                 invite) == SERVICE_SESSION;
    struct call_request request = {.message = invite, .target = invite->requested_id};
    request.rejoins = to_session ? mapping_of(step, invite->target_id) : NULL;
    if (!request.target.size && known_group(step, invite->target_id))
        request.target = invite->target_id;
    if (call_is_private(info_call_type(step->info)))
        request.target = only_callee(step, invite);
    complete_request(step, &request);
    if (to_session && !request.rejoins) {
        enter(step, info_call_type(step->info) == MCPTT_CALL_ADHOC ? "17.3.4.1.1" : "10.1.1.3.5.1");
        refuse_call_request(step, &request, R_NO_SUCH_CALL);
        return;
    }
    if (refuse_call_request(step, &request, check_call_request(step, &request, invite->sdp)))
        return;
    struct call *call = call_for_request(step, &request);
    call_attach(step, call, leg_accept(step, call->identity), TO_CLIENT);
    media_reserve(step, step->leg, (mcptt_priority)call->priority);
    invite_controlling(step, call, &request, invite->sdp);
}
