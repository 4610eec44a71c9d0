"""Pipelines: one role's output is the next one's input."""
import unittest

from command import (DISPATCH, ENGINE1, ENGINE2, FIREGROUND, IDLE, LADDER1, STATION, Case, actions,
                     header, sample, sent)

USERS = {"ue1": DISPATCH, "ue2": ENGINE1, "ue3": ENGINE2, "ue4": LADDER1}
HOSTS = {"participating": "pf.example.org", "controlling": "cf.example.org"}


class Network(Case):
    """Each party is a run of mcptt decide with a state file, and has a host name to route by."""

    def setUp(self):
        super().setUp()
        for user, name in zip(self.world["users"], USERS):
            user["contact"] = f"{name}.example.org"
        self.roles = dict.fromkeys(USERS.values(), "client")
        self.last, self.shown = {}, {user: [] for user in USERS.values()}

    def step(self, party, *arguments, given=""):
        role = self.roles.get(party, party)
        self.world["server"]["contact"] = HOSTS.get(party, "unused.example.org")
        decision = self.last[party] = self.decide(
            role, *(["--user", party] if party in self.roles else []), "--seed", 1, *arguments,
            given=given, state=role)
        self.shown.get(party, []).extend(actions(decision, "indicate"))
        return decision

    def receiver(self, send):
        where = send.get("next-hop") or header(send["message"], "Via")
        for party, names in (("controlling", ("cf.", "controlling@")),
                             *((user, (name,)) for name, user in USERS.items())):
            if any(name in where for name in names) and "pf." not in where:
                return party
        return "participating"

    def settle(self, party, *arguments):
        first = self.step(party, *arguments)
        waiting = actions(first, "send")
        while waiting:
            send = waiting.pop(0)
            waiting += actions(self.step(self.receiver(send), given=send["message"]), "send")
        return first

    def do(self, user, command, target, *flags):
        return self.settle(user, "--do", command, "--target", target, *flags)

    def told(self, user, what):
        return [indication for indication in self.shown[user] if indication["type"] == what]

    def first_hop(self, user, command, target):
        request = self.only(sent(self.step(user, "--do", command, "--target", target)))
        return self.step("participating", given=request)


