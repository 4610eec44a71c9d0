#include "participating/originating/checks.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "base/uri.h"
#include "base/words.h"
#include "message/route.h"
#include "participating/records/call.h"
#include "participating/records/leg.h"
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

static bool is_of_device(struct step *step, const struct call *call)
{
    return slice_same(served(focus_leg(step, call))->device, step->client_id);
}

static uint32_t count_calls(struct step *step, bool private_ones, slice but_for)
{
    uint32_t count = 0;
    EACH_RECORD (call, call, step->store, &served_call)
        count += is_of_device(step, call) && !call->is_listened_to &&
                 call_is_private(call->type) == private_ones &&
                 (!but_for.size || !slice_equal(call->group, but_for));
    return count;
}

/* A call for help takes the place of the user's call with the same group. */
static bool is_at_limit(struct step *step, const struct call_request *request, uint32_t limit)
{
    slice replaced = info_priority(&request->message->info) ? request->target : NO_TEXT;
    return limit && count_calls(step, call_is_private(request->type), replaced) >= limit;
}

static bool is_authorised_priority_call(const struct step *step, const struct call_request *request)
{
    mcptt_priority priority = info_priority(&request->message->info);
    return priority && rights_in_call(step, request->type) & permission_for(priority);
}

bool has_group_alert(const struct call_request *request)
{
    return !call_is_transient(request->type) && raises_alert(&request->message->info);
}

/* A call for help passes a limit on the number of calls, unless its alert can go in its place. */
static bool passes_limits(const struct step *step, const struct call_request *request)
{
    return is_authorised_priority_call(step, request) &&
           !(has_group_alert(request) && user_may(step, MCPTT_ALLOW_EMERGENCY_ALERT));
}

bool request_affiliates(struct step *step, const struct call_request *request)
{
    return !call_is_transient(request->type) &&
           (request->type == MCPTT_CALL_CHAT || is_authorised_priority_call(step, request)) &&
           lacks_affiliation(step, request->target);
}

static enum reason check_group_call(struct step *step, const struct call_request *request,
                                    const struct sdp *offer)
{
    bool chat = request->type == MCPTT_CALL_CHAT;
    if (!user_may(step, chat ? MCPTT_ALLOW_CHAT_CALL : MCPTT_ALLOW_PREARRANGED_CALL))
        return chat ? R_NO_CHAT : R_NO_PREARRANGED;
    if (check_offer(step, offer))
        return R_BAD_MEDIA;
    if (is_at_limit(step, request, step->user.max_group_calls) && !passes_limits(step, request))
        return R_GROUP_CALL_LIMIT;
    if (request_affiliates(step, request) &&
        check_affiliation_limit(step, request->target, is_authorised_priority_call(step, request)))
        return R_AFFILIATION_LIMIT;
    enum reason reason = check_readable(step, &request->message->info, I_REQUEST_URI);
    bool found =
        uri_is_valid(request->target) &&
        (request->rejoins ||
         controlling_function(step, request->type, known_group(step, request->target)).size);
    return reason || found ? reason : R_NO_CONTROLLER;
}

static enum reason check_private_limit(struct step *step, const struct call_request *request)
{
    return is_at_limit(step, request, step->user.max_private_calls) && !passes_limits(step, request)
               ? R_PRIVATE_CALL_LIMIT
               : R_NONE;
}

static enum reason check_private_call(struct step *step, const struct call_request *request,
                                      const struct sdp *offer)
{
    mcptt_answer_mode mode = requested_mode(&request->message->sip, H_ANSWER_MODE);
    bool forced = requested_mode(&request->message->sip, H_PRIV_ANSWER_MODE) == MCPTT_ANSWER_AUTO;
    if (!step->settings.private_controlling.size)
        return R_NO_CONTROLLER;
    if (!uri_is_valid(request->target))
        return R_NO_CALLEE;
    if (!user_may(step, MCPTT_ALLOW_PRIVATE_CALL))
        return R_NO_PRIVATE;
    if (mode == MCPTT_ANSWER_AUTO && !user_may(step, MCPTT_ALLOW_AUTOMATIC_COMMENCEMENT))
        return R_NO_AUTOMATIC;
    if (mode == MCPTT_ANSWER_MANUAL && !user_may(step, MCPTT_ALLOW_MANUAL_COMMENCEMENT))
        return R_NO_MANUAL;
    if (!info_is(&request->message->info, I_CALL_TO_ALIAS, true) &&
        !list_allows(step, step->user.private_callees, request->target))
        return R_CALLEE_NOT_LISTED;
    if (check_offer(step, offer))
        return R_BAD_MEDIA;
    if (forced && !user_may(step, MCPTT_ALLOW_FORCE_AUTO_ANSWER))
        return R_NO_FORCING;
    return check_private_limit(step, request);
}

