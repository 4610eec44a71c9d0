"""Builds a host outside the checkout, in each way that a user gets the library."""
import json
import os
import re
import shutil
from pathlib import Path

from support import HOST, ROOT, SONAME, LibraryCase, dynamic, need, record, run, scratch

QUICK = ["-Dbuildtype=plain", "-Dwerror=true"]


def is_no_source(directory, names):
    return [name for name in names
            if name == ".git" or Path(directory, name, "meson-private").exists()]


def snapshot(to):
    """A repository of the tree as it is now, committed or not, and a checkout or not."""
    need("git")
    shutil.copytree(ROOT, to, symlinks=True, ignore=is_no_source)
    run("git", "init", "--quiet", cwd=to)
    run("git", "add", "--all", cwd=to)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "--quiet",
        "--message=Snapshot", cwd=to)
    return to


def install(source, work, *options, **variables):
    run("meson", "setup", *QUICK, f"--prefix={work / 'usr'}", "--libdir=lib", *options,
        work / "build", source, **variables)
    run("meson", "install", "-C", work / "build", **variables)
    return work / "usr"


def only_packages(directory, *packages):
    """Fills a directory with the pkg-config files of those packages and of what they require."""
    directory.mkdir(exist_ok=True)
    for package in packages:
        shutil.copy(run("pkg-config", "--path", package).strip(), directory)
        required = run("pkg-config", "--print-requires", "--print-requires-private", package)
        only_packages(directory, *(line.split()[0] for line in required.splitlines()))
    return directory


def optimised(build):
    """The folders of a subproject, and "host.c", that are compiled with -O2."""
    return {command["file"].rpartition("subprojects/libmcptt/")[2].split("/")[0]
            for command in json.loads((build / "compile_commands.json").read_text())
            if re.findall(r" -O\w", command["command"])[-1:] == [" -O2"]}


class InstallCase(LibraryCase):
    def check_host(self, prefix, *query, archive=False, compiler=("cc",)):
        """Links a host by pkg-config's flags, runs it, and returns the libraries that it needs."""
        flags = run("pkg-config", "--cflags", "--libs", *query, "mcptt",
                    PKG_CONFIG_PATH=prefix / "lib/pkgconfig").split()
        if archive:
            flags[flags.index("-lmcptt")] = "-l:libmcptt.a"
        work = scratch(self.addCleanup)
        run(*compiler, "-std=c99", shutil.copy(HOST, work), "-o", "host", *flags, cwd=work)
        self.assert_decides(work / "host", LD_LIBRARY_PATH=prefix / "lib")
        return dynamic(work / "host", "NEEDED")


class Tarball(InstallCase):
    """`meson dist`, built with default options where pkg-config knows only osip2 and libxml2."""

    @classmethod
    def setUpClass(cls):
        work, gone = scratch(cls.addClassCleanup), scratch(cls.addClassCleanup)
        run("meson", "setup", "-Dexamples=disabled", "-Dtests=disabled", gone / "dist",
            snapshot(gone / "checkout"))
        run("meson", "dist", "-C", gone / "dist", "--no-tests", "--formats=gztar")
        [tarball] = gone.glob("dist/meson-dist/*.tar.gz")
        shutil.unpack_archive(tarball, gone / "source")
        [source] = (gone / "source").iterdir()
        cls.prefix = install(source, work, "--wrap-mode=nofallback", CMAKE="false",
                             PKG_CONFIG_PATH="",
                             PKG_CONFIG_LIBDIR=only_packages(gone / "pc", "libosip2", "libxml-2.0"))
        cls.found = {dependency["name"] for dependency in
                     json.loads(run("meson", "introspect", "--dependencies", work / "build"))}
        shutil.rmtree(gone)
        shutil.rmtree(work / "build")

    def test_it_builds_with_osip2_and_libxml2_alone(self):
        self.assertEqual(self.found - {"threads"}, {"libosip2", "libxml-2.0"})

    def test_it_installs_every_header(self):
        self.assertEqual([header.name for header in record.headers(self.prefix)],
                         [header.name for header in record.headers(ROOT)])

    def test_it_installs_the_manual_and_the_samples(self):
        for name in "docs/embedding.md", "examples/samples/world.json":
            self.assertEqual((self.prefix / "share/doc/libmcptt" / name).read_text(),
                             (ROOT / name).read_text())

    def test_both_libraries_show_only_the_api(self):
        for name in "mcptt", "mcptt-host":
            self.assert_is_sealed(self.prefix / f"lib/lib{name}.so")
            self.assert_is_sealed(self.prefix / f"lib/lib{name}.a")

    def test_the_udp_server_builds_on_the_installed_host_library(self):
        for options in [], ["--static"]:
            flags = run("pkg-config", *options, "--cflags", "--libs", "mcptt-host",
                        PKG_CONFIG_PATH=self.prefix / "lib/pkgconfig").split()
            server = scratch(self.addCleanup) / "server"
            run("cc", ROOT / "examples/udp_server.c", *flags, "-o", server)
            self.assertIn("libmcptt-host.so.1", dynamic(server, "NEEDED"))

    def test_a_host_links_to_the_shared_library(self):
        self.assertIn(SONAME, self.check_host(self.prefix))

    def test_a_host_links_to_the_static_library(self):
        self.assertNotIn(SONAME, self.check_host(self.prefix, "--static", archive=True))


