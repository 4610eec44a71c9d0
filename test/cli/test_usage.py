"""The command line."""
import re
import subprocess
import unittest

from command import DISPATCH, MCPTT, ROOT, SAMPLES, Case, mcptt

CALL = SAMPLES / "group-call.sip"


class Usage(Case):
    def test_help_and_version_go_to_standard_output(self):
        for command in ([], ["inspect"], ["decide"], ["demo"]):
            result = mcptt(*command, "--help")
            self.assertEqual(result.returncode, 0)
            self.assertIn(" ".join(["Usage: mcptt", *command]), result.stdout.decode())
        self.assertRegex(mcptt("--version").stdout.decode(), r"^mcptt \d+\.\d+\.\d+\n$")

    def test_manuals_name_every_flag_and_every_key_of_the_world_file(self):
        flags = set().union(*(re.findall(r"--[a-z-]+", mcptt(command, "--help").stdout.decode())
                              for command in ("inspect", "decide", "demo")))
        vocabulary = (ROOT / "examples/host/vocabulary.c").read_text()
        keys = set(re.findall(r'"([a-z-]+)"[,)]', vocabulary))
        self.assertLessEqual({"--with-alert", "first-port", "cancel-alert"}, flags | keys)
        for manual in ("docs/command.md", "examples/mcptt/mcptt.1"):
            text = re.sub(r"\\f[BIRP]", "", (ROOT / manual).read_text().replace("\\-", "-"))
            self.assertEqual((flags | keys) - set(re.findall(r"[a-z-]+", text)), set(), manual)

    def test_no_command_is_usage(self):
        result = mcptt()
        self.assertEqual((result.returncode, result.stdout), (2, b""))
        self.assertIn(b"Usage", result.stderr)

    def test_wrong_arguments_exit_2_and_are_named(self):
        for arguments, named in [
                (["dance"], "dance"), (["inspect"], "FILE"), (["inspect", "a", "b"], '"b"'),
                (["inspect", "--fast", CALL], "--fast"), (["inspect", CALL, "--via"], "--via"),
                (["inspect", "--via", "air", CALL], "air"), (["decide", CALL], "--world"),
                (["decide", "--world", "w", CALL], "--as"), (["demo", "opera"], "--list"),
                (["demo", "chat", "--list"], "--list"),
                (["demo", "--svg", "-", "--json"], "standard output")]:
            with self.subTest(arguments):
                self.assert_fails(mcptt(*arguments), 2, named)

    def test_wrong_requests_to_decide_exit_2_and_are_named(self):
        client = ["client", "--user", DISPATCH]
        for arguments, named in [
                (["boss", CALL], "non-controlling"), (["none", CALL], "none"),
                (["participating"], "exactly one"),
                ([*client, "--do", "call", CALL], "exactly one"),
                (["participating", "--do", "call"], "--as client"), (["iwf", CALL], "--user"),
                ([*client, "--do", "sing"], "cancel-imminent-peril"),
                (["client", "--user", "sip:who@example.org", CALL], "sip:who@example.org"),
                ([*client, "--broadcast", CALL], "--do"), ([*client, "--timer", "1"], "--state"),
                ([*client, "--event", "timeout"], "--send"), ([*client, "--do", "call"], "target"),
                ([*client, "--do", "call", "--target", "fire ground"], "fire ground"),
                ([*client, "--seed", "-1", CALL], "--seed"), ([*client, "--now", "1s", CALL], "1s"),
                ([*client, "--seed", 2 ** 64, CALL], "--seed"),
                ([*client, "--seed", 1, "--seed", 2, CALL], "twice")]:
            with self.subTest(arguments):
                self.assert_fails(self.run_decide(*arguments), 2, named)

    def test_output_that_cannot_be_written_is_an_error(self):
        with open("/dev/full", "wb") as full:
            result = subprocess.run([MCPTT, "inspect", CALL], stdout=full, stderr=subprocess.PIPE)
        self.assertEqual(result.returncode, 1)
        self.assertIn(b"standard output", result.stderr)


if __name__ == "__main__":
    unittest.main()
