/* The non-controlling function, for conference events alone (10.1.3.5). The host sets up the call,
 * and declares the link and the participants. */
#include "agent/dispatch.h"
#include "agent/refusal.h"
#include "controlling/conference/link.h"
#include "controlling/conference/subscription.h"
#include "controlling/records/call.h"
#include "controlling/records/leg.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/release.h"
#include "controlling/steps/roster.h"
#include "procedure/identity.h"
#include "procedure/roster.h"

static void on_request(struct step *step)
{
    enter(step, "6.3.1.1");
    if (step->sip->method == M_SUBSCRIBE)
        on_subscribe(step);
    else
        refuse(step, R_UNSUPPORTED_CALL);
}

static void on_participant_event(struct step *step, struct focus *call, bool joined)
{
    slice user = identity_of(step, slice_of(step->event.user));
    require(step, user.size, "event.user is required");
    enter(step, "10.1.3.5.2");
    if (!call || joined == (roster_find(step, 0, user) != NULL))
        return;
    roster_set(step, 0, &(mcptt_roster_entry){keep(step, user), "", "", !joined}, NULL);
    if (joined) {
        call->joined++;
        publish_joined(step, user);
    } else {
        call->joined--;
        publish_left(step, user);
    }
    enter(step, "10.1.3.5.2");
    conclude(step, step->actions.count ? MCPTT_VERDICT_ORIGINATE : MCPTT_VERDICT_ACCEPT,
             joined ? R_JOINED : R_LEFT);
}

static bool on_event(struct step *step)
{
    mcptt_event_type type = step->event.type;
    if (type < MCPTT_EVENT_LINKED || type > MCPTT_EVENT_LEFT)
        return false;
    require(step, step->group, "context.group is required");
    struct focus *call = current_call(step);
    if (!call && (type == MCPTT_EVENT_LINKED || type == MCPTT_EVENT_JOINED))
        call = focus_new(step, step->group->config.type, NO_TEXT);
    if (type == MCPTT_EVENT_LINKED && step->event.flags & MCPTT_WITH_BROADCAST)
        call->broadcast = true;
    if (type == MCPTT_EVENT_JOINED || type == MCPTT_EVENT_LEFT)
        on_participant_event(step, call, type == MCPTT_EVENT_JOINED);
    else
        on_link_event(step, call);
    if (call && !call->joined && !step->store->count[KIND_LINK])
        release_call(step, call);
    return true;
}

static const struct role non_controlling = {
    .role = MCPTT_ROLE_NON_CONTROLLING,
    .leg_part = &focus_leg_part,
    .events = STATIC_S("conference"),
    .request = on_request,
    .dialog_request = on_subscription_request,
    .response = on_link_response,
    .ended = on_subscription_ended,
    .timer = on_subscription_due,
    .event = on_event,
    .priority = participant_priority,
    .describe = describe_participant,
};

mcptt_result mcptt_non_controlling_decide(const mcptt_session *session,
                                          const mcptt_context *context, const mcptt_event *event,
                                          mcptt_decision **decision, mcptt_error *error)
{
    return agent_decide(&non_controlling, session, context, event, decision, error);
}
