"""The world file."""
import copy
import json
import unittest

from command import (DISPATCH, ENGINE1, ENGINE2, FIREGROUND, SAMPLES, STATION, Case, actions,
                     edited, header, sample, sent)

CALL = sample("group-call")


class Faults(Case):
    def test_wrong_value_names_its_place(self):
        clean = self.world
        for path, value, named in [
                (["colour"], 1, "colour: unknown key"),
                (["server", "media", "port"], 1, "server.media.port: unknown key"),
                (["server", "host"], "two words", "server.host"),
                (["server", "contact"], "a\r\nb: c", "server.contact"),
                (["server", "terminating"], "terminating", "server.terminating"),
                (["server", "overloaded"], "no", "server.overloaded: expected true or false"),
                (["server", "retry-after-s"], -1, "server.retry-after-s"),
                (["server", "retry-after-s"], 2 ** 32, "server.retry-after-s"),
                (["server", "retry-after-s"], 1.5, "server.retry-after-s"),
                (["server", "resource-priority", "normal"], "a b", "resource-priority.normal"),
                (["server", "media", "address"], "here there", "server.media.address"),
                (["server", "media", "first-port"], 65533, "server.media.first-port"),
                (["server", "media"], {}, 'server.media: the key "address" is missing'),
                (["users"], {}, "users: expected a list"),
                (["users", 1], "engine1", "users[1]: expected an object"),
                (["users", 1, "answer-mode"], "automatic", "users[1].answer-mode"),
                (["users", 1, "allow", 2], "everything", "users[1].allow[2]"),
                (["users", 1, "mcptt-id"], "sip:dispatch@MCPTT.example.org", "listed twice"),
                (["users", 1, "public-id"], "sip:ue1@ims.example.org", "users[1].public-id"),
                (["users", 1, "private-callers"], [1], "users[1].private-callers[0]"),
                (["groups", 1, "id"], FIREGROUND, "groups[1].id"),
                (["groups", 1, "id"], ENGINE1, "a user's MCPTT ID"),
                (["groups", 1, "type"], "private", "groups[1].type"),
                (["groups", 1, "members", 1], DISPATCH, "groups[1].members[1]"),
                (["groups", 0, "members", 1], {"mcptt-id": ENGINE1, "floor-priority": 256},
                 "groups[0].members[1].floor-priority"),
                (["groups", 0, "affiliated", 3], "sip:who@example.org", "groups[0].affiliated[3]")]:
            with self.subTest(path=path, value=value):
                at = self.world = copy.deepcopy(clean)
                for key in path[:-1]:
                    at = at[key]
                at[path[-1]] = value
                self.assert_fails(self.run_decide("participating", given=CALL), 1, "world.json",
                                  named)

    def test_unreadable_file_names_the_cause(self):
        clean = json.dumps(self.world)
        for self.world, named in [
                (b'{\n"server": }', "line 2"), (b"[]", "top level"), (b"{}", '"server" is missing'),
                (b'{"users": [], "users": []}', "duplicate"), (clean.encode("utf-16"), "UTF-16"),
                (clean.replace("engine1", "é").encode("latin-1"), "UTF-8")]:
            self.assert_fails(self.run_decide("participating", given=CALL), 1, named)

    def test_mark_line_ends_and_blank_lines_change_nothing(self):
        clean = (SAMPLES / "world.json").read_bytes()
        expected = self.decide("participating", "--seed", 1, given=CALL)
        for self.world in (b"\xef\xbb\xbf" + clean, clean.replace(b"\n", b"\r\n"),
                           clean.replace(b"\n", b"\r"), b"\n\n" + clean + b"\n\n"):
            self.assertEqual(self.decide("participating", "--seed", 1, given=CALL), expected)


