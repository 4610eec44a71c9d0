"""Repeats, registration, starting and stopping. Both hosts pass these."""
import signal
import subprocess
import unittest

from bodies import DOMAIN, PRE_ESTABLISHED, PUBLIC_IDS, SDP, TERMINATING, mcptt_id
from rig import COMMAND, LOOPBACK, ON_SOFIA, SAMPLE_WORLD, ServerTest
from wire import Peer, start_line, status, value

ENGINE1 = PUBLIC_IDS["engine1"]


class Peers(ServerTest):
    def setUp(self):
        super().setUp()
        self.focus, self.client = Peer(self.stack), Peer(self.stack)
        self.user("engine1")["contact"] = self.client.address
        self.world["server"]["min-session-expires-s"] = 1
        self.serve()
        self.focus.connect(self.server)
        self.client.connect(self.server)

    def answered_call(self, *headers):
        invite = self.focus.send(self.focus.call(*headers))
        answer = self.client.send(self.client.response(self.client.expect("INVITE"), 200, [SDP]))
        self.client.expect("ACK")
        return invite, answer, self.focus.expect(200)


class Repeats(Peers):
    def test_an_invite_is_repeated_until_it_has_a_response(self):
        """RFC 3261 17.1.1.2"""
        self.focus.send(self.focus.call())
        first = self.client.expect("INVITE")
        self.assertEqual(self.client.receive(), first)

    def test_a_2xx_is_repeated_until_its_ack(self):
        """RFC 3261 13.3.1.4"""
        _, _, ok = self.answered_call()
        self.assertEqual(self.focus.receive(), ok)
        self.focus.follow(ok, "ACK", 1)
        self.assertEqual(self.server.settle()["dialogs"], 2)

    def test_a_reliable_183_is_repeated_until_its_prack(self):
        """RFC 3262 3"""
        self.focus.send(self.focus.call("Require: 100rel"))
        progress = self.focus.expect(183)
        self.assertEqual(progress.count(b"Require: 100rel"), 1)
        self.assertEqual(self.focus.receive(), progress)
        self.focus.follow(progress, "PRACK", 2, f"RAck: {value(progress, 'RSeq')} 1 INVITE")
        self.focus.expect(200, "PRACK")
        self.assertEqual(self.server.holdings()["waits"], 0)

    def test_a_reliable_response_follows_one_that_has_had_its_prack(self):
        """RFC 3262 3"""
        self.focus.send(self.focus.call("Require: 100rel", "Answer-Mode: Manual"))
        invite = self.client.expect("INVITE")
        for cseq, code in enumerate((183, 180, 183), 2):
            self.client.send(self.client.response(invite, code))
            progress = self.focus.expect(code)
            self.focus.follow(progress, "PRACK", cseq, f"RAck: {value(progress, 'RSeq')} 1 INVITE")
            self.assertEqual(status(self.focus.expect("", f"{cseq} PRACK")), 200)
        self.client.send(self.client.response(invite, 200, [SDP]))
        self.focus.expect(200, "INVITE")

    def test_a_cancel_ends_a_call_whose_183_awaits_its_prack(self):
        """RFC 3262 3"""
        call = self.focus.send(self.focus.call("Require: 100rel"))
        self.client.send(self.client.response(self.client.expect("INVITE"), 100))
        self.focus.cancel(call)
        self.focus.follow(self.focus.expect(487), "ACK", 1)
        self.client.expect("CANCEL")
        self.assertNotIn(" timeout: ", self.server.log())

    def test_a_refusal_overtakes_the_prack(self):
        """RFC 3262 3"""
        self.focus.send(self.focus.call("Require: 100rel"))
        progress = self.focus.expect(183)
        self.client.send(self.client.response(self.client.expect("INVITE"), 486))
        self.focus.follow(self.focus.expect(486), "ACK", 1)
        self.focus.follow(progress, "PRACK", 2, f"RAck: {value(progress, 'RSeq')} 1 INVITE")
        self.assertIn(status(self.focus.expect("", "PRACK")), (200, 481))
        self.assertNotIn(" timeout: ", self.server.log())
        self.assert_nothing_is_left()

    def test_a_refusal_is_repeated_until_its_ack(self):
        """RFC 3261 17.2.1"""
        refusal = self.focus.ask(self.focus.call().replace(b";isfocus", b""))
        self.assertEqual(status(refusal), 403)
        self.assertEqual(self.focus.receive(), refusal)
        self.focus.follow(refusal, "ACK", 1)
        self.assert_nothing_is_left()

    def test_a_repeated_invite_starts_no_second_call(self):
        """RFC 6026 7.1"""
        invite, _, _ = self.answered_call()
        self.focus.send(invite)
        self.focus.drain()
        self.assertEqual(self.server.log().count(" INVITE: "), 1)

    def test_each_repeat_of_a_2xx_gets_an_ack(self):
        """RFC 3261 13.2.2.4"""
        _, answer, _ = self.answered_call()
        self.client.send(answer)
        self.assertEqual(value(self.client.expect("ACK"), "Call-ID"), value(answer, "Call-ID"))

    def test_the_2xx_of_a_second_branch_is_acknowledged_and_ended(self):
        """RFC 3261 13.2.2.4"""
        _, answer, _ = self.answered_call()
        self.client.send(answer.replace(b"tag=peer", b"tag=fork"))
        self.assertIn("tag=fork", value(self.client.expect("BYE"), "To"))
        self.assertEqual(self.server.holdings()["dialogs"], 2)

    def test_a_repeated_request_gets_the_same_response_and_no_decision(self):
        """RFC 3261 17.2.2"""
        options = self.focus.request("OPTIONS", TERMINATING)
        first = self.focus.ask(options)
        self.assertEqual(status(first), 200)
        self.assertIn("INVITE", value(first, "Allow"))
        self.assertEqual(self.focus.ask(options), first)
        self.assertEqual(self.server.log().count(" OPTIONS: "), 1)

    def test_a_request_that_comes_by_a_second_path_is_refused(self):
        """RFC 3261 8.2.2.2"""
        call = self.focus.send(self.focus.call("Answer-Mode: Manual"))
        self.client.expect("INVITE")
        self.assertEqual(status(self.focus.ask(call.replace(b"z9hG4bK-", b"z9hG4bK+"))), 482)

    def test_a_cancel_waits_for_a_provisional_response(self):
        """RFC 3261 9.1"""
        call = self.focus.send(self.focus.call("Answer-Mode: Manual"))
        invite = self.client.expect("INVITE")
        self.focus.cancel(call)
        self.focus.follow(self.focus.expect(487), "ACK", 1)
        self.assertEqual([each for each in self.client.drain() if each != invite], [])
        self.client.send(self.client.response(invite, 100))
        cancel = self.client.expect("CANCEL")
        self.assertEqual(value(cancel, "Via"), value(invite, "Via"))
        self.client.send(self.client.response(cancel, 200))
        self.client.send(self.client.response(invite, 487))
        self.client.expect("ACK")
        self.assert_nothing_is_left()


