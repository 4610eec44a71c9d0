#include "controlling/private/peer.h"

struct party *private_focus(void)
{
    return with_further_calls(party_new(MCPTT_ROLE_CONTROLLING, DISPATCH));
}

const char *place_call(struct party *cf, const char *type, const char *caller, const char *callees,
                       struct fields fields)
{
    fields.from = fields.from ? fields.from : ORIGINATING;
    fields.sdp = fields.sdp ? fields.sdp : SDP(30000);
    fields.list = callees;
    fields.info = text("session-type=%s mcptt-calling-user-id=%s %s", type, caller,
                       fields.info ? fields.info : "");
    const char *invite = build_request("INVITE", CONTROLLING, fields);
    cf->user.mcptt_id = caller;
    receive(cf, invite);
    return invite;
}

struct call private_call_with(struct fields fields)
{
    struct call call = {.cf = private_focus()};
    place_call(call.cf, "private", DISPATCH, ENGINE1, fields);
    call.engine1 = sent(call.cf, "INVITE");
    answer(call.cf, call.engine1);
    call.dispatch = settle(call.cf);
    return call;
}

const char *send_change(const struct call *call, const char *user, struct fields fields)
{
    fields.sdp = fields.sdp ? fields.sdp : SDP(40000);
    const char *request = build_within(strcmp(user, DISPATCH) == 0 ? call->dispatch : call->engine1,
                                       "INVITE", fields);
    call->cf->user.mcptt_id = user;
    receive(call->cf, request);
    return request;
}

const struct sip *complete_change(struct party *cf)
{
    answer(cf, sent(cf, "INVITE"));
    const struct sip *ok = sent(cf, "200");
    receive(cf, ack_of(ok));
    return ok;
}

void hang_up(struct party *cf, const struct sip *dialog)
{
    receive(cf, WITHIN(dialog, "BYE"));
    confirm_release(cf);
}

struct party *focus_after(const struct party *keeper)
{
    struct party *cf = private_focus();
    const char **pairs = zeroed(2 * sizeof *pairs);
    assert_non_null(state_of(keeper).pair);
    pairs[0] = text("%s", state_of(keeper).pair);
    cf->context.pairs = pairs;
    return cf;
}
