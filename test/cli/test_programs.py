"""examples/minimal.c, and the tool that counts tests."""
import json
import os
import subprocess
import sys
import unittest

from command import ROOT, Case, sample

MINIMAL = os.environ.get("MINIMAL", str(ROOT / "build/examples/minimal"))


class Minimal(unittest.TestCase):
    def run_on(self, text):
        return subprocess.run([MINIMAL], input=text.encode(), capture_output=True)

    def test_group_call_is_forwarded(self):
        result = self.run_on(sample("group-call"))
        self.assertEqual(result.returncode, 0)
        self.assertRegex(result.stdout.decode(), r"^forward, by clause 6\.3\.2\.2\.5\.2: .*\n"
                         r"send SIP/2\.0 183 .*\nsend INVITE sip:ue2@ims\.example\.org ")

    def test_what_is_no_message_is_an_error(self):
        result = self.run_on("Dear sir\n")
        self.assertEqual((result.returncode, result.stderr),
                         (1, b"osip2 cannot parse the message\n"))


class Counting(Case):
    def count(self, *programs):
        log = self.scratch / "testlog.json"
        log.write_text("".join(json.dumps({"result": result, "stdout": output}) + "\n"
                               for result, output in programs))
        result = subprocess.run([sys.executable, ROOT / "test/count_tests.py", log],
                                capture_output=True, text=True)
        return result.returncode, result.stdout

    def test_cases_of_each_kind_are_summed(self):
        self.assertEqual(
            self.count(("OK", "[       OK ] a\n[  SKIPPED ] b\n[  SKIPPED ] 1 test(s), listed"),
                       ("OK", "Ran 5 tests in 1s\n\nOK (skipped=2)"), ("SKIP", ""), ("OK", ""),
                       ("OK", "ok 1 a\nok 2 # SKIP b")),
            (0, "6 passed, 0 failed, 5 skipped\n"))

    def test_crash_after_passing_cases_is_a_failure(self):
        self.assertEqual(self.count(("FAIL", "[       OK ] a\n"),
                                    ("FAIL", "Ran 4 tests in 1s\n\nFAILED (failures=1, errors=2)")),
                         (1, "2 passed, 4 failed, 0 skipped\n"))


if __name__ == "__main__":
    unittest.main()
