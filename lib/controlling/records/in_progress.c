#include "controlling/records/in_progress.h"

#include "body/floor.h"
#include "controlling/records/user_cache.h"
#include "decision/timer.h"

static const struct record_field in_progress_fields[] = {
    FIELD_OF(struct in_progress, priority, MCPTT_PRIORITY_EMERGENCY + 1),
    FIELD_OF(struct in_progress, tng2, 0), FIELD_OF(struct in_progress, initiator, 0)};
const struct record_type in_progress_type =
    RECORD_TYPE(KIND_LASTING, struct in_progress, in_progress_fields);

mcptt_priority current_priority(struct step *step)
{
    const struct in_progress *in_progress = record_first(step->store, &in_progress_type);
    return in_progress ? (mcptt_priority)in_progress->priority : MCPTT_PRIORITY_NORMAL;
}

/* 6.3.3.5. TNG3 does not run during an emergency. */
static uint32_t private_time_limit(struct step *step, const struct focus *call)
{
    const struct sdp *media = sdp_recall(step->arena, call->offer);
    if (media->floor && !floor_options_of(media->floor).no_floor_control)
        return step->config.private_time_limit_s;
    return step->config.duplex_time_limit_s == UINT32_MAX ? 0 : step->config.duplex_time_limit_s;
}

void start_tng3(struct step *step, struct focus *call)
{
    uint32_t limit = call_is_private(call->type)      ? private_time_limit(step, call)
                     : call->type == MCPTT_CALL_ADHOC ? step->config.adhoc_time_limit_s
                     : step->group                    ? step->group->config.max_duration_s
                                                      : 0;
    if (limit && current_priority(step) != MCPTT_PRIORITY_EMERGENCY)
        timer_start(step, &call->tng3, TIMER_TNG3, call, seconds(limit));
}

void set_priority(struct step *step, mcptt_priority priority, slice user)
{
    struct focus *call = current_call(step);
    struct in_progress *in_progress = record_first(step->store, &in_progress_type);
    if (!in_progress)
        in_progress = record_new(step->store, &in_progress_type);
    bool was_emergency = in_progress->priority == MCPTT_PRIORITY_EMERGENCY;
    in_progress->priority = priority;
    in_progress->initiator = user;
    if (call) {
        call->cancelled_by = priority == MCPTT_PRIORITY_NORMAL ? user : NO_TEXT;
        call->had_priority |= priority == MCPTT_PRIORITY_NORMAL;
    }
    timer_stop(step, &in_progress->tng2);
    if (priority == MCPTT_PRIORITY_EMERGENCY && step->config.emergency_time_limit_s &&
        call_group(step).size)
        timer_start(step, &in_progress->tng2, TIMER_TNG2, in_progress,
                    seconds(step->config.emergency_time_limit_s));
    if (priority == MCPTT_PRIORITY_NORMAL)
        record_drop(step->store, in_progress);

    if (call && priority == MCPTT_PRIORITY_EMERGENCY)
        timer_stop(step, &call->tng3);
    else if (call && was_emergency)
        start_tng3(step, call);
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type) {
        cached->emergency = cached->imminent_peril = false;
        cache_drop_if_empty(step, cached);
    }
}
