"""mcptt demo: each scenario, with every party's state after each act."""
import shutil
import subprocess
import unittest
from xml.etree import ElementTree

from command import FIREGROUND, Case, header, mcptt

IN = {"in-call": True}
PERIL = {**IN, "MIG": 2}
RAISED_PERIL = {**PERIL, "MIGC": 3}
EMERGENCY = {**IN, "MEG": 2}
RAISED_EMERGENCY = {**EMERGENCY, "MEGC": 3, "MES": True}
CREWS = {"controller": {"participants": 3}, "dispatch": IN, "engine1": IN, "engine2": IN}
TWO = {"controller": {"participants": 2}, "dispatch": IN}
ALL_IN_PERIL = {"controller": {"participants": 3, "imminent-peril": True},
                "dispatch": PERIL, "engine1": PERIL, "engine2": PERIL}
DISPATCH_IN_EMERGENCY = {"controller": {"participants": 3, "emergency": True},
                         "dispatch": RAISED_EMERGENCY, "engine1": EMERGENCY, "engine2": EMERGENCY}
PLUMBING = ("dialogs", "timers", "subscriptions", "pre-established")


def scenarios():
    return [line.split()[0] for line in mcptt("demo", "--list").stdout.decode().splitlines()]


class Scenarios(Case):
    def play(self, name, *states, left=None):
        """`states` are those after each act but the last, which must leave only `left`."""
        self.acts = self.json_of(mcptt("demo", name, "--json"))["acts"]
        self.assertEqual([self.holdings(act, PLUMBING) for act in self.acts[:-1]], list(states))
        self.assertEqual(self.holdings(self.acts[-1], ()), left or {})

    def holdings(self, act, but):
        held = {party: {key: value for key, value in state.items() if key not in but}
                for party, state in act["state"].items()}
        return {party: state for party, state in held.items() if state}

    def hops(self, act, **fields):
        return [hop for hop in self.acts[act]["hops"] if fields.items() <= hop.items()]

    def rosters(self, act):
        return [int(hop["label"].split()[-1]) for hop in self.hops(act, to="dispatch")
                if hop["label"].startswith("roster")]

    def test_every_scenario_has_a_test(self):
        for name in scenarios():
            self.assertIn("test_" + name.replace("-", "_"), dir(self))

    def signed_on_states(self, name):
        """After each act, once the last has left nothing."""
        self.acts = self.json_of(mcptt("demo", name, "--json"))["acts"]
        self.assertEqual(self.holdings(self.acts[-1], ()), {})
        return [act["state"] for act in self.acts]

    def test_sign_on(self):
        states = self.signed_on_states("sign-on")
        self.assertEqual(states[2]["engine1"][FIREGROUND], "active")
        self.assertEqual(states[3]["controller"]["participants"], 2)

    def test_two_devices(self):
        states = self.signed_on_states("two-devices")
        self.only(self.hops(2, to="tablet", label="alert"))
        self.assertEqual([state["engine1"].get("MEA") for state in states[2:4]], [3, None])

    def test_remote_affiliation(self):
        states = self.signed_on_states("remote-affiliation")
        self.assertEqual([state["engine2"].get(FIREGROUND) for state in states[1:4]],
                         [None, "active", None])
        self.only(self.hops(3, to="engine2", label="affiliation-request"))

    def test_functional_alias(self):
        states = self.signed_on_states("functional-alias")
        self.assertEqual([[user for user, held in state.items() if "active" in held.values()]
                          for state in states[1:3]], [["engine1"], ["engine2"]])
        self.assertTrue(states[3]["engine2"]["in-call"])

    def test_first_to_answer(self):
        ringing = {"ringing": True, "MEPP": 2}
        self.acts = self.json_of(mcptt("demo", "first-to-answer", "--json"))["acts"]
        self.assertEqual(self.holdings(self.acts[1], PLUMBING), {
            "controller": {"emergency": True}, "dispatch": {"MES": True}, "engine2": ringing,
            "ladder1": ringing})
        self.assertEqual(self.holdings(self.acts[2], PLUMBING), {
            "controller": {"participants": 2, "emergency": True}, "engine2": {**IN, "MEPP": 2},
            "dispatch": {**IN, "MEPP": 2, "MEPC": 3, "MES": True}})
        self.assertEqual(self.holdings(self.acts[-1], ()), {})

    def test_adhoc(self):
        three = {"controller": {"participants": 3}}
        self.play("adhoc", three, {"controller": {"participants": 4}}, three,
                  {"controller": {"participants": 3, "emergency": True}, "engine1": {"MES": True}},
                  three)

    def test_ambient_listening(self):
        self.play("ambient-listening", TWO,
                  {"controller": {"participants": 2}, "engine1": IN, "ladder1": IN})
        self.assertEqual(self.hops(0, kind="notice", to="ladder1"), [])

    def test_remote_requests(self):
        self.play("remote-requests", {}, CREWS, {},
                  {"controller": {"participants": 2}, "engine1": IN, "engine2": IN})
        for act in (0, 1, 3):
            self.only(self.hops(act, to="engine1", label="user-request"))
            self.only(self.hops(act, to="dispatch", label="user-response"))

    def test_call_back(self):
        self.play("call-back", {}, {}, {**TWO, "ladder1": IN})
        self.assertEqual(len(self.hops(0, to="engine1", label="user-response")), 2)

    def test_location(self):
        self.play("location", {}, {}, {},
                  {"controller": {"alerts": 1}, "engine1": {"MEA": 3, "MES": True}})
        for act in (1, 2):
            self.only(self.hops(act, to="station", label="location-report"))

    def test_imminent_peril(self):
        self.play("imminent-peril", CREWS, {**ALL_IN_PERIL, "engine1": RAISED_PERIL}, CREWS)
        for act in (1, 2):
            self.assert_decided(self.only(self.hops(act, to="controller", label="re-INVITE")),
                                "reinvite", "10.1.1.4.8")

    def test_group_call(self):
        self.play("group-call", CREWS, {**TWO, "engine1": IN}, CREWS)
        self.assertIn("10.1.1.3.5", self.only(self.hops(2, to="station", label="INVITE"))["clause"])

    def test_emergency(self):
        self.play("emergency", CREWS,
                  {"controller": {"participants": 3, "emergency": True, "alerts": 1},
                   "dispatch": EMERGENCY, "engine1": {**RAISED_EMERGENCY, "MEA": 3},
                   "engine2": EMERGENCY}, CREWS)

    def test_emergency_after_call(self):
        standing = {"emergency": True, "alerts": 1}
        self.play("emergency-after-call",
                  {"controller": {"participants": 3, **standing}, "dispatch": EMERGENCY,
                   "engine1": {**RAISED_EMERGENCY, "MEA": 3}, "engine2": EMERGENCY},
                  {"controller": standing, "dispatch": {"MEG": 2},
                   "engine1": {"MEG": 2, "MEA": 3, "MES": True}, "engine2": {"MEG": 2}})

    def test_emergency_time_limit(self):
        """G.1: the group's emergency ends, but only the user ends their own."""
        self.play("emergency-time-limit", DISPATCH_IN_EMERGENCY,
                  {**CREWS, "dispatch": {**IN, "MES": True}}, left={"dispatch": {"MES": True}})

    def test_chat(self):
        self.play("chat", {**TWO, "engine1": IN}, DISPATCH_IN_EMERGENCY, CREWS)
        self.assert_decided(self.only(self.hops(1, to="station", label="re-INVITE")),
                            "reinvite", "10.1.2.3.1.3")
        self.assert_decided(self.only(self.hops(1, to="engine2", label="INVITE")),
                            "accept", "10.1.2.2.1.6")

    def test_private(self):
        talking = {**TWO, "engine1": IN}
        self.play("private", talking,
                  {"controller": {"participants": 2, "emergency": True},
                   "dispatch": {**IN, "MEPP": 2, "MEPC": 3, "MES": True},
                   "engine1": {**IN, "MEPP": 2}}, talking)

    def test_private_manual(self):
        ringing = {"ladder1": {"ringing": True}}
        self.play("private-manual", ringing, {}, ringing, {**TWO, "ladder1": IN})
        self.only(self.hops(1, to="dispatch", label="480/110"))

    def test_pre_established(self):
        self.play("pre-established", {}, CREWS, {})
        self.assertEqual([hop["label"] for hop in self.hops(1, to="engine1") if "clause" in hop],
                         ["Connect"])
        self.assertEqual(self.acts[2]["state"]["engine1"]["pre-established"], 1)

    def test_pre_established_priority(self):
        self.play("pre-established-priority", {}, {**ALL_IN_PERIL, "dispatch": RAISED_PERIL}, CREWS)
        self.assert_decided(self.hops(1, to="station", label="INVITE")[0], "replace", "6.3.2.2.5.3")
        invite = self.only(self.hops(1, to="engine1", label="INVITE"))["message"]
        replaced = self.only(self.hops(0, label="INVITE"))["message"]
        self.assertEqual(header(invite, "Replaces").split(";")[0], header(replaced, "Call-ID"))

    def test_pre_established_emergency(self):
        self.play("pre-established-emergency", {}, {},
                  {"controller": {"participants": 3, "emergency": True}, "dispatch": EMERGENCY,
                   "engine1": RAISED_EMERGENCY, "engine2": EMERGENCY}, CREWS)
        self.assert_decided(self.only(self.hops(1, label="re-INVITE")), "accept", "8.3.2.1")
        confirmation = self.only(self.hops(2, to="engine1", label="re-INVITE"))
        self.assert_decided(confirmation, "accept", "6.2.8.1.16")
        self.assertEqual(header(confirmation["message"], "Resource-Priority"), "mcpttp.15")

    def test_pre_established_chat(self):
        self.play("pre-established-chat", {}, DISPATCH_IN_EMERGENCY, CREWS, {})
        self.assertEqual(self.hops(1, to="engine1", label="INVITE"), [])
        self.assertEqual(self.acts[3]["state"]["engine1"]["pre-established"], 1)

    def test_pre_established_first_to_answer(self):
        ringing = {"ringing": True}
        self.play("pre-established-first-to-answer", {}, {"engine1": ringing, "engine2": ringing},
                  {"controller": {"participants": 2}, "engine2": IN})
        self.only(self.hops(1, label="REFER"))
        self.only(self.hops(2, to="dispatch", label="Connect"))

    def test_pre_established_alias(self):
        states = self.signed_on_states("pre-established-alias")
        self.only(self.hops(2, to="dispatch", label="300"))
        self.assertEqual(len(self.hops(2, label="REFER")), 2)
        self.assertTrue(states[2]["engine1"]["in-call"])

    def test_private_emergency(self):
        self.acts = self.json_of(mcptt("demo", "private-emergency", "--json"))["acts"]
        self.assertEqual(self.holdings(self.acts[1], PLUMBING), {
            "controller": {"emergency": True}, "dispatch": {"MEPP": 2},
            "engine1": {"MEPP": 2, "MES": True}})
        call_back = self.only(self.hops(2, to="engine1", label="INVITE"))["message"]
        self.assertEqual(header(call_back, "Resource-Priority"), "mcpttp.15")
        self.assertEqual(self.holdings(self.acts[-1], ()), {})

    def test_iwf(self):
        talking = {**TWO, "radio7": IN}
        self.play("iwf", talking,
                  {"controller": {"participants": 2, "imminent-peril": True},
                   "dispatch": PERIL, "radio7": RAISED_PERIL},
                  {"controller": {"participants": 2, "emergency": True},
                   "dispatch": EMERGENCY, "radio7": RAISED_EMERGENCY}, talking)
        self.assert_decided(self.only(self.hops(2, kind="event")), "reinvite", "110.1.1.3.1.3")

    def test_conference(self):
        two = {**TWO, "engine1": IN}
        self.play("conference", CREWS, CREWS, two, two)
        self.assertEqual((self.rosters(1), self.rosters(2)), ([3], [2]))
        self.assertNotIn("subscriptions", self.acts[3]["state"]["controller"])

    def test_conference_linked(self):
        one, two = ({**CREWS, "county": {"participants": count}} for count in (1, 2))
        self.play("conference-linked", CREWS, one, one, two, two, CREWS)
        self.assertEqual((self.rosters(2)[-1], self.rosters(3)), (4, [5]))
        self.assertNotIn("subscriptions", self.acts[4]["state"]["county"])

    def test_alert(self):
        self.play("alert", {"controller": {"alerts": 1}, "engine1": {"MEA": 3, "MES": True}})
        self.assertEqual([hop["to"] for hop in self.hops(0, kind="notice", label="alert")],
                         ["dispatch", "engine2"])

    def test_broadcast(self):
        running = {**CREWS, "controller": {"participants": 3, "broadcast": True}}
        self.play("broadcast", running, running)
        self.assertEqual(len(self.hops(0, label="incoming-broadcast")), 2)
        self.assertEqual(self.hops(1, kind="event")[0]["verdict"], "reject")


