/* Session descriptions (RFC 4566) as others write them, and offer and answer (RFC 3264). */
#include "body/negotiate.h"
#include "message/message.h"
#include "sip/entrances.h"

#include <osipparser2/sdp_message.h>

#define BODY(text) with_body("application/sdp", text)
#define FLOOR "m=application 4002 udp MCPTT\r\n"
#define FLOOR_READ "|application 192.0.2.1:4002 udp MCPTT - "
#define OUR_HEAD(version) "v=0\r\no=- 42 " version " IN IP6 ::1\r\ns=-\r\nc=IN IP6 ::1\r\nt=0 0\r\n"
#define OUR_SPEECH "m=audio 20000 RTP/AVP 97\r\ni=speech\r\na=rtpmap:97 AMR-WB/16000\r\n"

static const struct sdp *sdp_of(const char *media)
{
    return clean_message(BODY(text(SDP_HEAD "%s", media)))->sdp;
}

/* Whatever is written, osip2's strict parser takes. */
static const char *written(struct sdp_plan plan)
{
    struct arena *arena = new_arena();
    plan.previous = plan.previous ? plan.previous : sdp_recall(arena, NO_TEXT);
    plan.session_id = 42;
    const char *result = sdp_write(arena, &plan).data;
    sdp_message_t *parsed_sdp = NULL;
    sdp_message_init(&parsed_sdp);
    int code = sdp_message_parse(parsed_sdp, result);
    sdp_message_free(parsed_sdp);
    assert_text(code ? result : NULL, NULL);
    return result;
}

static const char *ours(struct sdp_plan plan)
{
    plan.address = S("::1");
    plan.first_port = 20000;
    return written(plan);
}

TEST(what_osip2s_sdp_parser_refuses_or_drops_is_read)
{
    static const char *const forms[] = {
        SDP_HEAD SPEECH "m=application 4002 udp MCPTT",
        SDP_HEAD SPEECH "i=speech\r\nb=AS:24\r\n\r\n" FLOOR,
        "v=0\na=x\nt=0 0\nc=IN IP4 192.0.2.1/127\ns=\ny=1\n" SPEECH "a=fmtp:\n" FLOOR,
        "v=0\r\n" SPEECH
        "c=IN IP4 192.0.2.1\r\nm=application  4002/2  udp MCPTT \r\nc=IN IP4 192.0.2.1"};
    for (size_t i = 0; i < LENGTH(forms); i++) {
        assert_read(ALL, BODY(forms[i]), "media", SPEECH_READ FLOOR_READ "[]");
        const struct sdp *sdp = clean_message(BODY(forms[i]))->sdp;
        assert_contains(written((struct sdp_plan){sdp}), "a=rtpmap:97 AMR-WB/16000\r\n" FLOOR);
    }
}

TEST(floor_control_is_found_in_every_dialect)
{
    assert_read(ALL, BODY(SDP_HEAD SPEECH FLOOR "a=fmtp:MCPTT MCPTT mc_priority=0"), "media",
                SPEECH_READ FLOOR_READ "[mc_priority=0]");
    assert_non_null(sdp_of(SPEECH "m=application 9 UDP MCPTT\r\na=floorid:0 mstrm:audio")->floor);
    assert_null(sdp_of(SPEECH)->floor);
    assert_null(sdp_of(SPEECH "m=application 0 udp\r\nm=application 9 udp BFCP")->floor);
}

