/* The participating functions of a private call. They send only what TS 24.379 requires. */
#ifndef TEST_CONTROLLING_PRIVATE_PEER_H
#define TEST_CONTROLLING_PRIVATE_PEER_H

#include "controlling/call.h"

#define WITH_EMERGENCY_PRIORITY .headers = PRIORITY(EMERGENCY_PRIORITY)
#define WITH_NORMAL_PRIORITY .headers = PRIORITY(NORMAL_PRIORITY)
#define RAISING .info = "emergency-ind=true alert-ind=false", WITH_EMERGENCY_PRIORITY
#define RAISING_WITH_ALERT                                                                         \
    .info = "emergency-ind=true alert-ind=true", WITH_EMERGENCY_PRIORITY, WITH_LOCATION
#define CANCELLING_WITH(values) .info = "emergency-ind=false " values, WITH_NORMAL_PRIORITY

/* The new session of one call. Its user is DISPATCH, who may do everything. */
struct party *private_focus(void);

/* The focus receives the caller's INVITE, with the caller as its user. `callees` is as
 * fields.list. Returns the INVITE. */
const char *place_call(struct party *cf, const char *type, const char *caller, const char *callees,
                       struct fields fields);
#define PLACE_PRIVATE(cf, caller, ...) PLACE_(cf, "private", caller, __VA_ARGS__, )
#define PLACE_FIRST_TO_ANSWER(cf, ...) PLACE_(cf, "first-to-answer", DISPATCH, __VA_ARGS__, )
#define PLACE_(cf, type, caller, callees, ...)                                                     \
    place_call(cf, type, caller, callees, FIELDS(__VA_ARGS__))

/* DISPATCH has called ENGINE1, who has answered. */
struct call private_call_with(struct fields fields);
#define PRIVATE_CALL_WITH(...) private_call_with(FIELDS(__VA_ARGS__))

/* The focus receives that user's re-INVITE, with them as its user. Returns the re-INVITE. */
const char *send_change(const struct call *call, const char *user, struct fields fields);
#define CHANGE(call, user, ...) send_change(&(call), user, FIELDS(__VA_ARGS__))

/* The other party accepts the re-INVITE just sent, and the sender acknowledges the 200 that this
 * brings. Returns that 200. */
const struct sip *complete_change(struct party *cf);

/* A party ends the call. */
void hang_up(struct party *cf, const struct sip *dialog);

/* A new session, whose context has the pair's state from `keeper`, as a host would give it. */
struct party *focus_after(const struct party *keeper);

#endif
