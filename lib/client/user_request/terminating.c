#include "client/user_request/terminating.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "client/outgoing_call.h"
#include "client/records/call_back.h"
#include "client/records/leg.h"
#include "client/records/sign_on.h"
#include "client/steps/authorisation.h"
#include "client/steps/release.h"
#include "client/steps/service_message.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/user_request.h"

enum {
    MAX_REMOTE_REQUESTS = 16
};

/* A request. It is a record only while it waits for the client's affiliation to its group. */
struct remote_request {
    struct record record;
    uint32_t request; /* mcptt_user_request */
    uint32_t type;    /* mcptt_call_type */
    slice requester;
    slice target;
    bool without_notice;
    uint32_t timer;
};

#define F(member, limit) FIELD_OF(struct remote_request, member, limit)
static const struct record_field fields[] = {F(request, MCPTT_REQUEST_GROUP_SELECTION + 1),
                                             F(type, MCPTT_CALL_PRIVATE + 1),
                                             F(requester, 0),
                                             F(target, 0),
                                             F(without_notice, 0),
                                             F(timer, 0)};
static const struct record_type remote_request_type =
    RECORD_TYPE(KIND_RELAY, struct remote_request, fields);

static void report(struct step *step, const struct remote_request *remote, bool has_succeeded)
{
    if (remote->request == MCPTT_REQUEST_GROUP_SELECTION && !has_succeeded) /* 10.1.4.2.2 step 4 */
        indicate(step, MCPTT_INDICATE_REQUEST_FAILED, remote->target, remote->requester)->request =
            MCPTT_REQUEST_GROUP_SELECTION;
    report_outcome(step, (mcptt_user_request)remote->request, remote->requester, remote->target,
                   has_succeeded);
}

static mcptt_indication *show_request(struct step *step, const struct remote_request *remote)
{
    bool of_group = is_about_group((mcptt_user_request)remote->request);
    mcptt_indication *shown = indicate(step, MCPTT_INDICATE_USER_REQUEST,
                                       of_group ? remote->target : NO_TEXT, remote->requester);
    shown->request = (mcptt_user_request)remote->request;
    shown->target = of_group ? NULL : keep(step, remote->target);
    return shown;
}

/* 11.1.1.2.1.1 steps 14b2 and 14b3. A mode that the user may not ask for is left out, since the
 * participating function would refuse the call. */
static uint32_t requested_commencement(const struct step *step)
{
    slice mode = extension_of(step->message, "ric-commencement-mode");
    if (slice_equal(mode, S("force-auto-mode")) && user_may(step, MCPTT_ALLOW_FORCE_AUTO_ANSWER))
        return MCPTT_WITH_FORCED_ANSWER;
    if (slice_equal(mode, S("auto-mode")) && user_may(step, MCPTT_ALLOW_AUTOMATIC_COMMENCEMENT))
        return MCPTT_WITH_AUTO_ANSWER;
    if (slice_equal(mode, S("manual-mode")) && user_may(step, MCPTT_ALLOW_MANUAL_COMMENCEMENT))
        return MCPTT_WITH_MANUAL_ANSWER;
    return 0;
}

/* A call that the user is in already will do, and so will one that they are placing. */
static void make_call(struct step *step, const struct remote_request *remote, bool has_affiliated)
{
    struct client_call *call = call_with(step->store, remote->target);
    mcptt_call_type type = (mcptt_call_type)remote->type;
    if (call && (call->stage != CALLING || call->requester.size)) {
        report(step, remote, call->stage == ESTABLISHED);
        return;
    }
    if (call) {
        call->requester = remote->requester;
        return;
    }
    call = client_call_new(step, type, remote->target);
    call->flags = MCPTT_WITH_OWN_DIALOG | (remote->without_notice ? MCPTT_WITH_NO_NOTICE : 0);
    if (call_is_private(type))
        call->flags |= requested_commencement(step);
    call->requester = remote->requester;
    call->has_affiliated = has_affiliated;
    start_call(
        step, call,
        (struct priority_request){kind_for_new_call(step, type, remote->target, ASK_NOTHING)});
}

static void carry_out(struct step *step, const struct remote_request *remote, bool has_affiliated)
{
    if (remote->request != MCPTT_REQUEST_GROUP_SELECTION) {
        make_call(step, remote, has_affiliated);
        return;
    }
    show_request(step, remote);
    report(step, remote, true);
}

/* As the user would, by 9.2.1.2. */
static void affiliate_first(struct step *step, struct remote_request remote)
{
    if (!is_client_id(slice_of(step->user.client_id)) || remote.target.size > MAX_PIDF_VALUE ||
        step->store->count[KIND_RELAY] >= MAX_REMOTE_REQUESTS) {
        report(step, &remote, false);
        return;
    }
    struct remote_request *waiting = record_new(step->store, &remote_request_type);
    remote.record = waiting->record;
    *waiting = remote;
    timer_start(step, &waiting->timer, TIMER_CONFIRMATION, waiting, TRANSACTION_MS);
    mcptt_event event = step->event;
    step->event = (mcptt_event){.type = MCPTT_EVENT_COMMAND,
                                .command = MCPTT_COMMAND_AFFILIATE,
                                .target = keep(step, remote.target)};
    variant_of(step)->sign_on_command(step);
    step->event = event;
}