class Output(Case):
    def messages(self, name):
        return [hop["message"] for act in self.json_of(mcptt("demo", name, "--json"))["acts"]
                for hop in act["hops"] if hop["kind"] == "message"]

    def test_default_fits_two_screens_and_all_adds_the_acks(self):
        text = mcptt("demo").stdout.decode()
        self.assertLessEqual(len(text.splitlines()), 80)
        self.assertLessEqual(max(map(len, text.splitlines())), 105)
        self.assertRegex(text, r"re-INVITE .* reinvite +10\.1\.1\.4\.8\n")
        self.assertIn("0 dialogs, 0 timers", text)
        self.assertNotRegex(text, " ACK |\x1b")
        self.assertIn(" ACK ", mcptt("demo", "--all").stdout.decode())

    def test_svg_has_a_label_for_each_message(self):
        for name in scenarios():
            picture = ElementTree.fromstring(mcptt("demo", name, "--all", "--svg", "-").stdout)
            labels = [text.text for text in picture.iter("{http://www.w3.org/2000/svg}text")]
            for method in ("BYE", "MESSAGE", "ACK"):
                self.assertEqual(labels.count(method),
                                 sum(text.startswith(method) for text in self.messages(name)))

    def test_file_that_cannot_be_written_is_an_error(self):
        self.assert_fails(mcptt("demo", "--svg", self.scratch / "no/such.svg"), 1, "no/such.svg")
        self.assert_fails(mcptt("demo", "--pcap", "/dev/full"), 1, "/dev/full")

    @unittest.skipUnless(shutil.which("tshark"), "tshark is absent")
    def test_tshark_reads_every_message_as_sound_sip(self):
        header_size = 24
        captures = [mcptt("demo", name, "--pcap", "-").stdout for name in scenarios()]
        capture = self.scratch / "all.pcap"
        capture.write_bytes(captures[0][:header_size] + b"".join(c[header_size:] for c in captures))
        sound = "sip && !_ws.malformed && !(_ws.expert.severity >= warning)"
        result = subprocess.run(["tshark", "-n", "-r", capture, "-o", "ip.check_checksum:TRUE",
                                 "-Y", sound, "-T", "fields", "-e", "sip.CSeq"],
                                capture_output=True, text=True, check=True)
        self.assertEqual(result.stdout.splitlines(), [
            header(message, "CSeq") for name in scenarios() for message in self.messages(name)])


if __name__ == "__main__":
    unittest.main()
