"""Whole calls between clients, through both functions of mcptt serve."""
import unittest

from bodies import (DOMAIN, FIREGROUND, FLOOR_CONTROL, FOCUS, ORIGINATING, PUBLIC_IDS, SDP, SPEECH,
                    STATION, callee, element, header, info, literally, mcptt_id)
from rig import ServerTest, needs_sipp

DISPATCH, ENGINE1 = mcptt_id("dispatch"), mcptt_id("engine1")


def private_call_to(name):
    return [SDP, info("private"), callee(mcptt_id(name))]


def fireground(imminent_peril=None):
    return [SDP, info("prearranged", FIREGROUND, imminent_peril=imminent_peril)]


def warning(number):
    return header("Warning", f'399 {DOMAIN} "{number} ')


@needs_sipp
class OverUdp(ServerTest):
    def test_a_private_call_reaches_a_registered_user(self):
        """11.1.1.3.1.1, 11.1.1.4.2, 11.1.1.3.2"""
        dispatch, engine1 = self.device("dispatch"), self.party("engine1", PUBLIC_IDS["engine1"])
        self.serve()
        self.play(engine1.new().start(f"sip:{DOMAIN}", to=engine1.identity)
                  .request("REGISTER", f"Contact: <{engine1.contact}>", "Expires: 600")
                  .expect(200, header("Contact", f"<{literally(engine1.contact)}>;expires=600")))
        lie = [SDP, info("private", caller=mcptt_id("ladder1")), callee(ENGINE1)]
        self.play(
            dispatch.new().invite(ORIGINATING, "Answer-Mode: Manual", parts=lie)
            .expect(180).expect_answer(FOCUS, SPEECH, FLOOR_CONTROL),
            engine1.new()
            .expect("INVITE", FOCUS, SPEECH, header("Answer-Mode", "Manual"),
                    element("session-type", "private"), element("mcptt-calling-user-id", DISPATCH),
                    absent=["ladder1"])
            .answer(180).answer(200, parts=[SDP]).expect("ACK"))
        self.assertEqual(self.server.holdings()["dialogs"], 6)
        self.play(dispatch.again().hang_up(), engine1.again().expect_hang_up())
        self.assert_logged("[11.1.1.3.1.1]", "[11.1.1.4.2]", "[6.3.2.2.6.2]")
        self.assert_nothing_is_left()

    def test_a_call_back_after_a_private_emergency_has_its_priority_and_cancels_it(self):
        """11.1.1.4.2 steps 8 and 9, 11.1.1.4.4, G.9"""
        dispatch, engine1 = self.device("dispatch"), self.device("engine1")
        urgent, normal = "Resource-Priority: mcpttp.15", "Resource-Priority: mcpttp.4"
        self.serve()
        self.play(
            engine1.new().invite(ORIGINATING, urgent, "Answer-Mode: Manual",
                                 parts=[SDP, info("private", emergency=True), callee(DISPATCH)])
            .expect_refusal(486),
            dispatch.new().expect("INVITE", element("emergency-ind", "true"))
            .answer(486).expect("ACK"))
        self.play(
            dispatch.new().invite(ORIGINATING, urgent, "Answer-Mode: Manual",
                                  parts=private_call_to("engine1")).expect_answer(FOCUS),
            engine1.new().expect("INVITE", header("Resource-Priority", "mcpttp.15"))
            .answer(200, parts=[SDP]).expect("ACK"))
        self.play(
            dispatch.again().reinvite(normal, parts=[SDP, info("private", emergency=False)])
            .expect_answer(SPEECH),
            engine1.again().expect("INVITE", element("emergency-ind", "false"),
                                   header("Resource-Priority", "mcpttp.4"))
            .answer(200, parts=[SDP]).expect("ACK"))
        self.play(dispatch.again().hang_up(), engine1.again().expect_hang_up())
        self.play(dispatch.new().invite(ORIGINATING, urgent, parts=private_call_to("engine1"))
                  .expect_refusal(403))
        self.assert_nothing_is_left()

    def start_group_call(self, caller, members, imminent_peril):
        expected = ([element("imminentperil-ind", "true"), header("Resource-Priority", "mcpttp.12")]
                    if imminent_peril else [])
        self.play(
            caller.new()
            .invite(ORIGINATING, *["Resource-Priority: mcpttp.12"] * bool(imminent_peril),
                    parts=fireground(imminent_peril))
            .expect_answer(FOCUS, SPEECH, FLOOR_CONTROL),
            *(member.new()
              .expect("INVITE", FOCUS, element("mcptt-calling-group-id", FIREGROUND),
                      element("mcptt-calling-user-id", mcptt_id(caller.name)), *expected)
              .answer(200, parts=[SDP]).expect("ACK") for member in members))

    def change_peril(self, sender, others, state, priority):
        self.play(
            sender.again().reinvite(f"Resource-Priority: {priority}", parts=fireground(state))
            .expect_answer(SPEECH),
            *(other.again()
              .expect("INVITE", element("imminentperil-ind", str(state).lower()),
                      element("mcptt-calling-user-id", mcptt_id(sender.name)),
                      header("Resource-Priority", priority))
              .answer(200, parts=[SDP]).expect("ACK") for other in others))

    def three_on_the_fireground(self):
        devices = [self.device(name) for name in ("dispatch", "engine1", "engine2")]
        self.world["groups"][0]["affiliated"].remove(mcptt_id("ladder1"))
        self.serve()
        return devices

    def end_group_call(self, first, second, last):
        self.play(first.again().hang_up())
        self.play(second.again().hang_up(), last.again().expect_hang_up())
        self.assert_nothing_is_left(remembered=3)

    def test_a_group_call_starts_in_imminent_peril_which_is_then_cancelled(self):
        """10.1.1.4.2, 10.1.1.4.8 step 3"""
        dispatch, engine1, engine2 = self.three_on_the_fireground()
        self.start_group_call(dispatch, [engine1, engine2], imminent_peril=True)
        self.change_peril(dispatch, [engine1, engine2], False, "mcpttp.4")
        self.assert_logged(f"controlling {FIREGROUND} INVITE: reinvite 200 [10.1.1.4.8]")
        self.end_group_call(engine2, engine1, dispatch)

    def test_only_an_authorised_user_cancels_an_imminent_peril(self):
        """10.1.1.4.8 steps 1 to 3"""
        dispatch, engine1, engine2 = self.three_on_the_fireground()
        self.start_group_call(dispatch, [engine1, engine2], imminent_peril=None)
        self.change_peril(engine1, [dispatch, engine2], True, "mcpttp.12")
        self.play(engine1.again().reinvite("Resource-Priority: mcpttp.4", parts=fireground(False))
                  .expect_refusal(403, element("imminentperil-ind", "false")))
        self.change_peril(dispatch, [engine1, engine2], False, "mcpttp.4")
        self.end_group_call(dispatch, engine1, engine2)

    def test_joining_a_chat_group_invites_nobody_and_affiliates_the_user(self):
        """10.1.2.3.1.1, 10.1.2.4.1.1"""
        devices = [self.device("engine1"), self.device("ladder1")]
        self.serve()
        for count, device in enumerate(devices, 1):
            self.play(device.new().invite(ORIGINATING, parts=[SDP, info("chat", STATION)])
                      .expect_answer(FOCUS, SPEECH, FLOOR_CONTROL))
            self.assertEqual(self.server.holdings()["dialogs"], 3 * count)
        self.play(*(device.again().hang_up() for device in devices))
        self.assert_logged("[10.1.2.3.1.1]", f"controlling {STATION} INVITE: accept 200")
        self.assert_nothing_is_left(remembered=2)

    def test_a_participant_fetches_the_roster(self):
        """10.1.3.3, 10.1.3.4"""
        engine1 = self.device("engine1")
        self.serve()
        self.play(engine1.new().invite(ORIGINATING, parts=[SDP, info("chat", STATION)])
                  .expect_answer(FOCUS))
        call = engine1.dialog
        self.play(engine1.new().start(call["target"])
                  .request("SUBSCRIBE", f"Contact: <{engine1.contact}>", "Event: conference",
                           "Expires: 0", parts=[info("chat", STATION)])
                  .expect(200)
                  .expect("NOTIFY", header("Subscription-State", "terminated"),
                          f'<user entity="{ENGINE1}"').ok())
        self.play(engine1.again(call).hang_up())
        self.assert_nothing_is_left(remembered=1)

    def test_refusals_carry_their_warning(self):
        """11.1.1.3.1.1, 10.1.1.3.1.1"""
        engine2 = self.device("engine2")
        self.serve()
        self.play(engine2.new().invite(ORIGINATING, parts=private_call_to("engine1"))
                  .expect_refusal(403, warning(107)))
        self.play(engine2.new("sip:nobody@ims.example.org").invite(ORIGINATING, parts=fireground())
                  .expect_refusal(404, warning(141)))
        self.assert_nothing_is_left()

    def test_a_user_without_a_contact_is_unavailable(self):
        """RFC 3261 16.5"""
        dispatch = self.device("dispatch")
        self.serve()
        self.play(dispatch.new().invite(ORIGINATING, parts=private_call_to("ladder1"))
                  .expect_refusal(480))
        self.assert_logged("the user has no contact")
        self.assert_nothing_is_left()

    def test_a_call_ends_at_its_time_limit(self):
        """TNG3, 6.3.8.1"""
        engine1 = self.device("engine1")
        self.world["groups"][1]["max-duration-s"] = 1
        self.serve()
        self.play(engine1.new().invite(ORIGINATING, parts=[SDP, info("chat", STATION)])
                  .expect_answer(FOCUS).expect_hang_up())
        self.assert_logged(f"controlling {STATION} timer: ")
        self.assert_nothing_is_left(remembered=1)


class OverTcp(OverUdp):
    transport = "tcp"


if __name__ == "__main__":
    unittest.main()
