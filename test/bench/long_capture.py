"""Writes a capture of that many messages to standard output, for timing mcptt check.

    python3 test/bench/long_capture.py 100000 | /usr/bin/time mcptt check --json -

Each call has five messages, and 1,000 calls are open at any time.
"""
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "cli"))
from captures import frame, ip, pcap, record, udp  # noqa: E402
from test_check import ACK, INVITE, OK, request, response  # noqa: E402

OPEN = 1000
STEPS = [record(frame(ip(udp(text.replace("Call-ID: ", "Call-ID: @@@@@@@@").encode()))))
         for text in (INVITE, OK, ACK, request("2 BYE"), response(200, "2 BYE"))]
START, END = b"".join(STEPS[:3]), b"".join(STEPS[3:])


def main():
    calls = int(sys.argv[1]) // len(STEPS)
    write = sys.stdout.buffer.write
    write(pcap([]))
    for call in range(calls + OPEN):
        if call < calls:
            write(START.replace(b"@@@@@@@@", b"%08d" % call))
        if call >= OPEN:
            write(END.replace(b"@@@@@@@@", b"%08d" % (call - OPEN)))


if __name__ == "__main__":
    main()
