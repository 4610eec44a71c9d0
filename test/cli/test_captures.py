"""Packet captures and pasted text give the messages that clean files give."""
import html
import itertools
import json
import shutil
import struct
import subprocess
import unittest

from captures import (COOKED, COOKED2, ESP, ETHERNET, RAW, TCP, fragments, frame, ip, pcap, pcapng,
                      tcp, udp)
from command import Case, mcptt, sample

TEXTS = [sample("imminent-peril-call"), sample("pre-establish")]
WIRES = [text.encode() for text in TEXTS]
INVITE = TEXTS[0]
PLAIN = INVITE.replace("\r", "")


def meaning(report):
    return {key: value for key, value in report.items() if key != "parts"}


class Reading(Case):
    def assert_reads(self, given, texts, *remarks):
        result = mcptt("inspect", "--json", "-", given=given)
        self.assertEqual(result.returncode, 0, result.stderr)
        found = json.loads(result.stdout)
        self.assertEqual([meaning(each) for each in (found if len(texts) > 1 else [found])],
                         [meaning(self.json_of(mcptt("inspect", "--json", "-", given=text)))
                          for text in texts])
        said = result.stderr.decode().splitlines()
        self.assertEqual(len(said), len(remarks), said)
        for line, remark in zip(said, remarks):
            self.assertIn(remark, line)


class Packets(Reading):
    def test_each_link_with_each_version_of_ip(self):
        for version in 4, 6:
            packets = [ip(udp(wire), version=version) for wire in WIRES]
            for link, vlans in (ETHERNET, 0), (ETHERNET, 2), (RAW, 0), (COOKED, 0), (COOKED2, 0):
                self.assert_reads(pcap(packets, link, vlans), TEXTS)
            self.assert_reads(pcapng(packets), TEXTS)

    def test_tunnels(self):
        inner = ip(udp(WIRES[0]), version=6)
        gtp = struct.pack("!2BHI", 0x34, 255, len(inner) + 8, 1) + b"\0\0\0\x85\1\0\0\0" + inner
        self.assert_reads(pcap([ip(udp(gtp, 2152)), ip(ip(udp(WIRES[1])), 4)]), TEXTS)
        vxlan = b"\x08" + bytes(7) + frame(inner, vlans=1)
        gre = b"\x20\0\x08\0" + bytes(4) + ip(udp(WIRES[1]))
        self.assert_reads(pcap([ip(udp(vxlan, 4789)), ip(gre, 47)]), TEXTS)

    def test_the_nul_that_ends_a_string_is_no_damage(self):
        self.assert_reads(pcap([ip(udp(WIRES[0] + b"\0"))]), [INVITE])

    def test_fragments_in_any_order_and_twice_or_with_one_lost(self):
        for version in 4, 6:
            pieces = fragments(udp(WIRES[0]), version)
            self.assert_reads(pcap([pieces[1], *reversed(pieces)]), [INVITE])
            self.assert_reads(pcap([*pieces, pieces[-1]]), [INVITE])
            self.assert_reads(pcap([*pieces[1:], ip(udp(WIRES[1]))]), TEXTS[1:], "lack a fragment")

    def segments(self, stream, size, first=2**32 - 500):
        return [ip(tcp(first - 1, b"", 2), TCP)] + [ip(tcp(first + at, stream[at:at + size]), TCP)
                                                    for at in range(0, len(stream), size)]

    def test_a_stream_however_it_is_cut_repeated_and_reordered(self):
        for size in 1, 100, 1400, 9000:
            self.assert_reads(pcap(self.segments(b"\r\n\r\n".join(WIRES), size)), TEXTS)
        opening, one, two, *rest = self.segments(b"".join(WIRES), 300)
        self.assert_reads(pcap([opening, two, one, two, *reversed(rest), one]), TEXTS)

    def test_a_stream_goes_on_after_a_gap(self):
        segments = self.segments(b"".join(WIRES), 300)
        self.assert_reads(pcap(segments[:2] + segments[3:]), TEXTS[1:], "no whole message")

    def test_what_lies_before_the_first_segment_seen_is_no_retransmission(self):
        self.assert_reads(pcap([ip(tcp(9000, WIRES[0]), TCP), ip(tcp(5, WIRES[1]), TCP)]), TEXTS)

    def test_what_is_skipped_is_named(self):
        whole = ip(udp(WIRES[0]))
        self.assert_reads(
            pcap([ip(tcp(1, b"\x17\3\3\0\1x"), TCP), ip(bytes(20), ESP), whole[:200],
                  ip(udp(b"\x80" * 40)), whole]),
            [INVITE], "TLS", "ESP", "cut short", "not SIP: 1, the first at frame 4")
        self.assert_reads(pcap([whole, whole])[:-9], [INVITE], "rest of the file is not read")

    def test_files_that_give_nothing(self):
        for given, words in [(pcap([]), "no SIP message"), (pcap([])[:10], "truncated"),
                             (pcap([], 105), "802.11"), (b"\x1f\x8b\x08\0", "zcat")]:
            self.assert_fails(mcptt("inspect", "-", given=given), 1, words)


