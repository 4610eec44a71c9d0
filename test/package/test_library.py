"""The libraries of this build. MCPTT_LIBRARIES and MCPTT_HOSTS list them and their programs."""
import os
from pathlib import Path

from support import LibraryCase, copy_interface, replace, run, scratch, symbol_mismatches

LIBRARIES, HOSTS = ([Path(path) for path in os.environ[name].split(os.pathsep)]
                    for name in ("MCPTT_LIBRARIES", "MCPTT_HOSTS"))


class Libraries(LibraryCase):
    def test_each_shows_the_api_and_nothing_else(self):
        for library in LIBRARIES:
            with self.subTest(library.name):
                self.assert_is_sealed(library)

    def test_a_host_may_use_the_names_that_are_internal(self):
        for host in HOSTS:
            with self.subTest(host.name):
                self.assert_decides(host)


class PlantedMismatches(LibraryCase):
    def setUp(self):
        self.root = copy_interface(scratch(self.addCleanup))

    def test_a_function_that_is_only_declared(self):
        replace(self.root / "include/mcptt/base.h", "void mcptt_init(void);",
                "void mcptt_init(void);\nvoid mcptt_planted(void);")
        self.assertEqual(symbol_mismatches(self.root, LIBRARIES[0]),
                         ["mcptt_planted is not in the version script",
                          "mcptt_planted is not in the library"])

    def test_a_function_that_is_not_declared(self):
        replace(self.root / "include/mcptt/base.h", "void mcptt_init(void);", "")
        self.assertEqual(symbol_mismatches(self.root, LIBRARIES[0]),
                         ["mcptt_init is not in the headers"])

    def test_a_function_that_the_version_script_forgets(self):
        replace(self.root / "lib/mcptt.map", "mcptt_init;", "")
        self.assertEqual(symbol_mismatches(self.root, LIBRARIES[0]),
                         ["mcptt_init is not in the version script"])

    def test_an_internal_symbol_in_an_archive(self):
        run("cc", "-xc", "-c", "-", "-o", "leak.o", stdin=b"int leak = 1;", cwd=self.root)
        run("ar", "rc", "libmcptt.a", "leak.o", cwd=self.root)
        self.assertIn("leak is not in the headers",
                      symbol_mismatches(self.root, self.root / "libmcptt.a"))
