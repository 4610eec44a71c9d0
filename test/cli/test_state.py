"""--state and --timer."""
import json
import shutil
import unittest
from concurrent.futures import ThreadPoolExecutor

from command import (DISPATCH, ENGINE1, ENGINE2, FIREGROUND, ROOT, SAMPLES, Case, actions, edited,
                     header, mcptt, sample, sent)


def pre_establish(number):
    """From the user whose public identity has that number."""
    return edited(sample("pre-establish"), "ue2", f"ue{number}").replace("call-1", f"call-{number}")


class State(Case):
    def step(self, message="", *arguments):
        return self.decide("participating", *arguments, given=message, state="state")

    def assert_left_alone(self, content, role, *words):
        state = self.scratch / "state"
        state.write_bytes(content)
        result = self.run_decide(role, given=sample("group-call"), state="state")
        self.assert_fails(result, 1, str(state), *words)
        self.assertEqual(state.read_bytes(), content)

    def saved(self):
        self.step(pre_establish(2))
        return (self.scratch / "state").read_bytes()

    def test_an_alert_that_format_1_saved_under_a_number_with_separators_can_be_cancelled(self):
        user = "tel:+1-555-0101"
        self.world = json.loads(json.dumps(self.world).replace(DISPATCH, user))
        shutil.copytree(ROOT / "test/saved/v1-numbers", self.scratch, dirs_exist_ok=True)
        asked = self.decide("client", "--user", user, "--do", "cancel-alert", "--target",
                            FIREGROUND, state="client.state")
        self.assertEqual((asked["session"]["number"], asked["state"]["MEA"]), (1, 4))
        relayed = self.decide("participating", given=self.only(sent(asked)))
        before = self.decide("controlling", "--event", "media-lost", state="controlling.state")
        after = self.decide("controlling", given=sent(relayed)[0], state="controlling.state")
        self.assertEqual((before["session"]["alerts"], after["session"]["alerts"]), (1, 0))

    def test_file_stays_usable_after_a_call_back_takes_over_the_state_of_two_users(self):
        def call(caller, command, callee):
            asked = self.decide("client", "--user", caller, "--do", command, "--target", callee)
            relayed = self.decide("participating", given=self.only(sent(asked)))
            return self.decide("controlling", given=self.only(sent(relayed, "INVITE")),
                               state="state")

        invite = self.only([send for send in actions(call(ENGINE1, "emergency", DISPATCH), "send")
                            if send["message"].startswith("INVITE")])
        priority = header(invite["message"], "Resource-Priority")
        self.assertTrue(priority)
        self.decide("controlling", "--event", "timeout", "--send", invite["id"], state="state")
        for _ in range(2):
            invite = self.only(sent(call(DISPATCH, "call", ENGINE1), "INVITE"))
            self.assertEqual(header(invite, "Resource-Priority"), priority)

    def test_one_file_keeps_every_users_session(self):
        self.step(pre_establish(2))
        self.step(pre_establish(3))
        for user in (ENGINE1, ENGINE2):
            call = edited(sample("group-call"), ENGINE1, user).replace("call-3", user[4:11])
            self.assert_decided(self.step(call), "accept", "6.3.2.2.5.3")
        self.assertEqual({file.name for file in self.scratch.iterdir()}, {"state", "world.json"})

    def test_runs_at_the_same_time_lose_nothing(self):
        def run(number):
            return mcptt("decide", "--world", SAMPLES / "world.json", "--as", "participating",
                         "--state", self.scratch / "state", "--json", "-",
                         given=sample("pre-establish").replace("call-1", f"call-{number}"))
        with ThreadPoolExecutor(8) as pool:
            counts = [self.json_of(result)["session"]["pre-established"]
                      for result in pool.map(run, range(8))]
        self.assertEqual(sorted(counts), list(range(1, 9)))

    def test_one_seed_gives_each_call_its_own_identifiers(self):
        invites = [sent(self.step(sample(name), "--seed", 1), "INVITE")[0]
                   for name in ("group-call", "private-call-manual")]
        self.assertNotEqual(*(header(invite, "Call-ID") for invite in invites))

    def test_empty_file_is_a_new_one_and_keeps_its_mode_and_links(self):
        (self.scratch / "real").touch(0o640)
        mode = (self.scratch / "real").stat().st_mode
        (self.scratch / "state").symlink_to("real")
        self.assertEqual(self.saved(), (self.scratch / "real").read_bytes())
        self.assertEqual((self.scratch / "real").stat().st_mode, mode)

    def test_any_changed_or_cut_file_is_refused(self):
        saved = self.saved()
        for at in (*range(1, 60, 6), *range(60, len(saved), len(saved) // 10)):
            self.assert_left_alone(saved[:at], "participating", "state file")
            self.assert_left_alone(saved[:at] + bytes([saved[at] ^ 1]) + saved[at + 1:],
                                   "participating", "state file")

    def test_file_of_another_role_release_or_kind_is_refused(self):
        saved = self.saved()
        self.assert_left_alone(saved, "controlling", "participating role")
        self.assert_left_alone(saved.replace(b" 1 ", b" 2 ", 1), "participating", "newer")
        self.assert_left_alone(b"my notes\n", "participating", "not a state file")

    def test_state_that_cannot_be_saved_gives_no_decision(self):
        result = self.run_decide("participating", given=sample("group-call"), state="no/state")
        self.assert_fails(result, 1, "no/state")

    def test_wire_of_a_message_that_is_not_sent_changes_nothing(self):
        saved = self.saved()
        result = self.run_decide("participating", "--wire", 9, given=sample("group-call"),
                                 state="state")
        self.assert_fails(result, 1, "no message 9")
        self.assertEqual((self.scratch / "state").read_bytes(), saved)

    def test_timer_ids_tell_sessions_apart(self):
        timers = {number: self.only(actions(self.step(pre_establish(number)), "timer", start=True))
                  for number in (2, 3)}
        name = timers[2]["name"]
        self.assert_fails(self.run_decide("participating", "--timer", name, state="state"), 2,
                          f"{timers[2]['id']} ({name}), {timers[3]['id']} ({name})")
        for user, timer in ((ENGINE2, [timers[3]["id"]]), (ENGINE1, [name, "--user", ENGINE1])):
            fired = self.step("", "--now", 0, "--timer", *timer)
            self.assertEqual((fired["code"], fired["session"]["owner"]), ("expired", user))

    def test_stale_timer_id_is_ignored_and_unknown_name_is_an_error(self):
        self.saved()
        self.assertEqual(self.step("", "--timer", 99999)["verdict"], "ignore")
        self.assert_fails(self.run_decide("participating", "--timer", "TNG2", state="state"), 2,
                          'no timer "TNG2"')

    def test_time_out_of_a_send_fails_the_call(self):
        invite = self.only(actions(self.step(sample("group-call")), "send", method="INVITE",
                                   repeat=False, **{"next-hop": "sip:ue2@ims.example.org"}))
        failed = self.step("", "--event", "timeout", "--send", invite["id"])
        self.only(sent(failed, "SIP/2.0 408"))
        self.assertEqual(failed["session"]["dialogs"], 0)


if __name__ == "__main__":
    unittest.main()