def each_line(text, before):
    return "".join(before.replace("#", str(number + 8)) + line
                   for number, line in enumerate(text.splitlines(True)))


class Pasted(Reading):
    def test_margins_and_spacing(self):
        for before in "    ", "\t", "> ", "\xa0\xa0", "Jan  1 10:00:# host sipd[77]: ":
            self.assert_reads(each_line(PLAIN, before), [INVITE])
        self.assert_reads("".join(f"{number:6}\t{line}" for number, line
                                  in enumerate(PLAIN.splitlines(True), 1)), [INVITE])
        self.assert_reads(PLAIN.replace("\n", "\n\n"), [INVITE])
        self.assert_reads("10:00:01 INFO: received: " + INVITE, [INVITE])

    def test_what_stands_at_the_end_of_each_line(self):
        for end in "^M\n", "^M$\n", "\\r\n", "#015\n", "   \n", " \r\n":
            self.assert_reads(PLAIN.replace("\n", end), [INVITE])

    def test_another_writers_line_within_a_message(self):
        lines = each_line(PLAIN, "10:00:# sipd: ").splitlines(True)
        for at, other in [(5, "10:00:9 cron: job: started\n"), (5, "10:00:9 sipd: timer fired\n"),
                          (5, "10:00:9 sipd: INFO: tm: timer\n"),
                          (len(lines) - 4, "10:00:9 cron: started\n")]:
            self.assert_reads("".join([*lines[:at], other, *lines[at:]]), [INVITE],
                              f"1, the first at line {at + 1}")

    def test_a_line_with_its_own_time_within_and_after_a_message(self):
        stamped = "[Dec 20 11:00:01] NOTICE[7] core: started\n"
        for before in "CSeq:", "m=audio", "<mcpttinfo":
            self.assert_reads(PLAIN.replace(before, stamped + before), [INVITE], "skipped lines")
        self.assert_reads(f"{TEXTS[1]}{stamped}v=0\nm=video 0 RTP/AVP 31\n", TEXTS[1:], "skipped")

    def test_processes_that_log_at_once(self):
        one, two = (each_line(text, f"10:00:# sipd[{pid}]: ").splitlines(True)
                    for pid, text in enumerate(TEXTS, 101))
        for lead in 1, 5, len(one) - 1:
            mixed = one[:lead] + [line for pair in itertools.zip_longest(two, one[lead:] + one)
                                  for line in pair if line]
            self.assert_reads("".join(mixed), [*TEXTS, INVITE])

    def test_a_message_that_is_cut_or_ruled_off(self):
        head = PLAIN.split("Content-Type")[0]
        self.assert_reads(head, [head + "\n"], "may be cut short")
        bare = head + "Content-Length: 0\n"
        self.assert_reads(bare + "<------------->\n", [bare], "skipped lines")

    def test_ngrep_with_a_message_in_several_segments(self):
        for at in 90, INVITE.index(".example") + 1, INVITE.index("\r") + 1, INVITE.index("\n") + 1:
            for hashes in "##", "":
                given = "".join(f"{hashes}\nT 192.0.2.1:5060 -> 192.0.2.2:5060 [AP]\n{piece}\n"
                                for piece in (INVITE[:at], INVITE[at:] + TEXTS[1]))
                self.assert_reads(given.replace("\r", "."), TEXTS, *["skipped lines"][:len(hashes)])

    def test_a_followed_stream_in_which_both_speak_at_once(self):
        first, second = INVITE[:700], INVITE[700:]
        given = ("Follow: tcp,ascii\nNode 0: 192.0.2.1:5060\nNode 1: 192.0.2.2:5060\n"
                 f"700\n{first}\n\t{len(TEXTS[1])}\n{TEXTS[1]}\n"
                 f"{len(second)}\n{second}\n{'=' * 60}\n")
        for text in given, given.replace("\r", ""):
            self.assert_reads(text, TEXTS[::-1], "skipped lines")

    def test_a_message_on_one_line(self):
        self.assert_reads(json.dumps({"sip": INVITE}), [INVITE], "skipped lines")
        self.assert_reads("sipd: " + INVITE.replace("\r", "#015").replace("\n", "#012"), [INVITE])

    def test_a_chat_window(self):
        self.assert_reads(f"Look:\n```\n{PLAIN}```\nWhy?", [INVITE], "skipped lines")
        self.assert_reads(f"```\n{INVITE.rstrip()}\n```", [INVITE], "Length", "skipped lines")
        bare = PLAIN.split("Content-Type")[0] + "Content-Length: 0\n"
        self.assert_reads(f"```\n{bare}```\nWhy?", [bare], "skipped lines")
        self.assert_reads(html.escape(INVITE), [INVITE], "HTML escapes")
        self.assert_reads(INVITE.replace('="', "=“").replace('"', "”"), [INVITE], "curly")

    def test_sipp_and_ngrep(self):
        self.assert_reads("".join(f"{'-' * 40} 10:00\nUDP message sent (9 bytes):\n\n{text}\n"
                                  for text in TEXTS), TEXTS, "skipped lines")
        heading = "#\nU 192.0.2.1:5060 -> 192.0.2.2:5060\n"
        self.assert_reads("".join(heading + text.replace("\r", ".") + "\n" for text in TEXTS),
                          TEXTS, "skipped lines")
        dotted = INVITE.replace("\r", ".").replace("\n", ".")
        self.assert_reads(heading + "".join(f"  {dotted[at:at + 70]}\n"
                                            for at in range(0, len(dotted), 70)),
                          [INVITE], "guessed", "skipped lines")

    def test_a_wrong_length_is_mended_aloud_unless_exact(self):
        for text in TEXTS:
            length = f"Content-Length: {len(text.split(chr(13) + chr(10) + chr(13), 1)[1]) - 1}"
            for wrong in "0", "100", "9999", "[len]", "":
                given = text.replace(length, "Content-Length: " + wrong)
                self.assert_reads(given, [text], f'Content-Length is "{wrong}"')
                self.assert_reads(given + text, [text, text], "message 1, line 1")
        self.assert_fails(mcptt("inspect", "--exact", "-", given=INVITE[:-40]), 1, "Content-Length")

    def test_a_message_within_a_body_stays_there(self):
        head = INVITE.split("Content-Type")[0]
        outer = f"{head}Content-Type: message/sip\r\nContent-Length: {len(INVITE)}\r\n\r\n{INVITE}"
        report = self.json_of(mcptt("inspect", "--json", "-", given=outer))
        self.assertEqual(report["parts"], [{"type": "message/sip", "size": len(INVITE)}])

    def test_decide_asks_which(self):
        both = "".join(TEXTS)
        self.assert_fails(self.run_decide("participating", given=both), 2, "--message N",
                          "   2  INVITE")
        self.assert_fails(self.run_decide("participating", "--message", 3, given=both), 2, "only 2")
        steady = ("participating", "--seed", 1, "--now", 1)
        self.assertEqual(self.decide(*steady, "--message", 2, given=both),
                         self.decide(*steady, given=TEXTS[1]))


