/* Commencement on demand: 6.3.2.2.5.2 and 6.3.2.2.6.2. */
#include "participating/flows.h"

#define CLIENT_IDENTITY "P-Asserted-Identity: <" ENGINE1_PUBLIC ">\n"

/* 6.3.2.2.5.2 step 1, with 6.3.2.2.4.1 step 2. */
TEST(automatic_commencement_sends_an_unconfirmed_183)
{
    struct party *pf = participating();
    receive(pf, FROM_FOCUS());
    assert_step(pf, "6.3.2.2.5.1", "2");
    assert_sends(pf, "183 INVITE");
    const struct sip *progress = sent(pf, "183");
    assert_header(progress, "P-Answer-State", "Unconfirmed");
    assert_header_has(progress, "Contact", FEATURE_TAGS);
    assert_header(progress, "Require", NULL);
    assert_header(progress, "Privacy", NULL);
    assert_text(part(progress, "sdp"), NULL);
}

TEST(no_answer_is_promised_for_a_user_set_to_manual_unless_forced)
{
    struct party *pf = participating();
    pf->user.answer_mode = MCPTT_ANSWER_MANUAL;
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = "Answer-Mode: Auto"));
    assert_header(sent(pf, "183"), "P-Answer-State", NULL);
    assert_header(client_answers(pf, invite), "P-Answer-State", NULL);

    invite = pass_on(pf, FROM_FOCUS(.headers = "Priv-Answer-Mode: Auto"));
    assert_header(sent(pf, "183"), "P-Answer-State", "Unconfirmed");
    assert_header(invite, "Priv-Answer-Mode", "Auto");
    assert_header(invite, "Answer-Mode", NULL);
}

/* 6.3.2.2.5.2 steps 2 to 7 and 6.3.2.2.6.2 steps 1 to 6, with 6.3.2.2.3. */
TEST(the_invite_to_the_client_follows_the_received_one)
{
    static const char *const modes[] = {"Auto", "Manual;require"};
    for (size_t i = 0; i < LENGTH(modes); i++) {
        struct party *pf = participating();
        const struct sip *invite = pass_on(
            pf, FROM_FOCUS(.contact = "<" FOCUS_URI ";session=private;transport=tcp>;isfocus",
                           .headers = text("Answer-Mode: %s\nResource-Priority: mcpttp.4\n"
                                           "Reject-Contact: *;video\nSession-Expires: 600\n"
                                           "Referred-By: <" DISPATCH_PUBLIC ">",
                                           modes[i])));
        assert_text(invite->uri, ENGINE1_PUBLIC);
        assert_header(invite, "P-Asserted-Identity", "<" CONTROLLING ">");
        assert_header(invite, "Answer-Mode", modes[i]);
        assert_header(invite, "Resource-Priority", "mcpttp.4");
        assert_header(invite, "Referred-By", "<" DISPATCH_PUBLIC ">");
        assert_header_has(invite, "Accept-Contact", ICSI_TAG ";require;explicit");
        assert_header(invite, "Reject-Contact", "*;video");
        assert_header(invite, "Session-Expires", "600");
        assert_header(invite, "Supported", "tdialog, norefersub, timer");
        assert_header(invite, "Max-Forwards", "69");
        assert_header_has(invite, "Contact",
                          "@mcptt.example.org;gr;session=private>" FEATURE_TAGS ";isfocus");
        assert_info(invite, "mcptt-calling-user-id", DISPATCH);
        assert_sdp(invite, "c=IN IP4 " OWN_ADDRESS);
        assert_sdp(invite, "m=audio 20004 RTP/AVP 97");
        assert_sdp(invite, "m=application 20006 udp MCPTT");
        assert_sdp(invite, "a=fmtp:MCPTT mc_queueing;mc_priority=5");
        assert_media(pf, "reserve reserve");
    }
}

TEST(the_setting_becomes_the_answer_mode_where_none_came)
{
    struct party *pf = participating();
    assert_header(pass_on(pf, FROM_FOCUS()), "Answer-Mode", "Auto");
    pf->user.answer_mode = MCPTT_ANSWER_MANUAL;
    assert_header(pass_on(pf, FROM_FOCUS()), "Answer-Mode", "Manual");
    assert_sends(pf, "INVITE");
    assert_step(pf, "6.3.2.2.6.1", "2");
}

