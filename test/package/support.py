"""What the packaging tests share."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HOST = ROOT / "test" / "package" / "host.c"
sys.path.insert(0, str(ROOT / "test" / "abi"))
import compare  # noqa: E402
import record  # noqa: E402

RECORDED = compare.Abi(record.RECORD.read_text())
SONAME = RECORDED.corpus.get("soname")
NEEDED = {"mcptt": ["libosipparser2", "libxml2"], "mcptt-host": ["libmcptt"],
          "mcptt-protect": ["libmcptt", "libcrypto", "libxml2"]}


def run(*command, cwd=None, stdin=None, **variables):
    """The output of a command, which must succeed. Git's settings and hooks are left out."""
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    env.update(LC_ALL="C.UTF-8", GIT_CONFIG_GLOBAL=os.devnull, GIT_CONFIG_NOSYSTEM="1")
    env.update({name: str(value) for name, value in variables.items()})
    done = subprocess.run(list(map(str, command)), cwd=cwd, input=stdin or b"", env=env,
                          capture_output=True)
    if done.returncode:
        raise AssertionError(f"{done.args} failed:\n{done.stdout.decode()}{done.stderr.decode()}")
    return done.stdout.decode()


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            raise unittest.SkipTest(f"{program} is not installed")


def scratch(add_cleanup):
    directory = tempfile.TemporaryDirectory(prefix="mcptt-")
    add_cleanup(directory.cleanup)
    return Path(directory.name)


def replace(path, old, new):
    text = path.read_text()
    assert old in text, f"{path} no longer has {old!r}"
    path.write_text(text.replace(old, new, 1))


def copy_interface(to):
    """Copies the headers, the version script and the soname's file, to plant changes in."""
    shutil.copytree(ROOT / "include", to / "include")
    for file in ROOT / "lib/meson.build", *record.version_scripts(ROOT).values():
        (to / file.relative_to(ROOT)).parent.mkdir(exist_ok=True)
        shutil.copy(file, to / file.relative_to(ROOT))
    return to


def dynamic(binary, entry):
    return set(re.findall(rf"\({entry}\).*\[(.*)\]", run("readelf", "--dynamic", binary)))


def visible_symbols(library):
    """With their versions, in a shared library."""
    scope = "--extern-only" if library.suffix == ".a" else "--dynamic"
    lines = map(str.split, run("nm", scope, "--defined-only", library).splitlines())
    return {line[2] for line in lines if len(line) == 3 and line[1] != "A"}


def name_of(library):
    return library.name.partition(".")[0].removeprefix("lib")


def symbol_mismatches(root, library):
    script = re.sub(r"/\*.*?\*/", "", record.version_scripts(root)[name_of(library)].read_text(),
                    flags=re.DOTALL)
    places = {"the headers": set(record.prototypes(root, name_of(library))),
              "the version script": set(re.findall(r"^\s+([\w*]+);", script, re.MULTILINE)) - {"*"},
              "the library": {name.partition("@")[0] for name in visible_symbols(library)}}
    return [f"{name} is not in {place}" for name in sorted(set.union(*places.values()))
            for place, names in places.items() if name not in names]


class LibraryCase(unittest.TestCase):
    def assert_is_sealed(self, library):
        self.assertEqual(symbol_mismatches(ROOT, library), [])
        if library.suffix == ".a":
            return
        self.assertEqual(dynamic(library, "SONAME"), {SONAME.replace("mcptt", name_of(library))})
        versioned = {function.get("elf-symbol-id") for name, function in RECORDED.functions.items()
                     if name in record.prototypes(ROOT, name_of(library))}
        self.assertLessEqual(versioned, visible_symbols(library))
        needed = {name.partition(".so")[0] for name in dynamic(library, "NEEDED")}
        runtimes = {name for name in needed if re.match(r"lib\w+san$|ld-linux", name)}
        self.assertEqual(needed - runtimes, {"libc", *NEEDED[name_of(library)]})

    def assert_decides(self, host, **variables):
        invite = (ROOT / "examples" / "samples" / "group-call.sip").read_bytes()
        self.assertEqual(run(host, stdin=invite, **variables), "forward 6.3.2.2.5.2\n")
