"""From documents to a client that is signed on."""
import unittest
from dataclasses import replace
from pathlib import Path

import mcptt
from mcptt import Allow, Command, Context, Document, Event, EventType, Message, Role, Session

DOCUMENTS = Path(__file__).resolve().parents[2] / "samples" / "documents"
VIA = "SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK1"


def document(name):
    return Document((DOCUMENTS / f"{name}.xml").read_bytes())


class SignOn(unittest.TestCase):
    def setUp(self):
        self.config = document("service").config(mcptt.Config(
            "h", originating="sip:originating@h", controlling="sip:controlling@h"))
        self.user = document("engine1").user(mcptt.User("", client_id="urn:uuid:1"))

    def test_documents_fill_the_classes(self):
        self.assertEqual((self.config.host, self.config.emergency_priority), ("h", "mcpttp.15"))
        self.assertEqual(self.user.aliases, ("sip:commander@mcptt.example.org",))
        fireground = document("fireground")
        self.assertEqual([note.text for note in fireground.notes], ["<display-name> is ignored"])
        group = fireground.make_group([document("engine1")])
        self.assertEqual(group.config.max_duration_s, 5400)
        rights = mcptt.member_rights(fireground.members()[1].allow, group.config.id, self.user)
        self.assertIn(Allow.CANCEL_ALERT | Allow.JOIN, rights)
        self.assertEqual(document("engine1").organization, "Station 1")
        with self.assertRaisesRegex(mcptt.UnreadableError, "line 1"):
            Document(b"<other/>")

    def test_a_client_signs_on_and_affiliates(self):
        own = Context(self.config, user=replace(self.user, access_token="secret"))
        client = Session(Role.CLIENT, self.user.mcptt_id)
        request = Message(client.handle(
            own, Event(EventType.COMMAND, command=Command.SIGN_ON)).sends[0].write(VIA))
        route = mcptt.route(self.config, request)
        self.assertNotIn("secret", repr((own, route)))
        decision = Session(Role.PARTICIPATING, self.user.mcptt_id).handle(
            Context(self.config, user=self.user, checked_token=route.access_token,
                    asserted_identity="sip:handset@h",
                    other_groups=[document("fireground").make_group()]), request)
        self.assertEqual(decision.bind, ("sip:handset@h",))
        client.handle(own, Message(decision.sends[0].wire))
        self.assertTrue(client.client_state().signed_on)
        client.handle(own, Event(EventType.COMMAND, command=Command.AFFILIATE, target="sip:g@h"))
        self.assertEqual([(each.target, each.status) for each in client.affiliations()],
                         [("sip:g@h", mcptt.AffiliationStatus.PENDING)])
