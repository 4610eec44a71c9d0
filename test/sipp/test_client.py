"""mcptt client, against mcptt serve and against a registrar that challenges."""
import hashlib
import json
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import unittest
from contextlib import ExitStack
from pathlib import Path

from rig import LOOPBACK, PATIENCE_S, PROGRAM, SAMPLE_WORLD, Server, end, reserve_ports, wait_for

GROUP = "sip:fireground@mcptt.example.org"
DISPATCH = "sip:dispatch@mcptt.example.org"
ENGINE1 = "sip:engine1@mcptt.example.org"


class Client:
    def __init__(self, test, port, name, *options):
        self.test = test
        self.path = Path(tempfile.mkstemp(dir=test.directory)[1])
        with self.path.open("w") as output:
            self.process = subprocess.Popen(
                [PROGRAM, "client", "--world", test.directory / "world.json", "--json", "--user",
                 f"sip:{name}@mcptt.example.org", "--server", f"{LOOPBACK}:{port}", *options],
                stdin=subprocess.PIPE, stdout=output, stderr=subprocess.PIPE, text=True)
        test.stack.enter_context(self.process)
        test.stack.callback(end, self.process)

    def say(self, *lines):
        print(*lines, sep="\n", file=self.process.stdin, flush=True)
        return self

    def shown(self, kind, **fields):
        lines = self.path.read_text().split("\n")[:-1]
        return [each for each in map(json.loads, lines)
                if {"type": kind, **fields}.items() <= each.items()]

    def sees(self, kind, **fields):
        wait_for(lambda: self.shown(kind, **fields), lambda: f"{kind} in {self.path.read_text()}")
        return self

    def affiliated(self):
        return self.say(f"affiliate {GROUP}").sees("affiliation", affiliation="active")

    def finish(self, status=0):
        errors = self.process.communicate(timeout=PATIENCE_S)[1]
        self.test.assertEqual(self.process.returncode, status, errors)
        return errors


class OnTheUdpExample(unittest.TestCase):
    def test_two_users_sign_on_and_one_calls_for_help(self):
        self.stack = ExitStack()
        self.addCleanup(self.stack.close)
        self.directory = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        shutil.copytree(SAMPLE_WORLD.parent / "documents", self.directory / "documents")
        shutil.copy(SAMPLE_WORLD.parent / "sign-on.json", self.directory / "world.json")
        port = reserve_ports(self.stack)
        server = subprocess.Popen([Path(PROGRAM).parents[1] / "udp_server", str(port)],
                                  stderr=subprocess.DEVNULL)
        self.stack.callback(end, server)
        dispatch, engine = (
            Client(self, port, name, "--no-register", "--listen", f"{LOOPBACK}:{port + number}")
            .affiliated() for number, name in enumerate(["dispatch", "engine1"], 1))
        engine.say(f"emergency {GROUP}").sees("call-established")
        dispatch.sees("emergency", user=ENGINE1).say(f"cancel-emergency {GROUP}")
        engine.sees("emergency-cancelled").finish()
        dispatch.finish()