class Calls(Network):
    def test_group_call_is_upgraded_cancelled_and_released(self):
        self.assertEqual(self.do(DISPATCH, "call", FIREGROUND)["state"], IDLE)
        self.assertEqual(self.last[LADDER1]["verdict"], "alert")
        self.settle(LADDER1, "--do", "answer")
        self.assertEqual(self.do(ENGINE1, "imminent-peril", FIREGROUND)["verdict"], "reinvite")
        self.assertEqual(self.last["controlling"]["state"],
                         {"emergency": False, "imminent-peril": True})
        self.assertEqual([self.last[user]["state"]["MIG"] for user in USERS.values()], [2] * 4)
        self.do(DISPATCH, "cancel-imminent-peril", FIREGROUND)
        self.assertEqual([self.last[user]["state"] for user in USERS.values()], [IDLE] * 4)
        for user in (LADDER1, ENGINE2, ENGINE1):
            self.do(user, "hangup", FIREGROUND)
        for party, decision in self.last.items():
            self.assertEqual((decision["session"]["dialogs"], decision["session"]["timers"]),
                             (0, 0), party)

    def test_emergency_of_an_iwf_user_ends_when_tng2_fires(self):
        self.roles[ENGINE1] = "iwf"
        self.do(ENGINE1, "call", STATION)
        self.do(ENGINE1, "emergency", STATION)
        self.assertEqual(self.last[ENGINE1]["state"]["MEG"], 2)
        self.assertTrue(self.last["controlling"]["state"]["emergency"])
        self.assertFalse(self.settle("controlling", "--timer", "TNG2")["state"]["emergency"])
        self.assertEqual(self.last[ENGINE1]["state"]["MEG"], 1)

    def test_target_that_is_no_group_is_a_private_call(self):
        first = self.do(DISPATCH, "emergency", ENGINE1, "--auto-answer")
        self.assertIn("<session-type>private<", self.only(sent(first)))
        self.assertEqual(self.only(self.told(ENGINE1, "call-established"))["user"], DISPATCH)
        self.assertEqual(self.last[DISPATCH]["state"],
                         {**IDLE, "MEPP": 2, "MEPC": 3, "MPEA": 1, "MES": True})

    def test_cancel_carries_the_via_of_its_invite(self):
        invite = self.only(sent(self.step(DISPATCH, "--do", "call", "--target", FIREGROUND)))
        cancel = self.only(sent(self.step(DISPATCH, "--do", "hangup"), "CANCEL"))
        self.assertEqual(header(cancel, "Via"), header(invite, "Via"))

    def test_ack_has_a_branch_of_its_own(self):
        invite = self.only(sent(self.do(DISPATCH, "call", STATION)))
        ack = self.only(sent(self.last[DISPATCH], "ACK"))
        self.assertNotEqual(header(ack, "Via"), header(invite, "Via"))

    def test_implicit_affiliation_is_kept(self):
        self.do(LADDER1, "call", STATION)
        self.do(LADDER1, "hangup", STATION)
        self.do(DISPATCH, "alert", STATION)
        self.assertEqual(self.only(self.told(LADDER1, "alert"))["user"], DISPATCH)

    def test_alert_carries_the_location_and_another_user_cancels_it(self):
        location = '<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"/>'
        (self.scratch / "location").write_text(location)
        self.world["groups"][0]["members"][1] = {"mcptt-id": ENGINE1, "organization": "Station 9"}
        self.do(ENGINE1, "alert", FIREGROUND, "--location", self.scratch / "location")
        alert = self.only(self.told(DISPATCH, "alert"))
        self.assertEqual((alert["location"], alert["organization"]), (location, "Station 9"))
        self.do(DISPATCH, "cancel-alert", FIREGROUND, "--originated-by", ENGINE1)
        self.assertEqual(self.last[ENGINE1]["state"]["MEA"], 1)

    def test_member_who_affiliates_later_is_invited(self):
        self.world["groups"][0]["affiliated"].remove(ENGINE2)
        self.do(DISPATCH, "call", FIREGROUND)
        self.assertNotIn(ENGINE2, self.last)
        self.settle("controlling", "--event", "affiliate", "--target", FIREGROUND,
                    "--member", ENGINE2)
        self.assertTrue(self.last[ENGINE2]["session"]["in-call"])

    def test_mcpc_connect_is_given_to_the_client_as_an_event(self):
        self.settle(ENGINE1, "--do", "pre-establish")
        leg = self.only(self.told(ENGINE1, "pre-established"))["leg"]
        connected = self.step(ENGINE1, "--event", "media-connect", "--leg", leg, "--target",
                              FIREGROUND, "--member", DISPATCH, "--session-identity",
                              "sip:call@pf.example.org")
        self.assertTrue(connected["session"]["in-call"])
        ended = self.step(ENGINE1, "--event", "media-disconnect", "--leg", leg)
        self.assertEqual((ended["session"]["in-call"], ended["session"]["pre-established"]),
                         (False, 1))

    def test_non_controlling_function_is_told_who_joins_and_leaves(self):
        for event, count in (("join", 1), ("leave", 0)):
            decision = self.step("non-controlling", "--event", event, "--target", STATION,
                                 "--member", ENGINE1)
            self.assertEqual(decision["session"]["participants"], count)

    def test_group_may_deny_a_member_what_the_user_is_allowed(self):
        self.world["groups"][0]["members"][0] = {"mcptt-id": DISPATCH, "deny": ["initiate"]}
        self.do(DISPATCH, "call", FIREGROUND)
        self.assert_refused(self.last["controlling"], 403, 119)

    def test_overload_holds_for_the_controlling_function_too(self):
        invite = self.only(sent(self.first_hop(DISPATCH, "call", FIREGROUND), "INVITE"))
        self.world["server"]["overloaded"] = True
        self.assert_refused(self.step("controlling", given=invite), 500)

    def test_group_of_a_thousand_gets_ports_for_each_member(self):
        crew = [f"sip:crew{number}@mcptt.example.org" for number in range(1000)]
        self.world["users"] += [{"mcptt-id": user} for user in crew]
        self.world["groups"][0].update(members=[DISPATCH, *crew], affiliated=[DISPATCH, *crew])
        invite = self.only(sent(self.first_hop(DISPATCH, "call", FIREGROUND), "INVITE"))
        reserved = actions(self.step("controlling", given=invite), "media", op="reserve")
        self.assertEqual(len({media["local-speech-port"] for media in reserved}), 1001)

    def test_private_calls_keep_ports_of_their_own_between_runs(self):
        ports = []
        for caller, called in ((DISPATCH, ENGINE2), (ENGINE1, LADDER1)):
            invite = self.only(sent(self.first_hop(caller, "call", called), "INVITE"))
            ports += [media["local-speech-port"] for media in
                      actions(self.step("controlling", given=invite), "media", op="reserve")]
        self.assertEqual(len(set(ports)), 4)

    def test_a_decision_names_its_leg(self):
        call = self.step(DISPATCH, "--do", "call", "--target", FIREGROUND)
        relayed = self.step("participating", given=self.only(sent(call, "INVITE")))
        onward = self.only(actions(relayed, "send", method="INVITE"))
        self.assertNotIn(relayed["leg"], (0, onward["leg"]))
        failed = self.step("participating", "--event", "send-failed", "--send", onward["id"])
        self.assertEqual(failed["leg"], onward["leg"])
        self.assertEqual(self.only(actions(failed, "send"))["leg"], relayed["leg"])

    def test_an_emergency_without_a_target_goes_to_the_emergency_group(self):
        self.world["users"][0]["emergency-group"] = STATION
        decision = self.step(DISPATCH, "--do", "emergency")
        self.assertEqual((decision["subject"], decision["state"]["MEGC"]), (STATION, 2))
        self.assertIn("<session-type>chat<", self.only(sent(decision, "INVITE")))

    def test_an_alert_without_a_target_goes_by_the_group_of_the_call(self):
        self.roles[DISPATCH] = "iwf"
        self.world["groups"][0]["controlling"] = "sip:elsewhere@example.org"
        self.step(DISPATCH, "--do", "call", "--target", FIREGROUND)
        alert = self.only(actions(self.step(DISPATCH, "--do", "alert"), "send"))
        self.assertEqual(alert["next-hop"], "sip:elsewhere@example.org")

    def test_state_is_there_with_no_subject(self):
        self.assertEqual(self.step(ENGINE1, "--do", "pre-establish")["state"], IDLE)


