"""Includes point one way: down the layers, and within a role from its dispatcher to its records."""
import graphlib
import re
import unittest

from support import ROOT, scratch

# From the bottom up. Neighbours in one layer do not include each other.
LAYERS = [{"base"}, {"sip", "body"}, {"session", "directory", "message"}, {"decision", "document"},
          {"agent"}, {"procedure"}, {"participating", "controlling", "client"}, {"iwf"}]
# They stand on the public API, and on a copy of some of these folders.
COMPANIONS = {"host": {"base"}, "protect": {"base", "body"}}
FOLDERS = set().union(COMPANIONS, *LAYERS)
ROLES = LAYERS[-2] | LAYERS[-1]
TIERS = {"records": 0, "steps": 1}  # the rest of a role is procedures


def may_include(folder):
    """A file in no listed folder may include only its neighbours and the public headers."""
    if folder in COMPANIONS:
        return {folder, *COMPANIONS[folder]}
    height = next((i for i, layer in enumerate(LAYERS) if folder in layer), 0)
    below = set().union(*LAYERS[:height])
    return {folder} | (below - ROLES) | ({"client"} if folder == "iwf" else set())


def includes(lib):
    """Each file with one that it includes, both relative to `lib`."""
    for file in sorted(lib.rglob("*.[ch]")):
        for name in re.findall(r'^\s*#\s*include\s*["<](.*)[">]', file.read_text(), re.MULTILINE):
            found = [path.resolve() for path in (file.parent / name, lib / name) if path.exists()]
            if found:
                yield file.relative_to(lib), found[0].relative_to(lib)


def points_up(file, header):
    folder = file.parts[0]
    if header.parts[0] != folder:
        return header.parts[0] not in may_include(folder)
    return folder in ROLES and TIERS.get(header.parts[1], 2) > TIERS.get(file.parts[1], 2)


def wrong_includes(lib):
    return [f"{file} includes {header}" for file, header in includes(lib)
            if points_up(file, header)]


def circle(lib, folder):
    """The files of one circle in that folder, where a source and its header count as one."""
    graph = graphlib.TopologicalSorter()
    for file, header in includes(lib):
        if file.parts[0] == header.parts[0] == folder and file.with_suffix(".h") != header:
            graph.add(str(file.with_suffix("")), str(header.with_suffix("")))
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        return sorted(set(error.args[1]))
    return []


class Layers(unittest.TestCase):
    def test_includes_point_one_way(self):
        self.assertEqual({path.name for path in (ROOT / "lib").iterdir() if path.is_dir()}, FOLDERS)
        self.assertEqual(wrong_includes(ROOT / "lib"), [])

    def test_no_folder_has_a_circle(self):
        for folder in FOLDERS:
            self.assertEqual(circle(ROOT / "lib", folder), [])

    def test_no_header_declares_what_another_file_defines(self):
        """Else a call could go round the includes that the tests above follow."""
        for folder in ROLES | {"procedure", "agent"}:
            for source in (ROOT / "lib" / folder).rglob("*.c"):
                header = source.with_suffix(".h")
                declared = header.read_text() if header.exists() else ""
                defined = re.findall(r"^(?!static)\w[\w *]*?(\w+)\([^;{]*\)\n{",
                                     source.read_text(), re.MULTILINE)
                self.assertEqual([name for name in defined if not name.startswith("mcptt_")
                                  and f"{name}(" not in declared], [], source)


class Planted(unittest.TestCase):
    def setUp(self):
        self.lib = scratch(self.addCleanup).resolve()

    def plant(self, file, header):
        for path in (self.lib / file, self.lib / header):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
        (self.lib / file).write_text(f'#include "{header}"\n')

    def test_includes_that_point_up_or_sideways_are_found(self):
        planted = {"agent/x.c": "procedure/x.h", "base/x.c": "sip/x.h", "body/x.c": "sip/x.h",
                   "client/records/x.c": "client/steps/x.h", "client/steps/x.c": "client/x.h",
                   "client/x.c": "iwf/x.h", "controlling/x.c": "client/x.h",
                   "iwf/x.c": "controlling/x.h", "message/x.c": "session/x.h"}
        for file, header in planted.items():
            self.plant(file, header)
        self.plant("iwf/y.c", "client/steps/x.h")
        self.assertEqual(wrong_includes(self.lib),
                         [f"{file} includes {header}" for file, header in planted.items()])

    def test_a_relative_include_is_followed(self):
        self.plant("sip/x.c", "sip/x.h")
        (self.lib / "body").mkdir()
        (self.lib / "body/x.c").write_text('#include "../sip/x.h"\n')
        self.assertEqual(wrong_includes(self.lib), ["body/x.c includes sip/x.h"])

    def test_a_circle_is_reported_by_its_files(self):
        self.plant("client/a.c", "client/b.h")
        self.plant("client/b.c", "client/c.h")
        self.assertEqual(circle(self.lib, "client"), [])
        self.plant("client/c.h", "client/a.h")
        self.assertEqual(circle(self.lib, "client"), ["client/a", "client/b", "client/c"])
