#include "participating/records/pre_established.h"

#include "decision/timer.h"

#define F(member) FIELD_OF(struct pre_established, member, 0)
static const struct record_field fields[] = {
    F(leg),
    F(call),
    F(timer),
    F(last_refer),
    F(privacy),
    F(replaced),
    F(abandoned),
    F(asserted_identity),
    F(replacing_leg),
    F(requests_floor),
    FIELD_OF(struct pre_established, modification, MODIFICATION_STAGES),
    F(ending_cseq),
    F(ending_call),
};
const struct record_type pre_established_session =
    RECORD_TYPE(KIND_PRE_ESTABLISHED, struct pre_established, fields);

struct leg *pre_established_leg(struct step *step, const struct pre_established *session)
{
    return record_need(step->store, &call_leg, session->leg);
}

bool pre_established_is_idle(struct step *step, const struct pre_established *session)
{
    return !session->call && !session->replaced && !session->abandoned && !session->ending_cseq &&
           session->modification != MODIFICATION_SENT &&
           !record_get(step->store, &call_leg, session->replacing_leg);
}

void pre_established_drop(struct step *step, struct pre_established *session)
{
    timer_stop(step, &session->timer);
    record_drop(step->store, session);
}

void pre_established_replaced(struct step *step, struct pre_established *session)
{
    session->replaced = true;
    session->call = 0;
    timer_start(step, &session->timer, TIMER_REPLACED, session, TRANSACTION_MS);
}
