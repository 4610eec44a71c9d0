"""The long runs, which are not among the quick tests:

    MCPTT_BUILD=build python3 test/cluster/soak.py [Deaths] [Cost]

Each prints its figures. CALLS and RATE (calls a second) change their size.
"""
import itertools
import os
import re
import shutil
import signal
import time
import unittest
from pathlib import Path
from types import SimpleNamespace

from edge import ClusterTest, bodies, flag, sample_world, wire
from bodies import ORIGINATING, PREFERENCES, SDP, callee, element, info, join, mcptt_id
from rig import Party
from scenario import search

CALLS = int(os.environ.get("CALLS", 10000))
RATE = int(os.environ.get("RATE", 100))
PAIRS = 200
CONTACT = f"Contact: <sip:phone@[local_ip]:[local_port]>{bodies.FEATURE_TAGS}"


def send(lines, parts=(), attributes=""):
    content_type, body = join(parts)
    text = "\n".join([*lines, *content_type, "Content-Length: [len]", "", body])
    return f"<send{attributes}><![CDATA[\n{text}]]></send>"


def note(word):
    return f'<nop><action><log message="{word}"/></action></nop>'


def script(steps, is_client):
    xml = "\n".join(['<?xml version="1.0"?>', '<scenario name="calls">', *steps, "</scenario>\n"])
    return SimpleNamespace(xml=lambda: xml, call_id=None, is_client=is_client)


def calling(upgrades):
    def head(method, cseq, target="[next_url]", tag="[peer_tag_param]"):
        return [f"{method} {target} SIP/2.0", "Max-Forwards: 70", "Call-ID: [call_id]",
                "Via: SIP/2.0/UDP [local_ip]:[local_port];branch=[branch]",
                "From: <sip:caller[field0]@ims.example.org>;tag=[call_number]",
                f"To: <{ORIGINATING}>{tag}", f"CSeq: {cseq} {method}"]

    def invite(cseq, lines, parts):
        name = f'txn="invite{cseq}"'
        return [send([*lines, CONTACT], parts, f' retrans="500" start_{name}'),
                *(f'<recv response="{status}" optional="true" response_{name}/>'
                  for status in (100, 183)),
                f'<recv response="200" rrs="true" response_{name}/>',
                send(head("ACK", cseq), attributes=f" ack_{name}")]
    steps = invite(1, head("INVITE", 1, ORIGINATING, "") + PREFERENCES,
                   [SDP, info("private"), callee(mcptt_id("callee[field0]"))])
    steps += [note("established"), '<pause milliseconds="1000"/>']
    if upgrades:
        steps += invite(2, head("INVITE", 2) + ["Resource-Priority: mcpttp.15"],
                        flag([SDP, info("private")], "emergency-ind", True))
        steps += [note("upgraded"), '<pause milliseconds="1000"/>']
        # An emergency that is not cancelled would outlast the call.
        steps += invite(3, head("INVITE", 3), flag([SDP, info("private")], "emergency-ind", False))
    return script([*steps, send(head("BYE", 4), attributes=' retrans="500" start_txn="bye"'),
                   '<recv response="200" response_txn="bye"/>', note("ended")], True)


def answering(upgrades):
    def ok(tag="", *lines, parts=()):
        return send(["SIP/2.0 200 OK", "[last_Via:]", "[last_From:]", f"[last_To:]{tag}",
                     "[last_Call-ID:]", "[last_CSeq:]", *lines], parts,
                    ' retrans="500"' if parts else "")
    ack = '<recv request="ACK" optional="true"/>'
    steps = ['<recv request="INVITE"/>', ok(";tag=[call_number]", CONTACT, parts=[SDP]), ack]
    if upgrades:
        for value, word in ("true", "emergency"), ("false", "cancelled"):
            check = search(element("emergency-ind", value), "found", 'check_it="true"')
            steps += [f'<recv request="INVITE"><action>{check}</action></recv>', note(word),
                      ok("", CONTACT, parts=[SDP]), ack]
        steps.append('<Reference variables="found"/>')
    return script([*steps, '<recv request="BYE"/>', ok(), note("ended"),
                   '<timewait milliseconds="8000"/>'], False)


