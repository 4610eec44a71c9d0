"""mcptt inspect, and message files as people save them."""
import unittest

from command import (DISPATCH, ENGINE1, ENTRANCES, FIREGROUND, SAMPLES, Case, edited, mcptt, sample)


def inspect(message, via="bytes"):
    return mcptt("inspect", "--json", "--via", via, "-", given=message)


class Inspect(Case):
    def test_request_gives_method_info_and_media(self):
        for via in ENTRANCES:
            report = self.json_of(
                mcptt("inspect", SAMPLES / "imminent-peril-call.sip", "--json", "--via", via))
            self.assertEqual(report["method"], "INVITE")
            self.assertNotIn("status", report)
            self.assertEqual(report["info"], {
                "session-type": "prearranged", "mcptt-request-uri": ENGINE1,
                "mcptt-calling-user-id": DISPATCH, "mcptt-calling-group-id": FIREGROUND,
                "imminentperil-ind": True})
            self.assertEqual([(m["type"], m["address"], m["port"]) for m in report["media"]],
                             [("audio", "127.0.0.1", 30000), ("application", "127.0.0.1", 30002)])

    def test_response_gives_status_and_warning(self):
        refusal = self.run_decide("participating", "--wire", 1,
                                  given=sample("private-call-no-focus")).stdout
        report = self.json_of(inspect(refusal))
        self.assertNotIn("method", report)
        self.assertEqual([report[key] for key in ("status", "warning", "info", "media")],
                         [403, 104, {}, []])

    def test_unreadable_value_is_neither_true_nor_false(self):
        report = self.json_of(inspect(edited(sample("imminent-peril-call"), ">true<", ">maybe<")))
        self.assertNotIn("imminentperil-ind", report["info"])
        self.assertEqual(report["illegible-info"], {"imminentperil-ind": "unreadable"})

    def test_defect_is_an_error_with_its_cause(self):
        broken = edited(sample("group-call"), "m=audio 30000", "m=audio many")
        for via in ENTRANCES:
            self.assert_fails(inspect(broken, via), 1, "standard input", "SDP")

    def test_what_is_no_message_is_an_error(self):
        for via in ENTRANCES:
            self.assert_fails(inspect("", via), 1, "empty")
            self.assert_fails(inspect("Dear sir\n", via), 1, "line 1")
        self.assert_fails(mcptt("inspect", self.scratch / "gone.sip"), 1, "gone.sip", "No such")
        self.assert_fails(mcptt("inspect", self.scratch), 1, "directory")

    def test_osip_refusal_names_the_cause_and_prints_no_trace(self):
        message = edited(sample("group-call"), "<sip:session-7@127.0.0.1:5080>", "<sip:x>")
        self.assert_fails(inspect(message, "osip"), 1, "osip2 refuses")

    def test_mark_and_blank_lines_change_nothing(self):
        clean = sample("group-call")
        for via in ENTRANCES:
            for saved in ("\ufeff" + clean, "\r\n\n" + clean, clean + "\r\n\r\n"):
                self.assertEqual(self.json_of(inspect(saved, via)),
                                 self.json_of(inspect(clean, via)))

    def test_bare_line_feeds_change_nothing(self):
        clean = self.json_of(inspect(sample("group-call")))
        saved = sample("group-call").replace("\r\n", "\n")
        for via in ENTRANCES:
            report = self.json_of(inspect(saved, via))
            self.assertEqual((report["info"], report["media"]), (clean["info"], clean["media"]))

    def test_body_that_osip_drops_is_an_error(self):
        message = sample("pre-establish").replace("Content-Length: 210", "Content-Length: 100")
        self.assert_fails(mcptt("inspect", "--exact", "--via", "osip", "-", given=message), 1,
                          "Content-Length")

    def test_other_encodings_and_line_ends_are_named(self):
        for via in ENTRANCES:
            self.assert_fails(inspect(sample("group-call").encode("utf-16"), via), 1, "UTF-16")
            self.assert_fails(inspect(sample("group-call").replace("\n", ""), via), 1, "bare CR")

    def test_control_characters_never_reach_the_terminal(self):
        message = edited(sample("group-call"), "Supported:", "Subject: é\x9b2J\u202e\r\nSupported:")
        text = mcptt("inspect", "-", given=message).stdout.decode()
        self.assertIn(r"é\xc2\x9b2J\xe2\x80\xae", text)
        self.assertRegex(text, r"\n  session-type +prearranged\n")
        self.assertNotIn(b"\x1b", mcptt("inspect", self.scratch / "\x1b[2J").stderr)


if __name__ == "__main__":
    unittest.main()