@unittest.skipUnless(shutil.which("tshark"), "needs tshark")
class Tshark(Reading):
    def tshark(self, capture, *options):
        path = self.scratch / "capture.pcap"
        path.write_bytes(capture)
        return subprocess.run(["tshark", "-n", "-r", path, *options], capture_output=True,
                              check=True).stdout

    def test_its_tree_and_its_streams(self):
        datagrams = pcap(ip(udp(wire)) for wire in WIRES)
        stream = b"".join(WIRES)
        segments = pcap(ip(tcp(at, stream[at:at + 333]), TCP) for at in range(0, len(stream), 333))
        for given in (self.tshark(datagrams, "-V"),
                      self.tshark(datagrams, "-qz", "follow,udp,ascii,0"),
                      self.tshark(segments, "-qz", "follow,tcp,ascii,0")):
            self.assert_reads(given, TEXTS, "skipped lines")
            self.assertIn(b"192.0.2.2", mcptt("check", "-", given=given).stdout)

    def test_it_counts_as_many_messages(self):
        mcptt("demo", "--pcap", self.scratch / "demo.pcap")
        capture = (self.scratch / "demo.pcap").read_bytes()
        self.assertEqual(self.json_of(mcptt("check", "--json", "-", given=capture))["messages"],
                         len(self.tshark(capture, "-Y", "sip").splitlines()))


if __name__ == "__main__":
    unittest.main()
