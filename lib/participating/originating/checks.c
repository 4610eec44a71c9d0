#include "participating/originating/checks.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "base/uri.h"
#include "base/words.h"
#include "message/route.h"
#include "participating/records/call.h"
#include "participating/records/leg.h"
#include "participating/steps/checklist.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/release.h"
#include "participating/steps/served_user.h"
#include "procedure/ambient.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/callees.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/overload.h"
#include "procedure/release_reason.h"
#include "procedure/resource_priority.h"

/* Whether a new call would be counted beside `call`. A client has one place in a group's call, so
 * its new call replaces its old one, which may be left from before a restart. Without service
 * authorisation it is not known whether the two calls are of one client. */
static bool counts_against(const struct step *step, const struct call_request *request,
                           const struct call *call)
{
    bool is_replaced =
        step->client_id.size && call->group.size && slice_equal(call->group, request->target);
    return call_is_private(call->type) == call_is_private(request->type) && !call->is_listened_to &&
           !is_replaced;
}

/* The limits are the user's. A group call that several of their devices are in counts once. */
static bool is_at_limit(struct step *step, const struct call_request *request, uint32_t limit)
{
    uint32_t count = 0;
    slice groups = NO_TEXT;
    if (!limit)
        return false;
    EACH_RECORD (call, call, step->store, &served_call)
        if (counts_against(step, request, call))
            count += !call->group.size || words_add(step->arena, &groups, call->group);
    return count >= limit;
}

/* A host may leave these permissions to the controlling function, and give none of them here. */
static bool knows_emergency_rights(const struct step *step)
{
    return step->user.flags & MCPTT_USER_SEPARATE_RIGHTS ||
           step->user.allow & (MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_IMMINENT_PERIL_CALL |
                               MCPTT_ALLOW_EMERGENCY_ALERT);
}

/* 6.3.2.1.8.1. */
static bool is_authorised_priority_call(struct step *step, const struct call_request *request)
{
    mcptt_priority priority = info_priority(&request->message->info);
    const char *dedicated = priority == MCPTT_PRIORITY_EMERGENCY ? step->user.emergency_group
                                                                 : step->user.imminent_peril_group;
    if (!priority || !knows_emergency_rights(step))
        return priority != MCPTT_PRIORITY_NORMAL;
    return rights_in_call(step, request->type) & permission_for(priority) &&
           is_allowed_target(step, dedicated, step->user.private_emergency_recipient,
                             request->target, request->type);
}

/* 6.3.2.1.8.2. A host without the group document gives no group, or a group with no permission at
 * all. Step 2b is then left to the controlling function. */
static bool may_alert(struct step *step, const struct call_request *request)
{
    const mcptt_group *group = known_group(step, request->target);
    bool group_allows = step->user.alert_group || !group || !group->config.allow ||
                        group->config.allow & MCPTT_ALLOW_EMERGENCY_ALERT;
    return !knows_emergency_rights(step) ||
           (user_may(step, MCPTT_ALLOW_EMERGENCY_ALERT) && group_allows &&
            is_allowed_target(step, step->user.alert_group, NULL, request->target, request->type));
}

bool has_authorised_alert(struct step *step, const struct call_request *request)
{
    return !call_is_transient(request->type) && raises_alert(&request->message->info) &&
           may_alert(step, request);
}

static mcptt_priority claimed_priority(const struct step *step, const struct call_request *request)
{
    return higher_priority(priority_claimed_by(step, &request->message->sip),
                           requested_priority(step));
}

/* A call for help passes a limit on the number of calls. So does a call back in a private
 * emergency, whose Resource-Priority the focus judges. */
static enum reason check_call_limit(struct step *step, const struct call_request *request)
{
    bool is_private = call_is_private(request->type);
    if (is_private && claimed_priority(step, request) == MCPTT_PRIORITY_EMERGENCY &&
        !info_priority(&request->message->info))
        return R_NONE;
    if (!is_at_limit(step, request,
                     is_private ? step->user.max_private_calls : step->user.max_group_calls) ||
        is_authorised_priority_call(step, request))
        return R_NONE;
    return is_private ? R_PRIVATE_CALL_LIMIT : R_GROUP_CALL_LIMIT;
}

