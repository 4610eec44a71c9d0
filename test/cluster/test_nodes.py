"""Real Kamailio nodes and Redis: any message on any node, and SIGKILL at the worst moments."""
import re
import unittest

from edge import ClusterTest, bodies, cluster, flag, sample_world, wire
from bodies import FIREGROUND, SDP, STATION, callee, info, mcptt_id

EMERGENCY = "<mcpttBoolean>true</mcpttBoolean></emergency-ind>"
NO_EMERGENCY = "<mcpttBoolean>false</mcpttBoolean></emergency-ind>"


def as_the_dispatcher_does(message):
    return int(b";node=102" in message)


class Nodes(ClusterTest):
    def start_ringing(self):
        """engine1 calls dispatch, all on node 0."""
        self.start(sample_world())
        invite = self.edge.at(0, "engine1").invite(info("private"), callee(mcptt_id("dispatch")))
        onward = self.edge.expect("INVITE sip:ue1@")
        self.edge.at(0, "dispatch").send(self.edge.response(onward, 180))
        self.edge.expect(180)
        return invite, onward

    def hang_up(self, answer, cseq=9):
        edge = self.edge.at(1, "engine1")
        edge.follow(answer, "BYE", cseq)
        edge.expect(200, "BYE")
        edge.at(1, "dispatch").send(edge.response(edge.expect("BYE"), 200))
        cluster.wait_for(lambda: edge.answer_all(lambda _: 1)
                         or not self.servers.leftovers(), "an empty Redis")

    def start_group_call(self, **settings):
        world = sample_world()
        world["server"].update(settings)
        world["users"][0]["answer-mode"] = "auto"
        world["groups"][0]["affiliated"] = world["groups"][0]["members"][:2]
        self.start(world)
        edge = self.edge.at(0, "engine1")
        edge.invite(info("prearranged", FIREGROUND))
        edge.at(0, "dispatch").accept(edge.expect("INVITE sip:ue1@"))
        answer = edge.expect(200, "INVITE")
        edge.at(0, "engine1").follow(answer, "ACK", 1)
        edge.expect("ACK")
        edge.follow(answer, "INVITE", 2, edge.contact(), "Resource-Priority: mcpttp.15",
                    parts=flag([SDP, info("prearranged", FIREGROUND)], "emergency-ind", True))
        return answer

    def test_a_node_dies_while_it_rings(self):
        _, onward = self.start_ringing()
        self.servers.nodes[0].kill()
        self.edge.at(1).accept(onward)
        answer = self.edge.expect(200, "INVITE")
        self.edge.at(1, "engine1").follow(answer, "ACK", 1)
        self.hang_up(answer)

    def test_a_node_dies_between_its_200_and_the_ack(self):
        invite, onward = self.start_ringing()
        self.edge.accept(onward)
        answer = self.edge.expect(200, "INVITE")
        self.servers.nodes[0].kill()
        self.edge.at(1, "engine1").drain()
        self.edge.send(invite)
        self.assertEqual(self.edge.expect(200, "INVITE"), answer)
        self.edge.follow(answer, "ACK", 1)
        self.hang_up(answer)

    def test_a_node_dies_during_an_upgrade(self):
        answer = self.start_group_call(**{"emergency-time-limit-s": 5})
        lost = self.edge.expect("INVITE", containing=EMERGENCY)
        self.servers.nodes[0].kill()
        self.edge.at(1, "dispatch").drain()
        self.assertEqual(self.edge.accept(self.edge.expect("INVITE", containing=EMERGENCY)), lost)
        self.edge.expect(200, "2 INVITE")
        self.edge.at(1, "engine1").follow(answer, "ACK", 2)
        self.hang_up(answer)

    def test_a_node_dies_before_tng2(self):
        answer = self.start_group_call(**{"emergency-time-limit-s": 3})
        edge = self.edge
        edge.at(0, "dispatch").accept(edge.expect("INVITE", containing=EMERGENCY))
        edge.expect(200, "2 INVITE")
        edge.at(0, "engine1").follow(answer, "ACK", 2)
        edge.expect("ACK", "2 ACK")
        self.servers.nodes[0].kill()
        for name in "engine1", "dispatch":
            edge.at(1, name)
            to = f"To: <{edge.identity}>"
            edge.accept(edge.expect("INVITE", containing=to) if name == "engine1" else
                        edge.expect("INVITE", containing=NO_EMERGENCY))
        self.assertIn("[6.3.3.1.16]", self.servers.nodes[1].log())
        self.hang_up(answer)

    def test_cancel_and_ack_on_the_other_node(self):
        invite, onward = self.start_ringing()
        edge = self.edge.at(1, "engine1")
        edge.cancel(invite)
        edge.expect(200, "CANCEL")
        cancel = edge.expect("CANCEL")
        self.assertEqual(wire.value(cancel, "Via"), wire.value(onward, "Via"))
        edge.at(0).follow(edge.expect(487), "ACK", 1)
        edge.at(0, "dispatch").send(edge.response(cancel, 200))
        edge.send(edge.response(onward, 487))
        self.assertEqual(wire.value(edge.expect("ACK"), "Via"), wire.value(onward, "Via"))
        self.assert_nothing_left()

    def test_redis_restarts_from_its_append_only_file(self):
        _, onward = self.start_ringing()
        edge = self.edge
        edge.accept(onward)
        answer = edge.expect(200, "INVITE")
        self.servers.redis.kill()
        edge.at(1, "engine1").follow(answer, "UPDATE", 2)
        self.assertEqual(wire.value(edge.expect(503, "UPDATE"), "Retry-After"), "5")
        edge.follow(answer, "BYE", 3)  # which is left to be repeated
        self.assertEqual([message for message in edge.drain() if b" BYE\r" in message], [])
        self.servers.redis.start()
        self.assertEqual(edge.expect(200, "INVITE"), answer)
        cluster.wait_for(lambda: all(wire.status(edge.ask(edge.request(
            "OPTIONS", bodies.ORIGINATING))) == 200 for _ in range(20)), "service")
        edge.follow(answer, "ACK", 1)
        self.hang_up(answer)

    def test_what_has_waited_too_long_in_a_queue_is_not_carried_out(self):
        self.start(sample_world())
        edge = self.edge.at(0, "engine1")
        edge.age_s = 31
        edge.invite(info("private"), callee(mcptt_id("dispatch")))
        edge.age_s = 0
        self.assertEqual(wire.status(edge.ask(edge.request("OPTIONS", bodies.ORIGINATING))), 200)
        self.assertEqual(edge.drain(), [])
        self.assertIn("reached the dispatcher 31 s ago", self.servers.nodes[0].log())

    def test_a_wrong_parameter_stops_the_start(self):
        self.start(sample_world())
        node = self.servers.nodes[0]
        node.kill()
        file = self.servers.directory / "node.cfg"
        text = file.read_text()
        for name, value in ("contact", "sip:a b"), ("proxy", "127.0.0.1"), ("redis", "127.0.0.1:x"):
            file.write_text(re.sub(f'"{name}", ".*"', f'"{name}", "{value}"', text))
            self.assertRaises(cluster.Failure, node.start)
            node.kill()
            self.assertIn(f'the parameter "{name}"', node.log())

    def test_four_users_join_one_chat_group_through_both_nodes(self):
        self.start(sample_world())
        edge = self.edge
        invites = [edge.at(number % 2, name).invite(info("chat", STATION))
                   for number, name in enumerate(bodies.PUBLIC_IDS)]
        answers = [edge.expect(200, containing=wire.value(invite, "Call-ID") + "\r")
                   for invite in invites]
        for number, name in enumerate(bodies.PUBLIC_IDS):
            edge.at(1 - number % 2, name).follow(answers[number], "ACK", 1)
        edge.at(0, "dispatch").send(edge.request(
            "SUBSCRIBE", re.search("<(.*?)>", wire.value(answers[0], "Contact"))[1], edge.contact(),
            "Event: conference", "Expires: 0", *bodies.PREFERENCES, sender=edge.identity,
            parts=[info("chat", STATION)]))
        roster = edge.expect("NOTIFY").decode()
        self.assertCountEqual(re.findall(r'<user entity="sip:(\w+)@', roster), bodies.PUBLIC_IDS)

    def test_only_a_listed_peer_is_believed_to_be_a_server(self):
        world = sample_world()
        world["server"]["peers"] = ["127.0.0.1:2"]
        self.start(world)
        edge = self.edge.at(0, "engine2")
        self.assertEqual(wire.status(edge.ask(edge.call())), 403)
        edge.identity = ""
        unauthenticated = edge.request(
            "INVITE", bodies.ORIGINATING, edge.contact(), *bodies.PREFERENCES,
            "P-Asserted-Identity: <sip:ue1@ims.example.org>", parts=[SDP, info("chat", STATION)])
        self.assertEqual(wire.status(edge.ask(unauthenticated)), 404)
        edge.origin = "127.0.0.1:2"
        edge.send(edge.call())
        edge.expect("INVITE sip:ue2@")

    def test_a_call_of_1000_moves_at_most_20_megabytes(self):
        world = sample_world()
        world["users"] = [{"mcptt-id": mcptt_id(f"user{number}"), "answer-mode": "auto",
                           "public-id": f"sip:user{number}@ims.example.org",
                           "allow": ["prearranged-call"]} for number in range(1000)]
        members = [user["mcptt-id"] for user in world["users"]]
        world["groups"] = [{"id": FIREGROUND, "type": "prearranged", "members": members,
                            "affiliated": members}]
        self.start(world, defines=["LOG_LEVEL=1"])
        edge = self.edge.at(0, "sip:user0@ims.example.org")
        edge.invite(info("prearranged", FIREGROUND))
        edge.passed_over.append(edge.expect("INVITE"))
        cluster.wait_for(lambda: edge.answer_all(as_the_dispatcher_does)
                         or not self.servers.ask_redis("KEYS", "mcptt:[mac]:*").strip(), "quiet")
        moved = sum(map(int, re.findall(r"total_net_(?:in|out)put_bytes:(\d+)",
                                        self.servers.ask_redis("INFO", "stats"))))
        print(f"A call of 1,000 has moved {moved / 1e6:.1f} MB through Redis.")
        self.assertEqual(len(self.servers.ask_redis("KEYS", "mcptt:k:d *").splitlines()), 3000)
        self.assertLessEqual(moved, 20e6)


if __name__ == "__main__":
    unittest.main()
