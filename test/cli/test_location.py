"""Location reports through mcptt decide."""
import unittest

from command import ENGINE1, Case, actions, sent


class Location(Case):
    def client(self, *arguments, **options):
        return self.decide("client", "--user", ENGINE1, *arguments, state="client", **options)

    def test_a_configuration_and_a_report_go_from_flags_to_json(self):
        configured = self.decide(
            "participating", "--user", ENGINE1, "--do", "configure-location", "--interval", 10,
            "--report", "coordinates", "--trigger", "moved=TravelledDistance:100")
        taken = self.client("--now", 0, given=self.only(sent(configured)))
        config = self.only(actions(taken, "indicate"))["location-config"]
        self.assertEqual((config["items"], config["min-interval-s"]), (["coordinates"], 10))
        self.assertEqual(config["triggers"][0]["value"], "100")
        report = self.client("--now", 10000, "--do", "report-location", "--trigger", "moved",
                             "--position", "-33.5,151.25")
        shown = self.only(actions(self.decide("participating", given=self.only(sent(report))),
                                  "indicate"))
        self.assertEqual(shown["trigger-ids"], ["moved"])
        self.assertAlmostEqual(shown["position"]["latitude"], -33.5, places=4)
        self.assertAlmostEqual(shown["position"]["longitude"], 151.25, places=4)

    def test_a_wrong_or_stray_option_is_a_usage_error(self):
        for words, piece in ((["report-location", "--position", "51"], "LATITUDE,LONGITUDE"),
                             (["report-location", "--position", "91,0"], "90 degrees"),
                             (["report-location"], "event.position"),
                             (["hangup", "--position", "1,2"], "does not go with hangup")):
            self.assert_fails(self.run_decide("client", "--user", ENGINE1, "--do", *words),
                              2, piece)


if __name__ == "__main__":
    unittest.main()
