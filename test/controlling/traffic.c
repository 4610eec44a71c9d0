/* Messages of other implementations, which are not part of the project. Most are a client's, so the
 * tests change what its participating function would. */
#include "controlling/call.h"

#include <stdio.h>

#define THEIR_GROUP "sip:test_group@example.test"
#define THEIR_USER "sip:caller@example.test"

static const char *traffic(const char *name)
{
    enum {
        MAX_SIZE = 16384
    };
    char *wire = zeroed(MAX_SIZE);
    FILE *file = fopen(text(SOURCE_ROOT "/../shared/traffic/%s.sip", name), "rb");
    if (!file) {
        skip();
        return wire;
    }
    size_t size = fread(wire, 1, MAX_SIZE, file);
    (void)fclose(file);
    assert_in_range(size, 1, MAX_SIZE - 1);
    return wire;
}

static const char *sent_on_to(const char *wire, const char *uri)
{
    return text("%s %s%s", parsed(wire)->method, uri, strstr(wire, " SIP/2.0"));
}

static size_t body_size(const char *wire)
{
    return strlen(strstr(wire, "\r\n\r\n") + 4);
}

static const char *from_user(const char *wire, const char *user)
{
    const char *element = text("<mcptt-calling-user-id>%s</mcptt-calling-user-id>", user);
    const char *longer = replaced(wire, "</mcptt-Params>", text("%s</mcptt-Params>", element));
    return replaced(longer, text("Length: %zu", body_size(wire)),
                    text("Length: %zu", body_size(longer)));
}

static struct party *their_group(const char *id, const char *user)
{
    struct party *cf = party_new(MCPTT_ROLE_CONTROLLING, id);
    cf->config.codecs = "AMR-WB/16000/1,PCMU/8000";
    cf->opaque_info = true;
    set_group(cf,
              (mcptt_group_config){.id = id, .type = MCPTT_CALL_PREARRANGED, .allow = EVERYTHING});
    forbid(cf, user, 0);
    forbid(cf, DISPATCH, 0);
    return cf;
}

/* Returns the 200 that the caller gets. */
static const struct sip *their_emergency_call(struct party *cf)
{
    receive(cf, from_user(traffic("vectorcore-003-invite-emergency"), THEIR_USER));
    assert_indicators(sent_to(cf, "INVITE", DISPATCH), "emergency=true alert=false");
    receive(cf, RESPONSE(sent(cf, "INVITE"), 200, .sdp = replaced(SDP(40000), "AVP 97", "AVP 0")));
    return settle(cf);
}

TEST(their_alerts_are_raised_and_cancelled)
{
    struct party *cf = their_group(THEIR_GROUP, THEIR_USER);
    receive(cf, sent_on_to(traffic("vectorcore-012-message-alert"), CONTROLLING));
    assert_indicators(sent_to(cf, "MESSAGE", DISPATCH), "alert=true");
    assert_info(sent_to(cf, "MESSAGE", THEIR_USER), "mcptt-client-id", "client-42");
    receive(cf, sent_on_to(traffic("vectorcore-013-message-alert-cancel"), CONTROLLING));
    assert_indicators(sent_to(cf, "MESSAGE", DISPATCH), "alert=false");
    deliver_messages(cf);
    assert_nothing_left(cf);

    cf = their_group("tel:g001", "tel:+12025550214");
    receive(cf, sent_on_to(traffic("cims-017-message-alert"), CONTROLLING));
    assert_info(sent_to(cf, "MESSAGE", DISPATCH), "mcptt-calling-user-id", "tel:+12025550214");
}

TEST(their_emergency_call_and_subscription_are_taken)
{
    struct party *cf = their_group(THEIR_GROUP, THEIR_USER);
    const char *identity = header_uri(their_emergency_call(cf), "Contact");
    const char *subscribe = traffic("vectorcore-014-subscribe-conference");
    receive(cf, sent_on_to(from_user(subscribe, THEIR_USER), identity));
    assert_header(sent(cf, "200"), "Expires", "4294967295");
    assert_text(roster(sent(cf, "NOTIFY")), "full 1: caller dispatch");
}

TEST(their_notify_is_merged_into_the_roster)
{
    const char *notify = traffic("vectorcore-019-notify-conference");
    struct call call = call_on(fireground());
    EVENT(call.cf, MCPTT_EVENT_LINKED, .session_identity = FOCUS_URI, .target = THEIR_GROUP);
    receive(call.cf, subscription(call.identity, DISPATCH, NULL));
    const struct sip *subscribe = sent(call.cf, "SUBSCRIBE");
    notify = replaced(notify, "conf-sub-1", header(subscribe, "Call-ID"));
    receive(call.cf, replaced(notify, "tag=cs1", text("tag=%s", tag(subscribe, "From"))));
    assert_text(roster(sent(call.cf, "NOTIFY")), "partial 2: caller");
}

TEST(their_private_calls_reach_the_callee)
{
    const char *names[] = {"cims-001-private-invite", "cims-002-private-full-duplex-invite"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        struct party *cf = party_new(MCPTT_ROLE_CONTROLLING, DISPATCH);
        cf->opaque_info = true;
        receive(cf, sent_on_to(from_user(traffic(names[i]), DISPATCH), CONTROLLING));
        assert_info(sent(cf, "INVITE"), "mcptt-request-uri", "tel:+12025550102");
        assert_number(sdp_line(sent(cf, "INVITE"), "m=application") != NULL, i == 0);
    }
}

TEST(what_cannot_be_served_as_it_comes_is_refused)
{
    static const struct {
        const char *name;
        unsigned status, warning;
    } cases[] = {
        {"cims-004-conference-subscribe", 404, 137},
        {"cims-006-rejoin-invite", 404, 0},

        {"vectorcore-001-invite-prearranged-sdp-only", 403, 0},
        {"vectorcore-003-invite-emergency", 403, 116}, /* it names no caller */
        {"vectorcore-004-invite-imminent-peril", 403, 116},
        {"vectorcore-010-reinvite-emergency-upgrade", 481, 0},
        {"vectorcore-019-notify-conference", 481, 0},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *cf = their_group(THEIR_GROUP, THEIR_USER);
        receive(cf, traffic(cases[i].name));
        assert_rejected(cf, cases[i].status, cases[i].warning);
        assert_nothing_left(cf);
    }
}
