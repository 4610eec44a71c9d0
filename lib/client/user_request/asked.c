#include "client/user_request/asked.h"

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
    MAX_ERRANDS = 16
};

/* A request. It is a record only while it waits for the client's affiliation to its group. */
struct errand {
    struct record record;
    uint32_t request; /* mcptt_user_request */
    uint32_t type;    /* mcptt_call_type */
    slice requester;
    slice target;
    bool without_notice;
    uint32_t timer;
};

#define F(member, limit) FIELD_OF(struct errand, member, limit)
static const struct record_field fields[] = {F(request, MCPTT_REQUEST_GROUP_SELECTION + 1),
                                             F(type, MCPTT_CALL_PRIVATE + 1),
                                             F(requester, 0),
                                             F(target, 0),
                                             F(without_notice, 0),
                                             F(timer, 0)};
static const struct record_type errand_type = RECORD_TYPE(KIND_RELAY, struct errand, fields);

static void report(struct step *step, const struct errand *errand, bool has_succeeded)
{
    report_outcome(step, (mcptt_user_request)errand->request, errand->requester, errand->target,
                   has_succeeded);
}

static mcptt_indication *show_request(struct step *step, const struct errand *errand)
{
    bool of_group = is_about_group((mcptt_user_request)errand->request);
    mcptt_indication *shown = indicate(step, MCPTT_INDICATE_USER_REQUEST,
                                       of_group ? errand->target : NO_TEXT, errand->requester);
    shown->request = (mcptt_user_request)errand->request;
    shown->target = of_group ? NULL : keep(step, errand->target);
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
static void make_call(struct step *step, const struct errand *errand, bool has_affiliated)
{
    struct client_call *call = call_with(step->store, errand->target);
    mcptt_call_type type = (mcptt_call_type)errand->type;
    if (call && (call->stage != CALLING || call->requester.size)) {
        report(step, errand, call->stage == ESTABLISHED);
        return;
    }
    if (call) {
        call->requester = errand->requester;
        return;
    }
    call = client_call_new(step, type, errand->target);
    call->flags = MCPTT_WITH_OWN_DIALOG | (errand->without_notice ? MCPTT_WITH_NO_NOTICE : 0);
    if (call_is_private(type))
        call->flags |= requested_commencement(step);
    call->requester = errand->requester;
    call->has_affiliated = has_affiliated;
    start_call(
        step, call,
        (struct priority_request){kind_for_new_call(step, type, errand->target, ASK_NOTHING)});
}

static void carry_out(struct step *step, const struct errand *errand, bool has_affiliated)
{
    if (errand->request != MCPTT_REQUEST_GROUP_SELECTION) {
        make_call(step, errand, has_affiliated);
        return;
    }
    show_request(step, errand);
    report(step, errand, true);
}

/* As the user would, by 9.2.1.2. */
static void affiliate_first(struct step *step, struct errand errand)
{
    if (!is_client_id(slice_of(step->user.client_id)) || errand.target.size > MAX_PIDF_VALUE ||
        step->store->count[KIND_RELAY] >= MAX_ERRANDS) {
        report(step, &errand, false);
        return;
    }
    struct errand *waiting = record_new(step->store, &errand_type);
    errand.record = waiting->record;
    *waiting = errand;
    timer_start(step, &waiting->timer, TIMER_CONFIRMATION, waiting, TRANSACTION_MS);
    mcptt_event event = step->event;
    step->event = (mcptt_event){.type = MCPTT_EVENT_COMMAND,
                                .command = MCPTT_COMMAND_AFFILIATE,
                                .target = keep(step, errand.target)};
    variant_of(step)->sign_on_command(step);
    step->event = event;
}

static void end_errand(struct step *step, struct errand *errand, bool is_affiliated)
{
    timer_stop(step, &errand->timer);
    record_drop(step->store, errand);
    if (is_affiliated)
        carry_out(step, errand, true);
    else
        report(step, errand, false);
}

void review_errands(struct step *step)
{
    mcptt_decision concluded = *step->decision;
    EACH_RECORD (errand, errand, step->store, &errand_type) {
        const struct listed *listed = own_listed(step->store, errand->target);
        if (!listed || (!listed->wish && listed->status != MCPTT_AFFILIATION_PENDING))
            end_errand(step, errand, listed && listed->status == MCPTT_AFFILIATION_ACTIVE);
    }
    restore_conclusion(step, &concluded);
}

bool on_errand_timer(struct step *step, const struct timer *timer)
{
    struct errand *errand = record_get(step->store, &errand_type, timer->owner);
    if (!errand)
        return false;
    errand->timer = 0;
    end_errand(step, errand, false);
    enter(step, "9.2.1.2");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_EXPIRED);
    return true;
}

