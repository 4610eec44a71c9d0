"""The host library, with a store written in Python."""
import dataclasses
import unittest

import mcptt
from mcptt import (Allow, AnswerMode, CallType, Command, Config, Context, Directory, Event,
                   EventType, Holding, Host, HostConfig, Input, ItemOp, Role, Sender, User)

ANN, BOB = (User(f"sip:{name}@example.org", public_id=f"sip:{name}@ims.example.org",
                 allow=Allow.PRIVATE_CALL, answer_mode=AnswerMode.AUTO) for name in ("ann", "bob"))
CALL = Event(EventType.COMMAND, command=Command.CALL, target=BOB.mcptt_id,
             call_type=CallType.PRIVATE)


def context(port):
    config = Config("example.org", contact=f"127.0.0.1:{port}", originating="sip:pf@example.org",
                    terminating="sip:pf@example.org", controlling="sip:cf@example.org")
    return Context(config, media_address="127.0.0.1", first_port=20000, port_count=400)


class Dictionary:
    def __init__(self):
        self.items, self.due, self.is_away = {}, {}, False

    def read(self, name, offset):
        if self.is_away:
            raise ConnectionError("away")
        return self.items.get(name, b"")[offset:]

    def write(self, items):
        if any(item.version != int.from_bytes(self.read(item.name, -8), "little")
               for item in items if item.is_checked):
            return False
        for item in items:
            if item.op is ItemOp.REPLACE:
                self.items[item.name] = b""
                self.due.pop(item.name, None)
            if item.op is not ItemOp.CHECK:
                self.items[item.name] += item.bytes
            if item.due_ms:
                self.due[item.name] = item.due_ms
        return True

    def take_due(self, now_ms, again_ms):
        name = min(self.due, key=self.due.get, default=None)
        if name is None or self.due[name] > now_ms:
            return self.due.get(name, 0)
        self.due[name] = again_ms
        return name


def packets(outputs):
    return [output.packet for output in outputs if output.packet]


class Keyed(Directory):
    def __init__(self, users):
        super().__init__(users)
        self.hops = {user.mcptt_id: mcptt.Hop([mcptt.Key(mcptt.KeyConfig(
            0x20000000 + number, bytes([number]) * 16, user.mcptt_id))])
            for number, user in enumerate(users)}

    def find_hop(self, neighbour):
        self.last = neighbour
        return self.hops[neighbour.user]


@unittest.skipUnless(mcptt.HAS_PROTECTION, "built without libcrypto")
class Protection(unittest.TestCase):
    def setUp(self):
        self.directory = Keyed([ANN, BOB])
        self.server = Host(context(5060), self.directory)

    def test_a_call_changes_its_key_on_the_way(self):
        ann = Host(context(5061), self.directory, HostConfig(role=Role.CLIENT, owner=ANN.mcptt_id))
        [invite] = packets(ann.take(Input(event=CALL)))
        *_, onward, _ = packets(self.server.take(
            Input(invite.wire, sender=Sender.CLIENT, asserted_identity=ANN.public_id)))
        message = mcptt.Message(onward.wire)
        self.assertEqual(mcptt.claim(message).key_id, 0x20000001)
        plain = self.directory.hops[BOB.mcptt_id].unprotect(message)
        self.assertEqual(plain.info("mcptt-calling-user-id").text, ANN.mcptt_id)
        self.assertEqual(self.directory.hops[ANN.mcptt_id].unprotect(message).defect_warning, 139)

    def test_a_send_is_protected_by_hand(self):
        [send] = mcptt.Session(Role.CLIENT).decide(dataclasses.replace(context(5061), user=ANN),
                                                   CALL).sends
        hop = self.directory.hops[ANN.mcptt_id]
        wire = hop.protect(send).send.write("SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK1")
        received = mcptt.Message(wire, mcptt.ReadOptions(flags=mcptt.ReadFlag.SHALLOW))
        self.assertEqual(hop.unprotect(received).list_entries, (BOB.mcptt_id,))
        self.assertEqual(received.with_parts(mcptt.Filtered(received.parts[:1])).streams[0].type,
                         "audio")

    def test_a_directory_that_fails_lets_nothing_out_in_plain(self):
        ann = Host(context(5061), self.directory, HostConfig(role=Role.CLIENT, owner=ANN.mcptt_id))
        self.directory.hops.clear()
        with self.assertRaises(mcptt.ArgumentError) as raised:
            ann.take(Input(event=CALL))
        self.assertIsInstance(raised.exception.__cause__, KeyError)
        self.assertEqual(ann.outputs(), [])