/* TS 24.380 clause 14 */
TEST(floor_options_are_read_loosely_and_written_cleanly)
{
    static const char *const cases[][2] = {
        {"mc_queing; mc_priority=0;mc_floor_ssrc=1", "mc_queueing"},
        {"mc_implicit_request:MC_PRIORITY=300", "mc_priority=255;mc_implicit_request"},
        {"mc_no_floor_ctrl;mc_granted", "mc_no_floor_ctrl"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const struct sdp *sdp = sdp_of(text(SPEECH FLOOR "a=fmtp:MCPTT %s", cases[i][0]));
        sdp = sdp_with_floor(new_arena(), sdp, floor_options_of(sdp->floor));
        assert_contains(ours((struct sdp_plan){sdp}), text("a=fmtp:MCPTT %s\r\n", cases[i][1]));
    }
}

TEST(the_stream_called_speech_outranks_the_first_audio)
{
    assert_number(sdp_of(SPEECH "m=audio 6 RTP/AVP 0")->speech->media.port, 4000);
    assert_number(sdp_of(SPEECH "m=audio 6 RTP/AVP 0\r\ni=speech")->speech->media.port, 6);
    assert_null(sdp_of("m=audio 0 RTP/AVP 0\r\ni=speech")->speech);
}

TEST(an_unreadable_description_names_its_line)
{
    static const char *const lines[] = {"m=audio x RTP/AVP 97",
                                        "m=audio 65536 RTP/AVP 97",
                                        "m=audio 9 RTP/AVP",
                                        "m=audio 9 RTP/AVP <97>",
                                        "c=IN IP4",
                                        "c=IN IP4 a b",
                                        "text",
                                        "a=x\ry=1",
                                        "v=1"};
    for (size_t i = 0; i < LENGTH(lines); i++)
        assert_outcome(ALL, BODY(text(SDP_HEAD "%s", lines[i])),
                       "400 SDP body, line 6: cannot read");
    assert_outcome(ALL, BODY(SPEECH), "400 SDP body: the v= line is missing");
    assert_outcome(ALL, BODY("v=0\r\n" SPEECH), "400 SDP body: media section 1 has no c= line");
}

TEST(the_offers_first_acceptable_codec_is_chosen)
{
    const struct sdp *offer = sdp_of("m=audio 4 RTP/AVP 96 9 0 97\r\na=rtpmap:96 AMR-WB/16000/2\r\n"
                                     "a=rtpmap:97 amr-wb/16000");
    struct codec codec;
    assert_true(sdp_choose_codec(offer, S("AMR-WB/16000/1"), &codec));
    assert_slice(codec.payload, "97");
    assert_true(sdp_choose_codec(offer, S("AMR-WB/16000/1, PCMU"), &codec));
    assert_slice(codec.name, "PCMU/8000");
    assert_false(sdp_choose_codec(offer, S("AMR/8000,PCMU/16000"), &codec));
    assert_slice(sdp_first_codec(offer).name, "AMR-WB/16000/2");
    assert_slice(sdp_first_codec(sdp_of(FLOOR)).name, "");
}

/* 6.3.2.2.5.1 */
TEST(media_is_the_same_whatever_its_ports_payloads_and_per_call_values)
{
    const struct sdp *agreed = sdp_of(SPEECH "a=fmtp:97 a=1;b=2\r\n" FLOOR);
    const char *offer = "m=application 8 UDP MCPTT\r\na=fmtp:MCPTT mc_priority=9\r\n"
                        "m=audio 6 RTP/AVP 0 99\r\na=rtpmap:99 AMR-WB/16000/1\r\n"
                        "a=fmtp:99 b=2; octet-align=0; a=1";
    static const char *const differences[][2] = {{"AVP", "SAVP"},
                                                 {"application 8", "application 0"},
                                                 {"align=0", "align=1"},
                                                 {"b=2;", "crc=1;"},
                                                 {"AMR-WB", "EVS"}};
    assert_true(sdp_same_media(sdp_of(offer), agreed));
    for (size_t i = 0; i < LENGTH(differences); i++)
        assert_false(
            sdp_same_media(sdp_of(replaced(offer, differences[i][0], differences[i][1])), agreed));
    const char *evs = replaced(SPEECH, "AMR-WB", "EVS");
    const struct sdp *wordy = sdp_of(text("%sa=fmtp:97 %s", evs, repeated("p#;", 100)));
    assert_true(sdp_same_media(wordy, wordy) && !sdp_same_media(wordy, sdp_of(evs)));
}

/* 6.2.1 */
TEST(an_offer_lists_the_codecs_and_floor_control)
{
    const struct sdp *offer = sdp_offer_of(new_arena(), S("AMR-WB/16000/1, EVS/16000"), S("a=1"),
                                           &(struct floor_options){.priority = 5});
    assert_text(
        ours((struct sdp_plan){offer}),
        OUR_HEAD(
            "1") "m=audio 20000 RTP/AVP 97 98\r\ni=speech\r\nb=AS:153\r\nb=RS:1912\r\nb=RR:5737\r\n"
                 "a=rtpmap:97 AMR-WB/16000/1\r\na=fmtp:97 a=1\r\na=rtpmap:98 EVS/16000\r\n"
                 "a=ptime:20\r\na=maxptime:240\r\n"
                 "m=application 20002 udp MCPTT\r\na=fmtp:MCPTT mc_priority=5\r\n");
}

#define ANSWERED_SPEECH                                                                            \
    "m=audio 20000 RTP/AVP 97\r\ni=speech\r\nb=AS:49\r\nb=RS:612\r\nb=RR:1837\r\n"                 \
    "a=rtpmap:97 AMR-WB/16000\r\na=ptime:20\r\na=maxptime:240\r\na=recvonly\r\n"

/* RFC 3264 6 */
TEST(an_answer_keeps_the_offers_sections_and_mirrors_its_direction)
{
    const struct sdp *offer = sdp_of("a=sendonly\r\nm=video 8 RTP/AVP 31\r\n"
                                     "m=application 6 UDP MCPTT\r\n" SPEECH "a=ptime:20\r\na=x");
    const struct sdp *answer =
        sdp_answer_with(new_arena(), offer, sdp_first_codec(offer), (struct floor_options){0});
    assert_text(
        ours((struct sdp_plan){answer, offer, .is_answer = true}),
        OUR_HEAD("1") "m=video 0 RTP/AVP 31\r\nm=application 20002 UDP MCPTT\r\n" ANSWERED_SPEECH);
    assert_text(ours((struct sdp_plan){answer, sdp_of(SPEECH), .is_answer = true}),
                OUR_HEAD("1") ANSWERED_SPEECH);
}

/* RFC 3264 8 */
TEST(a_new_offer_keeps_the_sections_and_raises_the_version)
{
    const struct sdp *both = sdp_of(SPEECH FLOOR);
    const struct sdp *first = sdp_recall(new_arena(), slice_of(ours((struct sdp_plan){both})));
    assert_text(ours((struct sdp_plan){both, first, first, .may_keep_version = true}),
                first->text.data);
    const char *without = ours((struct sdp_plan){sdp_of(SPEECH), first, first});
    assert_text(without, OUR_HEAD("2") OUR_SPEECH "m=application 0 udp MCPTT\r\n");
    const struct sdp *second = sdp_recall(new_arena(), slice_of(without));
    assert_text(ours((struct sdp_plan){both, second, second}),
                OUR_HEAD("3") OUR_SPEECH "m=application 20002 udp MCPTT\r\n");
}

TEST(a_relay_carries_attributes_on_but_those_of_the_other_ends_address)
{
    const struct sdp *sdp = sdp_of("a=key-mgmt:mikey QQ==\r\na=ice-pwd:x\r\n" SPEECH
                                   "a=rtcp:4001\r\nb=AS:24\r\n" FLOOR "c=IN IP4 192.0.2.2");
    assert_text(
        ours((struct sdp_plan){sdp}),
        OUR_HEAD("1") "a=key-mgmt:mikey QQ==\r\nm=audio 20000 RTP/AVP 97\r\ni=speech\r\n"
                      "b=AS:24\r\na=rtpmap:97 AMR-WB/16000\r\nm=application 20002 udp MCPTT\r\n");
    assert_contains(written((struct sdp_plan){sdp}),
                    "a=rtcp:4001\r\n" FLOOR "c=IN IP4 192.0.2.2\r\n");
}

static void recall_junk(void *arena)
{
    sdp_recall(arena, S("junk"));
}

TEST(a_stored_description_is_recalled_at_any_length_unless_it_is_damaged)
{
    struct arena *arena = new_arena();
    assert_number(
        sdp_recall(arena, slice_of(text(SDP_HEAD "%s", repeated(SPEECH, 600))))->streams.count,
        600);
    assert_number(arena_run(arena, recall_junk, arena, NULL), MCPTT_ERROR_DAMAGED);
}
