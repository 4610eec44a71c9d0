#include "client/follow_up.h"

#include "client/message.h"
#include "client/outgoing_call.h"
#include "client/records/call.h"
#include "client/records/leg.h"
#include "client/steps/deferral.h"
#include "client/steps/follow_up.h"
#include "client/steps/variant.h"
#include "procedure/identity.h"

static void call_again(struct step *step, const struct follow_up *lost)
{
    struct client_call *call = call_with(step->store, lost->target);
    if (call) {
        request_in_call(step, call, lost->request);
        return;
    }
    call = client_call_new(step, lost->type, lost->target);
    call->flags = MCPTT_WITH_OWN_DIALOG | (lost->request.with_floor ? MCPTT_WITH_FLOOR_REQUEST : 0);
    call->key = lost->key;
    call->choices = lost->choices;
    start_call(step, call, lost->request);
}

static void follow_up(struct step *step, struct follow_up *lost)
{
    struct priority_request *request = &lost->request;
    if (!step->user_id.size ||
        !variant_of(step)->server(step, lost->type, known_group(step, lost->target)).size)
        return;
    if (is_cancellation(request->kind)) {
        request->kind = lost->alert_alone ? ASK_NOTHING : request->kind;
        send_cancellation(step, lost->target, *request, lost->choices.alias);
    } else if (lost->alert_alone) {
        send_alert(step, lost->target, request->location, lost->choices);
    } else {
        call_again(step, lost);
    }
}

/* The list can grow meanwhile: a call that cannot be placed adds a follow-up for its alert. */
void run_follow_ups(struct step *step)
{
    for (size_t i = 0; i < step->follow_ups.count; i++)
        follow_up(step, step->follow_ups.items[i]);
}