static void end_remote_request(struct step *step, struct remote_request *remote, bool is_affiliated)
{
    timer_stop(step, &remote->timer);
    record_drop(step->store, remote);
    if (is_affiliated)
        carry_out(step, remote, true);
    else
        report(step, remote, false);
}

void review_remote_requests(struct step *step)
{
    mcptt_decision concluded = *step->decision;
    EACH_RECORD (remote_request, remote, step->store, &remote_request_type) {
        const struct listed *listed = own_listed(step->store, remote->target);
        if (!listed || (!listed->wish && listed->status != MCPTT_AFFILIATION_PENDING))
            end_remote_request(step, remote, listed && listed->status == MCPTT_AFFILIATION_ACTIVE);
    }
    restore_conclusion(step, &concluded);
}

bool on_remote_request_timer(struct step *step, const struct timer *timer)
{
    struct remote_request *remote = record_get(step->store, &remote_request_type, timer->owner);
    if (!remote)
        return false;
    remote->timer = 0;
    end_remote_request(step, remote, false);
    enter(step, "9.2.1.2");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_EXPIRED);
    return true;
}

void give_remote_requests_up(struct step *step)
{
    EACH_RECORD (remote_request, remote, step->store, &remote_request_type)
        end_remote_request(step, remote, false);
}

bool affiliate_for_call(struct step *step, struct client_call *call)
{
    if (!call->requester.size || call->has_affiliated || call_is_transient(call->type) ||
        step->sip->status != 403 || !view_has_warning(step->sip, reasons[R_NOT_AFFILIATED].warning))
        return false;
    struct remote_request remote = {.request = MCPTT_REQUEST_GROUP_CALL,
                                    call->type,
                                    call->requester,
                                    call->target,
                                    call->flags & MCPTT_WITH_NO_NOTICE};
    call->requester = NO_TEXT;
    call_end(step, call);
    affiliate_first(step, remote);
    enter_user_request_clause(step, MCPTT_REQUEST_GROUP_CALL, RECIPIENT);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RETRIED);
    return true;
}

static mcptt_urgency urgency_in(const mcptt_message *message)
{
    for (mcptt_urgency urgency = MCPTT_URGENCY_LOW; urgency <= MCPTT_URGENCY_HIGH; urgency++)
        if (slice_same(extension_of(message, "urgency-ind"), slice_of(mcptt_urgency_name(urgency))))
            return urgency;
    return MCPTT_URGENCY_NORMAL;
}

static void take_call_back(struct step *step, const struct remote_request *remote)
{
    bool asks = remote->request == MCPTT_REQUEST_CALL_BACK;
    struct call_back *entry = asks ? call_back_entry(step, remote->requester)
                                   : call_back_find(step->store, remote->requester);
    if (refuse(step, entry || !asks ? R_NONE : R_CLIENT_BUSY))
        return;
    mcptt_urgency urgency = asks ? urgency_in(step->message) : MCPTT_URGENCY_NONE;
    if (entry)
        entry->owed = urgency;
    call_back_tidy(step, entry);
    reply_plainly(step, 200);
    mcptt_indication *shown = show_request(step, remote);
    shown->urgency = urgency;
    shown->text = keep(step, extension_of(step->message, "time-of-request"));
    report(step, remote, true);
    conclude(step, MCPTT_VERDICT_ALERT, R_USER_REQUEST);
}

static struct remote_request read_remote_request(struct step *step, mcptt_user_request request)
{
    const mcptt_message *message = step->message;
    struct remote_request remote = {.request = request,
                                    MCPTT_CALL_PRIVATE,
                                    message->calling_user_id,
                                    .without_notice =
                                        extension_is(message, "notify-remote-user", false)};
    if (request == MCPTT_REQUEST_PRIVATE_CALL)
        remote.target =
            slice_or(identity_of(step, info_text(step->info, I_CALLED_PARTY)), remote.requester);
    if (!is_about_group(request))
        return remote;
    remote.target = message->calling_group_id;
    const mcptt_group *group = known_group(step, remote.target);
    remote.type = (group ? group->config.type : info_call_type(step->info)) == MCPTT_CALL_CHAT
                      ? MCPTT_CALL_CHAT
                      : MCPTT_CALL_PREARRANGED;
    return remote;
}

void take_user_request(struct step *step, mcptt_user_request request)
{
    struct remote_request remote = read_remote_request(step, request);
    enter_user_request_clause(step, request, RECIPIENT);
    set_subject(step, slice_or(remote.target, remote.requester));
    require(step, step->user_id.size, "context.user is required");
    if (is_about_call_back(request)) {
        take_call_back(step, &remote);
        return;
    }
    if (refuse(step, uri_is_valid(remote.target) ? R_NONE
                     : is_about_group(request)   ? R_NO_GROUP
                                                 : R_NO_CALLEE))
        return;
    reply_plainly(step, 200);
    if (request != MCPTT_REQUEST_GROUP_SELECTION && !remote.without_notice)
        show_request(step, &remote);
    if (check_group_usable(step, remote.target) || slice_equal(remote.target, step->user_id) ||
        !shown_target(remote.target).size)
        report(step, &remote, false);
    else if (is_about_group(request) && extension_is(step->message, "affiliation-required", true))
        affiliate_first(step, remote);
    else
        carry_out(step, &remote, false);
    enter_user_request_clause(step, request, RECIPIENT);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_USER_REQUEST);
}
