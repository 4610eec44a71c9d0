"""mcptt check: each rule finds its fault, and sound calls give none."""
import json
import re
import unittest
import xml.etree.ElementTree as ElementTree

from captures import TCP, ip, pcap, tcp, udp
from command import FIREGROUND, ROOT, Case, edited, header, mcptt, sample

INVITE = sample("imminent-peril-call")
PERIL = re.search("<imminentperil-ind.*?</imminentperil-ind>", INVITE)[0]
SDP = re.search(r"v=0.*?\r\n(?=\r\n--)", INVITE, re.DOTALL)[0]
FLOOR = re.search(r"m=application \d+", SDP)[0]


def within(start, cseq, body="", extra="", turned=False):
    sides = [header(INVITE, "From"), header(INVITE, "To") + ";tag=callee"]
    kind = "Content-Type: application/sdp\r\n" if body else ""
    via = "SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK" + cseq.replace(" ", "")
    return (f"{start}\r\nVia: {header(INVITE, 'Via') if cseq == '1 INVITE' else via}\r\n"
            f"From: {sides[turned]}\r\nTo: {sides[not turned]}\r\n"
            f"Call-ID: {header(INVITE, 'Call-ID')}\r\nCSeq: {cseq}\r\n"
            f"Contact: {header(INVITE, 'Contact')}\r\n{extra}{kind}"
            f"Content-Length: {len(body)}\r\n\r\n{body}")


def request(cseq, **more):
    return within(f"{cseq.split()[1]} sip:peer@192.0.2.2 SIP/2.0", cseq, **more)


def response(status, cseq, **more):
    return within(f"SIP/2.0 {status} Said", cseq, **more)


OK, ACK = response(200, "1 INVITE", body=SDP), request("1 ACK")
BARE = edited(INVITE.split("Content-Type")[0] + "Content-Type: application/sdp\r\n"
              "Content-Length: 0\r\n\r\nSDP", "\r\nSDP", "\r\n" + SDP)


def proxied(message):
    return message.replace("Via: ", "Via: SIP/2.0/UDP 192.0.2.9;branch=z9hG4bKp\r\nVia: ", 1)


def packet(message):
    """Of a message, or of its sender's number, its receiver's and the message."""
    *ends, text = message if isinstance(message, tuple) else (1, 2, message)
    return ip(udp(text.encode()), ends=ends)


def without(name, message=INVITE):
    return edited(message, re.search(f"<{name}[ >].*?</{name}>", message)[0], "")


