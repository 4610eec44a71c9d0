"""Writes the tables that code_pages.h declares, from Python's codecs, into the file named."""
import sys
from typing import Iterable

PAGES = {"windows_1252": "cp1252", "gbk": "gbk", "shift_jis": "cp932"}
LEADS = range(0x81, 0xff)
TRAILS = range(0x40, 0xff)


def code_of(codec: str, *octets: int) -> int:
    """The code point of the one character that the octets stand for, or 0."""
    try:
        text = bytes(octets).decode(codec)
    except UnicodeDecodeError:
        return 0
    return ord(text) if len(text) == 1 else 0


def row(codes: Iterable[int]) -> str:
    return "{" + ",".join(map(str, codes)) + "}"


def definition(name: str, codec: str) -> str:
    singles = row(code_of(codec, octet) for octet in range(0x80, 0x100))
    pairs = [[code_of(codec, lead, trail) for trail in TRAILS] for lead in LEADS]
    if not any(map(any, pairs)):
        return f"const struct code_page {name}_page = {{{singles}, NULL}};\n"
    rows = ",\n".join(map(row, pairs))
    return (f"static const uint16_t {name}_pairs[LEAD_COUNT][TRAIL_COUNT] = {{{rows}}};\n"
            f"const struct code_page {name}_page = {{{singles}, {name}_pairs}};\n")


with open(sys.argv[1], "w", encoding="ascii") as out:
    out.write('#include "document/code_pages.h"\n')
    out.writelines(definition(name, codec) for name, codec in PAGES.items())