/* 6.3.2.2.5.2 step 3, as worded. */
TEST(literal_addressing_invites_the_mcptt_id)
{
    struct party *pf = participating();
    pf->config.options = MCPTT_OPTION_LITERAL_ADDRESSING;
    assert_text(pass_on(pf, FROM_FOCUS())->uri, ENGINE1);
}

/* 6.3.2.2.9. */
TEST(bodies_go_on_but_for_the_group_keys)
{
    struct party *pf = participating();
    const char *document = replaced(info_document(GROUP_CALL " broadcast-ind=true later=kept"),
                                    "<anyExt>", "<MKFC-GKTPs/><anyExt>");
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.info = document, WITH_LOCATION));
    assert_text(part(invite, LOCATION_PART), LOCATION);
    assert_info(invite, "broadcast-ind", "true");
    assert_info(invite, "later", "kept");
    assert_info(invite, "MKFC-GKTPs", NULL);
}

/* The steps for the 200 in both clauses, with 6.3.2.2.4.2. */
TEST(the_clients_200_goes_on_with_our_own_media)
{
    for (int manual = 0; manual <= 1; manual++) {
        struct party *pf = participating();
        const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = manual ? MANUAL : ""));
        receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP, .headers = CLIENT_IDENTITY));
        assert_decision(pf, "forward", manual ? "6.3.2.2.6.2" : "6.3.2.2.5.2");
        assert_sends(pf, "ACK 200");
        const struct sip *ok = sent(pf, "200");
        assert_header(ok, "P-Answer-State", manual ? NULL : "Confirmed");
        assert_header(ok, "P-Asserted-Identity", "<" ENGINE1_PUBLIC ">");
        assert_header(ok, "Require", "timer");
        assert_header(ok, "Session-Expires", "1800;refresher=uas");
        assert_header(ok, "Supported", "tdialog");
        assert_header(ok, "Contact", text("<%s>%s", header_uri(invite, "Contact"), FEATURE_TAGS));
        assert_sdp(ok, "c=IN IP4 " OWN_ADDRESS);
        assert_sdp(ok, "m=audio 20000 RTP/AVP 97");
        assert_true(ok->send->repeat);

        assert_media(pf, "start start");
        const mcptt_media *client = media_nth(pf, "start", 0);
        assert_text(client->remote_address, PEER_ADDRESS);
        assert_number(client->remote_speech_port, 40000);
        assert_number(client->remote_floor_port, 40002);
        assert_number(client->local_speech_port, 20004);
        assert_number(client->peer_leg, ok->leg);
        assert_text(client->codec, "AMR-WB/16000/1");
        assert_number(media_nth(pf, "start", 1)->remote_speech_port, 30000);

        receive(pf, ack_of(ok));
        hang_up(pf, ok);
        assert_nothing_left(pf);
    }
}

TEST(a_call_without_floor_control_stays_so)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.sdp = sdp_speech_only(30000)));
    assert_text(sdp_line(invite, "m=application"), NULL);
    receive(pf, RESPONSE(invite, 200, .sdp = sdp_speech_only(40000)));
    assert_text(sdp_line(sent(pf, "200"), "m=application"), NULL);
    assert_number(media_action(pf, "start")->local_floor_port, 0);
}

TEST(without_a_media_address_the_sdp_keeps_its_own)
{
    struct party *pf = participating();
    pf->context.media_address = NULL;
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    assert_media(pf, "");
    assert_sdp(invite, "c=IN IP4 " PEER_ADDRESS);
    assert_sdp(invite, "m=audio 30000 RTP/AVP 97");
    assert_sdp(client_answers(pf, invite), "m=audio 40000 RTP/AVP 97");
}

/* 6.3.2.2.5.2, step 2 for the 200. */
TEST(the_200_waits_for_the_prack_of_a_reliable_183)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = "Require: 100rel"));
    const struct sip *progress = sent(pf, "183");
    assert_header(progress, "Require", "100rel");
    assert_true(progress->send->repeat);
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK");
    assert_reason(pf, "held-for-prack");

    receive(pf, prack_of(progress));
    assert_decision(pf, "forward", "6.3.2.2.5.2");
    assert_text(sent(pf, "200")->method, "PRACK");
    const struct sip *ok = sent_nth(pf, "200", 1);
    assert_header(ok, "P-Answer-State", "Confirmed");
    assert_sdp(ok, "m=audio 20000 RTP/AVP 97");
    assert_number(media_action(pf, "start")->remote_speech_port, 30000);
    receive(pf, ack_of(ok));
    hang_up(pf, invite);
    assert_nothing_left(pf);
}