class Default(LibraryCase):
    """`meson setup` and `meson install`, with all that this machine has."""

    @classmethod
    def setUpClass(cls):
        cls.work = scratch(cls.addClassCleanup)
        cls.prefix = install(ROOT, cls.work)

    def test_it_compiles_no_test_but_can_run_them(self):
        targets = json.loads(run("meson", "introspect", "--targets", self.work / "build"))
        self.assertEqual({Path(target["defined_in"]).relative_to(ROOT).parts[0]
                          for target in targets}, {"lib", "examples"})
        tests = json.loads(run("meson", "introspect", "--tests", self.work / "build"))
        self.assertEqual([test["name"] for test in tests], ["all"])

    def test_the_examples_of_the_manual_page_work(self):
        if not (self.prefix / "bin/mcptt").exists():
            self.skipTest("the mcptt command is not built")
        page = (self.prefix / "share/man/man1/mcptt.1").read_text()
        script = re.search(r"EXAMPLES.*?^\.nf$(.*?)^\.fi$", page, re.DOTALL | re.MULTILINE)[1]
        output = run("sh", "-ec", script.replace("\\-", "-"), cwd=self.work,
                     PATH=f"{self.prefix}/bin:{os.environ['PATH']}",
                     LD_LIBRARY_PATH=self.prefix / "lib")
        self.assertRegex(output, r"(?s)0 findings.*INVITE sip:")


class Subproject(LibraryCase):
    def test_a_c99_host_wraps_a_git_url_and_gets_only_the_libraries(self):
        work = scratch(self.addCleanup)
        host, build = work / "host", work / "build"
        (host / "subprojects").mkdir(parents=True)
        shutil.copy(HOST, host)
        (host / "subprojects/libmcptt.wrap").write_text(
            f"[wrap-git]\nurl = file://{snapshot(work / 'origin')}\nrevision = head\n"
            "[provide]\ndependency_names = mcptt\n")
        (host / "meson.build").write_text(
            "project('host', 'c', default_options: ['c_std=c99'])\n"
            "add_test_setup('own', is_default: true)\n"
            "executable('shared', 'host.c', dependencies: dependency('mcptt'))\n"
            "executable('static', 'host.c', dependencies: dependency('mcptt', static: true))\n")
        run("meson", "setup", "--force-fallback-for=mcptt", build, host)
        self.assertEqual(optimised(build), {"lib"})
        run("meson", "setup", "--reconfigure", "-Dwerror=true", "-Dlibmcptt:optimise=false", build,
            host)
        self.assertEqual(optimised(build), set())
        run("meson", "compile", "-C", build)

        self.assert_decides(build / "shared")
        self.assert_decides(build / "static")
        self.assertIn(SONAME, dynamic(build / "shared", "NEEDED"))
        self.assertNotIn(SONAME, dynamic(build / "static", "NEEDED"))
        targets = json.loads(run("meson", "introspect", "--targets", build))
        self.assertEqual({Path(target["defined_in"]).parent.name for target in targets},
                         {"host", "lib"})
        self.assertEqual(json.loads(run("meson", "introspect", "--tests", build)), [])


class Options(InstallCase):
    """Other compilers and options. Where there is one library, plain pkg-config must do."""

    def check(self, compiler, kind, *options, host_flags=()):
        need(compiler)
        prefix = install(ROOT, scratch(self.addCleanup), "-Dexamples=disabled", "-Dtests=disabled",
                         f"-Ddefault_library={kind}", *options, CC=compiler)
        library = prefix / "lib" / ("libmcptt.a" if kind == "static" else "libmcptt.so")
        self.assertEqual([*prefix.glob("lib/libmcptt.a"), *prefix.glob("lib/libmcptt.so")],
                         [library])
        self.assert_is_sealed(library.with_stem("libmcptt-host"))
        self.assert_is_sealed(library)
        self.check_host(prefix, compiler=(compiler, *host_flags))

    def test_gcc_static_with_lto(self):
        self.check("gcc", "static", "-Db_lto=true")

    def test_clang_shared_with_lto(self):
        self.check("clang", "shared", "-Db_lto=true")

    def test_clang_static_with_lto_and_sanitizers(self):
        self.check("clang", "static", "-Db_lto=true", "-Db_sanitize=address,undefined",
                   "-Db_lundef=false", host_flags=["-fsanitize=address,undefined"])
