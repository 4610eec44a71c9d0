"""The transport layer of mcptt serve, and what osip2 does not read."""
import socket
import unittest

from bodies import SDP, TERMINATING, literally
from rig import LOOPBACK, PATIENCE_S, ServerTest
from wire import PRIVATE_CALL, Peer, start_line, status, value, write


class Streams(ServerTest):
    def setUp(self):
        super().setUp()
        self.listener = Peer(self.stack, "TCP")
        self.listener.socket.listen()
        self.user("engine1")["contact"] = self.listener.address + ";transport=tcp"
        self.serve()
        self.peer = Peer(self.stack, "TCP").connect(self.server)

    def options(self):
        return self.peer.request("OPTIONS", TERMINATING)

    def accept(self):
        return Peer(self.stack, "TCP", self.listener.socket.accept()[0])

    def test_a_message_may_come_byte_by_byte(self):
        self.peer.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for byte in self.peer.call().replace(b";isfocus", b""):
            self.peer.send(bytes([byte]))
        self.assertIn('"104 ', value(self.peer.expect(403), "Warning"))

    def test_messages_may_come_together(self):
        requests = [self.options() for _ in range(200)]
        self.peer.send(b"\r\n".join(requests))
        self.assertEqual([value(self.peer.expect(200), "Call-ID") for _ in requests],
                         [value(request, "Call-ID") for request in requests])

    def test_a_ping_gets_a_pong(self):
        """RFC 5626 3.5.1"""
        self.peer.send(b"\r\n\r\n")
        self.assertEqual(self.peer.socket.recv(10), b"\r\n")

    def test_a_sender_that_has_finished_writing_is_answered(self):
        self.peer.send(self.options())
        self.peer.socket.shutdown(socket.SHUT_WR)
        self.assertEqual(status(self.peer.receive()), 200)
        self.assertEqual(self.peer.receive(), b"")

    def test_a_stream_that_cannot_be_framed_is_closed_after_what_came_before(self):
        for length, cause in [(b"", "is missing"), (b"l: -1\r\n", "is not a number"),
                              (b"l: 99999999999999999999\r\n", "larger than 256 KiB")]:
            with self.subTest(cause):
                peer = Peer(self.stack, "TCP").connect(self.server)
                peer.send(self.options() + self.options().replace(b"Content-Length: 0\r\n", length))
                self.assertEqual(status(peer.receive()), 200)
                self.assertEqual(peer.receive(), b"")
                self.server.wait_for_line(f"closed the connection of {peer.address}: .*{cause}")

    def test_an_invite_larger_than_a_datagram_passes_whole(self):
        self.peer.send(self.peer.call(parts=[*PRIVATE_CALL, ("text/plain", "x" * 100000)]))
        invite = self.accept().expect("INVITE")
        self.assertIn(b"x" * 100000, invite)
        self.assertRegex(value(invite, "Via"), f"^SIP/2.0/TCP {LOOPBACK}:{self.server.port};")

    def test_only_a_2xx_is_repeated_on_a_stream(self):
        """RFC 3261 13.3.1.4, 17"""
        self.peer.send(self.peer.call().replace(b";isfocus", b"") + self.peer.call())
        self.peer.expect(403)
        client = self.accept()
        client.expect("INVITE")
        self.peer.send(self.peer.call())
        client.send(client.response(client.expect("INVITE"), 200, [SDP]))
        ok = self.peer.expect(200)
        self.assertEqual([self.peer.receive(), self.peer.receive()], [ok, ok])
        self.assertEqual([start_line(each).split()[0] for each in client.drain()], ["ACK"])

    def test_a_response_whose_connection_is_gone_goes_to_the_via(self):
        """RFC 3261 18.2.2"""
        via = Peer(self.stack, "TCP")
        via.socket.listen()
        self.peer.send(via.call())
        client = self.accept()
        invite = client.expect("INVITE")
        self.peer.socket.shutdown(socket.SHUT_WR)
        while self.peer.receive():
            pass
        client.send(client.response(invite, 486))
        self.assertEqual(status(Peer(self.stack, "TCP", via.socket.accept()[0]).receive()), 486)