TEST(an_early_prack_lets_the_200_go_at_once)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = "Require: 100rel"));
    receive(pf, prack_of(sent(pf, "183")));
    assert_sends(pf, "200");
    assert_null(pf->repeats);
    assert_text(client_answers(pf, invite)->method, "INVITE");
}

TEST(the_183_is_reliable_on_mere_support_only_by_option)
{
    struct party *pf = participating();
    receive(pf, FROM_FOCUS(.headers = "Supported: 100rel"));
    assert_header(sent(pf, "183"), "RSeq", NULL);
    pf->config.options = MCPTT_OPTION_RELIABLE_PROGRESS;
    receive(pf, FROM_FOCUS());
    assert_header(sent(pf, "183"), "RSeq", NULL);
    receive(pf, FROM_FOCUS(.headers = "Supported: 100rel"));
    assert_header(sent(pf, "183"), "Require", "100rel");
}

/* 6.3.2.2.6.2, steps 1 to 3 for the 180. */
TEST(ringing_and_progress_are_rebuilt)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, RESPONSE(invite, 100));
    assert_sends(pf, "");
    for (int status = 180; status <= 183; status += 3) {
        receive(pf, RESPONSE(invite, status, .headers = CLIENT_IDENTITY));
        assert_decision(pf, "forward", "6.3.2.2.6.2");
        const struct sip *relayed = sent(pf, text("%d", status));
        assert_header(relayed, "P-Asserted-Identity", "<" ENGINE1_PUBLIC ">");
        assert_header_has(relayed, "Contact", "@mcptt.example.org;gr>" FEATURE_TAGS);
    }
}

/* 6.3.2.2.4.1 step 1. */
TEST(requested_privacy_is_kept)
{
    struct party *pf = participating();
    assert_header(pass_on(pf, FROM_FOCUS(.headers = "Privacy: id")), "Privacy", "id");
    assert_header(sent(pf, "183"), "Privacy", "id");
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, RESPONSE(invite, 180, .headers = "Privacy: header;id"));
    assert_header(sent(pf, "180"), "Privacy", "header;id");
}

/* The last paragraph of both clauses. */
TEST(a_failure_goes_on_with_its_warning_and_body)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    receive(pf, RESPONSE(invite, 480, .info = "mc-org=Fire",
                         .headers = "Warning: 399 ue \"110 declined\"\nRetry-After: 9"));
    assert_decision(pf, "forward", "6.3.2.2.5.2");
    assert_number(pf->decision->warning, 110);
    assert_header(sent(pf, "480"), "Warning", "399 ue \"110 declined\"");
    assert_header(sent(pf, "480"), "Retry-After", "9");
    assert_info(sent(pf, "480"), "mc-org", "Fire");
    assert_nothing_left(pf);
}

/* RFC 3261 16.7. */
TEST(a_failure_that_holds_for_one_leg_alone_is_translated)
{
    static const int statuses[][2] = {{486, 486}, {603, 603}, {503, 500}, {302, 302}, {401, 480},
                                      {407, 480}, {481, 480}, {491, 480}, {415, 415}};
    for (size_t i = 0; i < LENGTH(statuses); i++) {
        struct party *pf = participating();
        receive(pf, RESPONSE(pass_on(pf, FROM_FOCUS()), statuses[i][0]));
        assert_sends(pf, text("%d", statuses[i][1]));
        assert_nothing_left(pf);
    }
}

TEST(a_200_without_a_usable_answer_ends_the_call)
{
    const char *answers[] = {NULL, replaced(CLIENT_SDP, "40000", "0")};
    for (size_t i = 0; i < LENGTH(answers); i++) {
        struct party *pf = participating();
        receive(pf, RESPONSE(pass_on(pf, FROM_FOCUS()), 200, .sdp = answers[i]));
        assert_sends(pf, "ACK 488 BYE");
        answer_byes(pf);
        assert_nothing_left(pf);
    }
}