class Meaning(Case):
    def ports(self, message=CALL):
        decision = self.decide("participating", given=message)
        return {media["local-speech-port"] for media in actions(decision, "media", op="reserve")}

    def test_user_without_answer_mode_gets_480(self):
        del self.world["users"][1]["answer-mode"]
        self.assert_refused(self.decide("participating", given=CALL), 480, 146)

    def test_user_without_public_id_has_no_binding(self):
        del self.world["users"][1]["public-id"]
        self.assert_refused(self.decide("participating", given=CALL), 404)

    def test_overload_refuses_but_for_exempt_priority_calls(self):
        self.world["server"].update(
            {"overloaded": True, "exempt-priority-calls": True, "retry-after-s": 42.0})
        refusal = self.decide("participating", given=CALL)
        self.assert_refused(refusal, 500)
        self.assertEqual(header(self.only(sent(refusal)), "Retry-After"), "42")
        self.assertEqual(
            self.decide("participating", given=sample("imminent-peril-call"))["verdict"], "forward")

    def test_private_calls_may_be_barred_or_listed(self):
        call = sample("private-call-manual")
        self.world["users"][1]["private-callers"] = [ENGINE2]
        self.assert_refused(self.decide("participating", given=call), 403, 159)
        self.world["users"][1]["barred-from-private-calls"] = True
        self.assert_refused(self.decide("participating", given=call), 403, 127)

    def test_each_user_has_the_same_ports_in_every_run_and_no_others(self):
        first, other = self.ports(), self.ports(edited(CALL, ENGINE1, ENGINE2))
        self.assertEqual(first, self.ports())
        self.assertEqual(len(first | other), 4)
        self.assertGreaterEqual(min(first | other), 20000)

    def test_with_no_room_for_a_range_all_legs_share_one_set(self):
        self.world["server"]["media"]["first-port"] = 65532
        self.assertEqual(self.ports(), {65532})

    def test_without_media_a_relayed_offer_keeps_its_ports(self):
        del self.world["server"]["media"]
        invite = self.only(sent(self.decide("participating", given=CALL), "INVITE"))
        self.assertIn("m=audio 30000 ", invite)
        self.assert_fails(self.run_decide("participating", given=sample("pre-establish")), 1,
                          "media_address")

    def test_contact_of_a_user_is_in_contact_and_via(self):
        self.world["users"][0]["contact"] = "127.0.0.1:5071;transport=tcp"
        invite = self.only(sent(
            self.decide("client", "--user", DISPATCH, "--do", "call", "--target", FIREGROUND)))
        self.assertIn("127.0.0.1:5071;transport=tcp", header(invite, "Contact"))
        self.assertRegex(header(invite, "Via"), r"^SIP/2.0/TCP 127.0.0.1:5071;branch=z9hG4bK\w+$")

    def group_emergency(self, *options):
        """The INVITE of Engine 1's emergency on the fireground, as it reaches the focus."""
        invite = self.only(sent(self.decide("client", "--user", ENGINE1, "--do", "emergency",
                                            "--target", FIREGROUND, *options)))
        return self.only(sent(self.decide("participating", given=invite), "INVITE"))

    def test_a_dedicated_group_holds_at_the_focus_too(self):
        invite = self.group_emergency()
        self.assertEqual(self.decide("controlling", given=invite)["verdict"], "accept")
        self.world["users"][1]["emergency-group"] = STATION
        self.assertEqual(self.decide("controlling", given=invite)["code"], "emergency-not-allowed")

    def test_a_regrouped_group_gets_148(self):
        self.world["groups"][0]["regrouped"] = True
        self.assert_refused(self.decide("controlling", given=self.group_emergency()), 403, 148)

    def test_a_server_asserts_its_own_identity_if_asked_to(self):
        server = self.world["server"]
        self.assertEqual(header(self.group_emergency(), "P-Asserted-Identity"),
                         f"<{self.world['users'][1]['public-id']}>")
        server["assert-own-identity"] = True
        self.assertEqual(header(self.group_emergency(), "P-Asserted-Identity"),
                         f"<{server['originating']}>")

    def test_the_priority_that_a_user_asks_for_reaches_the_focus(self):
        self.assertIn("<user-requested-priority>0<", self.group_emergency("--user-priority", 0))
        self.assertNotIn("user-requested-priority", self.group_emergency())

    def test_an_alert_without_a_target_goes_to_the_default_group(self):
        self.world["users"][1]["default-alert-group"] = STATION
        alert = self.only(sent(self.decide("client", "--user", ENGINE1, "--do", "alert")))
        self.assertIn(STATION, alert)


if __name__ == "__main__":
    unittest.main()