class Datagrams(ServerTest):
    def setUp(self):
        super().setUp()
        self.peer, self.client = Peer(self.stack), Peer(self.stack)
        self.user("engine1")["contact"] = self.client.address
        self.serve()
        self.peer.connect(self.server)
        self.client.connect(self.server)

    def test_a_response_goes_to_the_vias_port_unless_it_has_rport(self):
        """RFC 3261 18.2.2, RFC 3581"""
        self.peer.send(self.client.request("OPTIONS", TERMINATING))
        self.assertEqual(status(self.client.receive()), 200)
        request = self.client.request("OPTIONS", TERMINATING).replace(b";branch", b";rport;branch")
        self.assertIn(f"rport={self.peer.address.split(':')[1]}",
                      value(self.peer.ask(request), "Via"))

    def test_good_mime_that_osip2_refuses_makes_a_call(self):
        invite = self.peer.call(parts=[*PRIVATE_CALL, ("text/plain", "note")])
        part_header = b"Content-Type: text/plain\r\n\r\n"
        self.peer.send(invite.replace(part_header, b"\r\n".ljust(len(part_header), b"x")))
        self.client.send(self.client.response(self.client.expect("INVITE"), 200, [SDP]))
        self.assertIn(b"m=audio", self.peer.expect(200))

    def test_a_bad_request_gets_its_refusal(self):
        flood = "Supported: " + "a," * 25000 + "a"
        for request, code in [(self.peer.call()[:-40], 400),
                              (self.peer.call().replace(b"</mcpttinfo>", b"<<mcpttinfo>"), 400),
                              (self.peer.call().replace(b"1 INVITE", b"1 BYE"), 400),
                              (self.peer.call(flood), 413),
                              (self.peer.call("Require: unheard-of"), 420),
                              (self.peer.request("OPTIONS", "tel:1", to=TERMINATING), 400),
                              (self.peer.request("STORE", TERMINATING), 405),
                              (self.peer.request("BYE", TERMINATING), 481),
                              (self.peer.request("CANCEL", TERMINATING), 481)]:
            with self.subTest(start_line(request), code=code):
                self.assertEqual(status(self.peer.ask(request)), code)
        self.assertEqual(self.server.stop()["sessions"], 0)

    def test_what_cannot_be_answered_is_dropped_with_a_line_in_the_log(self):
        for junk in b"\0\xff", b"INVITE", write([f"INVITE {TERMINATING} SIP/2.0"]), b"\r\n\r\n":
            self.peer.send(junk)
        self.assertEqual(self.peer.drain(), [])
        self.assertEqual(self.server.log().count(f"dropped a message from {self.peer.address}"), 3)
        self.assert_nothing_is_left()

    def test_a_senders_text_cannot_steer_the_terminal(self):
        user = "urn:x:\u009b2J"
        self.peer.ask(self.peer.request("REGISTER", TERMINATING, to=user))
        self.server.wait_for_line(literally(r"urn:x:\xc2\x9b2J"))


class Ipv6(ServerTest):
    def test_it_listens_on_ipv6(self):
        try:
            peer = self.stack.enter_context(socket.socket(socket.AF_INET6, socket.SOCK_DGRAM))
            peer.bind(("::1", 0))
        except OSError:
            self.skipTest("there is no IPv6 loopback address")
        self.serve(listen="[::1]:0")
        wire = Peer(self.stack, connected=peer)
        wire.address = f"[::1]:{peer.getsockname()[1]}"
        peer.connect(("::1", self.server.port))
        wire.send(wire.call())
        self.assertIn(f"@[::1]:{self.server.port};", value(wire.expect(183), "Contact"))


