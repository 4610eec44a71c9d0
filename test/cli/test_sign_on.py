"""Other implementations' requests to sign on, where they are at hand."""
import re
import unittest

from command import FIREGROUND, ROOT, Case, header, sent

REAL = ROOT.parent / "shared"


def message(pattern):
    return next(REAL.glob(pattern)).read_bytes().decode()


def asserted(request):
    """As a SIP core would pass it on."""
    sender = header(request, "From").split(";")[0]
    return request.replace("\r\n", f"\r\nP-Asserted-Identity: {sender}\r\n", 1)


@unittest.skipUnless((REAL / "captures").exists(), "captures are not at hand")
class Peers(Case):
    def serve(self, request, mcptt_id, **keys):
        self.world["server"]["originating"] = request.split()[1]
        self.world["users"].append({"mcptt-id": mcptt_id, **{
            key.replace("_", "-"): value for key, value in keys.items()}})

    def take(self, request, sender="client"):
        return self.decide("participating", "--from", sender, given=request, state="state")

    def test_mcop_authorises_subscribes_and_affiliates(self):
        requests = [message(f"captures/mcop-00{number}-*") for number in (3, 4, 5)]
        self.assert_refused(self.take(requests[0]), 403, 101)
        self.serve(requests[0], "sip:mcopa@mcptt.example.org", access_token="test")
        self.assert_refused(self.take(requests[2]), 404, 141)
        self.assert_decided(self.take(requests[0]), "accept", "7.3.3")
        self.assert_decided(self.take(requests[1]), "accept", "9.2.2.2.4")
        self.assertIn(f'group="{FIREGROUND}" status="affiliating"',
                      self.only(sent(self.take(requests[2]), "NOTIFY")))

    def test_cims_authorises_changes_its_settings_and_logs_off(self):
        first, *later = (asserted(message(f"spec/data/bodies/cims-publish-{name}.sip"))
                         for name in ("authorise", "settings", "log-off"))
        self.serve(first, "tel:+82510002001", access_token=re.search("eyJ[^<]*", first)[0])
        decision = self.take(first)
        for request, clause in zip(later, ("7.3.4", "7.3.5")):
            self.assert_refused(self.take(request), 412)
            tag = header(self.only(sent(decision)), "SIP-ETag")
            decision = self.take(request.replace("poc-etag-1", tag))
            self.assert_decided(decision, "accept", clause)

    def test_cims_subscribes_to_settings(self):
        request = asserted(message("traffic/cims-009-*"))
        self.serve(request, "tel:+12025550101", public_id="sip:+12025550101@ptt.cims.example.zz")
        self.assertIn("<poc-settings", self.only(sent(self.take(request), "NOTIFY")))

    def test_vectorcore_affiliates_without_namespaces_or_mcptt_info(self):
        request = asserted(message("traffic/vectorcore-015-*"))
        self.serve(request, "sip:caller@example.test", public_id="sip:caller@example.test")
        self.assertIn("sip:test_group@example.test", self.only(sent(self.take(request), "PUBLISH")))

    def test_vectorcore_publishes_settings_without_expires(self):
        request = asserted(message("traffic/vectorcore-021-*"))
        domain = "@ims.mnc001.mcc001.3gppnetwork.org"
        self.serve(request, "sip:12025550100" + domain, public_id="sip:001010000000001" + domain)
        self.assertEqual(header(self.only(sent(self.take(request))), "Expires"), "3600")

    def test_a_third_party_register_without_a_token_authorises_nobody(self):
        request = message("spec/data/bodies/alishir-third-party-register.sip")
        self.assertEqual(self.take(request, "server")["code"], "no-authorisation-asked")
        self.assert_refused(self.take(request), 403)


if __name__ == "__main__":
    unittest.main()
