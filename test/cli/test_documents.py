"""3GPP's documents, in mcptt inspect and in the world file."""
import json
import re
import shutil
import unittest
from pathlib import Path
from xml.etree import ElementTree

from command import DISPATCH, ENGINE1, FIREGROUND, ROOT, SAMPLES, Case, mcptt, sent

REAL = ROOT.parent / "shared/spec/data/documents"
STANDARDS = [Path.home() / ".cache/3gpp" / name for name in ("24481.txt", "24484.txt")]


class Documents(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(SAMPLES / "documents", self.scratch / "documents")
        self.world = json.loads((SAMPLES / "sign-on.json").read_text())

    def emergency(self):
        return self.decide("client", "--user", ENGINE1, "--do", "emergency", "--target", FIREGROUND)

    def test_what_documents_define_need_not_be_repeated_and_may_be_overridden(self):
        self.assertIn("Resource-Priority: mcpttp.15", self.only(sent(self.emergency())))
        self.world["server"]["resource-priority"] = {"emergency": "mcpttp.14"}
        self.world["groups"] = [{"id": FIREGROUND, "type": "chat", "affiliated": [DISPATCH]}]
        invite = self.only(sent(self.emergency()))
        self.assertIn("Resource-Priority: mcpttp.14", invite)
        self.assertIn(">chat<", invite)

    def test_a_fault_names_the_file_and_the_line(self):
        path = self.scratch / "documents/fireground.xml"
        path.write_text(path.read_text().replace(">200<", ">256<"))
        self.assert_fails(self.run_decide("participating", given="-"), 1,
                          "documents[1]: documents/fireground.xml: line 7: <user-priority>")

    def test_what_is_defined_twice_is_refused(self):
        listed = self.world["documents"]
        for path in listed:
            self.world["documents"] = [*listed, path]
            self.assert_fails(self.run_decide("participating", given="-"), 1, "documents[4]")

    def test_a_group_that_grants_nothing_is_warned_of_unless_read_leniently(self):
        path = self.scratch / "documents/fireground.xml"
        path.write_text(path.read_text().replace("join-handling", "other"))
        result = self.run_decide("client", "--user", ENGINE1, "--do", "sign-on")
        self.assertIn(b"fireground.xml, line 4: the group grants nobody", result.stderr)
        self.world["documents"][1] = {"file": "documents/fireground.xml", "lenient": True}
        self.assertEqual(self.emergency()["verdict"], "originate")

    def test_inspect_reads_a_document_however_it_was_saved(self):
        text = (SAMPLES / "documents/service.xml").read_text()
        for saved in text.encode("utf-8-sig"), text.replace("UTF-8", "UTF-16").encode("utf-16"):
            report = self.json_of(mcptt("inspect", "--json", "-", given=saved))
            self.assertEqual(report["server"]["emergency-time-limit-s"], 600)
            self.assertEqual(self.only(report["groups"])["allow"], ["take-over"])
        self.assertIn(b"  emergency: mcpttp.15\n", mcptt("inspect", "-", given=text).stdout)


@unittest.skipUnless(REAL.exists(), "other implementations' documents are not at hand")
class RealDocuments(Case):
    def read(self, name, *options):
        report = self.json_of(mcptt("inspect", "--json", *options, REAL / f"{name}.xml"))
        return report, " ".join(note["text"] for note in report["notes"] if note["warning"])

    def test_groups(self):
        for name, kind, most in ("cims", "chat", 20), ("vectorcore", "prearranged", 200):
            report, warnings = self.read(name + "-group")
            group = self.only(report["groups"])
            self.assertEqual((group["type"], group["max-participants"]), (kind, most))
            self.assertIn("grants nobody", warnings)
            report, warnings = self.read(name + "-group", "--lenient")
            self.assertIn("join", report["groups"][0]["members"][1]["allow"])
            self.assertEqual(warnings, "")

    def test_profiles(self):
        user = self.read("cims-user-profile")[0]["user"]
        self.assertEqual((user["mcptt-id"], user["alert-group"], user["max-affiliations"]),
                         ("tel:+82500000002", "sip:g002@ptt.example.org", 8))
        self.assertNotIn("emergency-alert", user["allow"])
        self.assertRegex(self.read("mcop-user-profile")[1], "is not a URI.*grants nothing")
        self.assertEqual(self.read("vectorcore-user-profile")[0]["user"]["aliases"],
                         ["sip:duty@example.org"])

    def test_service_configurations(self):
        for name, value in ("cims", "mcpttp.14"), ("vectorcore", "mcptt.0"):
            report, _ = self.read(name + "-service-config")
            self.assertEqual(report["server"]["resource-priority"]["emergency"], value)
            self.assertIn("on", report["signalling-protection"].values())


def examples_in(standard):
    """The well-formed documents of the three kinds that a standard's text holds."""
    pattern = (r"<\?xml[^>]*>\s*<(group|mcptt-user-profile|service-configuration-info)\s"
               r"(?:(?!<\?xml).)*?</\1>")
    for found in re.finditer(pattern, standard.read_text(encoding="utf-8"), re.DOTALL):
        try:
            ElementTree.fromstring(found[0].encode())
        except ElementTree.ParseError:
            continue
        yield found[0]


@unittest.skipUnless(all(map(Path.exists, STANDARDS)), "TS 24.481 and 24.484 are not at hand")
class StandardsExamples(Case):
    def test_each_well_formed_example_is_read(self):
        reports = [self.json_of(mcptt("inspect", "--json", "-", given=example))
                   for standard in STANDARDS for example in examples_in(standard)]
        self.assertEqual({report["document"] for report in reports},
                         {"group", "user-profile", "service-configuration"})


if __name__ == "__main__":
    unittest.main()
