"""What goes in and comes out."""
import json
import unittest
from dataclasses import asdict, replace

import mcptt
from mcptt import (CallType, Command, Event, EventType, Fields, Message, ReadOptions, Role, RouteBy,
                   Session, ValueKind, Verdict)
from test_support import ANN, BOB, CONFIG, FIRE, VIA, command, context


def call(known=None, **more):
    return Session(Role.CLIENT).decide(known or context(), command(Command.CALL, **more))


class Helpers(unittest.TestCase):
    def test_a_challenge_is_answered_and_the_password_is_not_shown(self):
        known = context(credentials=mcptt.Credentials("ann", b"secret"))
        client = Session(Role.CLIENT)
        [first] = client.handle(known, command(Command.ALERT)).sends
        lines = "".join(f"{name}: {value}\r\n" for name, value in first.dialog_headers)
        challenge = (f"SIP/2.0 401 Unauthorized\r\nVia: {VIA}\r\n{lines}"
                     'WWW-Authenticate: Digest realm="r", nonce="n"\r\n\r\n')
        [again] = client.handle(known, Message(challenge.encode())).sends
        self.assertIn('username="ann"', dict(again.headers)["Authorization"])
        self.assertNotIn("secret", repr(known))

    def test_numbers_and_parameters_are_read(self):
        self.assertEqual(mcptt.identity_number("sip:+1-555@h;user=phone"), "tel:+1555")
        self.assertEqual(mcptt.uri_parameter("sip:p;lr;transport=tcp", "transport"), "tcp")
        self.assertTrue(mcptt.uri_has_parameter("sip:p;lr", "lr"))
        self.assertFalse(mcptt.header_has_parameter("<sip:p;lr>", "lr"))


class Messages(unittest.TestCase):
    def setUp(self):
        [self.send] = call().sends
        self.invite = Message(self.send.write(VIA))

    def test_a_message_shows_its_bodies(self):
        invite = self.invite
        self.assertEqual((invite.method, invite.request_uri, invite.status, invite.defect),
                         ("INVITE", CONFIG.originating, 0, None))
        self.assertEqual((invite.header("via"), invite.header("Absent")), (VIA, None))
        self.assertEqual([(stream.type, stream.port) for stream in invite.streams],
                         [("audio", 20000), ("application", 20002)])
        self.assertIn("application/sdp", [part.content_type for part in invite.parts])
        target = invite.info("mcptt-request-uri")
        self.assertEqual((target.text, target.kind), (FIRE, ValueKind.TEXT))
        self.assertIn(target, invite.info_values)
        self.assertIsNone(invite.info("emergency-ind"))

    def test_a_private_call_lists_its_callee(self):
        [send] = call(context(group=None), target=BOB.mcptt_id, call_type=CallType.PRIVATE).sends
        self.assertEqual(Message(send.write(VIA)).list_entries, (BOB.mcptt_id,))

    def test_the_fields_of_a_send_make_the_same_message(self):
        send = self.send
        headers = [("Via", VIA), *send.dialog_headers, *send.headers,
                   ("Content-Type", send.content_type)]
        again = Message(Fields(method=send.method, request_uri=send.request_uri, headers=headers,
                               body=send.body))
        self.assertCountEqual(again.headers, self.invite.headers)
        self.assertEqual(again.parts, self.invite.parts)

    def test_bytes_that_are_not_utf8_survive(self):
        wire = self.send.write(VIA).replace(b"\r\n", b"\r\nSubject: caf\xe9\r\n", 1)
        subject = Message(wire).header("Subject")
        self.assertEqual(subject.encode(errors="surrogateescape"), b"caf\xe9")
        self.assertIn(b"caf\xe9", self.send.write(VIA + subject))

    def test_a_fault_that_can_be_answered_is_a_defect(self):
        invite = Message(self.send.write(VIA), ReadOptions(max_parts=1))
        self.assertIsInstance(invite.defect, mcptt.LimitError)

    def test_a_refusal_is_a_decision(self):
        """10.1.1.3.1.1: the caller is unknown."""
        decision = Session(Role.PARTICIPATING).decide(context(None), self.invite)
        self.assertEqual((decision.verdict, decision.status), (Verdict.REJECT, 404))
        response = Message(decision.sends[0].wire)
        self.assertEqual((response.status, response.warning, response.request_uri),
                         (404, 141, None))

    def test_a_send_names_its_parties_as_its_headers_do(self):
        send, invite = self.send, self.invite
        self.assertEqual((send.from_uri, send.to_uri, send.max_forwards),
                         (ANN.public_id, CONFIG.originating, 70))
        self.assertEqual(mcptt.header_uri(invite.header("From")), send.from_uri)

    def test_a_header_value_is_taken_apart(self):
        value = '"A <b>;tag=0" <sip:a@example.org;tag=1>;tag="2"'
        self.assertEqual([mcptt.header_uri(value), mcptt.header_uri("")],
                         ["sip:a@example.org;tag=1", ""])
        self.assertEqual([mcptt.header_parameter(value, name) for name in ("TAG", "lr")], ["2", ""])

    def test_a_failure_to_send_answers_the_request_that_caused_it(self):
        """RFC 3261 16.5"""
        server, known = Session(Role.PARTICIPATING), context(asserted_identity=ANN.public_id)
        relayed = server.handle(known, Event(EventType.MESSAGE, message=self.invite, request_id=7))
        [refusal] = server.handle(
            known, Event(EventType.SEND_FAILED, send_id=relayed.sends[0].id, status=480)).sends
        self.assertEqual((refusal.status, refusal.request_id, refusal.leg), (480, 7, relayed.leg))

    def test_a_message_is_routed(self):
        found = mcptt.route(CONFIG, self.invite)
        self.assertEqual((found.role, found.by, found.group),
                         (Role.PARTICIPATING, RouteBy.PUBLIC_ID, FIRE))


class Decisions(unittest.TestCase):
    def test_the_same_inputs_give_an_equal_decision(self):
        fixed = context(now_ms=5, random=bytes(range(16)))
        self.assertEqual(call(fixed), call(fixed))

    def test_one_context_gives_fresh_identifiers_each_time(self):
        known = context()
        first, second = (dict(call(known).sends[0].dialog_headers) for _ in range(2))
        self.assertNotEqual(first["Call-ID"], second["Call-ID"])

    def test_a_decision_converts_to_json(self):
        printed = json.loads(json.dumps(asdict(call()), default=str))
        self.assertEqual(printed["verdict"], "originate")
        self.assertIn("INVITE", [action.get("method") for action in printed["actions"]])

    def test_no_list_means_anyone_and_an_empty_list_nobody(self):
        def verdict(callees):
            [send] = call(context(group=None), target=BOB.mcptt_id,
                          call_type=CallType.PRIVATE).sends
            known = context(replace(ANN, private_callees=callees), group=None,
                            asserted_identity=ANN.public_id)
            return Session(Role.PARTICIPATING).decide(known, Message(send.write(VIA))).verdict

        self.assertEqual([verdict(each) for each in (None, [], [FIRE, BOB.mcptt_id], [FIRE])],
                         [Verdict.FORWARD, Verdict.REJECT] * 2)

    def test_names(self):
        self.assertEqual(f"{Role.NON_CONTROLLING} {Command.CANCEL_ALERT}",
                         "non-controlling cancel-alert")
        self.assertEqual(mcptt.normalise_identity("SIP:Ann@EXAMPLE.org;x=1"), "sip:Ann@example.org")
        self.assertEqual(repr(Session(Role.IWF, "é")), "<Session iwf é>")