@unittest.skipUnless(shutil.which("sipp"), "sipp is missing (Debian: sip-tester)")
class Calls(ClusterTest):
    """Private calls between pairs of users, through the dispatcher, which believes From."""

    def setUp(self):
        super().setUp()
        world = sample_world()
        world["server"]["rejoin-time-s"] = 1
        world["groups"] = []
        world["users"] = [
            {"mcptt-id": mcptt_id(f"{side}{number}"), "answer-mode": "auto",
             "public-id": f"sip:{side}{number}@ims.example.org",
             "allow": ["private-call", "emergency-call", "cancel-emergency"]}
            for side in ("caller", "callee") for number in range(PAIRS)]
        self.start(world, True, ["BELIEVES_FROM", "LOG_LEVEL=1"])
        self.callers, self.callees = (Party(self.stack, self.servers.directory, name, None, "udp")
                                      for name in ("callers", "callees"))
        self.dispatcher = SimpleNamespace(port=self.servers.outer)
        phone = wire.Peer(self.stack).connect(self.dispatcher)
        for user in world["users"][PAIRS:]:
            self.assertEqual(wire.status(phone.ask(phone.request(
                "REGISTER", "sip:ims.example.org", f"Contact: <{self.callees.contact}>",
                sender=user["public-id"], to=user["public-id"]))), 200)
        (self.servers.directory / "pairs.csv").write_text(
            "SEQUENTIAL\n" + "".join(f"{number};\n" for number in range(PAIRS)))

    def call(self, server, upgrades):
        def start(party, scenario, *options):
            return party.start(scenario, server, "-default_behaviors", "none", "-trace_logs",
                               "-log_file", party.file("log"), "-recv_timeout", "40s", *options)
        self.answering = start(self.callees, answering(upgrades))
        self.calling = start(self.callers, calling(upgrades), "-inf", "pairs.csv", "-m", str(CALLS),
                             "-r", str(RATE), "-l", str(CALLS))

    def finish(self):
        self.calling.wait(CALLS / RATE + 120)
        self.answering.send_signal(signal.SIGUSR1)
        self.answering.wait(120)

    def count(self, party, word):
        return party.file("log").read_text().split().count(word)


class Deaths(Calls):
    def test_no_call_and_no_emergency_is_lost(self):
        self.call(self.dispatcher, upgrades=True)
        for deaths in itertools.count():
            time.sleep(2)
            if self.calling.poll() is not None:
                break
            node = self.servers.nodes[deaths % 2]
            node.kill()
            time.sleep(1)
            node.start()
        self.finish()
        established = self.count(self.callers, "established")
        counts = {"upgraded": self.count(self.callers, "upgraded"),
                  "shown as emergencies": self.count(self.callees, "emergency"),
                  "shown as cancelled": self.count(self.callees, "cancelled"),
                  "ended by the caller": self.count(self.callers, "ended"),
                  "ended at the callee": self.count(self.callees, "ended")}
        print(f"\n{CALLS} calls at {RATE}/s, {deaths} deaths: {CALLS - established} set-ups "
              "failed; " + ", ".join(f"{count} {what}" for what, count in counts.items()))
        self.assertEqual(set(counts.values()), {established},
                         self.callers.story() + self.callees.story())
        self.assertGreater(established, CALLS * 0.9)
        self.assert_nothing_left(70)
        self.assertEqual(self.servers.ask_redis("ZCARD", "mcptt:due"), "0\n")


class Cost(Calls):
    def microseconds(self, server, daemons):
        before = [daemon.processor_seconds() for daemon in daemons]
        self.call(server, upgrades=False)
        self.calling.wait(CALLS / RATE + 120)
        spent = [(daemon.processor_seconds() - earlier) / CALLS * 1e6
                 for daemon, earlier in zip(daemons, before)]
        self.finish()
        self.assertEqual(self.count(self.callers, "ended"), CALLS, self.callers.story())
        return spent

    def test_beside_a_stateful_relay(self):
        servers = self.servers
        port = servers.spare_ports[0]
        relay = servers.kamailio("relay", str(Path(__file__).resolve().parent / "relay.cfg"), port,
                                 f"-ludp:127.0.0.1:{port}",
                                 f'-ACALLEES="sip:{self.callees.address}"')
        relay.start()
        [plain] = self.microseconds(SimpleNamespace(port=port), [relay])
        servers.ask_redis("CONFIG", "RESETSTAT")
        *nodes, redis, dispatcher = self.microseconds(
            self.dispatcher, [*servers.nodes, servers.redis, servers.dispatcher])
        asked = re.findall(r"total_reads_processed:(\d+)", servers.ask_redis("INFO", "stats"))[0]
        own = sum(nodes) + redis
        print(f"\nMicroseconds of processor time a call: relay {plain:.0f}; "
              f"nodes {sum(nodes):.0f}, Redis {redis:.0f} in {int(asked) / CALLS:.1f} round trips, "
              f"dispatcher {dispatcher:.0f}.\nNodes and Redis take {own / plain:.1f} times the "
              f"relay's, and with the dispatcher {(own + dispatcher) / plain:.1f}.")


if __name__ == "__main__":
    unittest.main()
