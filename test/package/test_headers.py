"""The public headers, as a host's compiler sees them."""
import re
import unittest

from support import ROOT, need, record, run, scratch

NAMES = [header.name for header in record.headers(ROOT)]
STRICT = [f"-I{ROOT / 'include'}", "-pedantic-errors", "-Wall", "-Wextra", "-Wundef", "-Werror"]


class Headers(unittest.TestCase):
    def compile_each_alone(self, compiler, *options):
        need(compiler)
        directory = scratch(self.addCleanup)
        for name in NAMES:  # twice, for the guard
            (directory / name).write_text(f"#include <mcptt/{name}>\n" * 2)
        run(compiler, *STRICT, *options, "-fsyntax-only", *NAMES, cwd=directory)

    def test_each_compiles_alone_as_c99(self):
        self.compile_each_alone("cc", "-xc", "-std=c99", "-Wstrict-prototypes")

    def test_each_compiles_alone_as_cpp11(self):
        self.compile_each_alone("c++", "-xc++", "-std=c++11")

    def test_each_compiles_alone_as_cpp20(self):
        self.compile_each_alone("c++", "-xc++", "-std=c++20")

    def test_cpp_gives_every_function_c_linkage(self):
        need("c++")
        functions = record.prototypes(ROOT)
        lines = [f"#include <mcptt/{name}>" for name in NAMES]
        lines += [f"auto use_{name} = &{name};" for name in functions]
        compiled = scratch(self.addCleanup) / "uses.o"
        run("c++", *STRICT, "-xc++", "-c", "-", "-o", compiled, stdin="\n".join(lines).encode())
        self.assertEqual(set(re.findall(r" U (\w+)", run("nm", compiled))), set(functions))

    def test_mcptt_h_includes_all_but_osip_h_and_the_companions(self):
        umbrella = (ROOT / "include/mcptt/mcptt.h").read_text()
        included = re.findall(r"#include <mcptt/(.*)>", umbrella)
        self.assertEqual(set(NAMES) - set(included), {"mcptt.h", "osip.h", "host.h", "protect.h"})
