/* Descriptions that are passed on. */
#include "participating/flows.h"

TEST(a_transport_and_its_keys_pass_but_preconditions_do_not)
{
    struct party *pf = participating();
    const char *offer =
        replaced(FOCUS_SDP, "RTP/AVP 97\n",
                 "RTP/SAVP 97\na=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:abc\na=curr:qos local "
                 "none\na=des:qos mandatory local sendrecv\n");
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.sdp = offer));
    assert_contains(sdp_line(invite, "m=audio"), "RTP/SAVP 97");
    assert_sdp(invite, "a=crypto:1 AES_CM_128_HMAC_SHA1_80 inline:abc");
    assert_lacks(part(invite, "sdp"), "qos");
}

TEST(an_answer_that_the_offer_does_not_allow_is_not_passed_on)
{
    struct party *pf = participating();
    receive(pf, RESPONSE(pass_on(pf, FROM_FOCUS(.headers = MANUAL)), 200, .sdp = PCMU_SDP));
    assert_sends(pf, "ACK 488 BYE");
}

TEST(nor_is_one_in_an_ack_taken)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    receive(pf, WITHIN(session, "INVITE"));
    const struct sip *ok = sent(pf, "200");
    receive(pf, WITHIN(ok, "ACK", .cseq = ok->cseq, .sdp = PCMU_SDP));
    assert_sends(pf, "BYE");
}

/* RFC 4028 7.4. */
TEST(only_a_refresh_keeps_the_version)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf, .headers = "Session-Expires: 1800;refresher=uas");
    expire(pf, "session-refresh");
    assert_text(part(sent(pf, "INVITE"), "sdp"), part(session, "sdp"));

    pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    const struct sip *upgrade =
        pass_on(pf, WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP, .info = "emergency-ind=true"));
    assert_text(part(upgrade, "sdp"), next_version_of(call.client));
    assert_text(part(client_answers(pf, upgrade), "sdp"), next_version_of(call.focus));
}