class Hosts(unittest.TestCase):
    def setUp(self):
        self.store, self.directory = Dictionary(), Directory([ANN, BOB])
        self.ann, self.bob = (
            Host(context(port), self.directory, HostConfig(role=Role.CLIENT, owner=user.mcptt_id))
            for port, user in ((5061, ANN), (5062, BOB)))
        [invite] = packets(self.ann.take(Input(event=CALL, now_ms=1)))
        self.invite = Input(invite.wire, now_ms=1, sender=Sender.CLIENT,
                            asserted_identity=ANN.public_id)

    def node(self):
        return Host(context(5060), self.directory, store=self.store)

    def test_each_message_of_a_call_may_reach_a_new_node(self):
        self.node().take(self.invite)  # and dies before it has sent anything
        [onward] = packets(self.node().tick(600))
        self.assertEqual(onward.next_hop, BOB.public_id)
        [answer] = packets(self.bob.take(Input(onward.wire, now_ms=600)))
        _, answer = packets(self.node().take(Input(answer.wire, now_ms=600, sender=Sender.CLIENT)))
        self.assertEqual(answer.next_hop, "sip:127.0.0.1:5061")
        shown = [output.action for output in self.ann.take(Input(answer.wire, now_ms=600))]
        self.assertIn(mcptt.IndicationType.CALL_ESTABLISHED,
                      [getattr(action, "type", None) for action in shown])
        served = self.node().session(mcptt.session_id(Role.PARTICIPATING, ANN.mcptt_id))
        self.assertEqual([send.wire for send in served.resume(600).sends], [answer.wire])

        alone = Host(context(5060), self.directory)
        self.assertEqual([each.wire for each in packets(alone.adopt(served, 600))], [answer.wire])
        self.assertEqual(([each.owner for each in alone.sessions()], alone.deadline),
                         ([ANN.mcptt_id], 1100))
        self.assertEqual(alone.count(Holding.KEYS), len(served.resume().bind))

    def test_a_store_that_raises_gives_an_error_and_a_503(self):
        node, self.store.is_away = self.node(), True
        with self.assertRaises(mcptt.StoreError) as caught:
            node.take(self.invite)
        self.assertIsInstance(caught.exception.__cause__, ConnectionError)
        self.assertEqual([packet.wire[:11] for packet in packets(node.outputs())], [b"SIP/2.0 503"])

    def test_a_directory_s_exception_is_raised(self):
        self.directory.find_caller = lambda identity: node.tick()
        node = self.node()
        self.assertRaisesRegex(RuntimeError, "must not call", node.take, self.invite)

    def test_overload_and_an_undeliverable_request_are_refusals(self):
        node = Host(context(5060), self.directory)
        [onward] = [packet for packet in packets(node.take(self.invite)) if not packet.is_response]
        self.assertEqual(packets(node.undeliverable(onward, 480))[-1].wire[:11], b"SIP/2.0 480")
        node = Host(context(5060), self.directory)
        node.overloaded = True
        self.assertEqual(node.take(self.invite)[0].decision.status, 500)

    def test_a_caller_with_its_own_transactions_gets_the_sends(self):
        host = Host(context(5061), self.directory, HostConfig(
            role=Role.CLIENT, owner=ANN.mcptt_id, own_duties=mcptt.OwnDuty.TRANSACTIONS))
        outputs = host.take(Input(event=CALL))
        [send] = [output.action for output in outputs if isinstance(output.action, mcptt.Send)]
        self.assertEqual((packets(outputs), outputs[0].event.command), ([], Command.CALL))
        self.assertNotEqual(mcptt.branch(send), 0)
