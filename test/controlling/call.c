#include "controlling/call.h"

struct party *fireground_with(mcptt_group_config config)
{
    static const char *const members[] = {DISPATCH, ENGINE1, ENGINE2, LADDER1};
    struct party *cf = party_new(MCPTT_ROLE_CONTROLLING, FIREGROUND);
    cf->context.user = NULL;
    config.id = FIREGROUND;
    config.type = config.type ? config.type : MCPTT_CALL_PREARRANGED;
    config.allow = config.allow ? config.allow : EVERYTHING;
    set_group(cf, config);
    for (size_t i = 0; i < LENGTH(members); i++)
        forbid(cf, members[i], 0);
    return cf;
}

struct party *fireground(void)
{
    return FIREGROUND_WITH(.type = MCPTT_CALL_PREARRANGED);
}

static void replace_member(struct party *cf, const char *user, uint64_t allow, uint32_t flags)
{
    set_member(cf, (mcptt_member){.mcptt_id = user,
                                  .organization = "Fire & Rescue",
                                  .allow = allow,
                                  .flags = MCPTT_MEMBER_AFFILIATED | flags});
}

void forbid(struct party *cf, const char *user, uint64_t permissions)
{
    replace_member(cf, user, EVERYTHING & ~permissions, 0);
}

void flag_member(struct party *cf, const char *user, uint32_t flags)
{
    replace_member(cf, user, EVERYTHING, flags);
}

void affiliate(struct party *cf, const char *user, bool affiliated)
{
    assert_number(mcptt_group_set_affiliated(cf->group, user, affiliated, NULL), MCPTT_OK);
    EVENT(cf, MCPTT_EVENT_AFFILIATION, .user = user);
}

const char *group_request(const char *method, const char *uri, const char *user,
                          struct fields fields)
{
    if (!fields.sdp && strcmp(method, "INVITE") == 0)
        fields.sdp = SDP(30000);
    fields.headers = text("%s%s", ACCEPT_CONTACT, fields.headers ? fields.headers : "");
    fields.info = text("mcptt-request-uri=" FIREGROUND " mcptt-calling-user-id=%s %s", user,
                       fields.info ? fields.info : "");
    return build_request(method, uri, fields);
}

const struct sip *sent_to(const struct party *cf, const char *name, const char *user)
{
    for (const struct sip **message = cf->sends; *message; message++) {
        const char *target = info(*message, "mcptt-request-uri");
        if (strcmp((*message)->name, name) == 0 && target && strcmp(target, user) == 0)
            return *message;
    }
    FAIL("no %s for %s", name, user);
}

const struct sip *sent_on(const struct party *cf, const char *name, const struct sip *dialog)
{
    return sent_with(cf, name, header(dialog, "Call-ID"));
}

void answer(struct party *cf, const struct sip *invite)
{
    receive(cf, RESPONSE(invite, 200, .sdp = SDP(40000)));
}

const struct sip *settle(struct party *cf)
{
    const struct sip *ok = NULL;
    for (const struct sip **message = cf->sends; *message; message++) {
        if (strcmp((*message)->name, "INVITE") == 0)
            answer(cf, *message);
        else if ((*message)->status == 200 && strcmp((*message)->method, "INVITE") == 0)
            receive(cf, ack_of(ok = *message));
    }
    return ok;
}

const struct sip *join(struct party *cf, const char *invite)
{
    receive(cf, invite);
    const struct sip *ok = sent(cf, "200");
    receive(cf, ack_of(ok));
    return ok;
}

void reinvite(struct party *cf, const struct sip *dialog, const char *values)
{
    receive(cf, WITHIN(dialog, "INVITE", .sdp = SDP(40000), .info = values));
}

void confirm_release(struct party *cf)
{
    for (const struct sip **message = cf->sends; *message; message++)
        if (strcmp((*message)->name, "BYE") == 0 || strcmp((*message)->name, "NOTIFY") == 0)
            receive(cf, RESPONSE(*message, 200));
}

void deliver_messages(struct party *cf)
{
    while (cf->messages) {
        const struct sip *message = cf->messages;
        cf->messages = message->next_message;
        receive(cf, RESPONSE(message, 200));
    }
}

struct call ringing_on(struct party *cf, const char *invite, const struct sip **ladder1)
{
    receive(cf, invite);
    struct call call = {.cf = cf,
                        .engine1 = sent_to(cf, "INVITE", ENGINE1),
                        .engine2 = sent_to(cf, "INVITE", ENGINE2)};
    call.identity = header_uri(call.engine1, "Contact");
    *ladder1 = sent_to(cf, "INVITE", LADDER1);
    receive(cf, RESPONSE(call.engine1, 180));
    receive(cf, RESPONSE(call.engine2, 180));
    receive(cf, RESPONSE(*ladder1, 180));
    return call;
}

struct call call_on(struct party *cf)
{
    const struct sip *ladder1 = NULL;
    struct call call = ringing_on(cf, CALL(DISPATCH), &ladder1);
    receive(cf, RESPONSE(ladder1, 486));
    answer(cf, call.engine1);
    call.dispatch = settle(cf);
    answer(cf, call.engine2);
    return call;
}

const char *subscription(const char *identity, const char *user, const char *expires)
{
    const char *headers = text("Event: conference\nAccept: application/conference-info+xml\n%s",
                               expires ? text("Expires: %s", expires) : "");
    return group_request("SUBSCRIBE", identity, user, FIELDS(.headers = headers));
}

const char *roster(const struct sip *notify)
{
    const char *xml = part(notify, "conference-info+xml");
    if (!xml)
        return NULL;
    const char *result = xpath(xml, "concat(/*/@state, ' ', /*/@version, ':')");
    for (unsigned n = 1; xpath(xml, text("//user[%u]", n)); n++)
        result =
            text("%s %s%s", result, xpath(xml, text("//user[%u][@state='deleted']", n)) ? "-" : "",
                 xpath(xml, text("substring-before(substring(//user[%u]/@entity, 5), '@')", n)));
    return result;
}

mcptt_group_state state_of(const struct party *cf)
{
    mcptt_group_state state = {.size = sizeof state};
    assert_number(mcptt_session_group_state(cf->session, &state, NULL), MCPTT_OK);
    return state;
}

const char *condition_of(const struct party *cf)
{
    mcptt_group_state state = state_of(cf);
    assert_false(state.emergency && state.imminent_peril);
    return state.emergency ? "emergency" : state.imminent_peril ? "imminent-peril" : "normal";
}

const char *indicators(const struct sip *message)
{
    static const char *const names[] = {"emergency", "alert", "imminentperil"};
    const char *result = "";
    for (size_t i = 0; i < LENGTH(names); i++) {
        const char *value = info(message, text("%s-ind", names[i]));
        if (value)
            result = text("%s%s%s=%s", result, *result ? " " : "", names[i], value);
    }
    return result;
}
