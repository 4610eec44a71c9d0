"""Starts and stops a server and its SIPp peers, all on free loopback ports.

SERVER names the program under test: the mcptt command, or mcptt-sofia.
"""
import json
import os
import random
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from contextlib import ExitStack
from pathlib import Path

from bodies import PUBLIC_IDS, mcptt_id
from scenario import Scenario

LOOPBACK = "127.0.0.1"
PATIENCE_S = 30
PROGRAM = os.environ["SERVER"]
ON_SOFIA = "sofia" in Path(PROGRAM).name
COMMAND = [PROGRAM] if ON_SOFIA else [PROGRAM, "serve"]
SAMPLE_WORLD = Path(__file__).parents[2] / "examples/samples/world.json"
needs_sipp = unittest.skipUnless(shutil.which("sipp"), "sipp is missing (Debian: sip-tester)")


def wait_for(condition, describe, seconds=PATIENCE_S):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {describe()}")
        time.sleep(0.01)
    return result


def end(process):
    if process.poll() is None:
        process.kill()
    process.wait()


def reserve_ports(stack):
    """The first of eight free ports. They lie below those that the kernel hands out, and a socket
    name keeps other tests off them until `stack` is closed."""
    while True:
        first = random.randrange(10000, 20000, 8)
        try:
            stack.enter_context(socket.socket(socket.AF_UNIX)).bind(f"\0mcptt-test-{first}")
            for port in range(first, first + 8):
                for kind in socket.SOCK_DGRAM, socket.SOCK_STREAM:
                    with socket.socket(type=kind) as probe:
                        probe.bind((LOOPBACK, port))
            return first
        except OSError:
            continue


class Server:
    def __init__(self, stack, directory, world, listen=f"{LOOPBACK}:0"):
        (directory / "world.json").write_text(json.dumps(world))
        self.path = directory / "server.log"
        self.stopped = False
        with self.path.open("w") as log:
            self.process = subprocess.Popen(
                [*COMMAND, "--world", directory / "world.json", "--listen", listen],
                stdout=log, stderr=log)
        stack.callback(end, self.process)
        self.reader = stack.enter_context(self.path.open(errors="replace"))
        self.port = int(self.wait_for_line(r"^listening on \S+:(\d+) ")[1])

    def log(self):
        return self.path.read_text(errors="replace")

    def wait_while_running(self, condition, what, seconds=PATIENCE_S):
        """The log holds standard error too, and so says why a server has ended."""
        def met():
            status = self.process.poll()  # first: a server may write its last line and end
            if not (result := condition()) and status is not None:
                raise AssertionError(f"the server has ended with {status}:\n{self.log()[-4000:]}")
            return result
        return wait_for(met, lambda: f"{what} in:\n{self.log()[-4000:]}", seconds)

    def wait_for_line(self, pattern, seconds=PATIENCE_S):
        return self.wait_while_running(lambda: re.search(pattern, self.log(), re.MULTILINE),
                                       pattern, seconds)

    def report(self, number, occasion):
        self.reader.seek(0, os.SEEK_END)
        self.process.send_signal(number)
        pieces = []

        def line():
            pieces.append(self.reader.read())
            return re.search(f" {occasion}: (.*)\n", "".join(pieces))
        counts = self.wait_while_running(line, "a report")[1]
        return {name: int(count) for name, count in re.findall(r"(\w+)=(\d+)", counts)}

    def holdings(self):
        return self.report(signal.SIGUSR1, "holding")

    def settle(self, seconds=PATIENCE_S):
        """Waits until no request is open and no response is being repeated."""
        def settled():
            held = self.holdings()
            return not held["transactions"] and held["waits"] == held["timers"] and held
        return wait_for(settled, lambda: f"quiet in:\n{self.log()[-4000:]}", seconds)

    def stop(self, number=signal.SIGTERM):
        self.stopped = True
        held = self.report(number, "stopped")
        if self.process.wait(PATIENCE_S):
            raise AssertionError(f"the server has failed:\n{self.log()[-4000:]}")
        return held