class Clients(unittest.TestCase):
    def setUp(self):
        self.stack = ExitStack()
        self.addCleanup(self.stack.close)
        self.directory = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        shutil.copytree(SAMPLE_WORLD.parent / "documents", self.directory / "documents")
        self.world = json.loads((SAMPLE_WORLD.parent / "sign-on.json").read_text())
        self.server = Server(self.stack, self.directory, self.world)

    def client(self, name, *options):
        return Client(self, self.server.port, name, *options)

    def turn_protection_on(self):
        service = self.directory / "documents/service.xml"
        service.write_text(service.read_text().replace("protection>false", "protection>true"))

    def change_engine1(self, key, value):
        """For clients alone: the server has read the world."""
        self.world["users"][1][key] = value
        (self.directory / "world.json").write_text(json.dumps(self.world))

    def assert_nothing_left(self):
        def is_empty():
            self.server.process.send_signal(signal.SIGUSR1)
            return re.search(r"holding: sessions=0 dialogs=0 subscriptions=0 requests=0 timers=0 "
                             r"keys=0 waits=0 transactions=0", self.server.log())
        wait_for(is_empty, lambda: self.server.log()[-500:])
        self.assertNotIn("token-of", self.server.log())

    def test_two_clients_sign_on_hold_an_emergency_call_and_leave_nothing(self):
        dispatch = self.client("dispatch", "--tcp").affiliated()
        engine1 = self.client("engine1").say(f"affiliate {GROUP}", f"emergency {GROUP}")
        dispatch.sees("emergency", user=ENGINE1).sees("call-established")
        engine1.sees("call-established")
        dispatch.say("subscribe").sees("roster").say(f"cancel-emergency {GROUP}")
        engine1.sees("emergency-cancelled")
        dispatch.sees("emergency-cancelled").finish()
        engine1.say("wait call-ended").finish()
        self.assertTrue(engine1.shown("signed-off") and engine1.shown("unregistered"))
        self.assert_nothing_left()

    def test_a_dispatcher_calls_back_after_a_private_emergency_and_cancels_it(self):
        rights = "".join(f"<{name}>true</{name}>" for name in (
            "allow-emergency-private-call", "allow-cancel-private-emergency-call"))
        for name in "dispatch", "engine1":
            profile = self.directory / f"documents/{name}.xml"
            profile.write_text(profile.read_text().replace("<cp:actions>", "<cp:actions>" + rights))
        self.server = Server(self.stack, self.directory, self.world)
        dispatch = self.client("dispatch").sees("signed-on")
        engine1 = self.client("engine1").sees("signed-on")
        engine1.say(f"emergency {DISPATCH} --call-type private").sees("call-established")
        dispatch.sees("emergency", user=ENGINE1).sees("call-established").say("hangup")
        engine1.sees("call-ended")
        dispatch.sees("call-ended").say(f"call {ENGINE1} --call-type private")
        wait_for(lambda: len(dispatch.shown("call-established")) == 2, self.server.log)
        self.assertFalse(dispatch.shown("request-failed"))
        dispatch.say("cancel-emergency").sees("emergency-cancelled")
        engine1.sees("emergency-cancelled").finish()
        dispatch.finish()
        self.assert_nothing_left()

    def test_signing_on_and_a_call_with_a_key_on_each_hop(self):
        self.turn_protection_on()
        self.world["server"]["spk"] = {"id": "30000001", "key": "ab" * 16}
        for number, user in enumerate(self.world["users"]):
            user["csk"] = {"id": "20000001", "key": f"0{number}" * 16}
        self.server = Server(self.stack, self.directory, self.world)
        self.test_two_clients_sign_on_hold_an_emergency_call_and_leave_nothing()
        self.change_engine1("csk", self.world["users"][0]["csk"])
        for options in (), ("--no-register",):
            self.client("engine1", *options).sees("request-failed", warning=139).finish(1)

    def test_each_device_is_sent_to_under_its_own_key(self):
        self.turn_protection_on()
        console_id = "sip:console@ims.example.org"
        own = {"id": "20000002", "key": "02" * 16}
        keys = [{"id": "20000001", "key": "01" * 16}, own]
        self.change_engine1("csk", keys)
        self.server = Server(self.stack, self.directory, self.world)
        self.change_engine1("csk", own)
        console = self.client("engine1", "--public-id", console_id).say(f"affiliate {GROUP}")
        console.sees("protection-failed", warning=139)
        self.change_engine1("csk", [keys[0], {**own, "public-id": console_id}])
        self.server = Server(self.stack, self.directory, self.world)
        self.change_engine1("csk", own)
        console = self.client("engine1", "--public-id", console_id).affiliated()
        self.client("dispatch").affiliated().say(f"emergency {GROUP}")
        console.sees("call-established")

    def three_with_further_calls(self):
        self.world = json.loads((SAMPLE_WORLD.parent / "further-calls.json").read_text())
        self.server = Server(self.stack, self.directory, self.world)
        return [self.client(name).sees("signed-on") for name in ("dispatch", "engine1", "ladder1")]

    def test_the_first_holder_of_an_alias_to_answer_has_the_call(self):
        commander = "sip:commander@mcptt.example.org"
        dispatch, engine1, ladder1 = self.three_with_further_calls()
        for crew in engine1, ladder1:
            crew.say(f"activate-alias {commander}").sees("alias", affiliation="active")
        dispatch.say(f"call {commander} --call-type first-to-answer").sees("ringing")
        ladder1.sees("incoming-call")
        engine1.sees("incoming-call").say("answer")
        dispatch.sees("call-established", user=ENGINE1, alias=commander)
        ladder1.sees("call-ended")

    def test_an_adhoc_call_by_criteria_and_a_change_of_group(self):
        dispatch, engine1, ladder1 = self.three_with_further_calls()
        dispatch.say("call --call-type adhoc --criteria on-scene,ladder").sees("call-established")
        self.assertFalse(engine1.shown("incoming-call"))
        dispatch.say(f"add-participants {ENGINE1}").sees("participants-changed")
        engine1.sees("call-established")
        dispatch.say("hangup --for-all").say(f"change-selected-group {GROUP} --for {ENGINE1}")
        ladder1.sees("call-ended")
        engine1.sees("affiliation", affiliation="active").sees("user-request", group=GROUP)
        dispatch.sees("user-response", succeeded=True)

    def test_a_console_sees_and_cancels_the_handsets_alert(self):
        handset = self.client("engine1").affiliated()
        console = self.client("engine1", "--public-id", "sip:console@ims.example.org").affiliated()
        handset.say(f"alert {GROUP}").sees("alert-receipt")
        console.sees("alert", user=ENGINE1).say(f"cancel-alert {GROUP}").sees("alert-receipt")
        handset.sees("alert-cancelled").finish()
        console.process.send_signal(signal.SIGTERM)
        console.sees("signed-off").finish()
        self.assert_nothing_left()

    def test_a_client_that_restarts_is_invited_back_to_the_emergency(self):
        console = self.client("dispatch", "--public-id", "sip:console@ims.example.org").affiliated()
        dispatch = self.client("dispatch").affiliated()
        self.client("engine1").say(f"emergency {GROUP}").sees("call-established")
        end(dispatch.sees("call-established").process)
        self.client("dispatch").sees("emergency", user=ENGINE1).sees("call-established")
        self.assertFalse(console.shown("call-ended"))

    def test_a_shared_radio_is_the_latest_users(self):
        radio = "--public-id", "sip:radio@ims.example.org"
        earlier = self.client("engine1", *radio).affiliated()
        later = self.client("dispatch", *radio).sees("signed-on")
        earlier.sees("signed-off").finish()
        later.say(f"call {ENGINE1}").sees("request-failed", status=404).finish()
        self.assert_nothing_left()

    def test_a_wrong_token_ends_that_client_alone(self):
        rightful = self.client("engine1").affiliated()
        self.change_engine1("access-token", "wrong")
        for options in (), ("--no-register",):
            client = self.client("engine1", *options)
            self.assertIn("cannot", client.finish(1))
            self.assertTrue(client.shown("request-failed", warning=101))
        rightful.say(f"alert {GROUP}", "wait alert-receipt", f"cancel-alert {GROUP}",
                     "wait alert-receipt").finish()
        self.assert_nothing_left()

    def test_a_wrong_line_is_named_and_the_rest_obeyed(self):
        client = self.client("engine1").say("# comment", "fly", f"call {GROUP} --odd", "hangup",
                                            "wait ringing 0", "sleep soon", "affiliations")
        self.assertEqual(re.findall(r"line (\d):", client.finish(1)), ["2", "3", "5", "6"])
        self.assertTrue(client.shown("command-refused") and client.shown("affiliations"))

    def test_a_challenge_is_answered_with_the_password(self):
        def md5(*parts):
            return hashlib.md5(":".join(parts).encode()).hexdigest()

        def answer(start):
            request, sender = registrar.recvfrom(65536)
            while (head := request.decode().split("\r\n\r\n")[0]) in seen:
                request, sender = registrar.recvfrom(65536)
            seen.add(head)
            echoed = re.findall(r"^(?:Via|From|To|Call-ID|CSeq): .*\n", head, re.MULTILINE)
            registrar.sendto(f"SIP/2.0 {start}\r\n{''.join(echoed)}\r\n".encode(), sender)
            return head

        seen = set()
        registrar = self.stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        registrar.bind((LOOPBACK, 0))
        registrar.settimeout(PATIENCE_S)
        self.change_engine1("password", "word")
        client = Client(self, registrar.getsockname()[1], "engine1")
        answer('401 Unauthorized\r\nWWW-Authenticate: Digest realm="r", nonce="n"')
        self.assertIn(md5(md5(ENGINE1[4:], "r", "word"), "n",
                          md5("REGISTER", "sip:mcptt.example.org")), answer("403 Forbidden"))
        self.assertIn("cannot register", client.finish(1))


if __name__ == "__main__":
    unittest.main()
