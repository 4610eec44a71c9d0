"""mcptt client and mcptt serve on either side of Kamailio, which stands in for an IMS core."""
import json
import os
import shutil
import signal
import subprocess
import tempfile
import unittest
from contextlib import ExitStack, suppress
from pathlib import Path

from rig import LOOPBACK, SAMPLE_WORLD, Server, reserve_ports, wait_for
from test_client import ENGINE1, GROUP, Client
from wire import Peer, status

KAMAILIO = shutil.which("kamailio", path=os.environ["PATH"] + ":/usr/sbin")


class Core:
    def __init__(self, stack, directory, port, server, expires_s):
        self.port = port
        self.path = directory / "core.log"
        script = Path(__file__).with_name("core.cfg").read_text()
        for name, value in (("CORE", f"{LOOPBACK}:{port}"), ("EXPIRES", expires_s),
                            ("SERVER", f"{LOOPBACK}:{server.port}")):
            script = script.replace(f"@{name}@", str(value))
        (directory / "core.cfg").write_text(script)
        with self.path.open("w") as log:
            self.process = subprocess.Popen(
                [KAMAILIO, "-DD", "-E", "-f", directory / "core.cfg", "-w", directory, "-Y",
                 directory], stdout=log, stderr=log, start_new_session=True)
        stack.callback(self.stop)
        probe = Peer(stack).connect(self)
        probe.socket.settimeout(0.1)

        def answers():
            if self.process.poll() is not None:
                raise AssertionError(f"Kamailio has ended:\n{self.log()}")
            with suppress(OSError):
                return probe.ask(probe.request("OPTIONS", f"sip:{LOOPBACK}:{port}"))
            return False
        wait_for(answers, self.log)

    def log(self):
        return self.path.read_text(errors="replace")

    def stop(self):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


@unittest.skipUnless(KAMAILIO, "kamailio is missing")
class BehindKamailio(unittest.TestCase):
    def start(self, expires_s=600):
        self.stack = ExitStack()
        self.addCleanup(self.stack.close)
        self.directory = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        shutil.copytree(SAMPLE_WORLD.parent / "documents", self.directory / "documents")
        world = json.loads((SAMPLE_WORLD.parent / "sign-on.json").read_text())
        port = reserve_ports(self.stack)
        # The core's TCP connections come from any port.
        world["server"] |= {"peers": [LOOPBACK], "ioi": "fire.example"}
        self.server = Server(self.stack, self.directory, world)
        self.core = Core(self.stack, self.directory, port, self.server, expires_s)

    def client(self, name, *options, identity=None):
        return Client(self, self.core.port, name, "--proxy", "--public-id",
                      f"sip:{identity or name}@ims.example.org", *options)

    def hold_emergency_call(self, dispatch, engine1):
        engine1.say(f"emergency {GROUP}").sees("call-established")
        dispatch.sees("emergency", user=ENGINE1).sees("call-established")
        dispatch.say(f"cancel-emergency {GROUP}").sees("emergency-cancelled")
        engine1.sees("emergency-cancelled").say("hangup").sees("call-ended")
        dispatch.sees("call-ended")
        for client in dispatch, engine1:
            client.finish()
            self.assertTrue(client.shown("unregistered"))
            self.assertEqual(client.shown("request-failed"), [])
        self.assertNotIn("refused", self.core.log())
        wait_for(lambda: not any(self.server.holdings()[name] for name in (
            "sessions", "keys", "timers", "transactions")), self.server.log)

    def test_two_clients_authorise_affiliate_and_hold_an_emergency_call(self):
        self.start()
        self.hold_emergency_call(self.client("dispatch").affiliated(),
                                 self.client("engine1").affiliated())
        self.assertRegex(self.server.log(),
                         r"engine1\S+ REGISTER: accept 200 \[7\.3\.2\] signed-on")
        self.assertNotIn("registrar", self.server.log())
        self.assertRegex(self.core.log(), r"INVITE to sip:dispatch@ims.example.org "
                                          r"with icid-value=\w+;orig-ioi=fire.example")

    def test_a_barred_identity_and_tcp(self):
        self.start()
        self.hold_emergency_call(
            self.client("dispatch", identity="imsi-dispatch").affiliated(),
            self.client("engine1", "--tcp", identity="imsi-engine1").affiliated())

    def test_a_short_registration_is_renewed(self):
        self.start(expires_s=6)
        dispatch, engine1 = (self.client(name).affiliated() for name in ("dispatch", "engine1"))
        wait_for(lambda: self.server.log().count("REGISTER: accept 200") >= 8, self.server.log)
        self.hold_emergency_call(dispatch, engine1)

    def test_the_core_refuses_a_request_without_the_service_route(self):
        self.start()
        client = self.client("engine1", "--no-register")
        self.assertIn("cannot sign on", client.finish(1))
        self.assertIn("refused PUBLISH without its route", self.core.log())

    def test_a_register_without_a_token_names_the_scscf_of_a_later_publish(self):
        self.start()
        dispatch = self.client("dispatch").affiliated()
        identity = "sip:engine1@ims.example.org"
        device = Peer(self.stack).connect(self.core)
        self.assertEqual(status(device.ask(device.request(
            "REGISTER", "sip:ims.example.org", device.contact(), "Expires: 600", sender=identity,
            to=identity))), 200)
        self.server.wait_for_line("no-authorisation-asked")
        route = [f"Route: <sip:{user}{LOOPBACK}:{self.core.port};lr>" for user in ("", "orig@")]
        self.assertEqual(status(device.ask(device.request(
            "PUBLISH", "sip:originating@mcptt.example.org", *route, "Event: poc-settings",
            sender=identity, parts=AUTHORISATION))), 200)
        dispatch.say(f"call {ENGINE1} --call-type private")
        self.assertIn(b"mcptt-calling-user-id", device.expect("INVITE"))


AUTHORISATION = [
    ("application/vnd.3gpp.mcptt-info+xml",
     '<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><mcptt-access-token type="Normal">'
     '<mcpttString>token-of-engine1</mcpttString></mcptt-access-token></mcptt-Params></mcpttinfo>'),
    ("application/poc-settings+xml",
     '<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="1"><am-settings>'
     '<answer-mode>automatic</answer-mode></am-settings></entity></poc-settings>')]

if __name__ == "__main__":
    unittest.main()
