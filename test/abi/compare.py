#!/usr/bin/env python3
"""Fails if the headers break the recorded ABI, or have a struct that could not grow safely.

abidiff has no exact rule for the growth that mcptt/base.h allows, so this reads abidw's XML.
"""
import sys
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from record import RECORD, ROOT, dump

# Callers embed these, or make arrays of them, and they carry no size.
NEVER_GROW = {"mcptt_error", "mcptt_header", "mcptt_text"}


class Abi:
    def __init__(self, xml: str) -> None:
        self.corpus = ElementTree.fromstring(xml)
        self.types = {node.attrib["id"]: node for node in self.corpus.iterfind(".//*[@id]")}
        self.structs = {name: node for name, node in self.public("class-decl").items() if len(node)}
        self.functions = self.public("function-decl")
        self.architecture = self.corpus.get("architecture")

    def public(self, tag: str) -> dict[str, Element]:
        return {node.attrib["name"]: node for node in self.corpus.iter(tag)
                if node.attrib["name"].startswith("mcptt_")}

    def type_of(self, node: Element) -> Element:
        return self.types[node.attrib["type-id"]]

    def spelling(self, node: Element) -> str:
        if node.tag in ("function-decl", "function-type"):
            *parameters, result = (self.spelling(self.type_of(child)) for child in node)
            return f"{result} ({', '.join(parameters)})"
        if "name" in node.attrib:
            return node.attrib["name"]
        inner = self.spelling(self.type_of(node))
        if node.tag == "array-type-def":
            return inner + "".join(f"[{extent.get('length')}]" for extent in node)
        if node.tag == "pointer-type-def":
            return inner + " *"
        return inner + "".join(f" {word}" for word in ("const", "volatile") if node.get(word))

    def size(self, node: Element) -> int:
        if "size-in-bits" in node.attrib:
            return int(node.attrib["size-in-bits"]) // 8
        return self.size(self.type_of(node[0] if node.tag == "enum-decl" else node))

    def fields(self, struct: str) -> dict[str, tuple[int, Element]]:
        """The offset and type of each field, in order."""
        return {member[0].attrib["name"]:
                (int(member.attrib["layout-offset-in-bits"]) // 8, self.type_of(member[0]))
                for member in self.structs[struct].iterfind("data-member")}

    def end_of_fields(self, struct: str) -> int:
        return max(offset + self.size(kind) for offset, kind in self.fields(struct).values())

    def is_size_prefixed(self, struct: str) -> bool:
        return next(iter(self.fields(struct))) == "size"

    def promises(self) -> dict[str, str]:
        """All that a compiled host relies on."""
        found = {"the soname": self.corpus.attrib["soname"]}
        for name, function in self.functions.items():
            symbol = function.get("elf-symbol-id", "not exported")
            found[f"{name}()"] = f"{self.spelling(function)}, {symbol}"
        for name, typedef in self.public("typedef-decl").items():
            found[f"typedef {name}"] = self.spelling(self.type_of(typedef))
        for name, enum in self.public("enum-decl").items():
            found[f"enum {name}"] = f"{self.size(enum)} bytes"
            for value in enum.iter("enumerator"):
                found[value.attrib["name"]] = f"{value.attrib['value']} in enum {name}"
        for name, struct in self.structs.items():
            if name in NEVER_GROW:
                found[f"struct {name}"] = f"{self.size(struct)} bytes"
            for field, (offset, kind) in self.fields(name).items():
                found[f"{name}.{field}"] = f"{self.spelling(kind)} at byte {offset}"
        return found


def incompatibilities(old: Abi, new: Abi) -> Iterator[str]:
    now = new.promises()
    for what, was in old.promises().items():
        if now.get(what) != was:
            yield f"{what} was {was}; now it is {now.get(what, 'gone')}"
    for name in sorted(old.structs.keys() & new.structs.keys()):
        # An old host leaves its padding unset, and its `size` covers that.
        end = old.size(old.structs[name]) if old.is_size_prefixed(name) else old.end_of_fields(name)
        for field, (offset, _) in new.fields(name).items():
            if field not in old.fields(name) and offset < end:
                yield f"{name}.{field} is new, and not past the old struct's end"
    for name in sorted(old.functions.keys() & new.functions.keys()):
        before, after = ([child.get("name", "") for child in abi.functions[name]]
                         for abi in (old, new))
        if before != after and sorted(before) == sorted(after):
            yield f"{name}() has its parameters in another order"


def tail_padding(abi: Abi) -> Iterator[str]:
    """A field added there would not change the size, by which the library tells releases apart."""
    for name, struct in abi.structs.items():
        padding = abi.size(struct) - abi.end_of_fields(name)
        if padding and abi.is_size_prefixed(name):
            yield f"{name} ends in {padding} bytes of padding"


def main() -> int:
    old, new = Abi(RECORD.read_text()), Abi(dump(ROOT))
    faults = list(tail_padding(new))
    if old.architecture == new.architecture:
        faults += incompatibilities(old, new)
        for what in sorted(new.promises().keys() - old.promises().keys()):
            print(f"Not recorded yet: {what}")
    else:
        print(f"Only padding is checked: the record is for {old.architecture}")
    print("\n".join(faults) or "No fault found")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