class Party:
    """A device or a controlling function. Each scenario that it plays is one run of SIPp."""

    def __init__(self, stack, directory, name, identity, transport):
        self.stack, self.directory, self.name = stack, directory, name
        self.identity, self.transport = identity, transport
        self.port = reserve_ports(stack)
        self.address = f"{LOOPBACK}:{self.port}" + (";transport=tcp" if transport == "tcp" else "")
        self.contact = f"sip:{name}@{self.address}"
        self.dialog = None  # as its last run has left it

    def new(self, identity=None):
        return Scenario(self, identity)

    def again(self, dialog=None):
        return Scenario(self, dialog=dialog or self.dialog)

    def file(self, suffix):
        return self.directory / f"{self.name}.{suffix}"

    def is_listening(self):
        state = "0A" if self.transport == "tcp" else "07"
        return f"0100007F:{self.port:04X} 00000000:0000 {state}" in Path(
            "/proc/net", self.transport).read_text()

    def start(self, scenario, server, *options):
        self.file("xml").write_text(scenario.xml())
        if scenario.call_id:
            options += ("-cid_str", scenario.call_id.replace("%", "%%"))
        with self.file("out").open("w") as output:
            process = subprocess.Popen(
                ["sipp", f"{LOOPBACK}:{server.port}", "-sf", self.file("xml"), "-nostdin",
                 "-t", self.transport[0] + "1", "-i", LOOPBACK, "-p", str(self.port), "-bind_local",
                 "-ci", LOOPBACK, "-cp", str(self.port + 1),
                 "-mi", LOOPBACK, "-mp", str(self.port + 2), "-buff_size", "4000000",
                 "-trace_err", "-error_file", self.file("errors"), *options],
                cwd=self.directory, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        self.stack.callback(end, process)
        if not scenario.is_client:
            wait_for(lambda: self.is_listening() or process.poll() is not None, self.story)
        return process

    def story(self):
        files = [self.file(suffix) for suffix in ("errors", "messages")]
        return f"{self.name}:\n" + "\n".join(
            file.read_text(errors="replace")[-6000:] for file in files if file.exists())

    def surprises(self):
        """The messages that the scenario had no place for. SIPp counts some repeats among those,
        and a busy machine causes repeats, so it is told to go on and they are left out here."""
        trace = re.split(r"^-{40,}.*\n", self.file("messages").read_text(), flags=re.MULTILINE)
        entries = [[part.strip() for part in entry.split("\n", 1)] for entry in trace if entry]
        received = [text for title, text in entries if "message received [" in title]
        return [text for title, text in entries
                if title.startswith("Unexpected") and received.count(text) < 2]

    def note_dialog(self, scenario):
        values = self.file("log").read_text().strip().split("|")
        self.dialog = dict(zip(["call_id", "local", "remote", "target"], values),
                           cseq=scenario.dialog["cseq"])


class ServerTest(unittest.TestCase):
    transport = "udp"

    def setUp(self):
        self.stack = ExitStack()
        self.addCleanup(self.stack.close)
        self.directory = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        self.world = json.loads(SAMPLE_WORLD.read_text())

    def party(self, name, identity):
        return Party(self.stack, self.directory, name, identity, self.transport)

    def user(self, name):
        return next(user for user in self.world["users"] if user["mcptt-id"] == mcptt_id(name))

    def device(self, name):
        """A user's device, whose contact is in the world file."""
        party = self.party(name, PUBLIC_IDS[name])
        self.user(name)["contact"] = party.address
        return party

    def serve(self, **options):
        self.server = Server(self.stack, self.directory, self.world, **options)
        # Every test ends in a clean stop, so that a crash or a sanitizer's report fails it.
        self.addCleanup(lambda: self.server.stopped or self.server.stop())

    def play(self, *scenarios):
        """Runs them together, to their end, and until the server is quiet."""
        runs = [(scenario, scenario.party.start(
            scenario, self.server, "-m", "1", "-r", "1000", "-default_behaviors", "none",
            "-trace_msg", "-message_file", scenario.party.file("messages"),
            "-trace_logs", "-log_file", scenario.party.file("log")))
            for scenario in sorted(scenarios, key=lambda scenario: scenario.is_client)]

        def story():
            return "\n".join([*(each.party.story() for each in scenarios), self.server.log()])

        def statuses():
            return [process.poll() for _, process in runs]
        wait_for(lambda: None not in statuses() or any(statuses()), story)
        if any(statuses()):
            self.fail(f"SIPp has failed {statuses()}:\n{story()}")
        for scenario in scenarios:
            self.assertEqual(scenario.party.surprises(), [], "SIPp has had an unexpected message")
            scenario.party.note_dialog(scenario)
        self.server.settle()

    def assert_logged(self, *texts):
        for text in texts:
            self.assertIn(text, self.server.log())

    def assert_nothing_is_left(self, remembered=0):
        """Stops the server. `remembered` users may keep an identity to rejoin a group by."""
        self.server.settle()
        held = self.server.stop()
        left = {name: count for name, count in held.items()
                if count and name not in ("lingering", "connections")}
        self.assertEqual(left, {"sessions": remembered, "keys": remembered} if remembered else {},
                         self.server.log()[-4000:])