void give_errands_up(struct step *step)
{
    EACH_RECORD (errand, errand, step->store, &errand_type)
        end_errand(step, errand, false);
}

bool affiliate_for_call(struct step *step, struct client_call *call)
{
    if (!call->requester.size || call->has_affiliated || call_is_transient(call->type) ||
        step->sip->status != 403 || !view_has_warning(step->sip, reasons[R_NOT_AFFILIATED].warning))
        return false;
    struct errand errand = {.request = MCPTT_REQUEST_GROUP_CALL,
                            call->type,
                            call->requester,
                            call->target,
                            call->flags & MCPTT_WITH_NO_NOTICE};
    call->requester = NO_TEXT;
    call_end(step, call);
    affiliate_first(step, errand);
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

static void take_call_back(struct step *step, const struct errand *errand)
{
    bool asks = errand->request == MCPTT_REQUEST_CALL_BACK;
    struct call_back *entry = asks ? call_back_entry(step, errand->requester)
                                   : call_back_find(step->store, errand->requester);
    if (refuse(step, entry || !asks ? R_NONE : R_CLIENT_BUSY))
        return;
    mcptt_urgency urgency = asks ? urgency_in(step->message) : MCPTT_URGENCY_NONE;
    if (entry)
        entry->owed = urgency;
    call_back_tidy(step, entry);
    reply_plainly(step, 200);
    mcptt_indication *shown = show_request(step, errand);
    shown->urgency = urgency;
    shown->text = keep(step, extension_of(step->message, "time-of-request"));
    report(step, errand, true);
    conclude(step, MCPTT_VERDICT_ALERT, R_USER_REQUEST);
}

static struct errand read_errand(struct step *step, mcptt_user_request request)
{
    const mcptt_message *message = step->message;
    struct errand errand = {.request = request,
                            MCPTT_CALL_PRIVATE,
                            message->calling_user_id,
                            .without_notice = extension_is(message, "notify-remote-user", false)};
    if (request == MCPTT_REQUEST_PRIVATE_CALL)
        errand.target =
            slice_or(identity_of(step, info_text(step->info, I_CALLED_PARTY)), errand.requester);
    if (!is_about_group(request))
        return errand;
    errand.target = message->calling_group_id;
    const mcptt_group *group = known_group(step, errand.target);
    errand.type = (group ? group->config.type : info_call_type(step->info)) == MCPTT_CALL_CHAT
                      ? MCPTT_CALL_CHAT
                      : MCPTT_CALL_PREARRANGED;
    return errand;
}

void take_user_request(struct step *step, mcptt_user_request request)
{
    struct errand errand = read_errand(step, request);
    enter_user_request_clause(step, request, RECIPIENT);
    set_subject(step, slice_or(errand.target, errand.requester));
    require(step, step->user_id.size, "context.user is required");
    if (is_about_call_back(request)) {
        take_call_back(step, &errand);
        return;
    }
    if (refuse(step, uri_is_valid(errand.target) ? R_NONE
                     : is_about_group(request)   ? R_NO_GROUP
                                                 : R_NO_CALLEE))
        return;
    reply_plainly(step, 200);
    if (request != MCPTT_REQUEST_GROUP_SELECTION && !errand.without_notice)
        show_request(step, &errand);
    if (check_group_usable(step, errand.target) || slice_equal(errand.target, step->user_id) ||
        !shown_target(errand.target).size)
        report(step, &errand, false);
    else if (is_about_group(request) && extension_is(step->message, "affiliation-required", true))
        affiliate_first(step, errand);
    else
        carry_out(step, &errand, false);
    enter_user_request_clause(step, request, RECIPIENT);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_USER_REQUEST);
}
