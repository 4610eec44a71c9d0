"""The whole cluster, as clients and strangers meet it."""
import json
import signal
import subprocess
import sys
import time
import unittest
from types import SimpleNamespace

from edge import BUILD, ClusterTest, bodies, cluster, wire

ENGINE1, DISPATCH = bodies.mcptt_id("engine1"), bodies.mcptt_id("dispatch")


class Dispatcher(ClusterTest):
    def start(self, *defines):
        super().start(json.loads((cluster.HERE / "world.json").read_text()), True, defines)

    def peer(self, port):
        return wire.Peer(self.stack).connect(SimpleNamespace(port=port))

    def test_the_show_goes_right(self):
        shown = subprocess.run([sys.executable, "-B", cluster.HERE / "show.py", BUILD],
                               capture_output=True, text=True)
        self.assertEqual(shown.returncode, 0, shown.stdout + shown.stderr)
        self.assertIn("Redis holds no dialog", shown.stdout)

    def test_a_ringing_call_over_tcp_is_cancelled_or_answered_after_a_death(self):
        self.start()
        caller = cluster.Client(self.servers, DISPATCH, "--tcp")
        called = cluster.Client(self.servers, ENGINE1, "--tcp", "--answer-mode", "manual")
        called.sees("signed-on")
        for number, node in enumerate(self.servers.nodes, 1):
            caller.say(f"call {ENGINE1}")
            cluster.wait_for(lambda: len(caller.shown("ringing")) == number, "ringing")
            node.kill()
            if number == 1:
                caller.say("hangup")
                called.sees("call-ended")
            else:
                called.say("answer")
                caller.sees("call-established")
            node.start()
        caller.finish()
        called.finish()
        self.assert_nothing_left()

    def test_a_user_who_is_not_registered_gets_a_480(self):
        self.start()
        caller = cluster.Client(self.servers, DISPATCH)
        cluster.Client(self.servers, ENGINE1, "--no-register").sees("signed-on")
        caller.say(f"call {ENGINE1}")
        caller.sees("request-failed", status=480)

    def test_a_stranger_is_challenged_whatever_headers_they_bring(self):
        self.start()
        stranger = self.peer(self.servers.outer)
        forged = stranger.call(f"X-MCPTT-Identity: {DISPATCH}", "X-MCPTT-Origin: 127.0.0.1:2")
        self.assertEqual(wire.status(stranger.ask(forged)), 407)

    def test_a_client_that_forges_a_server_s_request_is_refused(self):
        world = json.loads((cluster.HERE / "world.json").read_text())
        world["server"]["peers"] = ["127.0.0.1:2"]
        super().start(world, True, ["BELIEVES_FROM"])
        client = self.peer(self.servers.outer)
        for header in "X-MCPTT-Origin: 127.0.0.1:2", "x-mcptt-origin : 127.0.0.1:2":
            refusal = client.ask(client.call(header))
            self.assertEqual(wire.status(refusal), 403)
            self.assertNotIn(b"X-MCPTT", refusal)

    def test_without_redis_or_without_nodes_the_answer_is_503(self):
        self.start("BELIEVES_FROM")
        client = self.peer(self.servers.outer)

        def ask():
            return client.ask(client.request("OPTIONS", bodies.ORIGINATING, sender=ENGINE1))
        self.servers.redis.kill()
        self.assertEqual(wire.value(ask(), "Retry-After"), "5")
        self.servers.redis.start()
        cluster.wait_for(lambda: wire.status(ask()) == 200, "service")
        for node in self.servers.nodes:
            node.kill()
        time.sleep(3)  # until the probes have failed
        refusal = ask()
        self.assertEqual((wire.status(refusal), wire.value(refusal, "Retry-After")), (503, "5"))

    def start_private_call(self):
        self.start()
        caller = cluster.Client(self.servers, DISPATCH)
        called = cluster.Client(self.servers, ENGINE1, "--answer-mode", "auto")
        called.sees("signed-on")
        caller.say(f"call {ENGINE1}")
        caller.sees("call-established")
        return caller, called

    def test_the_nodes_take_each_client_s_key(self):
        world = json.loads((cluster.HERE / "world.json").read_text())
        for number, user in enumerate(world["users"]):
            user["csk"] = {"id": f"2000000{number}", "key": f"0{number}" * 16}
        super().start(world, True)
        caller = cluster.Client(self.servers, DISPATCH)
        called = cluster.Client(self.servers, ENGINE1, "--answer-mode", "auto")
        called.sees("signed-on")
        caller.say(f"emergency {ENGINE1}")
        called.sees("emergency", user=DISPATCH)
        for user in world["users"]:
            del user["csk"]
        (self.servers.directory / "world.json").write_text(json.dumps(world))
        cluster.Client(self.servers, ENGINE1).sees("request-failed", warning=139)

    def test_an_upgrade_while_redis_stalls_is_done_and_not_refused(self):
        caller, called = self.start_private_call()
        self.servers.redis.signal(signal.SIGSTOP)
        caller.say("emergency")
        time.sleep(3)
        self.servers.redis.signal(signal.SIGCONT)
        called.sees("emergency")
        caller.say("cancel-emergency")
        called.sees("emergency-cancelled")
        self.assertEqual(caller.shown("request-failed"), [])

    def test_a_hang_up_while_redis_is_away_ends_the_call_once_it_is_back(self):
        caller, called = self.start_private_call()
        self.servers.redis.kill()
        caller.say("hangup")
        time.sleep(2)
        self.servers.redis.start()
        called.sees("call-ended")


if __name__ == "__main__":
    unittest.main()