static enum reason check_media(const struct step *step, const struct sdp *offer)
{
    return unless(!check_offer(step, offer), R_BAD_MEDIA);
}

bool request_affiliates(struct step *step, const struct call_request *request)
{
    return !call_is_transient(request->type) &&
           (request->type == MCPTT_CALL_CHAT || is_authorised_priority_call(step, request)) &&
           lacks_affiliation(step, request->target);
}

static enum reason check_implicit_affiliation(struct step *step, const struct call_request *request)
{
    return request_affiliates(step, request)
               ? check_affiliation_limit(step, request->target,
                                         is_authorised_priority_call(step, request))
               : R_NONE;
}

static enum reason check_may_call_group(const struct step *step, mcptt_call_type type)
{
    return type == MCPTT_CALL_CHAT
               ? unless(user_may(step, MCPTT_ALLOW_CHAT_CALL), R_NO_CHAT)
               : unless(user_may(step, MCPTT_ALLOW_PREARRANGED_CALL), R_NO_PREARRANGED);
}

/* <associated-group-id> would lead to a non-controlling function (6.3.2.1.10), which is not built.
 */
static enum reason check_group_focus(struct step *step, const struct call_request *request)
{
    const struct info *info = &request->message->info;
    if (info_has(info, I_ASSOCIATED_GROUP))
        return R_TEMPORARY_GROUP;
    enum reason reason = check_readable(step, info, I_REQUEST_URI);
    slice focus = controlling_function(step, request->type, known_group(step, request->target));
    bool is_found = uri_is_valid(request->target) && (request->rejoins || focus.size);
    return reason ? reason : unless(is_found, R_NO_CONTROLLER);
}