class Dialogs(Peers):
    def test_requests_follow_the_route_set_on_both_legs(self):
        """RFC 3261 12.2.1.1"""
        proxy = Peer(self.stack).connect(self.server)
        routes = [f"<sip:{peer.address};lr>" for peer in (self.focus, proxy)]
        self.focus.send(self.focus.call(f"Record-Route: {routes[0]}"))
        answer = self.client.response(self.client.expect("INVITE"), 200, [SDP],
                                      f"Record-Route: {routes[1]}")
        self.client.send(answer)
        self.assertEqual(value(proxy.expect("ACK"), "Route"), routes[1])
        ok = self.focus.expect(200)
        self.assertEqual(value(ok, "Record-Route"), routes[0])
        self.focus.follow(ok, "ACK", 1)
        self.focus.follow(ok, "BYE", 2)
        bye = proxy.expect("BYE")
        self.assertIn(f"BYE sip:peer@{self.client.address}", start_line(bye))
        proxy.send(self.client.response(bye, 200))
        self.assert_nothing_is_left()

    def test_max_forwards_counts_down_across_the_function(self):
        """RFC 7332 3"""
        self.focus.send(self.focus.call().replace(b"Max-Forwards: 70", b"Max-Forwards: 9"))
        self.assertEqual(value(self.client.expect("INVITE"), "Max-Forwards"), "8")

    def test_an_answer_in_the_ack_is_taken(self):
        """RFC 3261 14.2"""
        ok = self.answered_call()[2]
        self.focus.follow(ok, "ACK", 1)
        self.focus.follow(ok, "INVITE", 2, self.focus.contact())
        self.client.send(self.client.response(self.client.expect("INVITE sip:peer"), 200, [SDP]))
        self.assertIn(b"m=audio", self.focus.expect(200, "2 INVITE"))
        self.focus.follow(ok, "ACK", 2, parts=[SDP])
        self.focus.follow(ok, "UPDATE", 3, self.focus.contact(), parts=[SDP])
        self.client.expect("UPDATE")  # an offer that is still open would have it refused

    def test_a_final_response_that_is_of_no_use_fails_the_call(self):
        """Each is one that the stack takes as the transaction's end, and the library cannot use."""
        self.focus.send(self.focus.call())
        busy = self.client.response(self.client.expect("INVITE"), 486)
        name, spoilt = (("To", "<tel:1>;tag=peer") if ON_SOFIA
                        else ("From", value(busy, "From") + "x"))
        self.client.send(busy.replace(value(busy, name).encode(), spoilt.encode()))
        self.focus.follow(self.focus.expect(500), "ACK", 1)
        self.assert_nothing_is_left()

    def test_a_session_that_is_not_refreshed_ends(self):
        """RFC 4028 10"""
        ok = self.answered_call("Supported: timer", "Session-Expires: 2;refresher=uac")[2]
        self.focus.follow(ok, "ACK", 1)
        for peer in self.focus, self.client:
            peer.send(peer.response(peer.expect("BYE"), 200))
        self.assert_logged(" timer: ")


