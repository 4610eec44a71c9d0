#include "client/steps/call_request.h"

#include "client/records/group_state.h"
#include "client/steps/priority.h"
#include "client/steps/variant.h"
#include "procedure/ambient.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/service.h"

void enter_call_clause(struct step *step, const struct client_call *call)
{
    static const char *const clauses[][2] = {
        [MCPTT_CALL_NONE] = {"", ""},
        [MCPTT_CALL_PREARRANGED] = {"10.1.1.2.1.1", "10.1.1.2.2.1"},
        [MCPTT_CALL_CHAT] = {"10.1.2.2.1.1", "10.1.2.2.2.1"},
        [MCPTT_CALL_PRIVATE] = {"11.1.1.2.1.1", "11.1.1.2.2.1"},
        [MCPTT_CALL_FIRST_TO_ANSWER] = {"11.1.1.2.1.1", "11.1.1.2.2.1"},
        [MCPTT_CALL_ADHOC] = {"17.2.2.1.1", "17.2.2.2.1"},
        [MCPTT_CALL_AMBIENT_LISTENING] = {"11.1.6.2.1.1", "11.1.6.2.2.1"},
    };
    bool by_refer = !call->leg && call->pre_established;
    if (!call->rejoining)
        enter(step, clauses[call->type][by_refer]);
    else if (call->type == MCPTT_CALL_ADHOC)
        enter(step, by_refer ? "17.2.5.2.1" : "17.2.5.1.1");
    else
        enter(step, by_refer ? "10.1.1.2.4.2" : "10.1.1.2.4.1");
}

/* 11.1.1.2.1.1 steps 14a and 14b. Step 8b i of 11.1.1.2.2.1 has the word "Automatic", which
 * RFC 5373 does not define, so a REFER says "Auto" too. */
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

void write_user_choices(struct step *step, struct info *info, struct user_choices choices)
{
    info_set(info, I_ALIAS, choices.alias);
    if (choices.priority.size)
        info_add(step->arena, info, S("user-requested-priority"), choices.priority);
}

/* 11.1.1.2.1.1 steps 14c, 14B and 15, and 300 steps 2 and 3. */
static void write_private_call(struct step *step, struct info *info, const struct client_call *call)
{
    info_set(info, I_CALLED_PARTY, shown_target(call->target));
    if (call->flags & MCPTT_WITH_CALLED_ALIAS || call->type == MCPTT_CALL_FIRST_TO_ANSWER)
        info_set_flag(info, I_CALL_TO_ALIAS, call->flags & MCPTT_WITH_CALLED_ALIAS);
    info_set(info, I_CALLED_ALIAS, call->other_alias);
    if (call->type == MCPTT_CALL_PRIVATE && !call->requester.size)
        info_add(step->arena, info, S("forwarding-sequence-number"), S("0"));
    if (is_ambient(call))
        info_set(info, I_AMBIENT_TYPE, call->is_listened_to ? LOCAL_INIT : REMOTE_INIT);
}

/* The step numbers are those of 10.1.1.2.1.1. The chat and private clauses have the same steps
 * under other numbers. */
void fill_call_request(struct outgoing *out, struct client_call *call)
{
    struct step *step = out->step;
    struct info info = {0};
    write_request_indicators(step, &info, call); /* steps 1 and 2 */
    if (call->broadcast)                         /* step 3, by 6.2.8.2 */
        info_set_flag(&info, I_BROADCAST, true);
    add_lines(&out->draft, S(ACCEPT_CONTACT_LINES)); /* steps 5 and 7 */
    variant_of(step)->identify(out, &info);          /* steps 6, 11 and 14c */
    add_answer_mode(out, call->flags);

    call->priority = priority_for_new_call(step, call); /* steps 12 and 13 */
    call->is_cancelled_by_message = false;
    add_call_priority(out, call);

    info_set_call_type(&info, (mcptt_call_type)call->type); /* step 14a */
    if (call_is_private(call->type))
        write_private_call(step, &info, call);
    else
        info_set(&info, I_REQUEST_URI, shown_target(call->target)); /* step 14b */
    info_set(&info, I_CRITERIA, call->criteria);
    if (call->type == MCPTT_CALL_ADHOC && call->flags & MCPTT_WITH_END_TO_END_SECURITY)
        info_set_flag(&info, I_END_TO_END_SECURITY, true);
    write_user_choices(step, &info, call->choices); /* steps 14e and 14f */
    if (call->requester.size)                       /* step 14g */
        info_add_wrapped_true(step->arena, &info, S("remotely-initiated-call-request-ind"));
    add_info(out, &info);
}
