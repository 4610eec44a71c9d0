"""Keys in the world file, and xmlsec1 as the independent reader and writer."""
import json
import re
import shutil
import subprocess
import unittest

from command import (DISPATCH, ENGINE1, ENTRANCES, FIREGROUND, ROOT, Case, edited, mcptt, sample,
                     sent)
from test_demo import scenarios

VECTORS = json.loads((ROOT / "test/protect/vectors/keys.json").read_text())
ALICES = {"id": VECTORS["xpk_id"], "key": VECTORS["xpk"], "identity": VECTORS["user"]}
SPK = {"id": "30000001", "key": "ab" * 16}
DSIG = "http://www.w3.org/2000/09/xmldsig#"


def parts_of(message):
    """By the last word of its type, each with its Content-ID."""
    found = re.findall(r"Content-Type: \S*?([a-z]+)\+xml\r\n(?:Content-ID: <(.*?)>\r\n)?.*?\r\n"
                       r"(<\?xml.*?)\r\n--", message.split("\r\n\r\n", 1)[1], re.DOTALL)
    return {name: (content_id, text) for name, content_id, text in found}


class Keyed(Case):
    def setUp(self):
        super().setUp()
        self.world["server"]["spk"] = SPK
        for number, user in enumerate(self.world["users"]):
            user["csk"] = ALICES if user["mcptt-id"] == ENGINE1 else {
                "id": f"2000010{number}", "key": f"0{number}" * 16}

    def call(self, *options):
        return self.only(sent(self.decide("client", "--user", ENGINE1, "--do", "emergency",
                                          "--target", FIREGROUND, *options, state="client")))

    def inspect(self, message, *options):
        return mcptt("inspect", "--json", *options, "-", given=message)

    def read(self, message):
        return self.json_of(self.inspect(message, "--world", self.scratch / "world.json"))


