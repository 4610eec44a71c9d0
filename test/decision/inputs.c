/* What the host gives to a decision: arguments, ports and limits. */
#include "participating/flows.h"

#define assert_wrong(change, field)                                                                \
    do {                                                                                           \
        struct party *pf = participating();                                                        \
        pf->change;                                                                                \
        assert_contains(argument_error(pf, FROM_FOCUS(), (mcptt_event){0}), field);                \
    } while (0)

TEST(a_wrong_configuration_is_named)
{
    assert_wrong(config.size = 0, "config");
    assert_wrong(config.host = NULL, "config.host");
    assert_wrong(config.host = "a\r\nb", "config.host");
    assert_wrong(config.contact = "host;a=>", "config.contact");
    assert_wrong(config.controlling = "sip:a>b", "config.controlling");
    assert_wrong(config.emergency_priority = "a b", "config.emergency_priority");
    assert_wrong(config.codecs = "AMR WB", "config.codecs");
    assert_wrong(config.codec_parameters = "a\nb", "config.codec_parameters");
}

TEST(a_wrong_user_or_context_is_named)
{
    assert_wrong(user.mcptt_id = NULL, "user.mcptt_id");
    assert_wrong(user.public_id = "nobody", "user.public_id");
    assert_wrong(user.answer_mode = (mcptt_answer_mode)9, "user.answer_mode");
    assert_wrong(user.emergency_group = "a b", "user.emergency_group");
    assert_wrong(context.random[0] = 0, "context.random");
    assert_wrong(context.config = NULL, "config");
    assert_wrong(context.media_address = "a b", "context.media_address");
    assert_wrong(context.first_port = 0, "context.first_port");
    assert_wrong(context.first_port = 65000, "65535");
    assert_wrong(context.asserted_identity = "<x>", "context.asserted_identity");
}

TEST(a_wrong_event_is_named)
{
    static const struct {
        mcptt_event event;
        const char *named;
    } cases[] = {
        {{.type = MCPTT_EVENT_MESSAGE}, "event.message"},
        {{.type = MCPTT_EVENT_COMMAND}, "participating role"},
        {{.type = MCPTT_EVENT_TIMER, .target = "a b"}, "event.target"},
        {{.type = MCPTT_EVENT_DIALOG_IDENTIFIED, .call_id = "a;b"}, "event.call_id"},
        {{.type = MCPTT_EVENT_DIALOG_IDENTIFIED, .local_tag = "a\n"}, "event.local_tag"},
        {{.type = MCPTT_EVENT_TIMER, .location = {NULL, 1}}, "event.location"},
        {{.command = MCPTT_COMMAND_CALL}, "MCPTT_EVENT_COMMAND"},
        {{.type = MCPTT_EVENT_TIMER, .request_id = UINT64_C(1) << 63}, "event.request_id"},
        {{.type = MCPTT_EVENT_SEND_FAILED, .status = 399}, "event.status"},
        {{.type = MCPTT_EVENT_SEND_FAILED, .status = 700}, "event.status"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_contains(argument_error(participating(), NULL, cases[i].event), cases[i].named);
}

TEST(the_configured_contact_and_an_ipv6_address_are_used)
{
    struct party *pf = participating();
    pf->config.contact = "[::1]:5070;transport=tcp";
    pf->context.media_address = "::1";
    pf->context.other_media_address = "192.0.2.1";
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    assert_header_has(invite, "Contact", "@[::1]:5070;transport=tcp;gr>");
    assert_sdp(invite, "c=IN IP6 ::1");
}

TEST(ports_run_out_and_come_back)
{
    struct party *pf = participating();
    pf->context.port_count = 19;
    struct call first = terminating_call(pf, PRIVATE_CALL);
    assert_sdp(terminating_call(pf, PRIVATE_CALL).client, "m=audio 20012 RTP/AVP 97");
    receive(pf, FROM_FOCUS());
    assert_rejected(pf, 500, 0);
    assert_header_has(sent(pf, "500"), "Warning", "port_count");
    hang_up(pf, first.focus);
    receive(pf, FROM_FOCUS());
    assert_number(media_nth(pf, "reserve", 0)->local_speech_port +
                      media_nth(pf, "reserve", 1)->local_speech_port,
                  20000 + 20004);
}

TEST(without_a_range_all_legs_share_one_set_of_ports)
{
    struct party *pf = participating();
    pf->context.port_count = 0;
    struct call call = terminating_call(pf, PRIVATE_CALL);
    assert_sdp(call.client, "m=audio 20000 RTP/AVP 97");
    assert_sdp(call.focus, "m=audio 20000 RTP/AVP 97");
    hang_up(pf, call.focus);
    assert_nothing_left(pf);
}

TEST(dialogs_are_limited)
{
    struct party *pf = participating();
    pf->config.max_dialogs = 3;
    terminating_call(pf, PRIVATE_CALL);
    receive(pf, FROM_FOCUS());
    assert_reason(pf, "dialog-limit");
    receive(pf, FROM_CLIENT());
    assert_rejected(pf, 500, 0);
    PRE_ESTABLISH(pf);
    receive(pf, FROM_FOCUS());
    assert_rejected(pf, 500, 0);
}

TEST(repeated_random_bytes_still_give_new_identifiers)
{
    struct party *pf = participating();
    const struct sip *first = pass_on(pf, FROM_FOCUS());
    pf->context.random[1]--;
    assert_string_not_equal(dialog_of(pass_on(pf, FROM_FOCUS())), dialog_of(first));
}

TEST(the_enums_have_names_and_nothing_else_has)
{
    assert_text(mcptt_result_name(MCPTT_ERROR_VERSION), "version");
    assert_text(mcptt_role_name(MCPTT_ROLE_NON_CONTROLLING), "non-controlling");
    assert_text(mcptt_command_name(MCPTT_COMMAND_UNSUBSCRIBE), "unsubscribe");
    assert_text(mcptt_indication_type_name(MCPTT_INDICATE_SUBSCRIPTION_ENDED),
                "subscription-ended");
    assert_text(mcptt_media_op_name(MCPTT_MEDIA_REFUSED), "refused");
    assert_text(mcptt_verdict_name((mcptt_verdict)8), NULL);
    assert_text(mcptt_command_name((mcptt_command)-1), NULL);
    assert_int_equal(strspn(mcptt_version(), "0123456789."), strlen(mcptt_version()));
}