class Check(Case):
    def assert_finds(self, messages, *expected, packets=None):
        result = mcptt("check", "--json", "-", given=pcap(packets or map(packet, messages)))
        report = json.loads(result.stdout)
        self.assertEqual([(each["message"], each["code"]) for each in report["findings"]],
                         list(expected), report)
        self.assertEqual((result.returncode, report["messages"]),
                         (3 if expected else 0, len(messages)))
        return report

    def test_the_demos_give_no_finding(self):
        path = self.scratch / "demo.pcap"
        for line in mcptt("demo", "--list").stdout.decode().splitlines():
            with self.subTest(line):
                mcptt("demo", line.split()[0], "--pcap", path)
                self.assertEqual(self.json_of(mcptt("check", "--json", path))["findings"], [])

    def test_within_a_message(self):
        self.assert_finds([INVITE])
        group = re.search("<mcptt-calling-group-id.*?</mcptt-calling-group-id>", INVITE)[0]
        emergency = PERIL.replace("imminentperil", "emergency")
        for code, message in [
                ("malformed", edited(INVITE, "</mcptt-Params>", "")),
                ("malformed", INVITE.replace("CSeq:", "Sequence:")),
                ("malformed", INVITE.replace(" SIP/2.0", "; lr SIP/2.0", 1)),
                ("malformed", INVITE.replace(" SIP/2.0", " SIP/2.1", 1)),
                ("malformed", INVITE.replace(";+g.3gpp.icsi", ";\r\n+g.3gpp.icsi")),
                ("not-checked", INVITE.replace("CSeq:", "Content-Encoding: gzip\r\nCSeq:")),
                ("no-feature-tags", INVITE.replace(">;+g.3gpp.mcptt", '>;+g.3gpp.mcptt="FALSE"')),
                ("no-isfocus", sample("private-call-no-focus")),
                ("missing-element", BARE),
                ("unknown-session-type", edited(INVITE, "prearranged", "pre-arranged")),
                ("no-floor-control", edited(INVITE, FLOOR, "m=application 0")),
                ("wrong-length", re.sub(r"Content-Length: \d+", "Content-Length: 0", INVITE)),
                ("no-accept-contact", INVITE.replace("Accept-Contact: *;+g.3gpp.mcptt", "X: y")),
                ("no-feature-tags", INVITE.replace(">;+g.3gpp.mcptt", ">")),
                ("no-isfocus", INVITE.replace(";isfocus", "")),
                ("missing-element", without("mcptt-calling-user-id")),
                ("missing-element", edited(INVITE, "mcptt-Params", "mcptt-params")),
                ("missing-element", edited(INVITE, "mcptt-info+xml", "mcptt-info")),
                ("group-as-callee", edited(INVITE, "sip:engine1@mcptt.example.org", FIREGROUND)),
                ("schema-order", edited(without("imminentperil-ind"), group, PERIL + group)),
                ("schema-wrapper", edited(INVITE, PERIL, re.sub("</?mcpttBoolean>", "", PERIL))),
                ("schema-wrapper", edited(INVITE, ">true<", ">yes<")),
                ("schema-place", edited(INVITE, PERIL, PERIL * 2)),
                ("schema-place", edited(INVITE, PERIL, f"<anyExt>{PERIL}</anyExt>")),
                ("schema-place", edited(INVITE, "session-type", "Session-Type")),
                ("invalid-indicators",
                 edited(INVITE, group, emergency).replace(";isfocus", "")),
                ("no-resource-priority", INVITE.replace("Resource-Priority", "X")),
                ("no-rtpmap", edited(INVITE, "a=rtpmap", "a=x")),
                ("no-floor-control", edited(INVITE, "udp MCPTT", "udp BFCP"))]:
            with self.subTest(code):
                self.assert_finds([message, message][:1 + (code != "malformed")], (1, code))

    def test_an_answer_outside_its_offer(self):
        self.assert_finds([INVITE, edited(OK, "97", "104"), ACK])
        for old, new in [("AMR-WB/16000", "opus/48000"), ("m=application", "m=video"),
                         ("RTP/AVP", "RTP/SAVP"), ("16000", "8000"),
                         ("m=application", "a=fmtp:97 octet-align=1\r\nm=application"),
                         (SDP, SDP + "m=video 0 RTP/AVP 31\r\n"), (SDP, SDP.split("m=app")[0])]:
            self.assert_finds([INVITE, edited(OK, old, new), ACK], (2, "answer-outside-offer"))

    def test_the_direction_of_an_answer(self):
        def directed(message, direction, before="m=application"):
            return edited(message, before, f"a={direction}\r\n{before}")
        for place in "m=audio", "m=application":
            offer = directed(INVITE, "sendonly", place)
            self.assert_finds([offer, directed(OK, "recvonly"), ACK])
            self.assert_finds([offer, OK, ACK], (2, "answer-outside-offer"))

    def test_only_the_first_sdp_of_each_fork_is_its_answer(self):
        early = response(183, "1 INVITE", body=SDP)
        self.assert_finds([INVITE, early, edited(OK, "AMR-WB", "EVS"), ACK])
        self.assert_finds([INVITE, early.replace("tag=callee", "tag=other"),
                           response(200, "1 INVITE"), ACK], (3, "no-answer"))

    def test_a_proxy_that_logs_only_what_it_receives(self):
        self.assert_finds([INVITE, proxied(edited(OK, "AMR-WB", "EVS")), ACK],
                          (2, "answer-outside-offer"))

    def test_a_refused_invite_without_mcptt_info(self):
        bare = BARE.replace(";isfocus", "")
        self.assert_finds([bare, OK, ACK])
        self.assert_finds([bare, response(403, "1 INVITE")], (1, "missing-element"))

    def test_a_log_that_leaves_bodies_out_or_cuts_them(self):
        def findings(*messages):
            result = mcptt("check", "--json", "-", given="".join(messages))
            return json.loads(result.stdout)["findings"]
        invite, ok = (each.split("\r\n\r\n")[0] + "\r\n\r\n" for each in (INVITE, OK))
        self.assertEqual(findings(invite, OK, ACK) + findings(INVITE, ok, ACK), [])
        self.assertIn("may be cut short", findings(INVITE, OK.split("m=app")[0], ACK)[0]["text"])

    def test_files_that_are_empty_or_end_early(self):
        paths = [self.scratch / name for name in ("empty", "cut")]
        paths[0].write_bytes(pcap([]))
        paths[1].write_bytes(pcap([packet(INVITE)] * 2)[:-9])
        self.assertEqual(json.loads(mcptt("check", "--json", *paths).stdout),
                         {"messages": 1, "findings": [], "skipped": {"rest-of-file": 1}})
        self.assert_fails(mcptt("check", paths[0]), 1, "no SIP message")

    def test_the_ladder_has_the_addresses_of_a_log(self):
        for heading in ("<--- Received SIP request (9 bytes) from UDP:192.0.2.7:5060 --->",
                        "recv 9 bytes from udp/[192.0.2.7]:5060 at 11:00:01.1:"):
            self.assertRegex(mcptt("check", "-", given=f"{heading}\n{INVITE}").stdout.decode(),
                             r"192\.0\.2\.7\]? +this host")

    def test_tones_are_no_common_codec(self):
        def with_tones(message):
            return edited(message, "AVP 97", "AVP 97 101\r\na=rtpmap:101 telephone-event/8000")
        self.assert_finds([with_tones(INVITE), with_tones(OK), ACK])
        self.assert_finds([with_tones(INVITE), with_tones(edited(OK, "AMR-WB", "EVS")), ACK],
                          (2, "answer-outside-offer"))

    def test_an_offer_is_answered_in_the_2xx_before_it_or_in_the_ack(self):
        bare = response(200, "1 INVITE")
        self.assert_finds([INVITE, bare, ACK], (2, "no-answer"))
        self.assert_finds([INVITE, response(183, "1 INVITE", body=SDP), bare, ACK])
        self.assert_finds([INVITE, edited(OK, FLOOR, "m=application 0"), ACK],
                          (2, "no-floor-control"))
        asked = [INVITE, OK, ACK, request("2 INVITE"), response(200, "2 INVITE", body=SDP)]
        self.assert_finds([*asked, request("2 ACK", body=SDP)])
        self.assert_finds([*asked, request("2 ACK")], (6, "no-answer"))
        self.assert_finds([*asked, request("2 ACK", body=SDP.replace("AMR-WB", "EVS"))],
                          (6, "answer-outside-offer"))

    def test_each_hop_has_its_own_offer(self):
        def call(offered, answered):
            return [(1, 2, INVITE), (2, 3, proxied(edited(INVITE, "AMR-WB", offered))),
                    (3, 2, proxied(edited(OK, "AMR-WB", answered))), (2, 1, OK), (1, 3, ACK)]
        self.assert_finds(call("EVS", "EVS"))
        self.assert_finds(call("EVS", "AMR-WB"), (3, "answer-outside-offer"))

    def test_an_ack_must_reach_the_author_of_each_2xx(self):
        call = [(1, 2, INVITE), (2, 3, proxied(INVITE)), (3, 2, proxied(OK)), (2, 1, OK),
                (1, 2, ACK)]
        self.assert_finds([*call, (2, 3, proxied(ACK))])
        self.assert_finds([*call, (2, 3, ACK)])
        report = self.assert_finds(call, (3, "no-ack"))
        self.assertIn("message 5 reaches a proxy", report["findings"][0]["text"])
        forked, its_ack = (each.replace("tag=callee", "tag=other") for each in (OK, ACK))
        self.assert_finds([INVITE, OK, ACK, forked, its_ack])
        self.assert_finds([INVITE, OK, ACK, forked], (4, "no-ack"))
        self.assert_finds([INVITE, OK, its_ack], (2, "no-ack"))

    def test_what_was_skipped_is_counted_and_casts_doubt(self):
        call = [INVITE, OK, request("2 BYE")]
        report = self.assert_finds(call[:2], (2, "no-ack"))
        self.assertIn("ends here", report["findings"][0]["text"])
        for more, skipped in ([], {}), ([packet(ACK)[:99]], {"damaged": 1}):
            report = self.assert_finds(call, (2, "no-ack"), packets=[*map(packet, call), *more])
            self.assertEqual((report["skipped"], "skipped" in report["findings"][0]["text"]),
                             (skipped, bool(more)))

    def test_how_messages_lie_in_their_packets(self):
        bye = request("2 BYE")
        self.assert_finds([ACK, bye], (2, "shared-datagram"), packets=[packet(ACK + bye)])
        for message in INVITE, OK, ACK:
            length = int(header(message, "Content-Length"))
            for wrong in {max(length - 50, 0), 0, length + 50, 5000} - {length}:
                with self.subTest((message[:7], wrong)):
                    first = message.replace(f"Length: {length}", f"Length: {wrong}").encode()
                    self.assert_finds([first, bye], (1, "wrong-length"), packets=[
                        ip(tcp(1, first), TCP), ip(tcp(1 + len(first), bye.encode()), TCP)])
        self.assert_finds([ACK], (1, "wrong-length"), packets=[
            ip(tcp(1, ACK.replace("Content-Length", "X").encode()), TCP)])

    def test_a_missing_ack(self):
        self.assert_finds([INVITE, OK, OK], (2, "no-ack"))
        self.assert_finds([INVITE, OK, ACK, OK])
        self.assert_finds([OK])
        self.assert_finds([INVITE, ACK, OK])
        forks = [[each.replace("tag=callee", f"tag={n}") for n in range(20)] for each in (OK, ACK)]
        self.assert_finds([INVITE, *forks[0], *forks[1]])

    def test_481_is_a_fault_only_in_a_live_dialog(self):
        bye, denied = request("2 BYE"), response(481, "2 BYE")
        self.assert_finds([INVITE, OK, ACK, bye, denied], (5, "481-in-live-dialog"))
        self.assert_finds([INVITE, OK, ACK, request("9 BYE", turned=True), bye, denied])
        self.assert_finds([INVITE, OK, ACK, bye, response(481, "3 UPDATE")])
        self.assert_finds([INVITE, response(486, "1 INVITE"), ACK, bye, denied])
        self.assert_finds([denied])
        self.assert_finds([INVITE, OK, ACK, bye, response(407, "2 BYE"), response(481, "3 BYE")],
                          (6, "481-in-live-dialog"))

    def test_481_where_only_the_caller_was_captured(self):
        denied = response(481, "9 BYE", turned=True)
        self.assert_finds([INVITE, denied], (2, "481-in-live-dialog"))
        self.assert_finds([INVITE, request("2 BYE"), denied])

    def test_warning_149_promises_an_info(self):
        promise = response(200, "1 INVITE", body=SDP, extra='Warning: 399 h "149 pending"\r\n')
        self.assert_finds([INVITE, promise, ACK], (2, "no-info-after-149"))
        info = request("1 INFO", turned=True, extra="Info-Package: g.3gpp.mcptt-info\r\n")
        self.assert_finds([INVITE, promise, ACK, info])
        self.assert_finds([INVITE, promise.replace("Warning", 'Warning: 399 h "111 x"\r\nWarning'),
                           ACK, request("2 INFO"), response(200, "2 INFO")],
                          (2, "no-info-after-149"))

    def test_other_calls_are_not_held_to_the_rules_of_mcptt(self):
        self.assert_finds([request("1 INVITE", body=SDP.split("m=app")[0])
                           .replace(";tag=callee", "")])

    def test_the_ladder_marks_a_finding_and_keeps_text_as_text(self):
        picture = self.scratch / "ladder.svg"
        given = edited(INVITE, "prearranged", "&lt;b&gt;\x7f").replace(";isfocus", "") + OK + ACK
        result = mcptt("check", "--svg", picture, "-", given=given)
        self.assertRegex(result.stdout.decode(),
                         r"INVITE.*! +1  <b>\? \[imminent peril\] from \w+ in fireground to engine")
        self.assertIn("no-isfocus (6.3.3.1.2, by a secondary source)", result.stdout.decode())
        self.assertIn("<b>?", "".join(ElementTree.parse(picture).getroot().itertext()))

    def test_one_call_among_many(self):
        calls = "".join(INVITE.replace("Call-ID: ", f"Call-ID: {n}") for n in range(1100))
        self.assertIn(b"leaves out 100 messages", mcptt("check", "-", given=calls).stderr)
        chosen = mcptt("check", "--call-id", "1099" + header(INVITE, "Call-ID"), "-", given=calls)
        self.assertNotIn(b"has a finding", chosen.stdout)
        self.assertRegex(chosen.stdout.decode(), r"(?s) 1100  prearranged.*1 message, 0 findings")

    def test_what_is_no_capture_is_an_error(self):
        self.assert_fails(mcptt("check", "-", given="hello"), 1, "line 1")
        self.assert_fails(mcptt("check", self.scratch), 1, "directory")
        self.assert_fails(mcptt("check"), 2, "needs a FILE")

    def test_the_manual_lists_every_rule(self):
        rules = re.findall(r'\{"([\w-]+)", "(.*?)"', (ROOT / "examples/check/rules.c").read_text())
        self.assertGreater(len(rules), 15)
        for code, clause in rules:
            self.assertIn(f"| `{code}` | {clause}", (ROOT / "docs/checking.md").read_text())


if __name__ == "__main__":
    unittest.main()