class CallsForHelp(Network):
    def test_an_emergency_that_has_outlived_its_call_is_named_rightly_and_cancelled(self):
        self.do(ENGINE1, "emergency", FIREGROUND, "--with-alert")
        for user in (DISPATCH, LADDER1, ENGINE2):
            self.do(user, "hangup", FIREGROUND)
        self.do(ENGINE2, "call", FIREGROUND)
        self.assertEqual({(shown["user"], shown["alert"])
                          for shown in self.told(DISPATCH, "emergency")}, {(ENGINE1, True)})
        for user in (DISPATCH, LADDER1, ENGINE2):
            self.do(user, "hangup", FIREGROUND)
        self.do(DISPATCH, "cancel-emergency", FIREGROUND, "--with-alert",
                "--originated-by", ENGINE1)
        self.assertEqual([self.last[user]["state"] for user in USERS.values()], [IDLE] * 4)

    def test_a_client_cannot_pass_for_a_controlling_function(self):
        request = sample("group-call")
        self.assertEqual(self.step("participating", "--from", "server", given=request)["status"],
                         183)
        self.assert_refused(self.decide("participating", "--from", "client", given=request), 403)
        self.assert_fails(self.run_decide("participating", "--from", "radio", given=request), 2,
                          "--from")


if __name__ == "__main__":
    unittest.main()
