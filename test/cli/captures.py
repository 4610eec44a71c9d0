"""Builds packets and capture files, layer by layer."""
import socket
import struct

NETWORKS = {4: (socket.AF_INET, "192.0.2."), 6: (socket.AF_INET6, "2001:db8::")}
UDP, TCP, ESP = 17, 6, 50
ETHERNET, RAW, COOKED, COOKED2 = 1, 101, 113, 276


def udp(payload, port=5060):
    return struct.pack("!4H", 5060, port, 8 + len(payload), 0) + payload


def tcp(sequence, payload, flags=0x18):
    return struct.pack("!2H2I2B3H", 5060, 5060, sequence % 2**32, 1, 5 << 4, flags, 65535, 0,
                       0) + payload


def ip(payload, protocol=UDP, version=4, offset=0, more=False, ends=(1, 2)):
    family, network = NETWORKS[version]
    hosts = b"".join(socket.inet_pton(family, f"{network}{end}") for end in ends)
    if version == 4:
        return struct.pack("!2B3H2BH", 0x45, 0, 20 + len(payload), 7, more << 13 | offset // 8, 64,
                           protocol, 0) + hosts + payload
    if offset or more:
        payload, protocol = struct.pack("!2BHI", protocol, 0, offset | more, 7) + payload, 44
    return struct.pack("!IH2B", 6 << 28, len(payload), protocol, 64) + hosts + payload


def fragments(payload, version):
    return [ip(payload[at:at + 400], UDP, version, at, at + 400 < len(payload))
            for at in range(0, len(payload), 400)]


def frame(packet, link=ETHERNET, vlans=0):
    kind = b"\x08\x00" if packet[0] >> 4 == 4 else b"\x86\xdd"
    return {ETHERNET: bytes(12) + b"\x81\x00\x00\x05" * vlans + kind, RAW: b"",
            COOKED: bytes(14) + kind, COOKED2: kind + bytes(18)}[link] + packet


def record(data):
    return struct.pack("<4I", 0, 0, len(data), len(data)) + data


def pcap(packets, link=ETHERNET, vlans=0):
    return struct.pack("<I2H4I", 0xa1b2c3d4, 2, 4, 0, 0, 262144, link) + b"".join(
        record(frame(packet, link, vlans)) for packet in packets)


def pcapng(packets):
    def block(kind, body):
        body += bytes(-len(body) % 4)
        size = struct.pack("<I", len(body) + 12)
        return struct.pack("<I", kind) + size + body + size
    return (block(0x0a0d0d0a, struct.pack("<I2Hq", 0x1a2b3c4d, 1, 0, -1))
            + block(1, struct.pack("<2HI", ETHERNET, 0, 0))
            + b"".join(block(6, struct.pack("<5I", 0, 0, 0, len(data), len(data)) + data)
                       for data in map(frame, packets)))
