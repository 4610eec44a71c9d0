#!/usr/bin/env python3
"""Records the ABI of the public headers in test/abi/libmcptt.abi. It needs cc and abidw.

abidw reads a library that has the real headers, version script and soname, but empty functions.
So the record holds nothing internal, does not depend on build options, and has the flag enums,
which no signature mentions. test/package/test_library.py ties the real libraries to it.
"""
import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RECORD = ROOT / "test" / "abi" / "libmcptt.abi"
COMPANIONS = {"host", "protect"}


def headers(root: Path) -> list[Path]:
    return sorted(root.glob("include/mcptt/*.h"))


def library_of(header: Path) -> str:
    return f"mcptt-{header.stem}" if header.stem in COMPANIONS else "mcptt"


def version_scripts(root: Path) -> dict[str, Path]:
    return {script.stem: script for script in sorted(root.glob("lib/**/*.map"))}


def prototypes(root: Path, library: str | None = None) -> dict[str, str]:
    """The declaration of each public function, by name."""
    text = "".join(header.read_text() for header in headers(root)
                   if library in (None, library_of(header)))
    text = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
    found = re.finditer(r"^(?!typedef)(\w[\w *]*?(\w+)\([^;{]*\));", text, re.MULTILINE)
    return {match[2]: match[1] for match in found}


def soname(root: Path) -> str:
    major = re.findall(r"\bversion: '(\d+)\.", (root / "lib" / "meson.build").read_text())[0]
    return f"libmcptt.so.{major}"


def dump(root: Path) -> str:
    """abidw's XML for the source tree at `root`."""
    lines = [f"#include <mcptt/{header.name}>" for header in headers(root)]
    lines += [text + " { __builtin_trap(); }" for _, text in sorted(prototypes(root).items())]
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "api.c").write_text("\n".join(lines) + "\n")
        subprocess.run(
            [*shlex.split(os.environ.get("CC", "cc")), "-std=c11", "-shared", "-fPIC", "-nostdlib",
             "-ffreestanding", "-gdwarf-4", "-fno-eliminate-unused-debug-types",
             f"-I{root / 'include'}",
             *(f"-Wl,--version-script,{script}" for script in version_scripts(root).values()),
             f"-Wl,-soname,{soname(root)}", "-o", "api.so", "api.c"], cwd=directory, check=True)
        return subprocess.check_output(
            ["abidw", "--load-all-types", "--no-corpus-path", "--no-comp-dir-path",
             "--no-show-locs", "--no-elf-needed", "--type-id-style", "hash", "api.so"],
            cwd=directory, text=True)


if __name__ == "__main__":
    RECORD.write_text(dump(ROOT))
    print(f"Recorded {len(prototypes(ROOT))} functions in {RECORD.relative_to(ROOT)}")
