"""Stands in for the dispatcher and all the clients, so that a test chooses each message's node."""
import json
import os
import socket
import sys
import time
import unittest
from contextlib import ExitStack, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["MCPTT_BUILD"]).resolve()
os.environ.setdefault("SERVER", str(BUILD / "examples/mcptt/mcptt"))
sys.path += [str(ROOT / "test/sipp"), str(ROOT / "examples/kamailio")]
import bodies  # noqa: E402
import cluster  # noqa: E402
import wire  # noqa: E402


def sample_world():
    return json.loads((ROOT / "examples/samples/world.json").read_text())


def flag(parts, name, holds):
    element = f'<{name} type="Normal"><mcpttBoolean>{str(holds).lower()}</mcpttBoolean></{name}>'
    return [(kind, text.replace("</mcptt-Params>", element + "</mcptt-Params>"))
            for kind, text in parts]


class Edge(wire.Peer):
    """What it sends goes to `node`, as from the client `identity` at `origin`."""

    def __init__(self, stack, servers, port):
        own = socket.socket(type=socket.SOCK_DGRAM)
        own.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 23)
        own.bind((cluster.LOOPBACK, port))
        super().__init__(stack, connected=own)
        self.ports = servers.node_ports
        self.node, self.identity, self.origin = 0, "", "127.0.0.1:1"
        self.passed_over = []
        self.age_s = 0

    def at(self, node, name=None):
        self.node = node
        self.identity = bodies.PUBLIC_IDS.get(name, name) or self.identity
        return self

    def send(self, message):
        start, _, rest = message.partition(b"\r\n")
        headers = f"X-MCPTT-Origin: {self.origin}\r\nX-MCPTT-Time: {time.time() - self.age_s}\r\n"
        if not start.startswith(b"SIP/"):
            headers += f"X-MCPTT-Identity: {self.identity}\r\n"
        self.socket.sendto(start + b"\r\n" + headers.encode() + rest,
                           (cluster.LOOPBACK, self.ports[self.node]))
        return message

    def invite(self, *parts):
        return self.send(self.request("INVITE", bodies.ORIGINATING, self.contact(),
                                      *bodies.PREFERENCES, sender=self.identity,
                                      parts=[bodies.SDP, *parts]))

    def expect(self, start, method="", containing=""):
        """Keeps other messages for later, since two workers may send in either order."""
        def fits(message):
            return (wire.start_line(message).removeprefix("SIP/2.0 ").startswith(str(start)) and
                    wire.value(message, "CSeq").endswith(method) and containing.encode() in message)
        while not (found := [message for message in self.passed_over if fits(message)]):
            self.passed_over.append(self.receive())
        self.passed_over = [message for message in self.passed_over if message != found[0]]
        return found[0]

    def answer_all(self, node_for):
        """Accepts each request and acknowledges each answer, until it is quiet."""
        self.socket.settimeout(0.3)
        with suppress(TimeoutError):
            while message := self.passed_over.pop(0) if self.passed_over else self.receive():
                self.node = node_for(message)
                if message.startswith(b"SIP/2.0 200") and b" INVITE\r" in message:
                    self.follow(message, "ACK", wire.value(message, "CSeq").split()[0])
                elif not message.startswith((b"SIP/", b"ACK")):
                    parts = [bodies.SDP] if message.startswith(b"INVITE") else []
                    self.send(self.response(message, 200, parts))
        self.socket.settimeout(cluster.PATIENCE_S)

    def accept(self, invite):
        self.send(self.response(invite, 200, [bodies.SDP]))
        return invite


class ClusterTest(unittest.TestCase):
    def setUp(self):
        self.stack = ExitStack()
        self.addCleanup(self.stack.close)

    def start(self, world, with_dispatcher=False, defines=()):
        self.servers = self.stack.enter_context(cluster.Cluster(BUILD, world, defines))
        self.servers.start(with_dispatcher)
        if not with_dispatcher:
            self.edge = Edge(self.stack, self.servers, self.servers.inner)

    def assert_nothing_left(self, seconds=cluster.PATIENCE_S):
        try:
            cluster.wait_for(lambda: not self.servers.leftovers(), "an empty Redis", seconds)
        except cluster.Failure:
            self.fail(f"Redis still holds {self.servers.leftovers()}")