class Decide(Keyed):
    def test_each_hop_has_its_own_key(self):
        for entrance in ENTRANCES:
            for state in self.scratch.glob("*"):
                state.unlink()
            message = self.call()
            keys = [self.read(message)["protection"]["key-id"]]
            for role, state in ("participating", "o"), ("controlling", "c"), ("participating", "t"):
                decision = self.decide(role, "--via", entrance, given=message, state=state)
                message = sent(decision, "INVITE")[0]
                keys.append(self.read(message)["protection"]["key-id"])
            self.assertEqual(keys, ["20000001", "30000001", "30000001", "20000100"])
            self.assertEqual(self.read(message)["info"]["mcptt-calling-user-id"], ENGINE1)
            self.assertEqual(self.decide("client", "--user", DISPATCH, given=message)["subject"],
                             FIREGROUND)
            for state in self.scratch.glob("[oct]*"):
                self.assertNotIn(bytes.fromhex(SPK["key"]), state.read_bytes())

    def test_the_seed_does_not_fix_ivs(self):
        values = []
        for _ in range(3):
            values += re.findall("<CipherValue>(.{16})", self.call("--seed", 1, "--now", 0))
            (self.scratch / "client").unlink()
        self.assertEqual((len(set(values)), len(values) >= 9), (len(values), True))

    def test_an_unsigned_body_is_refused_however_the_sender_is_known(self):
        for options in [], ["--from", "server"]:
            decision = self.decide("participating", *options, given=sample("group-call"))
            self.assert_refused(decision, 403, 139)

    def test_an_unknown_key_is_named_and_an_old_one_is_taken(self):
        message = self.call()
        user = self.only([user for user in self.world["users"] if user["mcptt-id"] == ENGINE1])
        user["csk"] = [{"id": "20000002", "key": "11" * 16}]
        decision = self.decide("participating", given=message)
        self.assert_refused(decision, 403, 139)
        self.assertIn("20000001", decision["reason"])
        user["csk"].append(ALICES)
        self.assertEqual(self.decide("participating", given=message)["verdict"], "forward")

    def test_a_hop_without_a_key_is_plain(self):
        message = self.call()
        del self.world["server"]["spk"]
        onward = sent(self.decide("participating", given=message), "INVITE")[0]
        self.assertNotRegex(onward, "Encrypted|signed")
        self.assertIn(FIREGROUND + "<", onward)

    def test_the_service_configuration_turns_protection_off(self):
        service = (ROOT / "examples/samples/documents/service.xml").read_text()
        self.world["documents"] = ["service.xml"]
        (self.scratch / "service.xml").write_text(service)
        self.assertIn(b"in plain despite their keys",
                      self.run_decide("client", "--user", ENGINE1, "--do", "sign-off").stderr)
        (self.scratch / "service.xml").write_text(
            service.replace("integrity-protection>false", "integrity-protection>true"))
        message = self.call()
        self.assertNotIn("EncryptedData", message)
        self.assertIn("SignatureValue", message)

    def test_the_service_configuration_turns_protection_between_servers_off(self):
        message = self.call()
        self.world["documents"] = ["service.xml"]
        service = (ROOT / "examples/samples/documents/service.xml").read_text()
        (self.scratch / "service.xml").write_text(re.sub(
            "<signalling-protection>.*</signalling-protection>",
            "<protection-between-mcptt-servers><allow-signalling-protection>false"
            "</allow-signalling-protection></protection-between-mcptt-servers>",
            service, flags=re.DOTALL))
        for role in "participating", "controlling":
            result = self.run_decide(role, "--json", given=message, state=role)
            self.assertIn(b"in plain despite the SPK", result.stderr)
            message = sent(json.loads(result.stdout), "INVITE")[0]
            self.assertNotRegex(message, "Encrypted|signed")

    def test_no_error_shows_a_key(self):
        secret = "0123456789abcdef" * 2
        for wrong, words in (({"id": "1", "key": secret}, "server.spk.id"),
                             ({"id": "30000001", "key": secret + "0"}, "server.spk.key"),
                             ([{"id": "30000001", "kee": secret}], "server.spk[0].key"),
                             (secret, "server.spk"), ([], "empty")):
            self.world["server"]["spk"] = wrong
            result = self.run_decide("participating", given=sample("group-call"))
            self.assert_fails(result, 1, words)
            self.assertNotIn(b"0123456789", result.stderr)


class Inspect(Keyed):
    def test_it_decrypts_only_with_the_world(self):
        message = self.call()
        blind = self.json_of(self.inspect(message))
        self.assertEqual((blind["illegible-info"]["emergency-ind"], blind["protection"]["checked"]),
                         ("encrypted", False))
        self.assertEqual(self.read(message)["info"]["mcptt-request-uri"], FIREGROUND)
        self.assert_fails(self.inspect(message.replace("prearranged", "Prearranged"), "--world",
                                       self.scratch / "world.json"),
                          1, "not the one that was signed")

    def test_check_verifies_with_the_world(self):
        def codes(message):
            result = mcptt("check", "--json", "--world", self.scratch / "world.json", "-",
                           given=message)
            return [finding["code"] for finding in json.loads(result.stdout)["findings"]]
        message = self.call()
        self.assertEqual(codes(message), [])
        self.assertEqual(codes(message.replace("Resource-Priority", "X")), ["no-resource-priority"])
        self.assertEqual(codes(message.replace("prearranged", "Prearranged")), ["bad-protection"])


class Demo(Case):
    def test_every_scenario_ends_the_same_and_shows_no_identity(self):
        for name in scenarios():
            with self.subTest(name):
                plain, hidden = (self.json_of(mcptt("demo", name, "--json", *options))["acts"]
                                 for options in ([], ["--protect"]))
                wires = [hop.pop("message", "") for act in hidden for hop in act["hops"]]
                self.assertEqual([act["state"] for act in hidden], [act["state"] for act in plain])
                bodies = "".join(re.findall(r"<\?xml.*?\r\n--", "".join(wires), re.DOTALL))
                self.assertNotRegex(bodies, r"example\.org|threebytes|urn:uuid")
                self.assertGreater(len(set(re.findall("<KeyName>(.*?)<", bodies))), 1)
                checked = self.json_of(mcptt("check", "--json", "-", given="".join(wires)))
                self.assertEqual(checked["findings"], [])


