#include "client/flows.h"

#include <osipparser2/osip_parser.h>

mcptt_client_state state_of(const struct party *party, const char *target)
{
    mcptt_client_state state = {.size = sizeof state};
    assert_int_equal(mcptt_session_client_state(party->session, target, &state, NULL), MCPTT_OK);
    return state;
}

const char *states(const struct party *party, const char *target)
{
    mcptt_client_state state = state_of(party, target);
    const uint32_t values[] = {state.meg,  state.megc, state.mea,  state.mig,
                               state.migc, state.mepp, state.mepc, state.mpea};
    const char *all = "";
    for (size_t i = 0; i < LENGTH(values); i++)
        if (values[i] != 1)
            all = text("%s %s%u", all, mcptt_machine_name((mcptt_machine)i), values[i]);
    all = text("%s%s", all, state.user_in_emergency ? " MES" : "");
    return *all ? all + 1 : all;
}

struct party *user_new(mcptt_role role)
{
    struct party *party = party_new(role, ENGINE1);
    set_group(party, (mcptt_group_config){.id = FIREGROUND, .type = MCPTT_CALL_PREARRANGED});
    return party;
}

struct party *client_new(void)
{
    return user_new(MCPTT_ROLE_CLIENT);
}

const char *invitation(const char *values, const char *headers)
{
    return REQUEST("INVITE", ENGINE1_PUBLIC, .contact = FOCUS, .headers = headers,
                   .sdp = SDP(30000), .info = values);
}

const struct sip *grant(struct party *party, const char *headers)
{
    const struct sip *invite = sent(party, "INVITE");
    receive(party, RESPONSE(invite, 200, .contact = FOCUS, .headers = headers, .sdp = SDP(30000)));
    return invite;
}

void deny(struct party *party, int status)
{
    receive(party, RESPONSE(sent(party, "INVITE"), status));
}

void confirm(struct party *party, const char *method)
{
    receive(party, RESPONSE(sent(party, method), 200));
}

const struct sip *join(struct party *party)
{
    PRESS(party, CALL, .flags = MCPTT_WITH_OWN_DIALOG);
    return grant(party, NULL);
}

const struct sip *be_called(struct party *party, const char *values)
{
    receive(party, invitation(values, NULL));
    const struct sip *ok = sent(party, "200");
    receive(party, ack_of(ok));
    return ok;
}

const struct sip *pre_establish(struct party *party)
{
    COMMAND(party, MCPTT_COMMAND_PRE_ESTABLISH);
    const struct sip *invite = sent(party, "INVITE");
    receive(party, RESPONSE(invite, 200, .sdp = SDP(30000)));
    return invite;
}

const char *reinvite(const struct sip *dialog, const char *values)
{
    return WITHIN(dialog, "INVITE", .contact = FOCUS, .sdp = SDP(30000), .info = values);
}

void tell(struct party *party, const struct sip *dialog, const char *values)
{
    receive(party, reinvite(dialog, values));
    if (party->decision->status == 200)
        receive(party, ack_of(sent(party, "200")));
}

void inform(struct party *party, const struct sip *dialog, const char *values)
{
    receive(party,
            WITHIN(dialog, "INFO", .headers = "Info-Package: g.3gpp.mcptt-info", .info = values));
}

void notify_status(struct party *party, const char *values)
{
    receive(party, REQUEST("MESSAGE", ENGINE1_PUBLIC,
                           .info = text("mcptt-calling-group-id=" FIREGROUND " %s", values)));
}

const char *listed_uri(const struct sip *refer)
{
    return xpath(part(refer, "resource-lists+xml"), "//entry/@uri");
}

const char *uri_header(const char *uri, const char *name)
{
    const char *at = strstr(replaced(uri, "?", "&"), text("&%s=", name));
    if (!at)
        return NULL;
    at = strchr(at, '=') + 1;
    char *value = text("%.*s", (int)strcspn(at, "&"), at);
    __osip_uri_unescape(value);
    return value;
}