slice allowed_callees(struct step *step, const struct call_request *request)
{
    struct buffer allowed = buffer_new(step->arena, 256);
    if (info_is(&request->message->info, I_CALL_TO_ALIAS,
                true)) /* whose holders only the focus knows */
        return list_allows(step, step->user.private_callees, request->target) ? request->target
                                                                              : NO_TEXT;
    EACH_WORD (user, listed_callees(step, request->message, NO_TEXT))
        if (list_allows(step, step->user.private_callees, user))
            put_between(&allowed, NO_TEXT, user, S(" "));
    return buffer_finish(&allowed);
}

static enum reason check_first_to_answer(struct step *step, const struct call_request *request,
                                         const struct sdp *offer)
{
    bool is_to_alias = info_is(&request->message->info, I_CALL_TO_ALIAS, true);
    if (!step->settings.private_controlling.size)
        return R_NO_CONTROLLER;
    if (is_to_alias ? !uri_is_valid(request->target)
                    : !listed_callees(step, request->message, NO_TEXT).size)
        return R_NO_CALLEE;
    if (!user_may(step, MCPTT_ALLOW_PRIVATE_CALL))
        return R_NO_PRIVATE;
    if (!allowed_callees(step, request).size)
        return R_NO_CALLEE_LISTED;
    if (!user_may(step, MCPTT_ALLOW_FIRST_TO_ANSWER_CALL))
        return R_NO_FIRST_TO_ANSWER;
    return check_offer(step, offer) ? R_BAD_MEDIA : check_private_limit(step, request);
}

/* 11.1.6.3.1.1. */
static enum reason check_ambient_listening(struct step *step, const struct call_request *request,
                                           const struct sdp *offer)
{
    const struct info *info = &request->message->info;
    if (check_may_listen(step, info_text(info, I_AMBIENT_TYPE)))
        return R_NO_AMBIENT;
    if (!step->settings.private_controlling.size)
        return R_NO_CONTROLLER;
    if (!uri_is_valid(request->target) || info_is(info, I_CALL_TO_ALIAS, true))
        return R_NO_CALLEE;
    if (!user_may(step, MCPTT_ALLOW_PRIVATE_CALL))
        return R_NO_PRIVATE;
    if (!list_allows(step, step->user.private_callees, request->target))
        return R_CALLEE_NOT_LISTED;
    return check_offer(step, offer) ? R_BAD_MEDIA : R_NONE;
}

/* 17.3.2.1.1. To come back to a call, it is enough that the user may take part. */
static enum reason check_adhoc_call(struct step *step, const struct call_request *request,
                                    const struct sdp *offer)
{
    bool joins = request->rejoins || key_of_adhoc_group(request->target).size;
    if (check_offer(step, offer))
        return R_BAD_MEDIA;
    if (is_at_limit(step, request, step->user.max_group_calls) && !passes_limits(step, request))
        return R_GROUP_CALL_LIMIT;
    if (!request->rejoins && !step->settings.controlling.size)
        return R_NO_CONTROLLER;
    return user_may(step, MCPTT_ALLOW_ADHOC_CALL) ||
                   (joins && user_may(step, MCPTT_ALLOW_ADHOC_PARTICIPATION))
               ? R_NONE
               : R_NO_ADHOC;
}

static enum reason check_by_type(struct step *step, const struct call_request *request,
                                 const struct sdp *offer)
{
    if (request->by_refer && request->type > MCPTT_CALL_PRIVATE)
        return R_UNSUPPORTED_CALL;
    switch (request->type) {
    case MCPTT_CALL_NONE:
        return R_NO_CONTROLLER;
    case MCPTT_CALL_PRIVATE:
        return check_private_call(step, request, offer);
    case MCPTT_CALL_FIRST_TO_ANSWER:
        return check_first_to_answer(step, request, offer);
    case MCPTT_CALL_AMBIENT_LISTENING:
        return check_ambient_listening(step, request, offer);
    case MCPTT_CALL_ADHOC:
        return check_adhoc_call(step, request, offer);
    default:
        return check_group_call(step, request, offer);
    }
}

enum reason check_call_request(struct step *step, const struct call_request *request,
                               const struct sdp *offer)
{
    const struct info *info = &request->message->info;
    mcptt_priority priority = higher_priority(
        priority_claimed_by(step, &request->message->sip),
        request->rejoins ? (mcptt_priority)request->rejoins->priority : requested_priority(step));
    enum reason reason = check_load(step, info, priority);
    if (reason || (reason = check_served_user(step)) || (reason = check_call_type(step, info)) ||
        (reason = check_not_diverted(request->message)) ||
        (reason = check_by_type(step, request, offer)))
        return reason;
    end_listening(step, CALL_BY_LISTENED_TO); /* whose ports this call may need */
    return check_room_for_calls(step, request->by_refer ? 1 : 2);
}