@unittest.skipUnless(shutil.which("xmlsec1"), "xmlsec1 is missing")
class Xmlsec(Keyed):
    def file(self, name, content):
        (self.scratch / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.scratch / name

    def xmlsec(self, *arguments):
        keys = [word for kind, name in (("aes", "confidentiality"), ("hmac", "integrity"))
                for word in (f"--{kind}key:{VECTORS['key_name']}",
                             self.file(kind, bytes.fromhex(VECTORS[f"{name}_key"])))]
        done = subprocess.run(["xmlsec1", arguments[0], *keys, *map(str, arguments[1:])],
                              capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout.decode()

    def test_it_verifies_and_decrypts_what_we_write(self):
        parts = parts_of(self.call())
        content_id, text = parts["info"]
        self.xmlsec("--verify", f"--url-map:cid:{content_id}", self.file("info", text),
                    self.file("signed", parts["signed"][1]))
        while "EncryptedData" in text:
            text = self.xmlsec("--decrypt", self.file("info", text))
        self.assertIn(f"<mcpttURI>{FIREGROUND}</mcpttURI>", text)

    def test_we_read_what_it_writes(self):
        message = self.call()
        parts = parts_of(message)
        content_id, ours = parts["info"]
        template = re.sub("<CipherValue>.*?<", "<CipherValue><",
                          re.search("<EncryptedData.*?</EncryptedData>", ours)[0])
        theirs = self.xmlsec(
            "--encrypt", "--node-name", "urn:3gpp:ns:mcpttInfo:1.0:mcptt-request-uri", "--xml-data",
            ROOT / "test/protect/vectors/info-plain.xml", self.file("template", template))
        exclusive = "2001/10/xml-exc-c14n#"
        prefixes = (f'<InclusiveNamespaces xmlns="http://www.w3.org/{exclusive}" '
                    'PrefixList="v #default"/>')
        for form, within, length in (
                (exclusive, "", ""), (exclusive, prefixes, ""),
                (exclusive + "WithComments", "", ""),
                (exclusive, "", "<d:HMACOutputLength>256</d:HMACOutputLength>"),
                ("TR/2001/REC-xml-c14n-20010315", "", ""), ("2006/12/xml-c14n11", "", "")):
            template = (
                '<signatures xmlns="urn:3gpp:ns:mcpttSignedDoc:1.0" xml:lang="en" xmlns:v="v:v">\n'
                f'<d:Signature xmlns:d="{DSIG}">\n <d:SignedInfo>\n  <!-- a comment -->\n'
                f'  <d:CanonicalizationMethod Algorithm="http://www.w3.org/{form}">{within}'
                '</d:CanonicalizationMethod>\n'
                '  <d:SignatureMethod Algorithm='
                f'"http://www.w3.org/2001/04/xmldsig-more#hmac-sha256">{length}'
                '</d:SignatureMethod>\n'
                f'  <d:Reference URI="cid:{content_id}"><d:DigestMethod Algorithm='
                '"http://www.w3.org/2001/04/xmlenc#sha256"/><d:DigestValue/></d:Reference>\n'
                ' </d:SignedInfo><d:SignatureValue/>\n'
                f' <d:KeyInfo><d:KeyName>{VECTORS["key_name"]}</d:KeyName></d:KeyInfo>\n'
                '</d:Signature></signatures>')
            signed = self.xmlsec("--sign", f"--url-map:cid:{content_id}", self.file("info", theirs),
                                 self.file("template", template))
            foreign = edited(edited(message, ours, theirs), parts["signed"][1], signed)
            self.assertEqual(self.read(foreign)["info"]["mcptt-request-uri"],
                             "sip:fire@example.org")


if __name__ == "__main__":
    unittest.main()
