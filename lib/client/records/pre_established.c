#include "client/records/pre_established.h"

#include "client/records/leg.h"

#define F(member) FIELD_OF(struct client_session, member, 0)
static const struct record_field fields[] = {
    F(leg),         F(call),
    F(leaving),     F(left_identity),
    F(left_target), FIELD_OF(struct client_session, modification, MODIFICATION_STAGES)};
const struct record_type client_session_type =
    RECORD_TYPE(KIND_PRE_ESTABLISHED, struct client_session, fields);

struct leg *session_leg(struct step *step, const struct client_session *session)
{
    return record_need(step->store, &call_leg, session->leg);
}

struct client_session *idle_session(struct step *step)
{
    EACH_RECORD (client_session, session, step->store, &client_session_type)
        if (!session->call && session->modification != MODIFICATION_SENT &&
            session_leg(step, session)->confirmed)
            return session;
    return NULL;
}

struct client_session *session_on(struct step *step, const struct leg *leg)
{
    bool is_session =
        leg && leg_is(leg, &call_leg) && client_leg(leg)->purpose == FOR_PRE_ESTABLISHED;
    return is_session ? record_get(step->store, &client_session_type, client_leg(leg)->owner)
                      : NULL;
}
