"""Other implementations' messages, where they are at hand."""
import re
import unittest

from command import ENGINE1, ENTRANCES, ROOT, Case, mcptt, sent

TRAFFIC = sorted((ROOT.parent / "shared/traffic").glob("*.sip"))
BEYOND_OSIP = ("vectorcore-020", "vectorcore-021")  # their multiparts have bare line feeds
ROLES = (["participating"], ["controlling"], ["non-controlling"], ["client", "--user", ENGINE1],
         ["iwf", "--user", ENGINE1])


@unittest.skipUnless(TRAFFIC, "../shared/traffic is absent")
class Traffic(Case):
    def test_inspect_finds_what_the_text_holds(self):
        for path in TRAFFIC:
            text = path.read_text()
            for via in ENTRANCES:
                with self.subTest(path.name, via=via):
                    result = mcptt("inspect", "--json", "--via", via, path)
                    if via == "osip" and path.name.startswith(BEYOND_OSIP) and result.returncode:
                        self.assert_fails(result, 1, "osip2", "bare LF")
                    else:
                        self.assert_holds(self.json_of(result), text)

    def assert_holds(self, report, text):
        self.assertIn(str(report.get("method") or report["status"]), text.split()[:2])
        self.assertEqual([(media["type"], str(media["port"])) for media in report["media"]],
                         re.findall(r"^m=(\w+) (\d+)", text, re.MULTILINE))
        for name, value in re.findall(r"<([\w-]+-ind)\b[^>]*>\s*(?:<\w+>)?(true|false)<", text):
            self.assertIs(report["info"][name], value == "true")
        for value in re.findall(r"<session-type>([\w-]+)<", text):
            self.assertEqual(report["info"]["session-type"], value)

    def test_every_role_answers_or_forwards_each_request_and_ignores_each_response(self):
        for path in TRAFFIC:
            for role in ROLES:
                with self.subTest(path.name, role=role[0]):
                    decision = self.decide(*role, path)
                    if path.read_text().startswith("SIP/2.0"):
                        self.assertEqual(decision["verdict"], "ignore")
                    else:
                        self.assertIn("send", [action["kind"] for action in decision["actions"]])

    def test_their_first_to_answer_and_adhoc_calls_reach_their_callees(self):
        self.world["server"].update({"originating": "sip:mcptt-as@example.test",
                                     "codecs": "PCMU/8000", "adhoc": True})
        self.world["users"].append({
            "mcptt-id": "sip:caller@example.test", "public-id": "sip:caller@example.test",
            "allow": ["private-call", "first-to-answer-call", "adhoc-call"]})
        for name, callees in ("006", ["quick", "slow"]), ("007", ["responder"]):
            path = self.only([path for path in TRAFFIC if f"vectorcore-{name}" in path.name])
            asserted = path.read_bytes().replace(  # as the SIP core would
                b"Max-Forwards", b"P-Asserted-Identity: <sip:caller@example.test>\r\nMax-Forwards")
            onward = self.only(sent(self.decide("participating", given=asserted)))
            invitations = "".join(sent(self.decide("controlling", given=onward), "INVITE"))
            self.assertEqual(re.findall(r"request-uri.*?sip:(\w+)@", invitations), callees)

    def test_entrances_agree(self):
        for path in TRAFFIC:
            if not path.name.startswith(BEYOND_OSIP):
                with self.subTest(path.name):
                    decisions = [self.decide("participating", "--via", via, path)
                                 for via in ENTRANCES]
                    self.assertEqual(*([decision.get(key) for key in ("verdict", "clause", "code")]
                                       for decision in decisions))


if __name__ == "__main__":
    unittest.main()
