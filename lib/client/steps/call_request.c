#include "client/steps/call_request.h"

#include "body/negotiate.h"
#include "client/records/group_state.h"
#include "client/steps/priority.h"
#include "client/steps/variant.h"
#include "procedure/ambient.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/service.h"

/* For a user who has none: the most that every peer can parse. The controlling function lowers it
 * to the member's own. */
enum {
    HIGHEST_FLOOR_PRIORITY = 99
};

void enter_call_clause(struct step *step, const struct client_call *call)
{
    static const char *const clauses[][2] = {
        [MCPTT_CALL_NONE] = {"", ""},
        [MCPTT_CALL_PREARRANGED] = {"10.1.1.2.1.1", "10.1.1.2.2.1"},
        [MCPTT_CALL_CHAT] = {"10.1.2.2.1.1", "10.1.2.2.2.1"},
        [MCPTT_CALL_PRIVATE] = {"11.1.1.2.1.1", "11.1.1.2.2.1"},
        [MCPTT_CALL_FIRST_TO_ANSWER] = {"11.1.1.2.1.1", "11.1.1.2.2.1"},
        [MCPTT_CALL_ADHOC] = {"17.2.2.1.1", "17.2.2.1.1"},
        [MCPTT_CALL_AMBIENT_LISTENING] = {"11.1.6.2.1.1", "11.1.6.2.1.1"},
    };
    enter(step, call->rejoining ? (call->type == MCPTT_CALL_ADHOC ? "17.2.5.1.1" : "10.1.1.2.4.1")
                                : clauses[call->type][!call->leg && call->pre_established]);
}

/* 6.2.1. */
const struct sdp *client_offer(struct step *step, uint32_t flags)
{
    struct floor_options floor = {.queueing = true,
                                  .implicit_request = flags & MCPTT_WITH_FLOOR_REQUEST,
                                  .takes_grant = true,
                                  .priority = step->user.floor_priority ? step->user.floor_priority
                                                                        : HIGHEST_FLOOR_PRIORITY};
    return sdp_offer_of(step->arena, step->settings.codecs, step->settings.codec_parameters,
                        flags & MCPTT_WITH_FULL_DUPLEX ? NULL : &floor);
}

static void add_answer_mode(struct outgoing *out, uint32_t flags)
{
    bool forced = flags & MCPTT_WITH_FORCED_ANSWER;
    bool automatic = forced || flags & MCPTT_WITH_AUTO_ANSWER;
    if (automatic || flags & MCPTT_WITH_MANUAL_ANSWER)
        add_header(&out->draft, forced ? H_PRIV_ANSWER_MODE : H_ANSWER_MODE,
                   join(out->step->arena,
                        answer_mode_name(automatic ? MCPTT_ANSWER_AUTO : MCPTT_ANSWER_MANUAL),
                        flags & MCPTT_WITH_REQUIRED_MODE ? S(";require") : NO_TEXT, NO_TEXT));
}

/* What an INVITE has, and a REFER describes. */
void fill_call_request(struct outgoing *out, struct client_call *call)
{
    const struct group_state *state = group_state_of(out->step, call);
    struct info info = {0};
    add_lines(&out->draft, S(ACCEPT_CONTACT_LINES));
    variant_of(out->step)->identify(out, &info);
    info_set_call_type(&info, (mcptt_call_type)call->type);
    add_answer_mode(out, call->flags);
    info_set(&info, call_is_private(call->type) ? I_CALLED_PARTY : I_REQUEST_URI,
             shown_target(call->target));
    info_set(&info, I_CRITERIA, call->criteria);
    info_set(&info, I_ALIAS, call->own_alias);
    info_set(&info, I_CALLED_ALIAS, call->other_alias);
    if (call->flags & MCPTT_WITH_CALLED_ALIAS || call->type == MCPTT_CALL_FIRST_TO_ANSWER)
        info_set_flag(&info, I_CALL_TO_ALIAS, call->flags & MCPTT_WITH_CALLED_ALIAS);
    if (is_ambient(call))
        info_set(&info, I_AMBIENT_TYPE, call->is_listened_to ? LOCAL_INIT : REMOTE_INIT);
    if (call->requester.size)
        info_add_wrapped_true(out->step->arena, &info, S("remotely-initiated-call-request-ind"));
    if (call->broadcast)
        info_set_flag(&info, I_BROADCAST, true);
    write_indicators(&info, state, &call->sent);
    add_call_priority(out, state, &call->sent);
    /* The focus takes the Resource-Priority for what the client believes. */
    mcptt_priority believed =
        call->sent.kind || state->is_private ? MCPTT_PRIORITY_NORMAL : group_state_priority(state);
    call->priority = out->step->settings.priority[believed].size ? believed : MCPTT_PRIORITY_NORMAL;
    add_info(out, &info);
    add_alert_location(out, &call->sent);
}
