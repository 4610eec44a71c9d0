"""The identities of the sample world, and the MCPTT headers and bodies that the peers send."""
import re

DOMAIN = "mcptt.example.org"
ORIGINATING = f"sip:originating@{DOMAIN}"
TERMINATING = f"sip:terminating@{DOMAIN}"
PRE_ESTABLISHED = f"sip:pre-established@{DOMAIN}"
CONTROLLING = f"sip:controlling@{DOMAIN}"
FIREGROUND = f"sip:fireground@{DOMAIN}"
STATION = f"sip:station@{DOMAIN}"
PUBLIC_IDS = {name: f"sip:ue{number}@ims.example.org"
              for number, name in enumerate(["dispatch", "engine1", "engine2", "ladder1"], 1)}

ICSI = '+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"'
FEATURE_TAGS = f";+g.3gpp.mcptt;{ICSI}"
PREFERENCES = ["Accept-Contact: *;+g.3gpp.mcptt;require;explicit",
               f"Accept-Contact: *;{ICSI};require;explicit"]

SDP = ("application/sdp", """v=0
o=- 1 1 IN IP4 127.0.0.1
s=-
c=IN IP4 127.0.0.1
t=0 0
m=audio 30000 RTP/AVP 97
i=speech
a=rtpmap:97 AMR-WB/16000/1
m=application 30002 udp MCPTT
a=fmtp:MCPTT mc_queueing;mc_priority=5
""")


def mcptt_id(name):
    return f"sip:{name}@{DOMAIN}"


def info(session_type, target=None, caller=None, group=None, imminent_peril=None, emergency=None):
    uris = {"mcptt-request-uri": target, "mcptt-calling-user-id": caller,
            "mcptt-calling-group-id": group}
    elements = f"<session-type>{session_type}</session-type>" + "".join(
        f'<{name} type="Normal"><mcpttURI>{uri}</mcpttURI></{name}>'
        for name, uri in uris.items() if uri)
    indicators = {"emergency-ind": emergency, "alert-ind": False if emergency else None,
                  "imminentperil-ind": imminent_peril}
    elements += "".join(
        f'<{name} type="Normal"><mcpttBoolean>{str(value).lower()}</mcpttBoolean></{name}>'
        for name, value in indicators.items() if value is not None)
    return ("application/vnd.3gpp.mcptt-info+xml",
            '<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0">'
            f"<mcptt-Params>{elements}</mcptt-Params></mcpttinfo>\n")


def callee(uri):
    return ("application/resource-lists+xml",
            '<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">'
            f'<list><entry uri="{uri}"/></list></resource-lists>\n')


def join(parts):
    """The Content-Type header, in a list, and the body."""
    if len(parts) < 2:
        return [f"Content-Type: {kind}" for kind, _ in parts], "".join(text for _, text in parts)
    return (["Content-Type: multipart/mixed;boundary=part"],
            "".join(f"--part\nContent-Type: {kind}\n\n{text}\n" for kind, text in parts)
            + "--part--\n")


# Patterns for what is received. They are POSIX extended expressions, as SIPp takes them.

def literally(text):
    return re.sub(r"[.+*?()|^$\[{\\]", r"\\\g<0>", text)


def header(name, pattern=""):
    return f"[[:cntrl:]]{name}: *{pattern}"


def element(name, value):
    return f"<{name}[^>]*>(<mcptt[A-Za-z]+>)?{literally(value)}<"


SPEECH = "m=audio [1-9][0-9]* RTP/AVP 97"
FLOOR_CONTROL = "m=application [1-9][0-9]* udp MCPTT"
FOCUS = header("Contact", "<sip:[^>]*@127.0.0.1:[^[:cntrl:]]*isfocus")