class Failures(ServerTest):
    def test_a_refused_connection_fails_the_call(self):
        """RFC 3261 8.1.3.1"""
        not_listening = Peer(self.stack, "TCP")
        self.user("engine1")["contact"] = not_listening.address + ";transport=tcp"
        self.serve()
        focus = Peer(self.stack).connect(self.server)
        refusal = focus.ask(focus.call())
        self.assertEqual(status(refusal), 500)
        focus.follow(refusal, "ACK", 1)
        self.assert_logged(" send-failed: ")
        self.assert_nothing_is_left()

    def test_a_callee_without_a_contact_is_unavailable(self):
        """RFC 3261 16.5"""
        self.serve()
        focus = Peer(self.stack).connect(self.server)
        refusal = focus.ask(focus.call())
        self.assertEqual(status(refusal), 480)
        focus.follow(refusal, "ACK", 1)
        self.assert_logged("the user has no contact", " send-failed: ")
        self.assert_nothing_is_left()

    def test_a_server_that_cannot_start_fails_a_test_with_its_own_words(self):
        self.world["server"]["no-such-key"] = 1
        with self.assertRaisesRegex(AssertionError, "^the server has ended with 1:\n.*no-such-key"):
            self.serve()


class Identity(Peers):
    def pre_establish(self, sender, *headers):
        invite = self.client.request("INVITE", PRE_ESTABLISHED, self.client.contact(), *headers,
                                     sender=sender, parts=[SDP])
        return status(self.client.ask(invite))

    def test_asserted_outranks_preferred_which_outranks_from(self):
        stranger = "sip:nobody@ims.example.org"
        self.assertEqual(self.pre_establish(ENGINE1), 200)
        self.assertEqual(self.pre_establish(stranger), 403)
        self.assertEqual(self.pre_establish(stranger, f"P-Preferred-Identity: <{ENGINE1}>"), 200)
        self.assertEqual(self.pre_establish(ENGINE1, f"P-Preferred-Identity: <{stranger}>"), 403)
        self.assertEqual(self.pre_establish(ENGINE1, f"P-Preferred-Identity: <{ENGINE1}>",
                                            f"P-Asserted-Identity: <{stranger}>"), 403)


