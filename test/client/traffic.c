/* Messages of other implementations, which are not part of the project; skipped without them. */
#include "client/flows.h"

#include <stdio.h>

#define CIMS_USER "tel:+12025550201"
#define CIMS_GROUP "tel:g001"
#define VECTORCORE_GROUP "sip:test_group@example.test"

static const char *recorded(const char *name)
{
    enum {
        CAPACITY = 8192
    };
    FILE *file = fopen(text(SOURCE_ROOT "/../shared/traffic/%s.sip", name), "rb");
    char *wire = zeroed(CAPACITY);
    if (!file) {
        skip();
        return wire;
    }
    size_t size = fread(wire, 1, CAPACITY, file);
    fclose(file);
    assert_in_range(size, 1, CAPACITY - 1);
    return wire;
}

/* The recorded message, with the dialog and transaction identifiers of `model`. */
static const char *transplanted(const char *name, const char *model)
{
    const char *const names[] = {"Via", "From", "To", "Call-ID", "CSeq"};
    const char *wire = recorded(name);
    for (size_t i = 0; i < LENGTH(names); i++) {
        const char *line = strstr(wire, text("\n%s:", names[i]));
        assert_non_null(line);
        wire = replaced(wire, text("%.*s", (int)strcspn(line, "\r"), line),
                        text("\n%s: %s", names[i], header(parsed(model), names[i])));
    }
    return wire;
}

static struct party *cims_client(void)
{
    struct party *client = client_new();
    client->user.mcptt_id = CIMS_USER;
    client->config.codecs = "PCMU/8000";
    receive(client, recorded("cims-011-invite-to-member"));
    return client;
}

static const struct sip *acknowledged(struct party *client)
{
    const struct sip *ok = sent(client, "200");
    receive(client, ack_of(ok));
    return ok;
}

TEST(cims_011_is_answered_as_a_group_call)
{
    struct party *client = cims_client();
    assert_decision(client, "accept", "10.1.1.2.1.2");
    assert_sdp(sent(client, "200"), "m=audio 20000 RTP/AVP 0");
    assert_header(sent(client, "200"), "Session-Expires", "1800;refresher=uas");
    assert_text(indicated(client, "incoming-call")->user, "tel:+12025550202");
    assert_number(media_action(client, "start")->remote_floor_port, 40012);
    assert_true(state_of(client, CIMS_GROUP).in_call);
}

TEST(cims_012_ends_the_emergency_and_cims_014_the_users_alert)
{
    struct party *client = cims_client();
    const struct sip *dialog = acknowledged(client);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .flags = MCPTT_WITH_ALERT);
    const struct sip *upgrade = sent(client, "INVITE");
    receive(client, RESPONSE(upgrade, 200, .sdp = part(upgrade, "sdp")));
    assert_text(states(client, CIMS_GROUP), "MEG2 MEGC3 MEA3 MES");
    receive(client, transplanted("cims-012-reinvite-emergency-cancel", WITHIN(dialog, "INVITE")));
    assert_sdp(acknowledged(client), "m=audio 20000 RTP/AVP 0");
    assert_text(states(client, CIMS_GROUP), "MEA3 MES");
    receive(client,
            transplanted("cims-014-reinvite-alert-cancel-originated-by", WITHIN(dialog, "INVITE")));
    assert_sends(client, "200");
    assert_text(indicated(client, "alert-cancelled")->user, CIMS_USER);
    assert_text(states(client, CIMS_GROUP), "");
}

TEST(cims_015_refuses_the_emergency_and_leaves_the_call)
{
    struct party *client = cims_client();
    acknowledged(client);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY);
    receive(client,
            transplanted("cims-015-403-emergency-refused", RESPONSE(sent(client, "INVITE"), 403)));
    assert_indications(client, "request-failed");
    assert_text(states(client, CIMS_GROUP), "MES");
    assert_true(state_of(client, CIMS_GROUP).in_call);
}

TEST(cims_016_and_cims_013_turn_an_imminent_peril_into_the_groups_emergency)
{
    struct party *client = cims_client();
    const struct sip *dialog = acknowledged(client);
    COMMAND(client, MCPTT_COMMAND_IMMINENT_PERIL);
    receive(client,
            transplanted("cims-016-200-warning-149", RESPONSE(sent(client, "INVITE"), 200)));
    assert_sends(client, "ACK");
    assert_text(states(client, CIMS_GROUP), "MIG4 MIGC2");
    receive(client, transplanted("cims-013-info-emergency", WITHIN(dialog, "INFO")));
    assert_sends(client, "200");
    assert_text(states(client, CIMS_GROUP), "MEG2");
}

TEST(cims_017_and_vectorcore_017_are_alerts_of_others)
{
    struct party *client = cims_client();
    receive(client, recorded("cims-017-message-alert"));
    assert_sends(client, "200");
    assert_text(indicated(client, "alert")->group, CIMS_GROUP);
    assert_text(indicated(client, "alert")->user, "tel:+12025550214");
    assert_text(states(client, CIMS_GROUP), "");
    receive(client, recorded("vectorcore-017-message-alert-fanout"));
    assert_sends(client, "200");
    assert_text(indicated(client, "alert")->group, VECTORCORE_GROUP);
    assert_text(indicated(client, "alert")->user, "sip:caller@example.test");
}

TEST(vectorcore_018_confirms_the_users_alert)
{
    struct party *client = party_new(MCPTT_ROLE_CLIENT, "sip:caller@example.test");
    client->user.client_id = "client-42";
    COMMAND(client, MCPTT_COMMAND_ALERT, .target = VECTORCORE_GROUP);
    receive(client, recorded("vectorcore-018-message-alert-receipt"));
    assert_sends(client, "200");
    assert_indications(client, "alert-receipt");
    assert_text(states(client, VECTORCORE_GROUP), "MEA3 MES");
}

TEST(vectorcore_019_gives_the_roster)
{
    struct party *client = client_new();
    be_called(client, "mcptt-calling-group-id=" VECTORCORE_GROUP);
    COMMAND(client, MCPTT_COMMAND_SUBSCRIBE);
    receive(client, transplanted("vectorcore-019-notify-conference",
                                 WITHIN(sent(client, "SUBSCRIBE"), "NOTIFY")));
    assert_sends(client, "200");
    assert_timers(client, "-subscription-expiry +subscription-refresh");
    assert_number(indicated(client, "roster")->roster_count, 1);
    assert_text(indicated(client, "roster")->roster[0]->user, "sip:caller@example.test");
}