class WaysToADevice(ServerTest):
    def setUp(self):
        super().setUp()
        self.device = Peer(self.stack)
        self.user("engine1")["contact"] = self.device.address
        self.serve()
        self.focus = Peer(self.stack).connect(self.server)

    def listen(self):
        listener = self.stack.enter_context(socket.socket())
        listener.bind(self.device.socket.getsockname())
        listener.listen()
        listener.settimeout(PATIENCE_S)
        return listener

    def large_call(self):
        return self.focus.call("Reason: SIP;text=" + "x" * 1300)

    def test_a_large_request_goes_by_tcp(self):
        """RFC 3261 18.1.1"""
        listener = self.listen()
        self.focus.send(self.large_call())
        invite = Peer(self.stack, "TCP", listener.accept()[0]).expect("INVITE")
        self.assertIn("SIP/2.0/TCP ", value(invite, "Via"))

    def test_and_by_udp_with_its_repeats_if_tcp_is_refused(self):
        self.focus.send(self.large_call())
        for _ in range(2):
            self.assertIn("SIP/2.0/UDP ", value(self.device.expect("INVITE"), "Via"))

    def test_a_request_follows_the_path_of_the_registration(self):
        """RFC 3327"""
        proxy = Peer(self.stack).connect(self.server)
        path = f"<sip:tok%2B1@{proxy.address};lr>"
        user = self.user("engine1")["public-id"]
        ok = proxy.ask(proxy.request("REGISTER", "sip:ims.example.org", f"Path: {path}",
                                     "Contact: <sip:engine1@device.invalid>", sender=user, to=user))
        self.assertEqual((status(ok), value(ok, "Path")), (200, path))
        self.focus.send(self.focus.call())
        invite = proxy.expect("INVITE")
        self.assertEqual(start_line(invite), "INVITE sip:engine1@device.invalid SIP/2.0")
        self.assertEqual(value(invite, "Route"), path)

    def test_a_proxy_gets_its_token_back_as_it_wrote_it(self):
        route = f"<sip:tok%2B1%3Bb@{self.focus.address};lr>"
        self.focus.send(self.focus.call(f"Record-Route: {route}"))
        self.assertEqual(value(self.focus.expect(183), "Record-Route"), route)


class Contacts(ServerTest):
    def setUp(self):
        super().setUp()
        self.serve()
        self.focus = Peer(self.stack).connect(self.server)

    def registered(self, transport="UDP", contact=None):
        device = Peer(self.stack, transport).connect(self.server)
        user = self.user("engine1")["public-id"]
        self.assertEqual(status(device.ask(device.request(
            "REGISTER", "sip:ims.example.org", contact or device.contact(), sender=user, to=user))),
            200)
        return device

    def ring(self, *devices):
        call = self.focus.send(self.focus.call())
        invites = [device.expect("INVITE") for device in devices]
        for device, invite in zip(devices, invites):
            device.send(device.response(invite, 180))
        return call, *invites

    def test_a_client_is_reached_on_the_connection_that_it_registered_over(self):
        """RFC 5626 7"""
        contact = "Contact: <sip:engine1@device.invalid;transport=tcp>"
        device = self.registered("TCP", contact)
        device.contact = lambda: contact
        self.focus.send(self.focus.call())
        device.send(device.response(device.expect("INVITE"), 200, [SDP]))
        device.expect("ACK")
        ok = self.focus.expect(200)
        self.focus.follow(ok, "ACK", 1)
        self.focus.follow(ok, "BYE", 2)
        self.assertEqual(start_line(device.expect("BYE")),
                         "BYE sip:engine1@device.invalid;transport=tcp SIP/2.0")

    def test_the_first_device_to_answer_has_the_call(self):
        """RFC 3261 16.7"""
        handset, console = self.registered(), self.registered("TCP")
        _, to_handset, to_console = self.ring(handset, console)
        self.assertNotEqual(*(value(each, "Via").split("branch=")[1]
                              for each in (to_handset, to_console)))
        handset.send(handset.response(to_handset, 200, [SDP]))
        cancel = console.expect("CANCEL")
        self.assertEqual(value(cancel, "Via"), value(to_console, "Via"))
        console.send(console.response(cancel, 200) + console.response(to_console, 487))
        console.expect("ACK")
        handset.expect("ACK")
        self.focus.expect(200)

    def test_a_failure_waits_for_the_other_device_and_the_best_one_counts(self):
        handset, console = self.registered(), self.registered()
        _, to_handset, to_console = self.ring(handset, console)
        handset.send(handset.response(to_handset, 486))
        handset.expect("ACK")
        self.assertEqual([each for each in self.focus.drain() if status(each) >= 200], [])
        console.send(console.response(to_console, 500))
        self.focus.expect(486)

    def test_a_cancel_reaches_every_device(self):
        devices = self.registered(), self.registered()
        call, *invites = self.ring(*devices)
        self.focus.cancel(call)
        for device, invite in zip(devices, invites):
            device.send(device.response(device.expect("CANCEL"), 200))
            device.send(device.response(invite, 487))
        self.focus.follow(self.focus.expect(487), "ACK", 1)
        self.assert_nothing_is_left()


if __name__ == "__main__":
    unittest.main()