class TrustedServers(ServerTest):
    def test_only_a_listed_peer_may_call_as_a_controlling_function(self):
        focus, rogue, client = (Peer(self.stack) for _ in range(3))
        self.user("engine1")["contact"] = client.address
        self.world["server"]["peers"] = [focus.address]
        self.serve()
        for peer in (focus, rogue, client):
            peer.connect(self.server)
        self.assertEqual(status(rogue.ask(rogue.call())), 403)
        self.assertEqual(client.drain(), [])
        focus.send(focus.call())
        client.send(client.response(client.expect("INVITE"), 200, [SDP]))
        self.assertEqual(status(focus.expect(200)), 200)


class Registration(Peers):
    def register(self, *headers, user=ENGINE1):
        return self.client.ask(
            self.client.request("REGISTER", f"sip:{DOMAIN}", *headers, sender=user, to=user))

    def test_a_registration_outranks_the_world_file_until_it_is_removed(self):
        moved = Peer(self.stack).connect(self.server)
        contact = f"<sip:moved@{moved.address}>"
        self.assertEqual(value(self.register(f"Contact: {contact};expires=60", "Expires: 5"),
                               "Contact"), f"{contact};expires=60")
        self.assertIn(contact, value(self.register(), "Contact"))
        self.focus.send(self.focus.call())
        self.assertEqual(start_line(moved.receive()), f"INVITE {ENGINE1} SIP/2.0")
        self.assertIsNone(value(self.register("Contact: *", "Expires: 0"), "Contact"))
        self.focus.send(self.focus.call())
        self.assertEqual(start_line(self.client.receive()), f"INVITE {ENGINE1} SIP/2.0")

    def test_a_bad_registration_is_refused_and_loses_nothing(self):
        self.register(self.client.contact())
        self.assertEqual(status(self.register(self.client.contact(), user=mcptt_id("who"))), 404)
        self.assertEqual(status(self.register("Contact: *")), 400)
        self.assertEqual(status(self.register(
            f"Contact: <sip:loop@{LOOPBACK}:{self.server.port}>")), 400)
        self.assertIn(self.client.address, value(self.register(), "Contact"))


class Running(Peers):
    def run_another(self, *arguments):
        result = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, timeout=30)
        return result.returncode, result.stderr

    def test_it_says_what_it_does_not_do(self):
        self.assert_logged("authenticates nobody and carries no media")

    def test_it_stops_in_mid_call_and_says_what_it_holds(self):
        self.focus.follow(self.answered_call()[2], "ACK", 1)
        self.server.settle()
        self.focus.send(self.focus.call())
        self.focus.expect(183)
        held = self.server.stop(signal.SIGINT)
        self.assertEqual((held["sessions"], held["dialogs"], held["transactions"]), (1, 4, 2))

    def test_a_port_in_use_is_an_error(self):
        address = f"{LOOPBACK}:{self.server.port}"
        code, text = self.run_another("--world", SAMPLE_WORLD, "--listen", address)
        self.assertEqual(code, 1)
        self.assertIn(f"cannot listen on {address}", text)
        self.assertIn("Address already in use", text)

    def test_bad_arguments_are_named(self):
        missing = self.directory / "missing.json"
        for arguments, code, text in [
                ([], 2, "--world is required"),
                (["--world", missing, "--listen", f"{LOOPBACK}:0"], 1, "missing.json"),
                (["--world", missing, "--listen", "localhost:0"], 2, "numeric address"),
                (["--world", missing, "--listen", f"{LOOPBACK}:65536"], 2, "numeric address"),
                (["--world", missing, "--listen", "0.0.0.0:0"], 2, "one address")]:
            with self.subTest(arguments):
                result = self.run_another(*arguments)
                self.assertEqual(result[0], code)
                self.assertIn(text, result[1])


if __name__ == "__main__":
    unittest.main()
