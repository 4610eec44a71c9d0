"""The installed package covers the C API, is typed, and does as its manual says."""
import dataclasses
import doctest
import importlib.metadata
import importlib.util
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import mcptt
from mcptt._convert import layout
from mcptt._native import ffi, lib

PACKAGE = Path(mcptt.__file__).parent
MANUAL = Path(__file__).resolve().parents[3] / "docs" / "python.md"


class Coverage(unittest.TestCase):
    def test_every_function_is_bound(self):
        source = "".join(file.read_text() for file in PACKAGE.glob("*.py"))
        used = set(re.findall(r"lib\.(mcptt_\w+)", source))
        used |= {f"mcptt_{kind}_free" for kind in re.findall(r'make\("(\w+)"', source)}
        used |= {f"mcptt_{role.name.lower()}_decide" for role in mcptt.Role}  # by mcptt_decide()
        used.add("mcptt_route_message")  # by mcptt_route_message_from()
        self.assertEqual({name for name in dir(lib) if name.startswith("mcptt_")} - used, set())

    def test_every_field_is_bound(self):
        classes = [kind for kind in vars(mcptt).values() if dataclasses.is_dataclass(kind)]
        unbound = {f"{name}.{field}" for name in ffi.list_types()[1]
                   if name not in ("mcptt_text", "mcptt_error", "mcptt_allocator", "mcptt_action",
                                   "mcptt_directory", "mcptt_store", "mcptt_filter")
                   for field, _ in ffi.typeof(f"struct {name}").fields or () if field != "size"}
        for kind in {*classes, mcptt.Header} - {mcptt.StopRepeating, mcptt.Await}:
            struct, fields = layout(kind)
            unbound -= {f"{struct}.{name}" for each in fields for name in (each.name, each.count)}
            extra = set(kind.__annotations__) - {each.name for each in fields} - {"_", "leg"}
            self.assertEqual(extra, set(), f"{struct} has no such field")
        self.assertEqual(unbound, {"mcptt_read_options.allocator", "mcptt_read_options.reader",
                                   "mcptt_host_config.context",
                                   "mcptt_host_config.directory", "mcptt_host_config.store",
                                   "mcptt_host_config.filter", "mcptt_host_config.iv_seed",
                                   "mcptt_key_config.allocator", "mcptt_event.reserved",
                                   "mcptt_config.reserved",
                                   "mcptt_location_config.reserved", "mcptt_trigger.reserved",
                                   "mcptt_client_state.reserved", "mcptt_affiliation.reserved"})

    def test_every_enum_has_the_compiler_s_values(self):
        count = 0
        for name in mcptt.enums.__all__:
            kind = getattr(mcptt, name)
            in_c = ffi.typeof(kind.__doc__).relements
            count += len(in_c)
            self.assertEqual(len(kind), len(in_c))
            for member in kind:
                self.assertTrue(any(full.endswith(f"_{member.name}") and value == member.value
                                    for full, value in in_c.items()), member)
        self.assertEqual(count, sum(name.startswith("MCPTT_") for name in dir(lib)))

    def test_every_result_has_an_exception_and_every_action_a_class(self):
        self.assertEqual({kind.code for kind in mcptt.Error.__subclasses__()},
                         set(mcptt.Result) - {mcptt.Result.OK})
        self.assertEqual(len(mcptt.Action.__args__), len(mcptt.ActionKind))


class Installation(unittest.TestCase):
    def test_it_has_the_library_s_version(self):
        self.assertEqual(importlib.metadata.version("mcptt"), mcptt.__version__)

    def test_the_extension_holds_the_library_and_hides_it(self):
        symbols = subprocess.check_output(["nm", "--dynamic", mcptt._native.__file__], text=True)
        self.assertEqual(re.findall(r"^\w+ [A-Z] (\w+)|(mcptt_\w+)", symbols, re.MULTILINE),
                         [("PyInit__native", "")])

    def test_the_manual_s_examples_run(self):
        result = doctest.testfile(str(MANUAL), module_relative=False)
        self.assertEqual((result.failed, result.attempted > 0), (0, True))

    @unittest.skipUnless(importlib.util.find_spec("mypy"), "mypy is not installed")
    def test_mypy_accepts_the_package_and_finds_a_user_s_mistake(self):
        with tempfile.TemporaryDirectory() as work:
            def mypy(*arguments):
                return subprocess.run([sys.executable, "-m", "mypy", "--strict", *arguments],
                                      cwd=work, text=True, capture_output=True,
                                      env={**os.environ, "LD_PRELOAD": ""}).stdout

            self.assertRegex(mypy("-p", "mcptt"), "^Success")
            self.assertRegex(mypy("-c", "import mcptt; mcptt.Session(mcptt.CallType.CHAT)"),
                             r'type "CallType"; expected "Role".*\nFound 1 error')