/* 10.1.1.3.1.1 and 10.1.2.3.1.1. */
static enum reason check_group_invite(struct step *step, const struct call_request *request,
                                      const struct sdp *offer)
{
    const struct check checks[] = {
        {"3", check_may_call_group(step, request->type)},
        {"4", check_media(step, offer)},
        {"5", check_call_limit(step, request)},
        {"7", check_implicit_affiliation(step, request)},
        {"", check_group_focus(step, request)}, /* step 1 of the next list */
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* 10.1.1.3.1.2 and 10.1.2.3.2.1. In step 8b an emergency is not refused for its alert. The focus
 * denies the alert by INFO, as it does on demand. */
static enum reason check_group_refer(struct step *step, const struct call_request *request,
                                     const struct sdp *offer)
{
    const struct info *info = &request->message->info;
    bool is_chat = request->type == MCPTT_CALL_CHAT;
    bool is_emergency = info_is(info, I_EMERGENCY, true);
    bool is_authorised = !info_priority(info) || is_authorised_priority_call(step, request);
    bool has_alert_alone = !is_emergency && info_is(info, I_ALERT, true);
    const struct check checks[] = {
        {"4", check_may_call_group(step, request->type)},
        {is_chat ? "6" : "5", check_call_limit(step, request)},
        {"7", check_indicator_combination(step, info, false)},
        {"8a", unless(!is_emergency || is_authorised, R_NO_EMERGENCY)},
        {"8b", unless(!has_alert_alone || may_alert(step, request), R_NO_ALERT)},
        {"8c", unless(is_authorised, R_NO_IMMINENT_PERIL)},
        {"10", is_chat ? check_implicit_affiliation(step, request) : R_NONE},
        {is_chat ? "" : "10", check_group_focus(step, request)},
        {"12", check_implicit_affiliation(step, request)},
        {"", check_media(step, offer)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

const mcptt_message *holder_of_list(const struct step *step, const struct call_request *request)
{
    return request->message->list_entries.count ? request->message : step->message;
}

slice requested_callees(struct step *step, const struct call_request *request)
{
    const mcptt_message *holder = holder_of_list(step, request);
    bool is_inline = request->by_refer && !holder->list_entries.count;
    if (request->type != MCPTT_CALL_ADHOC && (is_to_alias(request) || is_inline))
        return uri_is_valid(request->target) ? request->target : NO_TEXT;
    return listed_callees(step, holder, NO_TEXT);
}

slice allowed_callees(struct step *step, const struct call_request *request)
{
    struct buffer allowed = buffer_new(step->arena, 256);
    EACH_WORD (user, requested_callees(step, request))
        if (list_allows(step, step->user.private_callees, user))
            put_between(&allowed, NO_TEXT, user, S(" "));
    return buffer_finish(&allowed);
}

static enum reason check_names_callee(struct step *step, const struct call_request *request)
{
    if (request->type != MCPTT_CALL_FIRST_TO_ANSWER || is_to_alias(request))
        return unless(uri_is_valid(request->target), R_NO_CALLEE);
    /* 11.1.1.3.1.2 step 6a refuses a single entry, but 11.1.1.2.2.1 step 9 has clients send it. */
    return unless(requested_callees(step, request).size, R_NO_CALLEE);
}

/* Whether the user may ask for `mode`, if a private call's header field does so. */
static bool may_ask_for(const struct step *step, const struct call_request *request, enum header id,
                        mcptt_answer_mode mode, enum mcptt_allow permission)
{
    return request->type != MCPTT_CALL_PRIVATE ||
           requested_mode(&request->message->sip, id) != mode || user_may(step, permission);
}

/* The checks that 11.1.1.3.1.1 and 11.1.1.3.1.2 share, in another order. */
struct private_checks {
    enum reason focus, private_call, automatic, manual, forced, first_to_answer, any_callee;
};

static struct private_checks private_checks_of(struct step *step,
                                               const struct call_request *request)
{
    bool is_private = request->type == MCPTT_CALL_PRIVATE;
    return (struct private_checks){
        .focus = unless(step->settings.private_controlling.size, R_NO_CONTROLLER),
        .private_call = unless(user_may(step, MCPTT_ALLOW_PRIVATE_CALL), R_NO_PRIVATE),
        .automatic = unless(may_ask_for(step, request, H_ANSWER_MODE, MCPTT_ANSWER_AUTO,
                                        MCPTT_ALLOW_AUTOMATIC_COMMENCEMENT),
                            R_NO_AUTOMATIC),
        .manual = unless(may_ask_for(step, request, H_ANSWER_MODE, MCPTT_ANSWER_MANUAL,
                                     MCPTT_ALLOW_MANUAL_COMMENCEMENT),
                         R_NO_MANUAL),
        .forced = unless(may_ask_for(step, request, H_PRIV_ANSWER_MODE, MCPTT_ANSWER_AUTO,
                                     MCPTT_ALLOW_FORCE_AUTO_ANSWER),
                         R_NO_FORCING),
        .first_to_answer = unless(is_private || user_may(step, MCPTT_ALLOW_FIRST_TO_ANSWER_CALL),
                                  R_NO_FIRST_TO_ANSWER),
        .any_callee = unless(is_private || allowed_callees(step, request).size, R_NO_CALLEE_LISTED),
    };
}

/* A REFER's entry may name one user, and hold a list that names the user who is called. */
static enum reason check_callee_listed(struct step *step, const struct call_request *request)
{
    const char *const *listed = step->user.private_callees;
    slice entry = request->by_refer ? step->message->referred_uri : request->target;
    return unless(
        request->type == MCPTT_CALL_FIRST_TO_ANSWER ||
            (list_allows(step, listed, entry) && list_allows(step, listed, request->target)),
        R_CALLEE_NOT_LISTED);
}

/* 11.1.1.3.1.1. */
static enum reason check_private_invite(struct step *step, const struct call_request *request,
                                        const struct sdp *offer)
{
    struct private_checks shared = private_checks_of(step, request);
    const struct check checks[] = {
        {"7", shared.focus},
        {"8-9", check_names_callee(step, request)},
        {"10", shared.private_call},
        {"11a", shared.automatic},
        {"11b", shared.manual},
        {"11e", is_to_alias(request) ? R_NONE : check_callee_listed(step, request)},
        {"11A", shared.first_to_answer},
        {"12", shared.any_callee},
        {"14", check_media(step, offer)},
        {"18b", shared.forced},
        {"", check_call_limit(step, request)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* 11.1.1.3.1.2. Step 10f holds for an alias too, but does not refuse an emergency that would pass
 * by INVITE. */
static enum reason check_private_refer(struct step *step, const struct call_request *request,
                                       const struct sdp *offer)
{
    struct private_checks shared = private_checks_of(step, request);
    bool is_exempt = is_to_alias(request) && is_authorised_priority_call(step, request);
    const struct check checks[] = {
        {"4-6", check_names_callee(step, request)},
        {"8", shared.focus},
        {"9", shared.private_call},
        {"10a", shared.automatic},
        {"10b", shared.manual},
        {"10c", shared.forced},
        {"10f", is_exempt ? R_NONE : check_callee_listed(step, request)},
        {"10A", shared.first_to_answer},
        {"11", shared.any_callee},
        {"", check_media(step, offer)},
        {"", check_call_limit(step, request)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* A request that names no known type is handled as remote listening, so it needs that right. */
static enum reason check_listening_right(const struct step *step,
                                         const struct call_request *request)
{
    return check_may_listen(step,
                            caller_listens(&request->message->info) ? REMOTE_INIT : LOCAL_INIT);
}

/* 11.1.6.3.1.1. */
static enum reason check_ambient_invite(struct step *step, const struct call_request *request,
                                        const struct sdp *offer)
{
    struct private_checks shared = private_checks_of(step, request);
    const struct check checks[] = {
        {"4", check_listening_right(step, request)},
        {"5", shared.focus},
        {"6", unless(uri_is_valid(request->target) && !is_to_alias(request), R_NO_CALLEE)},
        {"7", shared.private_call},
        {"8", check_callee_listed(step, request)},
        {"9", check_media(step, offer)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* 11.1.6.3.1.4. */
static enum reason check_ambient_refer(struct step *step, const struct call_request *request,
                                       const struct sdp *offer)
{
    struct private_checks shared = private_checks_of(step, request);
    const struct check checks[] = {
        {"4-6", unless(uri_is_valid(request->target) && !is_to_alias(request), R_NO_CALLEE)},
        {"7", check_listening_right(step, request)},
        {"9", shared.focus},
        {"10", shared.private_call},
        {"11", check_callee_listed(step, request)},
        {"", check_media(step, offer)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* To come back to a call, it is enough that the user may take part (17.4.4.1.1). A request with a
 * list or criteria starts a new call, whatever group it names. */
static enum reason check_may_call_adhoc(struct step *step, const struct call_request *request)
{
    bool names_users = holder_of_list(step, request)->list_entries.count ||
                       info_has(&request->message->info, I_CRITERIA);
    bool joins = request->rejoins || (!names_users && key_of_adhoc_group(request->target).size);
    return unless(user_may(step, MCPTT_ALLOW_ADHOC_CALL) ||
                      (joins && user_may(step, MCPTT_ALLOW_ADHOC_PARTICIPATION)),
                  R_NO_ADHOC);
}

/* 17.3.2.1.1 and 17.3.2.2.1. There is no local policy for their step 4. */
static enum reason check_adhoc_call(struct step *step, const struct call_request *request,
                                    const struct sdp *offer)
{
    bool by_refer = request->by_refer;
    const struct check checks[] = {
        {by_refer ? "" : "5", check_media(step, offer)},
        {by_refer ? "5" : "6", check_call_limit(step, request)},
        {by_refer ? "7" : "8",
         unless(request->rejoins || step->settings.controlling.size, R_NO_CONTROLLER)},
        {by_refer ? "8" : "9", check_may_call_adhoc(step, request)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

/* Step 4 of 11.1.1.3.1.2 and 11.1.6.3.1.4: whether Refer-To names a body other than the list. A
 * list without a Content-ID is taken to be the one meant. */
static bool refers_to_other_body(struct step *step)
{
    slice uri = address_split(header_value(step->sip, H_REFER_TO)).uri;
    const struct part *list = view_part(step->sip, BODY_RESOURCE_LISTS);
    if (!slice_same(uri_split(uri).scheme, S("cid")) || !list || !list->mime.content_id.size)
        return false;
    slice named = slice_skip(uri, S("cid:").size);
    named = uri_unescape(step->arena, slice_cut(&named, '?'));
    slice id = slice_trim(list->mime.content_id);
    return !slice_same(id, named) && !slice_same(id, join(step->arena, S("<"), named, S(">")));
}

static enum reason check_by_type(struct step *step, const struct call_request *request,
                                 const struct sdp *offer)
{
    bool by_refer = request->by_refer;
    if (request->type == MCPTT_CALL_ADHOC)
        return check_adhoc_call(step, request, offer);
    /* Steps 4 and 5 of 11.1.1.3.1.2 and 11.1.6.3.1.4: the REFER must name one target, except in a
     * first-to-answer call. */
    if (by_refer && (!step->message->referred || (step->message->list_entries.count > 1 &&
                                                  request->type != MCPTT_CALL_FIRST_TO_ANSWER)))
        return R_NO_CALLEE;
    bool calls_for_help = claimed_priority(step, request) || info_priority(&request->message->info);
    if (by_refer && call_is_private(request->type) && !calls_for_help && refers_to_other_body(step))
        return R_NO_CALLEE;
    switch (request->type) {
    case MCPTT_CALL_NONE: /* step 6a of the same clauses */
        return by_refer && step->message->list_entries.count ? R_NO_CALLEE : R_NO_CONTROLLER;
    case MCPTT_CALL_PRIVATE:
    case MCPTT_CALL_FIRST_TO_ANSWER:
        return (by_refer ? check_private_refer : check_private_invite)(step, request, offer);
    case MCPTT_CALL_AMBIENT_LISTENING:
        return (by_refer ? check_ambient_refer : check_ambient_invite)(step, request, offer);
    default:
        return (by_refer ? check_group_refer : check_group_invite)(step, request, offer);
    }
}

/* The steps that all the originating clauses begin with. */
static enum reason check_caller(struct step *step, const struct call_request *request)
{
    const struct info *info = &request->message->info;
    mcptt_priority priority = higher_priority(
        claimed_priority(step, request),
        request->rejoins ? (mcptt_priority)request->rejoins->priority : MCPTT_PRIORITY_NORMAL);
    bool is_private_invite = !request->by_refer && call_is_private(request->type) &&
                             request->type != MCPTT_CALL_AMBIENT_LISTENING;
    bool is_group_invite = !request->by_refer && !call_is_transient(request->type);
    const struct check checks[] = {
        {is_private_invite ? "2" : "1", check_load(step, info, priority)},
        {is_group_invite     ? "2a"
         : is_private_invite ? "4"
                             : "3",
         check_served_user(step)},
        {"", check_call_type(step, info)},
        {"", check_not_diverted(request->message)},
    };
    return first_refusal(step, checks, COUNT_OF(checks));
}

enum reason check_call_request(struct step *step, const struct call_request *request,
                               const struct sdp *offer)
{
    enum reason reason = check_caller(step, request);
    if (reason || (reason = check_by_type(step, request, offer)))
        return reason;
    end_listening(step, CALL_BY_LISTENED_TO); /* this call may need the ports of that one */
    return check_room_for_calls(step, request->by_refer ? 1 : 2);
}
